"""The packages that come with Tcl: `msgcat`, `platform` and `tcltest`.

`packages.table.STANDARD_PACKAGES` names the module of each, whose `install(interp)` runs
on `package require`. They reach files and processes only through the interpreter's own
commands, so they can do no more than a script in that interpreter could.
"""
