"""Tcl's syntax: Lark grammars, and the nodes that they build."""

from .parsing import (
    is_complete,
    parse_expression,
    parse_list,
    parse_script,
    parse_template,
    whole_text,
)

__all__ = [
    "is_complete",
    "parse_expression",
    "parse_list",
    "parse_script",
    "parse_template",
    "whole_text",
]
