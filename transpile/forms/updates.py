"""Commands that set or change a variable."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_int, as_text, in_bounds, interpolate
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Block, Effect, Expanded, Literal, Node, Sink
from tcl2py.lowering.places import (
    CellReference,
    LocalReference,
    NamedReference,
    Place,
    Read,
    Reference,
)

from .containers import ListDisplay


@form("set")
def read_set(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) == 1:
        return Read(reader.place(words[0], reads=True))
    if len(words) != 2:
        return None
    value = reader.word(words[1])
    place = reader.place(words[0], writes=True)
    if isinstance(value, Literal) and place.is_scalar and "::" not in str(place.name):
        usage = reader.body.usage(str(place.name))
        usage.literals = (*usage.literals[-20:], value)
    return Assignment(place, value)


class Assignment(Node):
    def __init__(self, place: Place, source: Node) -> None:
        self.place = place
        self.source = source

    def value(self, out: Emitter) -> Code:
        if self.place.is_local(out) or (self.place.is_tracked(out)):
            self.emit(out, None)
            return Read(self.place).value(out)
        reference, (code,) = self.place.refer(out, [self.source])
        if isinstance(reference, NamedReference):
            return Code(reference.invoke("set", code, kind=code.type))
        assert isinstance(reference, CellReference)
        return Code(reference.invoke("set", code))

    def emit(self, out: Emitter, sink: Sink) -> None:
        if sink is not None:
            out.give(sink, self.value(out))
        elif self.place.is_scalar and type(self.source).value is Node.value:
            site = out.site

            def store(code: Code) -> None:
                inner, out.site = out.site, site
                self.place.reference(out).write(code)
                out.site = inner

            self.source.assigned_to = (
                self.place.name if self.place.is_local(out) else None
            )
            out.run(self.source, store)
        else:
            reference, (code,) = self.place.refer(out, [self.source])
            reference.write(code)


class Update(Node):
    """Changes a variable's value, and gives the new one."""

    def __init__(self, place: Place, operands: list[Node]) -> None:
        self.place = place
        self.operands = operands

    def in_place(
        self, out: Emitter, reference: Reference, codes: list[Code]
    ) -> Code | None:
        """Emit statements and give None, or give a call that does the work."""
        if isinstance(reference, LocalReference):
            self.on_local(out, reference, codes)
            return None
        if isinstance(reference, CellReference):
            return self.on_cell(reference, codes)
        assert isinstance(reference, NamedReference)
        return self.by_name(reference, codes)

    def on_local(self, out: Emitter, local: LocalReference, codes: list[Code]) -> None:
        raise NotImplementedError

    def on_cell(self, cell: CellReference, codes: list[Code]) -> Code:
        raise NotImplementedError

    def by_name(self, named: NamedReference, codes: list[Code]) -> Code:
        raise NotImplementedError

    def value(self, out: Emitter) -> Code:
        reference, codes = self.place.refer(out, self.operands)
        return self.in_place(out, reference, codes) or reference.read()

    def emit(self, out: Emitter, sink: Sink) -> None:
        if sink is not None:
            out.give(sink, self.value(out))
        elif code := self.in_place(out, *self.place.refer(out, self.operands)):
            out.add(ast.Expr(code.expr))


def _updated(reader: Reader, word: Word, trait: str | None = None) -> Place:
    place = reader.place(word, reads=True, writes=True)
    if trait and place.is_scalar and "::" not in str(place.name):
        setattr(reader.body.usage(str(place.name)), trait, True)
    return place


def _rebind(out: Emitter, local: LocalReference, expr: ast.expr, kind: int) -> None:
    out.add(build.assign(local.target(kind), expr))


@form("incr")
def read_incr(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) not in (1, 2):
        return None
    return Increment(_updated(reader, words[0]), reader.words(words[1:]))


class Increment(Update):
    def in_place(
        self, out: Emitter, reference: Reference, codes: list[Code]
    ) -> Code | None:
        amount = as_int(codes[0] if codes else build.literal("1"))
        if not isinstance(reference, LocalReference | NamedReference):
            return super().in_place(out, reference, codes)
        kind = reference.type
        if not types.within(kind, types.WHOLE):
            if isinstance(reference, NamedReference):
                return self.by_name(reference, codes)
            if kind == types.UNSET:
                _rebind(out, reference, amount.expr, amount.type)
            elif kind & types.UNSET:
                _rebind(
                    out, reference, call("incr", reference.current(), *codes), types.INT
                )
            else:
                total = ast.BinOp(as_int(reference.read()).expr, *_signed(amount))
                _rebind(out, reference, total, types.INT)
            return None
        natural = types.within(kind | amount.type, types.NATURAL | types.BOOL)
        place = reference.target(types.NATURAL if natural else types.INT)
        assert isinstance(place, ast.Name | ast.Attribute | ast.Subscript)
        out.add(ast.AugAssign(place, *_signed(amount)))
        return None

    def on_cell(self, cell: CellReference, codes: list[Code]) -> Code:
        return Code(cell.invoke("incr", *codes))

    def by_name(self, named: NamedReference, codes: list[Code]) -> Code:
        return Code(named.invoke("incr", *codes, kind=types.INT))


def _signed(amount: Code) -> tuple[ast.operator, ast.expr]:
    if isinstance(amount.expr, ast.Constant) and amount.type == types.NEGATIVE:
        return ast.Sub(), build.const(-int(str(amount.expr.value)))
    return ast.Add(), amount.expr


@form("append")
def read_append(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) < 2:
        return None
    place = _updated(reader, words[0], "appended")
    return Append(place, [reader.word(word, "text") for word in words[1:]])


class Append(Update):
    def on_local(self, out: Emitter, local: LocalReference, codes: list[Code]) -> None:
        text = interpolate(codes)
        if local.type == types.UNSET:
            _rebind(out, local, text.expr, types.STR)
            return
        if not types.within(local.type, types.STR):
            if any(
                getattr(node, "id", "") == local.identifier
                for node in ast.walk(text.expr)
            ):
                text = out.simple(text, "result")
            # In two steps, since only `+=` on a local extends a string in place.
            old = (
                call("append", local.current(), build.const(""))
                if local.type & types.UNSET
                else None
            )
            _rebind(out, local, old or as_text(local.read()).expr, types.STR)
        local.assigned(types.STR)
        out.add(
            ast.AugAssign(ast.Name(local.identifier, build.STORE), ast.Add(), text.expr)
        )

    def on_cell(self, cell: CellReference, codes: list[Code]) -> Code:
        return Code(cell.invoke("append", interpolate(codes)))

    def by_name(self, named: NamedReference, codes: list[Code]) -> Code:
        return Code(named.invoke("append", *codes, kind=types.STR))


@form("lappend")
def read_lappend(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or words[0].expand:
        return None
    return ListAppend(_updated(reader, words[0], "listed"), reader.words(words[1:]))


class ListAppend(Update):
    @property
    def is_single(self) -> bool:
        return len(self.operands) == 1 and not isinstance(self.operands[0], Expanded)

    def _elements(self, codes: list[Code]) -> ast.expr:
        if len(codes) == 1 and isinstance(codes[0].expr, ast.Starred):
            return codes[0].expr.value
        return build.list_of(codes)

    def on_local(self, out: Emitter, local: LocalReference, codes: list[Code]) -> None:
        old = local.type
        element = types.element_of(old & ~types.EMPTY)
        for code in codes:
            element |= code.type
        kind = types.list_of(element)
        added = codes[0].expr if self.is_single else self._elements(codes)
        if old in (types.UNSET, types.EMPTY):
            _rebind(out, local, build.list_of(codes), kind)
        elif types.within(old, types.OWNED_LIST):
            method = "append" if self.is_single else "extend"
            out.add(ast.Expr(build.method(local.identifier, method, added)))
            local.assigned(kind)
        else:
            if all(isinstance(operand, Expanded) for operand in self.operands):
                kind |= old & ~types.UNSET  # with nothing to add, the value stays
            helper = "lappend" if self.is_single else "lextend"
            _rebind(out, local, call(helper, local.current(), added), kind)

    def on_cell(self, cell: CellReference, codes: list[Code]) -> Code:
        if self.is_single:
            return Code(cell.invoke("lappend", codes[0]))
        return Code(cell.invoke("update", build.name("lextend"), self._elements(codes)))

    def by_name(self, named: NamedReference, codes: list[Code]) -> Code:
        return Code(named.invoke("lappend", *codes))


# The helper in `runtime.containers` for some operands, and its arguments.
Change = Callable[[list[Code]], tuple[str, list[ast.expr | Code]]]


class Restructure(Update):
    """`lset`, and the `dict` commands that change a variable."""

    def __init__(
        self, command: str, place: Place, operands: list[Node], change: Change
    ) -> None:
        super().__init__(place, operands)
        self.command = command
        self.change = change

    def on_local(self, out: Emitter, local: LocalReference, codes: list[Code]) -> None:
        helper, arguments = self.change(codes)
        if self.command == "lset":
            self._set_element(out, local, codes)
            return
        old, natural = local.type, types.NATURAL
        stored = {"dict_set": codes[-1].type, "dict_incr": types.INT}.get(
            helper, types.ANY
        )
        if helper == "dict_incr" and (len(codes) == 1 or codes[1].is_a(natural)):
            stored = natural if types.within(types.value_of(old), natural) else stored
        kind = types.dict_of(types.value_of(old) | stored)
        entry = (
            self._new_entry(local, helper, codes)
            if types.within(old, types.OWNED_DICT)
            else None
        )
        if entry is None:
            _rebind(out, local, call(helper, local.current(), *arguments), kind)
            return
        local.assigned(kind)
        place = build.item(local.place(), as_text(codes[0]).expr)
        out.add(build.assign(build.as_target(place), entry))

    def _new_entry(
        self, local: LocalReference, helper: str, codes: list[Code]
    ) -> ast.expr | None:
        """What to assign to an entry of an owned dict, where that is exact."""
        in_order = any(c.is_simple for c in codes) or all(
            o.is_pure for o in self.operands
        )
        if helper == "dict_set" and in_order:
            return codes[1].expr
        counts = types.within(types.value_of(local.type), types.INT)
        if helper == "dict_incr" and counts and codes[0].is_simple:
            old = build.method(
                local.identifier, "get", as_text(codes[0]), build.const(0)
            )
            return ast.BinOp(
                old, *_signed(as_int(codes[1] if codes[1:] else build.literal("1")))
            )
        return None

    def _set_element(
        self, out: Emitter, local: LocalReference, codes: list[Code]
    ) -> None:
        helper, arguments = self.change(codes)
        index, element = codes[0], codes[-1]
        kind, old = types.ANY, local.read(keeps=False)
        if helper == "lset" and index.is_a(types.INT):
            kind = types.list_of(types.element_of(old.type) | element.type)
        general = build.assign(local.target(kind), call(helper, old, *arguments))
        fast = kind != types.ANY and old.is_a(types.OWNED_LIST) and old.is_simple
        if fast and out.loops and index.is_simple and element.is_simple:
            in_place = build.assign(
                build.as_target(build.item(old.expr, index.expr)), element.expr
            )
            general = ast.If(in_bounds(index, old), [in_place], [general])
        out.add(general)

    def on_cell(self, cell: CellReference, codes: list[Code]) -> Code:
        helper, arguments = self.change(codes)
        return Code(cell.invoke("update", build.name(helper), *arguments))

    def by_name(self, named: NamedReference, codes: list[Code]) -> Code:
        return Code(named.invoke(self.command, *codes))


def _keyed_change(single: str, path: str) -> Change:
    def change(codes: list[Code]) -> tuple[str, list[ast.expr | Code]]:
        if len(codes) == 2:
            return single, [*codes]
        return path, [build.list_of(codes[:-1]), codes[-1]]

    return change


# For each command: the fewest and most words after the variable, and its change.
_CHANGES: dict[str, tuple[int, int | None, Change]] = {
    "lset": (2, None, _keyed_change("lset", "lset_path")),
    "dict set": (2, None, _keyed_change("dict_set", "dict_set_path")),
    "dict unset": (1, None, lambda codes: ("dict_unset", [build.list_of(codes)])),
    "dict incr": (1, 2, lambda codes: ("dict_incr", [*codes])),
    "dict lappend": (1, None, lambda c: ("dict_lappend", [c[0], build.list_of(c[1:])])),
    "dict append": (2, None, lambda c: ("dict_append", [c[0], interpolate(c[1:])])),
}


def _declare_change(
    command: str, fewest: int, most: int | None, change: Change
) -> None:
    @form(command)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        if len(words) - 1 < fewest or (most and len(words) - 1 > most):
            return None
        place = _updated(reader, words[0], "listed" if command == "lset" else "keyed")
        return Restructure(command, place, reader.words(words[1:]), change)


for _command, _shape in _CHANGES.items():
    _declare_change(_command, *_shape)


@form("unset")
def read_unset(reader: Reader, words: Sequence[Word]) -> Node | None:
    complain = not words or words[0].text != "-nocomplain"
    words = words[not complain :]
    if words and words[0].text == "--":
        words = words[1:]
    if any("[" in word.source.text[word.start : word.end] for word in words[1:]):
        return None  # Tcl substitutes in every word before it unsets the first
    return Block([Unset(reader.place(word, True, True), complain) for word in words])


class Unset(Effect):
    def __init__(self, place: Place, complain: bool) -> None:
        self.place = place
        self.complain = complain

    def perform(self, out: Emitter) -> None:
        reference = self.place.reference(out)
        if (
            isinstance(reference, LocalReference)
            and self.complain
            and reference.type & types.UNSET
        ):
            name = build.const(reference.name)
            out.add(
                ast.Expr(
                    call("defined", reference.current(), name, build.const("unset"))
                )
            )
        reference.unset(self.complain)


@form("info exists")
def read_exists(reader: Reader, words: Sequence[Word]) -> Node | None:
    return Exists(reader.place(words[0], reads=True)) if len(words) == 1 else None


class Exists(Node):
    def __init__(self, place: Place) -> None:
        self.place = place
        self.is_pure = Read(place).is_pure

    def value(self, out: Emitter) -> Code:
        return Code(self.place.reference(out).exists(), types.BOOL)


@form("lassign")
def read_lassign(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) < 2:
        return None
    source = reader.word(words[0], "list")
    return Unpack(source, [reader.place(word, writes=True) for word in words[1:]])


def unpack(out: Emitter, places: Sequence[Place], values: ast.expr, kind: int) -> None:
    """Assign each of `values`, which are of the type `kind`, to a variable."""
    references = [place.reference(out) for place in places]
    targets = [reference.target(kind) for reference in references]
    out.add(build.assign(ast.Tuple(targets, build.STORE), values))
    prepare_locals(references)


def prepare_locals(references: Sequence[Reference]) -> None:
    """Coerce variables that were assigned as Python targets, where that pays."""
    for reference in references:
        if isinstance(reference, LocalReference):
            reference.write(reference.read())


class Unpack(Node):
    def __init__(self, source: Node, places: list[Place]) -> None:
        self.source = source
        self.places = places

    def emit(self, out: Emitter, sink: Sink) -> None:
        given = self.source.operands if isinstance(self.source, ListDisplay) else []
        spelled_out = not any(isinstance(node, Expanded) for node in given)
        if sink is None and spelled_out and len(given) == len(self.places):
            self._swap(out, out.values(given))
            return
        (source,) = out.values([self.source], borrowed=1)
        if sink is not None:
            source = out.stored(source, "elements")
        count = build.const(len(self.places))
        kind = types.element_of(source.type) | types.EMPTY
        unpack(out, self.places, call("padded", source, count), kind)
        rest = call("lrange", source, count, build.const("end"))
        out.give(sink, Code(rest, types.list_of(kind)))

    def _swap(self, out: Emitter, codes: list[Code]) -> None:
        references = [place.reference(out) for place in self.places]
        targets = [
            ref.target(code.type) for ref, code in zip(references, codes, strict=True)
        ]
        out.add(build.assign(ast.Tuple(targets, build.STORE), build.tuple_of(codes)))
        prepare_locals(references)
