"""How commands become Python, a module per family.

A form reads a command's words into a node, and the node lowers itself.
"""

from . import (
    branches,
    catching,
    containers,
    definitions,
    expressions,
    jumps,
    links,
    loops,
    observers,
    scripts,
    strings,
    updates,
)
from .builtins import builtin_call
from .snit import user_call

__all__ = [
    "branches",
    "builtin_call",
    "catching",
    "containers",
    "definitions",
    "expressions",
    "jumps",
    "links",
    "loops",
    "observers",
    "scripts",
    "strings",
    "updates",
    "user_call",
]
