"""Works out what each call calls."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from functools import cached_property, reduce

from tcl2py import diagnostics
from tcl2py.lowering.nodes import Literal
from tcl2py.options import Summary
from tcl2py.runtime.core.catalog import ENSEMBLES, FAMILY_OF, NAMESPACE_FAMILIES
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.values.globbing import glob_match

from .facts import (
    Body,
    CallSite,
    Definition,
    FileFacts,
    Kind,
    parent_of,
    qualified,
    tail_of,
)
from .reader import inlined_commands

_COMMENT_LINE = re.compile(r"(?m)^[ \t]*#.*")
_RESHAPES_ENSEMBLES = re.compile(
    r"namespace\s+(?:delete|forget|ensemble\s+conf)|-clear\b"
)
_OBJECT_COMMANDS = frozenset(("my", "self", "next", "nextto"))
_LACKING_FAMILIES = ("tcl::unsupported::", "thread::", "tsv::", "tpool::")
# A name that is defined more often is as good as unknown, and costly to follow.
_MOST_REDEFINITIONS = 12
_SNIT_COMMANDS = frozenset(
    "from install installhull mymethod myproc mytypemethod mytypevar myvar typevariable".split()
)
_TK_COMMANDS = frozenset(
    "bind bindtags button canvas checkbutton clipboard destroy entry font frame grab grid"
    " label labelframe listbox menu menubutton pack panedwindow radiobutton scrollbar"
    " spinbox tk tkwait toplevel winfo wm".split()
)


def without_comments(text: str) -> str:
    return _COMMENT_LINE.sub("", text)


class Resolver:
    def __init__(self, file: FileFacts) -> None:
        self.file = file
        self.options = file.options
        self.defined: dict[str, list[Definition]] = defaultdict(list)
        for definition in file.definitions:
            if definition.full_name is not None:
                self.defined[definition.full_name].append(definition)
        self.imported = self._imports()
        for namespace, origin in file.vague_imports:
            members = (name for name in self.defined if parent_of(name) == origin)
            file.rebound.update(
                str(qualified(namespace, tail_of(name))) for name in members
            )
        self.hosts = {
            name: host for host, names in self.options.hosts.items() for name in names
        }

    @cached_property
    def code(self) -> str:
        return without_comments(self.file.text)

    @cached_property
    def mentions(self) -> Counter[str]:
        return Counter(re.findall(r"[^\s\[\]{}\";:$]+", self.code))

    @cached_property
    def _definitions_in_strings(self) -> set[str]:
        """Tails of the procs that may be defined in any namespace: the reader saw only
        data there, or could not tell the namespace."""
        spelled = Counter(
            map(tail_of, re.findall(r'\bproc[ \t]+([^\s"{}]+)', self.code))
        )
        spelled.subtract(tail_of(d.body.name) for d in self.file.definitions)
        homeless = {
            tail_of(d.body.name) for d in self.file.definitions if d.full_name is None
        }
        return (
            homeless
            | self._name_material()
            | {name for name, count in spelled.items() if count > 0}
        )

    def _name_material(self) -> set[str]:
        """Literal words that may become the names of commands."""
        makers = {
            tail_of(b.name)
            for b in self.file.bodies
            if b.kind is Kind.PROC and b.computed_names
        }
        calls = (
            s
            for b in self.file.bodies
            for s in b.calls
            if tail_of(s.name or "") in makers
        )
        passed = {
            a.text
            for site in calls
            for a in site.arguments[:1]
            if isinstance(a, Literal)
        }
        return {tail_of(word) for word in passed | self.file.name_material}

    def _imports(self) -> dict[str, str]:
        """Where each visible import comes from."""
        imported = {}
        members = defaultdict(list)
        for name in (
            (*self.defined, *self.options.externals) if self.file.imports else ()
        ):
            members[parent_of(name)].append(name)
        for namespace, pattern in self.file.imports:
            for origin in (qualified(namespace, pattern), qualified("::", pattern)):
                for name in members[parent_of(origin or "")]:
                    exports = self.file.exports.get(parent_of(name), ["*"])
                    wanted = glob_match(tail_of(pattern), tail_of(name))
                    if wanted and any(
                        glob_match(export, tail_of(name)) for export in exports
                    ):
                        imported[str(qualified(namespace, tail_of(name)))] = name
        return imported

    def bound_names(self) -> set[str]:
        """The full names that the program gives a meaning, of those that matter to
        built-in commands."""
        foreign = (
            name
            for name, summary in self.options.externals.items()
            if parent_of(name) != "::" or _must_be_foreseen(tail_of(name), summary)
        )
        names = {
            *self.defined,
            *self.file.rebound,
            *self.imported,
            *self.file.ensembles,
            *foreign,
        }
        names.update(f"::{name}" for name in self.hosts)
        for name in list(names) if any(n.startswith("::tcl::") for n in names) else ():
            ensemble = parent_of(name).removeprefix("::tcl::")
            if ensemble in ENSEMBLES and find_spec(f"{ensemble} {tail_of(name)}"):
                names.add(f"::{ensemble}")
        if not self.options.dynamic:
            names.update(f"::{name}" for name in self._definitions_in_strings)
        return {n for n in names if tail_of(n) in FAMILY_OF or "::tcl::mathfunc::" in n}

    def resolve_all(self) -> None:
        for definition in self.file.definitions:
            definition.callers.clear()
        for body in self.file.bodies:
            for site in body.calls:
                if site.name is not None:
                    self._resolve(site, site.name)

    def _resolve(self, site: CallSite, name: str) -> None:
        site.targets, site.direct, site.external = [], None, None
        site.host, site.known, site.skipped = None, False, 0
        namespace = site.caller.namespace
        candidates = [qualified(namespace, name)]
        if namespace is not None and not self.file.has_path(namespace):
            candidates.append(qualified("::", name))
        for full_name in filter(None, candidates):
            if (
                full_name in self.file.rebound
                or tail_of(name) in self._definitions_in_strings
            ):
                return
            if self._aim(site, full_name):
                if site.direct is not None and full_name != candidates[0]:
                    self.file.fixed.setdefault(namespace or "::", set()).add(
                        f"::{name}"
                    )
                return
        site.host = self.hosts.get(name.removeprefix("::"))
        site.known = site.host is not None

    def _aim(self, site: CallSite, full_name: str) -> bool:
        """Point a call at the command of that name, if there is one."""
        origin = self.imported.get(full_name, full_name)
        if origin in self.file.ensembles:
            origin = self._subcommand(site, origin) or origin
            if not site.skipped:
                return True
        definitions = self.defined.get(origin, [])
        if len(definitions) > _MOST_REDEFINITIONS:
            return True
        site.external = self.options.externals.get(origin)
        if not definitions and site.external is None:
            return False
        site.targets = [definition.body for definition in definitions]
        if definitions and site.external is not None:
            for body in site.targets:
                body.result_is_open = True
            if not (site.external.reach or site.external.jumps):
                site.external = None
        # Until its definition has run, the name may mean a built-in command.
        site.known = self.options.assumes and (
            tail_of(origin) not in FAMILY_OF
            or parent_of(origin) != "::"
            and all(definition.certain for definition in definitions)
            or "::" in (site.name or "").lstrip(":")
        )
        for definition in definitions:
            definition.callers.append(site)
        sole = definitions[0] if len(definitions) == 1 else None
        if sole and sole.certain and site.known and full_name not in self.imported:
            fits = not site.expands and sole.body.accepts(
                len(site.arguments) - site.skipped
            )
            # A direct call shows in `info level` under the proc's own name.
            renamed = site.name != tail_of(origin) and self.file.reads_call_words
            fits = fits and not renamed
            if fits and site.caller.kind is not Kind.SCRIPT and not site.external:
                site.direct = sole
        return True

    def _subcommand(self, site: CallSite, ensemble: str) -> str | None:
        word = site.arguments[0] if site.arguments else None
        if not isinstance(word, Literal) or _RESHAPES_ENSEMBLES.search(self.code):
            return None
        name = f"{ensemble}::{word.text}"
        exports = self.file.exports.get(ensemble, [])
        if name not in self.defined or not any(
            glob_match(e, word.text) for e in exports
        ):
            return None
        if name in self.file.rebound or ensemble in self.defined:
            return None
        site.skipped = 1
        return name

    def mark_early_calls(self) -> None:
        """Stop trusting the calls that can run before their proc is defined."""
        by_body = {definition.body: definition for definition in self.file.definitions}
        loading = [b for b in self.file.bodies if b.kind in (Kind.FILE, Kind.NAMESPACE)]
        visited: set[Body] = set()
        for root in sorted(
            (s for b in loading for s in b.calls), key=lambda s: s.order
        ):
            pending = [root]
            while pending:
                site = pending.pop()
                for target in site.targets:
                    definition = by_body.get(target)
                    ready = definition.order if definition else 0
                    if definition and site.skipped:
                        ready = max(ready, self.file.ensembles[target.namespace or ""])
                    if definition and definition.certain and ready > root.order:
                        site.direct = None
                        site.known = site.known and len(site.targets) > 1
                    if target not in visited:
                        visited.add(target)
                        pending += target.calls
                        pending += [s for child in target.children for s in child.calls]

    def note_undefined(self) -> None:
        """List the commands that nothing visible defines, for the report."""
        tails = {tail_of(name) for name in (*self.defined, *self.file.rebound)}
        tails |= {tail_of(name) for name in (*self.file.ensembles, *self.imported)}
        tails |= self._definitions_in_strings | FAMILY_OF.keys() | _OBJECT_COMMANDS
        for body in self.file.bodies:
            for site in body.calls:
                name = site.name
                if name in body.foreign_commands or (
                    body.foreign_commands and name in _SNIT_COMMANDS
                ):
                    continue
                if name is None or site.targets or site.external or site.host:
                    continue
                plain = name.removeprefix("::")
                if plain.startswith(_LACKING_FAMILIES):
                    self.file.notes.append(
                        diagnostics.Diagnostic(
                            diagnostics.UNSUPPORTED, plain, site.line, site.column
                        )
                    )
                    continue
                if (
                    tail_of(name) in tails
                    or plain.rpartition("::")[0] in NAMESPACE_FAMILIES
                ):
                    continue
                if plain.startswith(("tcl::", "oo::")) and "mathfunc" not in plain:
                    continue
                code, message = diagnostics.UNDEFINED_COMMAND, name
                if plain in _TK_COMMANDS or plain.startswith(("ttk::", "tk_", "tk::")):
                    code, message = diagnostics.UNSUPPORTED, f"Tk ({name})"
                self.file.notes.append(
                    diagnostics.Diagnostic(code, message, site.line, site.column)
                )


def _must_be_foreseen(builtin: str, summary: Summary) -> bool:
    """Whether code must allow for another file's global proc of a built-in's name.

    A command that is not inlined follows its name at run time anyway. A conditional
    definition is most often a stand-in for an older Tcl.
    """
    is_followed = builtin not in inlined_commands() and not (
        summary.reach or summary.jumps
    )
    return summary.certain and not is_followed


def callee_summary(site: CallSite) -> Summary:
    """What is known of everything that a call may run."""
    summaries = [target.summary() for target in site.targets]
    summaries += [site.external] if site.external else []
    return reduce(Summary.merged, summaries) if summaries else Summary()
