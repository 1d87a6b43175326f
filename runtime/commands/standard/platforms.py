"""The `platform` package: standard names for an operating system and a processor."""

from __future__ import annotations

import os
import re

from tcl2py.runtime.values.conversions import to_int, to_str

from .declaring import CommandTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_declare = CommandTable("::platform")
install = _declare.install

_SYSTEMS = {"darwin": "macosx", "sunos": "solaris", "hp-ux": "hpux"}
_PROCESSORS = (
    (r"sun4.*", "sparc"),
    (r"intel|ia32.*|i.*86.*", "ix86"),
    (r"ppc|Power.*", "powerpc"),
    (r"arm.*", "arm"),
)
# The builds that run on a Mac's processor, besides its own.
_MAC_ALTERNATIVES = {
    "ix86": ("i386-x86_64", "universal"),
    "x86_64": ("i386-x86_64",),
    "arm": ("x86_64",),
}
_MAC_UNVERSIONED = {
    **_MAC_ALTERNATIVES,
    "ix86": ("universal", "i386-x86_64"),
    "powerpc": ("universal",),
}
_OLDEST_MAC, _FIRST_ARM_MAC, _LAST_MAC_TEN = (10, 5), (11, 0), (10, 15)
_LAST_MAC_MINOR = 5  # of a release from 11 on
_OLDEST_SOLARIS = 6


def _fact(interp: Interp, name: str) -> str:
    return to_str(interp.get_var("::tcl_platform", name))


def _system(interp: Interp) -> str:
    name = _fact(interp, "os").lower().partition(" ")[0]
    if _fact(interp, "platform") == "windows":
        return "win32"
    if name == "windows" or name.startswith("cygwin"):
        return "cygwin"
    return _SYSTEMS.get(name, name)


def _processor(interp: Interp, system: str) -> str:
    machine = _fact(interp, "machine")
    is_wide = to_int(_fact(interp, "wordSize")) == 8
    names = (name for pattern, name in _PROCESSORS if re.fullmatch(pattern, machine))
    processor = next(names, machine)
    if system == "aix":
        processor = "powerpc"
    elif system == "hpux" and processor != "ia64":
        processor = "parisc"
    if system in ("win32", "cygwin"):
        return "x86_64" if processor == "amd64" else processor
    if processor == "x86_64" and not is_wide:
        return "ix86"
    if is_wide and system in ("macosx", "solaris") and processor == "ix86":
        return "x86_64"
    if is_wide and system in ("aix", "hpux", "solaris") and "64" not in processor:
        return f"{processor}64"
    return processor


@_declare("generic", exported=False)
def generic(interp: Interp) -> str:
    system = _system(interp)
    return f"{system}-{_processor(interp, system)}"


@_declare("identify", exported=False)
def identify(interp: Interp) -> str:
    system, detail = _system(interp), ""
    release = [int(part) for part in re.findall(r"\d+", _fact(interp, "osVersion"))]
    major, minor = [*release, 0, 0][:2]
    if system == "linux":
        detail = f"-{_c_library()}"
    elif system == "solaris":
        detail = f"2.{minor}"
    elif system == "macosx":  # from the release of its kernel
        detail = f"{major - 9}.{max(minor - 1, 0)}" if major > 19 else f"10.{major - 4}"
    return f"{system}{detail}-{_processor(interp, system)}"


def _c_library() -> str:
    try:
        name = os.confstr("CS_GNU_LIBC_VERSION") or ""
    except (AttributeError, OSError, ValueError):
        name = ""
    found = re.match(r"glibc (\d+\.\d+)", name)
    return f"glibc{found[1]}" if found else "unknown"


@_declare("patterns", "id", exported=False)
def patterns(identifier: Value) -> list[Value]:
    name = to_str(identifier)
    return [name] if name == "tcl" else [*_compatible(name), "tcl"]


def _compatible(name: str) -> Iterator[str]:
    if found := re.fullmatch(r"(linux-glibc\d+|solaris2)\.(\d+)-(.*)", name):
        system, minor, processor = found.groups()
        oldest = _OLDEST_SOLARIS if system == "solaris2" else 0
        yield name
        for older in range(int(minor) - 1, oldest - 1, -1):
            yield f"{system}.{older}-{processor}"
    elif found := re.fullmatch(r"macosx(\d+)(?:\.(\d+))?-(.*)", name):
        # With no minor number, no build for that major release is sure to run.
        yield from _mac_builds(int(found[1]), int(found[2] or -1), found[3])
    else:
        yield name
        if name.startswith("macosx-"):
            others = _MAC_UNVERSIONED.get(name.removeprefix("macosx-"), ())
            yield from (f"macosx-{other}" for other in others)


def _mac_builds(major: int, minor: int, processor: str) -> Iterator[str]:
    builds = (processor, *_MAC_ALTERNATIVES.get(processor, ()))
    while (major, minor) >= _OLDEST_MAC:
        if minor < 0:
            major, minor = (major - 1, _LAST_MAC_MINOR) if major > 11 else _LAST_MAC_TEN
        for build in builds:
            if build != "arm" or (major, minor) >= _FIRST_ARM_MAC:
                yield f"macosx{major}.{minor}-{build}"
        minor -= 1
    yield from (f"macosx-{build}" for build in builds)
