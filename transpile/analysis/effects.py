"""Decides which bodies need frames, by spreading effects from callees to callers."""

from __future__ import annotations

from collections import defaultdict

from tcl2py.lowering.nodes import Literal, Node

from .facts import FAR, MOST_TRACKED_VARIABLES, Body, CallSite, FileFacts, Kind, tail_of
from .resolving import Resolver, callee_summary


def settle_effects(file: FileFacts, resolver: Resolver) -> None:
    callers: dict[Body, list[Body]] = defaultdict(list)
    definitions = {definition.body: definition for definition in file.definitions}
    for body in file.bodies:
        body.framed |= body.kind is Kind.LAMBDA and body.reach > 0
        if len(body.variables) > MOST_TRACKED_VARIABLES:
            body.need_variables("has too many variables to follow", body.line)
        body.result_is_open |= file.defines_unnamed
        if _may_paste_code(
            body, definitions[body].callers if body in definitions else []
        ):
            body.need_variables(
                "pastes text with substitutions into an expression", body.line
            )
            body.expose()
        for site in body.calls:
            if site.function is not None and body in definitions:
                _aim_at_callbacks(site, definitions[body].callers, resolver)
            for target in site.targets:
                callers[target].append(body)
        for child in body.children:
            callers[child].append(body)
    _spread(file, callers, 0)
    if _unknown_code_may_reach_far(file, resolver):
        _spread(file, callers, FAR)
    for body in file.bodies:
        for site in body.calls if body.plain else ():
            for position in site.by_name:
                body.usage(_literal_text(site.arguments[position])).cell = True


def _may_paste_code(body: Body, callers: list[CallSite]) -> bool:
    """Whether an unbraced expression visibly gets more than numbers and operators."""
    pasted = [usage for usage in body.variables.values() if usage.pasted]
    if not pasted:
        return False
    given = [node for site in callers for node in site.arguments]
    assigned = [
        literal for usage in body.variables.values() for literal in usage.literals
    ]
    return any(
        "$" in text or "[" in text for text in map(_literal_text, [*given, *assigned])
    )


def _aim_at_callbacks(
    site: CallSite, callers: list[CallSite], resolver: Resolver
) -> None:
    """Assume that `apply $parameter` runs only the literals that visible calls pass."""
    body = site.caller
    name = site.function.variable if site.function else None
    names = [parameter for parameter, _ in body.named]
    if name not in names or body.usage(str(name)).writes > 1 or site.expands:
        return
    if (
        not resolver.options.assumes
        or resolver.mentions[tail_of(body.name)] > len(callers) + 1
    ):
        return
    lambdas = []
    for caller in callers:
        given = caller.arguments[caller.skipped :][names.index(name) :][:1]
        if caller.expands or not given or not isinstance(given[0], Literal):
            return
        if given[0].compiled is None:
            return
        lambdas.append(given[0].compiled)
    site.targets, site.known = lambdas, bool(lambdas)


def _unknown_code_may_reach_far(file: FileFacts, resolver: Resolver) -> bool:
    """Whether the file holds code that no call visibly runs, and that can see past
    its caller."""
    if file.options.dynamic:
        return False
    if any(resolver.mentions[word] > file.seen[word] for word in ("upvar", "uplevel")):
        return True
    for definition in file.definitions:
        mentions = resolver.mentions[tail_of(definition.body.name)]
        escapes = not definition.callers or mentions > len(definition.callers) + 1
        if definition.body.reach > 1 and escapes:
            return True
    return any(
        body.reach > (body.kind is not Kind.SCRIPT)
        for body in file.bodies
        if body.kind in (Kind.LAMBDA, Kind.METHOD, Kind.SCRIPT)
    )


def _spread(
    file: FileFacts, callers: dict[Body, list[Body]], unknown_reach: int
) -> None:
    pending = dict.fromkeys(file.bodies)
    while pending:
        body, _ = pending.popitem()
        before = _effects(body)
        if unknown_reach and body.evaluates:
            body.expose(unknown_reach)
        for site in body.calls:
            _take_effects(body, site, unknown_reach)
        for child in body.children:
            if child.kind is Kind.SCRIPT and child.reach:
                body.expose(child.reach)
            elif child.kind is Kind.NAMESPACE and child.reach > 1:
                body.expose(_one_less(child.reach))
        if before != _effects(body):
            pending.update(dict.fromkeys(callers[body]))


def _effects(body: Body) -> tuple[int, ...]:
    return (
        body.framed,
        body.exposed,
        body.reach,
        body.jumps,
        body.reaches_unnamed,
        body.plain,
    )


def _one_less(reach: int) -> int:
    return reach if reach == FAR else max(reach - 1, 0)


def _literal_text(node: Node) -> str:
    return node.text if isinstance(node, Literal) else ""


def _can_pass_variables(site: CallSite) -> bool:
    """Whether the callee only links variables that the call names outright."""
    site.by_name = ()
    wanted = None if site.expands or site.function else callee_summary(site).by_name
    positions = sorted(position + site.skipped for position in wanted or ())
    if not positions or positions[-1] >= len(site.arguments):
        return False
    for position in positions:
        name = _literal_text(site.arguments[position])
        if not name or "(" in name or "::" in name:
            return False
        usage = site.caller.variables.get(name)
        if usage is not None and usage.link_block is not None:
            if usage.link_block is not site.caller or usage.link_order >= site.order:
                return False
    site.by_name = positions
    return True


def _take_effects(body: Body, site: CallSite, unknown_reach: int) -> None:
    is_callback = site.function is not None and not isinstance(site.function, Literal)
    if is_callback and any(target.framed for target in site.targets):
        site.known = False
    callee = "a lambda" if site.function else f'"{site.name}"'
    reach = max((target.reach for target in site.targets), default=0)
    jumps = max((target.jumps for target in site.targets), default=0)
    if site.external is not None:
        reach, jumps = max(reach, site.external.reach), max(jumps, site.external.jumps)
    if not site.known:
        what = "a computed command" if not (site.name or site.function) else callee
        body.need_variables(f"calls {what}, which may look at its variables", site.line)
        body.expose(0 if site.targets else unknown_reach)
    elif reach and not _can_pass_variables(site):
        body.need_variables(f"calls {callee}, which reaches into its caller", site.line)
    site.jumps = not site.known or jumps > 0
    body.jumps = max(body.jumps, _one_less(jumps))
    if (
        reach > 1
        or jumps
        or site.external
        or any(target.exposed for target in site.targets)
    ):
        body.expose(_one_less(reach))
    if site.name is not None and site.direct is None and site.host is None:
        body.framed = True
