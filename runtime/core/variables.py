"""Variables.

A variable that is only a set scalar is an entry in its scope's `values`. It becomes
a `Var` once something must hold on to it: a link, a trace, or array elements. A `Var`
changes its class to `SlowVar` while it is anything but a set, untraced scalar, so
that the common `var.value` is a plain slot access.

Methods take the `name` by which the script reached the variable, for errors and
traces. Generated code that holds a `Var` in a Python local passes none, and the name
is then looked up on the failing path.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE_ITEM, references
from tcl2py.runtime.values.arithmetic import number
from tcl2py.runtime.values.containers import append, incr, lappend, update_entry
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import (
    BrokenAssumption,
    TclError,
    unset_local,
    variable_error,
)
from tcl2py.runtime.values.hash_chains import FIRST_SIZE, settle

from .backtrace import local_name, name_passed
from .traces import finish_unset, run_traces, run_unset_traces

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from tcl2py.runtime.values.conversions import Value

    from .traces import VariableTrace


def defined(value: Value, name: str, action: str = "read") -> Value:
    """Read a plain local that holds None while it is unset."""
    if value is not None:
        return value
    if action == "read":
        raise unset_local(name)
    raise variable_error(action, name, None, "no such variable")


class Boxes(dict[str, None]):
    """The keys of an array's elements that are a `Var`, oldest first."""

    # Uses of the array since the last was made. An element that a loop links in each
    # round should stay as it is.
    uses = 0


_USES_BEFORE_UNBOXING = 8


class Var:
    """A scalar, an array or an array element."""

    __slots__ = (
        "value",
        "stored",
        "name",
        "elements",
        "simple",
        "buckets",
        "boxes",
        "traces",
        "busy",
        "array",
        "declared",
        "in_namespace",
        "gone",
    )
    value: Value
    buckets: int  # of an array, in tclsh: see `hash_chains`
    boxes: Boxes | None  # of an array

    def __init__(self, name: str, value: Value = None) -> None:
        self.name = name
        # The scalar, while the class is SlowVar. None is unset.
        self.stored: Value = None
        # An array's elements. One that is linked or traced is a Var.
        self.elements: dict[str, Value] | None = None
        # The elements again, while none is a Var and nothing is traced.
        self.simple: dict[str, Value] | None = None
        self.traces: list[VariableTrace] | None = None
        self.busy = False  # its traces are running
        self.array: Var | None = None  # the array that this is an element of
        self.declared = False  # by `variable`, which makes it exist while unset
        self.in_namespace = False
        self.gone: str | None = None  # why it can never be set again
        if value is None:
            self.__class__ = SlowVar
        else:
            self.value = value

    def __str__(self) -> str:
        """Generated code passes a `Var` where the script passes its name."""
        return name_passed(self)

    def scalar(self) -> Value:
        """The scalar value or None, with no traces run."""
        return self.value if type(self) is Var else self.stored

    def store(self, value: Value) -> None:
        """Set or clear the scalar, with no traces run, and pick the class that fits."""
        if value is None or self.traces or (self.array and self.array.traces):
            if type(self) is Var:
                self.value = None
                self.__class__ = SlowVar
            self.stored = value
        else:
            self.__class__ = Var
            self.stored, self.value = None, value

    def is_defined(self) -> bool:
        return type(self) is Var or self.stored is not None or self.elements is not None

    def set_traces(self, traces: list[VariableTrace]) -> None:
        """Replace the traces, which are kept newest first."""
        self.traces = traces or None
        self.simple = None
        self.store(self.scalar())
        for element in (self.elements or {}).values():
            if isinstance(element, Var):
                element.store(element.scalar())

    def fire(self, operation: str, key: str | None, name: str | None) -> None:
        """Run the traces of this variable, or of one element, for an operation."""
        element = None if key is None else (self.elements or {}).get(key)
        element = element if isinstance(element, Var) else None
        if self.traces or (element and element.traces):
            run_traces(self, element, operation, key, name)

    def failure(
        self, action: str, key: str | None, name: str | None, reason: str
    ) -> TclError:
        return variable_error(action, name or local_name(self), key, reason)

    def make_array(
        self, action: str, key: str | None, name: str | None
    ) -> dict[str, Value]:
        """The elements, after making an unset variable an empty array."""
        if self.elements is None:
            if self.scalar() is not None or self.array is not None:
                raise self.failure(action, key, name, "variable isn't array")
            if self.gone:
                raise self.failure(action, key, name, self.gone)
            self.elements, self.buckets, self.boxes = {}, FIRST_SIZE, None
            self.simple = None if self.traces else self.elements
        return self.elements

    def element(self, key: str, action: str = "access", name: str | None = None) -> Var:
        """An element as a variable of its own, to link or trace. It may be unset."""
        elements = self.make_array(action, key, name)
        found = elements.get(key)
        if isinstance(found, Var):
            return found
        if self.boxes:
            self.unbox()
        element = elements[key] = Var(key, None if self.traces else found)
        element.array, element.in_namespace = self, self.in_namespace
        if self.traces:
            element.store(found)
        if self.boxes is None:
            self.boxes = Boxes()
        self.boxes[key], self.boxes.uses, self.simple = None, 0, None
        return element

    def unbox(self) -> None:
        """Make plain values again of the newest elements that nothing links or traces.
        Once that is all of them, the array is as fast as it was."""
        elements, boxes = self.elements, self.boxes
        if elements is None or self.traces:
            return
        while boxes:
            key = next(reversed(boxes))
            element = elements[key]
            if element.traces or references(element) > SOLE_ITEM:
                return
            del boxes[key]
            if element.is_defined():
                elements[key] = element.scalar()
            else:
                self.buckets = settle(elements, self.buckets)
                del elements[key]
        self.simple = elements

    def _note_slow_use(self) -> None:
        boxes = self.boxes
        if boxes and boxes.uses < _USES_BEFORE_UNBOXING:
            boxes.uses += 1
        else:
            self.unbox()

    def size(self) -> int:
        """How many elements are set."""
        if self.simple is None:
            self.unbox()
        unset = [key for key in self.boxes or () if self._raw(key) is None]
        return len(self.elements or ()) - len(unset)

    def snapshot(self) -> dict[str, Value]:
        """The elements that are set, with no traces run. Do not change the result."""
        if self.simple is not None:
            return self.simple
        pairs = ((key, self._raw(key)) for key in self.elements or ())
        return {key: value for key, value in pairs if value is not None}

    def _raw(self, key: str | None) -> Value:
        if key is None:
            return self.scalar()
        found = self.elements.get(key) if self.elements else None
        return found.scalar() if isinstance(found, Var) else found

    def peek(self, key: str | None = None, name: str | None = None) -> Value:
        """The value after read traces, or None."""
        return self._traced("read", key, name)

    def _traced(self, operation: str, key: str | None, name: str | None) -> Value:
        """Run the traces of an access, and give the value that they leave."""
        elements = self.elements
        if not self.traces and elements and key is not None:
            found = elements.get(key)
            if not isinstance(found, Var):
                self._note_slow_use()
                return found
        self.fire(operation, key, name)
        # An element ends with its array, even if a trace makes another.
        return self._raw(key) if key is None or self.elements is elements else None

    def read(self, key: str | None = None, name: str | None = None) -> Value:
        if key is not None and self.elements is None:
            reason = "variable isn't array" if self.is_defined() else "no such variable"
            raise self.failure("read", key, name, reason)
        value = self.peek(key, name)
        if value is not None:
            return value
        reason = "no such variable"
        if self.elements is not None:
            reason = "variable is array" if key is None else "no such element in array"
        # What tclsh's own trace on `env` says of a name that the environment lacks.
        is_environment = key is not None and self.name == "env" and bool(self.traces)
        error = self.failure(
            "read", key, name, "no such variable" if is_environment else reason
        )
        if key is None or is_environment:
            error.raw_code = "TCL READ VARNAME"
        raise error

    def write(
        self, value: Value, key: str | None = None, name: str | None = None
    ) -> Value:
        """Set the variable, and give its value after write traces."""
        if key is None:
            if type(self) is Var:
                self.value = value
                return value
            if self.elements is not None or self.gone:
                raise self.failure("set", key, name, self.gone or "variable is array")
            if not self.traces and self.array is None:  # the first value of a local
                self.__class__ = Var
                self.stored, self.value = None, value
                return value
            self.store(value)
            if type(self) is Var:  # so nothing traces it
                return value
        else:
            elements = self.make_array("set", key, name)
            if isinstance(elements.get(key), Var):
                elements[key].store(value)
            else:
                elements[key] = value
        value = self._traced("write", key, name)
        return "" if value is None else value

    def exists(self, key: Value = None, name: str | None = None) -> bool:
        if key is None:
            if type(self) is Var:
                return True
        else:
            if type(key) is not str:
                key = f"{key}" if type(key) is int else to_str(key)
            elements = self.simple
            if elements is not None:
                if key in elements:
                    return True
                if name and "::" in name:  # tclsh then adds the key for a moment
                    self.buckets = settle(elements, self.buckets, key)
                return False
            if self.elements is None:
                return False
        if self._quiet_peek(key, name) is not None:
            return True
        return key is None and self.elements is not None

    def _quiet_peek(self, key: str | None, name: str | None) -> Value:
        try:
            return self.peek(key, name)
        except BrokenAssumption:
            raise
        except TclError:
            return self._raw(key)

    def unset(
        self, key: Value = None, name: str | None = None, complain: bool = True
    ) -> str:
        if key is None and type(self) is Var:  # so nothing traces it
            self.value, self.declared, self.__class__ = None, False, SlowVar
            return ""
        if key is None:
            existed, reason = self.is_defined(), "no such variable"
            self.discard(name)
        elif self.elements is None:
            key, existed = to_str(key), False
            reason = "variable isn't array" if self.is_defined() else "no such variable"
        else:
            key, reason = to_str(key), "no such element in array"
            if self.simple is None:
                existed = self._raw(key) is not None
                self._discard_element(key, name)
            else:
                self.buckets = settle(self.simple, self.buckets)
                existed = self.simple.pop(key, None) is not None
        if complain and not existed:
            raise self.failure("unset", key, name, reason)
        return ""

    def discard(self, name: str | None) -> None:
        """Forget the value, the elements and the traces, then run the unset traces."""
        traces, elements = self.traces, self.elements
        self.traces = self.elements = self.simple = None
        self.declared = False
        self.store(None)
        held = [e for e in elements.values() if isinstance(e, Var)] if elements else []
        if traces or held:
            finish_unset(self, traces, held, name)

    def _discard_element(self, key: str, name: str | None) -> None:
        assert self.elements is not None
        self.buckets = settle(self.elements, self.buckets)
        element = self.elements.get(key)
        traces = None
        if isinstance(element, Var):
            traces, element.traces = element.traces, None
            element.store(None)
            if references(element) <= SOLE_ITEM:
                del self.elements[key]
                if self.boxes:
                    del self.boxes[key]
        elif element is None:
            return
        else:
            del self.elements[key]
        if traces or self.traces:
            own = [] if self.busy else self.traces or []
            run_unset_traces(self, own + (traces or []), key, name)

    def update(
        self,
        change: Callable[..., Value],
        first: Value,
        second: Value = None,
        key: Value = None,
        name: str | None = None,
    ) -> Value:
        """Apply one of the updates in `containers`, in place where that is safe."""
        if key is not None:
            if type(key) is not str:
                key = f"{key}" if type(key) is int else to_str(key)
            if self.simple is not None:
                return update_entry(self.simple, key, change, first, second)
            elements = self.make_array("read" if change is incr else "set", key, name)
            if not self.traces:
                if not isinstance(elements.get(key), Var):
                    self._note_slow_use()
                    return update_entry(elements, key, change, first, second)
                if type(elements[key]) is Var:
                    return elements[key].update(change, first, second)
        elif type(self) is Var:
            if change is incr and type(self.value) is int is type(first):
                self.value = value = self.value + first
                return value
            value, self.value = self.value, ""
            try:
                if change is append and type(value) is str:
                    value += first  # see `update_entry`
                elif second is None:
                    value = change(value, first)
                else:
                    value = change(value, first, second)
            finally:
                self.value = value
            return value
        old = self._raw(key) if change is append else self._quiet_peek(key, name)
        # A trace may look at the old value, so a second holder forces a copy.
        holder = {"": old}
        return self.write(update_entry(holder, "", change, first, second), key, name)

    def incr(self, amount: Value = 1, key: Value = None) -> Value:
        value = self.value
        if type(value) is int is type(amount) and key is None:
            self.value = value = value + amount
            return value
        return self.update(incr, amount, None, key)

    def counting_below(self, limit: Value) -> Iterator[None]:
        """The rounds of `for {} {$i < $limit} {incr i}`, whose body may change `i`."""
        value = self.value
        while (value if type(value) is int else number(value)) < limit:
            yield
            if type(self) is Var and type(value := self.value) is int:
                self.value = value = value + 1
            else:
                self.incr()
                value = self.value

    def set(self, value: Value, key: Value = None) -> Value:
        """Assign, and give what `set` gives: the value after traces."""
        if key is None and type(self) is Var:
            self.value = value
            return value
        if key is None or self.simple is None:
            return self.write(value, None if key is None else to_str(key))
        self[key] = value
        return value

    def append(self, text: str, key: Value = None) -> Value:
        return self.update(append, text, None, key)

    def lappend(self, element: Value, key: Value = None) -> Value:
        if key is None and type(self) is Var:
            value = self.value
            if type(value) is list and references(value) <= SOLE_ITEM:
                value.append(element)
                return value
            del value
        return self.update(lappend, element, None, key)

    def __getitem__(self, key: Value) -> Value:
        if type(key) is not str:
            key = f"{key}" if type(key) is int else to_str(key)
        elements = self.simple
        if elements is not None and key in elements:
            return elements[key]
        return self.read(key)

    def __setitem__(self, key: Value, value: Value) -> None:
        if type(key) is not str:
            key = f"{key}" if type(key) is int else to_str(key)
        if self.simple is not None:
            self.simple[key] = value
        else:
            self.write(value, key)


# For quickened code. No method of a Tcl class is spelled so: see `oo.attributes.is_quiet`.
Var.__elements__ = vars(Var)["simple"]  # type: ignore[attr-defined]


class SlowVar(Var):
    """A variable that is unset, traced or an array."""

    __slots__ = ()

    def incr(self, amount: Value = 1, key: Value = None) -> Value:
        elements = self.simple
        if elements is not None and key is not None:
            if type(key) is not str:
                key = f"{key}" if type(key) is int else to_str(key)
            value = elements.get(key, 0)
            if type(value) is int is type(amount):
                elements[key] = value = value + amount
                return value
        return self.update(incr, amount, None, key)

    def lappend(self, element: Value, key: Value = None) -> Value:
        elements = self.simple
        if elements is not None and key is not None:
            if type(key) is not str:
                key = f"{key}" if type(key) is int else to_str(key)
            value = elements.get(key)
            if type(value) is list and references(value) <= SOLE_ITEM:
                value.append(element)
                return value
            del value
        return self.update(lappend, element, None, key)

    @property
    def value(self) -> Value:
        return self.read()

    @value.setter
    def value(self, value: Value) -> None:
        self.write(value)
