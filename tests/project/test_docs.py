"""The lists in the docs and in the code are complete."""

import re
import runpy
from pathlib import Path

import freeze

from tcl2py.runtime.bridge.attributes import attribute_name
from tcl2py.runtime.bridge.handle import Handle
from tcl2py.runtime.core.catalog import ENSEMBLES
from tcl2py.runtime.core.registry import SPECS

DOCS = Path(__file__).parents[2] / "docs"


def test_command_table_is_current():
    page = runpy.run_path(DOCS / "command_table.py")["page"]()
    assert page == (DOCS / "commands.md").read_text(encoding="utf-8")


def test_every_subcommand_is_an_attribute_of_tcl():
    runpy.run_path(DOCS / "command_table.py")["table"]()  # loads every family
    wanted = [n for n in SPECS if n.partition(" ")[0] in ENSEMBLES or "mathfunc::" in n]
    assert [name for name in wanted if not hasattr(Handle, attribute_name(name))] == []


def test_surface_is_listed():
    text = (DOCS / "compatibility.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]+`", text))))
    surface = freeze.surface()
    methods = set(surface["tcl"]) & vars(Handle).keys()
    assert {*surface["api"], *surface["runtime"], *methods} - listed == set()
