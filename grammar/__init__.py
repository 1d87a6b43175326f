"""Tcl's syntax. This is the bottom layer: it imports nothing else of tcl2py.

Three groups of modules, from light to heavy. Importing the package loads none.

- `backslashes`, `lists` and `spellings` read values. They load `re` only on need.
- `lexer` cuts scripts into terminals. `completeness` and `splitting` need only that.
- `parsing` gives the nodes of scripts and expressions, and loads Lark.

script.lark and expr.lark are the grammar. `generating` makes `table` from them.
"""
