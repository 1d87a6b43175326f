"""Pipelines of programs, as `exec` and `open |...` spell them. No shell is involved."""

from __future__ import annotations

import errno
import os
import subprocess

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import (
    FAILURES,
    describe_signal,
    posix_error,
    refuse_stand_in,
)
from tcl2py.runtime.commands.system.executable import words_to_run
from tcl2py.runtime.commands.system.paths import native
from tcl2py.runtime.core.startup import own_environment
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .channel import Channel
from .output import Channels, flush_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

# Longer ones first, since a word is matched by its start.
_REDIRECTIONS = "<< <@ < >>& >&@ >> >& >@ > 2>> 2>@ 2>".split()
_PIPE_SYNTAX = "TCL OPERATION EXEC PIPESYNTAX"
_INPUT, _OUTPUT, _ERRORS = range(3)

# Programs that nobody waits for. They are reaped as later pipelines start.
_detached: list[subprocess.Popen[bytes]] = []


def _scratch_file(content: bytes = b"") -> int:
    import tempfile

    with tempfile.TemporaryFile() as file:
        file.write(content)
        file.seek(0)
        return os.dup(file.fileno())


def _drain_scratch_file(descriptor: int) -> str:
    with open(descriptor, "rb") as file:
        file.seek(0)
        text = charsets.system.decode(file.read())
    return text.replace("\r\n", "\n").replace("\r", "\n")


class Pipeline:
    def __init__(self, interp: Interp) -> None:
        self.channels = interp.state(Channels)
        self._environment = own_environment(interp)
        self.processes: list[subprocess.Popen[bytes]] = []
        # Our ends of the pipes to the first program and from the last.
        self.sink: int | None = None
        self.source: int | None = None
        # Each program's words, and whether its errors go down the pipe too.
        self._stages: list[tuple[list[str], bool]] = []
        self._streams: dict[int, int] = {}
        self._errors_join_output = False
        self._borrowed: list[int] = []  # to close once the programs have them
        self._error_file: int | None = None
        # Output for channels that have no descriptor, such as a captured stdout.
        self._relays: list[tuple[int, Channel]] = []

    def start(
        self, words: Sequence[Value], reads: bool, writes: bool, keeps_errors: bool
    ) -> None:
        """Run the programs. `reads` and `writes` ask for `source` and `sink`, which
        stay None if the words send that end elsewhere."""
        _detached[:] = [process for process in _detached if process.poll() is None]
        try:
            self._parse([to_str(word) for word in words])
            self._connect(reads, writes, keeps_errors)
            flush_stdout()
            self._launch()
        except BaseException as failure:
            self.abandon()
            if isinstance(failure, OSError):
                raise posix_error("couldn't create pipe", failure) from None
            raise
        finally:
            for descriptor in self._borrowed:
                os.close(descriptor)

    def _parse(self, words: list[str]) -> None:
        current: list[str] = []
        while words:
            word = words.pop(0)
            operator = next((o for o in _REDIRECTIONS if word.startswith(o)), None)
            if word in ("|", "|&"):
                self._stages.append((current, word == "|&"))
                current = []
            elif word == "2>@1":
                if words:
                    message = 'must specify "2>@1" as last word in command'
                    raise TclError(message, _PIPE_SYNTAX)
                self._errors_join_output = True
            elif operator is None:
                current.append(word.partition("\0")[0])
            elif word == operator and not words:
                message = f'can\'t specify "{word}" as last word in command'
                raise TclError(message, "TCL OPERATION EXEC SYNTAX")
            else:
                self._redirect(operator, word[len(operator) :] or words.pop(0))
        self._stages.append((current, False))
        if not all(program for program, _ in self._stages):
            raise TclError("illegal use of | or |& in command", _PIPE_SYNTAX)

    def _redirect(self, operator: str, operand: str) -> None:
        writing = ">" in operator
        if operator == "<<":
            descriptor = self._borrow(_scratch_file(charsets.system.encode(operand)))
        elif "@" in operator:
            descriptor = self._descriptor_of(self.channels[operand], writing)
        else:
            keep = os.O_APPEND if ">>" in operator else os.O_TRUNC
            flags = os.O_WRONLY | os.O_CREAT | keep if writing else os.O_RDONLY
            if ">>" in operator or not writing:
                refuse_stand_in(f'couldn\'t open "{operand}"', native(operand))
            try:
                descriptor = self._borrow(os.open(native(operand), flags, 0o666))
                if ">>" in operator and os.path.isfile(native(operand)):
                    # On Windows, another program does not inherit O_APPEND.
                    os.lseek(descriptor, 0, os.SEEK_END)
            except FAILURES as failure:
                action = f'couldn\'t {"write" if writing else "read"} file "{operand}"'
                raise posix_error(action, failure) from None
        self._streams[{"<": _INPUT, ">": _OUTPUT, "2": _ERRORS}[operator[0]]] = (
            descriptor
        )
        if "&" in operator:
            self._streams[_ERRORS] = descriptor

    def _borrow(self, descriptor: int) -> int:
        self._borrowed.append(descriptor)
        return descriptor

    def _descriptor_of(self, channel: Channel, writing: bool) -> int:
        try:
            (channel.require_writable if writing else channel.require_readable)()
        except TclError as error:
            error.raw_code = "TCL OPERATION EXEC BADCHAN"
            raise
        if writing:
            channel.flush()
        descriptor = channel.descriptor(writing)
        if descriptor is not None:
            return descriptor
        if not writing:
            return self._borrow(os.open(os.devnull, os.O_RDONLY))
        self._relays.append((_scratch_file(), channel))
        return self._relays[-1][0]

    def _connect(self, reads: bool, writes: bool, keeps_errors: bool) -> None:
        streams = self._streams
        if writes and _INPUT not in streams:
            theirs, self.sink = os.pipe()
            streams[_INPUT] = self._borrow(theirs)
        if reads and _OUTPUT not in streams:
            self.source, theirs = os.pipe()
            streams[_OUTPUT] = self._borrow(theirs)
        if keeps_errors and _ERRORS not in streams and not self._errors_join_output:
            streams[_ERRORS] = self._error_file = _scratch_file()
        for number, name in enumerate(("stdin", "stdout", "stderr")):
            if number in streams:
                continue
            if name in self.channels:
                streams[number] = self._descriptor_of(self.channels[name], number > 0)
            else:
                streams[number] = subprocess.DEVNULL
        if self._errors_join_output:
            streams[_ERRORS] = streams[_OUTPUT]

    def _launch(self) -> None:
        feed = self._streams[_INPUT]
        for position, (words, pipes_errors) in enumerate(self._stages, 1):
            next_feed, output = feed, self._streams[_OUTPUT]
            if position < len(self._stages):
                next_feed, output = map(self._borrow, os.pipe())
            errors = output if pipes_errors else self._streams[_ERRORS]
            self._spawn(words, feed, output, errors)
            feed = next_feed

    def _spawn(self, words: list[str], feed: int, output: int, errors: int) -> None:
        program = native(words[0])

        def start(*leading: str) -> subprocess.Popen[bytes]:
            line = platforms.current.command_line([*leading, *words[1:]])
            return subprocess.Popen(
                line, stdin=feed, stdout=output, stderr=errors, env=self._environment
            )

        try:
            try:
                process = start(*words_to_run(program))
            except OSError as failure:
                if failure.errno != errno.ENOEXEC or os.name != "posix":
                    raise
                # A script with no `#!` line is the shell's, as it is to `execvp`.
                process = start("/bin/sh", "-c", 'exec "$0" "$@"', program)
        except FAILURES as failure:
            number = getattr(failure, "errno", None) if program else errno.ENOENT
            action = f'couldn\'t execute "{program[:150]}"'
            raise posix_error(action, number or failure) from None
        self.processes.append(process)

    def abandon(self) -> None:
        for descriptor in (self.source, self.sink):
            if descriptor is not None:
                os.close(descriptor)
        self.finish(wait=False)

    def finish(self, wait: bool, output: str = "") -> None:
        """Wait for the programs, and raise Tcl's error if any failed or wrote to
        stderr. `output` starts its message."""
        if not wait:
            _detached.extend(self.processes)
        codes = [process.wait() for process in self.processes if wait]
        for descriptor, channel in self._relays:
            channel.write(_drain_scratch_file(descriptor))
        errors = (
            "" if self._error_file is None else _drain_scratch_file(self._error_file)
        )
        if not (wait and (errors or any(codes))):
            return
        error_code: Value = "NONE"
        for process, code in zip(self.processes, codes, strict=True):
            if code > 0:
                error_code = ["CHILDSTATUS", process.pid, code]
            elif code < 0:
                error_code = ["CHILDKILLED", process.pid, *describe_signal(-code)]
                output += f"child killed: {error_code[-1]}\n"
        if not errors and max(codes) > 0:
            errors = "child process exited abnormally"
        raise TclError(output + errors, error_code)


def open_pipeline(
    interp: Interp, words: Sequence[Value], reads: bool, writes: bool
) -> Channel:
    pipeline = Pipeline(interp)
    pipeline.start(words, reads, writes, keeps_errors=True)
    fault = None
    if reads and pipeline.source is None:
        fault = "can't read output from command: standard output was redirected"
    elif writes and pipeline.sink is None:
        fault = "can't write input to command: standard input was redirected"
    if fault:
        pipeline.abandon()
        raise TclError(fault, "TCL OPERATION EXEC BADREDIRECT")
    channel = Channel(pipeline.source, pipeline.sink)
    channel.pipeline = pipeline
    return channel
