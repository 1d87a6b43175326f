"""Formats a module with Black."""

from __future__ import annotations

DEFAULT_LINE_LENGTH = 88


def format_module(text: str, line_length: int) -> str:
    import black
    from black.mode import TargetVersion

    return black.format_str(text, mode=black.Mode({TargetVersion.PY311}, line_length))
