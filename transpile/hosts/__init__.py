"""Hosts for particular tools, to be named with `--host`.

They use only what the package `tcl2py` exports, as anyone's own host would.
"""
