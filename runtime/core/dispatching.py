"""Running commands that have no bodies without compiling them, to spare a script that
runs once. `grammar.splitting` gives their words, and each is called by name.
"""

from __future__ import annotations

from itertools import groupby

from tcl2py.runtime.values.conversions import number_or_text, to_list, to_str
from tcl2py.runtime.values.errors import Break

from .completion import substituted
from .units import UNIT, Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType

    from tcl2py.grammar.splitting import FlatCommand, FlatWord
    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp

    # Rows of commands to dispatch, and the texts between them, to compile.
    Plan = list[list[FlatCommand] | str]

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


def plan(text: str, is_file: bool) -> Plan:
    """How to run a script. It is empty if the script is to be compiled whole."""
    from tcl2py.grammar.nodes import SyntaxFault
    from tcl2py.grammar.splitting import split_script

    try:
        commands = split_script(text)
    except SyntaxFault:
        return []
    are_compiled = [needs_compiling(words, is_file) for _, _, words in commands]
    if not any(are_compiled):
        return [commands]
    pieces: Plan = []
    # The commands up to `done` are in the pieces. The row at hand starts at `first`.
    done = first = position = 0
    for is_compiled, group in groupby(are_compiled):
        after = first + len(list(group))
        if not is_compiled and after - first >= _LONG_ROW:
            if done < first:
                pieces.append(_on_its_lines(text, position, commands[first][0]))
            pieces.append(commands[first:after])
            done, position = after, commands[after - 1][1]
        first = after
    if pieces and done < len(commands):
        pieces.append(_on_its_lines(text, position, len(text)))
    return pieces


def is_mostly_flat(text: str) -> bool:
    """Whether a file is long, and nearly all of it is commands with no bodies."""
    rows = [piece for piece in plan(text, is_file=True) if not isinstance(piece, str)]
    size = sum(row[-1][1] - row[0][0] for row in rows if len(row) >= _LONG_ROW)
    return size > 0.8 * len(text)


def _on_its_lines(text: str, start: int, end: int) -> str:
    return "\n" * text.count("\n", 0, start) + text[start:end]


def needs_compiling(words: list[FlatWord], is_file: bool) -> bool:
    name = words[0].removeprefix("::") if type(words[0]) is str else ""
    # `proc` only keeps its body, but in a file it must know the line.
    if name in _HAVE_BODIES or (is_file and name == "proc"):
        return True
    if name in _SUBCOMMANDS_WITH_BODIES and len(words) > 1:
        if words[1] in _SUBCOMMANDS_WITH_BODIES[name]:
            return True
    if name == "expr" and any(type(word) is str and "[" in word for word in words):
        return True
    return _differs_when_compiled(name, words) or _hold_compiled(words, is_file)


def _differs_when_compiled(name: str, words: list[FlatWord]) -> bool:
    """tclsh compiles even a script that runs once. `lassign` then substitutes in each
    name late, and `regexp` never takes its last word but one for a switch."""
    if name == "lassign":
        return any(type(word) is not str for word in words[2:])
    if name == "regexp" and len(words) > 2 and type(words[-2]) is not str:
        return all(word == "-nocase" for word in words[1:-2])
    return False


def _hold_compiled(words: list[FlatWord], is_file: bool) -> bool:
    for word in words:
        if isinstance(word, str):
            continue
        mark, content = word
        if mark == "[":
            found = any(needs_compiling(inner, is_file) for _, _, inner in content)
        elif mark == "$":
            found = content[1] is not None and _hold_compiled([content[1]], is_file)
        else:
            found = _hold_compiled(content if mark == "+" else [content], is_file)
        if found:
            return True
    return False


def follow(
    interp: Interp,
    pieces: Plan,
    text: str,
    filename: str,
    run_compiled: Callable[[str], Value],
) -> Value:
    """Run a text by its plan."""
    for piece in pieces:
        result = None  # see `_Run.script`
        if isinstance(piece, str):
            result = run_compiled(piece)
        else:
            run = _Run(interp, text, filename)
            result = run.visibly(_Run.script, piece)
    return result


def substitute(interp: Interp, text: str, kinds: str) -> str | None:
    """The result of `subst`, or None, with nothing run, if the text must be compiled."""
    from tcl2py.grammar.nodes import SyntaxFault
    from tcl2py.grammar.splitting import split_template

    try:
        parts = split_template(text, kinds)
    except SyntaxFault:
        return None
    if _hold_compiled(parts, is_file=False):
        return None
    run = _Run(interp, text, "")
    pieces = []
    for part in parts:
        try:
            try:
                value = part if type(part) is str else run.visibly(_Run.value, part)
            except Exception as exception:
                value = substituted(exception)
        except Break:
            break
        pieces.append(to_str(value))
    return "".join(pieces)


def _call(action: Callable[[_Run, Value], Value], run: _Run, argument: Value) -> Value:
    return action(run, argument)


_Function: Value = type(_call)


class _Run(Unit):
    """Commands being dispatched. To errorInfo and `info frame` they are generated
    code, whose place is the command that is running."""

    command: FlatCommand | None = None
    # The last offset whose line was asked for, and that line.
    _counted = 0, 1

    def __init__(self, interp: Interp, text: str, filename: str) -> None:
        super().__init__(filename, {})
        self.interp = interp
        self.text = text
        # Literals are held as compiled code holds them, for a Python caller to see.
        self.holds_numbers = "tcl_precision" not in text

    def visibly(self, action: Callable[[_Run, Value], Value], argument: Value) -> Value:
        """Run a method under a Python frame that belongs to this unit."""
        module = {UNIT: self, "tcl": self.interp.handle}
        return _Function(_call.__code__, module)(action, self, argument)

    def site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        if self.command is None:
            return 1, None
        start, end, _ = self.command
        offset, line = self._counted if self._counted[0] <= start else (0, 1)
        self._counted = start, line + self.text.count("\n", offset, start)
        return self._counted[1], self.text[start:end]

    def first_line(self, code: CodeType) -> int:
        return 1

    def script(self, commands: list[FlatCommand]) -> Value:
        outer = self.command
        result: Value = ""
        for command in commands:
            self.command = command
            # A list that is still held here would be copied to be changed.
            result = None
            words: list[Value] = []
            for word in command[2]:
                if type(word) is str:
                    may_be_number = words and word[-1:].isdigit() and self.holds_numbers
                    words.append(number_or_text(word) if may_be_number else word)
                elif word[0] == "*":
                    words += to_list(self.value(word[1]))
                else:
                    words.append(self.value(word))
            result = self.interp.invoke(words)
        self.command = outer
        return result

    def value(self, word: FlatWord) -> Value:
        if isinstance(word, str):
            return word
        mark, content = word
        if mark == "[":
            return self.script(content)
        if mark == "+":
            return "".join([to_str(self.value(part)) for part in content])
        name, index = content
        key = None if index is None else to_str(self.value(index))
        return self.interp.get_var(name, key)
