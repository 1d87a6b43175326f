"""Puts the usual path of the runtime's helpers in line, in generated functions.

`number(x)` becomes `x if type(x) is int else number(x)`. Nobody reads the result: it goes
straight to bytecode, with the positions of the code that it replaces. The helper stays as
the fallback, so it alone defines what is unusual, and it alone raises errors.

    rules       what is replaced by what
    patterns    matching a rule, and filling in its replacement
    roles       what a function's names stand for
    functions   the walk over a function
    spellings   what is written for the reader, as the rules would have it
    modules     compiling a module, from its statements or its generated file

It knows only Python's `ast` and the runtime, so it loads without the compiler.
"""
