"""Spreading tasks over processes.

A pool of the standard library would do, except that a file should go back to the
process that has it parsed, and that a process which dies should fail only its file.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait

from .messages import internal_error
from .sources import Source
from .translator import Result, Task, Translator


def perform_and_tidy(translator: Translator, task: Task) -> Result:
    """Collect garbage between files only, and never look at what is kept again."""
    result = translator.perform(task)
    gc.collect()
    gc.freeze()
    return result


def _serve(connection: Connection, translator: Translator) -> None:
    gc.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent = multiprocessing.parent_process()
    assert parent is not None
    try:
        while parent.sentinel not in wait([connection, parent.sentinel]):
            connection.send(perform_and_tidy(translator, connection.recv()))
    except (EOFError, OSError):
        pass  # the parent is gone


@contextmanager
def _without_working_folder() -> Iterator[None]:
    """A worker may be a new Python, which would import a generated re.py from there."""
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = before


class _Worker:
    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.known: set[Source] = set()
        self._start()

    def _start(self) -> None:
        self.connection, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.Process(
            target=_serve, args=(far_end, self.translator), daemon=True
        )
        with _without_working_folder():
            self.process.start()
        far_end.close()

    def begin(self, task: Task) -> None:
        self.task = task
        self.known.add(task.source)
        if not self.process.is_alive():
            self.stop()
            self._start()
        self.connection.send(task)

    def finish(self) -> Result:
        try:
            result: Result = self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
            what = f"its process ended with status {self.process.exitcode}"
            source = self.task.source
            return Result(source, [internal_error(source.shown, what)])
        return result

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


class Pool:
    def __init__(self, translator: Translator, size: int) -> None:
        self._workers = [_Worker(translator) for _ in range(size)]

    def perform(self, tasks: Sequence[Task]) -> Iterator[Result]:
        """The results, as they are ready. The longest tasks should come first."""
        shared: deque[Task] = deque()
        queues: dict[_Worker, deque[Task]] = {w: deque() for w in self._workers}
        for task in tasks:
            owners = (queues[w] for w in self._workers if task.source in w.known)
            next(owners, shared).append(task)
        busy: dict[object, _Worker] = {}

        def employ(worker: _Worker) -> None:
            if queue := queues[worker] or shared:
                worker.begin(queue.popleft())
            elif queue := max(queues.values(), key=len):
                worker.begin(queue.pop())  # another's shortest, to be parsed again
            else:
                return
            busy[worker.connection] = worker

        for worker in self._workers:
            employ(worker)
        while busy:
            for ready in wait([worker.connection for worker in busy.values()]):
                worker = busy.pop(ready)
                result = worker.finish()
                employ(worker)
                yield result

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
