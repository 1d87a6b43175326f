"""TclOO's objects and classes, from creation to destruction.

An object is a namespace and two commands: its name, and `my`. Deleting the namespace
or the name destroys it. A class is an object that also has a `Class`.
"""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import as_signal
from tcl2py.runtime.core.namespaces import NO_CALLERS, Command, Namespace
from tcl2py.runtime.core.rebinding import shadowed_builtins
from tcl2py.runtime.core.units.quick import MOST_ARGUMENTS, caller_key
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import BrokenAssumption, TclError, WrongArgs

from .chains import CONSTRUCTOR, DESTRUCTOR, Chains

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.routines import Callee
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chain
    from .methods import Method

_CALLS_BEFORE_SENDER = 200


def oo_error(message: str, code: str) -> TclError:
    return TclError(message, ["TCL", "OO", code])


class ObjectSystem:
    """An interpreter's two root classes, and what all its objects share."""

    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.home = interp.root.ensure("::oo")
        self.helpers = self.home.ensure("Helpers")
        self.class_definitions = self.home.ensure("define")
        self.object_definitions = self.home.ensure("objdefine")
        # One list for all objects, so that an unchanged path is known by identity.
        self.path = [self.helpers]
        self.helpers.is_on_path = True
        self.caching: set[Chains] = set()
        self.count = 0
        self.root_class = Class(self)
        self.metaclass = Class(self)
        self.metaclass.set_superclasses([self.root_class])
        for name, cls in (("object", self.root_class), ("class", self.metaclass)):
            cls.owner = Object(self.metaclass, f"::oo::{name}", as_class=cls)

    def forget_chains(self) -> None:
        for chains in self.caching:
            chains.forget()
        self.caching.clear()

    def new_namespace(self, wanted: str | None) -> Namespace:
        current = self.interp.frame.namespace
        if wanted and current.find(wanted) is None:
            self.count += 1
            return current.ensure(wanted)
        home = self.home
        while True:
            self.count += 1
            name = f"Obj{self.count}"
            if name not in home.children:
                namespace = home.children[name] = Namespace(self.interp, name, home)
                return namespace


class Definitions:
    """What `oo::objdefine` gives one object, or `oo::define` a class's instances."""

    is_class = False
    owner: Object

    def __init__(self, system: ObjectSystem) -> None:
        self.system = system
        self.methods: dict[str, Method] = {}
        self.mixins: Sequence[Class] = ()
        self.filters: Sequence[str] = ()
        self.variables: Sequence[str] = ()

    def changed(self) -> None:
        self.owner.chains.forget()

    def all_methods(self) -> list[Method]:
        return list(self.methods.values())

    def add_method(self, name: str, method: Method, exported: bool) -> None:
        method.exported = exported
        self.methods[name] = method.declared(self, name)
        self.changed()

    def set_variables(self, names: Sequence[str]) -> None:
        self.variables = names
        for method in self.all_methods():
            method.declared(self, method.name)
        self.changed()

    def set_mixins(self, mixins: Sequence[Class]) -> None:
        owner = self.owner
        for mixin in self.mixins:
            if mixin is not owner.cls:
                mixin.instances.pop(owner, None)
        self.mixins = mixins
        for mixin in mixins:
            mixin.instances[owner] = None
        self.changed()

    def copy_from(self, original: Definitions) -> None:
        self.filters, self.variables = original.filters, original.variables
        for name, method in original.methods.items():
            self.methods[name] = method.copy().declared(self, name)
        self.set_mixins(original.mixins)


class Class(Definitions):
    is_class = True

    def __init__(self, system: ObjectSystem) -> None:
        super().__init__(system)
        self.superclasses: Sequence[Class] = ()
        self.special: dict[str, Method] = {}  # the constructor and the destructor
        self.chains = Chains(self)
        # Ordered sets of what must be destroyed with this class.
        self.subclasses: dict[Class, None] = {}
        self.mixed_into: dict[Class, None] = {}
        self.instances: dict[Object, None] = {}  # and objects that mix it in

    def changed(self) -> None:
        self.system.forget_chains()

    def all_methods(self) -> list[Method]:
        return [*self.methods.values(), *self.special.values()]

    def set_mixins(self, mixins: Sequence[Class]) -> None:
        for mixin in self.mixins:
            mixin.mixed_into.pop(self, None)
        self.mixins = mixins
        for mixin in mixins:
            mixin.mixed_into[self] = None
        self.changed()

    def set_superclasses(self, superclasses: Sequence[Class]) -> None:
        for superclass in self.superclasses:
            superclass.subclasses.pop(self, None)
        self.superclasses = superclasses
        for superclass in superclasses:
            superclass.subclasses[self] = None
        self.changed()

    def copy_from(self, original: Definitions) -> None:
        assert isinstance(original, Class)
        super().copy_from(original)
        for name, method in original.special.items():
            self.special[name] = method.copy().declared(self, name)
        self.set_superclasses(original.superclasses)

    def inherits(self, ancestor: Class) -> bool:
        """Whether this is that class, or comes from it by superclasses and mixins."""
        cls = self
        while cls is not ancestor and len(cls.superclasses) == 1 and not cls.mixins:
            cls = cls.superclasses[0]
        if cls is ancestor:
            return True
        parents = [*cls.superclasses, *cls.mixins]
        return bool(parents) and any(parent.inherits(ancestor) for parent in parents)

    def instantiate(
        self,
        words: Sequence[Value],
        skip: int,
        name: str | None = None,
        namespace: str | None = None,
    ) -> Object:
        """Make an instance, and give `words[skip:]` to its constructor."""
        made = Object(self, name, namespace)
        chain = self.chains.special(CONSTRUCTOR)
        if not chain.steps:
            return made
        try:
            chain.steps[0].call(self.system.interp, made, chain, 0, words, skip)
        except Exception as exception:
            raise made.abandon(exception)  # noqa: B904
        made.check_constructed()
        return made

    def destroy_dependants(self) -> None:
        for cls in [*self.subclasses, *self.mixed_into][::-1]:
            cls.owner.destroy()
        for dependant in [*self.instances][::-1]:
            if dependant is not self.owner:
                dependant.destroy()

    def release(self) -> None:
        self.set_mixins(())
        self.set_superclasses(())


class Object:
    __slots__ = (
        "cls",
        "as_class",
        "own",
        "chains",
        "namespace",
        "bound",
        "epoch",
        "command",
        "my",
        "name",
        "filtering",
        "destructor_ran",
        "dying",
        "destroyed",
    )

    def __init__(
        self,
        cls: Class,
        name: str | None = None,
        namespace: str | None = None,
        as_class: Class | None = None,
    ) -> None:
        system = cls.system
        interp = system.interp
        if name is not None:
            home, tail = _vacant_place(interp, name)
        self.cls = cls
        self.own: Definitions | None = None
        self.chains = cls.chains
        self.filtering = self.destructor_ran = self.dying = self.destroyed = False
        self.namespace = inside = system.new_namespace(namespace)
        self.bound = inside.scope.resolved  # see `procedures`
        # The interpreter's epoch when it was last seen to hide no built-in command.
        self.epoch = interp.epoch
        inside.path = system.path
        inside.on_delete.append(self._dismantle)
        self.my = ObjectCommand(self, public=False)
        interp.install(inside, "my", self.my)
        self.command = command = ObjectCommand(self, public=True)
        command.watchers = (self._command_changed,)
        if name is None:
            home, tail = inside.parent or inside, inside.name
        if name is None and namespace is None and tail not in home.commands:
            interp.install(home, tail, command)  # a fresh name, which hides nothing
        else:
            interp.define_command(home, tail, command)
        self.name: str = home.qualify(tail)
        cls.instances[self] = None
        self.as_class = as_class
        if as_class is None and cls.inherits(system.metaclass):
            self._become_class()

    def _become_class(self) -> None:
        system = self.cls.system
        self.as_class = Class(system)
        self.as_class.owner = self
        self.as_class.set_superclasses([system.root_class])

    def definitions(self) -> Definitions:
        """The object's own definitions, to change."""
        if self.own is None:
            self.own = Definitions(self.cls.system)
            self.own.owner = self
            self.chains = Chains(self.cls, self.own)
            for command in (self.command, self.my):
                if command.senders is not NO_CALLERS:
                    command.senders = self.chains.senders[command.public]
        return self.own

    def change_class(self, cls: Class) -> None:
        own = self.definitions()
        if self.cls not in own.mixins:
            self.cls.instances.pop(self, None)
        self.cls = self.chains.cls = cls
        cls.instances[self] = None
        former = self.as_class
        if cls.inherits(cls.system.metaclass):
            if former is None:
                self._become_class()
        elif former is not None:
            own.set_mixins([mixin for mixin in own.mixins if mixin is not former])
            former.destroy_dependants()
            former.release()
            self.as_class = None
        own.changed()

    def hidden_builtins(self) -> frozenset[str]:
        """The built-in names that mean something else here than to other objects."""
        namespace, system = self.namespace, self.cls.system
        differing: frozenset[str] = frozenset()
        if len(namespace.commands) > 1 or namespace.path is not system.path:
            differing = shadowed_builtins(namespace) ^ shadowed_builtins(system.helpers)
        if not differing:
            self.epoch = system.interp.epoch
        return differing

    def own_name(self) -> str:
        """What `self` gives."""
        return "" if self.destroyed else self.name

    def send(self, name: str, *arguments: Value) -> Value:
        """Call a method as `my` would."""
        return self.my.invoke(self.namespace.interp, (self.name, name, *arguments))

    def check_constructed(self) -> None:
        if self.dying:
            raise oo_error("object deleted in constructor", "STILLBORN")

    def abandon(self, exception: Exception) -> TclError:
        """Destroy an object whose construction failed, and give the error to raise."""
        signal = as_signal(exception)
        self.destroy()
        return signal if isinstance(signal, TclError) else TclError(signal.value)

    def run_destructor(self) -> Value:
        if self.destructor_ran:
            return ""
        self.destructor_ran = True
        chain = self.cls.chains.special(DESTRUCTOR)
        if not chain.steps:
            return ""
        return chain.steps[0].call(self.namespace.interp, self, chain, 0, (), 0)

    def destroy(self) -> None:
        if not self.dying:
            self.namespace.interp.delete_command(self.command)

    def _command_changed(self, old_name: str, new_name: str) -> None:
        if new_name:
            self.name = new_name
        elif not self.dying:
            self.namespace.delete()

    def _dismantle(self) -> None:
        """Runs as the namespace's deletion starts."""
        self.dying = True
        interp = self.namespace.interp
        if self.as_class is not None:
            self.as_class.destroy_dependants()
        try:
            self.run_destructor()
        except BrokenAssumption:
            raise
        except Exception as exception:
            from tcl2py.runtime.commands.io.event_commands import background_error

            background_error(interp, as_signal(exception))
        interp.delete_command(self.command)
        interp.delete_command(self.my)
        self.destroyed = True
        if self.own is not None:
            self.own.set_mixins(())
            self.cls.system.caching.discard(self.chains)
        self.cls.instances.pop(self, None)
        if self.as_class is not None:
            self.as_class.release()


def _vacant_place(interp: Interp, name: str) -> tuple[Namespace, str]:
    home, tail = interp.frame.namespace.home_of(name, create=True)
    assert home is not None
    if tail in home.commands:
        message = (
            f'can\'t create object "{name}": command already exists with that name'
        )
        raise oo_error(message, "OVERWRITE_OBJECT")
    return home, tail


class ObjectCommand(Command):
    """An object's name, which is `public` and reaches its exported methods, or `my`."""

    def __init__(self, target: Object, public: bool) -> None:
        self.target = target
        self.public = public
        self.senders = target.chains.senders[public]

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        target = self.target
        chains = target.chains
        try:
            chain = (chains.public if self.public else chains.private)[words[1]]
        except (LookupError, TypeError):
            chain = self.chain_for(words)
        if target.filtering:
            chain = self.chain_for(words)
        elif (calls := chain.calls) < _CALLS_BEFORE_SENDER:
            chain.calls = calls + 1
        else:
            self._leave_sender(interp, chain, words)
        count = len(words)
        if (
            count > chain.most_bare
            or count < chain.least_bare
            or target.epoch != interp.epoch
            or (instance := target.bound.get(chain.instance_type)) is None
            or interp.has_traced_variables
        ):
            return chain.steps[0].call(interp, target, chain, 0, words, chain.skip)
        function = chain.function
        try:
            if count == 2:
                result = function(instance)
            elif count == 3:
                result = function(instance, words[2])
            else:
                result = function(instance, *words[2:])
        except Exception as exception:
            place: Value = chain.steps[0]
            raise place._failed(exception, words)  # noqa: B904
        return "" if result is None else result

    def _leave_sender(
        self, interp: Interp, chain: Chain, words: Sequence[Value]
    ) -> None:
        from .senders import sender

        chain.calls, count = 0, len(words) - 2
        if count < 0 or count > MOST_ARGUMENTS or type(words[1]) is not str:
            return
        senders, key = self.target.chains.senders[self.public], caller_key(
            words[1], count
        )
        if key not in senders and (made := sender(interp, chain, words[1], count)):
            senders[key] = made

    def callee_for(self, words: Sequence[Value]) -> Callee | None:
        chain = self.chain_for(words)
        return chain.steps[0].callee_for(self.target, chain.skip)

    def chain_for(self, words: Sequence[Value]) -> Chain:
        target = self.target
        if len(words) < 2:
            chain = target.chains.nameless(self.public)
            if not chain.steps:
                raise WrongArgs(words, 1, ["method ?arg ...?"])
            return chain
        name = to_str(words[1])
        chain = target.chains.find(name, self.public, not target.filtering)
        if not chain.steps:
            raise TclError(
                f'impossible to invoke method "{name}": no defined method or unknown method',
                ["TCL", "LOOKUP", "METHOD", name],
            )
        return chain


def find_object(namespace: Namespace, name: Value) -> Object | None:
    command = namespace.find_command(to_str(name))
    command = command and command.origin()
    return command.target if type(command) is ObjectCommand and command.public else None


def require_object(namespace: Namespace, name: Value) -> Object:
    found = find_object(namespace, name)
    if found is None:
        message = f"{to_str(name)} does not refer to an object"
        raise TclError(message, ["TCL", "LOOKUP", "OBJECT", name])
    return found


def require_class(
    namespace: Namespace, name: Value, complaint: str | None = None
) -> Class:
    found = require_object(namespace, name).as_class
    if found is None:
        message = complaint or f'"{to_str(name)}" is not a class'
        raise TclError(message, ["TCL", "LOOKUP", "CLASS", name])
    return found
