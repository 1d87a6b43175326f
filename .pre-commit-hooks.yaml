# Both read their sources and output from [tool.tcl2py] in pyproject.toml. They take no
# file names, since a change in one file can change the translation of another.
- id: tcl2py
  name: tcl2py
  description: Translate the project's Tcl into Python
  entry: python -P -m tcl2py.cli.precommit
  language: python
  pass_filenames: false
  always_run: true
- id: tcl2py-check
  name: tcl2py --check
  description: Fail if the generated Python is missing, stale or orphaned
  entry: python -P -m tcl2py.cli.precommit --check
  language: python
  pass_filenames: false
  always_run: true
