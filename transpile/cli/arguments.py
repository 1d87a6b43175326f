"""The command line's options."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from tcl2py.version import __version__

_USAGE = """\
tcl2py [options] FILE
       tcl2py [options] SRC... -o OUT
       tcl2py [options] --run FILE [ARG...]"""

_EXAMPLES = """\
examples:
  tcl2py report.tcl > report.py       translate one file
  tcl2py --run report.tcl data.csv    run it, as tclsh would
  tcl2py src -o build                 translate a tree: src/a/b.tcl to build/a/b.py
  tcl2py src -o build --copy          and copy its other files
  tcl2py src -o build --check         fail if build is out of date
  tcl2py src --report                 list what is left to port
  tcl2py src --host-stubs > tool.py   start a module for the undefined commands
  tcl2py --host tool top.sdc          call the functions of tool.py as commands

With no SRC, the sources and output are those of [tool.tcl2py] in pyproject.toml.
Exit status: 0 success, 1 a bad input or a failed check, 2 a usage error."""

_TAKE_A_VALUE = frozenset(
    "-o --output -j --jobs --host --encoding --line-length --exclude"
    " --keep --report-format".split()
)


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """Exits on a usage error. An option that is not given is None."""
    ours, theirs = _split_at_program(words)
    arguments = build_parser().parse_intermixed_args(ours)
    arguments.program_arguments = theirs
    return arguments


def _split_at_program(words: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    """All that follows the file of `--run` is the program's, whatever it looks like."""
    position = 0
    while position < len(words) and words[position][:1] == "-" != words[position]:
        position += 2 if words[position] in _TAKE_A_VALUE else 1
    if "--run" not in words[:position]:
        return words, ()
    return words[: position + 1], words[position + 1 :]


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive number, not {text!r}")
    return int(text)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tcl2py",
        usage=_USAGE,
        description="Translate Tcl 8.6 into readable Python that behaves like tclsh.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="SRC",
        help="a Tcl file, a folder of them, or - for standard input",
    )
    parser.add_argument("--version", action="version", version=f"tcl2py {__version__}")
    parser.add_argument(
        "--run",
        action="store_true",
        help="translate FILE in memory and run it with the ARGs",
    )
    _add_translation_options(parser.add_argument_group("translation"))
    _add_tree_options(parser.add_argument_group("trees"))
    _add_migration_options(parser.add_argument_group("migration"))
    return parser


def _add_translation_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "--host",
        action="append",
        metavar="MODULE",
        help="make a Python module's functions Tcl commands (repeatable)",
    )
    add(
        "--frames",
        action="store_const",
        const=True,
        help="make no assumptions: give every proc a frame and call by name",
    )
    add(
        "--port",
        action="store_const",
        const=True,
        help="write Python to keep and edit, assuming that all the code is in sight",
    )
    add("--encoding", metavar="NAME", help="the inputs' encoding (default: UTF-8)")
    add(
        "--no-format",
        dest="format",
        action="store_const",
        const=False,
        help="skip Black, which takes most of the time",
    )
    add(
        "--line-length",
        type=_positive,
        metavar="N",
        help="Black's line length (default: 88)",
    )


def _add_tree_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("-o", "--output", metavar="OUT", help="the folder to write, or one .py file")
    add(
        "--exclude",
        action="append",
        metavar="PATTERN",
        help="leave out the files and folders that match (repeatable)",
    )
    add(
        "--copy",
        action="store_const",
        const=True,
        help="also copy the files that are not Tcl, to give a whole program",
    )
    add(
        "--keep",
        action="append",
        metavar="PATTERN",
        help="copy the files that match, Tcl files too, as data (repeatable)",
    )
    add(
        "--check",
        action="store_true",
        help="write nothing; list missing, stale and orphaned outputs",
    )
    add("--diff", action="store_true", help="like --check, and show the differences")
    add(
        "-j",
        "--jobs",
        type=_positive,
        metavar="N",
        help="processes to use (default: one per core)",
    )


def _add_migration_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--report", action="store_true", help="print what is left to port")
    add(
        "--report-format",
        choices=("text", "json"),
        help="the report's format (default: text); implies --report",
    )
    add(
        "--strict",
        action="store_const",
        const=True,
        help="fail on run-time compilation, undefined commands and lacking features",
    )
    add(
        "--host-stubs",
        action="store_true",
        help="print a Python module with a function for each undefined command",
    )
