"""What the names in generated code stand for, from how they are bound.

helper      a function of the runtime, whose role is its own name
tcl         the module's handle
v           a frame's variables
cell        a `Var`
namespace   what `tcl.namespace` gives
command     what `tcl.command` gives for a word
shared      `tcl.globals`
self        the object of a method
global      anything else of the module's
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator

from tcl2py.runtime.commands.oo.spelling import OWN_ATTRIBUTES, method_name

_OPEN_FRAMES = ("frame", "linked_frame", "partial_frame", "method_frame")
_GIVE_CELLS = ("caller_var", "var_at", "global_var", "namespace_var", "var_in")
_ROLE_OF_RESULT = {
    **dict.fromkeys(_OPEN_FRAMES, "v"),
    **dict.fromkeys(_GIVE_CELLS, "cell"),
    "namespace": "namespace",
}
_OWNERS = ("namespace", "shared", "self")
_SCOPES = (ast.FunctionDef, ast.ClassDef)


class Roles:
    """Those of one scope. A name that is bound in several ways has the role ""."""

    def __init__(self, outer: Roles | None = None) -> None:
        self._outer = outer
        self.is_proc = False
        self._own: dict[str, str] = {}
        # The names that can always be read.
        self.parameters: set[str] = set()
        # The attributes of `self` that are variables. None is all that are not called.
        self.fields: frozenset[str] | None = frozenset()
        self.not_methods = OWN_ATTRIBUTES
        # An inner function may bind its variables at any time.
        self.is_shared = False
        # An expression may bind a variable.
        self.binds_within = False
        self.has_loop = False
        # The word of each `command`.
        self.words: dict[str, str] = outer.words if outer else {}

    def of(self, name: str) -> str:
        if name in self._own:
            return self._own[name]
        return name if self._outer is None else self._outer.of(name)

    def names(self) -> list[str]:
        return sorted(self._own)

    def is_local(self, name: str) -> bool:
        return self._outer is not None and name in self._own

    def is_field(self, name: str) -> bool:
        return self.fields is None or name in self.fields

    def method_of(self, identifier: str) -> str | None:
        """The method that a call of this attribute of `self` runs, if its name tells."""
        if self.fields is None or identifier in self.not_methods:
            return None
        return method_name(identifier)

    def _bind(self, name: str, role: str) -> None:
        self._own[name] = role if self._own.get(name, role) == role else ""

    def _read(self, statements: Iterable[ast.AST], other: str) -> None:
        assignments = []
        for node in _nodes_in(statements):
            if type(node) is ast.Assign and type(node.targets[0]) is ast.Name:
                assignments.append((node.targets[0], node.value))
            elif type(node) is ast.Name and type(node.ctx) is not ast.Load:
                if not assignments or node is not assignments[-1][0]:
                    self._bind(node.id, other)
            elif isinstance(node, (*_SCOPES, ast.ExceptHandler)) and node.name:
                self._bind(node.name, other)
            elif type(node) is ast.NamedExpr:
                self.binds_within = True
            elif type(node) is ast.For or type(node) is ast.While:
                self.has_loop = True
            elif type(node) is ast.ImportFrom:
                for alias in node.names:
                    is_helper = node.module == "tcl2py.runtime" and not alias.asname
                    self._bind(
                        alias.asname or alias.name, alias.name if is_helper else other
                    )
            elif type(node) is ast.Import:
                for alias in node.names:
                    self._bind(alias.asname or alias.name.partition(".")[0], other)
            if type(node) is ast.FunctionDef and self._outer is not None:
                self.is_shared |= any(type(n) is ast.Nonlocal for n in ast.walk(node))
        for target, value in assignments:
            match value:
                case ast.Call(
                    ast.Attribute(ast.Name("tcl"), "command"),
                    [ast.Constant(str(word))],
                    [],
                ) if (
                    self._outer is None
                ):
                    self._bind(target.id, "command")
                    self.words[target.id] = word
                case _:
                    self._bind(target.id, self._role_of_value(value) or other)

    def _role_of_value(self, value: ast.expr) -> str:
        match value:
            case ast.Call(ast.Name("start")) if self._outer is None:
                return "tcl"
            case ast.Call(ast.Name("Var")):
                return "cell"
            case ast.Call(ast.Attribute(ast.Name("tcl"), method)):
                return _ROLE_OF_RESULT.get(method, "")
            case ast.Call(ast.Attribute(ast.Name(owner), "variable")):
                return "cell" if self.of(owner) in _OWNERS else ""
            case ast.Attribute(ast.Name("tcl"), "variables"):
                return "v"
            case ast.Attribute(ast.Name("tcl"), "globals"):
                return "shared"
        return ""


def _nodes_in(statements: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """Each node before those inside it, and none inside another scope."""
    pending = [*statements][::-1]
    while pending:
        node = pending.pop()
        yield node
        if type(node) is not ast.Name and not isinstance(node, _SCOPES):
            pending += [*ast.iter_child_nodes(node)][::-1]


def roles_in_module(statements: list[ast.stmt]) -> Roles:
    roles = Roles()
    roles._read(statements, "global")
    return roles


def roles_in_function(
    function: ast.FunctionDef, outer: Roles, owner: ast.ClassDef | None
) -> Roles:
    roles = Roles(outer)
    names = [parameter.arg for parameter in function.args.args]
    if function.args.vararg is not None:
        names.append(function.args.vararg.arg)
    roles.parameters.update(names)
    match function.decorator_list:
        case [ast.Call(ast.Attribute(ast.Name("tcl"), "proc"))]:
            roles.is_proc = True
    given = dict.fromkeys(names, "")
    if names[:1] == ["v"]:
        given["v"] = "v"
    elif names[:1] == ["self"] and owner is not None:
        given["self"], roles.fields = "self", _variables_of(owner)
        roles.not_methods |= {
            each.name
            for each in owner.body
            if type(each) is ast.FunctionDef and _is_renamed(each)
        }
    elif names[:1] == ["self"] and _is_snit_method(function):
        given["self"], roles.fields = "self", None
    for statement in function.body:
        match statement:  # as a function opens, before any other use
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("Var"), [_, _])):
                given.pop(name, None)
    roles._own.update(given)
    roles._read(function.body, "")
    return roles


def _is_renamed(method: ast.FunctionDef) -> bool:
    return any(type(each) is ast.Call and each.args for each in method.decorator_list)


def _is_snit_method(function: ast.FunctionDef) -> bool:
    match function.decorator_list:
        case [ast.Call(ast.Attribute(ast.Name(owner), "method"))]:
            return owner != "tcl"
    return False


def _variables_of(owner: ast.ClassDef) -> frozenset[str]:
    for statement in owner.body:
        match statement:
            case ast.Assign([ast.Name("variables")], ast.Tuple() as names):
                return frozenset(ast.literal_eval(names))
    return frozenset()
