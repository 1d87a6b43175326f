"""Running a test's scripts, and saying how they fell short."""

from __future__ import annotations

from contextlib import nullcontext
from time import perf_counter_ns

from tcl2py.runtime.core.backtrace import render
from tcl2py.runtime.core.compiling import with_arguments
from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.values.conversions import to_bool, to_str
from tcl2py.runtime.values.errors import ERROR, OK, TclError
from tcl2py.runtime.values.globbing import glob_match

from .capturing import capturing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .cases import Case
    from .state import Harness

SKIP_CODE = "BYPASS-SKIPPED-TEST"
_ENDINGS = (
    "completed normally",
    "generated error",
    "generated return exception",
    "generated break exception",
    "generated continue exception",
)


class Ending:
    """How a script ended, as `catch` would tell. It runs in the current frame."""

    def __init__(self, interp: Interp, script: Value) -> None:
        self.status = OK
        self.error: TclError | None = None
        self.error_code = ""
        self.value: Value = ""
        try:
            if script != "":
                self.value = interp.eval(script, '"uplevel" body')
        except Exception as exception:
            signal = caught(interp, exception)
            self.status, self.value = signal.status, signal.value
            if isinstance(signal, TclError):
                self.error, self.error_code = signal, to_str(signal.raw_code)


class Trial:
    """One run of a test. `faults` has the lines that explain a failure, and
    `skip_reason` is set if a script called `Skip`."""

    def __init__(self, harness: Harness, case: Case, locates_errors: bool) -> None:
        self.harness, self.case = harness, case
        self.locates_errors = locates_errors
        self.faults: list[str] = []
        self.skip_reason: str | None = None
        self.microseconds: int | None = None

    def run(self) -> None:
        interp, case = self.harness.interp, self.case
        setup = Ending(interp, case.setup)
        if not self._skips(setup):
            if setup.status == OK:
                self._run_body()
            else:
                self.faults += self._stage_faults("setup", setup)
        cleanup = Ending(interp, case.cleanup)
        if cleanup.status != OK:
            self.faults += self._stage_faults("cleanup", cleanup)

    def _skips(self, ending: Ending) -> bool:
        if ending.error_code == SKIP_CODE:
            self.skip_reason = to_str(ending.value)
        return self.skip_reason is not None

    def _run_body(self) -> None:
        harness, case = self.harness, self.case
        if harness.is_verbose("start"):
            harness.say(f"---- {case.name} start")
            harness.flush()
        is_captured = case.output is not None or case.error_output is not None
        started = perf_counter_ns()
        with capturing(harness) if is_captured else nullcontext():
            body = Ending(harness.interp, case.body)
        self.microseconds = (perf_counter_ns() - started) // 1000
        if not self._skips(body):
            self.faults += self._body_faults(body)

    def _trace(self, error: TclError, stage: str) -> str:
        if self.locates_errors:
            return render(error, located=True)
        # It ends as in the reports of tclsh, which people compare with.
        return f'{error.info}\n    invoked from within\n"uplevel 1 ${stage}"'

    def _stage_faults(self, stage: str, ending: Ending) -> Iterator[str]:
        yield f"---- Test {stage} failed:\n{to_str(ending.value)}"
        if ending.error:
            yield f"---- errorInfo({stage}): {self._trace(ending.error, stage)}"
            yield f"---- errorCode({stage}): {ending.error_code}"

    def _body_faults(self, body: Ending) -> Iterator[str]:
        harness, case = self.harness, self.case
        if str(body.status) not in case.codes:
            is_named = 0 <= body.status < len(_ENDINGS)
            what = _ENDINGS[body.status] if is_named else "generated exception"
            yield f"---- Test {what}; Return code was: {body.status}"
            yield f"---- Return code should have been one of: {to_str(case.codes)}"
            if body.error and (self.locates_errors or harness.is_verbose("error")):
                yield f"---- errorInfo: {self._trace(body.error, 'script')}"
                yield f"---- errorCode: {body.error_code}"
            return
        yield from self._mismatch("Result", body.value, case.result)
        if body.status == ERROR and not glob_match(case.error_code, body.error_code):
            yield f"---- Error code was: '{body.error_code}'"
            yield f"---- Error code should have been: '{case.error_code}'"
        if case.output is not None:
            yield from self._mismatch("Output", harness["outData"], case.output)
        if case.error_output is not None:
            actual = harness["errData"]
            yield from self._mismatch("Error output", actual, case.error_output)

    def _mismatch(self, title: str, actual: Value, expected: Value) -> Iterator[str]:
        try:
            if self._matches(actual, expected):
                return
        except TclError as error:
            subject = "errorOutput" if title == "Error output" else title.lower()
            yield f"---- Error testing {subject}: {error}"
            return
        yield f"---- {title} was:\n{to_str(actual)}"
        mode = self.case.match
        yield f"---- {title} should have been ({mode} matching):\n{to_str(expected)}"

    def _matches(self, actual: Value, expected: Value) -> bool:
        mode = self.case.match
        script = with_arguments(
            self.harness[f"CustomMatch({mode})"], [expected, actual]
        )
        answer = self.harness.interp.eval_global(script)
        try:
            return to_bool(answer)
        except TclError as error:
            message = f"Invalid result from `-match {mode}' command: {error}"
            raise TclError(message) from None
