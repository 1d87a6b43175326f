"""Tcl's syntax: Lark grammars, and the nodes that they build."""

from tcl2py.runtime.searchpath import import_lark

import_lark()

from .parsing import (  # noqa: E402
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
