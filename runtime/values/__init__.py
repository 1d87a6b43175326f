"""Tcl's values and errors, and the operations on them. None needs an interpreter.

A value is held as a `str`, a number, a `list` or a `dict`, and has one Tcl text. This
layer imports only `cpython` and the grammar's scanners.
"""
