"""The rules in force. Read `platforms.current` at each use: tests replace it."""

from __future__ import annotations

import sys

from .rules import Rules

current: Rules

if sys.platform == "win32":
    from .win32 import Win32
    from .windows import Windows

    current = Windows(Win32())
else:
    from .unix import Unix

    current = Unix()
