"""Commands that change what a name means or bring in other files.

Each stays an ordinary call. Its form only takes note, for the analysis.
"""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py import diagnostics
from tcl2py.analysis.facts import Kind, parent_of, qualified, tail_of
from tcl2py.analysis.reader import FORMS, OBSERVED, Reader
from tcl2py.grammar.nodes import Command, Script, Word

_LACKING_PACKAGES = ("Tk", "Thread")


def rebinds(reader: Reader, word: Word) -> None:
    """A name gets a meaning that the analysis does not follow."""
    reader.body.computed_names += word.text is None
    if word.text:
        reader.file.rebound.add(
            str(qualified(reader.body.namespace or "::", word.text))
        )


def _observe_rename(reader: Reader, words: Sequence[Word]) -> None:
    for word in words:
        rebinds(reader, word)
    if len(words) == 2 and words[0].text and words[1].text != "":
        old, new = (qualified(reader.body.namespace, word.text or "") for word in words)
        if old and (words[1].text is None or parent_of(old) != parent_of(new or "")):
            reader.file.moved.add(old)
    if words and words[0].text and reader.body.kind is not Kind.NAMESPACE:
        reader.file.rebound.add(str(qualified("::", words[0].text)))


def _observe_interp(reader: Reader, words: Sequence[Word]) -> None:
    texts = [word.text for word in words]
    if texts[:2] in (["alias", ""], ["hide", ""]) and texts[2:3] and texts[2]:
        reader.file.rebound.add(str(qualified("::", texts[2])))
    reader.body.computed_names += texts[:3] == ["alias", "", None]
    if texts[:1] == ["create"] and "-safe" in texts:
        reader.note(diagnostics.UNSUPPORTED, "safe interpreters")
    elif texts[:1] == ["create"]:
        rebinds(reader, words[-1])


def _observe_trace(reader: Reader, words: Sequence[Word]) -> None:
    if len(words) > 2 and words[1].text in ("execution", "exec"):
        _observe_rename(reader, words[2:3])
        reader.file.reads_call_words = True


def _observe_coroutine(reader: Reader, words: Sequence[Word]) -> None:
    for word in words[:1]:
        rebinds(reader, word)


def _observe_export(reader: Reader, words: Sequence[Word]) -> None:
    if reader.body.namespace is not None and reader.certain:
        patterns = [word.text for word in words if word.text]
        reader.file.exports.setdefault(reader.body.namespace, []).extend(patterns)
        if reader.body.namespace in reader.file.ensembles:  # complete only from here
            reader.order += 1
            reader.file.ensembles[reader.body.namespace] = reader.order


def _observe_import(reader: Reader, words: Sequence[Word]) -> None:
    namespace = reader.body.namespace or "::"
    for word in words:
        if word.parts and isinstance(word.parts[0], str) and "::" in word.parts[0]:
            origin = qualified("::", word.parts[0].rpartition("::")[0])
            reader.file.vague_imports.append((namespace, str(origin)))
        elif word.text is None and reader.body.namespace is not None:
            reader.file.with_path.add(namespace)
        if word.text and "::" in word.text:
            reader.file.imports.append((namespace, word.text))
            if not set(tail_of(word.text)) & set("*?[") and reader.options.dynamic:
                reader.file.rebound.add(f"::{tail_of(word.text)}")


def _observe_path(reader: Reader, words: Sequence[Word]) -> None:
    # In a method, the namespace is the object's own.
    if words and reader.body.kind is not Kind.METHOD:
        reader.file.with_path.add(reader.body.namespace or "*")


def _observe_ensemble(reader: Reader, words: Sequence[Word]) -> None:
    texts, namespace = [word.text for word in words], reader.body.namespace
    if texts[:1] != ["create"] or namespace is None:
        return
    if len(texts) == 1 and reader.certain:
        reader.order += 1
        reader.file.ensembles[namespace] = reader.order
    elif "-command" in texts[:-1]:
        rebinds(reader, words[texts.index("-command") + 1])
    else:
        reader.file.rebound.add(namespace)


def _observe_package(reader: Reader, words: Sequence[Word]) -> None:
    texts = [word.text for word in words if word.text != "-exact"]
    if texts[:1] == ["require"] and texts[1:2] and texts[1]:
        reader.file.required.append(texts[1])
        if texts[1] in _LACKING_PACKAGES:
            reader.note(diagnostics.UNSUPPORTED, f"the package {texts[1]}")
    elif texts[:1] == ["provide"] and texts[2:] and texts[1]:
        reader.file.provided.append(texts[1])


def _observe_source(reader: Reader, words: Sequence[Word]) -> None:
    """Guess the path from the file's own folder, for `x.tcl`, `$dir/x.tcl` and
    `[file join $dir x.tcl]`."""
    if not words:
        return
    word, before = words[-1], len(reader.file.sourced)
    last = word.text if word.text is not None else word.parts[-1]
    if isinstance(last, str):
        reader.file.sourced.append(last if word.text is not None else last.lstrip("/"))
    elif isinstance(last, Script) and last.items and isinstance(last.items[0], Command):
        texts = [inner.text for inner in last.items[0].words]
        if texts[:2] == ["file", "join"] and texts[-1]:
            start = max(
                (i + 1 for i, text in enumerate(texts) if text is None), default=2
            )
            reader.file.sourced.append("/".join(map(str, texts[start:])))
    if reader.context.loading and not reader.certain:
        reader.file.sourced_at_times += reader.file.sourced[before:]


_OBSERVERS = {
    "coroutine": _observe_coroutine,
    "interp": _observe_interp,
    "namespace ensemble": _observe_ensemble,
    "namespace export": _observe_export,
    "namespace import": _observe_import,
    "namespace path": _observe_path,
    "package": _observe_package,
    "rename": _observe_rename,
    "source": _observe_source,
    "trace": _observe_trace,
}
FORMS.update(_OBSERVERS)
OBSERVED.update(_OBSERVERS)
