"""The `tcltest` package.

Test suites read and set its variables directly, so the state lives in `::tcltest`, as
`state` describes. `testing` is the `test` command, `cases` reads its words and `trials`
runs its scripts. `summary` ends a file, `suites` runs many, and `setup` installs it all.
"""
