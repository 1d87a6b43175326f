"""What a command's name may mean, given all the definitions and imports in sight."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from tcl2py.ir.bodies import Definition, HostCommand, Kind
from tcl2py.ir.definitions import CLASS_DEFINER, OBJECT_DEFINER
from tcl2py.ir.nodes import text_of
from tcl2py.ir.program import Program, Resolution, without_comments
from tcl2py.options import Import, Summary
from tcl2py.reading.commands import inlined_commands
from tcl2py.runtime.core.catalog import ENSEMBLES, FAMILY_OF, NAMESPACE_FAMILIES
from tcl2py.runtime.core.names import parent_of, qualified, tail_of
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.core.units.reliances import ANY_OBJECT
from tcl2py.runtime.values.globbing import glob_match, is_literal

from .bindings import ANY_NAMESPACE

_SPELLED_PROC = re.compile(r'\bproc[ \t]+([^\s"{}]+)')
# The start of a line, up to a word in the middle of a quoted sentence.
_IN_SENTENCE = re.compile(r'[^"]*"[^"\[;{]*(?<!eval)(?<=[a-z]) ')
_PARAMETERS = (" {", " \\{", " $", " args")
_ASKS_FOR_VERSION = re.compile(r"tcl_?version|provide\s+Tcl\b|info\s+comm")
_ON_OBJECT_PATHS = re.compile(r"::oo(?:::Helpers|::Obj\d+)?")
_WORD = re.compile(r"[^\s\[\]{}\";:$]+")


@dataclass
class Meaning:
    """Everything that one word may run."""

    definitions: list[Definition] = field(default_factory=list)
    # What is known of procs in other files, and of built-in commands.
    externals: list[Summary] = field(default_factory=list)
    # An ensemble with no options, by its full name.
    ensemble: str | None = None
    # It may also run something that is not listed.
    is_open: bool = False
    is_imported: bool = False
    # Something in sight gives it a meaning, even if that is not followed.
    is_defined: bool = False


class Meanings:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.bindings = program.bindings
        self.externals = program.options.surroundings.procs
        self.defined: dict[str, list[Definition]] = defaultdict(list)
        for definition in program.definitions:
            if definition.full_name is not None and not definition.is_dead:
                self.defined[definition.full_name].append(definition)
        self.imports: dict[str, list[Import]] = defaultdict(list)
        others = sorted(program.options.surroundings.imports, key=str)
        for each in dict.fromkeys([*self.bindings.imports, *others]):
            self.imports[each.into].append(each)
        self.hosts = {
            name: HostCommand(module, signature)
            for module, commands in program.options.hosts.items()
            for name, signature in commands.items()
        }
        self._known: dict[tuple[str | None, str], Meaning] = {}

    @cached_property
    def code(self) -> str:
        return without_comments(self.program.text)

    @cached_property
    def mentions(self) -> Counter[str]:
        """How often each word, or part of a qualified one, stands in the code."""
        return Counter(_WORD.findall(self.code))

    @cached_property
    def unplaced(self) -> set[str]:
        """Tails of the procs that may be defined in any namespace: the reader saw only
        data there, or could not tell the namespace."""
        definitions = self.program.definitions
        spelled = Counter(map(tail_of, _spelled_procs(self.code)))
        spelled.subtract(tail_of(each.body.name) for each in definitions)
        homeless = {tail_of(d.body.name) for d in definitions if d.full_name is None}
        return homeless | self._name_material() | set(+spelled)

    def _name_material(self) -> set[str]:
        """Literal words that may become the names of commands."""
        bodies = self.program.bodies
        makers = {
            tail_of(b.name) for b in bodies if b.kind is Kind.PROC and b.computed_names
        }
        passed = {
            text_of(site.arguments[0]) or ""
            for body in bodies
            for site in body.calls
            if site.arguments and tail_of(site.name or "") in makers
        }
        return set(map(tail_of, passed | self.bindings.name_material))

    @cached_property
    def _namespaces(self) -> set[str]:
        """Those whose commands are in sight."""
        own = map(parent_of, self.defined)
        built_in = (f"::{name}" for name in NAMESPACE_FAMILIES)
        return {*own, *built_in, *self.program.options.surroundings.namespaces}

    def of(self, namespace: str | None, word: str) -> Meaning:
        """What a word means in a namespace. None is one that is not known."""
        if word.startswith("::"):
            namespace = "::"
        if (namespace, word) not in self._known:
            self._known[namespace, word] = self._look_up(namespace, word)
        return self._known[namespace, word]

    def _look_up(self, namespace: str | None, word: str) -> Meaning:
        if tail_of(word) in self.unplaced:
            return Meaning(is_open=True, is_defined=True)
        meaning = Meaning()
        if namespace is None:
            return meaning
        if self._add(meaning, str(qualified(namespace, word)), set()):
            return meaning
        if "::" not in word:
            anywhere = self.imports.get("*", []) if namespace != "::" else []
            for each in (*self.imports.get(namespace, ()), *anywhere):
                if each.by_path:
                    self._follow(meaning, each, word, set())
        if namespace != "::":
            self._add(meaning, str(qualified("::", word)), set())
        return meaning

    def _add(self, meaning: Meaning, name: str, visited: set[str]) -> bool:
        """Add what has this full name. Says whether something surely has."""
        if name in visited:
            return False
        visited.add(name)
        definitions, external = self.defined.get(name, []), self.externals.get(name)
        if name in self.bindings.rebound:
            meaning.is_open = meaning.is_defined = True
            return True
        if name in self.bindings.ensembles:
            meaning.is_open |= meaning.is_defined or bool(definitions)
            meaning.ensemble, meaning.is_defined = name, True
            return True
        if parent_of(name)[2:] in ("tcl::mathfunc", "tcl::mathop") and not definitions:
            external = external or (Summary() if find_spec(name[2:]) else None)
        meaning.definitions += definitions
        meaning.externals += filter(None, [external])
        meaning.is_defined |= bool(definitions or external)
        is_sure = any(d.certain for d in definitions) or bool(
            external and external.certain
        )
        for each in self.imports.get(parent_of(name), ()):
            if not each.by_path and (not is_sure or each.is_forced and each.pattern):
                self._follow(meaning, each, tail_of(name), visited)
        return is_sure

    def _follow(
        self, meaning: Meaning, each: Import, tail: str, visited: set[str]
    ) -> None:
        """Add what an import may bring. It may also not have happened."""
        if each.pattern is None:
            meaning.is_open = True
            return
        if not glob_match(tail_of(each.pattern), tail):
            return
        bases = ("::",) if each.into == "*" else (each.into, "::")
        origins = {parent_of(str(qualified(base, each.pattern))) for base in bases}
        found = Meaning()
        for origin in sorted(origins):
            self._add(found, str(qualified(origin, tail)), visited)
        if found.is_defined:
            meaning.definitions += found.definitions
            meaning.externals += found.externals
            meaning.is_defined = meaning.is_imported = True
        in_sight = any(o in self._namespaces or o in self.imports for o in origins)
        is_named = is_literal(tail_of(each.pattern))
        is_unseen = not found.is_defined and (is_named or not in_sight)
        meaning.is_open |= found.is_open or found.ensemble is not None or is_unseen

    def bound_builtins(self) -> set[str]:
        """The full names that the program gives a meaning, of those that matter to
        built-in commands."""
        foreign = (
            name
            for name, summary in self.externals.items()
            if parent_of(name) != "::" or _must_be_foreseen(tail_of(name), summary)
        )
        bindings = self.bindings
        names = {*self.defined, *bindings.rebound, *bindings.ensembles, *foreign}
        names.update(f"::{name}" for name in self.hosts)
        names -= self._stand_ins()
        if not self.program.options.dynamic:
            names.update(f"::{name}" for name in self.unplaced)
        for name in [name for name in names if name.startswith("::tcl::")]:
            ensemble = parent_of(name).removeprefix("::tcl::")
            if ensemble in ENSEMBLES and find_spec(f"{ensemble} {tail_of(name)}"):
                names.add(f"::{ensemble}")
        names = {
            n for n in names if tail_of(n) in FAMILY_OF or "::tcl::mathfunc::" in n
        }
        names |= self._imported_builtins({tail_of(name) for name in names})
        return names | {
            f"{ANY_OBJECT}::{tail_of(name)}"
            for name in names
            if self._objects_see(name)
        }

    def _objects_see(self, name: str) -> bool:
        """Whether a method may find a command through its object's namespace."""
        surroundings = self.program.options.surroundings
        paths = self.bindings.object_paths | surroundings.object_paths
        if self.bindings.hides_paths or surroundings.hides_paths:
            return True
        home = parent_of(name)
        return bool(_ON_OBJECT_PATHS.fullmatch(home) or {ANY_NAMESPACE, home} & paths)

    def _stand_ins(self) -> set[str]:
        """With --port, the built-in commands that are defined only for an older Tcl."""
        if not (self.program.options.port and self.program.matches(_ASKS_FOR_VERSION)):
            return set()
        loading = set(self.program.top.children)
        return {
            f"::{name}"
            for name in inlined_commands()
            if f"::{name}" not in self.bindings.rebound
            and (definitions := self.defined.get(f"::{name}"))
            and all(d.body in loading and not d.certain for d in definitions)
        }

    def _imported_builtins(self, tails: set[str]) -> set[str]:
        names = set()
        for namespace, imports in list(self.imports.items()):
            named = {tail_of(each.pattern or "") for each in imports} & FAMILY_OF.keys()
            is_vague = any(each.pattern is None for each in imports)
            home = "::" if namespace == "*" else namespace
            for tail in tails | named:
                meaning = Meaning()
                for each in imports:
                    self._follow(meaning, each, tail, set())
                if meaning.is_defined or is_vague or tail in named:
                    names.add(str(qualified(home, tail)))
        return names


def _spelled_procs(code: str) -> Iterator[str]:
    """The word after each `proc`, but for those in messages."""
    for found in _SPELLED_PROC.finditer(code):
        line = code.rfind("\n", 0, found.start()) + 1
        is_followed = code.startswith(_PARAMETERS, found.end())
        if is_followed or not _IN_SENTENCE.fullmatch(code, line, found.start()):
            yield found[1]


def _must_be_foreseen(builtin: str, summary: Summary) -> bool:
    """Whether code must allow for another file's global proc of a built-in's name.

    A command that is not inlined follows its name at run time anyway. A conditional
    definition is most often a stand-in for an older Tcl.
    """
    has_effects = summary.reach or summary.jumps
    return summary.certain and bool(has_effects or builtin in inlined_commands())


class Shadows:
    """Says where a built-in command's name may mean something else."""

    def __init__(self, everywhere: frozenset[str], bound: set[str]) -> None:
        self.everywhere = everywhere
        self.bound = bound
        self.tails = {tail_of(name) for name in bound}

    def __call__(self, resolution: Resolution) -> bool:
        body, namespace = resolution.body, resolution.namespace
        name = resolution.word.removeprefix("::")
        if name in self.everywhere or resolution.word in body.foreign_commands:
            return True
        if name == "variable" and namespace in (CLASS_DEFINER, OBJECT_DEFINER):
            return True
        if namespace and namespace.startswith("::tcl::"):
            if find_spec(f"{namespace.removeprefix('::tcl::')} {name}"):
                return True  # as in ::tcl::dict, where `set` is `dict set`
        if tail_of(name) not in self.tails:
            return False
        if namespace is not None:
            homes = ["::", namespace]
        elif body.neighbours is None or "::" in name:
            return True
        elif f"{ANY_OBJECT}::{name}" in self.bound:
            return True
        else:
            homes = ["::", *body.neighbours]
        return any(qualified(home, name) in self.bound for home in homes)
