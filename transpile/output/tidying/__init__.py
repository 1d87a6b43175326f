"""Small rewrites of a lowered module that change how it reads, and not what it does.

They run once before printing, and never for bytecode. Those that move code to another
statement are for --port alone: elsewhere a statement stands for a line of Tcl, which
errors name.

    walk          the one pass, which calls the rest
    shapes        questions about a piece of code
    scopes        questions about the names of a function or module
    expressions   comparisons and calls
    conditions    `if` statements
    loops         `for` and `while`
    comments      comments that have no meaning in Python, or belong elsewhere
    opening       the imports and bindings at the top
    excuses       `# noqa` for what a linter dislikes and no exact rewrite removes
"""
