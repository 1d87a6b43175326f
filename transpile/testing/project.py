"""Where test files run, and with what.

To test generated code, they run in a *stage*: a tree of links to the project, in which the
output lies where the sources were. `source` and `package require` then find the modules
just as they do once the output is deployed. An xdist worker gets a stage too, so that
the files which tests make in the working directory are its own.
"""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import pytest

from tcl2py.cli.arguments import parse_arguments
from tcl2py.cli.messages import UsageError
from tcl2py.cli.settings import Settings, settle
from tcl2py.cli.sources import Inputs
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError


class Project:
    def __init__(self, config: pytest.Config) -> None:
        settings = _settings()
        self.is_generated: bool = config.getoption("tcl_generated")
        self.timeout: float | None = max(config.getoption("tcl_timeout"), 0) or None
        self._hosts = list(
            dict.fromkeys([*settings.host, *config.getoption("tcl_host")])
        )
        self._setup: str = config.getini("tcl_setup")
        self.start = config.invocation_params.dir
        self.scratch = Path(tempfile.mkdtemp(prefix="tcl2py-")).resolve()
        config.add_cleanup(lambda: shutil.rmtree(self.scratch, ignore_errors=True))
        homes = [os.curdir, settings.project, *settings.sources, settings.output or ""]
        self._host_folders = [os.path.abspath(home) for home in homes]
        self._tcl_path = [*config.getini("tcl_path"), *_library_path()]
        self._stage: Stage | None = None
        if self.is_generated or hasattr(config, "workerinput"):
            root = os.path.commonpath([config.rootpath, *self._host_folders])
            self._stage = Stage(Path(root), self.scratch / "stage")
            if self.is_generated:
                _overlay_output(self._stage, settings)

    def working_folder(self) -> Path:
        return self._stage.open(self.start) if self._stage else self.start

    def job(self, path: Path) -> dict[str, object]:
        """What `driver` needs to run a test file."""
        return {
            "script": str(self._located(path.parent) / path.name),
            "setup": self._setup,
            "hosts": self._hosts,
            # Hosts are sought where the `tcl2py` command and pytest look.
            "import_path": [*self._host_folders, *map(os.path.abspath, sys.path)],
        }

    def library_path(self) -> str:
        """The value of TCLLIBPATH."""
        return to_str([self._located(folder).as_posix() for folder in self._tcl_path])

    def unstaged(self, text: str) -> str:
        """A message, with the project's own paths in it."""
        stage = self._stage
        return text.replace(str(stage.folder), str(stage.root)) if stage else text

    def _located(self, folder: Path) -> Path:
        return self._stage.open(folder) if self._stage and self.is_generated else folder


def _settings() -> Settings:
    try:
        try:
            return settle(parse_arguments([]))
        except UsageError:  # the table need not name any sources
            return settle(parse_arguments([os.devnull]))._replace(sources=())
    except UsageError as error:
        raise pytest.UsageError(str(error)) from None


def _library_path() -> list[Path]:
    try:
        folders = to_list(os.environ.get("TCLLIBPATH", ""))
    except TclError as error:
        raise pytest.UsageError(f"TCLLIBPATH is not a Tcl list: {error}") from None
    return [Path(os.path.abspath(os.path.expanduser(to_str(f)))) for f in folders]


def _overlay_output(stage: Stage, settings: Settings) -> None:
    if not settings.sources or not settings.output:
        raise pytest.UsageError(
            "--tcl-generated needs sources and output under [tool.tcl2py] in"
            " pyproject.toml"
        )
    output = Path(os.path.abspath(settings.output))
    if not output.exists():
        raise pytest.UsageError(f"{settings.output} is not there; run tcl2py first")
    inputs = Inputs(settings)
    home = Path(os.path.abspath(inputs.root))
    for source in inputs.sources:
        stage.hide(Path(os.path.abspath(source.path)))
    if output.is_file():
        stage.put(home / f"{Path(settings.sources[0]).stem}.py", output)
    for file in _files_below(output):
        stage.put(home / file.relative_to(output), file)


def _files_below(root: Path) -> Iterable[Path]:
    for folder, below, names in os.walk(root):
        below[:] = [name for name in below if name != "__pycache__"]
        yield from (Path(folder, name) for name in names)


class Stage:
    """`folder` looks like `root`. Its entries are links, until a folder is opened."""

    def __init__(self, root: Path, folder: Path) -> None:
        self.root, self.folder = root, folder
        self._opened: set[Path] = set()

    def open(self, real: Path) -> Path:
        """A folder's counterpart, made a folder of links so that it can be changed."""
        if not real.is_relative_to(self.root):
            return real
        staged = self.folder / real.relative_to(self.root)
        if real not in self._opened:
            if real != self.root:
                self.open(real.parent)
            self._opened.add(real)
            staged.unlink(missing_ok=True)
            staged.mkdir()
            for entry in real.iterdir() if real.is_dir() else ():
                if entry.name != "__pycache__":
                    _link(staged / entry.name, entry)
        return staged

    def hide(self, real: Path) -> Path:
        if not real.is_relative_to(self.root):
            raise pytest.UsageError(f"{real} is outside the project, {self.root}")
        staged = self.open(real.parent) / real.name
        staged.unlink(missing_ok=True)
        return staged

    def put(self, place: Path, file: Path) -> None:
        _link(self.hide(place), file)


def _link(path: Path, target: Path) -> None:
    try:
        path.symlink_to(target, target.is_dir())
    except OSError as failure:
        raise pytest.UsageError(
            f"--tcl-generated and xdist need symbolic links: {failure}"
        ) from None
