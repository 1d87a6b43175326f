"""What to do: the command line, over `[tool.tcl2py]` in pyproject.toml."""

from __future__ import annotations

import os
from argparse import Namespace
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Sequence
from typing import Any, NamedTuple

from tcl2py.output.formatting import DEFAULT_LINE_LENGTH
from tcl2py.runtime.values.sourcetext import SourceError, decode_source

from .messages import UsageError, reason

STDIN = "-"

_KINDS: dict[str, type] = {
    "sources": list,
    "output": str,
    "host": list,
    "exclude": list,
    "copy": bool,
    "keep": list,
    "line-length": int,
    "encoding": str,
    "frames": bool,
    "port": bool,
    "format": bool,
    "strict": bool,
}
_EXPECTED = {
    list: "a list of strings",
    str: "a string",
    int: "a positive number",
    bool: "true or false",
}


class Settings(NamedTuple):
    # The folder of the pyproject.toml that was read, or else the working directory.
    project: str = os.curdir
    sources: Sequence[str] = ()
    output: str | None = None
    host: Sequence[str] = ()
    exclude: Sequence[str] = ()
    copy: bool = False
    keep: Sequence[str] = ()
    line_length: int = DEFAULT_LINE_LENGTH
    encoding: str | None = None
    frames: bool = False
    port: bool = False
    format: bool = True
    strict: bool = False
    jobs: int | None = None
    run: bool = False
    check: bool = False
    diff: bool = False
    # "text" or "json", when a report is wanted.
    report_format: str | None = None
    host_stubs: bool = False

    @property
    def writes_folder(self) -> bool:
        if self.output is None:
            return False
        return not self.output.endswith(".py") or os.path.isdir(self.output)

    @property
    def describes(self) -> bool:
        """Whether standard output is for something about the code, not the code."""
        return self.report_format is not None or self.host_stubs


def settle(arguments: Namespace) -> Settings:
    """Raises UsageError."""
    given = {
        name: value
        for name in Settings._fields
        if (value := getattr(arguments, name, None)) not in (None, [])
    }
    if arguments.report:
        given.setdefault("report_format", "text")
    given["check"] = arguments.check or arguments.diff
    _refuse_conflicts(Settings(**given))
    stored = _project_settings()
    if "frames" in given or "port" in given:  # either overrides the other's setting
        stored = stored._replace(frames=False, port=False)
    settings = stored._replace(**given)._replace(
        host=list(dict.fromkeys([*stored.host, *given.get("host", ())])),
        exclude=[*stored.exclude, *given.get("exclude", ())],
        keep=[*stored.keep, *given.get("keep", ())],
    )
    if "output" not in given and not _builds_project(settings, stored):
        settings = settings._replace(output=None)
    _refuse_gaps(settings)
    if ("copy" in given or "keep" in given) and not settings.writes_folder:
        raise UsageError("--copy and --keep need an output folder: -o OUT")
    return settings


def _builds_project(settings: Settings, stored: Settings) -> bool:
    """Whether the project's output folder is meant. It is not for a part of the
    sources, which would make orphans of the rest, nor for a mere report."""
    if settings.run or (settings.describes and not settings.check):
        return False
    if not stored.sources:
        return settings.check or any(map(os.path.isdir, settings.sources))
    wanted, known = (set(map(os.path.abspath, s.sources)) for s in (settings, stored))
    return wanted == known


def _refuse_conflicts(given: Settings) -> None:
    if given.run and (given.output or given.check or given.describes or given.strict):
        raise UsageError("--run goes only with --host, --frames, --port and --encoding")
    if given.run and len(given.sources) != 1:
        raise UsageError("--run needs one file: tcl2py --run FILE [ARG...]")
    listings = [given.diff, given.host_stubs, given.report_format is not None]
    if listings.count(True) > 1:
        raise UsageError("choose one of --diff, --report and --host-stubs")
    if given.output == "":
        raise UsageError("-o needs a name")


def _refuse_gaps(settings: Settings) -> None:
    if not settings.sources:
        raise UsageError(
            "name a Tcl file or folder, or set sources under [tool.tcl2py] in"
            " pyproject.toml"
        )
    if STDIN in settings.sources and len(settings.sources) > 1:
        raise UsageError("standard input (-) must be the only source")
    if settings.port and settings.frames:
        raise UsageError("choose one of --port and --frames")
    if settings.port and settings.check:
        raise UsageError(
            "--check and --diff do not go with --port, whose output is yours to edit"
        )
    if settings.check and settings.output is None:
        raise UsageError("--check and --diff need the output folder: -o OUT")
    try:
        decode_source(b"", settings.encoding)
    except SourceError as refusal:
        raise UsageError(refusal.message) from None


def _project_settings() -> Settings:
    """From the nearest pyproject.toml with our table, within the repository."""
    folder = os.curdir
    while True:
        path = os.path.normpath(os.path.join(folder, "pyproject.toml"))
        table = _read_table(path)
        if table is not None:
            return _from_table(table, path, folder)
        parent = os.path.normpath(os.path.join(folder, os.pardir))
        at_top = os.path.abspath(parent) == os.path.abspath(folder)
        if at_top or os.path.exists(os.path.join(folder, ".git")):
            return Settings()
        folder = parent


def _read_table(path: str) -> dict[str, Any] | None:
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as stream:
            data = stream.read()
    except OSError as failure:
        raise UsageError(f"{path}: cannot read it: {reason(failure)}") from None
    if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):  # as PowerShell writes files
        data = data.decode("utf-16", "replace").encode()
    if b"tool.tcl2py" not in data and b"[tool]" not in data:
        return None
    import tomllib

    try:
        tools = tomllib.loads(data.decode("utf-8-sig")).get("tool")
    except UnicodeDecodeError as fault:
        line = data.count(b"\n", 0, fault.start) + 1
        raise UsageError(f"{path}: line {line} is not UTF-8, as TOML must be") from None
    except ValueError as fault:
        raise UsageError(f"{path}: {fault}") from None
    table = tools.get("tcl2py") if isinstance(tools, dict) else None
    if table is not None and not isinstance(table, dict):
        raise UsageError(f"{path}: tool.tcl2py must be a table")
    return table


def _from_table(table: dict[str, Any], path: str, folder: str) -> Settings:
    values = {
        key.replace("-", "_"): _checked(key, value, path)
        for key, value in table.items()
    }

    def located(name: str) -> str:
        return os.path.normpath(os.path.join(folder, name))

    values["sources"] = [located(name) for name in values.get("sources", ())]
    if "output" in values:
        values["output"] = located(values["output"])
    return Settings(project=folder, **values)


def _checked(key: str, value: Any, path: str) -> Any:
    kind = _KINDS.get(key.replace("_", "-"))
    if kind is None:
        known = ", ".join(_KINDS)
        raise UsageError(f'{path}: [tool.tcl2py] has no "{key}"; it has {known}')
    if kind is list and isinstance(value, str):
        value = [value]
    fits = type(value) is kind
    if isinstance(value, list):
        fits = fits and all(isinstance(item, str) for item in value)
    if not fits or (type(value) is int and value < 1):
        raise UsageError(f'{path}: "{key}" in [tool.tcl2py] must be {_EXPECTED[kind]}')
    if value == "":
        raise UsageError(f'{path}: "{key}" in [tool.tcl2py] is empty')
    return value
