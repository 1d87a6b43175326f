"""What the files of a program know about each other.

Each file is first analysed alone, for its Outline. `Linker` then gives each file the
Surroundings that the others' outlines add up to, and it is analysed again with those.
"""

from __future__ import annotations

import keyword
import posixpath
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from tcl2py.ir.definitions import ProcDefinition
from tcl2py.ir.nodes import Remark, text_of
from tcl2py.ir.program import Program, SourcedFile, declared_for_objects
from tcl2py.options import Import, Summary, Surroundings
from tcl2py.reading.classes import ANY_CLASS, gaining_classes
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.names import parent_of, qualified, tail_of

from .names import is_subcommand
from .sharing import ANY_NAME, summary_of

File = TypeVar("File", bound=Hashable)

_WORD = re.compile(r"[^\s\[\]{}\";:$\\]+")
ASKS_FOR_BODIES = re.compile(
    r"\binfo\s+(?:body\s+(?![\w:]+[\s\]])|(?:class|object)\s+(?:def|con|des))"
    r"|(?:enter|leave)step"
)
ASKS_FOR_BODY = re.compile(r"\binfo\s+body\s+(?:[\w:]*::)?(\w+)")
_READS_FRAMES = re.compile(r"\binfo\s+frame\b")
_TAKEN_MODULES = {*sys.stdlib_module_names, *keyword.kwlist, "tcl2py"}
# What is known of a command whose meaning is not followed.
_REBOUND = Summary(1, 1, certain=False, entangles=True, named=None)


class Outline(NamedTuple):
    """What a file offers the others, and what it may want of them."""

    path: str
    # It does nothing but define global procs.
    is_library: bool
    summaries: dict[str, Summary]
    # The full names that the calls in its procs may mean.
    callees: set[str]
    # The last parts of all that might be command names.
    words: set[str]
    sourced: list[SourcedFile]
    imports: list[Import]
    required: list[str]
    provided: list[str]
    versions: dict[str, str]
    variables: set[str]
    # The procs whose bodies it asks for.
    bodies_asked_for: set[str]
    gaining_classes: set[str]
    instance_variables: frozenset[str]
    object_paths: set[str]
    # The names of the fields of Surroundings that it makes true.
    traits: set[str]

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)


def outline_of(program: Program) -> Outline:
    summaries = dict.fromkeys(program.bindings.rebound, _REBOUND)
    for definition in program.definitions:
        if definition.full_name is not None and not definition.is_dead:
            summary = summary_of(definition.body, definition.certain)
            known = summaries.get(definition.full_name, summary)
            summaries[definition.full_name] = summary.merged(known)
    summaries |= _subcommands(program, summaries)
    sites = [site for body in program.bodies for site in body.calls]
    words = {tail_of(site.name) for site in sites if site.name}
    words.update(
        f"{tail_of(site.name)} {text_of(site.arguments[0])}"
        for site in sites
        if site.name and site.arguments
    )
    traits = {
        "traces_variables": program.traces_variables,
        "defines_unnamed": program.bindings.defines_unnamed,
        "hides_paths": program.bindings.hides_paths,
        "sets_precision": "tcl_precision" in program.text,
        "reads_bodies": program.matches(ASKS_FOR_BODIES)
        or program.matches(_READS_FRAMES),
        "reads_call_words": program.reads_call_words,
        "is_beyond_ascii": program.is_beyond_ascii,
        "uses_results": any(each.gives_result for each in program.sourced),
        "sources_anywhere": not program.options.port
        and any(each.elsewhere and not each.path for each in program.sourced),
    }
    return Outline(
        program.filename,
        program.options.port and _only_defines_procs(program),
        summaries,
        _callees(program),
        words.union(_WORD.findall(program.text)),
        program.sourced,
        [
            each
            for each in program.bindings.imports
            if each.pattern and each.into != "*"
        ],
        program.required,
        program.provided,
        program.versions,
        {*program.shared_globals, *program.top.variables, *program.lent_variables},
        set(ASKS_FOR_BODY.findall(program.text)),
        gaining_classes(program.text),
        declared_for_objects(program.text if program.options.port else ""),
        program.bindings.object_paths,
        {trait for trait, holds in traits.items() if holds},
    )


def _subcommands(program: Program, procs: Mapping[str, Summary]) -> dict[str, Summary]:
    """What the file's ensembles export, each as `::ensemble subcommand`."""
    bindings = program.bindings
    return {
        f"{home} {tail_of(name)}": summary
        for name, summary in procs.items()
        if (home := parent_of(name)) in bindings.ensembles
        and home not in procs
        and is_subcommand(program, home, tail_of(name))
    }


def _only_defines_procs(program: Program) -> bool:
    kinds = {type(command) for command in program.top.node.operands}
    homes = {parent_of(each.full_name or "") for each in program.definitions}
    return kinds <= {ProcDefinition, Remark} and homes == {"::"}


def _callees(program: Program) -> set[str]:
    origins = {
        parent_of(qualified(base, each.pattern or "") or "")
        for each in program.bindings.imports
        for base in (each.into, "::")
    }
    calls = {
        (b.namespace, s.name) for b in program.bodies[1:] for s in b.calls if s.name
    }
    names = {qualified(base, name) for home, name in calls for base in (home, "::")}
    names |= {
        qualified(origin, tail_of(name)) for _, name in calls for origin in origins
    }
    return set(filter(None, names))


class Linker(Generic[File]):
    def __init__(self, outlines: Mapping[File, Outline]) -> None:
        self._outlines = outlines
        # For each name, the files that say each thing about it. A thousand scripts
        # may define `main`, but they do so in only a few ways.
        self._claims: dict[str, dict[Summary, set[File]]] = defaultdict(dict)
        self._by_tail: dict[str, list[str]] = defaultdict(list)
        # The procs that affect their caller's callers, as yet unannounced.
        self._news: set[str] = set()
        mentions = [each for outline in outlines.values() for each in outline.sourced]
        # What a file defines is conditional if every `source` of the file is.
        self._optional = _names(mentions) - _names(m for m in mentions if m.always)
        self._sourced_elsewhere = _names(m for m in mentions if m.elsewhere)
        self._sourced = _names(mentions)
        self._named: dict[str, list[Outline]] = defaultdict(list)
        for outline in outlines.values():
            self._named[outline.name].append(outline)
        self._libraries = {
            name: first
            for name, (first, *namesakes) in self._named.items()
            if first.is_library and not namesakes
        }
        self._giving_results = _names(m for m in mentions if m.gives_result)
        for file, outline in outlines.items():
            self.learn(file, outline.summaries)
        # These can take the place of a built-in in code that never spells them.
        self._everywhere = {
            tail
            for tail, names in self._by_tail.items()
            if tail in FAMILY_OF or any("::tcl::mathfunc::" in name for name in names)
        }
        self._namespaces = frozenset(map(parent_of, self._claims))
        self._packages = frozenset(
            p for each in outlines.values() for p in each.provided
        )
        self._gaining_classes = frozenset(
            name for each in outlines.values() for name in each.gaining_classes
        ) - {ANY_CLASS}
        self._instance_variables = frozenset(
            name for each in outlines.values() for name in each.instance_variables
        )
        self._object_paths = frozenset(
            name for each in outlines.values() for name in each.object_paths
        )
        self._groups = _programs_among(outlines)
        self._versions = _versions_among(outlines)
        self._shared: dict[int, _Shared] = {}

    def learn(self, file: File, summaries: Mapping[str, Summary]) -> None:
        is_optional = self._outlines[file].name in self._optional
        for name, summary in summaries.items():
            summary = summary._replace(certain=summary.certain and not is_optional)
            if name not in self._claims:
                self._by_tail[tail_of(name)].append(name)
            claimants = self._claims[name].setdefault(summary, set())
            if file not in claimants and max(summary.reach, summary.jumps) > 1:
                self._news.add(name)
            claimants.add(file)

    def take_outdated(self) -> list[File]:
        """The files whose own summaries may change by what was learnt since last."""
        news, self._news = self._news, set()
        return [
            file
            for file, outline in self._outlines.items()
            if self._procs_for(file, outline.callees & news)
        ]

    def surroundings_of(self, file: File) -> Surroundings:
        outline, group = self._outlines[file], self._groups[file]
        if id(group) not in self._shared:
            self._shared[id(group)] = _Shared(self._outlines[other] for other in group)
        shared = self._shared[id(group)]
        tails = sorted(outline.words & self._by_tail.keys() | self._everywhere)
        traits = _of_others(shared.traits, outline.traits)
        own_procs = set(map(tail_of, outline.summaries))
        asked_for = _of_others(shared.bodies_asked_for, outline.bodies_asked_for)
        variables = outline.variables | {ANY_NAME}
        return Surroundings(
            self._procs_for(
                file, (name for tail in tails for name in self._by_tail[tail])
            ),
            frozenset(shared.imports),
            self._namespaces,
            self._packages,
            frozenset(variables & _of_others(shared.variables, outline.variables)),
            sourced_variables=self._sourced_variables(outline, shared),
            importable=self._importable(outline),
            is_sourced=outline.name in self._sourced
            or "" in self._sourced - _names(outline.sourced),
            sources_elsewhere=outline.name in self._sourced_elsewhere
            or ("sources_anywhere" in traits and not outline.provided),
            uses_result=outline.name in self._giving_results
            or ("uses_results" in traits and not outline.provided),
            gaining_classes=self._gaining_classes,
            instance_variables=self._instance_variables & outline.words,
            object_paths=self._object_paths,
            hides_paths="hides_paths" in traits,
            defines_unnamed="defines_unnamed" in traits,
            traces_variables="traces_variables" in traits,
            is_beyond_ascii="is_beyond_ascii" in traits,
            sets_precision="sets_precision" in traits,
            reads_bodies="reads_bodies" in traits or bool(own_procs & asked_for),
            reads_call_words="reads_call_words" in traits,
        )

    def _sourced_variables(self, outline: Outline, shared: _Shared) -> frozenset[str]:
        """Its variables that the files which its procs source may use."""
        pending = _names(each for each in outline.sourced if each.elsewhere)
        seen: set[str] = set()
        used: set[str] = set()
        while pending:
            name = pending.pop()
            seen.add(name)
            for other in self._named[name]:
                used |= other.variables
                pending |= _names(other.sourced) - seen
        if "" in seen:
            used = _of_others(shared.variables, outline.variables)
        return frozenset(used & outline.variables)

    def _importable(self, outline: Outline) -> dict[str, str]:
        """A library can be imported by a script beside it, whose folder is on Python's
        path, if the time at which it is loaded makes no difference."""
        if outline.provided or outline.name in self._sourced:
            return {}
        procs: dict[str, str] = {}
        for name in _names(outline.sourced):
            library, module = self._libraries.get(name), name.removesuffix(".tcl")
            uses = [each for each in outline.sourced if each.name == name]
            if library is None or not all(
                u.is_outermost and not u.gives_result for u in uses
            ):
                continue
            is_beside = posixpath.dirname(library.path) == posixpath.dirname(
                outline.path
            )
            claims = [self._claims[proc] for proc in library.summaries]
            is_sole = all(len(set().union(*each.values())) == 1 for each in claims)
            is_free = module.isidentifier() and module not in _TAKEN_MODULES
            if is_beside and is_sole and is_free:
                summaries = library.summaries.items()
                procs |= {tail_of(p): module for p, s in summaries if not s.jumps}
        return procs

    def _may_meet(self, file: File, other: File) -> bool:
        """No program has two versions of one package."""
        theirs = self._versions[other]
        return other != file and all(
            theirs.get(package, version) == version
            for package, version in self._versions[file].items()
        )

    def _procs_for(self, file: File, names: Iterable[str]) -> dict[str, Summary]:
        seen = {}
        for name in names:
            summaries = [
                summary
                for summary, claimants in self._claims[name].items()
                if any(self._may_meet(file, other) for other in claimants)
            ]
            if summaries:
                seen[name] = reduce(Summary.merged, summaries)
        return seen


class _Shared:
    """What the files of one program do, and how many of them do each thing."""

    def __init__(self, outlines: Iterable[Outline]) -> None:
        self.imports: set[Import] = set()
        self.traits: Counter[str] = Counter()
        self.variables: Counter[str] = Counter()
        self.bodies_asked_for: Counter[str] = Counter()
        for outline in outlines:
            self.imports.update(outline.imports)
            self.traits.update(outline.traits)
            self.variables.update(outline.variables)
            self.bodies_asked_for.update(outline.bodies_asked_for)


def _of_others(counts: Counter[str], own: set[str]) -> set[str]:
    return {item for item, count in counts.items() if count > 1 or item not in own}


def _names(files: Iterable[SourcedFile]) -> set[str]:
    return {file.name for file in files}


def _versions_among(outlines: Mapping[File, Outline]) -> dict[File, dict[str, str]]:
    """The packages that each file provides, or else that all those which source it do."""
    lent: dict[str, list[set[tuple[str, str]]]] = defaultdict(list)
    for outline in outlines.values():
        for name in () if outline.name == "pkgIndex.tcl" else _names(outline.sourced):
            lent[name].append({*outline.versions.items()})
    return {
        file: outline.versions or dict(set.intersection(*lent[outline.name] or [set()]))
        for file, outline in outlines.items()
    }


def _programs_among(outlines: Mapping[File, Outline]) -> dict[File, list[File]]:
    """For each file, those that may run with it: all that `source` connects it to.
    A computed `source` may reach any file that provides no package."""
    groups = {file: [file] for file in outlines}

    def unite(files: Iterable[File]) -> None:
        distinct = {id(groups[file]): groups[file] for file in files}
        largest, *rest = sorted(distinct.values(), key=len, reverse=True) or [[]]
        for group in rest:
            largest += group
            groups.update(dict.fromkeys(group, largest))

    by_name: dict[str, list[File]] = defaultdict(list)
    for file, outline in outlines.items():
        by_name[outline.name].append(file)
    anywhere = []
    for file, outline in outlines.items():
        # A package's index sources files without being a part of them.
        for name in () if outline.name == "pkgIndex.tcl" else _names(outline.sourced):
            unite([file, *by_name.get(name, ())])
            if not name and not outline.provided:
                anywhere.append(file)
    if anywhere:
        unite(
            [*anywhere, *(f for f, outline in outlines.items() if not outline.provided)]
        )
    return groups
