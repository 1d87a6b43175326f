"""Qualified names as text. The compiler shares these, so they import nothing."""

from __future__ import annotations


def _normalized(name: str) -> str:
    """Any run of two or more colons is one separator."""
    while ":::" in name:
        name = name.replace(":::", "::")
    return name


def split_name(name: str) -> list[str]:
    """The parts of a qualified name. An absolute one starts with an empty part."""
    return _normalized(name).split("::")


def qualified(namespace: str | None, name: str) -> str | None:
    """The full name for `name` in a namespace, or None when that is unknown."""
    name = _normalized(name)
    if name.startswith("::"):
        return name
    return None if namespace is None else f"{namespace.rstrip(':')}::{name}"


def parent_of(full_name: str) -> str:
    return full_name.rpartition("::")[0] or "::"


def tail_of(name: str) -> str:
    return name.rpartition("::")[2]


def split_element(name: str) -> tuple[str, str | None]:
    """`a(b)` gives `a` and `b`. Any other name has no key."""
    if name[-1:] == ")":
        array, parenthesis, key = name.partition("(")
        if parenthesis:
            return array, key[:-1]
    return name, None
