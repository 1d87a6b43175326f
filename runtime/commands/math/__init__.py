"""The functions and operators of `expr`, as commands."""
