"""`while`, `for`, `foreach`, `lmap`, `dict for` and `dict map`."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tcl2py.analysis.reader import Enclosure, Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_dict, as_list, as_number, as_text
from tcl2py.lowering.emitter import Emitter, Loop, State
from tcl2py.lowering.nodes import Block, Literal, Node, Sink
from tcl2py.lowering.places import LocalReference, Place, Read

from .builtins import generic_call
from .expressions import condition
from .operators import Comparison
from .scripts import precompile
from .updates import Assignment, Increment, prepare_locals

_JUMPS = ("break", "continue")


class Looping(Node):
    """What all loops share: a body that may be left by exceptions."""

    body: Node
    enclosure: Enclosure
    # The variables that are written in it. `*` stands for computed names.
    written: list[str]
    used: set[str]
    # How much it computes with each variable that it binds.
    arithmetic: dict[str, int]

    @contextmanager
    def reading(self, reader: Reader, variables: Sequence[str] = ()) -> Iterator[None]:
        """Read the parts that run in each round, with `variables` bound by the loop."""
        context = reader.context
        first, first_used = len(context.written), len(context.used)
        weights = [reader.body.usage(name).arithmetic for name in variables]
        for name in variables:
            if name in context.loop_variables:
                reader.body.usage(name).outlives_loops = True
        context.loop_variables += variables
        context.loop_depth += 1
        yield
        context.loop_depth -= 1
        del context.loop_variables[len(context.loop_variables) - len(variables) :]
        self.used = set(context.used[first_used:])
        self.arithmetic = {
            name: reader.body.usage(name).arithmetic - before
            for name, before in zip(variables, weights, strict=True)
        }
        self.written = list(dict.fromkeys(context.written[first:]))

    def read_body(
        self, reader: Reader, word: Word, used: bool = False, has_step: bool = False
    ) -> None:
        self.enclosure = Enclosure(is_loop=True, has_step=has_step)
        self.body = reader.block(word, used, self.enclosure, python_blocks=2)

    def lower_body(self, out: Emitter, loop: Loop, sink: Sink = None) -> None:
        out.loops.append(loop)
        if self.enclosure.guarded:
            with out.watching() as at_exception, out.capture() as statements:
                out.run(self.body, sink)
                interrupted = at_exception()
            loop.breaks.append(interrupted)
            out.resume(out.state(), interrupted)
            handlers = [
                build.handler("Break", [ast.Break()]),
                build.handler("Continue", []),
            ]
            out.add(ast.Try(build.filled(statements), handlers, [], []))
        else:
            out.run(self.body, sink)
        out.loops.pop()


def _fallback(reader: Reader, name: str, words: Sequence[Word]) -> Node:
    """Leave the loop to the runtime, with its body compiled ahead if it is literal."""
    node = generic_call(reader, name, words)
    if node.arguments and words[-1].braced:
        precompile(reader, node.arguments[-1], f"{name}_body".replace(" ", "_"))
    return node


@form("while")
def read_while(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or any(word.text is None for word in words):
        return _fallback(reader, "while", words)
    loop = While()
    with loop.reading(reader):
        loop.read_test(reader, words[0])
        loop.read_body(reader, words[1])
    return loop


@form("for")
def read_for(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 4 or any(word.text is None for word in words):
        return _fallback(reader, "for", words)
    if any(jump in str(words[2].text) for jump in _JUMPS):
        return None
    loop = For()
    certain, reader.certain = reader.certain, False
    loop.start = reader.script(reader.parse(words[0]), used=False)
    first = loop.start.commands[0] if len(loop.start.commands) == 1 else None
    counter = (
        first.place.name
        if isinstance(first, Assignment) and first.place.is_scalar
        else None
    )
    context = reader.context
    with loop.reading(reader, [counter] if counter and "::" not in counter else []):
        loop.read_test(reader, words[1])
        before = len(context.written)
        loop.read_body(reader, words[3], has_step=True)
        loop.body_writes = set(context.written[before:])
        context.enclosures.append(Enclosure(obstructs=_JUMPS))
        loop.step = reader.script(reader.parse(words[2]), used=False)
        context.enclosures.pop()
    reader.certain = certain
    return loop


class While(Looping):
    condition: Node
    step: Block | None = None

    def read_test(self, reader: Reader, word: Word) -> None:
        # A jump in the test belongs to the loop around this one.
        reader.context.enclosures.append(Enclosure(obstructs=_JUMPS))
        self.condition = condition(reader, word)
        reader.context.enclosures.pop()

    def emit(self, out: Emitter, sink: Sink) -> None:
        step = self.step
        loop = Loop(step=None if step is None else lambda: out.run(step))
        head = out.enter_loop(self, self.written)
        with out.capture() as statements:
            test = out.test(self.condition).expr
            if statements:
                out.add(ast.If(build.negation(test), [ast.Break()], []))
            endless = isinstance(test, ast.Constant) and test.value
            finished = None if endless else out.state()
            test = build.const(True) if statements else test
            self.lower_body(out, loop)
            if loop.step and (out.reachable or not loop.continues):
                loop.step()
        out.close_loop(self, head, out.state(), *loop.continues)
        out.add(ast.While(test, build.filled(statements), []))
        out.resume(finished, *loop.breaks)
        out.give(sink, build.literal(""))


class For(While):
    start: Block
    body_writes: set[str]

    def emit(self, out: Emitter, sink: Sink) -> None:
        if not self._emit_counting(out):
            out.run(self.start)
            if not self._emit_counting_by_name(out):
                super().emit(out, None)
        out.give(sink, build.literal(""))

    def _emit_counting_by_name(self, out: Emitter) -> bool:
        """Count a linked variable up by one, as a control structure does."""
        assert self.step is not None
        test, step = self.condition, (
            self.step.items[0] if len(self.step.items) == 1 else None
        )
        if (
            not (isinstance(test, Comparison) and isinstance(step, Increment))
            or step.operands
        ):
            return False
        name = test.left.variable
        if name is None or not (step.place.is_scalar and step.place.name == name):
            return False
        is_cell = out.body.plain and out.body.usage(name).cell
        if not is_cell or test.operator != "<" or not self._is_fixed(out, test.right):
            return False
        rounds = build.method(
            out.names.python[name], "counting_below", as_number(out.value(test.right))
        )
        loop, head = Loop(), out.enter_loop(self, self.written)
        unused = build.target(out.temporary("_"))
        with out.capture() as statements:
            self.lower_body(out, loop)
        end_loop(
            out, self, head, loop, ast.For(unused, rounds, build.filled(statements), [])
        )
        return True

    def _counting_parts(
        self, out: Emitter
    ) -> tuple[Assignment, Comparison, Increment] | None:
        """The three clauses, if they only count a variable up or down to a fixed limit."""
        assert self.step is not None
        if len(self.start.items) != 1 or len(self.step.items) != 1:
            return None
        start, test, step = self.start.items[0], self.condition, self.step.items[0]
        if not (
            isinstance(start, Assignment)
            and isinstance(test, Comparison)
            and isinstance(step, Increment)
        ):
            return None
        name = start.place.name
        if not (
            start.place.is_scalar and step.place.is_scalar and start.place.is_local(out)
        ):
            return None
        if (
            not name == test.left.variable == step.place.name
            or name in self.body_writes
        ):
            return None
        if out.body.usage(str(name)).outlives_loops or test.operator not in (
            "<",
            "<=",
            ">",
            ">=",
        ):
            return None
        fixed = all(self._is_fixed(out, node) for node in (test.right, *step.operands))
        return (start, test, step) if fixed else None

    def _is_fixed(self, out: Emitter, node: Node) -> bool:
        if isinstance(node, Read):
            return node.place.is_local(out) and node.variable not in self.written
        return isinstance(node, Literal) or (
            node.inputs is not None
            and all(self._is_fixed(out, part) for part in node.inputs)
        )

    def _emit_counting(self, out: Emitter) -> bool:
        parts = self._counting_parts(out)
        if parts is None:
            return False
        start, test, step = parts
        known = dict(out.types)
        with out.capture() as before:
            first, limit, *amount = out.values(
                [start.source, test.right, *step.operands]
            )
        counting = _counting(
            test.operator, first, limit, amount[0] if amount else build.literal("1")
        )
        if counting is None:
            out.types = known
            return False
        out.block += before
        local = LocalReference(out, str(start.place.name))
        loop, head = Loop(), out.enter_loop(self, self.written)
        with out.capture() as statements:
            target = local.target(counting.type)
            self.lower_body(out, loop)
        end_loop(
            out,
            self,
            head,
            loop,
            ast.For(target, counting.expr, build.filled(statements), []),
        )
        return True


def _counting(operator: str, first: Code, limit: Code, step: Code) -> Code | None:
    """The values of a counter, and their type."""
    if not first.is_a(types.INT):
        return None
    upward = operator[0] == "<"
    natural = first.is_a(types.NATURAL) and step.is_a(types.NATURAL)
    stride = int(step.text) if step.text is not None and step.is_a(types.INT) else 0
    extra = [] if stride == 1 else [step]
    if not limit.is_a(types.INT) or not stride or (stride > 0) != upward:
        if not upward:
            return None
        helper = "count_below" if operator == "<" else "count_through"
        return Code(
            call(helper, first, limit, *extra), types.NATURAL if natural else types.INT
        )
    stop = _shifted(limit.expr, 0 if len(operator) == 1 else 1 if upward else -1)
    bounds = [stop] if first.text == "0" and not extra else [first.expr, stop]
    natural = natural or (not upward and limit.is_a(types.NATURAL))
    return Code(call("range", *bounds, *extra), types.NATURAL if natural else types.INT)


def _shifted(expr: ast.expr, by: int) -> ast.expr:
    if not by:
        return expr
    if isinstance(expr, ast.Constant) and isinstance(expr.value, int):
        return build.const(expr.value + by)
    if isinstance(expr, ast.BinOp) and isinstance(expr.op, ast.Sub) and by == 1:
        if isinstance(expr.right, ast.Constant) and expr.right.value == 1:
            return expr.left
    return ast.BinOp(expr, ast.Add() if by > 0 else ast.Sub(), build.const(1))


def end_loop(
    out: Emitter, node: Node, head: State, loop: Loop, statement: ast.stmt
) -> None:
    ends = [out.state(), *loop.continues]
    out.close_loop(node, head, *ends)
    out.add(statement)
    out.resume(head, *ends, *loop.breaks)


def _declare_each(command: str) -> None:
    @form(command)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        lists = [reader.elements(word) for word in words[:-1:2]]
        names = [[str(word.text) for word in names] for names in lists if names]
        shaped = (
            len(words) % 2
            and names
            and len(names) == len(lists)
            and words[-1].text is not None
        )
        if not shaped or (command.startswith("dict") and list(map(len, names)) != [2]):
            return _fallback(reader, command, words)
        demand = "dict" if command.startswith("dict") else "list"
        loop = Each(command, [reader.word(word, demand) for word in words[1::2]], names)
        simple = [
            name
            for group in names
            for name in group
            if "(" not in name and "::" not in name
        ]
        computed_names = reader.body.computed_names
        with loop.reading(reader, simple):
            loop.places = [
                reader.place(word, writes=True)
                for group in lists
                for word in group or ()
            ]
            if command == "dict map":
                reader.use(loop.places[0], reads=True)
            loop.read_body(reader, words[-1], used=loop.collects)
        if reader.body.computed_names > computed_names:
            values = [e for word in words[1::2] for e in reader.elements(word) or ()]
            reader.file.name_material.update(str(value.text) for value in values)
        return loop


for _command in ("foreach", "lmap", "dict for", "dict map"):
    _declare_each(_command)


class Each(Looping):
    places: list[Place]

    def __init__(
        self, command: str, sources: list[Node], names: list[list[str]]
    ) -> None:
        self.command = command
        self.sources = sources
        self.names = [name for group in names for name in group]
        self.sizes = [len(group) for group in names]
        self.collects = command in ("lmap", "dict map")

    def _rounds(self, out: Emitter) -> tuple[ast.expr, list[int]]:
        """What to iterate over, and the type that each variable gets."""
        unchanged = all(source.variable not in self.written for source in self.sources)
        sources = out.values(self.sources, borrowed=len(self.sources) * unchanged)
        if self.command.startswith("dict"):
            return build.method(as_dict(sources[0]).expr, "items"), [
                types.STR,
                types.value_of(sources[0].type),
            ]
        lists = [as_list(source) for source in sources]
        kinds = [types.element_of(elements.type) for elements in lists]
        numeric = self._wants_numbers(out)
        if self.sizes == [1]:
            if numeric and not types.within(kinds[0], types.NUMBER):
                return call("numbers", sources[0]), [types.NUMBER]
            return lists[0].expr, kinds
        kinds = [
            k | types.EMPTY
            for k, size in zip(kinds, self.sizes, strict=True)
            for _ in range(size)
        ]
        if len(lists) == 1 and not numeric:
            given = lists[0] if isinstance(lists[0].expr, ast.List) else sources[0]
            return call("in_groups", given, build.const(self.sizes[0])), kinds
        named = (
            {}
            if set(self.sizes) == {1}
            else {"sizes": build.list_of([*map(build.const, self.sizes)])}
        )
        if numeric:
            named["numeric"], kinds = build.const(True), [types.NUMBER] * len(kinds)
        return call("lockstep", *sources, **named), kinds

    def _wants_numbers(self, out: Emitter) -> bool:
        """Whether it pays to coerce all the elements at once."""
        for place in self.places:
            if not place.is_local(out) or not self.arithmetic.get(str(place.name)):
                return False
            usage = out.body.usage(str(place.name))
            if usage.listed or usage.keyed:
                return False
        return not self.enclosure.leaves_early

    def _collection(self, out: Emitter) -> str:
        """The local to collect in: the one that gets the result, if none can tell."""
        name = self.assigned_to
        unseen = name not in self.used and not out.catching
        if (
            name is not None
            and unseen
            and all(s.variable not in (None, name) for s in self.sources)
        ):
            return out.names.python[name]
        return out.temporary("collected")

    def emit(self, out: Emitter, sink: Sink) -> None:
        rounds, kinds = self._rounds(out)
        collected = self._collection(out) if self.collects else ""
        elements = [0]
        collect = self._collector(out, collected, elements) if self.collects else None
        loop, head = Loop(), out.enter_loop(self, self.written)
        with out.capture() as statements:
            references = [place.reference(out) for place in self.places]
            targets = [
                ref.target(types.shared(kind))
                for ref, kind in zip(references, kinds, strict=True)
            ]
            prepare_locals(
                [
                    r
                    for r in references
                    if self.arithmetic.get(getattr(r, "name", "")) != 1
                ]
            )
            self.lower_body(out, loop, collect)
        target = targets[0] if self.sizes == [1] else ast.Tuple(targets, build.STORE)
        if out.options.dynamic and not out.body.kind.has_locals:
            target, rounds = self._assigning(out, rounds)
        statement = ast.For(target, rounds, build.filled(statements), [])
        result = build.literal("")
        if self.command == "lmap":
            result = Code(build.name(collected), types.list_of(elements[0]))
            comprehension = self._comprehension(out, statement, collected)
            if comprehension is not None:
                end_loop(out, self, head, loop, statement)
                out.block.pop()
                self._finish(out, sink, Code(comprehension, result.type))
                return
            out.add(build.assign(collected, build.list_of([])))
        elif self.collects:
            result = Code(build.name(collected), types.dict_of(elements[0]))
            out.add(build.assign(collected, ast.Dict([], [])))
        end_loop(out, self, head, loop, statement)
        out.give(sink, result)

    def _assigning(self, out: Emitter, rounds: ast.expr) -> tuple[ast.expr, ast.expr]:
        """Leave the assignments to the runtime, which names a failed one in errorInfo."""
        names = build.tuple_of([build.const(name) for name in self.names])
        return build.target("_"), call(
            "assigning", out.variables(), build.const(self.command), names, rounds
        )

    def _finish(self, out: Emitter, sink: Sink, result: Code) -> None:
        if sink is None:
            out.add(ast.Expr(result.expr))
        else:
            sink(result)

    def _collector(
        self, out: Emitter, collected: str, elements: list[int]
    ) -> Callable[[Code], None]:
        def collect(code: Code) -> None:
            elements[0] |= code.type
            if self.command == "lmap":
                out.add(ast.Expr(build.method(collected, "append", code)))
            else:
                key = as_text(self.places[0].reference(out).read())
                out.add(
                    build.assign(
                        build.as_target(build.item(build.name(collected), key.expr)),
                        code.expr,
                    )
                )

        return collect

    def _comprehension(
        self, out: Emitter, loop: ast.For, collected: str
    ) -> ast.expr | None:
        """The loop as a comprehension, if it only filters and collects, and nothing
        looks at its variables afterwards."""
        for place in self.places:
            if (
                not place.is_local(out)
                or out.body.usage(str(place.name)).outlives_loops
            ):
                return None
        tests, statements = [], loop.body
        while statements and isinstance(first := statements[0], ast.If):
            if _is_continue(first.body):
                tests.append(build.negation(first.test))
                statements = [*first.orelse, *statements[1:]]
            elif _is_continue(first.orelse) and len(statements) == 1:
                tests.append(first.test)
                statements = first.body
            else:
                return None
        only = statements[0] if len(statements) == 1 else None
        if not (isinstance(only, ast.Expr) and isinstance(only.value, ast.Call)):
            return None
        if getattr(getattr(only.value.func, "value", None), "id", None) != collected:
            return None
        result = ast.ListComp(
            only.value.args[0], [ast.comprehension(loop.target, loop.iter, tests, 0)]
        )
        # A captured variable is a cell in Python 3.11, where `+=` on a string copies it.
        appended = {
            out.names.python[n]
            for n, usage in out.body.variables.items()
            if usage.appended
        }
        for node in ast.walk(result):
            if isinstance(node, ast.NamedExpr) or getattr(node, "id", None) in appended:
                return None
        return result


def _is_continue(block: list[ast.stmt]) -> bool:
    return len(block) == 1 and isinstance(block[0], ast.Continue)
