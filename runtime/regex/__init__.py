"""Tcl's regular expressions. It needs no interpreter, and imports only `values`."""
