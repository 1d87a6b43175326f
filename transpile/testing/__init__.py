"""`pytest --tcl`: a project's tcltest files, with a pytest item for each test.

pytest loads `plugin` in every run, so that module imports nothing until the flag is given.
`items` is pytest's side. Each file runs in a process of its own, `driver`, which stops
before every test to ask `runs` whether to run it. `project` says where and with what.
"""
