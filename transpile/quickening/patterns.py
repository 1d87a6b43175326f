"""Matches the patterns of `rules`, and fills in their replacements."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Mapping

from tcl2py.runtime.core.units.quick import NAME_PREFIX

from .roles import Roles
from .rules import LITERAL, LOCAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # What each name of a pattern matched, in the order that Python evaluates them.
    Found = dict[str, ast.expr]

LOAD, STORE = ast.Load(), ast.Store()
_POSITION = ("lineno", "col_offset", "end_lineno", "end_col_offset")
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Lt: lambda left, right: left < right,
    ast.LtE: lambda left, right: left <= right,
    ast.IsNot: lambda left, right: left is not right,
}


def position_of(node: ast.AST) -> dict[str, Any]:
    fields = vars(node)
    return {name: fields[name] for name in _POSITION}


def changed(node: Any, fields: Mapping[str, object]) -> Any:
    """A copy, since lowering may put one node in several places."""
    copy = ast.AST.__new__(type(node))
    vars(copy).update(vars(node), **fields)
    return copy


def key_of(node: Any, role_of: Callable[[str], str]) -> tuple[str, ...] | None:
    """What a node has in common with every pattern that it may match."""
    kind = type(node)
    if kind is ast.Call:
        if type(node.func) is ast.Name:
            return (role_of(node.func.id),)
        if type(node.func) is ast.Attribute and type(node.func.value) is ast.Name:
            return role_of(node.func.value.id), node.func.attr
    elif kind is ast.Subscript or kind is ast.Attribute:
        if type(node.value) is ast.Name:
            return role_of(node.value.id), "[" if kind is ast.Subscript else "."
    elif kind is ast.Compare and type(node.comparators[0]) is ast.Name:
        return role_of(node.comparators[0].id), " in"
    elif kind is ast.Assign and type(node.targets[0]) is ast.Name:
        return (key := key_of(node.value, role_of)) and ("=", *key)
    elif kind is ast.Assign and (key := key_of(node.targets[0], role_of)):
        return *key, "="
    return None


class Rule:
    def __init__(self, pattern: str, replacement: str) -> None:
        statement = ast.parse(pattern).body[0]
        self.pattern: Any = (
            statement.value if type(statement) is ast.Expr else statement
        )
        self._text = replacement
        self._replacement: list[Any] | None = None

    @property
    def replacement(self) -> list[Any]:
        if self._replacement is None:
            block: Any = ast.parse(f"if True: {self._text}").body[0]  # it is indented
            self._replacement = block.body
        return self._replacement

    def match(self, node: ast.AST, roles: Roles) -> Found | None:
        found: Found = {}
        return found if _matches(self.pattern, node, roles, found) else None


def by_key(*tables: Mapping[str, str]) -> dict[object, list[Rule]]:
    rules: dict[object, list[Rule]] = {}
    for table in tables:
        for pattern, replacement in table.items():
            rule = Rule(pattern, replacement)
            rules.setdefault(key_of(rule.pattern, str), []).append(rule)
    return rules


# Rules for expressions, of which there are too many to list.
MADE_ON_DEMAND: dict[object, list[Rule]] = {}


class Rules:
    def __init__(self, *tables: Mapping[str, str], on_demand: bool = True) -> None:
        self._by_key = by_key(*tables)
        self._others = MADE_ON_DEMAND if on_demand else {}

    def matches(self, node: ast.AST, roles: Roles) -> Iterator[tuple[Rule, Found]]:
        key = key_of(node, roles.of)
        for rule in self._by_key.get(key) or self._others.get(key) or ():
            if (found := rule.match(node, roles)) is not None:
                yield rule, found


def _matches(pattern: Any, node: Any, roles: Roles, found: Found) -> bool:
    kind = type(pattern)
    if kind is ast.Name:
        earlier = found.setdefault(pattern.id, node)
        if pattern.id == LOCAL:
            is_local = type(node) is ast.Name and roles.is_local(node.id)
            return is_local and node.id == earlier.id  # type: ignore[attr-defined]
        if pattern.id == LITERAL:
            is_text = isinstance(node, ast.Constant) and type(node.value) is str
            return is_text and node.value.isidentifier()
        if pattern.id.isupper():
            return type(node) is not ast.Starred and type(node) is not ast.Slice
        return type(node) is ast.Name and roles.of(node.id) == pattern.id
    if kind is list:
        return len(pattern) == len(node) and all(
            _matches(*pair, roles, found) for pair in zip(pattern, node, strict=True)
        )
    if not issubclass(kind, ast.AST):
        return bool(pattern == node)
    if not issubclass(type(node), kind):
        return False
    if type(pattern) is ast.Attribute and pattern.attr == LITERAL:
        found[LITERAL] = ast.Constant(node.attr, **position_of(node))
        is_known = getattr(pattern.value, "id", "") != "self" or roles.is_field(
            node.attr
        )
        return is_known and _matches(pattern.value, node.value, roles, found)
    fields = ("value", "targets") if kind is ast.Assign else pattern._fields
    return all(
        _matches(getattr(pattern, name), getattr(node, name, None), roles, found)
        for name in fields
        if name != "kind"
    )


class Filling:
    """Makes one use of a rule, and drops the tests whose outcome is known.

    `values` are names and literals, `types` are those that are known of them, and the
    rule's own temporaries come from `temporary`.
    """

    def __init__(
        self,
        matched: ast.AST,
        values: dict[str, Any],
        types: Mapping[str, str],
        temporary: Callable[[str], str],
    ) -> None:
        self._at = position_of(matched)
        self._values = values
        self._types = types
        self._temporary = temporary

    def expression(self, node: Any, fallback: ast.expr | None = None) -> Any:
        kind, at = type(node), self._at
        if kind is ast.Name:
            return self._name(node)
        if kind is ast.Constant:
            return fallback if node.value is ... else ast.Constant(node.value, **at)
        if kind is ast.IfExp:
            test = self.expression(node.test)
            if isinstance(test, ast.Constant):
                return self.expression(
                    node.body if test.value else node.orelse, fallback
                )
            body = self.expression(node.body)
            return ast.IfExp(test, body, self.expression(node.orelse, fallback), **at)
        if kind is ast.BoolOp:
            return self._logical(node, fallback)
        if kind is ast.Compare:
            return self._comparison(node)
        if kind is ast.NamedExpr:
            value = self.expression(node.value)
            if isinstance(value, (ast.Constant, ast.Name)):
                self._values[node.target.id] = value
                return value
            self._values.pop(node.target.id, None)
            return ast.NamedExpr(self._name(node.target), value, **at)
        return self._copy(node)

    def _copy(self, node: Any) -> Any:
        fields = vars(node) | self._at
        for name in node._fields:
            child = fields.get(name)
            if type(child) is list:
                fields[name] = [*map(self.expression, child)]
            elif isinstance(child, ast.expr):
                fields[name] = self.expression(child)
        return changed(node, fields)

    def _name(self, node: ast.Name) -> Any:
        name = node.id
        value: ast.expr | None = self._values.get(name)
        if value is not None:
            return changed(value, self._at)
        if name != "tcl":
            name = self._temporary(name) if name[0] == "_" else NAME_PREFIX + name
        return ast.Name(name, node.ctx, **self._at)

    def _logical(self, node: ast.BoolOp, fallback: ast.expr | None) -> ast.expr:
        """An operand that is found to be a constant is taken to be a test."""
        decides, operands = type(node.op) is ast.Or, []
        for each in node.values:
            operand = self.expression(each, fallback)
            is_value = type(each) is ast.Name and each is node.values[-1] and decides
            if is_value or not isinstance(operand, ast.Constant):
                operands.append(operand)
            elif bool(operand.value) is decides:
                return ast.Constant(decides, **self._at)
        if len(operands) > 1:
            return ast.BoolOp(node.op, operands, **self._at)
        return operands[0] if operands else ast.Constant(not decides, **self._at)

    def _comparison(self, node: Any) -> ast.expr:
        match node.left:
            case _ if type(node.comparators[0]) is not ast.Name:
                pass
            case ast.Call(ast.Name("type"), [ast.Name(name)]) if name in self._types:
                holds = self._types[name] == node.comparators[0].id
                return ast.Constant(holds, **self._at)
            case ast.Call(ast.Name("type"), [ast.Constant(value)]):
                return ast.Constant(type(value) is int, **self._at)
        filled = self._copy(node)
        left, right = filled.left, filled.comparators[0]
        match node.left, node.comparators[0]:
            # This is quicker where the type stays the same, as that of a text may not.
            case ast.Call(ast.Name("type")), ast.Name(wanted) if wanted != "str":
                filled.left = ast.Attribute(left.args[0], "__class__", LOAD, **self._at)
        compare = _COMPARISONS.get(type(node.ops[0]))
        if compare and isinstance(left, ast.Constant) and type(right) is type(left):
            return ast.Constant(compare(left.value, right.value), **self._at)
        return filled  # type: ignore[no-any-return]

    def statements(
        self,
        nodes: list[Any],
        fallback: ast.stmt,
        giving: Callable[[ast.expr], list[ast.stmt]],
    ) -> list[ast.stmt]:
        """`giving` makes the statements that take the value."""
        filled: list[ast.stmt] = []
        for node in nodes:
            if type(node) is ast.If:
                test = self.expression(node.test)
                if isinstance(test, ast.Constant):
                    chosen = node.body if test.value else node.orelse
                    filled += self.statements(chosen, fallback, giving)
                    continue
                body = self.statements(node.body, fallback, giving)
                orelse = self.statements(node.orelse, fallback, giving)
                filled.append(ast.If(test, body, orelse, **self._at))
            elif type(node.value) is ast.Yield:
                filled += giving(self.expression(node.value.value))
            elif type(node) is ast.Expr and type(node.value) is ast.Constant:
                filled.append(fallback)
            else:
                filled.append(self._copy(node))
        return filled
