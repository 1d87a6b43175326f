"""Importing the modules that `--host` names, and what calls show of those to write."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import Any

from tcl2py.options import Options, Surroundings
from tcl2py.runtime.bridge.hosts.modules import provided_packages
from tcl2py.runtime.searchpath import put_libraries_first

from .messages import UsageError
from .settings import Settings

# Among a command's option uses: it is given words that cannot be seen.
UNSEEN_OPTIONS = "{*}"


def option_uses(words: Sequence[str | None], expands: bool) -> set[str]:
    """What one call shows of its command's options, for `Findings.options`: `-period`
    where a value may follow, and `?-add?` where none does. A word that is not literal
    is None, and `expands` says that the call has a `{*}` word."""
    from tcl2py.runtime.bridge.hosts.words import option_text

    uses = {UNSEEN_OPTIONS} if expands else set()
    for at, word in enumerate(words):
        if word == "--":
            break
        if word is not None and option_text(word):
            is_bare = at + 1 == len(words) or option_text(words[at + 1])
            uses.add(f"?{word}?" if is_bare else word)
    return uses


def options_for(settings: Settings) -> Options:
    hosts: dict[str, Any] = {}
    for name in settings.host:
        with _importing(settings):
            hosts |= _load(name)
    packages = frozenset(
        p for name in hosts for p in provided_packages(sys.modules[name])
    )
    around = Surroundings(packages=packages)
    return Options(
        settings.frames, port=settings.port, hosts=hosts, surroundings=around
    )


@contextmanager
def _importing(settings: Settings) -> Iterator[None]:
    """Look first in the working directory, the project, the sources and the output."""
    homes = [
        path if os.path.isdir(path) else os.path.dirname(path)
        for path in (*settings.sources, settings.output or "")
    ]
    folders = dict.fromkeys(map(os.path.abspath, (os.curdir, settings.project, *homes)))
    before = list(sys.path)
    sys.path[:0] = folders
    put_libraries_first()
    # --check writes nothing, and what a module prints must not end up in the output.
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with redirect_stdout(sys.stdout if settings.run else sys.stderr):
            yield
    finally:
        sys.dont_write_bytecode = writes_none
        # From now on, they must not hide what the translator itself imports.
        sys.path[:] = dict.fromkeys([*before, *sys.path])


def _load(name: str) -> dict[str, Any]:
    from tcl2py.importer.hook import host_commands

    if name.endswith(".py") or not all(map(str.isidentifier, name.split("."))):
        raise UsageError(f'--host takes a module\'s name, as import does, not "{name}"')
    try:
        commands = host_commands([name])
        provided_packages(sys.modules[name])  # a faulty table is reported here
        return commands
    except (Exception, SystemExit) as failure:
        what = f"{type(failure).__name__}: {failure}"
        raise UsageError(f'cannot import the host module "{name}": {what}') from None
