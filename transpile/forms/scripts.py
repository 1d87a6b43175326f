"""Commands that run scripts and lambdas, and the literals that are compiled for them."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence

from tcl2py import diagnostics
from tcl2py.analysis.facts import FAR, Body, CallSite, Kind, qualified, tail_of
from tcl2py.analysis.reader import Enclosure, Reader, form
from tcl2py.analysis.resolving import callee_summary
from tcl2py.grammar.nodes import Command, Script, Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import is_block, is_callback
from tcl2py.lowering.nodes import Computed, Given, Literal, Node, Sink
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.core.routines import parse_parameters
from tcl2py.runtime.values.errors import TclError

from .builtins import BuiltinCall, generic_call, runs_unknown_script
from .links import level_reach

_LOOKS_FURTHER_UP = re.compile(r"\bup(?:var|level)\b")
_ONLY_ASKS_NAMESPACE = re.compile(
    r"(?:\[(?:::)?list\s+)?(?:::)?namespace\s+(?:current|which|origin)\b"
)


def _own_name(body: Body, role: str) -> str:
    return f"{tail_of(body.name)}_{role}" if body.kind.has_locals else role


def precompile(reader: Reader, node: Node, name: str) -> Body | None:
    """Compile a literal script ahead of time."""
    if not isinstance(node, Literal) or node.word is None or reader.options.dynamic:
        return None
    if (
        node.compiled is None
        and node.text.strip()
        and reader.parse(node.word).fault is None
    ):
        node.compiled = reader.read_body(
            Kind.SCRIPT, name, reader.body.namespace, node.word
        )
    return node.compiled


def _read_lambda(reader: Reader, word: Word | None, name: str = "") -> Body | None:
    parts = None if word is None or reader.options.dynamic else reader.elements(word)
    if word is None or parts is None or len(parts) not in (2, 3):
        return None
    try:
        parameters = parse_parameters(parts[0].text)
    except TclError:
        return None
    namespace = qualified("::", str(parts[2].text)) if len(parts) == 3 else "::"
    if not name:
        owner = tail_of(reader.body.name) if reader.body.kind is Kind.PROC else "a"
        name = f"{owner}_lambda"
    body = reader.read_body(Kind.LAMBDA, name, namespace, parts[1], parameters)
    body.text = str(word.text)
    return body


def precompile_lambda(reader: Reader, node: Node, name: str = "") -> Body | None:
    if not isinstance(node, Literal):
        return None
    node.compiled = node.compiled or _read_lambda(reader, node.word, name)
    return (
        node.compiled if node.compiled and node.compiled.kind is Kind.LAMBDA else None
    )


def compile_known_literals(reader: Reader) -> bool:
    """Compile the literals that, as far as is known now, will be run or applied.
    Says whether that found anything new."""
    before, marked = len(reader.file.bodies), False
    for body in list(reader.file.bodies):
        for node, is_script, name in _literal_candidates(body):
            if node.variable is not None:
                usage = body.usage(node.variable)
                marked |= is_script and not usage.evaluated
                usage.evaluated |= is_script
            elif (
                isinstance(node, Literal)
                and not node.examined
                and node.word
                and node.word.braced
            ):
                node.examined = True
                with reader.resuming(body):
                    (precompile if is_script else precompile_lambda)(reader, node, name)
    while reader.prefixes:
        body, nodes = reader.prefixes.pop()
        with reader.resuming(body):
            _compile_prefixes(reader, nodes)
    return marked or len(reader.file.bodies) > before


def _literal_candidates(body: Body) -> Iterator[tuple[Node, bool, str]]:
    for site in body.calls:
        if site.name is None or site.expands or not (site.targets or site.external):
            continue
        summary = callee_summary(site)
        for position, argument in enumerate(site.arguments[site.skipped :]):
            if position in summary.scripts or position in summary.lambdas:
                names = site.targets[0].named[position:] if site.targets else []
                role = names[0][0] if names else "body"
                yield argument, position in summary.scripts, f"{tail_of(site.name)}_{role}"
    for name, usage in list(body.variables.items()):
        if usage.evaluated or usage.applied:
            for literal in usage.literals:
                role = "lambda" if usage.applied else "script"
                yield literal, not usage.applied, f"{name}_{role}"


def _compile_prefixes(reader: Reader, nodes: Sequence[Node]) -> None:
    """Find lambdas in `apply {...}` and `[list apply {...}]`."""
    for previous, node in zip([None, *nodes], nodes, strict=False):
        if not isinstance(node, Literal) or node.word is None:
            continue
        if isinstance(previous, Literal) and previous.text in ("apply", "::apply"):
            precompile_lambda(reader, node)
        elif node.compiled is None and node.text.lstrip().startswith(
            ("apply ", "::apply ")
        ):
            words = reader.elements(node.word) or []
            node.contains = node.contains or _read_lambda(
                reader, words[1] if words[1:] else None
            )


def outlined(reader: Reader, word: Word) -> Node:
    """A body that is nested too deeply for Python, as a function of its own."""
    reader.need_variables("nests more deeply than Python allows")
    body = reader.read_body(Kind.SCRIPT, "nested_body", reader.body.namespace, word)
    reader.may_jump()
    reader.context.written.append("*")
    reader.body.expose()
    reader.body.jumps = max(reader.body.jumps, 1)
    reader.file.returns_early |= reader.context.loading and "return" in str(word.text)
    return Outlined(body)


class Outlined(Node):
    def __init__(self, body: Body) -> None:
        self.body = body

    def value(self, out: Emitter) -> Code:
        out.called()
        name = out.module.compiled_literal(out, self.body, has_text=False)
        return Code(build.call(name, out.variables()))


def evaluation(reader: Reader, name: str, arguments: list[Node]) -> Node:
    """`eval` of words that are only known at run time."""
    runs_unknown_script(reader, name)
    _mark_evaluated(reader, arguments)
    return BuiltinCall(name, find_spec(name), arguments)


def _mark_evaluated(reader: Reader, arguments: Sequence[Node]) -> None:
    only = arguments[0] if len(arguments) == 1 else None
    only = only.word if isinstance(only, Given) else only
    if only is not None and only.variable is not None:
        reader.body.usage(only.variable).evaluated = True


def _list_words(reader: Reader, word: Word) -> Sequence[Word] | None:
    """The words of a word that is `[list ...]`."""
    script = word.parts[0] if len(word.parts) == 1 and not word.expand else None
    command = (
        script.items[0]
        if isinstance(script, Script) and len(script.items) == 1
        else None
    )
    if not isinstance(command, Command) or len(command.words) < 2:
        return None
    return (
        command.words[1:]
        if reader.builtin(command.words[0].text or "") == "list"
        else None
    )


@form("eval")
def read_eval(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or any(word.expand for word in words):
        return None
    if len(words) == 1 and words[0].text is not None and not reader.options.dynamic:
        return reader.script(reader.parse(words[0]), reader.used)
    listed = _list_words(reader, words[0]) if len(words) == 1 else None
    if listed and not reader.options.dynamic and not any(w.braced for w in listed):
        return reader.read_command(listed)
    jumps = reader.body.jumps
    node = evaluation(reader, "eval", reader.words(words))
    if words[0].text is not None and words[0].text not in (
        "return",
        "::return",
        "uplevel",
    ):
        reader.body.jumps = jumps
    if words[0].text in ("upvar", "uplevel"):
        reader.body.expose(FAR)
    return node


@form("uplevel")
def read_uplevel(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words:
        return None
    first = words[0].text if words[0].text is not None else words[0].parts[0]
    surely_script = isinstance(first, str) and not re.match(r"[#\d\s+-]", first or "0")
    has_level = (
        len(words) > 1 and not surely_script and not _list_words(reader, words[0])
    )
    level, script = (words[0], words[1:]) if has_level else (None, words)
    body, reach = reader.body, FAR if words[0].expand else level_reach(level)
    arguments = reader.words(words)
    text = reader.command.source.text[script[0].start : script[-1].end]
    if level is not None and (level.text == "0" or reach == FAR):
        reader.need_variables("runs uplevel at a level that may be its own")
    if reach and _LOOKS_FURTHER_UP.search(text):
        reach = FAR
    if _ONLY_ASKS_NAMESPACE.match(text) and reach == 1:
        body.expose()
    else:
        body.expose(reach)
        reader.may_jump()
        body.jumps = max(body.jumps, 1)
    _mark_evaluated(reader, arguments[has_level:])
    compiled = (
        len(script) == 1 and script[0].braced and not _ONLY_ASKS_NAMESPACE.match(text)
    )
    if not (compiled and precompile(reader, arguments[-1], _own_name(body, "script"))):
        if not (
            all(_list_words(reader, word) for word in script)
            or _ONLY_ASKS_NAMESPACE.match(text)
        ):
            reader.note(diagnostics.RUN_TIME_COMPILE, "uplevel")
            body.evaluates = body.evaluates or reach > 0
    name = arguments[-1].variable if len(script) == 1 else None
    if name and (level is None or level.text == "1") and reader.context.loop_depth:
        body.usage(name).repeated_in_caller += 1
    return Uplevel("uplevel", find_spec("uplevel"), arguments)


class Uplevel(BuiltinCall):
    def value(self, out: Emitter) -> Code:
        name = self.arguments[-1].variable
        if name is None or not is_block(out.body, name):
            return super().value(out)
        out.called()
        return Code(build.call(out.names.python[name]))


@form("lsort")
def read_lsort(reader: Reader, words: Sequence[Word]) -> Node | None:
    """With a literal `-command`, the comparison is analysed as a call."""
    options = [word.text for word in words[:-1]]
    if None in options or options.count("-command") != 1 or options[-1] == "-command":
        return None
    position = options.index("-command") + 1
    prefix = reader.elements(words[position]) or []
    applies = len(prefix) == 2 and reader.builtin(str(prefix[0].text)) == "apply"
    if not prefix or reader.options.dynamic or not (applies or len(prefix) == 1):
        return None
    if not applies and reader.builtin(str(prefix[0].text)):
        return None
    arguments = reader.words([*words[:position], *words[position + 1 :]])
    site = reader.call_site(None if applies else prefix[0].text, [])
    site.expands = True
    command: Node = Literal(str(words[position].text))
    if applies:
        site.function = Literal(str(prefix[1].text), prefix[1])
        target = precompile_lambda(
            reader, site.function, _own_name(reader.body, "comparison")
        )
        if target is not None:
            site.targets, site.known = [target], reader.options.assumes
        command = Computed(
            [Literal("apply"), site.function], lambda *c: Code(build.list_of(c))
        )
    arguments.insert(position, command)
    return BuiltinCall("lsort", find_spec("lsort"), arguments)


@form("time")
def read_time(reader: Reader, words: Sequence[Word]) -> Node:
    node = generic_call(reader, "time", words)
    if words and precompile(reader, node.arguments[0], "timed_script"):
        reader.file.notes.pop()
    return node


@form("after")
def read_after(reader: Reader, words: Sequence[Word]) -> Node:
    node = generic_call(reader, "after", words)
    if len(words) == 2 and words[1].braced and words[0].text not in ("cancel", "info"):
        precompile(reader, node.arguments[1], "after_script")
    return node


@form("apply")
def read_apply(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or words[0].expand:
        return None
    function, *arguments = reader.words(words)
    target = precompile_lambda(reader, function)
    site = reader.call_site(None, arguments)
    site.function = function
    if target is not None:
        site.targets, site.known = [target], reader.options.assumes
    elif function.variable is not None:
        usage = reader.body.usage(function.variable)
        usage.applied = (*usage.applied, len(arguments))
    return Apply(function, site)


class Apply(Node):
    def __init__(self, function: Node, site: CallSite) -> None:
        self.function = function
        self.call_site = site

    def value(self, out: Emitter) -> Code:
        site, name = self.call_site, self.function.variable
        function, *arguments = out.values([self.function, *site.arguments])
        out.called()
        if name is not None and is_callback(out.body, name):
            return Code(build.call(function.expr, *arguments))
        if name is not None and site.known:
            callback = build.tcl("callback", function, build.const(len(arguments)))
            return Code(build.call(callback, *arguments))
        return Code(build.tcl("apply", function, *arguments))


@form("dict with")
def read_dict_with(reader: Reader, words: Sequence[Word]) -> Node | None:
    return _dict_scope(reader, "unpacked", words) if len(words) >= 2 else None


@form("dict update")
def read_dict_update(reader: Reader, words: Sequence[Word]) -> Node | None:
    return (
        _dict_scope(reader, "updating", words)
        if len(words) >= 4 and len(words) % 2 == 0
        else None
    )


def _dict_scope(reader: Reader, method: str, words: Sequence[Word]) -> Node | None:
    if words[-1].text is None:
        return None
    reader.need_variables("makes variables of a dict's keys")
    reader.context.written.append("*")
    operands = reader.words(words[:-1])
    return DictScope(
        method,
        operands,
        reader.block(words[-1], reader.used, Enclosure(cleans_up=True), 1),
    )


class DictScope(Node):
    def __init__(self, method: str, operands: list[Node], body: Node) -> None:
        self.method = method
        self.operands = operands
        self.body = body

    def emit(self, out: Emitter, sink: Sink) -> None:
        scope = ast.withitem(build.tcl(self.method, *out.values(self.operands)), None)
        out.called()
        # Writing back on the way out changes variables, on every path.
        tracked, out.tracks_types = out.tracks_types, False
        with out.capture() as statements:
            if sink is None or sink is out.returns:
                out.run(self.body, sink)
            else:
                result = out.stored(out.value(self.body), "result")
        out.tracks_types = tracked
        out.add(ast.With([scope], build.filled(statements)))
        if sink is not None and sink is not out.returns:
            out.give(sink, result)
