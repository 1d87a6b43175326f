"""The `glob` command."""

from __future__ import annotations

import os
import stat

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.paths import home_folder, join, native
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import glob_matcher, is_literal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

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
_RIGHTS = {"r": os.R_OK, "w": os.W_OK, "x": os.X_OK}
_COMBINATION = "TCL OPERATION GLOB BADOPTIONCOMBINATION"


class _Filter:
    """What `-types` asks for: any one of the kinds, and all of the rest."""

    def __init__(self, types: Value) -> None:
        self.kinds: set[int] = set()
        self.rights = 0
        self.hidden = self.readonly = False
        mac_codes = 0  # Tcl accepts one, and ignores it on Unix
        for word in map(to_str, to_list(types)):
            if word in _KINDS:
                self.kinds.add(_KINDS[word])
            elif word in _RIGHTS:
                self.rights |= _RIGHTS[word]
            elif word in ("hidden", "readonly"):
                setattr(self, word, True)
            elif len(word) == 4 or word.startswith("macintosh "):
                mac_codes += 1
                if mac_codes > 1:
                    message = (
                        'only one MacOS type or creator argument to "-types" allowed'
                    )
                    raise TclError(message, "TCL ARGUMENT BAD")
            else:
                raise TclError(f'bad argument to "-types": {word}', "TCL ARGUMENT BAD")

    def accepts(self, path: str) -> bool:
        if self.hidden and not os.path.basename(path).startswith("."):
            return False
        try:
            is_link = stat.S_ISLNK(os.lstat(path).st_mode)
            if self.rights and not os.access(path, self.rights):
                return False
            if self.readonly and os.stat(path).st_mode & 0o222:
                return False
            if not self.kinds or is_link and stat.S_IFLNK in self.kinds:
                return True
            return stat.S_IFMT(os.stat(path).st_mode) in self.kinds
        except FAILURES:
            return False


def _parse_options(words: list[Value]) -> dict[str, Value]:
    """Take the options off the front of the words."""
    options: dict[str, Value] = {}
    while words and to_str(words[0]).startswith("-"):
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
def glob(*arguments: Value) -> list[Value]:
    words = list(arguments)
    options = _parse_options(words)
    patterns = [to_str(word) for word in words]
    if "-join" in options:
        patterns = ["/".join(patterns)]
    wanted = _Filter(options.get("-types", ""))
    folder, lead = options.get("-directory"), ""
    if "-path" in options:
        head, slash, start = options["-path"].rpartition("/")
        folder = head + slash
        lead = "".join("\\" + c if c in "\\[]*?{}" else c for c in start)
    found: list[Value] = []
    for pattern in patterns:
        for choice in _expand_braces(lead + pattern):
            found += _search(folder, choice, wanted, "-tails" in options)
    if not found and "-nocomplain" not in options:
        plural = "" if len(patterns) == 1 else "s"
        message = f'no files matched glob pattern{plural} "{" ".join(patterns)}"'
        raise TclError(message, "TCL OPERATION GLOB NOMATCH")
    return found


def _expand_braces(pattern: str) -> list[str]:
    """The patterns that `{a,b}` groups stand for."""
    cuts: list[int] = []
    depth, escaped = 0, False
    for position, character in enumerate(pattern):
        if escaped or character == "\\":
            escaped = not escaped
            continue
        if character == "}" and not depth:
            raise _unbalanced("close")
        depth += character == "{"
        if depth == 1 and character in "{,}":
            cuts.append(position)
        depth -= character == "}"
        if cuts and not depth:
            before, after = pattern[: cuts[0]], pattern[position + 1 :]
            return [
                expanded
                for start, end in zip(cuts, cuts[1:], strict=False)
                for expanded in _expand_braces(
                    before + pattern[start + 1 : end] + after
                )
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
    start = folder or ""
    if folder is None and pattern.startswith("~"):
        user, slash, rest = pattern[1:].partition("/")
        start = _home(_unescape(user))
        pattern = rest or slash
    elif not start and pattern.startswith("/"):
        start = "/"
    parts = [part for part in pattern.split("/") if part]
    if not parts and not start:
        return ["."] * wanted.accepts(".")
    if parts and start and not start.endswith("/"):
        start += "/"
    real = native(start) + "/" if start.startswith("~") else start
    ending = "/" if pattern.endswith("/") and (parts or start != "/") else ""
    found = [
        name + ending
        for name in _walk(real, "", parts, wanted)
        if not ending or os.path.isdir(real + name)
    ]
    return [name or "." if tails else start + name for name in found]


def _home(user: str) -> str:
    try:
        return join(home_folder(user))
    except TclError as error:
        error.raw_code = ["TCL", "LOOKUP", "USER", user] if user else error.raw_code
        raise


def _unescape(part: str) -> str:
    return "\\".join(piece.replace("\\", "") for piece in part.split("\\\\"))


def _walk(base: str, name: str, parts: list[str], wanted: _Filter) -> Iterator[str]:
    """The matches below `base + name`, each without `base`."""
    if not parts:
        if wanted.accepts(base + name):
            yield name
        return
    part, *rest = parts
    prefix = name and name + "/"
    if is_literal(part.replace("\\", "")):
        yield from _walk(base, prefix + _unescape(part), rest, wanted)
        return
    folder = base + prefix or "."
    if not os.path.isdir(folder):
        return
    try:
        entries = os.listdir(folder)
    except OSError as failure:
        if rest or name and isinstance(failure, PermissionError):
            return
        raise posix_error(f'couldn\'t read directory "{folder}"', failure) from None
    hidden = part.startswith((".", "\\.")) or wanted.hidden and not rest
    matches = glob_matcher(part)
    for entry in [".", "..", *entries] if hidden else entries:
        if entry.startswith(".") == hidden and matches(entry):
            yield from _walk(base, prefix + entry, rest, wanted)
