"""A definition script, for a library such as snit, whose bodies are functions."""

from __future__ import annotations

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.rebinding import is_hidden, shadowed_builtins
from tcl2py.runtime.core.units import unit_of
from tcl2py.runtime.core.units.reliances import IN_DEFINITION
from tcl2py.runtime.values.conversions import to_int
from tcl2py.runtime.values.errors import broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


class TranslatedBodies(Command):
    """`::tcl::translated number` runs a function as the rest of the calling proc."""

    def __init__(self, interp: Interp) -> None:
        self.functions: list[Value] = []
        # The function for each number as it was spelled, and the hidden built-in
        # commands that it was checked against.
        self._checked: dict[tuple[Value, frozenset[str] | None], Value] = {}
        interp.define_command(interp.root.ensure("tcl"), "translated", self)

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        frame = interp.frame
        function = self._checked.get((words[1], frame.namespace.shadowed))
        if function is None:
            function = self._check(interp, words[1])
        result = function(frame.view or interp.looked_up)
        return "" if result is None else result

    def _check(self, interp: Interp, number: Value) -> Value:
        shadowed = shadowed_builtins(interp.frame.namespace)
        function = self.functions[to_int(number)]
        if (number, shadowed) not in self._checked:
            unit = unit_of(function.__globals__)
            reliances, namespace = unit.reliances, interp.frame.namespace
            hidden = {name for name in shadowed if is_hidden(namespace, name)}
            broken = shadowed & reliances.inlined(IN_DEFINITION)
            for name in sorted(broken | hidden & reliances.called(IN_DEFINITION)):
                raise broken_assumption(
                    f'{unit.filename} was translated with "{name}" fixed'
                )
            self._checked[number, shadowed] = function
        return function


class Definition:
    """Collects the statements of a script, then calls `words` with it."""

    result: Value = ""

    def __init__(self, interp: Interp, words: Sequence[Value]) -> None:
        self._interp = interp
        self._words = words
        self._statements: list[str] = []

    def add(self, statement: str) -> None:
        self._statements.append(statement)

    def body(self, heading: str) -> Callable[[Value], Value]:
        """Add a statement whose last word is a body that runs the function."""

        def define(function: Value) -> Value:
            bodies = self._interp.state(TranslatedBodies)
            self.add(f"{heading} {{{bodies.full_name} {len(bodies.functions)}}}")
            bodies.functions.append(function)
            return function

        return define

    def __enter__(self) -> Definition:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.result = self._interp.call(*self._words, "\n".join(self._statements))
