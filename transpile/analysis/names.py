"""Works out what each call calls."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

from tcl2py.ir.bodies import Body, CallSite, Definition, Kind
from tcl2py.ir.nodes import Expanded, Literal, text_of
from tcl2py.ir.program import Program
from tcl2py.options import Summary
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.names import parent_of, qualified, tail_of
from tcl2py.runtime.values.globbing import glob_match

from .meanings import Meaning, Meanings

_RESHAPES_ENSEMBLES = re.compile(
    r"namespace\s+(?:delete|forget|ensemble\s+conf)|-clear\b"
)
_LEAVE_CALLER_ALONE = ("cd", "close", "exec", "file", "glob", "open", "puts")
# A name that is defined more often is as good as unknown, and costly to follow.
_MOST_REDEFINITIONS = 12


def resolve_names(program: Program) -> Meanings:
    meanings = Meanings(program)
    resolver = _Resolver(program, meanings)
    for definition in program.definitions:
        definition.callers.clear()
    for body in program.bodies:
        for site in body.calls:
            resolver.resolve(site)
    return meanings


def is_self_evident(site: CallSite, definition: Definition) -> bool:
    """Whether a direct call's word names its proc wherever the file is loaded, and
    whatever else is defined."""
    word, caller = str(site.name), site.caller
    if word.startswith("::"):
        return not definition.body.is_relative
    ensemble = definition.body.namespace
    meant = ensemble if site.skipped else definition.full_name
    is_first_choice = qualified(caller.namespace, word) == meant
    return is_first_choice and caller.is_relative == definition.body.is_relative


def is_subcommand(program: Program, ensemble: str, word: str) -> bool:
    """Whether a word means the proc of that name in one of the file's ensembles."""
    exports = program.bindings.exports.get(ensemble, [])
    is_exported = "::" not in word and any(glob_match(e, word) for e in exports)
    return is_exported and not program.matches(_RESHAPES_ENSEMBLES)


def _may_be_tools(word: str) -> bool:
    """Whether a command does no more to its caller than a tool's command does."""
    name = word.removeprefix("::")
    return name not in FAMILY_OF or name in _LEAVE_CALLER_ALONE


class _Resolver:
    def __init__(self, program: Program, meanings: Meanings) -> None:
        self.program = program
        self.options = program.options
        self.meanings = meanings
        # For a call that cannot be followed: all that goes by the same name.
        self.namesakes: dict[str, list[Body]] = defaultdict(list)
        self.foreign_namesakes: dict[str, list[Summary]] = defaultdict(list)
        if self.options.port:
            for body in program.bodies:
                if body.method or body.kind is Kind.PROC:
                    self.namesakes[body.method or tail_of(body.name)].append(body)
            for name, summary in meanings.externals.items():
                self.foreign_namesakes[tail_of(name)].append(summary)

    def resolve(self, site: CallSite) -> None:
        site.targets, site.direct, site.external, site.host = [], None, None, None
        site.known, site.skipped, site.forwarded = False, 0, None
        if site.function is not None:
            function = site.function
            compiled = function.compiled if type(function) is Literal else None
            if compiled is not None and compiled.kind is Kind.LAMBDA:
                site.targets, site.known = [compiled], self.options.resolves_calls
            return
        if site.name is not None:
            self._resolve_word(site, site.name)
        if self.options.port and not site.known:
            self._aim_at_namesakes(site)
        self._find_forwarded(site)

    def _resolve_word(self, site: CallSite, word: str) -> None:
        meaning = self.meanings.of(site.caller.namespace, word)
        if meaning.ensemble is not None and not meaning.is_open:
            meaning = self._subcommand(site, meaning.ensemble)
        elif not (meaning.is_defined or meaning.is_open):
            meaning = self._foreign_subcommand(site, word) or meaning
        if not meaning.is_defined:
            site.host = (
                None
                if meaning.is_open
                else self.meanings.hosts.get(word.removeprefix("::"))
            )
            site.known = site.host is not None
            return
        if meaning.is_open or len(meaning.definitions) > _MOST_REDEFINITIONS:
            return
        definitions = list(dict.fromkeys(meaning.definitions))
        site.targets = [definition.body for definition in definitions]
        site.external = (
            reduce(Summary.merged, meaning.externals) if meaning.externals else None
        )
        for definition in definitions:
            definition.callers.append(site)
            definition.body.result_is_open |= site.external is not None
        if (
            definitions
            and site.external
            and not (site.external.reach or site.external.jumps)
        ):
            site.external = None  # it can take the place of ours at run time
        # Until its definition has run, the name may mean a built-in command.
        is_settled = all(
            definition.certain and parent_of(str(definition.full_name)) != "::"
            for definition in definitions
        )
        site.known = self.options.resolves_calls and (
            word.removeprefix("::") not in FAMILY_OF
            or bool(definitions and is_settled and not meaning.is_imported)
        )
        if site.known and len(definitions) == 1 and not meaning.is_imported:
            if self._can_be_direct(site, definitions[0]):
                site.direct = definitions[0]

    def _can_be_direct(self, site: CallSite, definition: Definition) -> bool:
        if not definition.certain or site.external or site.expands:
            return False
        if site.caller.kind is Kind.SCRIPT:
            return False
        # A direct call shows in `info level` under the proc's own name.
        is_renamed = site.name != tail_of(definition.body.name)
        if is_renamed and self.program.reads_call_words:
            return False
        may_float = self.options.surroundings.sources_elsewhere
        if may_float and not is_self_evident(site, definition):
            return False
        return definition.body.accepts(len(site.arguments) - site.skipped)

    def _subcommand(self, site: CallSite, ensemble: str) -> Meaning:
        word = text_of(site.arguments[0]) if site.arguments else None
        if word and is_subcommand(self.program, ensemble, word):
            meaning = self.meanings.of("::", f"{ensemble}::{word}")
            if meaning.definitions and not (meaning.is_open or meaning.ensemble):
                site.skipped = 1
                return meaning
        return Meaning(is_open=True, is_defined=True)

    def _foreign_subcommand(self, site: CallSite, word: str) -> Meaning | None:
        """A proc that another file's ensemble exports, unless it sees past its caller."""
        first = text_of(site.arguments[0]) if site.arguments else None
        if not first or "::" in first or self.program.matches(_RESHAPES_ENSEMBLES):
            return None
        meaning = self.meanings.of(site.caller.namespace, f"{word} {first}")
        is_near = all(max(each.reach, each.jumps) <= 1 for each in meaning.externals)
        if (
            meaning.is_open
            or meaning.definitions
            or not (meaning.externals and is_near)
        ):
            return None
        site.skipped = 1
        return meaning

    def _aim_at_namesakes(self, site: CallSite) -> None:
        """With --port, what cannot be followed runs a namesake or is the tool's."""
        method = text_of(site.arguments[0]) if site.arguments else None
        names = [tail_of(site.name or ""), method or ""]
        site.targets = [body for name in names for body in self.namesakes.get(name, ())]
        foreign = [s for name in names for s in self.foreign_namesakes.get(name, ())]
        site.external = reduce(Summary.merged, foreign) if foreign else None
        site.is_tools = _may_be_tools(site.name or "")

    def _find_forwarded(self, site: CallSite) -> None:
        positions = {target.forwards for target in site.targets}
        positions.update([site.external.forwards] if site.external else [])
        start = positions.pop() if len(positions) == 1 and not site.is_tools else None
        words = site.arguments[site.skipped :]
        if start is None or any(type(word) is Expanded for word in words[:start]):
            return
        name = text_of(words[start]) if words[start:] else None
        if name and _may_be_tools(name) and not name.split()[1:]:
            site.forwarded = CallSite(
                name,
                words[start + 1 :],
                site.caller,
                site.line,
                site.column,
                site.order,
            )
            site.forwarded.expands = True  # so that it is never a direct call
            self.resolve(site.forwarded)


def mark_early_calls(program: Program) -> None:
    """Stop trusting the calls that can run before their proc is defined."""
    by_body = {definition.body: definition for definition in program.definitions}
    loading = [b for b in program.bodies if b.kind in (Kind.FILE, Kind.NAMESPACE)]
    roots = sorted((site for b in loading for site in b.calls), key=lambda s: s.order)
    _mark_early_namesakes(program, sorted(root.line for root in roots))
    visited: set[Body] = set()
    for root in roots:
        pending = [root]
        while pending:
            site = pending.pop()
            for target in site.targets:
                definition = by_body.get(target)
                if definition is not None and definition.certain:
                    ready = definition.order
                    if site.skipped:
                        ensembles = program.bindings.ensembles
                        ready = max(ready, ensembles.get(target.namespace or "", 0))
                    if ready > root.order:
                        site.direct = None
                        site.known = site.known and len(site.targets) > 1
                if target not in visited:
                    visited.add(target)
                    pending += target.calls
                    pending += [s for child in target.children for s in child.calls]


def _mark_early_namesakes(program: Program, running: Sequence[int]) -> None:
    """Until its proc is defined, a word may mean a global command, even an unseen one.
    Any call that the file makes before then, on a line of `running`, may lead to it."""
    for definition in program.definitions:
        for site in definition.callers:
            word, following = str(site.name), bisect_left(running, site.line)
            if not site.known or qualified("::", word) == definition.full_name:
                continue
            if following == len(running) or running[following] > definition.body.line:
                continue
            site.direct, site.known = None, False
