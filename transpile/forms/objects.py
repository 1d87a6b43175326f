"""The definition scripts of TclOO and snit, and the calls that a method makes on itself."""

from __future__ import annotations

import ast
import keyword
import re
import sys
from typing import Any

from tcl2py.ir.bodies import Body, CallSite, Storage
from tcl2py.ir.definitions import (
    CLASS_DEFINER,
    MethodDefinition,
    ObjectDefinition,
    TypeDefinition,
    TypeStatement,
)
from tcl2py.ir.nodes import Builtin, Call, Node, Place, Read, text_of
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import Function, lower_function
from tcl2py.lowering.module import Module
from tcl2py.lowering.naming import (
    command_identifier,
    first_free,
    is_attribute,
    is_plain,
)
from tcl2py.runtime.commands.oo.spelling import (
    CLAUSE_OF,
    OWN_ATTRIBUTES,
    QUIET_NAMES,
    SPECIAL_CLAUSE_OF,
    method_name,
)
from tcl2py.runtime.core.names import tail_of

from .definitions import define, emit_with

_MAY_ASK_FOR_METHODS = re.compile(r"\binfo\s+(?:(?:class|object)\s+)?[$[{]")
_ATTRIBUTE_OF = {clause: key for key, clause in CLAUSE_OF.items()}
_FUNCTION_OF = {clause: key for key, clause in SPECIAL_CLAUSE_OF.items()}
# A `def` in a class hides these from the decorators and annotations below it.
_USED_IN_HEADINGS = "tcl Number Word bool float int str".split()
_TAKEN = {*keyword.kwlist, *CLAUSE_OF, *OWN_ATTRIBUTES, *_USED_IN_HEADINGS, "frame"}


def _keeps_bodies(module: Module) -> bool:
    return module.keeps_bodies or module.program.matches(_MAY_ASK_FOR_METHODS)


@statement_form(ObjectDefinition)
def _object_definition(out: Emitter, node: ObjectDefinition, sink: Sink) -> None:
    if node.class_name is not None:
        _class_statement(out, node, node.class_name)
        if sink is not None:
            sink(Code(build.tcl("namespace origin", build.const(node.class_name))))
        return
    codes, creates = out.values(node.operands), node.opener == "create_class"
    if (creates and sink) or (node.names_method and codes[-1].text is None):
        codes = [out.simple(code, "subject") for code in codes]
    if node.names_method:
        out.holes[node.operands[-1]] = codes.pop()
    wants_result = sink is not None and not creates
    result = emit_with(out, build.tcl(node.opener, *codes), node.body, wants_result)
    out.give(sink, Code(build.tcl("namespace origin", *codes)) if creates else result)


@statement_form(MethodDefinition)
def _method(out: Emitter, node: MethodDefinition, sink: Sink) -> None:
    body, module = node.body, out.module
    function = lower_function(module, body)
    named = dict(function.settings)
    if _keeps_bodies(module):
        named["body"] = build.const(body.text)
    decorator = build.tcl(node.clause, *out.values(node.operands), **named)
    define(out, function, module.names.name_for(body, body.name), decorator)
    out.give(sink, build.empty())


@statement_form(TypeDefinition)
def _type_definition(out: Emitter, node: TypeDefinition, sink: Sink) -> None:
    opening = build.tcl("definition", *out.values(node.operands))
    with out.capture() as statements:
        for statement in node.statements:
            out.run(statement)
    out.add(build.with_block(opening, "definition", statements))
    out.give(sink, Code(build.attribute("definition", "result")))


@statement_form(TypeStatement)
def _type_statement(out: Emitter, node: TypeStatement, sink: Sink) -> None:
    text, body = build.const(node.text), node.body
    if body is None:
        out.add(ast.Expr(build.method("definition", "add", text)))
    else:
        name = out.module.names.name_for(body, body.name)
        function = lower_function(out.module, body)
        if body.has_self and body.is_given_frame:
            decorator = build.method("definition", "member", text, **function.settings)
        elif body.has_self:
            decorator = build.method("definition", "method", text)
        elif any(body.storage(each) is not Storage.FRAME for each in body.variables):
            decorator = build.method("definition", "partial", text, **function.settings)
        else:
            decorator = build.method("definition", "body", text)
        define(out, function, name, decorator)


# Class statements


def _class_statement(out: Emitter, node: ObjectDefinition, word: str) -> None:
    # The class calls its command by name, so it can stand for that in the module.
    is_global = out.at_module_level and not out.steps
    key = ("command", word, False) if is_global else node
    name = out.module.names.name_for(key, tail_of(word), "_class")
    bases = [build.attribute("tcl", "Object")]
    items = node.body.node.operands
    tables: dict[str, ast.Tuple] = {}
    taken = {
        spelled
        for item in items
        if type(item) is MethodDefinition
        and (spelled := _spelled(item, item.body.method))
    }
    with out.capture() as statements:
        outer = out.site
        for item in items:
            out.site = item.site or outer
            if type(item) is MethodDefinition:
                _member(out, item, taken)
            elif type(item) is Builtin:
                _data(out, item, tables)
            else:
                out.run(item)
        out.site = outer
    if earlier := _earlier_classes(out, tables.get("superclass")):
        bases = earlier
        statements[:] = [
            each
            for each in statements
            if getattr(each, "value", None) is not tables["superclass"]
        ]
    named = [] if name == word else [ast.keyword("name", build.const(word))]
    newer: dict[str, Any] = {"type_params": []} if sys.version_info >= (3, 12) else {}
    out.add(ast.ClassDef(name, bases, named, build.filled(statements), [], **newer))


def _earlier_classes(out: Emitter, words: ast.expr | None) -> list[ast.expr]:
    """The Python classes for these names, if the current block has made them all."""
    made = {}
    for each in out.block:
        if isinstance(each, ast.ClassDef):
            word = ast.literal_eval(each.keywords[0].value) if each.keywords else None
            made[word or each.name] = each.name
    wanted = ast.literal_eval(words) if words else []
    is_known = all(word in made for word in wanted)
    return [build.name(made[word]) for word in wanted] if is_known else []


def _data(out: Emitter, clause: Builtin, tables: dict[str, ast.Tuple]) -> None:
    """Start the attribute that stands for a clause, or add to it."""
    words = [build.const(text_of(word)) for word in clause.operands]
    if clause.name not in tables:
        tables[clause.name] = ast.Tuple([], build.LOAD)
        out.add(build.assign(_ATTRIBUTE_OF[clause.name], tables[clause.name]))
    is_row = clause.name == "forward"
    tables[clause.name].elts += [build.tuple_of(words)] if is_row else words


def _spelled(member: MethodDefinition, name: str) -> str | None:
    """The attribute of `self` for a method, if its name can be read back from that."""
    if not is_plain(name) or name.startswith("__") or name.endswith("_"):
        return None
    if name not in _TAKEN and name not in member.variables:
        return name
    return None if f"{name}_" in member.variables else f"{name}_"


def _member(out: Emitter, node: MethodDefinition, taken: set[str]) -> None:
    body, function = node.body, lower_function(out.module, node.body)
    named = {key: value for key, value in function.settings.items() if key != "frame"}
    if _keeps_bodies(out.module) or _hides_variables(function):
        named["body"] = build.const(body.text)
    arguments = []
    name = _FUNCTION_OF.get(node.clause) or _spelled(node, body.method)
    if name is None:
        arguments.append(build.const(body.method))
        # With `_` at its end, it is not the spelling of an inherited method either.
        stem = command_identifier(body.method).strip("_") or "method"
        others = {*map(method_name, [*taken, *node.variables]), *_TAKEN}
        name = first_free(stem, others) + "_"
        taken.add(name)
    decorator = build.tcl("member", *arguments, **named) if arguments or named else None
    out.hoisted.update(function.hoisted)
    out.add(function.definition(name, decorator))


def _hides_variables(function: Function) -> bool:
    """Whether a local variable has left no trace in the function. The runtime could
    then not tell that it matters if the class comes to declare that name."""
    body = function.body
    if not body.plain:
        return False
    parameters = {parameter.name for parameter in body.parameters}
    stored = build.stored_names(function.statements)
    return any(
        not (usage.is_link or name in parameters or {name, f"{name}_"} & stored)
        for name, usage in body.variables.items()
    )


def _definition_of(out: Emitter, body: Body) -> MethodDefinition:
    scripts = (b for b in out.module.program.bodies if b.namespace == CLASS_DEFINER)
    items: list[Node] = [item for each in scripts for item in each.node.operands]
    return next(i for i in items if type(i) is MethodDefinition and i.body is body)


def object_name(out: Emitter, place: Place) -> ast.expr | None:
    """Snit's `$self`, in a method that takes `self` and leaves that variable alone."""
    body = out.body
    if place.scalar_name != "self" or not (body.has_self and body.is_given_frame):
        return None
    usage = body.usage("self")
    is_free = "object_name" not in (body.supplied or ())
    is_fixed = not (usage.writes or usage.cell)
    return build.method("self", "object_name") if is_free and is_fixed else None


def snit_call(out: Emitter, node: Call) -> ast.expr | None:
    """`$self name ...` as `self.name(...)`."""
    head, *words = node.operands
    method, site = (text_of(words[0]) if words else None) or "", node.call
    if type(head) is not Read or object_name(out, head.place) is None:
        return None
    is_taken = method in OWN_ATTRIBUTES or method in (out.body.supplied or ())
    if is_taken or not is_attribute(method) or (site.in_loop and not site.jumps):
        return None
    return (
        None if site.by_name else build.method("self", method, *out.values(words[1:]))
    )


def own_call(out: Emitter, site: CallSite, arguments: list[Code]) -> ast.expr | None:
    """A method's call as one on `self`, if it is such."""
    if site.name not in ("my", "next", "self") or site.external:
        return None
    if any(not target.method for target in site.targets) and not site.is_tools:
        return None
    # Only a call by name can check that it does not end a loop which has no guard.
    if site.in_loop and not site.jumps:
        return None
    member = _definition_of(out, out.body)
    first = arguments[0].text if arguments else None
    if site.name == "next":
        is_free = "next" not in member.variables
        return build.method("self", "next", *arguments) if is_free else None
    if site.name == "self":
        is_name = not arguments or (first == "object" and not arguments[1:])
        is_free = "object_name" not in member.variables
        return build.method("self", "object_name") if is_name and is_free else None
    spelled = _spelled(member, first or "")
    is_ambiguous = spelled != first or first in QUIET_NAMES
    if spelled is None or (is_ambiguous and first not in member.siblings):
        return None
    return build.method("self", spelled, *arguments[1:])
