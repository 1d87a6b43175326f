"""Compare tcl2py with tclsh on generated programs. See docs/differential.md."""

import argparse
import multiprocessing
import os
import re
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import levels
from fragments import render, write_files
from judge import (
    DIFFERENT,
    SAME,
    STOPPED,
    Judge,
    difference,
    error_messages,
    run_as_main,
    verdict,
)
from program_maker import program
from shrinker import shrink
from value_rules import SIMPLEST

# Shrunk programs that use the same of these words are taken for one fault.
FEATURES = re.compile(
    r"\b(?:dict \w+|namespace (?:import|path|upvar)|array set|upvar|uplevel|trace|source"
    r"|rename|apply|oo::class|try|finally|catch|break|continue|tailcall|eval|switch|lmap"
    r"|foreach|for|while|expr|lappend|lset|lassign|append|regexp|regsub|scan|gets|glob"
    r"|file exists|interp alias)\b"
)


class Failure(NamedTuple):
    seed: int
    level: str
    text: str
    difference: str


class Bench:
    """A worker's tclsh and folder."""

    current = None

    def __init__(self, scratch):
        folder = Path(tempfile.mkdtemp(dir=scratch))
        self.sources = folder / "sources"
        self.judge = Judge()
        os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
        levels.warm_up()

    @classmethod
    def open(cls, scratch):
        cls.current = cls(scratch)

    def expected(self, text):
        shutil.rmtree(self.sources, ignore_errors=True)
        write_files(text, self.sources)
        return self.judge.run(self.sources)

    def ours(self, level, text):
        """The outcome of the program that was last given to `expected`."""
        return levels.run_at(level, text, self.sources)


def check(seed, chosen):
    """Counts and failures for one seed."""
    bench, text = Bench.current, render(program(seed))
    expected = bench.expected(text)
    if expected is None:
        return Counter(dropped=1), []
    counts = Counter(
        programs=1,
        lines=expected.output.count("\n"),
        errors=len(error_messages(expected)),
        aborted=int(expected.status == 1),
    )
    failures = []
    for level in chosen:
        ours = bench.ours(level, text)
        result = verdict(ours, expected)
        if result == DIFFERENT:
            result = verdict(ours, run_as_main(bench.sources))
        counts[level, result] += 1
        if result == DIFFERENT:
            failures.append(Failure(seed, level, text, difference(ours, expected)))
    return counts, failures


def shrunk(failure):
    bench = Bench.current
    if (original := bench.expected(failure.text)) is None:
        return failure
    known_errors = set(error_messages(original))
    smallest = failure

    def still_fails(text):
        nonlocal smallest
        expected = bench.expected(text)
        # A new error means that the cut broke the program, and may show another fault.
        if expected is None or not known_errors.issuperset(error_messages(expected)):
            return False
        ours = bench.ours(failure.level, text)
        if verdict(ours, expected) != DIFFERENT:
            return False
        smallest = failure._replace(text=text, difference=difference(ours, expected))
        return True

    shrink(program(failure.seed), still_fails, SIMPLEST)
    return smallest


def varied(failures):
    """One failure for each seed, ordered so that the first ones look unlike."""
    by_seed = {failure.seed: failure for failure in reversed(failures)}
    by_symptom = defaultdict(list)
    for _, failure in sorted(by_seed.items()):
        symptom = re.sub(r'"[^"]*"|[^A-Za-z]', "", failure.difference)
        by_symptom[failure.level, symptom[:30]].append(failure)
    return [each for row in zip_longest(*by_symptom.values()) for each in row if each]


def as_case(failure, note=""):
    return (
        f"#### seed-{failure.seed}-{failure.level}\n"
        f"# {failure.difference}{note}\n{failure.text.lstrip()}"
    )


def grouped_cases(failures):
    groups = defaultdict(list)
    for failure in sorted(failures, key=lambda failure: len(failure.text)):
        groups[frozenset(FEATURES.findall(failure.text))].append(failure)
    for first, *others in groups.values():
        seeds = " ".join(str(failure.seed) for failure in others)
        yield as_case(first, f" (like seeds {seeds})" if others else "")


def print_counts(counts, chosen):
    share = counts["errors"] / max(1, counts["lines"])
    print(
        f"{counts['programs']} programs, {counts['dropped']} more dropped as too big; "
        f"{counts['lines']} lines of output, {share:.1%} of them errors; "
        f"{counts['aborted']} end in an error"
    )
    for level in chosen:
        tally = [f"{counts[level, each]} {each}" for each in (SAME, STOPPED, DIFFERENT)]
        print(f"{level}: {', '.join(tally)}", flush=True)


def seed_range(text):
    if not (match := re.fullmatch(r"(\d+):(\d+)", text)) or int(match[1]) >= int(
        match[2]
    ):
        raise argparse.ArgumentTypeError(f"expected A:B with A below B, not {text!r}")
    return range(int(match[1]), int(match[2]))


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--seeds", type=seed_range, required=True, metavar="A:B", help="from A to B - 1"
    )
    add(
        "--levels",
        nargs="+",
        choices=levels.LEVELS,
        help="default: all that tcl2py has",
    )
    add(
        "--jobs",
        type=int,
        default=os.cpu_count(),
        metavar="N",
        help="default: one per core",
    )
    add("--out", type=Path, metavar="FOLDER", help="where to write the failures")
    add(
        "--shrink",
        type=int,
        default=20,
        metavar="N",
        help="shrink at most N (default: 20)",
    )
    add("--show", action="store_true", help="only print the programs")
    options = parser.parse_args()
    if options.jobs < 1 or options.shrink < 0:
        parser.error("--jobs must be positive, and --shrink not negative")
    if not options.show and not shutil.which("tclsh"):
        parser.error("tclsh is not installed")
    offered = levels.offered_levels()
    options.levels = list(dict.fromkeys(options.levels or offered))
    if not set(options.levels) <= set(offered):
        parser.error("this tcl2py has no --port")
    if options.out:
        try:
            options.out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            parser.error(f"cannot make {options.out}: {error.strerror}")
    return options


def main():
    options = parse_arguments()
    if options.show:
        for seed in options.seeds:
            print(f"#### seed-{seed}\n{render(program(seed))}", end="")
        return 0
    counts, failures = Counter(), []
    # A spawned worker has its own exit handlers, which its forks need.
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(options.jobs, context, Bench.open, (scratch,)) as pool,
    ):
        chosen = [options.levels] * len(options.seeds)
        for more, found in pool.map(check, options.seeds, chosen, chunksize=10):
            counts += more
            failures += found
        print_counts(counts, options.levels)
        summary = "".join(
            f"seed {f.seed}, {f.level}: {f.difference}\n" for f in failures
        )
        if options.out:
            (options.out / "failures.txt").write_text(summary, encoding="utf-8")
        else:
            print(summary, end="")
        cases = list(
            grouped_cases(pool.map(shrunk, varied(failures)[: options.shrink]))
        )
    if options.out:
        (options.out / "shrunk.txt").write_text("".join(cases), encoding="utf-8")
        print(f"{len(cases)} groups of shrunk failures are in {options.out}/shrunk.txt")
    else:
        print(*cases, sep="", end="")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
