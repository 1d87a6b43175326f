"""The `tcltest` package.

Test suites read and set its variables directly, so the state lives in `::tcltest`, as
`state` describes. `cases` runs one test, and `failures` words what went wrong. `summary`
ends a file, `suites` runs many, and `setup` installs it all.
"""
