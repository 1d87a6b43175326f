"""What a callee reaches of its caller, and so which variables the two share.

Where that is not all of them, the shared ones are kept in the frame and the rest stay
Python's own. The program stops if other code does reach one of the rest.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import reduce

from tcl2py.ir.bodies import Body, CallSite, Kind
from tcl2py.ir.nodes import Interpolation, Literal, Node, Target, text_of
from tcl2py.ir.program import Program
from tcl2py.options import Summary
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.names import tail_of

# In `Program.shared_globals`, stands for a name that is computed.
ANY_NAME = "*"
# The globals that the runtime itself sets or reads.
_SPECIAL_GLOBAL = re.compile(r"arg[cv]0?|env|error(?:Code|Info)|(?:tcl|auto)_\w+")
_COMMAND_WORD = re.compile(r"[^\s\[\]{}\";:$]+")
_SUBSTITUTED = re.compile(r"\$\{?(\w+)")
_NAME = re.compile(r"(?<![\w-])[A-Za-z_]\w*")


def summary_of(body: Body, certain: bool = True) -> Summary:
    usages = [body.usage(parameter.name) for parameter in body.named]
    defaults = [
        parameter.default.partition("(")[0]
        for parameter, usage in zip(body.named, usages, strict=True)
        if usage.links_caller and parameter.default is not None
    ]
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
        names=frozenset([*body.caller_names, *defaults]),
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


def share(
    program: Program, body: Body, names: Iterable[str], why: str, line: int
) -> None:
    """Keep these variables in the frame, or all if the body cannot keep just some."""
    usages = [body.variables[name] for name in names if name in body.variables]
    can_split = body.kind in (Kind.PROC, Kind.LAMBDA) or body.supplied is not None
    can_split |= body.has_self and program.options.port
    if program.options.assumes and can_split and not any(u.is_tied for u in usages):
        body.framed = body.is_partial = True
    elif not (program.options.port and body.kind is Kind.FILE):
        body.need_variables(why, line)
    for usage in usages:
        # An object's variable is in the frame already, and can have a Python name too.
        usage.is_shared |= usage.owner is not Target.INSTANCE


def share_written(
    program: Program, body: Body, names: Sequence[str], why: str, line: int
) -> None:
    """Like `share`, for names that the body may use nowhere else. No temporary may then
    take one of them."""
    for name in names:
        if "::" not in name:
            body.usage(name)
        if name.startswith("::") or not body.kind.has_locals:
            program.shared_globals.add(name.removeprefix("::"))
    share(program, body, names, why, line)


def share_supplied(program: Program, body: Body, supplied: Container[str]) -> None:
    """Keep in the frame what a library's proc may start with, or its commands be asked for."""
    words = {text_of(word) for site in body.calls for word in site.arguments}
    names = [
        name
        for name, use in body.variables.items()
        if name in supplied or name in words or not (use.writes or use.is_link)
    ]
    share(program, body, names, "is a method", body.line)


def share_mentioned(
    program: Program, body: Body, why: str, line: int, others: Container[str] = ()
) -> None:
    """Code that is not followed runs in the frame. With --port, it is taken to use only
    the variables that a word names, and those that the body never sets."""
    if not program.options.port:
        body.need_variables(why, line)
        return
    names = [
        name
        for name, use in body.variables.items()
        if name in body.mentions or name in others or not (use.writes or use.is_link)
    ]
    share(program, body, names, why, line)


def mention_borrowed(program: Program) -> None:
    """A proc that a body names other than to call it may be run from it all the same,
    by a script or as a callback, and link the variables that the proc names."""
    borrowed: dict[str, set[str]] = defaultdict(set)
    for definition in program.definitions:
        if definition.body.caller_names:
            borrowed[tail_of(definition.body.name)] |= definition.body.caller_names
    for body in program.bodies[1:] if borrowed else ():
        called = Counter(tail_of(site.name) for site in body.calls if site.name)
        for word in Counter(_COMMAND_WORD.findall(body.text)) - called:
            body.mentions.update(borrowed.get(word, ()))


def names_in(word: Literal, is_piece: bool = False) -> list[str]:
    """The variables that a word may name, if it is a name, a list or a script."""
    text = word.text
    is_code = text.lstrip().partition(" ")[0] in FAMILY_OF or "[" in text
    is_braced = word.word is not None and word.word.braced
    if is_code or is_braced:
        return _NAME.findall(text)
    name, parenthesis, _ = text.partition("(")
    is_name = bool(parenthesis) or not is_piece
    return (
        [name, *_SUBSTITUTED.findall(text)] if is_name else _SUBSTITUTED.findall(text)
    )


def names_given(callers: Iterable[CallSite]) -> Iterator[str]:
    """The variables that the scripts which these calls pass may name."""
    for site in callers:
        for word in site.arguments:
            if type(word) is Literal:
                yield from names_in(word, is_piece=True)


def variables_reached(site: CallSite, callee: Summary) -> set[str] | None:
    """The caller's variables that a call can reach, if the text tells them all."""
    if callee.named is None or site.expands or site.function or site.is_tools:
        return None
    words = site.arguments[site.skipped :]
    # What a parameter names by default is among the callee's own names.
    given = [words[position] for position in callee.named if position < len(words)]
    if callee.named_from is not None:
        given += words[callee.named_from :]
    names = [variable_named(word) for word in given]
    return None if None in names else {*callee.names, *map(str, names)}


def variable_named(word: Node) -> str | None:
    """The variable or array that a word would name, if its text tells."""
    is_whole = type(word) is not Interpolation
    start = text_of(word if is_whole else word.operands[0])
    name, parenthesis, _ = (start or "").removeprefix("::").partition("(")
    return name if start is not None and (is_whole or parenthesis) else None


def share_untraceable(body: Body) -> None:
    """The runtime guards a partial frame by the names in its function. So keep in the
    frame each link that is never used, and each name that Python spells otherwise."""
    for name, usage in body.variables.items() if body.is_partial else ():
        is_idle = usage.is_link and not (usage.reads or usage.writes or usage.needs_var)
        is_respelled = usage.reads and not (name.isascii() and name.isidentifier())
        usage.is_shared |= bool(is_idle or is_respelled) and not usage.is_tied


def share_globals(program: Program) -> None:
    """With --port, a file's variables are Python's own unless other code mentions them."""
    top, surroundings = program.top, program.options.surroundings
    shared = program.shared_globals | surroundings.variables
    if not program.options.port or top.kind is not Kind.FILE or ANY_NAME in shared:
        return
    # A package's globals are also those of every program that requires it.
    top.owns_globals = not (surroundings.sources_elsewhere or program.provided)
    for name, usage in top.variables.items():
        is_given = not usage.writes or bool(_SPECIAL_GLOBAL.fullmatch(name))
        usage.is_shared |= is_given or name in shared or not name.isidentifier()
