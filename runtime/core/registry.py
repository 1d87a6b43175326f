"""How built-in commands are declared, and loaded on first use.

A command is a function under `@command(name, usage)`. Its signature gives its arity.
If its first parameter is called `interp`, it gets the interpreter. Its return
annotation tells the translator the result's type, so `int`, `bool` and `str` must be
exact there; use `Value` when unsure.
"""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from . import seams
from .catalog import ENSEMBLES, FAMILY_OF, LINKED_SUBCOMMANDS, NAMESPACE_FAMILIES
from .namespaces import Command

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence
    from types import ModuleType
    from typing import TypeVar

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp

    Function = TypeVar("Function", bound=Callable[..., Value])

VARIADIC_FLAG = 0x04
UNLIMITED = 1 << 60


class Spec:
    """What is known about a built-in command without an interpreter."""

    def __init__(
        self, name: str, usage: str, function: Value, blind: bool, raw: bool
    ) -> None:
        code = function.__code__
        self.name = name
        self.usage = usage
        self.raw = raw
        self.function = function
        self.takes_interp = code.co_varnames[:1] == ("interp",) and code.co_argcount > 0
        self.blind = blind or not self.takes_interp
        named = code.co_argcount - 1 if self.takes_interp else code.co_argcount
        self.minimum = named - len(function.__defaults__ or ())
        self.maximum = UNLIMITED if code.co_flags & VARIADIC_FLAG else named
        self.returns: str = function.__annotations__.get("return", "Value")


SPECS: dict[str, Spec] = {}
_loaded_families: set[str] = set()


def command(
    name: str, usage: str = "", *, blind: bool = False, raw: bool = False
) -> Callable[[Function], Function]:
    """Declare `lsort`, a subcommand such as `string map`, or `tcl::mathfunc::abs`.

    `blind` promises that, although the command takes the interpreter, it never looks
    at the current frame or namespace and never runs a script there.

    A `raw` command is called as `function(interp, words)`, with its own name first,
    and checks its own arity.
    """

    def declare(function: Function) -> Function:
        SPECS[name] = Spec(name, usage, function, blind, raw)
        return function

    return declare


def load_family(family: str) -> ModuleType:
    return seams.import_family(family)


def find_spec(name: str) -> Spec | None:
    """The declaration of a built-in command or subcommand, loading its family."""
    head = name.partition(" ")[0]
    family = FAMILY_OF.get(head) or NAMESPACE_FAMILIES.get(head.rpartition("::")[0])
    # A name can be declared while another thread is still loading its family.
    if family and family not in _loaded_families:
        load_family(family)
        _loaded_families.add(family)
    return SPECS.get(name)


class Builtin(Command):
    builtin = True

    def __init__(self, spec: Spec) -> None:
        self.spec = spec

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        spec = self.spec
        if spec.raw:
            return spec.function(interp, words)
        count, function = len(words) - 1, spec.function
        if not spec.minimum <= count <= spec.maximum:
            raise WrongArgs(words, 1, [spec.usage])
        # A call with `*` takes three times as long.
        if spec.takes_interp:
            if count == 1:
                return function(interp, words[1])
            if count == 2:
                return function(interp, words[1], words[2])
            return function(interp, *words[1:])
        if count == 1:
            return function(words[1])
        if count == 2:
            return function(words[1], words[2])
        return function(*words[1:])


class Unloaded(Command):
    """Holds a built-in command's place until it is first resolved."""

    builtin = True

    def __init__(self, name: str) -> None:
        self.declared_name = name

    def loaded(self) -> Command:
        load_family(FAMILY_OF[self.declared_name])
        real = _build(self.namespace.interp, self.declared_name)
        real.name, real.namespace = self.name, self.namespace
        real.builtin = self.builtin
        if self.namespace.commands.get(self.name) is self:  # it may be hidden
            self.namespace.commands[self.name] = real
        return real

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        return self.loaded().invoke(interp, words)


def _build(interp: Interp, name: str) -> Command:
    """The command for a declared name: an ensemble if it has subcommands."""
    if name in SPECS:
        return Builtin(SPECS[name])
    from .ensembles import Ensemble

    deferred = interp.root.ensure("::tcl").children.get(name)
    if deferred is not None:
        deferred.loader = None  # or opening it would build this ensemble a second time
    home = interp.root.ensure("::tcl::" + name.removeprefix("tcl::").replace(" ", "::"))
    prefix = name + " "
    declared = list(SPECS)  # another thread may be loading a family
    below = {
        key[len(prefix) :].split(" ")[0] for key in declared if key.startswith(prefix)
    }
    for word in below - home.commands.keys():
        interp.install(home, word, _build(interp, prefix + word))
    ensemble = Ensemble(home)
    ensemble.mapping = {word: [home.qualify(word)] for word in sorted(below)}
    ensemble.mapping |= LINKED_SUBCOMMANDS.get(name, {})
    ensemble.prefixes = not name.startswith("binary ")
    ensemble.builtin = True
    return ensemble


def install_builtins(interp: Interp) -> None:
    root = interp.root
    for name in FAMILY_OF:
        home, tail = root.home_of(name, create=True)
        assert home is not None
        interp.install(home, tail, Unloaded(name))
    for name in ENSEMBLES:
        _defer(interp, f"tcl::{name}", lambda name=name: root.find_command(name))
    for name in NAMESPACE_FAMILIES:
        _defer(interp, name, lambda name=name: _fill_namespace(interp, name))


def _defer(interp: Interp, namespace: str, loader: Callable[..., Value]) -> None:
    interp.root.ensure(namespace).loader = loader


def _fill_namespace(interp: Interp, name: str) -> None:
    family = load_family(NAMESPACE_FAMILIES[name])
    home = interp.root.ensure(name)
    for key, spec in list(SPECS.items()):
        if key.rpartition("::")[0] == name:
            interp.install(home, key.rpartition("::")[2], Builtin(spec))
    if hasattr(family, "install"):
        family.install(interp, home)


def alternatives(words: Collection[str]) -> str:
    """`a`, `a or b`, `a, b, or c`."""
    *others, last = words
    if len(others) > 1:
        return f"{', '.join(others)}, or {last}"
    return " or ".join([*others, last])


def choose(
    value: Value, choices: Collection[str], kind: str = "option", exact: bool = False
) -> str:
    """The choice that the value names, in full or by a unique prefix."""
    word = value if type(value) is str else to_str(value)
    if word in choices:
        return word
    matches = [] if exact else [choice for choice in choices if choice.startswith(word)]
    if len(matches) == 1 and word:
        return matches[0]
    fault = "ambiguous" if len(matches) > 1 else "bad"
    message = f'{fault} {kind} "{word}": must be {alternatives(choices)}'
    raise TclError(message, ["TCL", "LOOKUP", "INDEX", kind, word])
