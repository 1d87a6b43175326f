"""Decides which bodies need frames, by spreading effects from callees to callers."""

from __future__ import annotations

import re
from collections import defaultdict

from tcl2py.ir.bodies import FAR, Body, CallSite, Kind
from tcl2py.ir.nodes import HostBlock, Literal, text_of, variable_of
from tcl2py.ir.program import Program
from tcl2py.options import Summary
from tcl2py.runtime.core.names import tail_of

from .local_effects import find_local_effects
from .meanings import Meanings
from .sharing import (
    callee_summary,
    mention_borrowed,
    names_given,
    names_in,
    share,
    share_globals,
    share_mentioned,
    share_untraceable,
    variable_named,
    variables_reached,
)

_SCRIPT_MARKS = re.compile(
    r"\$[\w:{]|\[[a-z:]+[\s\]]|^\s*[a-z_][\w:]* .*[\n;]\s*\S", re.M
)


def looks_like_script(word: Literal) -> bool:
    if word.word is None or not word.word.braced:
        return False
    text = word.text
    starts_block = re.match(r"[ \t]*\n\s*(?:#|[A-Za-z_][\w:]*[ \t]+\S)", text)
    return bool(starts_block or (" " in text.strip() and _SCRIPT_MARKS.search(text)))


def settle_effects(program: Program, meanings: Meanings) -> None:
    options = program.options
    callers_of = {each.body: each.callers for each in program.definitions}
    if options.port:
        mention_borrowed(program)
    for body in reversed(program.bodies):
        if options.port:
            body.mentions.update(names_given(callers_of.get(body, [])))
        find_local_effects(program, body)
        if body.reaches_unnamed:
            body.caller_names |= body.mentions
    may_redefine = (
        program.bindings.defines_unnamed or options.surroundings.defines_unnamed
    )
    # The bodies to look at again when one's effects grow.
    dependents: dict[Body, list[Body]] = defaultdict(list)
    for body in program.bodies:
        body.framed |= body.kind is Kind.LAMBDA and body.reach > 0
        body.result_is_open |= may_redefine
        body.is_open |= body.is_loading and options.exact
        if _may_paste_code(body, callers_of.get(body, [])):
            why = "pastes text with substitutions into an expression"
            share_mentioned(program, body, why, body.line)
            body.expose()
        for site in body.calls:
            if site.function is not None and options.assumes and body in callers_of:
                _aim_at_callbacks(site, callers_of[body], meanings)
            for each in site.with_forwarded():
                if options.port and not each.known:
                    _trust_tool(program, each)
                for target in each.targets:
                    dependents[target].append(body)
        for child in body.children:
            dependents[child].append(body)
    _Spreader(program, 0).spread(dependents)
    if _unknown_code_may_reach_far(program, meanings):
        _Spreader(program, FAR).spread(dependents)
    share_globals(program)
    for body in program.bodies:
        for site in body.calls:
            _hold_in_cells(site)
        share_untraceable(body)


def _may_paste_code(body: Body, callers: list[CallSite]) -> bool:
    """Whether an unbraced expression visibly gets more than numbers and operators."""
    usages = body.variables.values()
    if not any(usage.pasted for usage in usages):
        return False
    given = [word for site in callers for word in site.arguments]
    assigned = [word for usage in usages for word in usage.literals]
    texts = (text_of(word) or "" for word in (*given, *assigned))
    return any("$" in text or "[" in text for text in texts)


def _aim_at_callbacks(
    site: CallSite, callers: list[CallSite], meanings: Meanings
) -> None:
    """Assume that `apply $parameter` runs only the literals that visible calls pass."""
    body, name = site.caller, variable_of(site.function)
    position = body.position_of(name)
    if position is None or body.usage(str(name)).writes > 1 or site.expands:
        return
    if meanings.mentions[tail_of(body.name)] > len(callers) + 1:
        return
    lambdas = []
    for caller in callers:
        given = next(iter(caller.arguments[caller.skipped + position :]), None)
        if caller.expands or type(given) is not Literal or given.compiled is None:
            return
        lambdas.append(given.compiled)
    site.targets, site.known = lambdas, bool(lambdas)


def _trust_tool(program: Program, site: CallSite) -> None:
    """A tool's command leaves its caller alone, unless it is given a way in."""
    body = site.caller
    words = site.arguments if site.name else site.arguments[1:]
    literals = [word for word in words if type(word) is Literal]
    site.is_tools |= site.function is not None and not site.targets
    site.known = site.is_tools = site.is_tools and not any(
        map(looks_like_script, literals)
    )
    names = body.variables.keys() & {*map(variable_named, words)}
    if named := [n for n in names if body.usage(n).reads or body.usage(n).is_link]:
        why = f'gives a variable\'s name to "{site.name or "a computed command"}"'
        share(program, body, named, why, site.line)


def _unknown_code_may_reach_far(program: Program, meanings: Meanings) -> bool:
    """Whether the file holds code that no call visibly runs, and that can see past
    its caller."""
    if program.options.dynamic or program.options.exact:
        return program.options.exact
    if any(
        meanings.mentions[word] > program.seen[word] for word in ("upvar", "uplevel")
    ):
        return True
    for definition in program.definitions:
        mentions = meanings.mentions[tail_of(definition.body.name)]
        escapes = not definition.callers or mentions > len(definition.callers) + 1
        if definition.body.reach > 1 and escapes and not definition.is_dead:
            return True
    return any(
        body.reach > (0 if body.kind is Kind.SCRIPT else 1)
        for body in program.bodies
        if body.kind in (Kind.LAMBDA, Kind.METHOD, Kind.SCRIPT)
    )


class _Spreader:
    def __init__(self, program: Program, unknown_reach: int) -> None:
        self.program = program
        self.options = program.options
        self.unknown_reach = unknown_reach

    def spread(self, dependents: dict[Body, list[Body]]) -> None:
        pending = dict.fromkeys(self.program.bodies)
        while pending:
            body, _ = pending.popitem()
            before = _effects(body)
            self._update(body)
            if before != _effects(body):
                pending.update(dict.fromkeys([body, *dependents[body]]))

    def _update(self, body: Body) -> None:
        if self.unknown_reach and body.evaluates:
            body.expose(self.unknown_reach)
        for site in body.calls:
            self._take_effects(body, site)
        if any(use.holds_names and use.is_shared for use in body.variables.values()):
            body.need_variables("computes a variable's name", body.line)
        for child in body.children:
            if child.kind in (Kind.SCRIPT, Kind.NAMESPACE):
                body.entangles |= child.entangles
                body.is_open |= child.is_open
            if child.kind is Kind.SCRIPT and child.reach:
                body.expose(child.reach)
            elif child.kind is Kind.NAMESPACE and child.reach > 1:
                body.expose(_one_less(child.reach))

    def _take_effects(self, body: Body, site: CallSite) -> None:
        is_callback = site.function is not None and type(site.function) is not Literal
        if is_callback and any(target.framed for target in site.targets):
            site.known = False
        if self.options.exact:
            _keep_exact(body, site)
        callee = "a lambda" if site.function else f'"{site.name}"'
        if not (site.name or site.function):
            callee = "a computed command"
        effects: list[Body | Summary] = [*site.targets, *filter(None, [site.external])]
        reach = max((each.reach for each in effects), default=0)
        jumps = max((each.jumps for each in effects), default=0)
        site.entangles = not site.known or any(each.entangles for each in effects)
        # A script may be run where the word means something else.
        site.jumps = not site.known or jumps > 0 or body.kind is Kind.SCRIPT
        if not site.known:
            why = f"calls {callee}, which may look at its variables"
            share_mentioned(self.program, body, why, site.line, self._names(site))
            body.expose(
                0 if site.targets and not self.options.exact else self.unknown_reach
            )
        elif site.host is not None and site.host.signature.sees_caller:
            self._take_host_effects(body, site)
        elif self.options.port and site.forwarded is not None and reach == 1:
            self._take_effects(body, site.forwarded)
            site.jumps, site.entangles = site.forwarded.jumps, site.forwarded.entangles
        elif reach and not _can_pass_variables(site):
            why = f"calls {callee}, which reaches into its caller"
            reached = variables_reached(site, callee_summary(site))
            if reached is None:
                share_mentioned(self.program, body, why, site.line, self._names(site))
            else:
                share(self.program, body, reached, why, site.line)
        body.entangles |= site.entangles
        body.is_open |= not site.known or any(target.is_open for target in site.targets)
        body.jumps = max(body.jumps, _one_less(jumps))
        is_seen = site.external or site.is_tools or any(t.exposed for t in site.targets)
        if reach > 1 or jumps or is_seen:
            body.expose(_one_less(reach))
        if reach > 1 and self.options.port:
            body.caller_names.update(callee_summary(site).names)
        if site.name is not None and site.direct is None and site.host is None:
            body.framed = True

    def _names(self, site: CallSite) -> frozenset[str]:
        """The variables that a call's words may name, or its callee does itself."""
        if not (self.options.port and site.caller.variables):
            return frozenset()
        words = site.arguments[site.skipped if site.name else 1 :]
        given = (names_in(word) for word in words if type(word) is Literal)
        return callee_summary(site).names.union(*given)

    def _take_host_effects(self, body: Body, site: CallSite) -> None:
        assert site.host is not None
        body.expose()
        blocks = [word for word in site.arguments if type(word) is HostBlock]
        texts = [text_of(word) for word in site.arguments]
        signature = site.host.signature
        is_in_sight = (
            blocks
            and len(blocks) == len(signature.block_positions(texts))
            and not signature.variable_positions(texts)
        )
        site.jumps = site.entangles = not is_in_sight
        if not (is_in_sight and self.options.port):
            why = f'calls "{site.name}", which looks at its variables'
            share_mentioned(self.program, body, why, site.line, self._names(site))


def _keep_exact(body: Body, site: CallSite) -> None:
    """Trust a call only where a change to its callee has this body compiled again."""
    callee = site.direct.body if site.direct else None
    # Code that is out of sight may ask by which word a proc was called.
    if callee is not None and callee.exposed and site.name != tail_of(callee.name):
        site.direct = None
    is_followed = site.direct is not None or type(site.function) is Literal
    site.known = site.known and is_followed and not body.is_open


def _effects(body: Body) -> tuple[int, ...]:
    return (
        body.framed,
        body.exposed,
        body.reach,
        body.jumps,
        body.reaches_unnamed,
        body.plain,
        body.is_partial,
        len(body.caller_names),
        sum(usage.is_shared for usage in body.variables.values() if body.is_partial),
        body.entangles,
        body.is_open,
    )


def _one_less(reach: int) -> int:
    return reach if reach == FAR else max(reach - 1, 0)


def _can_pass_variables(site: CallSite) -> bool:
    """Whether the callee only links variables that the call names outright."""
    site.by_name = ()
    if site.expands or site.function or site.is_tools:
        return False
    summary = callee_summary(site)
    positions = sorted(position + site.skipped for position in summary.by_name or ())
    if not positions or positions[-1] >= len(site.arguments):
        return False
    for position in positions:
        name = text_of(site.arguments[position])
        if not name or "(" in name or "::" in name:
            return False
        usage = site.caller.variables.get(name)
        # The `Var` of a link has the name of the variable that it leads to.
        if usage is not None and usage.is_link:
            if summary.shows_names or name not in site.open_links:
                return False
    site.by_name = positions
    return True


def _hold_in_cells(site: CallSite) -> None:
    body = site.caller
    for position in site.by_name if body.plain else ():
        name = str(text_of(site.arguments[position]))
        is_new, usage = name not in body.variables, body.usage(name)
        usage.is_shared |= is_new and body.is_partial  # another callee may name it too
        usage.cell = usage.needs_var = True
        usage.is_shared |= body.owns_globals and not usage.writes
