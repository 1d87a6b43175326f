"""Variables in generated code.

A variable is a Python local (`x`), a Python local that holds a `Var` (`x.value`,
`x[key]`), or is found by name in a frame (`v.x`, `v["x", key]`). `Place.refer` gives
the reference of the right kind, and forms use nothing else.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import TYPE_CHECKING

from tcl2py.runtime.values.conversions import to_str

from . import build, types
from .build import Code, call
from .coercions import as_number, as_text, interpolate, list_display, literal_elements
from .naming import is_attribute
from .nodes import Node

if TYPE_CHECKING:
    from tcl2py.analysis.facts import Usage

    from .emitter import Emitter

_LONGEST_SPELLED_LIST = 32
_SET_BY_ERRORS = ("errorCode", "errorInfo")


class Place:
    """A variable as the script names it: `name`, `name(key)`, or a computed name."""

    def __init__(
        self, name: str | None, key: Node | None = None, computed: Node | None = None
    ) -> None:
        self.name = name
        self.key = key
        self.computed = computed

    @property
    def is_scalar(self) -> bool:
        """Whether it is a simple name, with nothing to evaluate."""
        return self.name is not None and self.key is None

    def is_local(self, out: Emitter) -> bool:
        return self._in_python(out) and not out.body.usage(str(self.name)).cell

    def is_tracked(self, out: Emitter) -> bool:
        """Whether it is in a frame, and yet no trace or link can change it."""
        usage = out.body.variables.get(self.name or "")
        is_own = self.is_scalar and usage is not None and usage.link_block is None
        return is_own and out.tracks_types and not out.body.plain

    def _in_python(self, out: Emitter) -> bool:
        return out.body.plain and self.name is not None and "::" not in self.name

    def refer(
        self, out: Emitter, operands: Sequence[Node] = ()
    ) -> tuple[Reference, list[Code]]:
        """Evaluate the name, then the operands of the command that uses it."""
        own = self.key or self.computed
        effects = out.effects
        codes = out.values([own, *operands] if own else operands)
        part = codes.pop(0) if own else None
        # Python evaluates what is assigned before where it goes.
        if (
            part
            and out.effects != effects
            and not all(code.is_simple for code in codes)
        ):
            part = out.simple(part, "key")
        if self.name is None:
            return NamedReference(out, None, None, part), codes
        if self.is_local(out):
            return LocalReference(out, self.name), codes
        if self._in_python(out):
            return CellReference(out, self.name, part), codes
        return NamedReference(out, self.name, part, None), codes

    def reference(self, out: Emitter) -> Reference:
        return self.refer(out)[0]


class Reference:
    def __init__(self, out: Emitter) -> None:
        self.out = out

    def place(self) -> ast.expr:
        """An expression that reads it, and can be assigned to."""
        raise NotImplementedError

    def read(self) -> Code:
        return Code(self.place())

    def assigned(self, kind: int) -> None:
        """Record that `place` was assigned a value of this type."""

    def target(self, kind: int) -> ast.expr:
        self.assigned(kind)
        return build.as_target(self.place())

    def write(self, code: Code) -> None:
        expr, target = code.expr, self.target(code.type)
        if isinstance(expr, ast.BinOp) and _is_same_place(expr.left, target):
            assert isinstance(target, ast.Name | ast.Attribute)
            statement = ast.AugAssign(target, expr.op, expr.right)
            build.mark(statement, "site", getattr(expr, "site", self.out.site))
            self.out.add(statement)
        else:
            self.out.add(build.assign(target, expr))

    def exists(self) -> ast.expr:
        raise NotImplementedError

    def unset(self, complain: bool) -> None:
        raise NotImplementedError


def _is_same_place(left: ast.expr, right: ast.expr) -> bool:
    if isinstance(left, ast.Attribute) and isinstance(right, ast.Attribute):
        return left.attr == right.attr and _is_same_place(left.value, right.value)
    return (
        isinstance(left, ast.Name)
        and isinstance(right, ast.Name)
        and left.id == right.id
    )


class LocalReference(Reference):
    def __init__(self, out: Emitter, name: str) -> None:
        self.out = out
        self.name = name
        self.usage: Usage = out.body.usage(name)
        self.identifier = out.names.python[name]

    @property
    def type(self) -> int:
        return self.out.type_of(self.name)

    def place(self) -> ast.expr:
        return build.name(self.identifier)

    def _need_none(self) -> None:
        if self.type & types.UNSET and not self.usage.nullable:
            self.usage.nullable = self.out.unstable = True

    def current(self) -> Code:
        """The value or None, for an update that will assign it again."""
        self._need_none()
        return Code(self.place(), self.type)

    def read(self, keeps: bool = True) -> Code:
        kind, expr = self.type, self.place()
        # Python's own error would not give the Tcl name, or a linter would object.
        read_first = kind != types.UNSET and self.name not in self.out.assigned
        if read_first or self.name in self.out.names.irregular:
            self._need_none()
        if kind == types.UNSET:
            return Code(call("defined", build.const(None), build.const(self.name)))
        if kind & types.UNSET and self.usage.nullable:
            expr = call("defined", expr, build.const(self.name))
        settled = (types.shared(kind) if keeps else kind) & ~types.UNSET
        if settled != kind:
            self.out.set_type(self.name, settled)
        return Code(expr, settled)

    def assigned(self, kind: int) -> None:
        self.out.assigned.add(self.name)
        self.out.set_type(self.name, kind)

    def prepared(self, code: Code) -> Code:
        """The same Tcl value, held in the way that the variable's uses want."""
        usage = self.usage
        if code.text is not None:
            if usage.keyed and not code.text:
                return Code(ast.Dict([], []), types.OWNED_DICT)
            elements = literal_elements(code) if usage.listed else None
            if elements is not None and len(elements) <= _LONGEST_SPELLED_LIST:
                if to_str(elements) == code.text and len(elements) != 1:
                    return list_display(elements)
        if (
            usage.listed
            or usage.keyed
            or usage.links_caller
            or code.is_a(types.LIST | types.DICT)
        ):
            return code
        if usage.arithmetic > 1 and not usage.appended and code.text != "":
            return as_number(code)
        if (
            usage.textual > 1
            and usage.text_reads == usage.reads
            and not code.is_a(types.INT)
        ):
            return as_text(code)
        return code

    def write(self, code: Code) -> None:
        code = self.prepared(code)
        if getattr(code.expr, "id", None) == self.identifier:
            self.assigned(code.type)
        else:
            super().write(code)

    def exists(self) -> ast.expr:
        if self.type == types.UNSET or not self.type & types.UNSET:
            return build.const(self.type != types.UNSET)
        self._need_none()
        return build.compare(self.place(), ast.IsNot(), build.const(None))

    def unset(self, complain: bool) -> None:
        if not self.usage.nullable:
            self.usage.nullable = self.out.unstable = True
        self.out.add(build.assign(self.identifier, build.const(None)))
        self.assigned(types.UNSET)


class CellReference(Reference):
    def __init__(self, out: Emitter, name: str, key: Code | None) -> None:
        self.out = out
        self.identifier = out.names.python[name]
        self.key = key

    def place(self) -> ast.expr:
        if self.key is None:
            return build.attribute(self.identifier, "value")
        return build.item(build.name(self.identifier), self.key.expr)

    def invoke(self, method: str, *arguments: ast.expr | Code) -> ast.expr:
        """A method of the `Var`, for the element if there is a key."""
        self.out.effects += 1
        named = {} if self.key is None else {"key": self.key.expr}
        return build.method(self.identifier, method, *arguments, **named)

    def exists(self) -> ast.expr:
        return build.method(self.identifier, "exists", *filter(None, [self.key]))

    def unset(self, complain: bool) -> None:
        named = {} if complain else {"complain": build.const(False)}
        self.out.add(
            ast.Expr(
                build.method(
                    self.identifier, "unset", *filter(None, [self.key]), **named
                )
            )
        )


class NamedReference(Reference):
    def __init__(
        self, out: Emitter, name: str | None, key: Code | None, computed: Code | None
    ) -> None:
        self.out = out
        self.name = name
        self.key = key
        self.computed = computed
        self.scalar = (
            name if name is not None and key is None and "::" not in name else None
        )
        # A link may change through another name, so its type is never known.
        usage = out.body.variables.get(self.scalar or "")
        is_own = usage and usage.link_block is None and name not in _SET_BY_ERRORS
        self.tracked = self.scalar if is_own else None

    @property
    def type(self) -> int:
        return (
            self.out.type_of(self.tracked) if self.tracked else types.ANY | types.UNSET
        )

    def place(self) -> ast.expr:
        out = self.out
        if self.scalar is not None and is_attribute(self.scalar):
            return build.attribute(out.variables(), self.scalar)
        return build.item(
            build.name("tcl") if out.body.plain else out.variables(), self._index()
        )

    def _index(self) -> ast.expr:
        if self.computed is not None:
            is_text = not self.computed.type & types.LIST
            return (self.computed if is_text else as_text(self.computed)).expr
        name = build.const(self.name)
        return name if self.key is None else build.tuple_of([name, self.key])

    def full_name(self) -> Code:
        if self.computed is not None:
            return self.computed
        if self.key is None:
            return as_text(build.literal(str(self.name)))
        return interpolate(
            [build.literal(f"{self.name}("), self.key, build.literal(")")]
        )

    def read(self) -> Code:
        kind = self.type
        if self.tracked and kind & types.UNSET:
            self.out.set_type(self.tracked, kind & ~types.UNSET)
        return Code(self.place(), kind & ~types.UNSET or types.ANY)

    def assigned(self, kind: int) -> None:
        if self.tracked is not None:
            self.out.set_type(self.tracked, types.shared(kind))
        elif self.key is None and self.scalar is None:
            self.out.called()

    def invoke(
        self, command: str, *arguments: ast.expr | Code, kind: int = types.ANY
    ) -> ast.expr:
        """A built-in command that changes the variable to a value of that type."""
        self.out.effects += 1
        self.assigned(kind)
        return build.tcl(command, self.full_name(), *arguments)

    def exists(self) -> ast.expr:
        if self.out.body.plain:
            return build.tcl("info exists", self.full_name())
        return build.compare(self._index(), ast.In(), self.out.variables())

    def unset(self, complain: bool) -> None:
        options = [] if complain else [build.const("-nocomplain")]
        if self.name is None or self.name.startswith("-"):
            options.append(build.const("--"))
        self.out.add(ast.Expr(build.tcl("unset", *options, self.full_name())))
        self.assigned(types.ANY | types.UNSET)


class Read(Node):
    def __init__(self, place: Place) -> None:
        self.place = place
        self.is_pure = all(part.is_pure for part in (place.key, place.computed) if part)
        if place.is_scalar and "::" not in str(place.name):
            self.variable = place.name

    def value(self, out: Emitter) -> Code:
        keeps = out.lent is not self
        reference = self.place.reference(out)
        return (
            reference.read(keeps)
            if isinstance(reference, LocalReference)
            else reference.read()
        )

    def emit(self, out: Emitter, sink: object) -> None:
        may_fail = self.variable is None or out.type_of(self.variable) & types.UNSET
        code = self.value(out)
        if callable(sink):
            sink(code)
        elif may_fail or not code.is_simple:
            out.add(ast.Expr(code.expr))
