"""Writes the coverage table of commands.md from the code: python docs/command_table.py"""

import ast
import inspect
import textwrap
from collections import defaultdict
from pathlib import Path

from tcl2py.reading import commands  # noqa: F401  (it loads the forms)
from tcl2py.reading.forms import FORMS
from tcl2py.runtime.core.catalog import FAMILY_OF, NAMESPACE_FAMILIES
from tcl2py.runtime.core.registry import SPECS, load_family

PAGE = Path(__file__).with_name("commands.md")
START, END = "<!-- coverage -->\n", "<!-- end of coverage -->\n"


def only_refuses(spec):
    (function,) = ast.parse(textwrap.dedent(inspect.getsource(spec.function))).body
    return (
        ast.unparse(function.body[-1]).startswith("raise unsupported")
        and len(function.body) == 1
    )


def marked(name, shown):
    shown = f"`{shown}`".replace("|", "\\|")
    if only_refuses(SPECS[name]):
        return f"~~{shown}~~"
    return f"**{shown}**" if name in FORMS else shown


def table():
    for family in {*FAMILY_OF.values(), *NAMESPACE_FAMILIES.values()}:
        load_family(family)
    rows = defaultdict(list)
    for name in sorted(SPECS):
        if " " in name:
            head, _, shown = name.partition(" ")
            rows[f"`{head}`"].append(marked(name, shown))
        elif name not in FAMILY_OF:
            head, _, shown = name.rpartition("::")
            rows[f"`{head}::`"].append(marked(name, shown))
        else:
            rows["commands"].append(marked(name, name))
    order = sorted(rows, key=lambda title: (title != "commands", title))
    lines = [f"| {title} | {' '.join(rows[title])} |\n" for title in order]
    return "".join(["| group | names |\n|---|---|\n", *lines])


def page():
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(START)
    return before + START + table() + END + rest.partition(END)[2]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
