"""How each node of the IR becomes Python, a module per family.

Importing this package fills the tables of `lowering.dispatch`. A form chooses among ways
to spell a node by the facts that the passes left on it, and its code must hold its result
as the node's type says.
"""

from . import (  # noqa: F401
    branches,
    calls,
    catching,
    containers,
    definitions,
    jumps,
    links,
    loops,
    operators,
    patterns,
    strings,
    unbraced,
    updates,
    variables,
    words,
)
