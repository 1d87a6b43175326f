"""What a module tells the runtime that it relies on. See `runtime.core.units`."""

from __future__ import annotations

import ast
from collections import defaultdict

from tcl2py.analysis.names import is_self_evident
from tcl2py.ir.bodies import Body, Kind
from tcl2py.ir.definitions import CLASS_DEFINER, OBJECT_DEFINER
from tcl2py.ir.program import Program
from tcl2py.runtime.core.catalog import ENSEMBLES, FAMILY_OF
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.core.units import FORMAT
from tcl2py.runtime.core.units.reliances import ANY_OBJECT, IN_DEFINITION, INLINED

from . import build
from .module_names import ModuleNames, spelled_namespace

# Nothing would work in a `namespace eval` where one of these meant something else.
TAKEN_FOR_GRANTED = ("proc", "namespace", "variable")

# Not every ported module inlines these, so one that does must say so.
_LISTED_WHEN_PORTED = ("lsearch", "lsort")

Table = dict[str, set[str]]


def start_arguments(
    program: Program, names: ModuleNames, keeps_bodies: bool
) -> dict[str, ast.expr]:
    options = program.options
    tables = _at_risk(program) if options.port else _builtins(program)
    for each in program.resolutions if options.port else ():
        if each.inlined and each.word in _LISTED_WHEN_PORTED:
            inlined = tables.setdefault("inlined", defaultdict(set))
            inlined[_home(each.body)].add(each.word)
    tables.setdefault("called", defaultdict(set))
    ensembles = _add_direct_calls(program, names, tables["called"])
    arguments = {"version": build.const(FORMAT)}
    flags = {"port": options.port, "exact": options.exact, "bodies": keeps_bodies}
    is_beyond_ascii = program.is_beyond_ascii or options.surroundings.is_beyond_ascii
    flags["utf8"] = is_beyond_ascii and not options.in_memory
    arguments |= {flag: build.const(True) for flag, is_on in flags.items() if is_on}
    arguments |= {key: _spelled(table) for key, table in tables.items() if table}
    lists = {
        "ensembles": ensembles,
        "redefines": _redefined(program) if options.port else (),
    }
    return arguments | {
        key: build.const(" ".join(sorted(words)))
        for key, words in lists.items()
        if words
    }


def _spelled(table: Table) -> ast.expr:
    rows = sorted(table.items())
    keys: list[ast.expr | None] = [build.const(key) for key, _ in rows]
    return ast.Dict(keys, [build.const(" ".join(sorted(words))) for _, words in rows])


def _home(body: Body) -> str:
    if body.foreign_commands:
        return IN_DEFINITION
    if body.kind is Kind.SCRIPT and (body.namespace or "").startswith("::oo::"):
        return "::"  # the runtime compiles it again for a class definition
    return spelled_namespace(body)


def _builtins(program: Program) -> dict[str, Table]:
    tables: dict[str, Table] = {
        key: defaultdict(set) for key in ("inlined", "called", "loading")
    }
    inlined = {(each.body, each.word) for each in program.resolutions if each.inlined}
    for body, word, _ in program.resolutions:
        name, is_inlined = word.removeprefix("::"), (body, word) in inlined
        home = _home(body) if name == word else "::"
        if body.kind is Kind.NAMESPACE:
            if name == word and name not in TAKEN_FOR_GRANTED and body.namespace:
                tables["loading"][home].add(name)
            continue
        if is_inlined or home != "::":
            tables["inlined" if is_inlined else "called"][home].add(name)
        if body.kind is Kind.METHOD and not body.foreign_commands and name == word:
            tables["called"][ANY_OBJECT].add(name)
    for home, words in tables["called"].items():
        words -= tables["inlined"].get(home, set())
    tables["called"] = defaultdict(
        set, {k: v for k, v in tables["called"].items() if v}
    )
    return tables


def _at_risk(program: Program) -> dict[str, Table]:
    """With --port: the built-ins that a file uses although they are redefined somewhere,
    since it may be sourced in that very namespace."""
    if not program.options.surroundings.sources_elsewhere:
        return {}
    redefined, tables = _redefined(program), _builtins(program)
    return {
        key: defaultdict(set, {"": words})
        for key in ("inlined", "called")
        if (words := tables[key].get("", set()) & redefined)
    }


def _add_direct_calls(program: Program, names: ModuleNames, called: Table) -> set[str]:
    """List each word that another command could take over, with its function where the
    word does not tell it. Gives the ensembles whose subcommands are called directly."""
    ensembles = set()
    words: dict[tuple[str, str], set[str]] = defaultdict(set)
    doubtful = set()
    for body in program.bodies:
        for site in body.calls:
            if site.direct is None or site.name is None:
                continue
            callee = site.direct.body
            key = spelled_namespace(body), names.functions[callee]
            if site.skipped:
                ensembles.add(spelled_namespace(callee))
                if not is_self_evident(site, site.direct) and "::" not in site.name:
                    called[spelled_namespace(body)].add(f"{site.name}=")
                continue
            words[key].add(site.name)
            if not is_self_evident(site, site.direct):
                doubtful.add(key)
    for home, function in doubtful:
        for word in words[home, function]:
            is_told = tail_of(word) == function and word not in FAMILY_OF
            called[home].add(word if is_told else f"{word}={function}")
    return ensembles


def _redefined(program: Program) -> set[str]:
    """The built-in names that the code in sight gives another meaning somewhere."""
    live = (each for each in program.definitions if not each.is_dead)
    names = {each.full_name or each.body.name for each in live}
    names.update(program.bindings.rebound, program.options.surroundings.procs)
    names.update(
        f"::{name}" for commands in program.options.hosts.values() for name in commands
    )
    # The global one was taken to stay as it is, if it was inlined all the same.
    names -= {f"::{each.word}" for each in program.resolutions if each.inlined}
    # Any other built-in command follows a global redefinition as the program runs.
    followed = FAMILY_OF.keys() - INLINED.split()
    names -= {f"::{name}" for name in followed}
    for home in {each.body.namespace or "" for each in program.definitions}:
        ensemble = home.removeprefix("::tcl::")
        if home in (CLASS_DEFINER, OBJECT_DEFINER):
            names.add("variable")
        elif ensemble in ENSEMBLES:
            names.update(word for word in FAMILY_OF if find_spec(f"{ensemble} {word}"))
    functions = {
        f"tcl::mathfunc::{tail_of(n)}" for n in names if "tcl::mathfunc::" in n
    }
    return set(map(tail_of, names)) & FAMILY_OF.keys() | functions
