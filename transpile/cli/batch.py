"""Translating many files together: outline each, then translate each knowing all."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager

from tcl2py.analysis.linking import Linker
from tcl2py.options import Surroundings

from .sources import Source
from .translator import Result, Task, Translator
from .workers import Pool, perform_and_tidy

Perform = Callable[[Sequence[Task]], Iterable[Result]]


def translate_all(
    sources: Sequence[Source], translator: Translator
) -> Generator[Result, None, None]:
    """One result for each source, in no fixed order."""
    if len(sources) < 2:
        yield from (translator.perform(Task(source)) for source in sources)
        return
    sources = sorted(sources, key=_size, reverse=True)
    with _performing(translator, len(sources)) as perform:
        outlines = {}
        tasks = [Task(source, Surroundings(), outlines=True) for source in sources]
        for result in _with_progress("analysing", tasks, perform):
            if result.outline is None:
                yield result
            else:
                outlines[result.source] = result.outline
        linker = Linker({s: outlines[s] for s in sources if s in outlines})
        _settle(linker, perform)
        tasks = [Task(s, linker.surroundings_of(s)) for s in sources if s in outlines]
        yield from _with_progress("translating", tasks, perform)


def _settle(linker: Linker[Source], perform: Perform) -> None:
    """Follow `upvar 2` and the like from file to file, until nothing changes."""
    while outdated := linker.take_outdated():
        tasks = [Task(s, linker.surroundings_of(s), outlines=True) for s in outdated]
        for result in sorted(perform(tasks), key=lambda result: result.source):
            if result.outline is not None:
                linker.learn(result.source, result.outline.summaries)


@contextmanager
def _performing(translator: Translator, files: int) -> Iterator[Perform]:
    jobs = min(translator.settings.jobs or _cores(), files)
    if jobs == 1:
        yield lambda tasks: (perform_and_tidy(translator, task) for task in tasks)
    else:
        with closing(Pool(translator, jobs)) as pool:
            yield pool.perform


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _size(source: Source) -> int:
    return os.path.getsize(source.path) if os.path.isfile(source.path) else 0


def _with_progress(
    title: str, tasks: Sequence[Task], perform: Perform
) -> Iterator[Result]:
    if not sys.stderr.isatty():
        yield from perform(tasks)
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread, since a worker may yet be forked
    # A terminal that tells no size would get no bar.
    columns, rows = os.get_terminal_size(sys.stderr.fileno())
    with tqdm(
        desc=title,
        total=len(tasks),
        unit="file",
        leave=False,
        miniters=1,
        ncols=(columns or 80) - 1,
        nrows=rows or 24,
    ) as bar:
        for result in perform(tasks):
            bar.update()
            yield result
