"""`oo::define` and `oo::objdefine`, and the commands of their scripts.

A definition script runs in a frame whose `context` is the object being defined.
"""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import as_signal
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import Spec, command
from tcl2py.runtime.core.routines import Routine, abbreviated, parse_parameters
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs, invalid_command

from .chains import CONSTRUCTOR, DESTRUCTOR
from .methods import Forward, Method
from .model import Class, Object, ObjectSystem, oo_error, require_class, require_object
from .procedures import Procedure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import TracebackType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.scopes import Variables
    from tcl2py.runtime.values.conversions import Value

    from .model import Definitions

_LONGEST_NAME = 30


class Defining:
    """A `with` statement whose body is a definition script. `subject` is `class`,
    `object` or `class object`."""

    def __init__(self, target: Object, subject: str, words: Sequence[Value]) -> None:
        self.target = target
        self.subject = subject
        self.words = words
        system = target.cls.system
        self.interp = system.interp
        self.namespace = (
            system.class_definitions
            if subject == "class"
            else system.object_definitions
        )
        self.is_script = True

    def __enter__(self) -> Variables:
        self.frame = self.interp.push_namespace(self.namespace, self.words)
        self.frame.context = self.target
        return self.interp.looked_up

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.interp.pop_frame(self.frame)
        if self.is_script and isinstance(exception, Exception):
            signal = as_signal(exception)
            if isinstance(signal, TclError):
                name = abbreviated(self.target.name, _LONGEST_NAME)
                signal.note(f'in definition script for {self.subject} "{name}"', 1)
            if signal is not exception:
                raise signal from signal.__cause__

    def run(self, skip: int) -> Value:
        """Run the words after `skip`: a script, or one command of such a script."""
        interp, words = self.interp, self.words
        self.is_script = len(words) == skip + 1
        with self:
            if self.is_script:
                return interp.eval(words[skip])
            found = _abbreviation_of(self.namespace, to_str(words[skip]))
            call = [found.full_name if found else words[skip], *words[skip + 1 :]]
            try:
                return interp.invoke(call)
            except WrongArgs as error:
                if error.words is not call:
                    raise
                raise error.rewritten(words, skip + 1, 1) from None


def defining_class(interp: Interp, words: Sequence[Value]) -> Defining:
    complaint = f"{to_str(words[1])} does not refer to a class"
    cls = require_class(interp.frame.namespace, words[1], complaint)
    return Defining(cls.owner, "class", words)


def defining_object(interp: Interp, words: Sequence[Value]) -> Defining:
    return Defining(require_object(interp.frame.namespace, words[1]), "object", words)


@command("oo::define", "className arg ?arg ...?", raw=True)
def define(interp: Interp, words: Sequence[Value]) -> Value:
    if len(words) < 3:
        raise WrongArgs(words, 1, ["className arg ?arg ...?"])
    return defining_class(interp, words).run(2)


@command("oo::objdefine", "objectName arg ?arg ...?", raw=True)
def objdefine(interp: Interp, words: Sequence[Value]) -> Value:
    if len(words) < 3:
        raise WrongArgs(words, 1, ["objectName arg ?arg ...?"])
    return defining_object(interp, words).run(2)


@command("oo::UnknownDefinition", "name ?arg ...?")
def unknown_definition(interp: Interp, name: Value, *arguments: Value) -> Value:
    object_being_defined(interp)
    found = _abbreviation_of(interp.frame.namespace, to_str(name))
    if found is None:
        raise invalid_command(to_str(name))
    return found.invoke(interp, [found.name, *arguments])


def _abbreviation_of(namespace: Namespace, word: str) -> Command | None:
    if word in namespace.commands:
        return namespace.commands[word]
    matches = [name for name in namespace.commands if name.startswith(word)]
    return namespace.commands[matches[0]] if word and len(matches) == 1 else None


def object_being_defined(interp: Interp) -> Object:
    target = interp.frame.context
    if not isinstance(target, Object):
        raise oo_error(
            "this command may only be called from within the context of an"
            " ::oo::define or ::oo::objdefine command",
            "MONKEY_BUSINESS",
        )
    if target.destroyed:
        message = "this command cannot be called when the object has been deleted"
        raise oo_error(message, "MONKEY_BUSINESS")
    return target


def open_definitions(interp: Interp, of_class: bool) -> Definitions:
    """The definitions that the running definition script changes."""
    target = object_being_defined(interp)
    if not of_class:
        return target.definitions()
    if target.as_class is None:
        raise oo_error("attempt to misuse API", "MONKEY_BUSINESS")
    return target.as_class


def outer_class(interp: Interp, name: Value, complaint: str) -> Class:
    """A class, named as the code around the definition script would name it."""
    frame = interp.frame
    while isinstance(frame.context, Object) and frame.caller is not None:
        frame = frame.caller
    return require_class(frame.namespace, name, complaint)


class Clause(Command):
    """A command of definition scripts. Its function gets the definitions first."""

    def __init__(
        self, function: Callable[..., None], usage: str, of_class: bool
    ) -> None:
        self.spec = Spec(function.__name__, usage, function, False, False)
        self.of_class = of_class

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        spec = self.spec
        if not spec.minimum <= len(words) <= spec.maximum:
            raise WrongArgs(words, 1, [spec.usage])
        spec.function(open_definitions(interp, self.of_class), *words[1:])
        return ""


class SelfClause(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        if len(words) < 2:
            raise WrongArgs(words, 1, ["arg ?arg ...?"])
        return Defining(object_being_defined(interp), "class object", words).run(1)


def add_method(definitions: Definitions, name: str, method: Method) -> None:
    definitions.add_method(name, method, "a" <= name[:1] <= "z")


def set_special(cls: Class, name: str, method: Procedure | None) -> None:
    if method is None:
        cls.special.pop(name, None)
    else:
        cls.special[name] = method.declared(cls, name)
    cls.changed()


def _method(
    definitions: Definitions, name: Value, parameters: Value, body: Value
) -> None:
    routine = Routine(parse_parameters(parameters), body)
    add_method(definitions, to_str(name), Procedure(routine))


def _constructor(cls: Class, parameters: Value, body: Value) -> None:
    routine = Routine(parse_parameters(parameters), body) if to_str(body) else None
    set_special(cls, CONSTRUCTOR, Procedure(routine) if routine else None)


def _destructor(cls: Class, body: Value) -> None:
    set_special(cls, DESTRUCTOR, Procedure(Routine([], body)) if to_str(body) else None)


def _forward(definitions: Definitions, name: Value, first: Value, *rest: Value) -> None:
    add_method(definitions, to_str(name), Forward((first, *rest)))


def _existing(definitions: Definitions, name: str) -> Method:
    if name not in definitions.methods:
        message = f"method {name} does not exist"
        raise TclError(message, ["TCL", "LOOKUP", "METHOD", name])
    return definitions.methods[name]


def _delete_method(definitions: Definitions, first: Value, *rest: Value) -> None:
    for name in map(to_str, (first, *rest)):
        del definitions.methods[_existing(definitions, name).name]
        definitions.changed()


def _rename_method(definitions: Definitions, old_name: Value, new_name: Value) -> None:
    method, new_name = _existing(definitions, to_str(old_name)), to_str(new_name)
    if new_name == method.name:
        raise oo_error("cannot rename method to itself", "RENAME_TO_SELF")
    if new_name in definitions.methods:
        raise oo_error(f"method called {new_name} already exists", "RENAME_OVER")
    del definitions.methods[method.name]
    definitions.add_method(new_name, method, method.exported)


def _set_exported(
    definitions: Definitions, names: Sequence[Value], exported: bool
) -> None:
    for name in map(to_str, names):
        definitions.add_method(name, definitions.methods.get(name, Method()), exported)


def _export(definitions: Definitions, first: Value, *rest: Value) -> None:
    _set_exported(definitions, (first, *rest), True)


def _unexport(definitions: Definitions, first: Value, *rest: Value) -> None:
    _set_exported(definitions, (first, *rest), False)


def _class(definitions: Definitions, name: Value) -> None:
    target, system = definitions.owner, definitions.system
    fault = None
    if target.as_class is system.root_class:
        fault = "may not modify the class of the root object class"
    elif target.as_class is system.metaclass:
        fault = "may not modify the class of the class of classes"
    else:
        cls = outer_class(system.interp, name, "the class of an object must be a class")
        if cls is target.as_class:
            fault = "may not change classes into an instance of themselves"
    if fault:
        raise oo_error(fault, "MONKEY_BUSINESS")
    target.change_class(cls)


_SHARED_CLAUSES: dict[str, tuple[Callable[..., None], str]] = {
    "deletemethod": (_delete_method, "name ?name ...?"),
    "export": (_export, "name ?name ...?"),
    "forward": (_forward, "name cmdName ?arg ...?"),
    "method": (_method, "name args body"),
    "renamemethod": (_rename_method, "oldName newName"),
    "unexport": (_unexport, "name ?name ...?"),
}


def install_clauses(system: ObjectSystem) -> None:
    install = system.interp.install
    classes, objects = system.class_definitions, system.object_definitions
    for home in (classes, objects):
        home.unknown_handler = "::oo::UnknownDefinition"
        for name, (function, usage) in _SHARED_CLAUSES.items():
            install(home, name, Clause(function, usage, home is classes))
    install(classes, "constructor", Clause(_constructor, "arguments body", True))
    install(classes, "destructor", Clause(_destructor, "body", True))
    install(classes, "self", SelfClause())
    install(objects, "class", Clause(_class, "className", False))
