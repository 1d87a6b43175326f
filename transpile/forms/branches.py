"""`if` and `switch`."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import NamedTuple

from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.emitter import Emitter, State
from tcl2py.lowering.nodes import Block, Literal, Node, Sink

from .catching import Catch
from .expressions import Unbraced, condition
from .operators import Comparison, Not
from .strings import RegexpMatch, glob_test, regex

# Python's compiler recurses once for each `elif`.
_LONGEST_CHAIN = 50
_MOST_NESTED_ELSES = 4


class Branch(NamedTuple):
    before: list[ast.stmt]
    test: ast.expr
    body: list[ast.stmt]


def chain(out: Emitter, branches: list[Branch], otherwise: list[ast.stmt]) -> None:
    """Emit `if`, `elif`, `else`. A very long chain becomes a row of `if`s with a flag."""
    nested = sum(bool(branch.before) for branch in branches[1:])
    if len(branches) > _LONGEST_CHAIN or nested > _MOST_NESTED_ELSES:
        flag = out.temporary("undecided")
        out.add(build.assign(flag, build.const(True)))
        for before, test, body in branches:
            body = [build.assign(flag, build.const(False)), *body]
            if before:
                out.add(ast.If(build.name(flag), [*before, ast.If(test, body, [])], []))
            else:
                out.add(
                    ast.If(ast.BoolOp(ast.And(), [build.name(flag), test]), body, [])
                )
        if otherwise:
            out.add(ast.If(build.name(flag), build.filled(otherwise), []))
        return
    for before, test, body in reversed(branches):
        statement = ast.If(
            test, build.filled(body), otherwise and build.filled(otherwise)
        )
        build.mark(statement, "site", out.site)
        otherwise = [*before, statement]
    out.block += otherwise


def lower_arm(
    out: Emitter,
    body: Node,
    sink: Sink,
    ends: list[State],
    opening: Callable[[], object] | None = None,
) -> list[ast.stmt]:
    """Lower one of several alternatives, leaving the types as they were."""
    start, known = out.state(), dict(out.types)
    with out.capture() as statements:
        if opening is not None:
            opening()
        out.run(body, sink)
    ends.append(out.state())
    out.types, out.reachable = known, start is not None
    return statements


@form("if")
def read_if(reader: Reader, words: Sequence[Word]) -> Node | None:
    pairs: list[tuple[Word, Word]] = []
    rest = list(reversed(words))
    while True:
        test = rest.pop() if rest else None
        if rest and rest[-1].text == "then":
            rest.pop()
        if test is None or not rest:
            return None
        pairs.append((test, rest.pop()))
        if not rest or rest[-1].text != "elseif":
            break
        rest.pop()
    if rest and rest[-1].text == "else" and len(rest) == 2:
        rest.pop()
    bodies = [body for _, body in pairs] + rest
    if (
        len(rest) > 1
        or any(w.text is None for w in bodies)
        or (rest and rest[0].text == "else")
    ):
        return None
    # Tcl substitutes in every condition before it tests the first.
    if any(test.text is None for test, _ in pairs[1:]):
        if not all(reader.is_harmless(test) for test, _ in pairs):
            return None
    used, clauses, blocks = reader.used, [], 0
    for test, body in pairs:
        node = _as_catch(condition(reader, test))
        if len(pairs) == 1 and isinstance(
            node.operand if isinstance(node, Not) else node, Catch
        ):
            blocks = 3
        clauses.append((node, reader.block(body, used, python_blocks=blocks)))
    otherwise = reader.block(rest[0], used, python_blocks=blocks) if rest else Block([])
    return If(clauses, otherwise)


def _as_catch(test: Node) -> Node:
    """`[catch ...]` where it is only compared with zero, or is not in braces."""
    if isinstance(test, Unbraced) and len(test.given) == 1:
        word = test.given[0].word
        inner = test.native.operand if isinstance(test.native, Not) else test.native
        if isinstance(word, Catch | RegexpMatch) and inner is test.given[0]:
            return word if inner is test.native else Not(word)
    if isinstance(test, Comparison) and isinstance(test.left, Catch):
        if isinstance(test.right, Literal) and test.right.text == "0":
            return {"!=": test.left, "==": Not(test.left)}.get(test.operator, test)
    return test


class If(Node):
    def __init__(self, clauses: list[tuple[Node, Node]], otherwise: Node) -> None:
        self.clauses = clauses
        self.otherwise = otherwise

    def emit(self, out: Emitter, sink: Sink) -> None:
        test, body = self.clauses[0]
        if len(self.clauses) == 1 and isinstance(test, Catch):
            test.branch(out, sink, failed=body, succeeded=self.otherwise)
            return
        if (
            len(self.clauses) == 1
            and isinstance(test, Not)
            and isinstance(test.operand, Catch)
        ):
            test.operand.branch(out, sink, failed=self.otherwise, succeeded=body)
            return
        branches: list[Branch] = []
        ends: list[State] = []
        for test, body in self.clauses:
            opening = None
            with out.capture() as before:
                if isinstance(test, RegexpMatch):
                    expr, opening = test.as_branch(out)
                else:
                    expr = out.test(test).expr
            branches.append(
                Branch(before, expr, lower_arm(out, body, sink, ends, opening))
            )
        otherwise = lower_arm(out, self.otherwise, sink, ends)
        # After a branch that returns, the `else` can stand unindented.
        implicit = isinstance(self.otherwise, Block) and not self.otherwise.items
        if implicit and sink is not None and sink is out.returns:
            chain(out, branches, [])
            out.block += otherwise
        else:
            chain(out, branches, otherwise)
        out.resume(*ends)


_SWITCH_OPTIONS = ("-exact", "-glob", "-regexp", "-nocase", "--")


@form("switch")
def read_switch(reader: Reader, words: Sequence[Word]) -> Node | None:
    options: list[str] = []
    while (
        len(words) > 2
        and (text := words[0].text or "").startswith("-")
        and "--" not in options
    ):
        matches = [option for option in _SWITCH_OPTIONS if option.startswith(text)]
        if len(matches) != 1:
            return None
        options.append(matches[0])
        words = words[1:]
    modes = [option for option in options if option in _SWITCH_OPTIONS[:3]]
    arms = reader.elements(words[1]) if len(words) == 2 else words[1:]
    if not arms or len(arms) % 2 or len(modes) > 1 or arms[-1].text == "-":
        return None
    if any(word.text is None for word in (arms[-2], *arms[1::2])):
        return None
    mode = modes[0] if modes else "-exact"
    if mode == "-regexp" and any(word.text is None for word in arms[::2]):
        return None
    used = reader.used
    switch = Switch(reader.word(words[0], "text"), mode, "-nocase" in options)
    patterns = reader.words(arms[::2])
    first = 0
    for position, body in enumerate(arms[1::2]):
        if body.text != "-":
            switch.arms.append((range(first, position + 1), reader.block(body, used)))
            first = position + 1
    switch.patterns = patterns
    if arms[-2].text == "default":
        switch.default = switch.arms.pop()[1]
    return switch


class Switch(Node):
    def __init__(self, subject: Node, mode: str, nocase: bool) -> None:
        self.subject = subject
        self.mode = mode
        self.nocase = nocase
        self.patterns: list[Node] = []
        # Which patterns lead to each body.
        self.arms: list[tuple[range, Node]] = []
        self.default: Node = Block([])

    def emit(self, out: Emitter, sink: Sink) -> None:
        subject, *patterns = out.values([self.subject, *self.patterns], borrowed=1)
        subject = as_text(subject)
        literal = all(pattern.text is not None for pattern in patterns)
        exact = self.mode == "-exact" or (
            self.mode == "-glob"
            and not any(set(p.text or "") & set("*?[\\") for p in patterns)
        )
        as_match = literal and exact and not self.nocase and len(self.arms) > 1
        if not as_match:
            subject = out.simple(subject, "subject")
            patterns = [out.simple(pattern, "pattern") for pattern in patterns]
        ends: list[State] = []
        bodies = [lower_arm(out, body, sink, ends) for _, body in self.arms]
        otherwise = lower_arm(out, self.default, sink, ends)
        groups = [[patterns[position] for position in span] for span, _ in self.arms]
        if as_match:
            cases = [
                _case(group, body) for group, body in zip(groups, bodies, strict=True)
            ]
            if otherwise:
                cases.append(
                    ast.match_case(
                        ast.MatchAs(None, None), None, build.filled(otherwise)
                    )
                )
            out.add(ast.Match(subject.expr, cases))
        else:
            tests = [self._test(out, subject, group) for group in groups]
            chain(
                out,
                [Branch([], *pair) for pair in zip(tests, bodies, strict=True)],
                otherwise,
            )
        out.resume(*ends)

    def _test(self, out: Emitter, subject: Code, patterns: list[Code]) -> ast.expr:
        tests = []
        for pattern in patterns:
            if self.mode == "-glob":
                tests.append(glob_test(pattern, subject, self.nocase))
            elif self.mode == "-regexp":
                compiled = regex(out, str(pattern.text), ["-nocase"] * self.nocase)
                tests.append(build.method(compiled, "matches", subject))
            elif self.nocase:
                tests.append(
                    build.tcl("string equal", build.const("-nocase"), pattern, subject)
                )
            else:
                tests.append(
                    build.compare(subject.expr, ast.Eq(), as_text(pattern).expr)
                )
        return tests[0] if len(tests) == 1 else ast.BoolOp(ast.Or(), tests)


def _case(patterns: list[Code], body: list[ast.stmt]) -> ast.match_case:
    values: list[ast.pattern] = [
        ast.MatchValue(as_text(pattern).expr) for pattern in patterns
    ]
    return ast.match_case(
        ast.MatchOr(values) if values[1:] else values[0], None, build.filled(body)
    )
