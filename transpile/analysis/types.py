"""Infers how each value is held, within each body and from callees to their callers."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.bodies import FAR, Body, CallSite, Kind, Storage
from tcl2py.ir.control import DictScope, Each
from tcl2py.ir.definitions import (
    LazyProc,
    MethodDefinition,
    NamespaceEval,
    ObjectDefinition,
    Outlined,
    ProcDefinition,
    TypeDefinition,
)
from tcl2py.ir.literals import elements_type, literal_type, operand_number
from tcl2py.ir.nodes import (
    Apply,
    Arithmetic,
    Assign,
    Builtin,
    Call,
    Comparison,
    ElementLink,
    Exists,
    Expanded,
    Formula,
    Holding,
    Hole,
    HostBlock,
    Interpolation,
    Link,
    Literal,
    Node,
    Not,
    Place,
    Primitive,
    Read,
    Target,
    TokenDeclaration,
    Unbraced,
    Unpack,
    Unset,
    Update,
    Uplevel,
    VariableName,
    text_of,
)
from tcl2py.ir.program import Program
from tcl2py.ir.types import within

from . import builtins, type_rules
from .conversions import choose_parameter_types, holding_for
from .flow import Flow
from .variables import is_followed

_UNKNOWN = types.ANY | types.UNSET
# The result of a direct call whose function gives None for the empty result.
_VOID = 1 << 30
# A pseudo-variable. Its fact is not 0 once a trace or an alias may have been left.
_ENTANGLED = "\0"
_SET_BY_RUNTIME = ("errorCode", "errorInfo", "tcl_precision")
_TAKEN = {
    Holding.NUMBER: types.NUMBER,
    Holding.TEXT: types.STR,
    Holding.WORD: types.STR,
    Holding.OBJECT: types.OTHER,
}


def infer_types(program: Program) -> None:
    choose_parameter_types(program)
    callers: dict[Body, list[Body]] = {body: [] for body in program.bodies}
    for body in program.bodies:
        body.result = types.NOTHING if _has_fixed_result(body) else types.ANY
        for site in body.calls:
            if site.direct is not None:
                callers[site.direct.body].append(body)
    pending = dict.fromkeys(reversed(_callees_first(program.bodies)))
    while pending:
        body, _ = pending.popitem()
        result = _public_type(program, body, _Types(program, body).run())
        if result != body.result:
            body.result = result
            pending.update(dict.fromkeys(callers[body]))


def _has_fixed_result(body: Body) -> bool:
    if body.kind is not Kind.PROC or body.result_is_open:
        return False
    # A `return` that arrives as an exception may bring anything.
    return not (body.raises or any(site.jumps for site in body.calls))


def _public_type(program: Program, body: Body, found: int) -> int:
    """Widen a result to what an annotation can say, and the runtime can hold it to."""
    kind = found | body.result
    if not kind:
        return kind
    if not kind & ~(types.EMPTY | _VOID) and not program.options.exact:
        return types.EMPTY
    return types.BY_ANNOTATION.get(types.annotation(_as_value(kind)) or "", types.ANY)


def _as_value(kind: int) -> int:
    return kind & ~_VOID | types.STR if kind & _VOID else kind


def _callees_first(bodies: Sequence[Body]) -> list[Body]:
    order: list[Body] = []
    entered: set[Body] = set()
    pending = [(body, False) for body in reversed(bodies)]
    while pending:
        body, is_done = pending.pop()
        if is_done:
            order.append(body)
        elif body not in entered:
            entered.add(body)
            pending.append((body, True))
            pending += [(site.direct.body, False) for site in body.calls if site.direct]
    return order


def _follows_frame(program: Program, body: Body) -> bool:
    """Whether a variable in the frame keeps its type from one use to the next, until
    something is called."""
    options = program.options
    if options.frames or not is_followed(body):
        return False
    if body.kind is Kind.FILE:
        around = options.surroundings
        return options.assumes and not (
            around.traces_variables or around.sources_elsewhere
        )
    return body.kind in (Kind.PROC, Kind.LAMBDA)


class _Types(Flow):
    anything = types.ANY
    empty = types.EMPTY
    text = types.STR
    truth = types.BOOL
    status = types.INT
    options = types.ANY_DICT

    def __init__(self, program: Program, body: Body) -> None:
        super().__init__(body, types.UNSET if body.plain else _UNKNOWN)
        self.floats = program.holds_floats
        self.in_memory = program.options.in_memory
        self.is_ported = program.options.port
        # With --port, the operands of unbraced expressions, which must be numbers.
        self.checked: set[Node] = set()
        self.follows_frame = not body.plain and _follows_frame(program, body)
        self.facts[_ENTANGLED] = 0
        # The locals that the code so far assigns to.
        self.assigned: set[str] = set()
        self.in_block = False

    def run(self) -> int:
        """Gives the type of all that the body may return."""
        body = self.body
        for parameter in body.parameters:
            is_rest = body.variadic and parameter is body.parameters[-1]
            kind = types.ANY_LIST if is_rest else _TAKEN.get(parameter.takes, types.ANY)
            place = Place(parameter.name)
            self.store(place, kind)
            parameter.holding = place.holding
        return self.outcome(body.node) | self.returned

    def visit(self, node: Node) -> int:
        kind = self.method_for(node)(self, node)
        node.type = _as_value(kind)
        return kind

    def value(self, node: Node) -> int:
        self.visit(node)
        return node.type

    # Variables

    def _local(self, place: Place) -> str | None:
        name = place.scalar_name
        return name if self.body.storage(name) is Storage.LOCAL else None

    def _followed(self, place: Place) -> str | None:
        """The name of a variable in the frame, if no trace or link can change it."""
        name = place.scalar_name
        if not self.follows_frame or name is None or self.facts[_ENTANGLED]:
            return None
        return (
            None if self.body.usage(name).is_link or name in _SET_BY_RUNTIME else name
        )

    def _look_at(self, place: Place) -> str | None:
        """Record a variable's type before a use. Gives its name if that is followed."""
        name = self._local(place) or self._followed(place)
        place.before = _UNKNOWN if name is None else self.get(name)
        return name

    def _need_none(self, place: Place) -> None:
        """A local may be either unset or set where that is not an error."""
        name = self._local(place)
        if (
            name is not None
            and place.before & types.UNSET
            and place.before != types.UNSET
        ):
            self.body.usage(name).nullable = True

    def forget(self, entangles: bool = False) -> None:
        """Something ran that may have changed any variable in the frame."""
        if self.follows_frame:
            for name in [name for name in self.facts if name != _ENTANGLED]:
                self.put(name, _UNKNOWN)
                del self.facts[name]
            if entangles:
                self.put(_ENTANGLED, 1)

    def _set(self, place: Place, kind: int) -> None:
        place.after = kind
        if (name := self._local(place)) is not None:
            self.assigned.add(name)
            # A block's function can only assign to a local that is bound outside it.
            self.body.usage(name).nullable |= (
                self.in_block and self.body.kind.has_locals
            )
        name = name or self._followed(place)
        if name is not None:
            self.put(name, kind)
        elif place.simple_name is None and (place.name is None or place.part is None):
            self.forget()  # it may be another name of one of them

    def store(self, place: Place, fact: int, source: Node | None = None) -> None:
        name, kind = self._local(place), _as_value(fact)
        place.holding = Holding.AS_IS
        if name is not None:
            place.holding = holding_for(self.body.usage(name), kind, source)
        elif self.in_memory and source is not None and (name := self._followed(place)):
            # It may have to be converted again after a call, which nobody need read.
            if holding_for(self.body.usage(name), kind, source) is Holding.NUMBER:
                place.holding = Holding.NUMBER
        if place.holding is Holding.LIST and source is not None:
            elements = type_rules.literal_list(source) or []
            kind = types.list_of(elements_type(elements, self.floats))
        elif place.holding is Holding.DICT:
            kind = types.DICT
        self._set(place, _TAKEN.get(place.holding, kind))

    def store_all(self, places: Sequence[Place], facts: Sequence[int]) -> None:
        """Python assigns to all of its targets before any is converted."""
        for place, kind in zip(places, facts, strict=True):
            self.name(place)
            self._set(place, kind)
        last = {place.name: position for position, place in enumerate(places)}
        for position, (place, kind) in enumerate(zip(places, facts, strict=True)):
            place.before, place.holding = kind, Holding.AS_IS
            if self._local(place) and last[place.name] == position:
                self.store(place, kind)

    def visit_Read(self, node: Read) -> int:
        self.name(node.place)
        name, before = self._look_at(node.place), node.place.before
        if name is not None and before & types.UNSET:
            if self._local(node.place):
                usage = self.body.usage(name)
                usage.is_read_unset = True
                # A linter objects to a name that is read above its first assignment.
                usage.nullable |= before != types.UNSET and name not in self.assigned
            if before != types.UNSET:
                self.put(name, before & ~types.UNSET)
        if self._is_environment(node.place):
            return types.STR
        return before & ~types.UNSET or types.ANY

    def _is_environment(self, place: Place) -> bool:
        """Whether generated code reads it through `tcl.elements`, which gives text."""
        if place.name not in ("env", "::env") or place.part is None or self.in_memory:
            return False
        return self.body.storage(place.simple_name) is Storage.FRAME

    def visit_Assign(self, node: Assign) -> int:
        self.name(node.place)
        source = node.operands[0]
        kind = self.value(source)
        is_followed = self._look_at(node.place) is not None
        self.store(node.place, kind, source)
        return node.place.after if is_followed else types.ANY

    def visit_Update(self, node: Update) -> int:
        place = node.place
        self.name(place)
        self.operands(node)
        name = self._look_at(place)
        if self._local(place):
            self._need_none(place)
            self.body.usage(str(name)).is_read_unset |= bool(place.before & types.UNSET)
        elif name is None or node.command not in ("incr", "append"):
            self._set(place, types.ANY)
            return types.ANY
        self._set(place, type_rules.updated_type(node, place.before))
        return place.after

    def visit_Unset(self, node: Unset) -> int:
        self.name(node.place)
        self._look_at(node.place)
        name = self._local(node.place)
        if name is not None:
            self.body.usage(name).nullable = True
        self._set(node.place, _UNKNOWN if name is None else types.UNSET)
        return types.EMPTY

    def visit_Exists(self, node: Exists) -> int:
        self.name(node.place)
        self._look_at(node.place)
        self._need_none(node.place)
        return types.BOOL

    def visit_VariableName(self, node: VariableName) -> int:
        self.name(node.place)
        return types.ANY

    def visit_Unpack(self, node: Unpack) -> int:
        self.operands(node)
        swapped = type_rules.swapped_values(node)
        element = type_rules.element_type(node.operands[0], self.floats) | types.EMPTY
        kinds = [value.type for value in swapped] or [element] * len(node.places)
        self.store_all(node.places, kinds)
        return types.list_of(element)

    def visit_Link(self, node: Link | ElementLink | TokenDeclaration) -> int:
        for child in node.children():
            self.value(child)
        if (
            type(node) is Link
            and node.target is Target.LEVEL
            and node.reach in (0, FAR)
        ):
            self.forget(entangles=True)
        return types.EMPTY

    visit_ElementLink = visit_TokenDeclaration = visit_Link

    # Words and operators

    def visit_Literal(self, node: Literal) -> int:
        return types.ANY if node.compiled else literal_type(node.text, self.floats)

    def visit_Interpolation(self, node: Interpolation) -> int:
        self.operands(node)
        return types.STR

    def visit_Expanded(self, node: Expanded) -> int:
        self.operands(node)
        return type_rules.element_type(node.operands[0], self.floats)

    def visit_Hole(self, node: Hole) -> int:
        kind = node.source.type
        is_checked = node.source in self.checked and not within(
            kind, types.PLAIN_NUMBER
        )
        return types.NUMBER if is_checked else kind

    def visit_Primitive(self, node: Primitive) -> int:
        self.operands(node)
        return type_rules.primitive_type(node, self.floats)

    def visit_Arithmetic(self, node: Arithmetic) -> int:
        self.operands(node)
        return type_rules.arithmetic_type(node)

    def visit_Comparison(self, node: Comparison | Not) -> int:
        self.operands(node)
        return types.BOOL

    visit_Not = visit_Comparison

    def visit_Formula(self, node: Formula) -> int:
        inner = node.operands[0]
        kind = self.value(inner)
        if not node.converts or within(kind, types.PLAIN_NUMBER):
            return kind
        number = operand_number(text_of(inner))
        if number is not None:
            return types.of_number(number)
        return kind if type_rules.is_word(inner) else types.ANY

    def visit_Unbraced(self, node: Unbraced) -> int:
        self.operands(node)
        are_numbers = within(type_rules.joined(node.operands), types.PLAIN_NUMBER)
        if self.is_ported and not type_rules.is_one_operand(node):
            self.checked.update(node.operands)
            are_numbers = True
        before = self.state()
        kind = self.value(node.native)
        if are_numbers:
            return kind
        self.resume(before, self.state())
        self.forget()
        return types.NUMBER

    def assume(self, test: Node) -> None:
        """A counter that is compared with a natural number from above is one too."""
        if (
            type(test) is Comparison
            and test.operator in (">", ">=")
            and not test.changes
        ):
            counter, limit = test.operands
            name = self._local(counter.place) if type(counter) is Read else None
            if (
                name
                and within(self.get(name), types.INT)
                and limit.type == types.NATURAL
            ):
                self.put(name, types.NATURAL)

    # Calls

    def _called(self, site: CallSite) -> int:
        self.forget(site.entangles)
        if site.direct is None or not site.known:
            return types.ANY
        result = site.direct.body.result
        return _VOID if result == types.EMPTY else result

    def visit_Call(self, node: Call | Apply | TypeDefinition) -> int:
        self.operands(node)
        return self._called(node.call)

    visit_Apply = visit_TypeDefinition = visit_Call

    def visit_Builtin(self, node: Builtin) -> int:
        self.operands(node)
        if node.callback is not None:
            self._called(node.callback)
        elif not node.is_blind or builtins.names_variables(node):
            self.forget(builtins.may_entangle(node, self.body))
        if node.spec is not None and node.name in builtins.NEVER_RETURN:
            return self.leave()
        return type_rules.builtin_type(node)

    def visit_Uplevel(self, node: Uplevel | Outlined) -> int:
        self.operands(node)
        self.forget(entangles=True)
        return types.ANY

    visit_Outlined = visit_Uplevel

    def visit_ProcDefinition(
        self, node: ProcDefinition | LazyProc | MethodDefinition
    ) -> int:
        self.operands(node)
        return types.EMPTY

    visit_LazyProc = visit_MethodDefinition = visit_ProcDefinition

    def visit_NamespaceEval(self, node: NamespaceEval | ObjectDefinition) -> int:
        self.operands(node)
        self.forget(node.body.entangles)
        return types.ANY

    visit_ObjectDefinition = visit_NamespaceEval

    def visit_DictScope(self, node: DictScope) -> int:
        """Writing back on the way out changes variables, on every path."""
        self.operands(node)
        self.forget()
        follows, self.follows_frame = self.follows_frame, False
        kind = self.value(node.body)
        self.follows_frame = follows
        self.forget(self.body.entangles)
        return kind

    def visit_HostBlock(self, node: HostBlock) -> int:
        self.forget(entangles=True)
        outer, self.in_block = self.in_block, True
        kind = super().visit_HostBlock(node)
        self.in_block = outer
        return kind

    # Loops

    def enter_each(self, node: Each) -> list[int]:
        self.operands(node)
        if node.command.startswith("dict"):
            return [types.STR, types.value_of(node.operands[0].type)]
        kinds = [type_rules.element_type(each, self.floats) for each in node.operands]
        is_single = node.sizes == [1]
        is_ready = is_single and within(kinds[0], types.NUMBER)
        node.is_numeric = not is_ready and self._wants_numbers(node)
        if node.is_numeric:
            return [types.NUMBER] * len(node.places)
        if is_single:
            return kinds
        pairs = zip(kinds, node.sizes, strict=True)
        return [kind | types.EMPTY for kind, size in pairs for _ in range(size)]

    def bind(self, node: Each, facts: Sequence[int]) -> None:
        self.store_all(node.places, facts)
        for place in node.places:  # one use is as well converted where it stands
            if (
                node.arithmetic.get(place.name or "") == 1
                and place.holding is Holding.NUMBER
            ):
                place.holding = Holding.AS_IS
                self._set(place, place.before)

    def _wants_numbers(self, node: Each) -> bool:
        """Whether it pays to convert all the elements at once."""
        for place in node.places:
            name = self._local(place)
            if name is None or not node.arithmetic.get(name):
                return False
            if self.body.usage(name).listed or self.body.usage(name).keyed:
                return False
        return not node.leaves_early

    def collected(self, node: Each, member: int) -> int:
        kind = _as_value(member)
        return types.list_of(kind) if node.command == "lmap" else types.dict_of(kind)
