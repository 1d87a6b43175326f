"""TclOO. This module sets up ::oo, and the others have a part each:

model        objects and classes, from creation to destruction
chains       the order in which implementations run
methods      forwards, and methods written in Python
procedures   methods with a Tcl body
helpers      self, next and nextto
roots        the methods of oo::object and oo::class
definitions  oo::define and oo::objdefine
slots        superclass, mixin, filter and variable
info         info object and info class
blocks       definitions that were translated to `with` statements
classes      those that were translated to `class` statements
attributes   the variables of their `self`
spelling     the names that such a statement uses
"""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .definitions import install_clauses
from .helpers import Next, NextTo, Self
from .info import install_introspection
from .methods import Method
from .model import Object, ObjectSystem, oo_error, require_object
from .roots import install_root_methods
from .slots import install_slots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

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
