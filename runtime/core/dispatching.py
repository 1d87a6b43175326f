"""Running commands that have no bodies without compiling them, to spare a script that
runs once. The lexer splits them, and each is called by name.
"""

from __future__ import annotations

from itertools import groupby
from types import FunctionType

from tcl2py.grammar.nodes import Command, Script, SyntaxFault, Variable
from tcl2py.grammar.splitting import split_script, split_template
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import Break

from .completion import substituted
from .units import UNIT, Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import CodeType

    from tcl2py.grammar.nodes import Comment, Part
    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp

# Among commands with bodies, a shorter row of others is compiled along with them.
_LONG_ROW = 200
_HAVE_BODIES = frozenset(
    "apply case catch eval for foreach if lmap switch time try uplevel while"
    " oo::class oo::define oo::objdefine snit::type".split()
)
_SUBCOMMANDS_WITH_BODIES = {
    "dict": ("filter", "for", "map", "update", "with"),
    "namespace": ("eval",),
}


def plan(text: str, is_file: bool) -> list[list[Command] | str] | None:
    """A script as rows of commands to dispatch, and the texts between them, to compile.
    None if it is to be compiled whole."""
    try:
        commands = split_script(text)
    except SyntaxFault:
        return None
    rows = [
        (has_body, list(row))
        for has_body, row in groupby(commands, lambda c: _has_body(c, is_file))
    ]
    if not any(has_body for has_body, _ in rows):
        return [commands]
    long_rows = [
        row for has_body, row in rows if not has_body and len(row) >= _LONG_ROW
    ]
    if not long_rows:
        return None
    pieces: list[list[Command] | str] = []
    position = 0
    for row in long_rows:
        if row[0] is not commands[0]:
            pieces.append(_on_its_lines(text, position, row[0].start))
        pieces.append(row)
        position = row[-1].end
    if long_rows[-1][-1] is not commands[-1]:
        pieces.append(_on_its_lines(text, position, len(text)))
    return pieces


def is_mostly_flat(text: str) -> bool:
    """Whether a file is long, and nearly all of it is commands with no bodies."""
    pieces = plan(text, is_file=True) or []
    rows = [piece for piece in pieces if not isinstance(piece, str)]
    size = sum(row[-1].end - row[0].start for row in rows if len(row) >= _LONG_ROW)
    return size > 0.8 * len(text)


def _on_its_lines(text: str, start: int, end: int) -> str:
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _has_body(command: Command, is_file: bool) -> bool:
    words = command.words
    name = (words[0].text or "").removeprefix("::")
    # `proc` only keeps its body, but in a file it must know the line.
    if name in _HAVE_BODIES or (is_file and name == "proc"):
        return True
    if name in _SUBCOMMANDS_WITH_BODIES and len(words) > 1:
        if words[1].text in _SUBCOMMANDS_WITH_BODIES[name]:
            return True
    if name == "expr" and any("[" in (word.text or "") for word in words):
        return True
    for word in words:
        if word.parts and _holds_body(word.parts, is_file):
            return True
    return False


def _holds_body(parts: Sequence[Part], is_file: bool) -> bool:
    for part in parts:
        if type(part) is Script:
            for item in part.items:
                if type(item) is Command and _has_body(item, is_file):
                    return True
        elif type(part) is Variable and part.index and _holds_body(part.index, is_file):
            return True
    return False


def dispatch(interp: Interp, commands: list[Command], filename: str = "") -> Value:
    run = _Run(interp, filename)
    return run.visibly(run.script, commands)


def substitute(interp: Interp, text: str, kinds: str) -> str | None:
    """The result of `subst`, or None, with nothing run, if the text must be compiled."""
    try:
        parts = split_template(text, kinds)
    except SyntaxFault:
        return None
    if _holds_body(parts, False):
        return None
    run = _Run(interp, "")
    pieces = []
    for part in parts:
        try:
            try:
                value = part if type(part) is str else run.visibly(run.part, part)
            except Exception as exception:
                value = substituted(exception)
        except Break:
            break
        pieces.append(to_str(value))
    return "".join(pieces)


def _call(action: Callable[[Value], Value], argument: Value) -> Value:
    return action(argument)


class _Run(Unit):
    """Commands being dispatched. To errorInfo and `info frame` they are generated
    code, whose place is the command that is running."""

    command: Command | None = None

    def __init__(self, interp: Interp, filename: str) -> None:
        super().__init__(filename, {})
        self.interp = interp

    def visibly(self, action: Callable[[Value], Value], argument: Value) -> Value:
        """Run an action under a Python frame that belongs to this unit."""
        module = {UNIT: self, "tcl": self.interp.handle}
        return FunctionType(_call.__code__, module)(action, argument)

    def site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        if self.command is None:
            return 1, None
        return self.command.source.position(self.command.start)[0], self.command.text

    def first_line(self, code: CodeType) -> int:
        return 1

    def script(self, commands: Sequence[Command | Comment]) -> Value:
        outer = self.command
        result: Value = ""
        for command in commands:
            assert type(command) is Command
            self.command = command
            # A list that is still held here would be copied to be changed.
            result = None
            words: list[Value] = []
            for word in command.words:
                value = word.text if word.text is not None else self.joined(word.parts)
                if word.expand:
                    words += to_list(value)
                else:
                    words.append(value)
            result = self.interp.invoke(words)
        self.command = outer
        return result

    def joined(self, parts: Sequence[Part]) -> Value:
        if len(parts) == 1:
            return self.part(parts[0])
        return "".join([p if type(p) is str else to_str(self.part(p)) for p in parts])

    def part(self, part: Part) -> Value:
        if type(part) is Script:
            return self.script(part.items)
        if type(part) is not Variable:
            return part
        if part.index is None:
            return self.interp.get_var(part.name)
        return self.interp.get_var(part.name, to_str(self.joined(part.index)))
