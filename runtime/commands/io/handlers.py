"""The command prefix behind a channel of `chan create`, or a layer of `chan push`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import Signal, TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


class Handler:
    def __init__(self, interp: Interp, prefix: Value, handle: str) -> None:
        self.interp, self.handle = interp, handle
        self.prefix = list(to_list(prefix))
        self.shown = to_str(prefix)
        self.methods: set[str] = set()

    def ask(self, method: str, *arguments: Value) -> Value:
        if self.interp.deleted:
            raise TclError("Owner lost")
        words = [*self.prefix, method, self.handle, *arguments]
        try:
            return self.interp.eval_in(self.interp.global_frame, words)
        except TclError:
            raise
        except Signal as signal:
            error = TclError(f"chan handler returned bad code: {signal.status}")
            error.remark(f'(chan handler subcommand "{method}")')
            raise error from None

    def initialize(
        self, modes: Sequence[str], known: Collection[str], required: Collection[str]
    ) -> None:
        """Learn the methods that it has."""
        answer = self.ask("initialize", list(modes))
        lead = f'chan handler "{self.shown} initialize" returned'
        try:
            names = to_list(answer)
        except TclError:
            raise TclError(f"{lead} non-list: {to_str(answer)}") from None
        try:
            self.methods = {choose(name, known, "method", exact=True) for name in names}
        except TclError as error:
            error.value = f"{lead} {error}"
            raise
        if not self.methods.issuperset(required):
            raise self.fault("does not support all required methods")

    def require_with(self, method: str, companion: str) -> None:
        if method in self.methods and companion not in self.methods:
            raise self.fault(f'supports "{method}" but not "{companion}"')

    def fault(self, complaint: str) -> TclError:
        return TclError(f'chan handler "{self.shown}" {complaint}')
