"""The `tcl2py` command.

`arguments` and `settings` work out what to do. `single` prints or runs one file, and
`tree` takes many: from `sources`, through `batch`, to `mirror`, `report` or `stubs`.
"""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence

from .messages import (
    CLOSED_PIPE,
    FAILURE,
    INTERRUPTED,
    MISUSE,
    FileError,
    UsageError,
    complain,
    silence,
)


def main(words: Sequence[str] | None = None) -> int:
    """Gives the exit status. `words` are the arguments, by default the process's."""
    # Translation makes millions of objects and little garbage.
    gc.disable()
    if hasattr(sys.stderr, "reconfigure"):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return _dispatch(sys.argv[1:] if words is None else words)
    except UsageError as error:
        complain([f"tcl2py: error: {error}", "Try tcl2py --help for usage."])
        return MISUSE
    except FileError as error:
        complain([str(error)])
        return FAILURE
    except BrokenPipeError:
        silence(sys.stdout.fileno())
        silence(sys.stderr.fileno())
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        gc.freeze()  # or Python looks through all of it once more at exit
        gc.enable()


def _dispatch(words: Sequence[str]) -> int:
    from .arguments import parse_arguments

    arguments = parse_arguments(words)

    from . import hosts, single
    from .settings import settle

    settings = settle(arguments)
    options = hosts.options_for(settings)
    if settings.run:
        return single.run_file(settings, options, arguments.program_arguments)
    is_one_file = len(settings.sources) == 1 and not os.path.isdir(settings.sources[0])
    if settings.output is None and not settings.describes:
        if is_one_file:
            return single.print_translation(settings, options)
        if not settings.strict:
            raise UsageError("a folder or several files need an output folder: -o OUT")

    from .tree import translate_tree

    return translate_tree(settings, options)
