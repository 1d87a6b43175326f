"""The interpreter: namespaces, frames, variables and routines.

It imports `values` and `cpython`. What it needs of higher layers is in `seams`.
"""
