"""Prints the subset of Python's `ast` that lowering makes, with its comments.

`ast.unparse` has no comments, and its output differs between Python versions, which
generated files must not. Any text from the input leaves here as a string literal or
inside a comment.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from tcl2py.diagnostics import LimitExceeded
from tcl2py.lowering.hints import Note, Origins, SpelledNumber, TextField

from .quoting import block_text, comment_text, string_literal
from .tidying.shapes import elif_of

__all__ = ["Printer", "comment_text"]

(
    TEST,
    OR,
    AND,
    NOT,
    COMPARE,
    BIT_OR,
    BIT_XOR,
    BIT_AND,
    SHIFT,
    SUM,
    PRODUCT,
    UNARY,
    POWER,
    ATOM,
) = range(14)

_BINARY = {
    ast.BitOr: ("|", BIT_OR),
    ast.BitXor: ("^", BIT_XOR),
    ast.BitAnd: ("&", BIT_AND),
    ast.LShift: ("<<", SHIFT),
    ast.RShift: (">>", SHIFT),
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.FloorDiv: ("//", PRODUCT),
    ast.Mod: ("%", PRODUCT),
    ast.Pow: ("**", POWER),
}
_UNARY = {ast.USub: "-", ast.UAdd: "+", ast.Invert: "~"}
_COMPARE = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.In: "in",
    ast.NotIn: "not in",
    ast.Is: "is",
    ast.IsNot: "is not",
}
# Python 3.11 allows none of these inside the braces of an f-string.
_UNFIT_FOR_FIELD = re.compile(r'["\\]|^\{')
_MOST_INDENTS = 98


def _specifier(field: ast.expr) -> str:
    match field:
        case ast.FormattedValue(format_spec=ast.Constant(str(specifier))):
            return f":{specifier}"
    return ""


def _fitting_runs(parts: Sequence[ast.expr], fields: list[str]) -> list[ast.expr]:
    """The parts of an f-string, with those between its unfit fields as f-strings."""
    texts = iter(fields)

    def is_unfit(part: ast.expr) -> bool:
        is_field = isinstance(part, ast.FormattedValue)
        return is_field and bool(_UNFIT_FOR_FIELD.search(next(texts)))

    runs: list[ast.expr] = []
    for are_unfit, group in groupby(parts, is_unfit):
        run = list(group)
        runs += run if are_unfit or len(run) == 1 else [ast.JoinedStr(run)]
    return runs


class Printer:
    def __init__(self, origins: Origins) -> None:
        self.origins = origins
        self.lines: list[str] = []
        # The names that the code reads and that are not locals where it does.
        self.called: set[str] = set()
        self._bound: set[str] = set()
        # The statements in the order printed, each with its line among `lines`.
        self.printed: list[tuple[ast.stmt, int]] = []
        self._quote = ""
        self._methods: dict[str, Callable[..., Any]] = {
            name[1:]: getattr(self, name) for name in dir(self) if name[1:2].isupper()
        }

    def first_lines(self, first: int) -> list[int]:
        """The line of each printed statement, if `lines` start at the line `first`."""
        numbers = []
        for line in self.lines:
            numbers.append(first)
            first += line.count("\n") + 1
        return [numbers[index] for _, index in self.printed]

    # Statements

    def block(self, statements: Sequence[ast.stmt], indent: str = "") -> None:
        if len(indent) > 4 * _MOST_INDENTS:
            message = f"the limit of {_MOST_INDENTS} nested Python blocks is exceeded"
            site = self.origins.commands.get(self.printed[-1][0])
            raise LimitExceeded(
                message, *(site.source.position(site.start) if site else (1, 1))
            )
        for position, statement in enumerate(statements):
            if isinstance(statement, Note):
                self._note(statement, indent, position > 0)
            else:
                self.printed.append((statement, len(self.lines)))
                line = self._methods[type(statement).__name__](statement, indent)
                if line is not None:
                    self.lines.append(indent + line)

    def _note(self, note: Note, indent: str, follows: bool) -> None:
        if note.text is None:
            if follows and self.lines and self.lines[-1]:
                self.lines.append("")
            return
        for line in note.text.split("\n"):
            words = comment_text(line.strip().removeprefix("#"))
            # Linters take `#!` for a misplaced line that names the interpreter.
            comment = f"# {words}" if words.startswith("!") else f"#{words}"
            if (
                note.trailing
                and follows
                and self.lines[-1]
                and "#" not in self.lines[-1]
            ):
                self.lines[-1] += "  " + comment
            else:
                self.lines.append(indent + comment)

    def _suite(self, header: str, body: Sequence[ast.stmt], indent: str) -> None:
        self.lines.append(f"{indent}{header}:")
        self.block(body, indent + "    ")

    def _Expr(self, node: ast.Expr, indent: str) -> str:
        return self.show(node.value)

    _FinalCall = _Expr

    def _Docstring(self, node: ast.Expr, indent: str) -> str:
        assert isinstance(node.value, ast.Constant)
        first, *rest = block_text(str(node.value.value)).split("\n")
        lines = [
            first,
            *(line and indent + line for line in rest),
            *([indent] if rest else []),
        ]
        return '"""' + "\n".join(lines) + '"""'

    def _Assign(self, node: ast.Assign, indent: str) -> str:
        return " = ".join(map(self._targets, [*node.targets, node.value]))

    def _targets(self, node: ast.expr) -> str:
        if isinstance(node, ast.Tuple) and len(node.elts) > 1:
            return self._row(node.elts)
        return self.show(node)

    def _AugAssign(self, node: ast.AugAssign, indent: str) -> str:
        return f"{self.show(node.target)} {_BINARY[type(node.op)][0]}= {self.show(node.value)}"

    def _Return(self, node: ast.Return, indent: str) -> str:
        return "return" if node.value is None else f"return {self.show(node.value)}"

    def _Raise(self, node: ast.Raise, indent: str) -> str:
        return "raise" if node.exc is None else f"raise {self.show(node.exc)}"

    def _Pass(self, node: ast.stmt, indent: str) -> str:
        return type(node).__name__.lower()

    _Break = _Continue = _Pass

    def _Global(self, node: ast.Global | ast.Nonlocal, indent: str) -> str:
        return f"{type(node).__name__.lower()} {', '.join(node.names)}"

    _Nonlocal = _Global

    def _If(self, node: ast.If, indent: str, keyword: str = "if") -> None:
        self._suite(f"{keyword} {self._condition(node.test)}", node.body, indent)
        if following := elif_of(node):
            self.block(node.orelse[:-1], indent)
            self.printed.append((following, len(self.lines)))
            self._If(following, indent, "elif")
        elif node.orelse:
            self._suite("else", node.orelse, indent)

    def _condition(self, node: ast.expr) -> str:
        """An expression in a place where `:=` needs no parentheses."""
        text = self.show(node)
        return text[1:-1] if isinstance(node, ast.NamedExpr) else text

    def _While(self, node: ast.While, indent: str) -> None:
        self._suite(f"while {self._condition(node.test)}", node.body, indent)
        if node.orelse:
            self._suite("else", node.orelse, indent)

    def _For(self, node: ast.For, indent: str) -> None:
        self._suite(
            f"for {self._targets(node.target)} in {self.show(node.iter)}",
            node.body,
            indent,
        )
        if node.orelse:
            self._suite("else", node.orelse, indent)

    def _With(self, node: ast.With, indent: str) -> None:
        items = [
            self.show(item.context_expr)
            + (f" as {self.show(item.optional_vars)}" if item.optional_vars else "")
            for item in node.items
        ]
        self._suite(f"with {', '.join(items)}", node.body, indent)

    def _Try(self, node: ast.Try, indent: str) -> None:
        self._suite("try", node.body, indent)
        for handler in node.handlers:
            assert handler.type is not None
            alias = f" as {handler.name}" if handler.name else ""
            self._suite(
                f"except {self.show(handler.type)}{alias}", handler.body, indent
            )
        for keyword, body in (("else", node.orelse), ("finally", node.finalbody)):
            if body:
                self._suite(keyword, body, indent)

    def _Match(self, node: ast.Match, indent: str) -> None:
        self.lines.append(f"{indent}match {self.show(node.subject)}:")
        for case in node.cases:
            choices = getattr(case.pattern, "patterns", [case.pattern])
            shown = [
                self.show(c.value) if isinstance(c, ast.MatchValue) else "_"
                for c in choices
            ]
            self._suite("case " + " | ".join(shown), case.body, indent + "    ")

    def _ClassDef(self, node: ast.ClassDef, indent: str) -> None:
        named = [f"{each.arg}={self.show(each.value)}" for each in node.keywords]
        heading = ", ".join([*map(self.show, node.bases), *named])
        self._suite(f"class {node.name}({heading})", node.body, indent)

    def _FunctionDef(self, node: ast.FunctionDef, indent: str) -> None:
        self.lines += [
            f"{indent}@{self.show(decorator)}" for decorator in node.decorator_list
        ]
        signature = node.args
        defaults = [None] * (
            len(signature.args) - len(signature.defaults)
        ) + signature.defaults
        parameters = []
        for argument, default in zip(signature.args, defaults, strict=True):
            text = argument.arg + (
                f": {self.show(argument.annotation)}" if argument.annotation else ""
            )
            if default is not None:
                text += (" = " if argument.annotation else "=") + self.show(default)
            parameters.append(text)
        if signature.vararg:
            parameters.append(f"*{signature.vararg.arg}")
        result = f" -> {self.show(node.returns)}" if node.returns else ""
        outer = self.called, self._bound
        self.called, self._bound = set(), {
            a.arg for a in (*signature.args, signature.vararg) if a
        }
        self._suite(
            f"def {node.name}({', '.join(parameters)}){result}", node.body, indent
        )
        outer[0].update(self.called - self._bound)
        self.called, self._bound = outer

    # Expressions. Each method gives the text and how tightly it binds.

    def show(self, node: ast.expr, tightness: int = TEST) -> str:
        if type(node) is ast.Name:
            (self._bound if type(node.ctx) is ast.Store else self.called).add(node.id)
            return node.id
        text, own = self._methods[type(node).__name__](node)
        return str(text) if own >= tightness else f"({text})"

    def _row(self, nodes: Sequence[ast.expr]) -> str:
        return ", ".join([self.show(node) for node in nodes])

    def _Constant(self, node: ast.Constant) -> tuple[str, int]:
        value = node.value
        if isinstance(value, str):
            return string_literal(value, self._quote), ATOM
        text = repr(value).replace("inf", "1e999")
        return text, UNARY if text[0] == "-" else ATOM

    def _SpelledNumber(self, node: SpelledNumber) -> tuple[str, int]:
        return node.spelling, ATOM

    def _JoinedStr(self, node: ast.JoinedStr) -> tuple[str, int]:
        outer, self._quote = self._quote, "'"
        fields = [
            self.show(p.value, OR)
            for p in node.values
            if isinstance(p, ast.FormattedValue)
        ]
        self._quote = outer
        if outer:
            return self._concatenation(node.values), SUM
        if any(map(_UNFIT_FOR_FIELD.search, fields)):
            return self._concatenation(_fitting_runs(node.values, fields)), SUM
        texts = "".join(
            str(p.value) for p in node.values if isinstance(p, ast.Constant)
        )
        quote = "'" if '"' in texts and "'" not in texts + "".join(fields) else '"'
        remaining = iter(fields)
        pieces = [
            (
                string_literal(str(p.value), quote)[1:-1]
                .replace("{", "{{")
                .replace("}", "}}")
                if isinstance(p, ast.Constant)
                else "{" + next(remaining) + _specifier(p) + "}"
            )
            for p in node.values
        ]
        return f"f{quote}{''.join(pieces)}{quote}", ATOM

    def _concatenation(self, parts: Sequence[ast.expr]) -> str:
        pieces = []
        for part in parts:
            if not isinstance(part, ast.FormattedValue):
                pieces.append(self.show(part))
            elif part.format_spec:
                template = string_literal("{" + _specifier(part) + "}", self._quote)
                pieces.append(f"{template}.format({self.show(part.value)})")
            elif isinstance(part, TextField):
                pieces.append(self.show(part.value, PRODUCT))
            else:
                pieces.append(f"str({self.show(part.value)})")
        if len(pieces) > 8:
            return f"{string_literal('', self._quote)}.join([{', '.join(pieces)}])"
        return " + ".join(pieces)

    def _Attribute(self, node: ast.Attribute) -> tuple[str, int]:
        return f"{self.show(node.value, ATOM)}.{node.attr}", ATOM

    def _Subscript(self, node: ast.Subscript) -> tuple[str, int]:
        return f"{self.show(node.value, ATOM)}[{self._targets(node.slice)}]", ATOM

    def _Slice(self, node: ast.Slice) -> tuple[str, int]:
        return (
            ":".join(
                self.show(end, OR) if end else "" for end in (node.lower, node.upper)
            ),
            ATOM,
        )

    def _Call(self, node: ast.Call) -> tuple[str, int]:
        arguments = [self._condition(argument) for argument in node.args]
        arguments += [
            f"{keyword.arg}={self.show(keyword.value)}" for keyword in node.keywords
        ]
        return f"{self.show(node.func, ATOM)}({', '.join(arguments)})", ATOM

    def _Starred(self, node: ast.Starred) -> tuple[str, int]:
        return "*" + self.show(node.value, BIT_OR), ATOM

    def _List(self, node: ast.List) -> tuple[str, int]:
        return f"[{self._row(node.elts)}]", ATOM

    def _Tuple(self, node: ast.Tuple) -> tuple[str, int]:
        comma = "," if len(node.elts) == 1 else ""
        return f"({self._row(node.elts)}{comma})", ATOM

    def _Dict(self, node: ast.Dict) -> tuple[str, int]:
        pairs = zip(node.keys, node.values, strict=True)
        return (
            "{"
            + ", ".join(f"{self.show(k)}: {self.show(v)}" for k, v in pairs if k)
            + "}",
            ATOM,
        )

    def _ListComp(self, node: ast.ListComp) -> tuple[str, int]:
        (loop,) = node.generators
        tests = "".join(f" if {self.show(test, OR)}" for test in loop.ifs)
        source = f"for {self._targets(loop.target)} in {self.show(loop.iter, OR)}"
        return f"[{self.show(node.elt)} {source}{tests}]", ATOM

    def _NamedExpr(self, node: ast.NamedExpr) -> tuple[str, int]:
        return f"({node.target.id} := {self.show(node.value)})", ATOM

    def _IfExp(self, node: ast.IfExp) -> tuple[str, int]:
        chosen, test = self.show(node.body, OR), self.show(node.test, OR)
        return f"{chosen} if {test} else {self.show(node.orelse)}", TEST

    def _BoolOp(self, node: ast.BoolOp) -> tuple[str, int]:
        word, own = (" and ", AND) if isinstance(node.op, ast.And) else (" or ", OR)
        return word.join(self.show(value, NOT) for value in node.values), own

    def _UnaryOp(self, node: ast.UnaryOp) -> tuple[str, int]:
        if isinstance(node.op, ast.Not):
            return "not " + self.show(node.operand, BIT_OR), NOT
        return _UNARY[type(node.op)] + self.show(node.operand, ATOM), UNARY

    def _Compare(self, node: ast.Compare) -> tuple[str, int]:
        text = self.show(node.left, SHIFT)
        for operator, operand in zip(node.ops, node.comparators, strict=True):
            text += f" {_COMPARE[type(operator)]} {self.show(operand, SHIFT)}"
        return text, COMPARE

    def _BinOp(self, node: ast.BinOp) -> tuple[str, int]:
        symbol, own = _BINARY[type(node.op)]
        left, right = (ATOM, ATOM) if own == POWER else (own, own + 1)
        if own <= SHIFT:  # few readers know these precedences
            same = isinstance(node.left, ast.BinOp) and type(node.left.op) is type(
                node.op
            )
            left, right = own if same else UNARY, UNARY
        return (
            f"{self.show(node.left, left)} {symbol} {self.show(node.right, right)}",
            own,
        )
