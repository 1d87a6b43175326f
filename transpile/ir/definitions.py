"""The commands that have a body of their own. See `nodes` for the convention."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .nodes import Node

if TYPE_CHECKING:
    from .bodies import Body, CallSite, Definition

# The namespaces that TclOO's definition scripts run in.
CLASS_DEFINER = "::oo::define"
OBJECT_DEFINER = "::oo::objdefine"


@dataclass(eq=False, slots=True)
class ProcDefinition(Node):
    """The operand is its name."""

    definition: Definition


@dataclass(eq=False, slots=True)
class LazyProc(Node):
    """`proc` in a script met at run time: its words, then the file and the line."""


@dataclass(eq=False, slots=True)
class NamespaceEval(Node):
    """The operand is the namespace's name."""

    body: Body


@dataclass(eq=False, slots=True)
class Outlined(Node):
    """A block that is nested too deeply for Python, as a function of its own."""

    body: Body


@dataclass(eq=False, slots=True)
class ObjectDefinition(Node):
    """A TclOO definition script. `opener` is the method of `tcl` that starts it.

    The operands are the class or object, unless it is `self`. A method that is defined
    outside any script has its name as one more, which is a hole in `body`.
    """

    opener: str
    body: Body
    names_method: bool = False
    # For a class that becomes a `class` statement: its name as written.
    class_name: str | None = None


@dataclass(eq=False, slots=True)
class MethodDefinition(Node):
    """A method, whose operand is its name, or a constructor or destructor."""

    clause: str
    body: Body
    # In a `class` statement: the variables and the methods that its class declares.
    variables: Sequence[str] = ()
    siblings: Sequence[str] = ()


@dataclass(eq=False, slots=True)
class TypeDefinition(Node):
    """`snit::type`. The operands are the command and the type's name."""

    call: CallSite
    statements: list[Node]

    def children(self) -> Sequence[Node]:
        return (*self.operands, *self.statements)


@dataclass(eq=False, slots=True)
class TypeStatement(Node):
    """A statement that snit reads as text, without its last word if that is `body`."""

    text: str
    body: Body | None = None
