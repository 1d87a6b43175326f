"""Calls: of the runtime's built-in commands, and of everything else."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import FAR
from tcl2py.ir.nodes import Builtin, Call, HostBlock, Node, Place, VariableName
from tcl2py.runtime.bridge.attributes import attribute_name, is_command_attribute
from tcl2py.runtime.bridge.handle import Handle
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.core.registry import Spec, find_spec

from .reader import Reader
from .words import any_expanded, is_qualified, is_stable

# Commands that touch only the variables that these arguments name.
_VARIABLE_ARGUMENTS = {
    "binary scan": slice(2, None),
    "chan gets": slice(1, 2),
    "file lstat": slice(1, 2),
    "file stat": slice(1, 2),
    "file tempfile": slice(0, 1),
    "gets": slice(1, 2),
    "info default": slice(2, 3),
    "scan": slice(2, None),
}
# Commands that leave the frame alone, though they take the interpreter.
_BLIND = frozenset(("lsearch", "exit", "error", "throw"))
# Commands whose words the pass `names` wants to see.
_SIGHTED = frozenset(
    "coroutine interp open package rename source trace".split()
    + [f"namespace {word}" for word in ("ensemble", "export", "import", "path")]
    + ["file copy", "info level"]
)


def builtin_call(reader: Reader, name: str, words: Sequence[Word]) -> Builtin:
    """A call of the runtime's own command."""
    spec = find_spec(name)
    variables = _variable_positions(name, words)
    operands = [
        (
            _variable_name(reader, word)
            if position in (variables or ())
            else reader.word(word)
        )
        for position, word in enumerate(words)
    ]
    if name in _SIGHTED:
        reader.sight(name, words)
    is_blind = variables is not None or name in _BLIND or bool(spec and spec.blind)
    if name == "info default":  # it looks a proc up from the namespace
        is_blind = False
    fitting = spec if spec is not None and _fits(spec, words) else None
    return Builtin(operands, name, words, fitting, is_blind)


def _fits(spec: Spec, words: Sequence[Word]) -> bool:
    """Whether the command's function can be called with the words as they are."""
    if spec.raw or not is_command_attribute(Handle, attribute_name(spec.name)):
        return False
    fixed = sum(not word.expand for word in words)
    if fixed < len(words):
        return fixed >= spec.minimum and spec.maximum > FAR
    return spec.minimum <= fixed <= spec.maximum


def _variable_positions(name: str, words: Sequence[Word]) -> range | None:
    """Which words name variables, if the command does nothing else to the frame."""
    positions = range(len(words))
    if name in _VARIABLE_ARGUMENTS:
        return None if any_expanded(words) else positions[_VARIABLE_ARGUMENTS[name]]
    if name.startswith("array "):
        return None if any_expanded(words) else positions[:1]
    if name in ("regexp", "regsub") and not any_expanded(words):
        return positions[switch_count(words) + (2 if name == "regexp" else 3) :]
    if name == "lsort" and not any_expanded(words):
        return None if _may_have_option(words[:-2], "-c") else range(0)
    if name == "string is" and not any_expanded(words):
        return None if _may_have_option(words[1:-2], "-f") else range(0)
    return None


def _may_have_option(words: Sequence[Word], prefix: str) -> bool:
    """`words` are those that leave room for the option's value after them."""
    texts = [word.text for word in words]
    return any(
        before not in ("-index", "-stride")
        and (text is None or text.startswith(prefix))
        for before, text in zip([None, *texts], texts, strict=False)
    )


def switch_count(words: Sequence[Word]) -> int:
    """How many words the switches of `regexp` or `regsub` take."""
    count = 0
    while count < len(words) and (text := words[count].text or "").startswith("-"):
        count += 2 if len(text) > 1 and "-start".startswith(text) else 1
        if text == "--":
            break
    return count


def _variable_name(reader: Reader, word: Word) -> Node:
    if word.text is None or "(" in word.text:
        return VariableName((), Place(None, reader.word(word), is_qualified(word)))
    return VariableName((), Place(word.text))


def user_call(reader: Reader, words: Sequence[Word]) -> Node:
    name = None if words[0].expand else words[0].text
    blocks = _block_positions(reader, name, words[1:]) if name else ()
    operands = [reader.word(words[0])]
    for position, word in enumerate(words[1:]):
        if position in blocks:
            body = reader.block(word, used=True)
            operands.append(HostBlock((), f"{tail_of(str(name))}_body", body))
        else:
            operands.append(reader.word(word))
    return Call(operands, reader.call_site(name, operands[1:]))


def _block_positions(reader: Reader, name: str, words: Sequence[Word]) -> list[int]:
    """The literal words that a host's command runs as scripts."""
    name = name.removeprefix("::")
    tables = (table for table in reader.options.hosts.values() if name in table)
    signature = next((table[name] for table in tables), None)
    if signature is None or not signature.sees_caller or any_expanded(words):
        return []
    redefinition = rf"\b(?:proc|rename)\s+(?:\S*::)?{re.escape(name)}\s"
    if re.search(redefinition, reader.program.text) or any(
        tail_of(other) == name for other in reader.options.surroundings.procs
    ):
        return []
    return [
        position
        for position in signature.block_positions([word.text for word in words])
        if words[position].text is not None
        and all(map(is_stable, words[position + 1 :]))
    ]
