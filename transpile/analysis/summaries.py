"""What a body is to its callers, in a form that can be given to other files."""

from __future__ import annotations

from functools import reduce

from tcl2py.ir.bodies import Body, CallSite
from tcl2py.options import Summary


def summary_of(body: Body, certain: bool = True) -> Summary:
    usages = [body.usage(parameter.name) for parameter in body.named]
    return Summary(
        body.reach,
        body.jumps,
        frozenset(i for i, usage in enumerate(usages) if usage.evaluated),
        frozenset(i for i, usage in enumerate(usages) if usage.applied),
        certain,
        _by_name_positions(body),
        shows_names=body.reads_own_words
        or body.exposed
        or any(usage.links_caller and usage.text_reads for usage in usages),
        entangles=body.entangles,
        forwards=body.forwards,
        named=_named_positions(body),
        named_from=len(body.named) if body.links_rest else None,
        names=frozenset(body.caller_names),
    )


def _named_positions(body: Body) -> frozenset[int] | None:
    if body.reaches_unnamed or (body.reach and body.evaluates):
        return None
    positions = []
    for name, usage in body.variables.items():
        if usage.links_caller:
            position = body.position_of(name)
            is_fixed = usage.writes == 1 and not (usage.cell or usage.is_shared)
            if not is_fixed or (position is None and not usage.walks_rest):
                return None
            positions += [] if position is None else [position]
    return frozenset(positions)


def _by_name_positions(body: Body) -> frozenset[int] | None:
    if body.reaches_unnamed or body.reach != 1 or not body.plain:
        return None
    if body.is_partial or body.caller_names:
        return None
    positions = []
    for name, usage in body.variables.items():
        if usage.links_caller:
            position = body.position_of(name)
            if position is None or usage.writes > 1 or usage.cell:
                return None
            if usage.reads > usage.links_caller + usage.text_reads:
                return None
            positions.append(position)
    return frozenset(positions)


def callee_summary(site: CallSite) -> Summary:
    """What is known of everything that a call may run."""
    summaries = [summary_of(target) for target in site.targets]
    summaries += filter(None, [site.external])
    return reduce(Summary.merged, summaries) if summaries else Summary()
