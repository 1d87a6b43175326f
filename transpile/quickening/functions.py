"""Applies the rules throughout each function of a module."""

from __future__ import annotations

import ast
from collections.abc import Container, Iterable

from tcl2py.runtime.core.catalog import FAMILY_OF

from . import rules
from .patterns import LOAD, STORE, Filling, Rule, Rules, changed, position_of
from .roles import Roles, roles_in_function
from .spellings import as_try, respelled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .patterns import Found

_ANYWHERE = Rules(rules.EXPRESSIONS)
_IN_OPERAND = Rules(rules.OPERANDS, rules.EXPRESSIONS)
_IN_FIELD = Rules(rules.FIELDS, rules.EXPRESSIONS)
_STATEMENTS = Rules(rules.STATEMENTS, on_demand=False)

_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")
_SIMPLE = (ast.Expr, ast.Assign, ast.AugAssign, ast.Return)
_COMPREHENSIONS = (ast.ListComp, ast.GeneratorExp, ast.DictComp)
_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_MAKE_NEW_VALUES = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.JoinedStr)
_RESULT_TYPES = {"to_str": "str", "string_index": "str", "len": "int", "to_int": "int"}
# The helpers that change their first argument in place, if nothing else holds it.
_UPDATES = frozenset("""
    lappend lextend linsert lreplace lset lset_path dict_set dict_set_path dict_unset
    dict_incr dict_lappend dict_append
    """.split())
# Calling what has one of these roles may change a variable.
_MAY_CHANGE = frozenset(
    ("", "global", "command", "tcl", "cell", "namespace", "shared", "self", *_UPDATES)
)
# These methods do not, nor those whose names start so.
_ONLY_READ = tuple("""
    array_names array_size caller_var concat exists format groups incr info_ linsert lreplace
    lsearch matches math_ string_bytelength string_c string_e string_f string_l string_m
    string_r string_t submatches variable
    """.split())


def quickened(
    statements: list[ast.stmt], roles: Roles, inlined: Container[str]
) -> list[ast.stmt]:
    """The statements of a module. If they have a loop, they must then run as a function."""
    return _TopLevel(roles, inlined).block(statements)


class _Scope:
    """Leaves all but the functions in it as it is."""

    def __init__(self, roles: Roles, inlined: Container[str]) -> None:
        self.roles = roles
        self.inlined = inlined

    def block(self, nodes: list[Any], owner: ast.ClassDef | None = None) -> list[Any]:
        result: list[Any] = []
        for node in nodes:
            if type(node) is ast.FunctionDef:
                roles = roles_in_function(node, self.roles, owner)
                walker = _Scope if roles.is_shared else _Function
                body = walker(roles, self.inlined).block(node.body)
                result.append(changed(node, {"body": body}))
            elif type(node) is ast.ClassDef:
                body = _Scope(self.roles, self.inlined).block(node.body, node)
                result.append(changed(node, {"body": body}))
            else:
                result += self.statement(node)
        return result

    def statement(self, node: Any) -> list[Any]:
        blocks = {n: self.block(b) for n in _BLOCKS if (b := getattr(node, n, None))}
        return [changed(node, blocks) if blocks else node]


class _TopLevel(_Scope):
    """All but its loops run once."""

    def statement(self, node: Any) -> list[Any]:
        if type(node) is ast.For or type(node) is ast.While:
            return _Function(self.roles, self.inlined).statement(node)
        return super().statement(node)


class _Function(_Scope):
    """Expressions are visited last first, so that it is known what runs after each."""

    def __init__(self, roles: Roles, inlined: Container[str]) -> None:
        super().__init__(roles, inlined)
        # Python's `return` does here what Tcl's does.
        self._may_return = roles.is_proc
        self._start(may_hold=False)

    def _start(self, may_hold: bool) -> None:
        # Any value may be put in a temporary, since no update can run before it is emptied.
        self._may_hold = may_hold
        self._to_empty: set[str] = set()
        # Temporaries below this number are in use, and their names start so.
        self._height, self._prefix = 0, "."

    def _emptying(self, node: ast.AST) -> list[ast.stmt]:
        at = position_of(node)
        targets: list[ast.expr] = [
            ast.Name(name, STORE, **at) for name in sorted(self._to_empty)
        ]
        return [ast.Assign(targets, ast.Constant(None, **at), **at)] if targets else []

    # Statements

    def statement(self, node: Any) -> list[Any]:
        if isinstance(node, _SIMPLE):
            return [node] if node.value is None else self._simple(node)
        if type(node) is ast.If or type(node) is ast.While:
            return self._conditional(node)
        if (replaced := as_try(node, self.roles)) is not None:
            return self.block(replaced)
        if type(node) is ast.For or type(node) is ast.Match:
            self._start(may_hold=False)
            field = "iter" if type(node) is ast.For else "subject"
            node = changed(node, {field: self.expression(getattr(node, field))})
        outer = self._may_return
        self._may_return &= type(node) is not ast.Try and type(node) is not ast.With
        statements = super().statement(node)
        self._may_return = outer
        return statements

    def _conditional(self, node: ast.If | ast.While) -> list[ast.stmt]:
        self._start(may_hold=True)
        test, emptying = self.expression(node.test), self._emptying(node.test)
        fields = {
            "test": test,
            "body": emptying + self.block(node.body),
            "orelse": emptying + self.block(node.orelse),
        }
        if type(node) is ast.While:
            # Python 3.11 specialises running code only after jumps that have no test.
            fields["body"].append(ast.Continue(**position_of(node.test)))
        return [changed(node, fields)]

    def _simple(self, node: Any) -> list[ast.stmt]:
        self._start(may_hold=True)
        statements = self._by_rule(node) or self._update(node)
        if statements is None:
            fields = {}
            if type(node) is ast.Assign:
                fields["targets"] = self._each(node.targets)
            fields["value"] = self.expression(node.value)
            statements = [changed(node, fields)]
        return (
            statements
            if type(node) is ast.Return
            else statements + self._emptying(node)
        )

    def _by_rule(self, node: Any) -> list[ast.stmt] | None:
        def giving(value: ast.expr) -> list[ast.stmt]:
            return [] if type(node) is ast.Expr else [changed(node, {"value": value})]

        if type(node) is ast.AugAssign or not _has_plain_targets(node, node.value):
            candidates: list[ast.AST] = [node] if type(node) is ast.Assign else []
        else:
            candidates = [node, respelled(node.value, self.roles)]
        for matched in candidates:
            for rule, found in _STATEMENTS.matches(matched, self.roles):
                if not self._may_use(rule, found):
                    continue
                before, values = self._ahead(found)
                filling = self._filling(matched, found, values)
                fallback = _with_values(matched, found, values)
                if matched is not node:
                    fallback = changed(node, {"value": fallback})
                return before + filling.statements(rule.replacement, fallback, giving)
        return None

    def _update(self, node: Any) -> list[ast.stmt] | None:
        """From Python 3.14, the first argument counts as held once more if the code for
        a later one has a branch. So those are evaluated ahead."""
        call = node.value
        if type(call) is not ast.Call or self._role_called(call) not in _UPDATES:
            return None
        found = {f"X{index}": each for index, each in enumerate(call.args[1:])}
        if type(call.args[0]) is not ast.Name or not self._can_reorder(call.args):
            return [node]
        before, values = self._ahead(found)
        if not _contains(before, ast.IfExp):
            self._to_empty.clear()
            return [node]
        arguments = [call.args[0], *values.values()]
        value = changed(call, {"args": arguments})
        return [*before, changed(node, {"value": value})]

    def _ahead(self, found: Found) -> tuple[list[ast.stmt], dict[str, Any]]:
        """Evaluate the arguments of what may be an update, and hold nothing else."""
        values, held = self._arguments(found)
        before = [*map(_as_statement, held)]
        own = self._to_empty & {getattr(each, "id", "") for each in values.values()}
        self._to_empty -= own
        before += self._emptying(held[-1]) if held else []
        self._to_empty = own
        return before, values

    # Expressions

    def _each(self, nodes: list[Any], using: Rules = _ANYWHERE) -> list[Any]:
        """Each may use the same temporaries."""
        height, results = self._height, []
        for node in reversed(nodes):
            highest, self._height = self._height, 0
            results.append(node and self.expression(node, using))
            self._height = max(self._height, highest)
        self._height = max(self._height, height)
        return results[::-1]

    def expression(self, node: Any, using: Rules = _ANYWHERE) -> Any:
        kind = type(node)
        if kind is ast.Name or isinstance(node, ast.Constant) or kind is ast.Lambda:
            return node
        if kind in _COMPREHENSIONS:
            return self._comprehension(node)
        if getattr(node, "ctx", LOAD).__class__ is ast.Load:
            spelled = respelled(node, self.roles)
            for rule, found in using.matches(spelled, self.roles):
                can_hold = self._can_hold(found)
                if self._may_use(rule, found) and (can_hold or spelled is not node):
                    self._may_hold &= kind is not ast.Call or not self._may_change(node)
                    replace = self._replaced if can_hold else self._replaced_and_emptied
                    return replace(spelled, rule, found)
        if kind is ast.Call:
            self._may_hold &= not self._may_change(node)
            if self._role_called(node) in _UPDATES:
                return node
            keywords, arguments = self._each(node.keywords), self._each(node.args)
            function = node.func
            if type(function) is ast.Attribute:
                function = changed(function, {"value": self._each([function.value])[0]})
            fields = {"func": function, "args": arguments, "keywords": keywords}
            return changed(node, fields)
        self._may_hold &= kind is not ast.Dict  # its fields are not in order
        using, fields = _rules_within(node), {}
        for name in reversed(node._fields):
            child = getattr(node, name, None)
            if isinstance(child, ast.expr):
                fields[name] = self._each([child], using)[0]
            elif type(child) is list and name != "ops":
                fields[name] = self._each(child, using)
        return changed(node, fields)

    def _comprehension(self, node: Any) -> Any:
        """Python allows no temporary in what it iterates over. It may keep the others in
        cells, which would slow the rest of the function if they had the same names."""
        outer, self._prefix, self._may_hold = self._prefix, "..", False
        fields: dict[str, object] = {
            name: self._each([getattr(node, name)])[0]
            for name in node._fields
            if name != "generators"
        }
        fields["generators"] = [
            changed(each, {"ifs": self._each(each.ifs)}) for each in node.generators
        ]
        self._prefix = outer
        return changed(node, fields)

    def _replaced(self, node: ast.expr, rule: Rule, found: Found) -> Any:
        values, held = self._arguments(found)
        fallback = _with_values(node, found, values)
        template = rule.replacement[0].value
        filled = self._filling(node, found, values).expression(template, fallback)
        return _after(held, filled, position_of(node))

    def _replaced_and_emptied(self, node: ast.expr, rule: Rule, found: Found) -> Any:
        """`(replacement, temporary := None)[0]`, which only pays for a command's call."""
        outer, self._to_empty, at = self._to_empty, set(), position_of(node)
        steps = [self._replaced(node, rule, found)]
        for name in sorted(self._to_empty):
            target = ast.Name(name, STORE, **at)
            steps.append(ast.NamedExpr(target, ast.Constant(None, **at), **at))
        self._to_empty = outer
        first = ast.Constant(0, **at)
        return ast.Subscript(ast.Tuple(steps, LOAD, **at), first, LOAD, **at)

    # Arguments

    def _role_called(self, call: ast.Call) -> str:
        return self.roles.of(call.func.id) if type(call.func) is ast.Name else ""

    def _may_change(self, call: ast.Call) -> bool:
        match call.func:
            case ast.Attribute(_, method) if method.startswith(_ONLY_READ):
                return False
            case ast.Attribute(ast.Name(owner)):
                return self.roles.of(owner) in _MAY_CHANGE - {""}
            case ast.Attribute(owner):
                return type(owner) is ast.Call
        return self._role_called(call) in _MAY_CHANGE

    def _may_use(self, rule: Rule, found: Found) -> bool:
        if "returning" in found and not self._may_return:
            return False
        if "tcl" in found:
            command = rule.pattern.func.attr.replace("math_", "tcl::mathfunc::")
            command = command.replace("dict_set", "dict")
            is_command = command in FAMILY_OF or "::" in command
            if is_command and command not in self.inlined:
                return False
        return self._can_reorder(found.values())

    def _can_reorder(self, nodes: Iterable[ast.expr]) -> bool:
        """Whether the names among them can as well be read after the others."""
        return not (self.roles.binds_within and _contains(nodes, ast.NamedExpr))

    def _can_hold(self, found: Found) -> bool:
        return self._may_hold or all(
            _may_stay(name, node) or _is_simple(node) for name, node in found.items()
        )

    def _arguments(self, found: Found) -> tuple[dict[str, Any], list[ast.expr]]:
        """A name or literal for each argument, and what must be evaluated first."""
        names = [name for name, node in found.items() if not _is_simple(node)]
        rewritten = self._each([found[name] for name in names])
        computed = dict(zip(names, rewritten, strict=True))
        values: dict[str, Any] = {}
        held: list[ast.expr] = []
        for name, node in found.items():
            values[name] = node
            if name in computed:
                at, temporary = position_of(node), self._temporary()
                if not _may_stay(name, node):
                    self._to_empty.add(temporary)
                target = ast.Name(temporary, STORE, **at)
                held.append(ast.NamedExpr(target, computed.pop(name), **at))
                values[name] = ast.Name(temporary, LOAD, **at)
            elif computed and name.isupper() and self._may_be_unset(node):
                held.append(node)  # its error comes first
        return values, held

    def _may_be_unset(self, node: ast.expr) -> bool:
        roles = self.roles
        is_local = type(node) is ast.Name and roles.is_local(node.id)
        return is_local and node.id not in roles.parameters  # type: ignore[attr-defined]

    def _temporary(self) -> str:
        self._height += 1
        return f"{self._prefix}t{self._height}"

    def _filling(self, node: ast.AST, found: Found, values: dict[str, Any]) -> Filling:
        types = {n: kind for n, each in found.items() if (kind := self._type_of(each))}
        values = dict(values)
        if "cell" in values:
            values["SPELLING"] = ast.Constant(values["cell"].id.removesuffix("_"))
        return Filling(node, values, types, lambda name: self._prefix + name)

    def _type_of(self, node: ast.expr) -> str | None:
        if isinstance(node, ast.Constant):
            return type(node.value).__name__
        if type(node) is ast.Call:
            return _RESULT_TYPES.get(self._role_called(node))
        return {ast.JoinedStr: "str", ast.List: "list"}.get(type(node))


def _rules_within(node: ast.AST) -> Rules:
    if isinstance(node, ast.FormattedValue):
        is_plain = node.conversion == -1 and node.format_spec is None
        return _IN_FIELD if is_plain else _ANYWHERE
    if type(node) is ast.Compare:
        return _IN_OPERAND if type(node.ops[0]) in _ORDERINGS else _ANYWHERE
    return _IN_OPERAND if type(node) in (ast.BinOp, ast.UnaryOp) else _ANYWHERE


def _is_simple(node: ast.expr) -> bool:
    return type(node) is ast.Name or isinstance(node, ast.Constant)


def _may_stay(name: str, node: ast.expr) -> bool:
    if type(node) is ast.List:
        return all(isinstance(element, ast.Constant) for element in node.elts)
    return name in rules.MAY_STAY or type(node) in _MAKE_NEW_VALUES


def _contains(nodes: Iterable[ast.AST], kind: type) -> bool:
    return any(type(each) is kind for node in nodes for each in ast.walk(node))


def _has_plain_targets(node: ast.stmt, value: ast.expr) -> bool:
    """Whether the statement is short enough to stand in each branch of a rule."""
    return type(value) is ast.Call and all(
        type(target) is ast.Name for target in getattr(node, "targets", ())
    )


def _with_values(node: Any, found: Found, values: dict[str, Any]) -> Any:
    """The matched code, with its arguments as they are now held."""
    replacing = {id(found[name]): values[name] for name in found}

    def substitute(node: Any) -> Any:
        if type(node) is list:
            return [*map(substitute, node)]
        if id(node) in replacing:
            return replacing[id(node)]
        if not isinstance(node, ast.AST) or not node._fields:
            return node
        return changed(
            node, {n: substitute(getattr(node, n, None)) for n in node._fields}
        )

    return substitute(node)


def _as_statement(node: ast.expr) -> ast.stmt:
    if type(node) is ast.NamedExpr:
        return ast.Assign([node.target], node.value, **position_of(node))
    return ast.Expr(node, **position_of(node))


def _after(held: list[ast.expr], node: Any, at: dict[str, Any]) -> Any:
    """An expression that first evaluates these others."""
    if not held:
        return node
    if len(held) == 1 and (inside := _on_first_use(held[0], node)) is not None:
        return inside
    tests: list[ast.expr] = [
        ast.Compare(each, [ast.IsNot()], [ast.Constant(..., **at)], **at)
        for each in held
    ]
    if type(node) is not ast.IfExp:
        node = ast.IfExp(ast.Constant(True, **at), node, ast.Constant(None, **at), **at)
    return changed(node, {"test": ast.BoolOp(ast.And(), [*tests, node.test], **at)})


def _on_first_use(holding: Any, node: Any) -> Any:
    """The node with a temporary set where it is read, if that is the first thing done."""
    kind = type(node)
    if kind is ast.Name:
        return holding if node.id == holding.target.id else None
    field = _FIRST_FIELDS.get(kind)
    if field is None:
        return None
    child = getattr(node, field)
    if type(child) is not list:
        inside = _on_first_use(holding, child)
        return inside and changed(node, {field: inside})
    inside = _on_first_use(holding, child[0]) if child else None
    return inside and changed(node, {field: [inside, *child[1:]]})


_FIRST_FIELDS: dict[type, str] = {
    ast.IfExp: "test",
    ast.BoolOp: "values",
    ast.Compare: "left",
    ast.Call: "args",
    ast.Attribute: "value",
}
