"""Functions that call one method of a class's objects: see `Command.senders`."""

from __future__ import annotations

from tcl2py.runtime.core.templates import Template

from .procedures import MethodFrame, Place

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.templates import Caller

    from .chains import Chain

_SHARED = {"parameters": "command, word, ", "words": "word, name, "}
_OPENING = "target = command.target; bound = target.bound"
_IS_UNUSUAL = "target.filtering or target.epoch != interp.epoch"
_BARE = Template(
    **_SHARED,
    is_framed=False,
    opening=_OPENING,
    is_unusual=f"{_IS_UNUSUAL} or interp.has_traced_variables or kind not in bound",
    instance="bound[kind], ",
)
# These follow `Place.call`.
_IN_FRAME = {
    **_SHARED,
    "opening": _OPENING,
    "entering": "frame.target = target; links = bound[links_key]; "
    "namespace = target.namespace; namespace.hidden_frames += 1",
    "leaving": "namespace.hidden_frames -= 1",
}
_IS_UNLINKED = f"{_IS_UNUSUAL} or links_key not in bound"
_FRAMED = Template(**_IN_FRAME, is_unusual=_IS_UNLINKED)
_WITH_SELF = Template(
    **_IN_FRAME,
    is_unusual=f"{_IS_UNLINKED} or kind not in bound",
    instance="bound[kind], ",
)


def sender(interp: Interp, chain: Chain, name: str, count: int) -> Caller | None:
    """None unless the chain starts with a method's own body."""
    place = chain.steps[0]
    if type(place) is not Place or chain.kind != "method" or place.method.is_outdated:
        return None
    method = place.method
    kind = method.instance_type if place.routine.epoch is None else None
    template = _FRAMED if kind is None else _WITH_SELF
    if chain.least_bare <= count + chain.skip <= chain.most_bare:
        template = _BARE
    given = {"kind": kind, "links_key": method.links_key, "Frame": MethodFrame}
    return template.fill(place, count, interp=interp, name=name, **given)
