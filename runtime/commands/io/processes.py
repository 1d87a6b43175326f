"""`exec` and `pid`."""

from __future__ import annotations

import os

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

from .output import find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_USAGE = "?-option ...? arg ?arg ...?"
_OPTIONS = ("-ignorestderr", "-keepnewline", "--")


@command("exec", _USAGE, blind=True)
def exec_(interp: Interp, *arguments: Value) -> Value:
    from .channel import Channel
    from .pipelines import Pipeline

    words = [to_str(argument) for argument in arguments]
    options: list[str] = []
    while words and words[0].startswith("-") and "--" not in options:
        options.append(choose(words.pop(0), _OPTIONS, exact=True))
    if not words:
        raise wrong_args(f"exec {_USAGE}")
    pipeline = Pipeline(interp)
    if words[-1] == "&":
        pipeline.start(words[:-1], reads=False, writes=False, keeps_errors=False)
        pipeline.finish(wait=False)
        return [process.pid for process in pipeline.processes]
    keeps_errors = "-ignorestderr" not in options
    pipeline.start(words, reads=True, writes=False, keeps_errors=keeps_errors)
    output = ""
    if pipeline.source is not None:
        channel = Channel(pipeline.source, None)
        try:
            output = channel.read()
        finally:
            channel.close()
    ending = "" if "-keepnewline" in options else "\n"
    try:
        pipeline.finish(wait=True, output=output)
    except TclError as error:
        error.value = error.value.removesuffix(ending)
        raise
    return output.removesuffix(ending)


@command("pid", "?channelId?", blind=True)
def pid(interp: Interp, name: Value = None) -> Value:
    if name is None:
        return os.getpid()
    pipeline = find_channel(interp, name).pipeline
    return [process.pid for process in pipeline.processes] if pipeline else ""
