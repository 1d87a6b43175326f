"""TclOO. This module sets up ::oo, and the others have a part each:

object_model        objects and classes, from creation to destruction
object_chains       the order in which implementations run
object_methods      the kinds of method, and how each is called
object_helpers      self, next and nextto
object_roots        the methods of oo::object and oo::class
object_definitions  oo::define and oo::objdefine
object_slots        superclass, mixin, filter and variable
object_info         info object and info class
object_blocks       definitions that were translated ahead of time
"""

from __future__ import annotations

from ..errors import TclError
from ..registry import command
from ..values import to_str
from .object_definitions import install_clauses
from .object_helpers import Next, NextTo, Self
from .object_info import install_introspection
from .object_methods import Method
from .object_model import Object, ObjectSystem, oo_error, require_object
from .object_roots import install_root_methods
from .object_slots import install_slots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interp import Interp
    from ..namespaces import Namespace
    from ..values import Value

VERSION = "1.1.0"


def install(interp: Interp, home: Namespace) -> None:
    home.scope.values.update(version=VERSION, patchlevel=VERSION)
    home.exports = ["[a-z]*"]
    system = interp.state(ObjectSystem)
    for name, helper in (("next", Next()), ("nextto", NextTo()), ("self", Self())):
        interp.install(system.helpers, name, helper)
    install_root_methods(system)
    system.metaclass.owner.definitions().add_method("new", Method(), False)
    install_clauses(system)
    install_slots(system)
    install_introspection(system)


@command("oo::copy", "sourceName ?targetName? ?targetNamespace?")
def copy(interp: Interp, source: Value, name: Value = "", namespace: Value = "") -> str:
    current = interp.frame.namespace
    original, namespace = require_object(current, source), to_str(namespace)
    if namespace and current.find(namespace) is not None:
        raise TclError(f"{namespace} refers to an existing namespace")
    if original.as_class is original.cls.system.metaclass:
        raise oo_error("may not clone the class of classes", "CLONING_CLASS")
    twin = Object(original.cls, to_str(name) or None, namespace or None)
    if original.own is not None:
        twin.definitions().copy_from(original.own)
    if original.as_class is not None and twin.as_class is not None:
        twin.as_class.copy_from(original.as_class)
    try:
        twin.send("<cloned>", original.name)
    except Exception as exception:
        error = twin.abandon(exception)
        error.note("while performing post-copy callback")
        raise error  # noqa: B904
    return twin.name
