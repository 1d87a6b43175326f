"""What a file's commands do to the meaning of names, and which other code they bring in."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import Body, Kind
from tcl2py.ir.control import Each
from tcl2py.ir.literals import literal_elements
from tcl2py.ir.nodes import Builtin, Node, text_of
from tcl2py.ir.program import Bindings, Program, Sighting, SourcedFile
from tcl2py.options import Import
from tcl2py.reading.words import leading_text, sole_command, spelling, trailing_text
from tcl2py.runtime.core.names import parent_of, qualified, tail_of

_TCL_SUFFIXES = (".tcl", ".sdc", ".xdc", ".exp", ".tm")
_SNIT_DEFINERS = ("snit::type", "snit::widget", "snit::widgetadaptor")
_FILE_NAME = re.compile(r"(?<![\w$}.-])\w[\w.-]*\.(?:tcl|sdc|xdc|exp|tm)\b")
_INDIRECT_SOURCE = re.compile(
    r"(?m)^[^#\n]*?(?:\blist|\b(?:uplevel|invokehidden|inscope)\s+\S+|\buplevel)"
    r"[ \t]+\"?(?:::)?source[ \t](.*)"
)

_PATH_SO_FAR = re.compile(
    r"\[(?:list|concat|linsert)\s|(?:\{\*\})?\[namespace\s+path\]"
)
_HIDDEN_PATH = re.compile(
    r"(?:\blist|\buplevel(?:[ \t]+\S+)?|\")[ \t]*(?:::)?namespace[ \t]+path[ \t]|createWithNamespace"
)
_ENDS_IN_NAME = re.compile(r"[\]}]::([\w-]+)$")
ANY_NAMESPACE = "*"
# Stands for a namespace whose name is computed. None of its commands is in sight.
_COMPUTED = "::<computed>"


def find_bindings(program: Program) -> None:
    """Start again from the sightings, of which there may be more than last time."""
    program.bindings = Bindings()
    program.sourced, program.read_as_data = [], []
    program.required, program.provided = [], []
    program.reads_call_words = program.options.surroundings.reads_call_words
    for body in program.bodies:
        body.computed_names = 0
    for sighting in program.sightings:
        _OBSERVERS[sighting.command](program, sighting)
    program.bindings.hides_paths = program.matches(_HIDDEN_PATH)
    for body in program.bodies:
        _note_creations(program, body)
        if body.computed_names:
            _note_material(program, body)
    if "source" in program.text and not program.filename.endswith("pkgIndex.tcl"):
        _note_indirect_sources(program)


def _rebind(program: Program, body: Body, name: str | None) -> None:
    """A name gets a meaning that the analysis does not follow."""
    if name is None:
        body.computed_names += 1
    elif name:
        program.bindings.rebound.add(str(qualified(body.namespace or "::", name)))


def _note_creations(program: Program, body: Body) -> None:
    """`Class create name` makes a command."""
    classes = program.bindings.rebound
    for site in body.calls:
        made = text_of(site.arguments[0]) if site.arguments else None
        if made and (site.name or "").removeprefix("::") in _SNIT_DEFINERS:
            # snit puts a command of this name in the type's namespace.
            _rebind(program, body, f"{made}::variable")
        elif (
            site.name
            and len(site.arguments) > 1
            and text_of(site.arguments[0]) == "create"
        ):
            meant = {qualified(base, site.name) for base in (body.namespace, "::")}
            if meant & {"::oo::class", "::oo::object"} or meant & classes:
                _rebind(program, body, text_of(site.arguments[1]))


def _note_material(program: Program, body: Body) -> None:
    """A body that computes the names of commands may take them from its literal lists."""
    sources: list[Node] = [
        literal
        for usage in body.variables.values()
        for literal in usage.literals
        if usage.listed or usage.keyed or " " not in literal.text
    ]
    pending = [body.node]
    while pending:
        node = pending.pop()
        pending += node.children()
        if type(node) is Each or (type(node) is Builtin and node.name == "variable"):
            sources += node.operands
    for text in filter(None, map(text_of, sources)):
        if "$" not in text and "[" not in text:
            program.bindings.name_material.update(literal_elements(text) or ())


def _observe_definition(program: Program, seen: Sighting) -> None:
    for word in seen.words[:1]:
        _rebind(program, seen.body, word.text)
        program.bindings.defines_unnamed |= trailing_text(word) is None


def _observe_rename(program: Program, seen: Sighting) -> None:
    body, texts = seen.body, [word.text for word in seen.words]
    for text in texts:
        _rebind(program, body, text)
    if len(texts) == 2 and texts[0] and texts[1] != "":
        old, new = (qualified(body.namespace, text or "") for text in texts)
        if old and (texts[1] is None or parent_of(old) != parent_of(new or "")):
            program.bindings.moved.add(old)
    if texts and texts[0] and body.kind is not Kind.NAMESPACE:
        program.bindings.rebound.add(str(qualified("::", texts[0])))


def _observe_interp(program: Program, seen: Sighting) -> None:
    texts = [word.text for word in seen.words]
    if texts[:2] in (["alias", ""], ["hide", ""]) and texts[2:]:
        _rebind(program, seen.body, texts[2] and qualified("::", texts[2]))
    elif (
        texts[:1] == ["create"] and texts[1:] and not (texts[-1] or "").startswith("-")
    ):
        _rebind(program, seen.body, texts[-1])


def _observe_trace(program: Program, seen: Sighting) -> None:
    texts = [word.text or "" for word in seen.words]
    is_older_form = texts[:1] and texts[0].startswith("v")
    kind = "variable" if is_older_form else "".join(texts[1:2])
    if len(texts) > 2 and kind.startswith("e"):
        _observe_rename(program, seen._replace(words=seen.words[2:3]))
        program.reads_call_words = True
    elif not kind.startswith("c"):
        program.traces_variables = True


def _observe_level(program: Program, seen: Sighting) -> None:
    for word in seen.words[:1]:
        text, command = word.source.text, word.source.text.rfind("[", 0, word.start)
        program.reads_call_words |= not text.endswith("llength ", 0, max(command, 0))


def _observe_export(program: Program, seen: Sighting) -> None:
    bindings, namespace = program.bindings, seen.body.namespace
    if namespace is not None and seen.certain:
        patterns = [word.text for word in seen.words if word.text]
        bindings.exports.setdefault(namespace, []).extend(patterns)
        if namespace in bindings.ensembles:  # complete only from here
            bindings.ensembles[namespace] = seen.order


def _observe_import(program: Program, seen: Sighting) -> None:
    namespace = seen.body.namespace or "::"
    forces = any(word.text == "-force" for word in seen.words[:1])
    for word in seen.words:
        start = leading_text(word) or ""
        if word.text is None and "::" in start and not word.expand:
            pattern = start.rpartition("::")[0] + "::*"
            program.bindings.imports.append(
                Import(namespace, pattern, is_forced=forces)
            )
        elif word.text is None and (named := _ENDS_IN_NAME.search(spelling(word))):
            pattern = f"{_COMPUTED}::{named[1]}"
            program.bindings.imports.append(
                Import(namespace, pattern, is_forced=forces)
            )
        elif word.text is None and seen.body.namespace is not None:
            program.bindings.imports.append(Import(namespace, None))
        elif word.text and "::" in word.text:
            program.bindings.imports.append(
                Import(namespace, word.text, is_forced=forces)
            )
            if program.options.dynamic and not set(tail_of(word.text)) & set("*?["):
                program.bindings.rebound.add(f"::{tail_of(word.text)}")


def _observe_path(program: Program, seen: Sighting) -> None:
    if not seen.words:
        return
    if seen.body.kind in (Kind.METHOD, Kind.SCRIPT):
        program.bindings.object_paths |= _namespaces_in(seen.words[0])
    if seen.body.kind is Kind.METHOD:  # the namespace is the object's own
        return
    entries = literal_elements(seen.words[0].text)
    patterns = [None] if entries is None else [f"{e.rstrip(':')}::*" for e in entries]
    into = seen.body.namespace or "*"
    program.bindings.imports += [Import(into, each, by_path=True) for each in patterns]


def _namespaces_in(path: Word) -> set[str]:
    """Those that a path adds to the present one. Some may be mere words."""
    added = _PATH_SO_FAR.sub("", spelling(path))
    if "$" in added or "[" in added:
        return {ANY_NAMESPACE}
    return {f"::{name.strip(':')}" for name in re.findall(r"[^\s{}\"\]]+", added)}


def _observe_ensemble(program: Program, seen: Sighting) -> None:
    texts, namespace = [word.text for word in seen.words], seen.body.namespace
    if texts[:1] != ["create"] or namespace is None:
        return
    if len(texts) == 1 and seen.certain:
        program.bindings.ensembles[namespace] = seen.order
    elif "-command" in texts[:-1]:
        _rebind(program, seen.body, texts[texts.index("-command") + 1])
    else:
        program.bindings.rebound.add(namespace)


def required_package(words: Sequence[Word]) -> str | None:
    texts = [word.text for word in words if word.text != "-exact"]
    return texts[1] if texts[:1] == ["require"] and texts[1:] else None


def _observe_package(program: Program, seen: Sighting) -> None:
    texts = [word.text for word in seen.words]
    if name := required_package(seen.words):
        program.required.append(name)
    elif texts[:1] in (["provide"], ["ifneeded"]) and texts[2:] and texts[1]:
        program.provided.append(texts[1])
        if texts[0] == "provide" and texts[2] and seen.certain:
            program.versions[texts[1]] = texts[2]


def _path_in(word: Word) -> str | None:
    """Guess a path from the file's own folder, for `x.tcl`, `$dir/x.tcl` and
    `[file join $dir x.tcl]`."""
    last = trailing_text(word)
    if last is not None:
        return last if word.text is not None else last.lstrip("/")
    command = sole_command(word)
    texts = [inner.text for inner in command.words] if command else []
    if texts[:2] != ["file", "join"] or not texts[-1]:
        return None
    start = max((i + 1 for i, text in enumerate(texts) if text is None), default=2)
    return "/".join(map(str, texts[start:]))


def _observe_source(program: Program, seen: Sighting) -> None:
    path = _path_in(seen.words[-1]) if seen.words else None
    always = seen.certain or not seen.body.is_loading
    elsewhere = seen.body.kind is not Kind.FILE
    if path is None or path in _TCL_SUFFIXES:
        path = ""
    is_outermost = seen.certain and not elsewhere and len(seen.words) == 1
    program.sourced.append(
        SourcedFile(path, always, elsewhere, seen.is_used, seen.line, is_outermost)
    )


def _note_indirect_sources(program: Program) -> None:
    """A `source` that is run by another command may be anywhere, and be used."""
    for found in _INDIRECT_SOURCE.finditer(program.text):
        if "ifneeded" not in found[0]:
            named = _FILE_NAME.search(found[1])
            path = named[0] if named else ""
            program.sourced.append(SourcedFile(path, True, True, True, 0, False))


def _paths_given(program: Program, seen: Sighting, word: Word) -> list[str]:
    """The files' names where a path's variable is set, or its proc is called."""
    name = re.fullmatch(r"\$\{?(\w+)\}?", spelling(word))
    if name is None:
        return []
    body = seen.body
    start = rf"\bset[ \t]+{name[1]}[ \t]"
    lines = re.findall(rf"{start}.*", body.text or program.text)
    if body.kind is Kind.PROC and body.position_of(name[1]) is not None:
        lines += re.findall(rf"\b{re.escape(tail_of(body.name))}[ \t].*", program.text)
    own = posixpath.basename(program.filename)
    names = [found for line in lines for found in _FILE_NAME.findall(line)]
    is_own = any(
        re.search(r"\w\s+\[info script\]\s*(?:$|[;}])", line) for line in lines
    )
    return [*names, own] if is_own else names


def _observe_reading(program: Program, seen: Sighting) -> None:
    words = [word for word in seen.words if not (word.text or "").startswith("-")]
    if seen.command == "open" and words[1:] and (words[1].text or "")[:1] in ("w", "a"):
        return
    for word in words[:1] if seen.command == "open" else words[:-1]:
        name = posixpath.basename(_path_in(word) or "")
        if name.endswith(_TCL_SUFFIXES):
            program.read_as_data.append(f"*{name}" if name in _TCL_SUFFIXES else name)
        elif spelling(word) in ("[info script]", "$argv0", "$::argv0"):
            program.read_as_data.append(posixpath.basename(program.filename))
        else:
            program.read_as_data += _paths_given(program, seen, word)


_OBSERVERS: dict[str, Callable[[Program, Sighting], None]] = {
    "coroutine": _observe_definition,
    "define": _observe_definition,
    "file copy": _observe_reading,
    "info level": _observe_level,
    "interp": _observe_interp,
    "namespace ensemble": _observe_ensemble,
    "namespace export": _observe_export,
    "namespace import": _observe_import,
    "namespace path": _observe_path,
    "open": _observe_reading,
    "package": _observe_package,
    "rename": _observe_rename,
    "source": _observe_source,
    "trace": _observe_trace,
}
