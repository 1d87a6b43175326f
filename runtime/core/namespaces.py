"""Namespaces, the commands in them, and how names resolve."""

from __future__ import annotations

from tcl2py.runtime.values.errors import TclError, variable_error
from tcl2py.runtime.values.globbing import glob_matcher

from .names import split_element
from .names import split_name as split_name
from .rebinding import note_new_path
from .scopes import GlobalScope, NamespaceScope, Preset, shape_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .routines import Callee
    from .variables import Var

    # Takes the words of a call of an ensemble. It gives None, having done nothing, if
    # the call must go the usual way.
    Shortcut = Callable[[Sequence[Value]], Value]

# Computed names could fill the tables of resolved names without end.
_MOST_REMEMBERED_NAMES = 50_000
NO_CALLERS: dict[str, Callable[..., Value]] = {}


class Command:
    """Anything that a script can call. Subclasses define `invoke`."""

    name = ""
    namespace: Namespace
    deleted = False
    # Part of Tcl itself, and still under its own name.
    builtin = False
    # Each is called as `watcher(old_name, new_name)` with full names, on a rename or,
    # with an empty new name, just before the command is deleted.
    watchers: Sequence[Callable[[str, str], None]] = ()

    # For quickened code: by the `caller_key` of a subcommand, a function that runs it. It
    # takes the command, the word for it, and the subcommand's arguments.
    senders = NO_CALLERS

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        """Run the command. `words[0]` is the name it was called by."""
        raise NotImplementedError

    def callee_for(self, words: Sequence[Value]) -> Callee | None:
        """What `invoke` would run, if that is a routine. A tail call runs it in place."""
        return None

    def shortcut(self, prefix: Sequence[Value]) -> Shortcut | None:
        """A quicker way for a subcommand that always calls it with these words first."""
        return None

    def loaded(self) -> Command:
        """The real command, for one that stands in until its family is loaded."""
        return self

    def origin(self) -> Command:
        """The command at the end of a chain of imports."""
        return self

    def unlink(self) -> None:
        """Stop generated code from calling this command other than by its name."""

    def moving_to(self, namespace: Namespace) -> None:
        """Called before a rename, which it may refuse."""

    def check_place(self, home: Namespace, name: str) -> None:
        """Refuse a new name, if the command could not work under it."""

    def replaced_by(self, successor: Command) -> None:
        """Called before a new definition deletes this one. Imports move over."""
        moving = [w for w in self.watchers if isinstance(w, Imported)]
        self.watchers = [w for w in self.watchers if not isinstance(w, Imported)]
        for imported in moving:
            imported.follow(successor)

    @property
    def full_name(self) -> str:
        return self.namespace.qualify(self.name)


class Imported(Command):
    """A command made by `namespace import`. It watches the one it stands for."""

    def __init__(self, target: Command) -> None:
        self.follow(target)

    def follow(self, target: Command) -> None:
        self.target = target
        target.watchers = [*target.watchers, self]

    def __call__(self, old_name: str, new_name: str) -> None:
        if not new_name:
            self.namespace.interp.delete_command(self)

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        # A new list, so that an alias does not take a wrong call for its own.
        return self.target.invoke(interp, [*words])

    def origin(self) -> Command:
        return self.target.origin()


class Namespace:
    __slots__ = (
        "interp",
        "name",
        "parent",
        "full_name",
        "children",
        "commands",
        "scope",
        "exports",
        "path",
        "is_on_path",
        "unknown_handler",
        "loader",
        "on_delete",
        "dying",
        "hidden_frames",
        "resolved",
        "callers",
        "shadowed",
    )

    def __init__(self, interp: Interp, name: str, parent: Namespace | None) -> None:
        self.interp = interp
        self.name = name
        self.parent = parent
        self.full_name: str = parent.qualify(name) if parent else "::"
        self.children: dict[str, Namespace] = {}
        self.commands: dict[str, Command] = {}
        self.scope = NamespaceScope()
        self.exports: list[str] = []
        self.path: list[Namespace] = []
        self.is_on_path = False  # of some namespace, now or earlier
        self.unknown_handler: Value = None
        # Fills a built-in namespace when it is first looked up.
        self.loader: Callable[[], None] | None = None
        # Each is called once, as deletion starts.
        self.on_delete: list[Callable[[], None]] = []
        # Deleted, though frames that run in it may still use its contents.
        self.dying = False
        # Frames in it that are off the current stack, such as a coroutine's.
        self.hidden_frames = 0
        # What names resolved to from here. See `interp.commands`.
        self.resolved: dict[str, Command] = {}
        self.callers = NO_CALLERS  # see `bridge.callers`
        self.shadowed: frozenset[str] | None = None

    def qualify(self, name: str) -> str:
        return f"{self.full_name}::{name}" if self.parent else f"::{name}"

    def descend(self, parts: Sequence[str], create: bool = False) -> Namespace | None:
        """The namespace that the parts of a split name lead to from here."""
        namespace = self.interp.root if parts and not parts[0] else self
        for part in filter(None, parts):
            child = namespace.children.get(part)
            if child is None:
                if not create:
                    return None
                child = namespace.children[part] = Namespace(
                    self.interp, part, namespace
                )
            elif child.loader is not None:
                loader, child.loader = child.loader, None
                loader()
            namespace = child
        return namespace

    def find(self, name: str) -> Namespace | None:
        """The namespace of that name, seen from here."""
        if not name:
            return None if self.parent else self
        known = self.interp.named.get(name)
        if known is not None and not known.dying:
            return known
        found = self.descend(split_name(name))
        if found is not None and name.startswith("::"):
            _remember(self.interp.named, name, found)
        return found

    def ensure(self, name: str) -> Namespace:
        """Like `find`, but makes what is missing."""
        if not name and self.parent:
            raise TclError(
                'can\'t create namespace "": only global namespace can have empty name',
                "TCL OPERATION NAMESPACE CREATEGLOBAL",
            )
        namespace = self.interp.named.get(name)
        if namespace is None or namespace.dying:
            namespace = self.find(name) or self.descend(split_name(name), create=True)
        assert namespace is not None
        return namespace

    def require(self, name: str) -> Namespace:
        """Like `find`, with Tcl's error."""
        namespace = self.find(name)
        if namespace is None:
            where = "" if name.startswith("::") else f' in "{self.full_name}"'
            message = f'namespace "{name}" not found{where}'
            raise TclError(message, ["TCL", "LOOKUP", "NAMESPACE", name])
        return namespace

    def home_of(self, name: str, create: bool = False) -> tuple[Namespace | None, str]:
        """Where a new command or variable of that name would go, and its tail."""
        if "::" not in name:
            return self, name
        known = self.interp.homes.get(name)
        if known is not None and not known[0].dying:
            return known
        *parts, tail = split_name(name)
        home = self.descend(parts, create)
        if home is not None and name.startswith("::"):
            _remember(self.interp.homes, name, (home, tail))
        return home, tail

    def find_command(self, name: str) -> Command | None:
        """Resolve a name: here, along the path, then in the global namespace."""
        command = self.resolved.get(name)
        if command is not None:
            return command
        interp, is_simple = self.interp, "::" not in name
        for start in (self, *self.path, interp.root):
            home, tail = (start, name) if is_simple else start.home_of(name)
            if home and tail in home.commands and (start is self or not start.dying):
                command = home.commands[tail].loaded()
                if not interp.stepping:  # or calls could pass its traces by
                    interp.caching.add(self)
                    interp.note_resolution(command, self.resolved, name)
                    self.resolved[name] = command
                return command
        return None

    def require_command(self, name: str) -> Command:
        """Like `find_command`, with Tcl's error."""
        command = self.find_command(name)
        if command is None:
            message = f'unknown command "{name}"'
            raise TclError(message, ["TCL", "LOOKUP", "COMMAND", name])
        return command

    def forget_resolutions(self) -> None:
        self.resolved.clear()
        self.callers = NO_CALLERS
        self.shadowed = None

    def is_exported(self, name: str) -> bool:
        for pattern in self.exports:
            if pattern in (name, "*") or glob_matcher(pattern)(name):
                return True
        return False

    def set_path(self, path: list[Namespace]) -> None:
        self.path = path
        for step in path:
            step.is_on_path = True
        self.interp.forget_resolutions()
        self.interp.epoch += 1
        note_new_path(self)

    def locate_variable(self, name: str) -> tuple[Namespace | None, str]:
        """Where a variable is, here or else globally, or where it would be made."""
        home, tail = self.home_of(name)
        if (
            self.parent
            and not name.startswith("::")
            and not (home and home.scope.has(tail))
        ):
            fallback, _ = self.interp.root.home_of(name)
            if fallback and fallback.scope.has(tail):
                return fallback, tail
        return home, tail

    def variable(self, name: str) -> Var:
        """Declare a variable of this namespace, as the `variable` command does."""
        var = self.scope.cells.get(name)
        if var is None:
            home, tail = self.home_of(name)
            if home is None:
                message = f"can't define \"{name}\": parent namespace doesn't exist"
                raise TclError(message, ["TCL", "LOOKUP", "VARNAME", name])
            var = home.scope.cells.get(tail) or home.scope.cell(tail)
        var.declared = True
        return var

    def links_to(self, names: str) -> Preset:
        """The links of a proc that opens with `variable name` for each of these words,
        or with `global name` for `::name`."""
        shared = self.interp.root.scope
        assert isinstance(shared, GlobalScope)
        cells, declared = {}, []
        for word in names.split():
            if word.startswith("::"):
                cells[word[2:]] = shared.cell(word[2:])
                shared.lend_to(self.scope)
            else:
                cells[word] = self.variable(word)
                declared.append(cells[word])
        links = Preset(cells, shape_for(cells))
        links.declared = tuple(declared)
        self.scope.remember(names, links)
        return links

    def own_variable(self, name: str) -> Var:
        """A variable or element to link to, with no fallback to a global one."""
        var = self.scope.cells.get(name)
        if var is not None:
            return var
        name, key = split_element(name)
        home, tail = self.home_of(name)
        if home is None:
            raise variable_error("access", name, key, "parent namespace doesn't exist")
        var = home.scope.cell(tail)
        return var if key is None else var.element(key, "access", name)

    def delete(self) -> None:
        """Take the namespace out of the tree. Frames in it keep it until they end."""
        callbacks, self.on_delete = self.on_delete, []
        for callback in callbacks:
            callback()
        if self.dying:
            return
        self.dying = True
        if self.is_on_path:
            self.interp.forget_resolutions()
        if self.interp.is_active(self):
            self._leave_parent()
        else:
            self.empty()

    def _leave_parent(self) -> None:
        if self.parent and self.parent.children.get(self.name) is self:
            del self.parent.children[self.name]
            if self.children:  # they are out of reach before they are dying
                self.interp.named.clear()
                self.interp.homes.clear()
            if self.children or self.commands:
                self.interp.forget_resolutions()

    def empty(self) -> None:
        """Delete everything in the namespace, running the traces."""
        scope = self.scope
        scope.values.clear()
        for name, var in list(scope.cells.items()):
            if not scope.is_link(name):
                var.discard(self.qualify(name))
                if var.traces or var.is_defined():  # an unset trace brought it back
                    var.set_traces([])
                    var.discard(name)
                var.declared = False
                var.gone = "upvar refers to variable in deleted namespace"
        scope.clear()
        for command in list(self.commands.values()):
            self.interp.delete_command(command)
        self._leave_parent()
        self.path = []
        self.forget_resolutions()
        for child in list(self.children.values()):
            child.delete()
        self.dying = self.parent is not None  # the global one can be filled again


def _remember(table: dict[str, Value], name: str, meaning: Value) -> None:
    if len(table) >= _MOST_REMEMBERED_NAMES:
        table.clear()
    table[name] = meaning
