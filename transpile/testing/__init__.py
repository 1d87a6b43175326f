"""`pytest --tcl`: a project's tcltest files, with a pytest item for each test.

pytest loads `plugin` in every run, so that module imports nothing until the flag is given.
"""
