"""`while`, `for`, `foreach`, `lmap`, `dict for` and `dict map`."""

from __future__ import annotations

import ast

from tcl2py.analysis.flow import is_endless
from tcl2py.ir import types
from tcl2py.ir.control import Each, Lines, Loop, While
from tcl2py.ir.nodes import Block, Holding, Node, Primitive, text_of, variable_of
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.chains import folded
from tcl2py.lowering.coercions import as_dict, as_list, as_spelled_list, as_text
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import convert_assigned, is_local, reference

from .counting import counted_rounds, is_fixed
from .variables import only_unpacks, unpack_first_group


def _emit_body(
    out: Emitter,
    loop: Loop,
    step: Block | None = None,
    sink: Sink = None,
    guard: str | None = None,
) -> None:
    out.steps.append(step)
    if guard is not None:
        out.add(
            build.with_block(build.name(guard), None, out.captured(loop.body, sink))
        )
    elif loop.is_guarded:
        statements = out.captured(loop.body, sink)
        handlers = [
            build.handler("Break", [ast.Break()]),
            build.handler("Continue", []),
        ]
        out.add(ast.Try(build.filled(statements), handlers, [], []))
    else:
        out.run(loop.body, sink)
    out.steps.pop()


def _guard_of(out: Emitter, loop: Loop) -> str | None:
    """A name for its `guarded`. A `with` is shorter than a `try`, but not as fast."""
    is_read = loop.is_guarded and not out.options.in_memory
    return out.temporary("loop") if is_read else None


def _watched(rounds: ast.expr, guard: str | None) -> ast.expr:
    if guard is None:
        return rounds
    return ast.NamedExpr(build.target(guard), call("guarded", rounds))


@statement_form(While)
def _while(out: Emitter, node: While, sink: Sink) -> None:
    rounds = counted_rounds(out, node)
    if rounds is not None:
        guard = _guard_of(out, node)
        with out.capture() as statements:
            _emit_body(out, node, guard=guard)
        values = _watched(rounds.values, guard)
        out.add(ast.For(rounds.target, values, build.filled(statements), []))
        out.give(sink, build.empty())
        return
    if node.start is not None:
        out.run(node.start)
    with out.capture() as before:
        test = out.test(node.test).expr
    before, test = folded(before, test)
    # A step must be skipped after `break`, which a `try` says best.
    guard = None if node.step and node.step.commands else _guard_of(out, node)
    with out.capture() as statements:
        if before:
            out.block += before
            out.add(ast.If(build.negation(test), [ast.Break()], []))
            test = build.const(True)
        _emit_body(out, node, node.step, guard=guard)
        if node.step is not None and out.reachable:
            out.run(node.step)
    if guard is not None:
        out.add(build.assign(guard, call("guarded")))
        running = build.attribute(guard, "running")
        is_true = type(test) is ast.Constant and test.value
        test = running if is_true else ast.BoolOp(ast.And(), [running, test])
    out.add(ast.While(test, build.filled(statements), []))
    if not is_endless(node) or node.is_broken or node.is_guarded:
        out.give(sink, build.empty())


@statement_form(Lines)
def _lines(out: Emitter, node: Lines, sink: Sink) -> None:
    channel = out.value(node.operands[0])
    line = reference(out, node.place)
    is_for = is_fixed(out, node, node.operands[0])
    text = Code(build.name("" if is_for else out.temporary("line")), types.STR)
    with out.capture() as statements:
        if is_for:
            convert_assigned([line])
        else:
            line.write(text)
        _emit_body(out, node)
    # At the end of the file, `gets` leaves its variable empty.
    with out.capture() as at_end:
        name = str(node.place.name)
        if not is_local(out, node.place) or out.body.usage(name).outlives_loops:
            line.write(build.empty())
    if isinstance(text.expr, ast.Name) and not is_for:
        read = ast.NamedExpr(
            build.target(text.expr.id), build.tcl("read_line", channel)
        )
        out.add(ast.While(build.is_not_none(read), build.filled(statements), at_end))
    else:
        lines = build.tcl("lines", channel)
        out.add(ast.For(line.target(), lines, build.filled(statements), at_end))
    out.give(sink, build.empty())


def _rounds(out: Emitter, node: Each) -> ast.expr:
    """What to iterate over."""
    sources = out.values(node.operands)
    if node.command.startswith("dict"):
        return build.method(as_dict(sources[0]).expr, "items")
    sources = [as_spelled_list(source, out.floats) for source in sources]
    if node.sizes == [1]:
        text = build.argument_of(sources[0].expr, "list")
        if text is not None and _splits_text(node.operands[0]) and not node.is_numeric:
            return text
        return (
            call("numbers", sources[0])
            if node.is_numeric
            else as_list(sources[0], out.floats).expr
        )
    if len(sources) == 1 and not node.is_numeric:
        return call("in_groups", sources[0], build.const(node.sizes[0]))
    named = {}
    if set(node.sizes) != {1}:
        named["sizes"] = build.list_of([build.const(size) for size in node.sizes])
    if node.is_numeric:
        named["numeric"] = build.const(True)
    return call("lockstep", *sources, **named)


def _splits_text(source: Node) -> bool:
    return type(source) is Primitive and source.name == "split"


def _collection(out: Emitter, node: Each) -> str:
    """The local to collect in: the one that gets the result, if nothing can tell."""
    name = out.destinations.get(node)
    is_unseen = name not in node.mentioned and not out.catching
    if (
        name
        and is_unseen
        and all(variable_of(each) not in (None, name) for each in node.operands)
    ):
        return out.names.python[name]
    return out.temporary("collected")


@statement_form(Each)
def _each(out: Emitter, node: Each, sink: Sink) -> None:
    if only_unpacks(out, node):
        unpack_first_group(out, node)
        out.give(sink, build.empty())
        return
    rounds = _rounds(out, node)
    collected = _collection(out, node) if node.collects else ""

    def collect(code: Code) -> None:
        if node.command == "lmap":
            out.add(ast.Expr(build.method(collected, "append", code)))
        else:
            key = as_text(Code(reference(out, node.places[0]).spelled()))
            out.add(
                build.assign(
                    build.as_target(build.item(build.name(collected), key)), code
                )
            )

    are_objects = node.sizes == [1] and node.places[0].holding is Holding.OBJECT
    if are_objects:
        rounds = call("map", build.attribute("tcl", "instance"), rounds)
    guard = None if node.command == "dict map" else _guard_of(out, node)
    rounds = _watched(rounds, guard)
    with out.capture() as statements:
        references = [reference(out, place) for place in node.places]
        convert_assigned([] if are_objects else references)
        _emit_body(out, node, sink=collect if node.collects else None, guard=guard)
    targets: list[ast.expr] = [each.target() for each in references]
    target = targets[0] if node.sizes == [1] else ast.Tuple(targets, build.STORE)
    if out.options.dynamic and not out.body.kind.has_locals:
        target, rounds = build.target("_"), _assigning(out, node, rounds)
    loop = ast.For(target, rounds, build.filled(statements), [])
    comprehension = (
        _comprehension(out, node, loop, collected) if node.command == "lmap" else None
    )
    if comprehension is not None:
        out.finish(sink, Code(comprehension, node.type))
        return
    if node.collects:
        out.add(
            build.assign(
                collected,
                build.list_of([]) if node.command == "lmap" else ast.Dict([], []),
            )
        )
    # Outside a proc, tclsh's `dict map` drops what it has when it meets `break`.
    if (
        node.command == "dict map"
        and (node.leaves_early or node.is_guarded)
        and not out.body.kind.has_locals
    ):
        loop.orelse = [
            build.assign(finished := out.temporary("result"), build.name(collected))
        ]
        out.add(build.assign(finished, ast.Dict([], [])))
        collected = finished
    out.add(loop)
    out.give(
        sink, Code(build.name(collected), node.type) if collected else build.empty()
    )


def _assigning(out: Emitter, node: Each, rounds: ast.expr) -> ast.expr:
    """Leave the assignments to the runtime, which names a failed one in errorInfo."""
    names = [
        place.name if place.part is None else f"{place.name}({text_of(place.part)})"
        for place in node.places
    ]
    listed = build.tuple_of([build.const(name) for name in names])
    return call("assigning", out.variables(), build.const(node.command), listed, rounds)


def _comprehension(
    out: Emitter, node: Each, loop: ast.For, collected: str
) -> ast.expr | None:
    """The loop as a comprehension, if it only filters and collects, and nothing looks
    at its variables afterwards."""
    for place in node.places:
        if not is_local(out, place) or out.body.usage(str(place.name)).outlives_loops:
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
    match statements:
        case [ast.Expr(ast.Call(ast.Attribute(ast.Name(owner)), [element]))] if (
            owner == collected
        ):
            result = ast.ListComp(
                element, [ast.comprehension(loop.target, loop.iter, tests, 0)]
            )
        case _:
            return None
    # A captured variable is a cell in Python 3.11, where `+=` on a string copies it.
    usages = out.body.variables.items()
    appended = {out.names.python.get(name) for name, usage in usages if usage.appended}
    for part in ast.walk(result):
        if isinstance(part, ast.NamedExpr) or (
            isinstance(part, ast.Name) and part.id in appended
        ):
            return None
    return result


def _is_continue(block: list[ast.stmt]) -> bool:
    return len(block) == 1 and isinstance(block[0], ast.Continue)
