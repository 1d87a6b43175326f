"""Each assumption of --port stops the program with the line and the reason."""

import re

import corpus
import pytest
from commandline import python

# The Tcl that was out of sight, a proc `work` that meets it, and what the stop shows:
# the line of Python, and the reason.
BROKEN = {
    "formula": (
        'set ::gain "1 + 2"',
        "proc work {} {expr $::gain * 3}",
        "operand(",
        '"1 + 2" is pasted into an unbraced expression',
    ),
    "local": (
        "proc hidden {} {upvar 1 total t; incr t}",
        "proc work {} {set total 0; hidden; return $total}",
        "hidden()",
        '"total" is out of reach',
    ),
    "loop": (
        "proc hidden {} {return -code break}",
        "proc work {} {foreach x {1 2} {hidden}}",
        "hidden()",
        "tried to end its caller's loop",
    ),
    "global": (
        "proc hidden {} {set ::limit 5}",
        "set limit 1; proc work {} {hidden}",
        "hidden()",
        '"limit"',
    ),
    "built-in": (
        "proc hidden {} {proc ::llength {x} {return 0}}",
        "proc work {} {hidden; llength {a b}}",
        "hidden()",
        "llength",
    ),
}
CALLS = {
    "bare": "work",
    "catch": "catch work",
    "try": "try work on error {} {puts handled} finally {puts finally}",
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("case", BROKEN)
def test_stop(case, call, tmp_path):
    hidden, seen, line, reason = BROKEN[case]
    source = f"eval $env(HIDDEN)\n{seen}\nputs before\n{CALLS[call]}\nputs after\n"
    (tmp_path / "main.py").write_text(corpus.translate(source, port=True))
    finished = python(tmp_path, "main.py", HIDDEN=hidden)
    assert (finished.returncode, finished.stdout) == (1, "before\n")
    assert reason in finished.stderr and "--port" in finished.stderr
    lines = (tmp_path / "main.py").read_text().split("\n")
    numbers = re.findall(r'main\.py", line (\d+)', finished.stderr)
    assert line in lines[int(numbers[-1]) - 1]
