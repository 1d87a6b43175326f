"""`catch` and `try`, and the other commands that run a script and then clean up."""

from __future__ import annotations

import ast
from collections.abc import Callable

from tcl2py.ir import types
from tcl2py.ir.control import Catch, DictScope, Handler, If, Template, Try
from tcl2py.ir.nodes import Assign, Node, Place
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.chains import Branch, chain
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_never_read, settled_reference

from .porting.errors import exception_for
from .porting.statuses import means_failure

_DICT_SCOPES = {"dict with": "unpacked", "dict update": "updating"}


class _Outcome:
    """The variables that get a script's result and its options."""

    def __init__(
        self, out: Emitter, result: Place | None, options: Place | None
    ) -> None:
        self.out = out
        self.result = settled_reference(out, result) if result else None
        if options and is_never_read(out, options):
            options = None  # they are slow to make
        self.options = settled_reference(out, options) if options else None

    @property
    def sink(self) -> Sink:
        return self.result.write if self.result else None

    def take_success(self) -> None:
        if self.options is not None:
            self.options.write(
                Code(call("return_options", build.const(None)), types.ANY_DICT)
            )

    def take_signal(self, caught: ast.expr, status: Sink = None) -> None:
        out, signal = self.out, Code(caught)
        uses = len(list(filter(None, (self.result, self.options, status))))
        if uses > 1:
            signal = out.simple(signal, "caught")
        elif not uses:
            out.finish(None, signal)
        if self.result is not None:
            self.result.write(Code(build.attribute(signal.expr, "value")))
        if self.options is not None:
            self.options.write(Code(call("return_options", signal), types.ANY_DICT))
        if status is not None:
            status(Code(build.attribute(signal.expr, "status"), types.INT))


def _attempt(out: Emitter, body: Node, sink: Sink) -> list[ast.stmt]:
    """Lower the body of a Python `try`."""
    out.catching += 1
    statements = out.captured(body, sink)
    out.catching -= 1
    return statements


def _try_except(
    body: list[ast.stmt],
    error: str,
    handling: list[ast.stmt],
    otherwise: list[ast.stmt],
    kind: str = "Failure",
) -> ast.Try:
    handlers = [build.handler(kind, handling, error)]
    return ast.Try(
        build.filled(body), handlers, otherwise and build.filled(otherwise), []
    )


@statement_form(Catch)
def _catch(out: Emitter, node: Catch, sink: Sink) -> None:
    # A `with` is shorter than a `try`, but not as fast.
    if (
        node.operands
        or node.result
        or node.options
        or out.steps
        or out.options.in_memory
    ):
        _emit_catch(
            out, node, sink, lambda: None, lambda: out.give(sink, build.literal("0"))
        )
        return
    outcome = None if sink is None else out.temporary("outcome")
    out.add(
        build.with_block(build.tcl("catching"), outcome, _attempt(out, node.body, None))
    )
    out.give(sink, Code(build.attribute(outcome or "", "status"), types.INT))


def branch_on_catch(
    out: Emitter, node: Catch, sink: Sink, failed: Node, succeeded: Node
) -> None:
    """`if {[catch ...]}` as `except` and `else`."""
    _emit_catch(
        out, node, None, lambda: out.run(failed, sink), lambda: out.run(succeeded, sink)
    )


def emit_tested_catch(out: Emitter, storing: Node, test: Node, sink: Sink) -> None:
    """The two commands that `testing_position` has found."""
    catch = storing.operands[0]
    assert type(storing) is Assign and type(catch) is Catch and type(test) is If
    (condition, first), second = test.clauses[0], test.otherwise
    if not means_failure(condition, str(storing.place.name)):
        first, second = second, first
    with out.statement_for(catch):
        branch_on_catch(out, catch, sink, failed=first, succeeded=second)


def _emit_catch(
    out: Emitter,
    node: Catch,
    status: Sink,
    failed: Callable[[], object],
    succeeded: Callable[[], object],
) -> None:
    for script in node.operands:
        out.holes[script] = out.stored(out.value(script), "script")
    outcome = _Outcome(out, node.result, node.options)
    body = _attempt(out, node.body, outcome.sink)
    with out.capture() as otherwise:
        outcome.take_success()
        succeeded()
    error = out.temporary("error")
    with out.capture() as handling:
        outcome.take_signal(build.tcl("caught", build.name(error)), status)
        failed()
    kind = exception_for(out, node.body, node.result)
    out.add(_try_except(body, error, handling, otherwise, kind))


def _holding_result(
    out: Emitter, node: Node, sink: Sink, emit: Callable[[Sink], None]
) -> None:
    """Emit a command whose result must not be used until it has cleaned up."""
    if sink is None or sink is out.returns:
        emit(sink)
        return
    result = out.temporary("result")
    is_given = False

    def hold(code: Code) -> None:
        nonlocal is_given
        is_given = True
        out.add(build.assign(result, code))

    emit(hold)
    out.give(sink, Code(build.name(result), node.type) if is_given else build.empty())


@statement_form(Try)
def _try(out: Emitter, node: Try, sink: Sink) -> None:
    last_block = node.cleanup
    if last_block is None:
        _emit_handled(out, node, sink)
        return

    def emit(result: Sink) -> None:
        out.catching += 1
        with out.capture() as statements:
            _emit_handled(out, node, result)
        out.catching -= 1
        cleanup = build.filled(out.captured(last_block))
        if (
            node.on_failure
            and len(statements) == 1
            and isinstance(statements[0], ast.Try)
        ):
            statements[0].finalbody = cleanup
            out.block += statements
        else:
            out.add(ast.Try(build.filled(statements), [], [], cleanup))

    _holding_result(out, node, sink, emit)


def _emit_handled(out: Emitter, node: Try, sink: Sink) -> None:
    on_ok = node.on_ok
    outcome = on_ok and _Outcome(out, on_ok.result, on_ok.options)
    body = _attempt(out, node.body, outcome.sink if outcome else sink)
    with out.capture() as otherwise:
        if on_ok and outcome:
            outcome.take_success()
            out.run(on_ok.body, sink)
    if not node.on_failure:
        out.block += body + otherwise
        return
    error = out.temporary("error")
    with out.capture() as handling:
        _handle(out, node.on_failure, build.name(error), sink)
    is_handed_on = sink is not None or on_ok is not None
    kind = "Failure" if is_handed_on else exception_for(out, node.body, None)
    out.add(_try_except(body, error, handling, otherwise, kind))


def _handle(out: Emitter, handlers: list[Handler], error: ast.expr, sink: Sink) -> None:
    def emit(handler: Handler, signal: ast.expr) -> None:
        _Outcome(out, handler.result, handler.options).take_signal(signal)
        out.run(handler.body, sink)

    if len(handlers) == 1 and handlers[0].matches in ([1], [""]):
        emit(handlers[0], build.tcl("caught_error", error))
        return
    signal = out.stored(Code(build.tcl("caught", error)), "caught").expr
    branches = []
    for handler in handlers:
        with out.capture() as body:
            emit(handler, signal)
        tests = [_matching(signal, match) for match in handler.matches]
        branches.append(Branch([], build.any_of(tests), body))
    chain(out, branches, [build.throw(signal)])


def _matching(signal: ast.expr, match: int | str) -> ast.expr:
    if isinstance(match, str):
        return call("traps", signal, build.const(match))
    return build.compare(
        build.attribute(signal, "status"), ast.Eq(), build.const(match)
    )


@statement_form(DictScope)
def _dict_scope(out: Emitter, node: DictScope, sink: Sink) -> None:
    scope = build.tcl(_DICT_SCOPES[node.command], *out.values(node.operands))

    def emit(result: Sink) -> None:
        out.add(build.with_block(scope, None, out.captured(node.body, result)))

    _holding_result(out, node, sink, emit)


@statement_form(Template)
def _template(out: Emitter, node: Template, sink: Sink) -> None:
    pieces = out.stored(Code(build.list_of([])), "pieces").expr

    def collect(code: Code) -> None:
        out.add(ast.Expr(build.method(pieces, "append", code)))

    with out.capture() as statements:
        for part in node.operands:
            if not part.changes:
                out.run(part, collect)
                continue
            attempt = out.captured(part, collect)
            with out.capture() as handling:
                collect(Code(call("substituted", build.name("signal"))))
            out.add(_try_except(attempt, "signal", handling, []))
    out.add(ast.Try(build.filled(statements), [build.handler("Break", [])], [], []))
    out.give(sink, Code(call("join", pieces, build.const("")), types.STR))
