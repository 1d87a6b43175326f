"""The base of the passes that visit every node of a body."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

from .nodes import Node

Result = TypeVar("Result")


class Walker(Generic[Result]):
    """A node goes to the method `visit_Name` for its class or for the nearest of its
    bases. `visit_Node` takes the rest."""

    _methods: ClassVar[dict[type, Callable[[Any, Any], Any]]]

    def __init_subclass__(cls) -> None:
        cls._methods = {}

    def method_for(self, node: Node) -> Callable[[Any, Any], Result]:
        kind = type(node)
        method = self._methods.get(kind)
        if method is None:
            names = (f"visit_{base.__name__}" for base in kind.__mro__)
            found = (getattr(type(self), name, None) for name in names)
            method = self._methods[kind] = next(filter(None, found))
        return method
