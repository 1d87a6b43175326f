"""Collecting what a test's body prints, for -output and -errorOutput.

It taps the channels and leaves `puts` alone, since generated code may rely on that
command staying as it is.
"""

from __future__ import annotations

import sys
from contextlib import ExitStack, contextmanager

from tcl2py.runtime.commands.io.output import Channels
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from tcl2py.runtime.values.conversions import Value

    from .state import Harness


@contextmanager
def _tapped(stream: Value, write: Callable[[str], None]) -> Iterator[None]:
    outer = vars(stream).get("write")  # a test within a test has one already
    stream.write = write
    try:
        yield
    finally:
        del stream.write
        if outer:
            stream.write = outer


@contextmanager
def capturing(harness: Harness) -> Iterator[None]:
    """Afterwards, the variables `outData` and `errData` hold the text."""
    channels = harness.interp.state(Channels)
    output: list[str] = []
    errors: list[str] = []
    targets = {
        to_str(harness["errorChannel"]): errors,
        "stderr": errors,
        to_str(harness["outputChannel"]): output,
        "stdout": output,
    }
    try:
        with ExitStack() as taps:
            taps.enter_context(_tapped(sys.stdout, output.append))
            for name, pieces in targets.items():
                if name in channels:
                    taps.enter_context(_tapped(channels[name], pieces.append))
            yield
    finally:
        harness["outData"], harness["errData"] = "".join(output), "".join(errors)
