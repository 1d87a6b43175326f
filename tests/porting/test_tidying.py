"""The shapes that tidying gives. The programs of tidying.txt test that they are exact."""

import sys
from functools import cache

import corpus
import pytest


@cache
def ported(source):
    return corpus.translate(source, formatted=True, port=True)


@pytest.mark.parametrize(
    "program, shape",
    [
        ("affixes", 'name = name.removesuffix(".v!")'),
        ("affixes", 'name = name.removeprefix("rtl/")'),
        ("affixes", 'name.lstrip(":")'),
        ("searches", "if member(name, known):"),
        ("searches", 'in ("in", "out", "1.0"):'),
        ("searches", 'tcl.lsearch(known, "a*") < 0'),
        ("index_sums", "lindex(items, i - 1)"),
        ("index_sums", "lindex(items, index_plus(at, step))"),
        ("first_group", "if elements := to_list(point):\n        x, y = padded("),
        ("first_group", "if a > b:\n        a, b = b, a"),
        ("tables", '{"byte": 8, "word": "016", "long word": 32.0}'),
        ("extremes", "best = max(best, x)"),
        ("extremes", "if x >= best:  # noqa: PLR1730"),
        ("extremes", "min_ = min(min_, x)"),
        ("extremes", "return min(d, c)"),
        ("counters", "for i, x in enumerate(to_list(xs)):"),
        ("counters", "for i, x in enumerate(to_list(xs), 1):"),
        ("loop_variables", "all.extend(to_list(xs))"),
        ("loop_variables", "for k in to_dict(d):"),
        ("loop_variables", "for each_x in to_list(xs):"),
        ("conditions", "    # middling\n    elif "),
        ("collecting", 'return [f"{prefix}{to_str(x)}" for x in to_list(xs)]'),
        ("collecting", 'mark = "-" if '),
        ("collecting", "if kind not in ("),
        ("conditions", "elif n > 8 and "),
        (
            "conditions",
            '    if 4 < n <= 6:\n        return "inner"\n    return "other"',
        ),
        ("conditions", "x in (1, 2, 3.5)"),
        ("conditions", 'startswith(("text/", "image/", "video/"))'),
        ("conditions", "match len(args):"),
        ("matches", "if not (match := PARSE_PATTERN.groups(text, 3)):"),
        ("matches", "while match := WORDS_PATTERN.groups(text, 3):"),
        ("templates", "|{name:>6}|{name:<6}|"),
        ("templates", "{n & 255:04x}|"),
        ("templates", 'f"{name}: " + '),
    ],
)
def test_shape(program, shape):
    assert shape in ported(corpus.programs("tidying")[program])


def test_options_that_nothing_reads_are_not_made():
    source = "proc f {} {catch {error boom} message options; return $%s}"
    assert "return_options" not in ported(source % "message")
    assert "return_options" in ported(source % "options")


def test_comments_that_mean_nothing_in_python_go():
    text = ported(
        '#!/bin/sh\n# restart \\\nexec tclsh "$0"\n\n#\nputs a\n#\n# kept\nputs b'
    )
    assert text.endswith('\n\nprint("a")\n#\n# kept\nprint("b")\n')
    assert text.count("#") == 2


def test_commands_are_bound_in_order():
    text = ported("route; place; Check")
    bound = [line.split()[0] for line in text.split("\n") if "tcl.command" in line]
    assert bound == ["Check", "place", "route"]


def test_by_default_each_condition_keeps_its_line(tmp_path):
    source = "proc f {a b} {\nif {$a} {\nif {$b} {puts both}\n}\n}\nf 1 maybe"
    assert "line 3" in corpus.run_translated(source, tmp_path).stderr


def test_ruff_accepts_ported_code(tmp_path):
    pytest.importorskip("ruff")
    for name, source in corpus.programs("tidying").items():
        (tmp_path / f"{name}.py").write_text(ported(source), encoding="utf-8")
    unused = "F841,RUF059"  # the author's own variables
    words = ["check", "--isolated", "--no-cache", "--ignore", unused, "."]
    finished = corpus.run([sys.executable, "-m", "ruff", *words], tmp_path)
    assert finished.returncode == 0, finished.stdout
