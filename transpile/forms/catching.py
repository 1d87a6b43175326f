"""`catch` and `try`."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tcl2py.analysis.reader import Enclosure, Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.emitter import Emitter, State
from tcl2py.lowering.nodes import Given, Node, Sink
from tcl2py.lowering.places import Place
from tcl2py.runtime.core.completion import CODE_NAMES

from .scripts import evaluation


def _attempt(out: Emitter, body: Node, sink: Sink) -> tuple[list[ast.stmt], State]:
    """Lower the body of a Python `try`. Gives the types at an exception too."""
    out.catching += 1
    with out.watching() as at_exception, out.capture() as statements:
        out.run(body, sink)
        interrupted = at_exception()
    out.catching -= 1
    return statements, interrupted


def _store(out: Emitter, place: Place | None, code: Code) -> None:
    if place is not None:
        place.reference(out).write(code)


def _storing(out: Emitter, place: Place | None) -> Sink:
    return None if place is None else lambda code: _store(out, place, code)


def _take_signal(
    out: Emitter, caught: ast.expr, places: Sequence[Place | None], status: Sink = None
) -> None:
    """Give a caught signal's value and options to their variables."""
    signal = Code(caught)
    uses = sum(place is not None for place in places) + (status is not None)
    if uses > 1:
        signal = out.simple(signal, "caught")
    elif not uses and not signal.is_simple:
        out.add(ast.Expr(caught))
    _store(out, places[0], Code(build.attribute(signal.expr, "value")))
    _store(out, places[1], Code(call("return_options", signal), types.ANY_DICT))
    if status is not None:
        status(Code(build.attribute(signal.expr, "status"), types.INT))


def _take_success(out: Emitter, options: Place | None) -> None:
    _store(
        out, options, Code(call("return_options", build.const(None)), types.ANY_DICT)
    )


@form("catch")
def read_catch(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not 1 <= len(words) <= 3 or not all(map(reader.is_stable, words[1:])):
        return None
    enclosure = Enclosure(catches=CODE_NAMES)
    script = None
    if words[0].text is None:
        script = Given(reader.word(words[0]))
        reader.context.enclosures.append(enclosure)
        jumps = reader.body.jumps
        body = evaluation(reader, "eval", [script])
        reader.body.jumps = jumps
        reader.context.enclosures.pop()
    else:
        body = reader.block(words[0], len(words) > 1, enclosure, python_blocks=1)
    places = [reader.place(word, writes=True) for word in words[1:]]
    return Catch(body, script, [*places, None, None][:2])


class Catch(Node):
    result_name = "status"

    def __init__(
        self, body: Node, script: Given | None, places: list[Place | None]
    ) -> None:
        self.body = body
        self.script = script
        self.places = places

    def emit(self, out: Emitter, sink: Sink) -> None:
        # A `with` is shorter than a `try`, but not as fast.
        if self.script is None and not any(self.places) and not out.loops:
            outcome = None if sink is None else out.temporary("outcome")
            body, interrupted = _attempt(out, self.body, None)
            scope = ast.withitem(
                build.tcl("catching"), build.target(outcome) if outcome else None
            )
            out.add(ast.With([scope], build.filled(body)))
            out.resume(out.state(), interrupted)
            out.give(sink, Code(build.attribute(outcome or "", "status"), types.INT))
            return
        self._lower(out, sink, lambda: None, lambda: out.give(sink, build.literal("0")))

    def branch(self, out: Emitter, sink: Sink, failed: Node, succeeded: Node) -> None:
        """`if {[catch ...]}` as `except` and `else`."""
        self._lower(
            out, None, lambda: out.run(failed, sink), lambda: out.run(succeeded, sink)
        )

    def _lower(
        self,
        out: Emitter,
        status: Sink,
        failed: Callable[[], object],
        succeeded: Callable[[], object],
    ) -> None:
        if self.script is not None:
            self.script.code = out.simple(out.value(self.script.word), "script")
        result, options = self.places
        body, interrupted = _attempt(out, self.body, _storing(out, result))
        with out.capture() as otherwise:
            if out.reachable:
                _take_success(out, options)
            succeeded()
        finished = out.state()
        out.resume(interrupted)
        error = out.temporary("error")
        with out.capture() as handling:
            _take_signal(
                out, build.tcl("caught", build.name(error)), self.places, status
            )
            failed()
        handlers = [build.handler("Exception", handling, error)]
        out.add(
            ast.Try(
                build.filled(body), handlers, otherwise and build.filled(otherwise), []
            )
        )
        out.resume(finished, out.state())


@dataclass
class Clause:
    # A completion code, or the error code that `trap` looks for.
    matches: list[int | str]
    places: list[Place | None]
    body: Node


def _clause_words(
    reader: Reader, words: Sequence[Word]
) -> list[tuple[int | str, list[Word], Word]] | None:
    clauses = []
    for position in range(0, len(words), 4):
        keyword, pattern, variables, body = words[position : position + 4]
        names, text = reader.elements(variables), str(pattern.text)
        match: int | str = text
        if keyword.text == "on" and (
            text in CODE_NAMES or (text.isascii() and text.isdigit() and len(text) < 9)
        ):
            match = CODE_NAMES.index(text) if text in CODE_NAMES else int(text)
        elif keyword.text != "trap" or reader.elements(pattern) is None:
            return None
        if (
            names is None
            or len(names) > 2
            or (body.text == "-" and (names or match == 0))
        ):
            return None
        clauses.append((match, names, body))
    return None if clauses and clauses[-1][2].text == "-" else clauses


@form("try")
def read_try(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or any(word.text is None for word in words):
        return None
    if reader.mentions("-during"):  # only the runtime command records it
        return None
    cleanup = words[-1] if len(words) % 4 == 3 and words[-2].text == "finally" else None
    middle = words[1 : len(words) - 2 * bool(cleanup)]
    clauses = None if len(middle) % 4 else _clause_words(reader, middle)
    if clauses is None or any(
        m == 0 and b.text == "-"
        for (_, _, b), (m, _, _) in zip(clauses, clauses[1:], strict=False)
    ):
        return None
    codes = [1 if isinstance(match, str) else match for match, _, _ in clauses]
    names = [CODE_NAMES[code] for code in codes if 0 < code < len(CODE_NAMES)]
    used = reader.used
    wants_result = used or 0 in codes
    body = reader.block(
        words[0], wants_result, Enclosure(catches=names, cleans_up=bool(cleanup)), 2
    )
    node = Try(body)
    matches: list[int | str] = []
    for match, variables, handler in clauses:
        matches.append(match)
        if handler.text != "-":
            places = [reader.place(word, writes=True) for word in variables]
            block = reader.block(handler, used, Enclosure(cleans_up=bool(cleanup)), 4)
            node.clauses.append(Clause(matches, [*places, None, None][:2], block))
            matches = []
    node.cleanup = reader.block(cleanup, python_blocks=3) if cleanup else None
    return node


class Try(Node):
    cleanup: Node | None = None

    def __init__(self, body: Node) -> None:
        self.body = body
        self.clauses: list[Clause] = []

    def emit(self, out: Emitter, sink: Sink) -> None:
        if self.cleanup is None:
            self._emit_handled(out, sink)
            return
        if sink is not None and sink is not out.returns:
            # The result is not used until the cleanup has run.
            held, kinds = out.temporary("result"), [0]

            def hold(code: Code) -> None:
                kinds[0] |= code.type
                out.add(build.assign(held, code.expr))

            self._emit_with_cleanup(out, hold, self.cleanup)
            out.give(sink, Code(build.name(held), kinds[0]))
        else:
            self._emit_with_cleanup(out, sink, self.cleanup)

    def _emit_with_cleanup(self, out: Emitter, sink: Sink, last_block: Node) -> None:
        loop = out.loops[-1] if out.loops else None
        jumps = (
            [(states, len(states)) for states in (loop.breaks, loop.continues)]
            if loop
            else []
        )
        with out.watching() as at_exception, out.capture() as statements:
            self._emit_handled(out, sink)
            interrupted = at_exception()
        finished = out.state()
        out.resume(finished, interrupted)
        with out.capture() as cleanup:
            out.run(last_block)
        # The jumps out of the body pass through the cleanup too.
        for states, count in jumps:
            states += [out.state()] * (len(states) > count)
        out.reachable = out.reachable and finished is not None
        last = statements[-1] if len(statements) == 1 and self.clauses else None
        if isinstance(last, ast.Try):
            last.finalbody = build.filled(cleanup)
            out.block.append(last)
        else:
            out.add(ast.Try(build.filled(statements), [], [], build.filled(cleanup)))

    def _emit_handled(self, out: Emitter, sink: Sink) -> None:
        on_ok = next((clause for clause in self.clauses if 0 in clause.matches), None)
        failing = [clause for clause in self.clauses if clause.matches != [0]]
        body_sink = _storing(out, on_ok.places[0]) if on_ok else sink
        body, interrupted = _attempt(out, self.body, body_sink)
        with out.capture() as otherwise:
            if on_ok is not None:
                _take_success(out, on_ok.places[1])
                out.run(on_ok.body, sink)
        if not failing:
            out.block += body + otherwise
            return
        ends = [out.state()]
        error = out.temporary("error")
        with out.capture() as handling:
            out.resume(interrupted)
            self._handle(out, failing, build.name(error), sink, ends)
        handlers = [build.handler("Exception", handling, error)]
        out.add(
            ast.Try(
                build.filled(body), handlers, otherwise and build.filled(otherwise), []
            )
        )
        out.resume(*ends)

    def _handle(
        self,
        out: Emitter,
        clauses: list[Clause],
        error: ast.expr,
        sink: Sink,
        ends: list[State],
    ) -> None:
        from .branches import Branch, chain, lower_arm

        if len(clauses) == 1 and clauses[0].matches in ([1], [""]):
            _take_signal(out, build.tcl("caught_error", error), clauses[0].places)
            out.run(clauses[0].body, sink)
            ends.append(out.state())
            return
        signal = out.stored(Code(build.tcl("caught", error)), "caught").expr
        branches = []
        for clause in clauses:
            tests = [_matching(signal, match) for match in clause.matches]

            def opening(clause: Clause = clause) -> None:
                _take_signal(out, signal, clause.places)

            body = lower_arm(out, clause.body, sink, ends, opening)
            branches.append(
                Branch([], ast.BoolOp(ast.Or(), tests) if tests[1:] else tests[0], body)
            )
        chain(out, branches, [build.throw(signal)])


def _matching(signal: ast.expr, match: int | str) -> ast.expr:
    if isinstance(match, str):
        return call("traps", signal, build.const(match))
    return build.compare(
        build.attribute(signal, "status"), ast.Eq(), build.const(match)
    )
