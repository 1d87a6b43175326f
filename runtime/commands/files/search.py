"""The `glob` command."""

from __future__ import annotations

import os
import stat

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.executable import is_runnable
from tcl2py.runtime.commands.system.paths import home_folder, join, native
from tcl2py.runtime.commands.system.standins import listing, stand_in
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.charsets import to_native
from tcl2py.runtime.values.conversions import texts_of, to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import glob_matcher, is_literal
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = ("-directory", "-join", "-nocomplain", "-path", "-tails", "-types", "--")
_KINDS = {
    "b": stat.S_IFBLK,
    "c": stat.S_IFCHR,
    "d": stat.S_IFDIR,
    "f": stat.S_IFREG,
    "l": stat.S_IFLNK,
    "p": stat.S_IFIFO,
    "s": stat.S_IFSOCK,
}
_RIGHTS = {"r": os.R_OK, "w": os.W_OK}
_FEW = 8
_COMBINATION = "TCL OPERATION GLOB BADOPTIONCOMBINATION"


class _Filter:
    """What `-types` asks for: any one of the kinds, and all of the rest."""

    def __init__(self, types: Value) -> None:
        self.kinds: set[int] = set()
        self.rights = 0
        self.hidden = self.readonly = self.runnable = False
        mac_codes = 0  # Tcl accepts one, and ignores it on Unix
        for word in map(to_str, to_list(types)):
            if word in _KINDS:
                self.kinds.add(_KINDS[word])
            elif word in _RIGHTS:
                self.rights |= _RIGHTS[word]
            elif word == "x":
                self.runnable = True
            elif word == "hidden":
                self.hidden = True
            elif word == "readonly":
                self.readonly = True
            elif len(word) == 4 or word.startswith("macintosh "):
                mac_codes += 1
                if mac_codes > 1:
                    message = (
                        'only one MacOS type or creator argument to "-types" allowed'
                    )
                    raise TclError(message, "TCL ARGUMENT BAD")
            else:
                raise TclError(f'bad argument to "-types": {word}', "TCL ARGUMENT BAD")
        self.takes_all = not to_list(types)

    def select(self, folder: str, names: list[str]) -> list[str]:
        """The accepted ones among a folder's entries."""
        if self.takes_all:
            return names
        has_conditions = self.rights or self.hidden or self.readonly or self.runnable
        known: dict[str, bool] = {}
        if len(names) > _FEW and self.kinds and not has_conditions:
            known = _kinds_listed(folder, self.kinds)
        return [
            name
            for name, entry in zip(names, map(to_native, names), strict=True)
            if (known[entry] if entry in known else self.accepts(f"{folder}/{entry}"))
        ]

    def accepts(self, path: str) -> bool:
        if self.hidden and not platforms.current.is_hidden(path):
            return False
        if self.runnable and not is_runnable(path):
            return False
        try:
            try:
                mode = os.lstat(path).st_mode
            except FileNotFoundError:
                path = stand_in(path) or path
                mode = os.lstat(path).st_mode
            if self.rights and not os.access(path, self.rights):
                return False
            if self.readonly and os.stat(path).st_mode & 0o222:
                return False
            if not self.kinds or stat.S_IFMT(mode) in self.kinds:
                return True
            return (
                stat.S_ISLNK(mode) and stat.S_IFMT(os.stat(path).st_mode) in self.kinds
            )
        except FAILURES:
            return False


def _kinds_listed(folder: str, kinds: set[int]) -> dict[str, bool]:
    """Whether each plain file and folder is of these kinds, which a listing shows
    without a system call for each."""
    known = {}
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_file(follow_symlinks=False):
                    known[entry.name] = stat.S_IFREG in kinds
                elif entry.is_dir(follow_symlinks=False):
                    known[entry.name] = stat.S_IFDIR in kinds
    except OSError:
        return {}
    return known


_filters = Memo(_Filter)
_FOLDERS = _filters["d"]


def _parse_options(words: list[Value]) -> dict[str, Value]:
    """Take the options off the front of the words."""
    options: dict[str, Value] = {}
    while words and to_str(words[0])[:1] == "-":
        option = choose(words.pop(0), _OPTIONS)
        if option == "--":
            break
        if option not in ("-directory", "-path", "-types"):
            options[option] = True
            continue
        if not words:
            raise TclError(f'missing argument to "{option}"', "TCL ARGUMENT MISSING")
        if option != "-types" and option in options:
            raise TclError(f'"{option}" may only be used once', _COMBINATION)
        if option == "-directory" and "-path" in options:
            raise TclError('"-directory" cannot be used with "-path"', _COMBINATION)
        if option == "-path" and "-directory" in options:
            # Tcl 8.6 has this slip in its message.
            raise TclError('"-path" cannot be used with "-dictionary"', _COMBINATION)
        options[option] = to_str(words.pop(0))
    if "-tails" in options and options.keys().isdisjoint(("-directory", "-path")):
        message = '"-tails" must be used with either "-directory" or "-path"'
        raise TclError(message, _COMBINATION)
    return options


@command("glob", "?switches? name ?name ...?")
def glob(*arguments: Value) -> list[str]:
    words = list(arguments)
    options = _parse_options(words)
    patterns = texts_of(words)
    if "-join" in options:
        patterns = ["/".join(patterns)]
    wanted = _filters[options.get("-types", "")]
    folder, lead = options.get("-directory"), ""
    if folder is not None:
        folder = platforms.current.with_slashes(folder)
    if "-path" in options:
        path = platforms.current.with_slashes(options["-path"])
        head, slash, start = path.rpartition("/")
        folder = head + slash
        lead = "".join("\\" + c if c in "\\[]*?{}" else c for c in start)
    found: list[str] = []
    for pattern in patterns:
        for choice in expand_braces(lead + pattern):
            found += _search(folder, choice, wanted, "-tails" in options)
    if not found and "-nocomplain" not in options:
        plural = "" if len(patterns) == 1 else "s"
        message = f'no files matched glob pattern{plural} "{" ".join(patterns)}"'
        raise TclError(message, "TCL OPERATION GLOB NOMATCH")
    return found


def expand_braces(pattern: str) -> list[str]:
    """The patterns that `{a,b}` groups stand for."""
    if "{" not in pattern and "}" not in pattern:
        return [pattern]
    cuts: list[int] = []
    depth, escaped = 0, False
    for position, character in enumerate(pattern):
        if escaped or character == "\\":
            escaped = not escaped
            continue
        if character == "}" and not depth:
            raise _unbalanced("close")
        if character == "{":
            depth += 1
        if depth == 1 and character in "{,}":
            cuts.append(position)
        if character == "}":
            depth -= 1
        if cuts and not depth:
            before, after = pattern[: cuts[0]], pattern[position + 1 :]
            return [
                expanded
                for start, end in zip(cuts, cuts[1:], strict=False)
                for expanded in expand_braces(before + pattern[start + 1 : end] + after)
            ]
    if depth:
        raise _unbalanced("open")
    return [pattern]


def _unbalanced(side: str) -> TclError:
    message = f"unmatched {side}-brace in file name"
    return TclError(message, "TCL OPERATION GLOB BALANCE")


def _search(
    folder: str | None, pattern: str, wanted: _Filter, tails: bool
) -> list[str]:
    pattern = pattern.replace("\\/", "/")
    if platforms.current.separator == "\\":
        pattern = pattern.replace("\\\\", "/")
    start = folder or ""
    if folder is None and pattern.startswith("~"):
        user, slash, rest = pattern[1:].partition("/")
        start = _home(_unescape(user))
        pattern = rest or slash
    elif not start:
        start, pattern = _split_root(pattern)
    parts = [*filter(None, pattern.split("/"))]
    if not parts and not start:
        return ["."] if wanted.accepts(".") else []
    if parts and start and start[-1] not in platforms.current.folder_endings:
        start += "/"
    ending = "/" if pattern.endswith("/") and (parts or start != "/") else ""
    found = _walk(start, "", parts, wanted)
    if ending:
        found = [n + ending for n in found if os.path.isdir(_native_below(start, n))]
    if tails:
        return [name or "." for name in found]
    return [start + name for name in found] if start else found


def _split_root(pattern: str) -> tuple[str, str]:
    """Unlike the platform's, this leaves the backslashes that quote a character."""
    plain, backslash, quoted = pattern.partition("\\")
    root, rest = platforms.current.split_root(plain)
    return root, rest + backslash + quoted


def _home(user: str) -> str:
    try:
        return join(home_folder(user))
    except TclError as error:
        error.raw_code = ["TCL", "LOOKUP", "USER", user] if user else error.raw_code
        raise


def _unescape(part: str) -> str:
    return "\\".join(piece.replace("\\", "") for piece in part.split("\\\\"))


def _native_below(base: str, name: str) -> str:
    """A tilde means a home folder only in the base."""
    return native((base or "./") + name)


def _walk(base: str, name: str, parts: list[str], wanted: _Filter) -> list[str]:
    """The matches below `base + name`, each without `base`."""
    if not parts:
        return [name] if wanted.accepts(_native_below(base, name)) else []
    part, *rest = parts
    prefix = name and name + "/"
    if is_literal(part.replace("\\", "")):
        return _walk(base, prefix + _unescape(part), rest, wanted)
    folder = _native_below(base, name)
    try:
        entries = _matching(folder, part, wanted.hidden and not rest)
    except FAILURES as failure:
        is_barred = name and isinstance(failure, PermissionError)
        if rest or is_barred or not os.path.isdir(folder):
            return []
        action = f'couldn\'t read directory "{base + prefix or "."}"'
        raise posix_error(action, failure) from None
    if rest:
        below = _FOLDERS.select(folder, entries)
        return [m for e in below for m in _walk(base, prefix + e, rest, wanted)]
    entries = wanted.select(folder, entries)
    return [prefix + entry for entry in entries] if prefix else entries


def _matching(folder: str, pattern: str, hidden: bool) -> list[str]:
    """The entries that match: the hidden ones or the others."""
    rules, entries = platforms.current, listing(folder)
    has_dot = pattern.startswith((".", "\\."))
    if has_dot or hidden:
        entries = [".", "..", *entries]
    if pattern != "*":
        entries = [*filter(glob_matcher(pattern, rules.ignores_case), entries)]
    if not rules.hides_dot_files:
        return [e for e in entries if rules.is_hidden(f"{folder}/{e}") == hidden]
    hidden = hidden or has_dot
    if not hidden and "/." not in "/".join(["", *entries]):
        return entries
    return [entry for entry in entries if (entry[0] == ".") == hidden]
