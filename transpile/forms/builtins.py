"""Calls of built-in commands, and what each may do to the frame that calls it."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from functools import cache

from tcl2py import diagnostics
from tcl2py.analysis.facts import FAR
from tcl2py.analysis.reader import FORMS, Reader, is_qualified
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Literal, Node, Sink
from tcl2py.lowering.places import Place
from tcl2py.runtime.bridge.attributes import attribute_name, is_command_attribute
from tcl2py.runtime.bridge.handle import Handle
from tcl2py.runtime.core.catalog import ENSEMBLES
from tcl2py.runtime.core.registry import SPECS, Spec, find_spec

# Commands that touch only the variables that these arguments name.
_VARIABLE_ARGUMENTS = {
    "binary scan": slice(2, None),
    "chan gets": slice(1, 2),
    "file lstat": slice(1, 2),
    "file stat": slice(1, 2),
    "gets": slice(1, 2),
    "scan": slice(2, None),
}
# Commands that leave the frame alone, though they take the interpreter.
_BLIND = frozenset(("lsearch", "exit", "error", "throw"))
# Commands that need the frame's namespace, but not its variables.
_SEE_NAMESPACE = frozenset(
    "after auto_execok auto_import auto_load auto_qualify coroutine fileevent interp"
    " package proc rename update vwait yield chan clock encoding fcopy file tclLog".split()
)
_SEE_VARIABLES = frozenset(
    (
        "namespace eval",
        "namespace inscope",
        "namespace upvar",
        "info default",
        "info exists",
        "info locals",
        "info vars",
        "file tempfile",
    )
)
# Commands that may run any script in the frame, and so end in any way.
_RUN_SCRIPTS = (
    frozenset(
        "apply case catch eval expr for foreach if lmap source subst switch time try unknown"
        " uplevel while yieldto return break continue tailcall".split()
    )
    | {"namespace eval", "namespace inscope"}
    | {f"dict {w}" for w in "filter for map update with".split()}
)
_REACH_OUT = frozenset(
    ("upvar", "uplevel", "tailcall", "yieldto", "info level", "info frame")
)
# Commands that only look at their list or dict, and those with an empty result.
_BORROWING = {
    "lsearch": "list",
    "lreverse": "list",
    "dict keys": "dict",
    "dict values": "dict",
}
_WITHOUT_RESULT = frozenset(
    (
        "puts",
        "close",
        "flush",
        "seek",
        "global",
        "variable",
        "upvar",
        "unset",
        "rename",
        "parray",
        "array set",
        "array unset",
        "chan puts",
        "file delete",
        "file mkdir",
        "namespace delete",
    )
)
_LACKING = {
    "socket": "sockets",
    "load": "binary extensions (load)",
    "unload": "binary extensions (unload)",
    "zlib": "zlib",
    "chan postevent": "events on reflected channels",
    "chan push": "channel transforms",
}


def builtin_call(reader: Reader, name: str, words: Sequence[Word]) -> Node:
    full_name, arguments = _subcommand(name, words[1:])
    reader.file.seen[name] += 1
    node = None
    if full_name in FORMS and (
        full_name in FORMS_TAKING_EXPANSION or not _expands(arguments)
    ):
        node = FORMS[full_name](reader, arguments)
    if node is not None:
        reader.rely_on(str(words[0].text), inlined=not isinstance(node, BuiltinCall))
        return node
    reader.rely_on(str(words[0].text), inlined=False)
    return generic_call(reader, full_name, arguments)


FORMS_TAKING_EXPANSION = frozenset(
    ("list", "lappend", "apply", "tailcall", "eval", "uplevel")
)


def _expands(words: Sequence[Word]) -> bool:
    return any(word.expand for word in words)


@cache
def _subcommands(name: str) -> list[str]:
    find_spec(f"{name} ")
    prefix = f"{name} "
    return sorted(
        {
            key[len(prefix) :].split(" ")[0]
            for key in list(SPECS)
            if key.startswith(prefix)
        }
    )


def _subcommand(name: str, arguments: Sequence[Word]) -> tuple[str, Sequence[Word]]:
    """`string` and `len $s` give `string length` and `$s`."""
    if name not in ENSEMBLES:
        return name, arguments
    while arguments and arguments[0].text and not arguments[0].expand:
        word, known = arguments[0].text, _subcommands(name)
        abbreviates = word not in known and " " not in name
        matches = [
            k for k in known if (k.startswith(word) if abbreviates else k == word)
        ]
        if len(matches) != 1:
            break
        name, arguments = f"{name} {matches[0]}", arguments[1:]
    return name, arguments


def generic_call(reader: Reader, name: str, words: Sequence[Word]) -> BuiltinCall:
    """A call of the runtime's own command."""
    spec = find_spec(name)
    if name in _LACKING:
        reader.note(diagnostics.UNSUPPORTED, _LACKING[name])
    variables = _variable_positions(name, words)
    arguments = [
        (
            _variable_name(reader, word)
            if variables and position in variables
            else reader.word(word)
        )
        for position, word in enumerate(words)
    ]
    if name in _BORROWING:
        for argument in arguments[-2:-1] if name == "lsearch" else arguments[:1]:
            reader.demand(argument, _BORROWING[name])
    fits = spec is not None and not spec.raw and _fits(spec, words)
    fits = fits and is_command_attribute(Handle, attribute_name(name))
    blind = variables is not None or name in _BLIND or bool(spec and spec.blind)
    if not blind:
        _account_for(reader, name, words)
    reader.body.framed |= not fits
    call = BuiltinCall(name, spec if fits else None, arguments)
    call.sees_frame = not blind or bool(variables)
    call.is_pure = not call.sees_frame and all(
        argument.is_pure for argument in arguments
    )
    switches = [word.text for word in words[: switch_count(words)]]
    if (
        name == "regexp"
        and words[1:]
        and not {"-inline", "-about"}.intersection(switches)
    ):
        call.result = (
            types.WHOLE
            if len(words) - len(switches) == 2 or switches[-1:] == ["--"]
            else None
        )
    call.is_result = bool(spec and not spec.takes_interp)
    return call


def _fits(spec: Spec, words: Sequence[Word]) -> bool:
    fixed = sum(not word.expand for word in words)
    if fixed < len(words):
        return fixed >= spec.minimum and spec.maximum > FAR
    return spec.minimum <= fixed <= spec.maximum


def _variable_positions(name: str, words: Sequence[Word]) -> range | None:
    """Which words name variables, if the command does nothing else to the frame."""
    positions = range(len(words))
    if _expands(words):
        return None
    if name.startswith("array "):
        return positions[:1]
    if name in ("regexp", "regsub"):
        return positions[switch_count(words) + (2 if name == "regexp" else 3) :]
    if name in ("lsort", "string is"):
        options = [word.text for word in words[name == "string is" : -1]]
        risky = ("-c", "-f") if name == "lsort" else ("-f",)
        for before, option in zip([None, *options], options, strict=False):
            if before not in ("-index", "-stride") and (
                option is None or option.startswith(risky)
            ):
                return None
        return range(0)
    return positions[_VARIABLE_ARGUMENTS[name]] if name in _VARIABLE_ARGUMENTS else None


def switch_count(words: Sequence[Word]) -> int:
    """How many words the switches of `regexp` or `regsub` take."""
    count = 0
    while count < len(words) and (text := words[count].text or "").startswith("-"):
        count += 2 if len(text) > 1 and "-start".startswith(text) else 1
        if text == "--":
            break
    return count


def _account_for(reader: Reader, name: str, words: Sequence[Word]) -> None:
    """Record the worst that a command which looks at the frame may do."""
    body, head = reader.body, name.partition(" ")[0]
    body.framed = True
    if name in _REACH_OUT:
        body.expose(FAR if head in ("upvar", "uplevel") else head != "info")
    if name in _RUN_SCRIPTS or name in ("namespace", "dict"):
        runs_unknown_script(reader, name)
    elif name == "info vars" and words and _is_qualified_name(words[0]):
        pass
    elif name == "info" and words and words[0].text in ("object", "class"):
        pass
    elif name == "trace":
        body.expose()
        if any(not _is_qualified_name(word) for word in words[1:3][-1:]):
            reader.need_variables("uses trace")
    elif name in _SEE_VARIABLES or name == "info":
        reader.need_variables(f"uses {name}")
    elif head not in _SEE_NAMESPACE and head not in ("namespace", "info"):
        reader.need_variables(f"uses {name} in a way that may touch any variable")
        body.expose()
    body.aliases |= head in ("upvar", "global", "variable") or name == "namespace upvar"
    reader.context.written.append("*")


def _is_qualified_name(word: Word) -> bool:
    return "::" in (word.text or "").partition("(")[0] or is_qualified(word)


def runs_unknown_script(reader: Reader, name: str) -> None:
    reader.need_variables(f"runs {name} on text that is only known at run time")
    reader.may_jump()
    reader.body.expose()
    reader.body.evaluates = True
    reader.body.jumps = max(reader.body.jumps, name in ("eval", "uplevel", "return"))
    if name not in ("source", "return", "break", "continue", "tailcall", "yieldto"):
        reader.note(diagnostics.RUN_TIME_COMPILE, name)


def _variable_name(reader: Reader, word: Word) -> Node:
    if word.text is None or "(" in word.text:
        if _is_qualified_name(word):
            reader.body.framed = True
        else:
            reader.need_variables("passes a command a computed variable name")
        return reader.word(word)
    place = reader.use(Place(word.text), reads=True, writes=True)
    if "::" in word.text:
        return Literal(word.text)
    reader.body.usage(word.text).cell = True
    return VariableName(str(place.name))


class VariableName(Node):
    """A variable as a command's argument: its `Var` in a plain proc, else its name."""

    def __init__(self, name: str) -> None:
        self.name = name

    def value(self, out: Emitter) -> Code:
        if out.body.plain:
            return Code(build.name(out.names.python[self.name]))
        return Code(build.const(self.name), types.STR)


class BuiltinCall(Node):
    sees_frame = True
    # The type of its result, where the arguments tell more than the declaration.
    result: int | None = None

    def __init__(self, name: str, spec: Spec | None, arguments: list[Node]) -> None:
        """With no `spec`, the call goes by name, which also checks its arity."""
        self.name = name
        self.spec = spec
        self.arguments = arguments

    def value(self, out: Emitter) -> Code:
        borrowed = len(self.arguments) if self.name in _BORROWING else 0
        arguments = out.values(self.arguments, borrowed)
        if self.sees_frame:
            out.called()
        elif self.spec is None or self.spec.takes_interp:
            out.effects += 1
        if self.spec is None:
            return Code(
                build.tcl("call", *map(build.const, self.name.split(" ")), *arguments)
            )
        return Code(
            build.tcl(self.name, *arguments), self.result or _result_type(self.spec)
        )

    def emit(self, out: Emitter, sink: Sink) -> None:
        if self.spec is None or self.name not in _WITHOUT_RESULT | {"exit", "error"}:
            super().emit(out, sink)
            return
        out.add(ast.Expr(self.value(out).expr))
        out.reachable = out.reachable and self.name in _WITHOUT_RESULT
        out.give(sink, build.literal(""))


def _result_type(spec: Spec) -> int:
    if spec.returns.startswith("list["):
        element = types.BY_ANNOTATION.get(spec.returns[5:-1], types.ANY)
        return types.list_of(element, types.SHARED_LIST)
    if spec.returns.startswith("dict["):
        return types.ANY_DICT
    return types.BY_ANNOTATION.get(spec.returns, types.ANY)
