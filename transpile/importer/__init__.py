"""Importing .tcl files from Python. A warm import loads nothing of the compiler."""
