"""Between Python and Tcl: the `tcl` handle of generated code, hosts and exports.

It is the runtime's top layer, and may import all the others.
"""
