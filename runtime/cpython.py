"""Every reliance on CPython's internals: reference counts, frames, opcodes and the
texts of its exceptions. It imports nothing of tcl2py."""

from __future__ import annotations

import atexit
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterator, Sequence
    from types import CodeType, FrameType, TracebackType
    from typing import Any, NoReturn

    Counter = Callable[[object], int]

# Reference counts

# No count is this low, so with these limits every value looks shared and is copied.
_NEVER = 0


def measure_counts(count: Counter) -> tuple[int, int, bool]:
    """SOLE, SOLE_ITEM and BORROWS_REFERENCES, as `count` shows them. The counts are
    trusted only if each further holder raises them by one."""

    def as_parameter(value: object) -> int:
        return count(value)

    local: list[object] = []
    direct, sole = count(local), as_parameter(local)
    other_local = local
    with_local = as_parameter(local)
    table = {"key": other_local}
    with_entry = as_parameter(local)

    table["key"] = []
    item = table["key"]
    sole_item = count(item)
    table["other"] = item
    shared_item = count(item)

    steps = with_local - sole, with_entry - with_local, shared_item - sole_item
    if steps != (1, 1, 1):
        return _NEVER, _NEVER, False
    return sole, sole_item, sole == direct


references: Counter = getattr(sys, "getrefcount", lambda value: 1)

# What `references` reports for a value with one holder: SOLE for a parameter that the
# caller's local holds, SOLE_ITEM for a local that was fetched from its container.
# With BORROWS_REFERENCES, as from 3.14, passing a local on does not count as a holder.
SOLE, SOLE_ITEM, BORROWS_REFERENCES = measure_counts(references)

# The same for a local of the function that asks.
SOLE_LOCAL = SOLE and SOLE - (not BORROWS_REFERENCES)

# The helpers of `values.containers` that trust SOLE, by the start of their names.
_UPDATES = ("lappend", "lextend", "lset", "dict_")
_NOT_UPDATES = ("dict_get", "dict_get_path", "dict_exists")


def updates_in_place(function: Any) -> bool:
    """Whether a function's own code may change a value that it takes for unshared."""
    known = function.__globals__, function.__builtins__
    return any(
        _is_update(table.get(name))
        for name in names_used(function.__code__)
        if name.isidentifier()  # quickened code keeps the helper as its fallback
        for table in known
    )


def _is_update(helper: Any) -> bool:
    if type(helper) is not type(_is_update):
        return helper is references
    name = helper.__name__
    is_listed = name.startswith(_UPDATES) and name not in _NOT_UPDATES
    return is_listed or "SOLE" in helper.__code__.co_names


def names_used(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if type(constant) is type(code):
            yield from names_used(constant)


def counting_arguments(function: Any) -> Callable[..., Any]:
    """The function, such that an argument counts as held by both it and its caller.

    Only one that updates in place is wrapped. One that merely passes a borrowed
    argument on needs nothing, since it reaches its callee through the callee's wrapper.
    """
    if not (
        BORROWS_REFERENCES
        and function.__code__.co_argcount
        and updates_in_place(function)
    ):
        return function  # type: ignore[no-any-return]

    def counted(*arguments: Any) -> Any:
        return function(*arguments)

    return counted


# Frames and code


def frame_above(depth: int) -> FrameType:
    """The frame of the caller's caller for 1, and so on."""
    return sys._getframe(depth + 1)


def caller_of(frame: FrameType) -> FrameType | None:
    return frame.f_back


def running_frames() -> Iterator[FrameType]:
    """The frames of the running stack, newest first."""
    return frames_from(sys._getframe(1))


def frames_from(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None and frame.f_code is not _FINISHING:
        yield frame
        frame = frame.f_back


def all_frames() -> Iterator[FrameType]:
    """Like `running_frames`, and on through the stacks that wait for a greenlet."""
    yield from running_frames()
    greenlet = sys.modules.get("greenlet")
    waiting = greenlet.getcurrent().parent if greenlet else None
    while waiting is not None:
        yield from frames_from(waiting.gr_frame)
        waiting = waiting.parent


def traceback_of_stack() -> TracebackType | None:
    """The traceback that an exception would have once it had left every frame."""
    from types import TracebackType

    traceback = None
    for frame in all_frames():
        traceback = TracebackType(traceback, frame, frame.f_lasti, frame.f_lineno or 0)
    return traceback


def locals_of(frame: FrameType) -> dict[str, Any]:
    """A copy of a frame's locals, parameters first, without those that have no name."""
    shown = frame.f_locals
    copy = {name: value for name, value in shown.items() if name[0] != "."}
    if type(shown) is dict and shown is not frame.f_globals:
        # Before 3.13 the frame keeps this snapshot, and each value would look shared.
        if frame.f_code.co_flags & _OPTIMIZED and frame.f_trace is None:
            shown.clear()
    return copy


_OPTIMIZED = 0x01


def local_names(code: CodeType) -> tuple[str, ...]:
    return code.co_varnames + code.co_cellvars


def without_slices(code: CodeType) -> CodeType:
    """Code to tell other code from, with texts for the slices that are constants from
    3.14. Only the newest format of `marshal` takes those."""
    if sys.version_info < (3, 14):
        return code

    def plain(constant: Any) -> Any:
        if type(constant) is slice:
            return "slice", repr(constant)
        return without_slices(constant) if type(constant) is type(code) else constant

    return code.replace(co_consts=(*map(plain, code.co_consts),))


def comprehension_names(code: CodeType) -> Iterator[str]:
    """The variables of a function's comprehensions, which before 3.12 are their own."""
    for constant in code.co_consts:
        if type(constant) is type(code) and is_comprehension(constant):
            yield from (*local_names(constant), *comprehension_names(constant))


def attributes_used(
    code: CodeType, owners: Container[str], methods: Container[str]
) -> Iterator[str]:
    """Each `x` of `owner.x` and of `owner.method("x", ...)`, for these globals."""
    import dis

    steps = [i for i in dis.get_instructions(code) if i.opname not in _FILLERS]
    for load, attribute, following in zip(steps, steps[1:], steps[2:], strict=False):
        if load.opname == "LOAD_GLOBAL" and load.argval in owners:
            name = (following if attribute.argval in methods else attribute).argval
            if type(name) is str:
                yield name
    for constant in code.co_consts:
        if type(constant) is type(code):
            yield from attributes_used(constant, owners, methods)


_FILLERS = ("COPY", "EXTENDED_ARG")


def parameter_names(code: CodeType) -> Sequence[str]:
    return code.co_varnames[: code.co_argcount]


def is_comprehension(code: CodeType) -> bool:
    return code.co_name in ("<listcomp>", "<genexpr>")


def offset_in(frame: FrameType) -> int:
    """Which instruction a frame is running."""
    return frame.f_lasti


def position_of(code: CodeType, offset: int) -> tuple[int, int | None]:
    """The line and column of an instruction."""
    from itertools import islice

    line, _, column, _ = next(islice(code.co_positions(), offset // 2, None))
    return line or code.co_firstlineno, column


def operand_in(frame: FrameType) -> object:
    """What the instruction that a frame is running names, such as an attribute."""
    import dis

    instructions = dis.get_instructions(frame.f_code)
    return next((i.argval for i in instructions if i.offset == frame.f_lasti), None)


def receiver_in(frame: FrameType, names: Container[str]) -> str | None:
    """Which of these locals a frame is using, as `name.value` or for a method call."""
    import dis

    steps = [i for i in dis.get_instructions(frame.f_code) if i.offset <= frame.f_lasti]
    is_calling = "CALL" in steps[-1].opname
    for load, use in reversed([*zip(steps, steps[1:], strict=False)]):
        if "LOAD_FAST" not in load.opname and load.opname != "LOAD_DEREF":
            continue
        # From 3.13, one instruction may load two.
        name = load.argval[-1] if type(load.argval) is tuple else load.argval
        if name in names and not (is_calling and use.argval == "value"):
            return str(name)
    return None


def has_finally(code: CodeType) -> bool:
    if not code.co_exceptiontable:
        return False
    import dis

    # Other handlers open by testing the exception, or by leaving a `with`.
    names = [instruction.opname for instruction in dis.get_instructions(code)]
    selective = {"CHECK_EXC_MATCH", "WITH_EXCEPT_START"}
    return any(
        name == "PUSH_EXC_INFO" and selective.isdisjoint(names[index : index + 5])
        for index, name in enumerate(names)
    )


def call_with_room(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function such that some thousands of frames fit below it in one block.

    CPython keeps frames in blocks of 16 KB, and maps and unmaps a block at each call
    that crosses the end of one. A loop at such a depth is several times slower. This
    function claims a little over half of a 1 MB block, and leaves the rest to others.
    """
    return function(*arguments)


call_with_room.__code__ = call_with_room.__code__.replace(co_stacksize=1 << 16)


# The texts of exceptions


def operator_refusing_float(error: TypeError) -> str | None:
    """The operator, if the error says that one does not take a float."""
    text = str(error)
    if "'float'" not in text and "'SpelledFloat'" not in text:
        return None
    return text.partition(":")[0].split()[-1].removesuffix("=")


def is_domain_error(error: ValueError) -> bool:
    """Whether a function of `math` refused its argument. 3.14 words this anew."""
    return str(error).startswith(("math domain error", "expected a"))


def missing_name(error: NameError) -> str:
    return str(error).split("'")[1]


def is_about_local(error: NameError) -> bool:
    return isinstance(error, UnboundLocalError) or "free variable" in str(error)


# The end of the process


def is_whole_process(depth: int) -> bool:
    """Whether the process ends with the code at that depth, as for `frame_above`."""
    frame = sys._getframe(depth + 1)
    # A program that embeds Python may also run a file with nothing above it.
    launched = sys.argv[0] if sys.orig_argv[1:] and sys.argv else ""
    is_launched = bool(launched) and _is_same_path(launched, frame.f_globals)
    callers = (each.f_globals.get("__name__") for each in frames_from(frame.f_back))
    return is_launched and {*callers} <= {"runpy"} and not sys.flags.inspect


def _is_same_path(path: str, module: dict[str, Any]) -> bool:
    return os.path.abspath(path) == os.path.abspath(str(module.get("__file__")))


def finish_process(code: CodeType, module: dict[str, Any]) -> NoReturn:
    """Run code in place of all that is running, and end as Python would after it."""
    try:
        exec(code, module)
    except Exception as error:
        sys.last_value = error
        sys.excepthook(type(error), error, error.__traceback__)
        raise SystemExit(1) from None
    raise SystemExit(0)


_FINISHING = finish_process.__code__


def had_uncaught_exception() -> bool:
    return hasattr(sys, "last_value")


def run_exit_functions() -> None:
    atexit._run_exitfuncs()


def save_measurements() -> None:
    """Have coverage.py and the standard profilers write their data. They wait for the
    program to return to them, which one that ends with `os._exit` never does."""
    for frame in all_frames():
        if frame.f_code.co_qualname in ("_Utils.run", "_Utils.runctx"):
            known = locals_of(frame)
            if {"self", "prof", "filename", "sort"} <= known.keys():
                known["self"]._show(known["prof"], known["filename"], known["sort"])
    coverage = getattr(sys.modules.get("coverage"), "Coverage", None)
    while coverage and (measuring := coverage.current()):
        measuring.stop()
        measuring.save()
        if coverage.current() is measuring:
            break
