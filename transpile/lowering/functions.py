"""Lowers one body to a `def`."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tcl2py.analysis.conversions import is_block, is_callback
from tcl2py.ir import types
from tcl2py.ir.bodies import Body, Kind, Parameter, Storage
from tcl2py.ir.nodes import Block, Holding, Link, Node, Target, text_of
from tcl2py.runtime.values.conversions import to_str

from . import build
from .build import Code, call
from .coercions import as_text, held
from .emitter import Emitter, Hoisted
from .hints import Docstring
from .naming import LocalNames, is_attribute
from .references import holds_none

if TYPE_CHECKING:
    from .module import Module

_ANNOTATIONS = {Holding.NUMBER: "Number", Holding.TEXT: "str", Holding.WORD: "Word"}


@dataclass
class Function:
    module: Module
    body: Body
    arguments: ast.arguments
    statements: list[ast.stmt]
    hoisted: Hoisted
    # What its decorator must be told, besides its name.
    settings: dict[str, ast.expr]

    def definition(self, name: str, decorator: ast.expr | None) -> ast.stmt:
        text = self.body.docstring
        opening: list[ast.stmt] = [Docstring(build.const(text))] if text else []
        statements = [*opening, *self.statements]
        node = build.function(
            name, self.arguments, statements, decorator, self._returns()
        )
        self.module.origins.lines[node] = self.body.line
        return node

    def _returns(self) -> ast.expr | None:
        result = self.body.result
        if result == types.EMPTY:
            return build.const(None)
        name = types.annotation(result) if result else None
        return build.name(name) if name else None


def lower_function(module: Module, body: Body) -> Function:
    """The function for a proc, lambda, method or script. It is made once."""
    if body not in module.functions:
        module.functions[body] = _FunctionLowering(module, body).lower()
    return module.functions[body]


class _FunctionLowering:
    def __init__(self, module: Module, body: Body) -> None:
        self.module = module
        self.body = body
        self.names = LocalNames(body.python_variables, module.names.used_by(body))
        # The runtime takes each of the function's locals for a variable out of reach.
        self.names.taken.update(body.variables if body.is_partial else ())
        self.names.taken.update(body.supplied or ())
        self.identifiers: list[str] = []
        for parameter in body.parameters:
            identifier = self.names.python[parameter.name]
            is_repeated = identifier in self.identifiers
            self.identifiers.append(
                self.names.fresh("ignored") if is_repeated else identifier
            )
        self.out = Emitter(module, body, self.names)
        self.out.opening_links = _opening_links(body)

    def lower(self) -> Function:
        body, out = self.body, self.out
        # The runtime, or the caller, takes None for the empty result.
        may_omit = body.result == types.EMPTY or (
            body.framed and body.kind is not Kind.SCRIPT
        )

        def give_back(code: Code) -> None:
            is_empty = isinstance(code.expr, ast.Constant) and code.expr.value == ""
            out.add(ast.Return(None if may_omit and is_empty else code.expr))

        out.returns = give_back
        if body.plain:
            for parameter, identifier in zip(
                body.parameters, self.identifiers, strict=True
            ):
                is_shared = body.usage(parameter.name).is_shared
                if identifier == self.names.python[parameter.name] and not is_shared:
                    self._take_argument(parameter, identifier)
        out.run(body.node, give_back)
        out.block[:0] = [*self._frame(), *declarations(out)]
        _drop_final_returns(out.block)
        arguments = self._signature()
        self.names.restore_unneeded_escapes([arguments, *out.block])
        return Function(
            self.module, body, arguments, out.block, out.hoisted, self._settings()
        )

    def _signature(self) -> ast.arguments:
        body = self.body
        if body.is_given_frame:
            taken, first = self._taken_from_frame(), "self" if body.has_self else "v"
            variadic = taken.pop("args") if body.variadic and "args" in taken else None
            given = [ast.arg(name) for name in (first, *taken.values())]
            return ast.arguments(
                [], given, ast.arg(variadic) if variadic else None, [], [], None, []
            )
        arguments = [ast.arg("self")] if body.has_self else []
        for parameter, identifier in zip(body.named, self.identifiers, strict=False):
            hint = _ANNOTATIONS.get(parameter.takes)
            arguments.append(ast.arg(identifier, build.name(hint) if hint else None))
        defaults = []
        for parameter in body.named[body.required :]:
            default = self.out.literal(str(parameter.default))
            is_text = parameter.takes in (Holding.TEXT, Holding.WORD)
            defaults.append((as_text(default) if is_text else default).expr)
        rest = ast.arg(self.identifiers[-1]) if body.variadic else None
        return ast.arguments([], arguments, rest, [], [], None, defaults)

    def _taken_from_frame(self) -> dict[str, str]:
        """The parameters of a library's proc that become the function's own."""
        return {
            parameter.name: self.names.python[parameter.name]
            for parameter in self.body.parameters
            if self.body.storage(parameter.name) is not Storage.FRAME
        }

    def _settings(self) -> dict[str, ast.expr]:
        body, parameters = self.body, self.body.parameters
        if body.supplied is not None and body.is_given_frame:
            taken = self._taken_from_frame()
            is_told = all(own.removesuffix("_") == name for name, own in taken.items())
            return {} if is_told else {"params": build.const(to_str([*taken]))}
        settings = {}
        if body.framed and (body.has_self or body.kind is not Kind.METHOD):
            settings["frame"] = build.const(True)
        spelled = [identifier.removesuffix("_") for identifier in self.identifiers]
        unspoken = [*body.named[: body.required], *parameters[len(body.named) :]]
        has_odd_default = any(parameter.default is not None for parameter in unspoken)
        if has_odd_default or spelled != [parameter.name for parameter in parameters]:
            rows = [
                [p.name] if p.default is None else [p.name, p.default]
                for p in parameters
            ]
            settings["params"] = build.const(to_str(rows))
        return settings

    def _take_argument(self, parameter: Parameter, identifier: str) -> None:
        body, name = self.body, parameter.name
        given = Code(build.name(identifier))
        if body.usage(name).cell:
            value: ast.expr = call("Var", build.const(name), given)
        elif is_callback(body, name):
            value = build.tcl(
                "callback", given, build.const(body.usage(name).applied[0])
            )
        elif is_block(body, name):
            value = build.tcl("in_caller", given)
        else:
            value = held(given, parameter.holding, self.out.floats).expr
        if value is not given.expr:
            self.out.add(build.assign(identifier, value))

    def _frame(self) -> list[ast.stmt]:
        body = self.body
        if body.is_given_frame and body.has_self and self.out.view_used:
            return [build.assign("v", build.attribute("tcl", "variables"))]
        if body.is_given_frame or (body.plain and not body.is_partial):
            return []
        given = {
            p.name: build.name(self.names.python[p.name])
            for p in body.parameters
            if body.storage(p.name) is Storage.FRAME
        }
        opener = "partial_frame" if body.plain else "frame"
        if body.plain and body.kind is Kind.METHOD:
            opener = "method_frame"
        if links := self.out.opening_links:
            marks = {Target.GLOBAL: "::", Target.NAMESPACE: ""}
            names = " ".join(marks[link.target] + link.local for link in links)
            frame = build.tcl("linked_frame", build.const(names), **given)
        elif all(map(is_attribute, given)):
            frame = build.tcl(opener, **given)
        else:
            keys: list[ast.expr | None] = [build.const(name) for name in given]
            frame = build.tcl(opener, ast.Dict(keys, list(given.values())))
        return [build.assign("v", frame) if self.out.view_used else ast.Expr(frame)]


def _opening_links(body: Body) -> list[Link]:
    """The first commands of a proc, as far as its frame can start out with their links."""
    taken = {parameter.name for parameter in body.parameters}
    is_proc = body.kind in (Kind.PROC, Kind.LAMBDA) and not body.is_given_frame
    if body.plain or not is_proc or not all(map(is_attribute, taken)):
        return []
    links = []
    for node in _commands_in(body.node):
        if type(node) is not Link or node.command not in ("global", "variable"):
            break
        is_namesake = [*map(text_of, node.operands)] == [node.local]
        if not (is_namesake and is_attribute(node.local)) or node.local in taken:
            break
        taken.add(node.local)
        links.append(node)
    return links


def _commands_in(node: Node) -> Iterator[Node]:
    if type(node) is Block:
        for command in node.commands:
            yield from _commands_in(command)
    else:
        yield node


def declarations(out: Emitter) -> list[ast.stmt]:
    """Give the Python variables that need one their value for "unset"."""
    body = out.body
    parameters = {parameter.name for parameter in body.parameters}
    statements: list[ast.stmt] = []
    unset: list[ast.expr] = []
    for name, usage in body.variables.items():
        if name in parameters or usage.is_link or body.storage(name) is Storage.FRAME:
            continue
        if usage.cell:
            statements.append(
                build.assign(out.names.python[name], call("Var", build.const(name)))
            )
        elif holds_none(out, name):
            unset.append(build.target(out.names.python[name]))
    return [*statements, ast.Assign(unset, build.const(None))] if unset else statements


def _drop_final_returns(block: list[ast.stmt]) -> None:
    """Remove each bare `return` that only falls off the function's end."""
    last = build.last_code(block)
    if isinstance(last, ast.Return) and last.value is None:
        block.remove(last)
    elif isinstance(last, ast.If):
        _drop_final_returns(last.body)
        _drop_final_returns(last.orelse)
        last.body = build.filled(last.body)
        last.orelse = last.orelse and build.filled(last.orelse)
    elif isinstance(last, ast.Match):
        for case in last.cases:
            _drop_final_returns(case.body)
            case.body = build.filled(case.body)
