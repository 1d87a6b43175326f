"""Lowers one body: a `def`, or the statements of a file or a `namespace eval`."""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tcl2py.analysis.facts import Body, Kind
from tcl2py.runtime.values.conversions import to_str

from . import build, types
from .build import Code, call
from .emitter import Emitter
from .naming import LocalNames, is_attribute
from .nodes import Node
from .places import LocalReference

if TYPE_CHECKING:
    from .module import Module

# A callee is lowered first, for its result type. This bounds that recursion.
_LONGEST_CALL_CHAIN = 50


@dataclass
class Function:
    arguments: ast.arguments
    statements: list[ast.stmt] = field(default_factory=list)
    hoisted: dict[object, list[ast.stmt]] = field(default_factory=dict)
    # The type of its result. While it is being lowered, the type assumed so far.
    result: int = 0
    done: bool = False
    # The Tcl parameter list, where the signature does not tell it.
    parameters: str | None = None

    def definition(
        self, name: str, decorator: ast.expr | None, docstring: str = ""
    ) -> ast.stmt:
        opening: list[ast.stmt] = (
            [ast.Expr(build.const(docstring))] if docstring else []
        )
        if opening:
            build.mark(opening[0], "is_docstring", True)
        body = build.filled([*opening, *self.statements])
        decorators = [decorator] if decorator else []
        node = ast.FunctionDef(
            name, self.arguments, body, decorators, self.annotation()
        )
        build.mark(node, "type_params", [])
        return node

    def annotation(self) -> ast.expr | None:
        if self.result == types.EMPTY:
            return build.const(None)
        name = types.annotation(self.result) if self.result else None
        return build.name(name) if name else None


def lower_until_stable(
    module: Module, body: Body, names: LocalNames, emit: Callable[[Emitter], object]
) -> Emitter:
    heads: dict[Node, dict[str, int]] = {}
    while True:
        out = Emitter(module, body, names, heads)
        emit(out)
        if not out.unstable:
            return out


def takes_number(body: Body, name: str, default: object) -> bool:
    """Whether callers pass this parameter through `number`."""
    usage = body.usage(name)
    if body.kind is not Kind.PROC or not body.plain or not usage.arithmetic:
        return False
    if usage.cell or usage.listed or usage.keyed or usage.appended:
        return False
    return default is None or build.canonical_number(to_str(default)) is not None


def lower_function(module: Module, body: Body) -> Function:
    """The function for a proc, lambda, method or script. It is made once."""
    if body.lowered is None:
        module.functions_in_progress += 1
        _FunctionLowering(module, body).lower()
        module.functions_in_progress -= 1
    function: Function = body.lowered
    return function


def result_type(module: Module, body: Body, caller: Body) -> int:
    """The type that a direct call gives, as far as the runtime can hold it to that."""
    if body.lowered is None and module.functions_in_progress < _LONGEST_CALL_CHAIN:
        lower_function(module, body)
    function: Function | None = body.lowered
    if function is not None and (function.done or body is caller):
        return function.result
    body.result_is_open = True
    return types.ANY


class _FunctionLowering:
    def __init__(self, module: Module, body: Body) -> None:
        self.module = module
        self.body = body
        variables = (
            body.variables if body.plain else [name for name, _ in body.parameters]
        )
        self.names = LocalNames(variables, module.names_used_by(body))
        self.function = body.lowered = Function(self._signature())
        self.results: list[tuple[int, ast.Return]] = []

    def _signature(self) -> ast.arguments:
        body, names = self.body, self.names
        self.identifiers: list[str] = []
        for name, _ in body.parameters:
            repeated = names.python[name] in self.identifiers
            self.identifiers.append(
                names.fresh("ignored") if repeated else names.python[name]
            )
        arguments = [ast.arg("v")] if body.is_given_frame else []
        for (name, default), identifier in zip(
            body.named, self.identifiers, strict=False
        ):
            hint = build.name("Number") if takes_number(body, name, default) else None
            arguments.append(ast.arg(identifier, hint))
        defaults = [
            build.literal(to_str(d)).expr for _, d in body.named[body.required :]
        ]
        rest = ast.arg(self.identifiers[-1]) if body.variadic else None
        return ast.arguments([], arguments, rest, [], [], None, defaults)

    def lower(self) -> None:
        body, function = self.body, self.function
        spelled = [identifier.removesuffix("_") for identifier in self.identifiers]
        early_default = any(
            default is not None for _, default in body.named[: body.required]
        )
        rest_default = body.variadic and body.parameters[-1][1] is not None
        if (
            early_default
            or rest_default
            or spelled != [name for name, _ in body.parameters]
        ):
            function.parameters = to_str(
                [[n] if d is None else [n, d] for n, d in body.parameters]
            )
        out = lower_until_stable(self.module, body, self.names, self._emit)
        if function.result == types.EMPTY or (
            body.framed and body.kind is not Kind.SCRIPT
        ):
            # The runtime, or the caller, takes None for the empty result.
            for _, statement in self.results:
                if (
                    isinstance(statement.value, ast.Constant)
                    and statement.value.value == ""
                ):
                    statement.value = None
            _drop_final_returns(out.block)
        self.names.restore_unneeded_escapes([function.arguments, *out.block])
        function.statements, function.hoisted, function.done = (
            out.block,
            out.hoisted,
            True,
        )

    def _emit(self, out: Emitter) -> None:
        body, function = self.body, self.function
        self.results = []

        def give_back(code: Code) -> None:
            statement = ast.Return(code.expr)
            self.results.append((code.type, statement))
            out.leave(statement)

        out.returns = give_back
        if body.plain:
            self._take_arguments(out)
        elif body.kind is not Kind.SCRIPT:
            for name, _ in body.parameters:
                out.set_type(name, types.ANY)
        assert body.node is not None
        out.run(body.node, give_back)
        out.block[:0] = self._declarations() if body.plain else self._frame(out)
        result = self._public_type()
        if result != function.result:
            recursive = any(body in site.targets for site in body.calls)
            out.unstable = out.unstable or recursive
            function.result = result

    def _public_type(self) -> int:
        body = self.body
        # A `return` that arrives as an exception may bring anything.
        if (
            body.kind is not Kind.PROC
            or body.raises
            or any(site.jumps for site in body.calls)
        ):
            return types.ANY
        if body.result_is_open:
            return types.ANY
        kind = self.function.result
        for result, _ in self.results:
            kind |= result
        constants = all(isinstance(s.value, ast.Constant) for _, s in self.results)
        if not kind or (kind == types.EMPTY and constants):
            return kind
        return types.BY_ANNOTATION.get(types.annotation(kind) or "", types.ANY)

    def _take_arguments(self, out: Emitter) -> None:
        body = self.body
        for position, (name, default) in enumerate(body.parameters):
            usage, identifier = body.usage(name), self.names.python[name]
            if self.identifiers[position] != identifier:
                continue
            given = Code(build.name(identifier), types.shared(types.ANY))
            if position == len(body.named):
                given.type = types.list_of(types.ANY, types.SHARED_LIST)
            elif takes_number(body, name, default):
                given.type = types.NUMBER
            if usage.cell:
                out.add(build.assign(identifier, call("Var", build.const(name), given)))
                continue
            out.set_type(name, given.type)
            if is_callback(body, name):
                count = build.const(usage.applied[0])
                out.add(build.assign(identifier, build.tcl("callback", given, count)))
            elif is_block(body, name):
                out.add(build.assign(identifier, build.tcl("in_caller", given)))
            else:
                LocalReference(out, name).write(given)

    def _declarations(self) -> list[ast.stmt]:
        """Give the locals that need one their value for "unset"."""
        parameters = {name for name, _ in self.body.parameters}
        statements, nullable = [], []
        for name, usage in self.body.variables.items():
            if name in parameters or usage.link_block is not None:
                continue
            if usage.cell:
                statements.append(
                    build.assign(
                        self.names.python[name], call("Var", build.const(name))
                    )
                )
            elif usage.nullable:
                nullable.append(build.target(self.names.python[name]))
        return (
            [*statements, ast.Assign(nullable, build.const(None))]
            if nullable
            else statements
        )

    def _frame(self, out: Emitter) -> list[ast.stmt]:
        if self.body.is_given_frame:
            return []
        given = {
            name: build.name(self.names.python[name])
            for name, _ in self.body.parameters
        }
        if all(map(is_attribute, given)):
            opening = ast.Call(build.attribute("tcl", "frame"), [], [])
            opening.keywords = [
                ast.keyword(name, value) for name, value in given.items()
            ]
            frame: ast.expr = opening
        else:
            frame = build.tcl(
                "frame", ast.Dict([build.const(n) for n in given], list(given.values()))
            )
        return [build.assign("v", frame) if out.view_used else ast.Expr(frame)]


def is_callback(body: Body, name: str) -> bool:
    """Whether a parameter is only ever applied, so it can be a Python function."""
    usage = body.usage(name)
    if not body.plain or usage.cell or len(set(usage.applied)) != 1:
        return False
    sites = [
        s for s in body.calls if s.function is not None and s.function.variable == name
    ]
    return usage.reads == len(sites) and all(site.known for site in sites)


def is_block(body: Body, name: str) -> bool:
    """Whether a parameter is only ever run in the caller, from a loop."""
    usage = body.usage(name)
    if (
        not body.plain
        or usage.cell
        or usage.writes != 1
        or name not in dict(body.named)
    ):
        return False
    return 0 < usage.repeated_in_caller == usage.reads


def _drop_final_returns(block: list[ast.stmt]) -> None:
    """Remove each bare `return` that only falls off the function's end."""
    statements = build.code_in(block)
    last = statements[-1] if statements else None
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
