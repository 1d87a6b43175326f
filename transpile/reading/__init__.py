"""From syntax to the IR, a module per family of commands.

A built-in command goes to its *form*, which gives a node, or None when the words are not
of a shape that it knows. Whatever is left becomes a call, so a wrong or unusual use is
judged by the runtime command. Reading decides nothing that depends on other code, but for
which names are built-in commands, and that it is told. It imports `ir` and the grammar.
"""
