"""Variables in generated code.

A variable is a Python local (`x`), a Python local that holds a `Var` (`x.value`,
`x[key]`), an attribute of a namespace or object (`self.x`), or is found by name in a
frame (`v.x`, `v["x", key]`). `refer` gives the reference of the right kind, and forms
use nothing else.
"""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.bodies import Storage
from tcl2py.ir.nodes import Holding, Interpolation, Literal, Node, Place, Read, Target

from . import build
from .build import Code, Operand, call
from .coercions import as_text, held, interpolate
from .emitter import Emitter
from .module_names import spelled_namespace
from .naming import is_attribute


def is_local(out: Emitter, place: Place) -> bool:
    return out.body.storage(place.scalar_name) is Storage.LOCAL


def is_never_read(out: Emitter, place: Place) -> bool:
    """A partial frame must keep each local, to notice a reach for it."""
    body = out.body
    is_closed = body.kind.has_locals and not body.is_partial and is_local(out, place)
    return is_closed and not body.usage(str(place.name)).reads


def is_quiet(out: Emitter, node: Node) -> bool:
    """Whether a word cannot fail, and no call can change its value."""
    if type(node) is Read:
        return is_local(out, node.place) and not node.place.before & types.UNSET
    if type(node) is Interpolation:
        return all(is_quiet(out, part) for part in node.operands)
    return type(node) is Literal


def refer(
    out: Emitter, place: Place, operands: Sequence[Node] = ()
) -> tuple[Reference, list[Code]]:
    """Evaluate a variable's name, then the operands of the command that uses it."""
    if place.part is None:
        return _reference(out, place, None), out.values(operands)
    part, *codes = out.values([place.part, *operands])
    # Python evaluates what is assigned before where it goes.
    may_differ = place.part.changes or any(operand.changes for operand in operands)
    if may_differ and not is_quiet(out, place.part):
        if not all(is_quiet(out, operand) for operand in operands):
            part = out.simple(part, "key")
    return _reference(out, place, part), codes


def reference(out: Emitter, place: Place) -> Reference:
    return refer(out, place)[0]


def settled_reference(out: Emitter, place: Place) -> Reference:
    """A reference that means the same variable whatever runs before it is used."""
    part = None if place.part is None else out.value(place.part)
    if part is not None and part.text is None:
        part = out.stored(part, "key")
    return _reference(out, place, part)


def _reference(out: Emitter, place: Place, part: Code | None) -> Reference:
    storage = out.body.storage(place.simple_name)
    if storage is Storage.LOCAL:
        return LocalReference(out, place, part)
    if storage is Storage.CELL:
        return CellReference(out, place, part)
    if storage is Storage.ATTRIBUTE:
        return AttributeReference(out, place, part)
    return NamedReference(out, place, part)


class Reference:
    def __init__(self, out: Emitter, place: Place, part: Code | None) -> None:
        self.out = out
        self.place = place
        # The key of an element, or a name that is computed.
        self.part = part

    def spelled(self) -> ast.expr:
        """An expression that reads it, and can be assigned to."""
        raise NotImplementedError

    def read(self) -> ast.expr:
        return self.spelled()

    def target(self) -> ast.Name | ast.Attribute | ast.Subscript:
        return build.as_target(self.spelled())

    def assign(self, value: Operand) -> None:
        out, target, expr = self.out, self.target(), build.expr_of(value)
        if not (isinstance(expr, ast.BinOp) and _is_same_place(expr.left, target)):
            out.add(build.assign(target, expr))
            return
        statement, commands = (
            ast.AugAssign(target, expr.op, expr.right),
            out.module.origins.commands,
        )
        if expr in commands:
            commands[statement] = commands[expr]
        out.add(statement)

    def write(self, code: Code) -> None:
        """Assign a value, in the form that the variable keeps it in."""
        self.assign(held(code, self.place.holding, self.out.floats))

    def exists(self) -> ast.expr:
        raise NotImplementedError

    def unset(self, complain: bool) -> None:
        raise NotImplementedError


def _is_same_place(left: ast.expr, right: ast.expr) -> bool:
    if isinstance(left, ast.Attribute) and isinstance(right, ast.Attribute):
        return left.attr == right.attr and _is_same_place(left.value, right.value)
    return isinstance(right, ast.Name) and build.is_name(left, right.id)


def holds_none(out: Emitter, name: str) -> bool:
    """Whether a Python local is None while it is unset, rather than unbound."""
    usage = out.body.usage(name)
    # Python's own error would not give the Tcl name.
    is_misnamed = name in out.names.irregular or not out.body.kind.has_locals
    return usage.nullable or (usage.is_read_unset and is_misnamed)


class LocalReference(Reference):
    @property
    def name(self) -> str:
        return str(self.place.name)

    @property
    def identifier(self) -> str:
        return self.out.names.python[self.name]

    def spelled(self) -> ast.expr:
        return build.name(self.identifier)

    def current(self) -> ast.expr:
        """The value or None, for an update that will assign it again."""
        return build.const(None) if self.place.before == types.UNSET else self.spelled()

    def read(self, action: str | None = None) -> ast.expr:
        before = self.place.before
        if before == types.UNSET or (
            before & types.UNSET and holds_none(self.out, self.name)
        ):
            words = [self.name, action] if action else [self.name]
            return call("defined", self.current(), *map(build.const, words))
        return self.spelled()

    def write(self, code: Code) -> None:
        code = held(code, self.place.holding, self.out.floats)
        if not build.is_name(code.expr, self.identifier):
            self.assign(code)

    def exists(self) -> ast.expr:
        before = self.place.before
        if before == types.UNSET or not before & types.UNSET:
            return build.const(before != types.UNSET)
        return build.is_not_none(self.spelled())

    def unset(self, complain: bool) -> None:
        if complain and self.place.before & types.UNSET:
            self.out.add(ast.Expr(self.read("unset")))
        self.assign(build.const(None))


class CellReference(Reference):
    @property
    def identifier(self) -> str:
        return self.out.names.python[str(self.place.name)]

    def spelled(self) -> ast.expr:
        if self.part is None:
            return build.attribute(self.identifier, "value")
        return build.item(build.name(self.identifier), self.part)

    def invoke(self, method: str, *arguments: Operand) -> ast.expr:
        """A method of the `Var`, for the element if there is a key."""
        named = {} if self.part is None else {"key": self.part}
        return build.method(self.identifier, method, *arguments, **named)

    def exists(self) -> ast.expr:
        return build.method(self.identifier, "exists", *filter(None, [self.part]))

    def unset(self, complain: bool) -> None:
        named = {} if complain else {"complain": build.const(False)}
        if self.out.options.in_memory and self.out.catching:
            named["name"] = build.const(self.place.name)  # it is slow to find out
        keys = filter(None, [self.part])
        self.out.add(ast.Expr(build.method(self.identifier, "unset", *keys, **named)))


class AttributeReference(Reference):
    def _owner(self) -> ast.expr:
        body, names = self.out.body, self.out.module.names
        owner = body.usage(str(self.place.name)).owner
        if owner is Target.INSTANCE:
            return build.name("self")
        if owner is Target.GLOBAL:
            return names.globals()
        return names.namespace(spelled_namespace(body))

    def spelled(self) -> ast.expr:
        return build.attribute(self._owner(), str(self.place.name))

    def invoke(self, method: str, *arguments: Operand) -> ast.expr:
        name = build.const(self.place.name)
        if method == "set":
            var = build.method(self._owner(), "variable", name)
            return build.method(var, method, *arguments)
        return build.method(self._owner(), method, name, *arguments)


class NamedReference(Reference):
    def _array(self) -> ast.expr | None:
        """The module's name for an array that is the same from everywhere."""
        out, name = self.out, self.place.name or ""
        if self.part is None or out.options.in_memory:
            return None
        is_fixed = name.startswith("::") or name == "env"
        return out.module.names.array(name) if is_fixed else None

    def _table(self) -> ast.expr:
        """What finds the variable. `tcl` finds those that do not belong to the frame."""
        body, name = self.out.body, self.place.name or ""
        has_view = body.is_partial or not (body.plain and body.kind.has_locals)
        return (
            self.out.variables() if has_view and "::" not in name else build.name("tcl")
        )

    def _index(self) -> ast.expr:
        name, part = self.place.name, self.part
        if part is None:
            return build.const(name)
        if name is not None:
            return build.tuple_of([build.const(name), part])
        return (as_text(part) if part.type & types.LIST else part).expr

    def spelled(self) -> ast.expr:
        name = self.place.scalar_name
        if name is not None and is_attribute(name):
            return build.attribute(self.out.variables(), name)
        if self.part is not None and (array := self._array()):
            return build.item(array, self.part)
        return build.item(self._table(), self._index())

    def full_name(self) -> Code:
        name, part = self.place.name, self.part
        if part is None:
            return as_text(build.literal(str(name)))
        if name is None:
            return part
        return interpolate([build.literal(f"{name}("), part, build.literal(")")])

    def invoke(self, command: str, *arguments: Operand) -> ast.expr:
        """A built-in command that is given the variable's name."""
        return build.tcl(command, self.full_name(), *arguments)

    def update(self, command: str, codes: Sequence[Code]) -> ast.expr:
        """`incr`, `lappend` and the like."""
        is_single = len(codes) == 1 and not isinstance(codes[0].expr, ast.Starred)
        has_method = command in ("append", "lappend") and is_single or command == "incr"
        if has_method and self.part is not None and (array := self._array()):
            given = map(as_text, codes) if command == "append" else codes
            return build.method(array, command, self.part, *given)
        return self.invoke(command, *codes)

    def exists(self) -> ast.expr:
        if self.part is not None and (array := self._array()):
            return build.compare(self.part, ast.In(), array)
        return build.compare(self._index(), ast.In(), self._table())

    def unset(self, complain: bool) -> None:
        if self.part is not None and (array := self._array()):
            named = {} if complain else {"complain": build.const(False)}
            self.out.add(ast.Expr(build.method(array, "unset", self.part, **named)))
            return
        options = [] if complain else ["-nocomplain"]
        if self.place.name is None or self.place.name.startswith("-"):
            options.append("--")
        words = map(build.const, options)
        self.out.add(ast.Expr(build.tcl("unset", *words, self.full_name())))


def assign_all(out: Emitter, places: Sequence[Place], values: ast.expr) -> None:
    """Assign each of `values` to a variable."""
    if places[1:] and all(place.holding is Holding.NUMBER for place in places):
        targets: list[ast.expr] = [reference(out, place).target() for place in places]
        out.add(build.assign(ast.Tuple(targets, build.STORE), call("numbers", values)))
        return
    if all(place.part is None or _only_reads(place.part) for place in places):
        references = [reference(out, place) for place in places]
        targets = [each.target() for each in references]
        out.add(build.assign(ast.Tuple(targets, build.STORE), values))
    else:  # a name may take statements, which must see the variables before it set
        stored, references = out.stored(Code(values), "values"), []
        for position, place in enumerate(places):
            references.append(reference(out, place))
            value = build.item(stored, build.const(position))
            out.add(build.assign(references[-1].target(), value))
    convert_assigned(references)


def _only_reads(word: Node) -> bool:
    is_plain = type(word) in (Literal, Read, Interpolation)
    return is_plain and all(map(_only_reads, word.children()))


def convert_assigned(references: Sequence[Reference]) -> None:
    """Convert the variables that were assigned as Python's targets, where that pays."""
    for each in references:
        if isinstance(each, LocalReference):
            each.write(Code(each.spelled(), each.place.before))
