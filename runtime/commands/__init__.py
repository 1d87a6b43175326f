"""The built-in commands, a folder per family. `core.catalog` says which has each.

A family imports `core`, `regex`, `values`, and the families that stand below it in the
layers of pyproject.toml.
"""
