"""A seeded slice of the generated programs, and the parts that judge them."""

import re
import shutil
import sys
from pathlib import Path

import corpus
import pytest
from fragments import render, write_files
from judge import DIFFERENT, SAME, STOPPED, Judge, Outcome, error_messages, verdict
from program_maker import program

RUN = Path(__file__).with_name("run.py")
needs_tclsh = pytest.mark.skipif(not shutil.which("tclsh"), reason="needs tclsh")


@pytest.fixture
def tclsh(tmp_path):
    judge = Judge()

    def run(text):
        shutil.rmtree(tmp_path / "program", ignore_errors=True)
        write_files(text, tmp_path / "program")
        return judge.run(tmp_path / "program")

    yield run
    judge.close()


@needs_tclsh
@pytest.mark.parametrize(
    ("seeds", "levels"), [("0:120", ["--levels", "default"]), ("120:135", [])]
)
def test_generated_programs_show_no_silent_difference(seeds, levels, tmp_path):
    options = "--seeds", seeds, *levels, "--jobs", 1, "--shrink", 0
    finished = corpus.run([sys.executable, RUN, *options], tmp_path)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    # Stopping with advice is allowed, but must stay the exception.
    same, stopped = re.search(
        r"default: (\d+) same, (\d+) stop", finished.stdout
    ).groups()
    assert int(stopped) < int(same) / 10, finished.stdout


@needs_tclsh
def test_generated_programs_are_mostly_valid(tclsh):
    outcomes = [tclsh(render(program(seed))) for seed in range(100)]
    finished = [outcome for outcome in outcomes if outcome and outcome.status != 1]
    assert len(finished) >= 92
    lines = sum(outcome.output.count("\n") for outcome in finished)
    assert sum(len(error_messages(outcome)) for outcome in finished) < 0.03 * lines


def test_a_seed_always_gives_the_same_program(tmp_path):
    command = sys.executable, RUN, "--seeds", "0:20", "--show"
    shown = corpus.run(command, tmp_path, PYTHONHASHSEED="7").stdout
    assert shown == "".join(f"#### seed-{n}\n{render(program(n))}" for n in range(20))


@needs_tclsh
def test_the_judge_gives_what_a_tclsh_of_its_own_would(tclsh):
    assert tclsh("set x é; puts $x") == Outcome(0, "é\n", "")
    assert tclsh("puts -nonewline a; set x") == Outcome(
        1, "a", 'can\'t read "x": no such variable'
    )
    assert tclsh("try {catch {exit 3}} finally {puts late}") == Outcome(3, "", "")
    assert tclsh("while 1 {puts again}") is None
    assert tclsh("source lib.tcl\n---- lib.tcl\nputs lib") == Outcome(0, "lib\n", "")


@pytest.mark.parametrize(
    ("ours", "expected", "result"),
    [
        ((0, "a\n", ""), (0, "a\n", ""), SAME),
        ((0, "b\n", ""), (0, "a\n", ""), DIFFERENT),
        ((2, "a\n", ""), (0, "a\n", ""), DIFFERENT),
        ((0, "a\n", "SyntaxWarning"), (0, "a\n", ""), DIFFERENT),
        ((1, "", "bad\n    while executing"), (1, "", "bad"), SAME),
        ((1, "", "badly\n"), (1, "", "bad"), DIFFERENT),
        ((1, "", "Traceback\nTclError: bad\n"), (1, "", "bad"), SAME),
        ((1, "", "Traceback\nTclError: not bad\n"), (1, "", "bad"), DIFFERENT),
        ((1, "a\n", "use --frames\n"), (0, "a\nb\n", ""), STOPPED),
        ((1, "", "without --port\n"), (0, "a\n", ""), STOPPED),
        ((1, "b\n", "use --frames\n"), (0, "a\nb\n", ""), DIFFERENT),
        ((0, "a\n", "use --frames\n"), (0, "a\nb\n", ""), DIFFERENT),
    ],
)
def test_verdicts(ours, expected, result):
    assert verdict(Outcome(*ours), Outcome(*expected)) == result
