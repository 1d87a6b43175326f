"""The words of a `test` command, as a description of the test."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import is_complete
from tcl2py.runtime.core.completion import CODE_NAMES
from tcl2py.runtime.core.registry import alternatives
from tcl2py.runtime.values.conversions import concat, to_dict, to_list, to_str
from tcl2py.runtime.values.errors import ERROR, TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

    from .state import Harness

_ATTRIBUTES = (
    "-body -cleanup -constraints -errorCode -errorOutput -match -output -result"
    " -returnCodes -setup"
).split()
_CODE_NUMBERS = {name: str(number) for number, name in enumerate(CODE_NAMES)}
_CODE_NUMBERS["normal"] = _CODE_NUMBERS["ok"]


class Case:
    def __init__(
        self, harness: Harness, name: Value, description: Value, words: Sequence[Value]
    ) -> None:
        given = _attributes(harness, words)
        self.name = to_str(name)
        self.description = to_str(description).strip()
        self.constraints = to_str(given.get("-constraints", ""))
        self.setup: Value = given.get("-setup", "")
        self.body: Value = given.get("-body", "")
        self.cleanup: Value = given.get("-cleanup", "")
        self.result: Value = given.get("-result", "")
        self.output: Value = given.get("-output")
        self.error_output: Value = given.get("-errorOutput")
        self.error_code = to_str(given.get("-errorCode", "*"))
        self.match = to_str(given.get("-match", "exact"))
        if self.match not in harness.elements("CustomMatch"):
            modes = alternatives(sorted(harness.elements("CustomMatch")))
            raise TclError(f'bad -match value "{self.match}": must be {modes}')
        codes = map(to_str, to_list(given.get("-returnCodes", "ok return")))
        self.codes = [_CODE_NUMBERS.get(code.lower(), code) for code in codes]
        if self.error_code != "*" and str(ERROR) not in self.codes:
            self.codes = [str(ERROR)]


def _attributes(harness: Harness, words: Sequence[Value]) -> dict[str, Value]:
    if len(words) == 1:
        given = _substituted(harness, words[0])
    elif not words or to_str(words[0]).startswith("-"):
        if len(words) % 2:
            message = "list must have an even number of elements"
            raise TclError(message, "TCL ARGUMENT FORMAT")
        given = dict(to_dict(list(words)))
    elif len(words) <= 3:
        names = ("-constraints", "-body", "-result")[-len(words) :]
        given = dict(zip(names, words, strict=True))
    else:
        raise TclError('wrong # args: should be "test name desc ?options?"')
    for name in given:
        if name not in _ATTRIBUTES:
            raise TclError(f'bad option "{name}": must be {alternatives(_ATTRIBUTES)}')
    return given


def _substituted(harness: Harness, block: Value) -> dict[str, Value]:
    """Options in one braced word are substituted as the words of a command would be,
    and lose the white space at their ends."""
    interp, text = harness.interp, to_str(block)
    words: list[Value] = []
    pending = ""
    for line in text.split("\n"):
        pending += f"{line}\n"
        if is_complete(pending):
            words += to_list(interp.eval(f"::list {pending}"))
            pending = ""
    if pending:
        interp.eval(f"::list {pending}")  # for its syntax error
    words = [concat([word]) for word in words]
    return dict(to_dict([*words, ""] if len(words) % 2 else words))
