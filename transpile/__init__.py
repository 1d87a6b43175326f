"""Translate Tcl 8.6 into Python."""

__version__ = "0.1.0"
