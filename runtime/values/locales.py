"""The encoding that the process's locale asks for."""

from __future__ import annotations

import os
import sys

# What Python puts in LC_CTYPE when it starts in the C locale, or in one that is not
# installed (PEP 538).
_COERCED = ("C.UTF-8", "C.utf8", "UTF-8")
# What a locale that is not installed, and names no code set, is taken to use.
_CUSTOMARY = {
    "ja": "euc-jp",
    "ja_JP": "euc-jp",
    "ru": "iso8859-5",
    "ru_RU": "iso8859-5",
}


def given_ctype() -> str | None:
    """LC_CTYPE as the process was given it, before Python could replace it."""
    present = os.environ.get("LC_CTYPE")
    if present not in _COERCED or os.environ.get("LC_ALL"):
        return present
    try:
        with open("/proc/self/environ", "rb") as file:
            _, found, rest = (b"\0" + file.read()).partition(b"\0LC_CTYPE=")
    except OSError:
        # The same start turns on UTF-8 mode, if nobody has asked for that.
        is_asked = "PYTHONUTF8" in os.environ or "utf8" in sys._xoptions
        return None if sys.flags.utf8_mode and not is_asked else present
    return os.fsdecode(rest.partition(b"\0")[0]) if found else None


def restore_ctype() -> None:
    """Let scripts and their children see the user's locale, and not Python's."""
    given = given_ctype()
    if given is None:
        os.environ.pop("LC_CTYPE", None)
    else:
        os.environ["LC_CTYPE"] = given


def code_set() -> str:
    """Its name as the system spells it, or "" if the locale has none."""
    if sys.platform == "win32":
        import locale

        return locale.getencoding()
    environment = os.environ
    ctype = given_ctype()
    name = environment.get("LC_ALL") or ctype or environment.get("LANG") or "C"
    if "." in name or name in _COERCED:
        return name.rpartition(".")[2]
    if sys.platform == "darwin":
        return "utf-8"
    if name in ("C", "POSIX"):
        return ""
    import locale

    if locale.setlocale(locale.LC_CTYPE) == name:
        return locale.getencoding()
    return _CUSTOMARY.get(name, "")
