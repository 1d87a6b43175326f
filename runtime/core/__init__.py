"""The interpreter: namespaces, frames, variables and routines.

It imports `values`, `cpython` and the grammar's scanners. What it needs of higher layers
is in `seams`, but for the compiler, which `compiling` imports by name.
"""
