"""The `tcl2py` command.

`arguments` and `settings` work out what to do. `single` prints or runs one file, and
`tree` takes many: from `sources`, through `batch`, to `mirror`, `report` or `stubs`.
"""

from __future__ import annotations

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .running import Launch


def main(words: Sequence[str] | None = None) -> int:
    """Gives the exit status. `words` are the arguments, by default the process's."""
    # Translation makes millions of objects and little garbage.
    gc.disable()
    if hasattr(sys.stderr, "reconfigure"):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return _start(sys.argv[1:] if words is None else words)
    except (Exception, KeyboardInterrupt) as failure:
        status = _explain(failure)
        if status is None:
            raise
        return status
    finally:
        gc.freeze()  # or Python looks through all of it once more at exit
        gc.enable()


def _explain(failure: BaseException) -> int | None:
    """Report a failure of the command itself, and give its exit status."""
    from . import messages

    if isinstance(failure, messages.UsageError):
        messages.complain([f"tcl2py: error: {failure}", "Try tcl2py --help for usage."])
        return messages.MISUSE
    if isinstance(failure, messages.FileError):
        messages.complain([str(failure)])
        return messages.FAILURE
    if isinstance(failure, BrokenPipeError):
        messages.silence(sys.stdout.fileno())
        messages.silence(sys.stderr.fileno())
        return messages.CLOSED_PIPE
    return messages.INTERRUPTED if isinstance(failure, KeyboardInterrupt) else None


def _start(words: Sequence[str]) -> int:
    if len(words) < 2 or words[0] != "--run" or words[1].startswith("-"):
        return _dispatch(words, None)
    from .running import Launch

    launch = Launch(words[1], words[2:])
    program = launch.cached()
    if program is None:
        return _dispatch(words, launch)
    program.run(launch.arguments)
    return 0


def _dispatch(words: Sequence[str], launch: Launch | None) -> int:
    from .arguments import parse_arguments

    arguments = parse_arguments(words)

    from . import hosts, single
    from .messages import UsageError
    from .settings import settle

    settings = settle(arguments)
    options = hosts.options_for(settings)
    if settings.run:
        return single.run_file(settings, options, arguments.program_arguments, launch)
    is_one_file = len(settings.sources) == 1 and not os.path.isdir(settings.sources[0])
    if settings.output is None and not settings.describes:
        if is_one_file:
            return single.print_translation(settings, options)
        if not settings.strict:
            raise UsageError("a folder or several files need an output folder: -o OUT")

    from .tree import translate_tree

    return translate_tree(settings, options)
