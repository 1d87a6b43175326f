"""What a Python program sees of Tcl, and how its functions become commands.

`interpreter` and `exports` are the faces of an interpreter and of a module. `modules`
registers a host's functions, and `calls` runs one. `hints` reads its annotations, from
which `syntax` and `arguments` take its words apart, and `signatures` tells the compiler.
"""
