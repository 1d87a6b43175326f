"""Common dynamic idioms run with neither Lark nor Black at hand."""

import sys

import corpus
import pytest

IDIOMS = {
    "eval-with-arguments": (
        "proc show {args} {puts [llength $args]}\n"
        "proc f {args} {eval show first $args}; f {a b} {$c}; set text {x y}; eval show $text",
        "3\n2\n",
    ),
    "uplevel-of-a-list": (
        "proc put {name} {uplevel 1 [list set $name {[1]}]}\nproc f {} {put x; set x}; puts [f]",
        "[1]\n",
    ),
    "unbraced-expr": (
        "proc area {w h} {expr $w*$h}; puts [area 3 [string trim { 2.5}]]\n"
        "proc f {flag} {if $flag {return yes}; return no}; puts [f 1][f false]",
        "7.5\nyesno\n",
    ),
    "literal-body": (
        "proc twice {body} {uplevel 1 $body; uplevel 1 $body}\ntwice {puts [incr n]}",
        "1\n2\n",
    ),
    "trace-lambda": (
        "trace add variable x write {apply {{name - -} {upvar 1 $name v; puts $v}}}; set x 4",
        "4\n",
    ),
    "backslashes-only-subst": (
        "proc f {text} {subst -nocommands -novariables $text}; puts [f {\\x41$b}]",
        "A$b\n",
    ),
}


@pytest.mark.parametrize("name", IDIOMS)
def test_idiom_needs_no_parser(name, tmp_path):
    source, expected = IDIOMS[name]
    (tmp_path / "main.py").write_text(corpus.translate(source))
    for library in ("lark", "black"):
        (tmp_path / f"{library}.py").write_text(f"raise SystemExit('needed {library}')")
    finished = corpus.run([sys.executable, "main.py"], tmp_path)
    assert finished.stdout == expected, finished.stderr
