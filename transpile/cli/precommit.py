"""The `tcl2py` command as a pre-commit hook, which must judge what is being committed.

pre-commit puts unstaged changes aside, but leaves untracked files where they are. So the
command runs in a copy of the tracked files, and what it writes there is brought back.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from tcl2py import cli
from tcl2py.runtime.values.generated import COPY_LIST, read_copy_list, recorded_name

from . import outputs
from .arguments import parse_arguments
from .comparing import is_restyled
from .messages import FAILURE, SUCCESS, FileError, UsageError, complain
from .scripts import is_script
from .settings import Settings, settle


def main(words: Sequence[str]) -> int:
    """Like `cli.main`. The working directory is the root of a repository."""
    try:
        settings = settle(parse_arguments(words))
    except UsageError:
        return cli.main(words)  # which explains it
    try:
        if not _is_committed(settings):
            return cli.main(words)
        with tempfile.TemporaryDirectory(prefix="tcl2py-") as folder:
            return Snapshot(settings, Path(folder)).run(words)
    except FileError as error:
        complain([str(error)])
    except OSError as failure:
        complain([f"tcl2py: error: {failure}"])
    return FAILURE


def _git(*words: str) -> list[Path]:
    """The paths that a Git command lists."""
    done = subprocess.run(["git", "--literal-pathspecs", *words], capture_output=True)
    if done.returncode:
        raise FileError(f"tcl2py: error: {os.fsdecode(done.stderr).strip()}")
    return [Path(os.fsdecode(name)) for name in done.stdout.split(b"\0") if name]


def _tracked(*paths: str) -> list[Path]:
    return _git("ls-files", "-z", "--recurse-submodules", "--", *paths)


def _untracked(path: str) -> list[Path]:
    return _git("ls-files", "-z", "--others", "--exclude-standard", "--", path)


def _is_committed(settings: Settings) -> bool:
    """Whether both the sources and the output belong in this repository."""
    if settings.output is None or settings.port:
        return False
    for path in map(os.path.normpath, (*settings.sources, settings.output)):
        if os.path.isabs(path) or path.split(os.sep)[0] == os.pardir:
            return False
    probe = os.path.join(settings.output, "any.py")
    asked = [
        "git",
        "check-ignore",
        "-q",
        probe if settings.writes_folder else settings.output,
    ]
    is_ignored = subprocess.run(asked, capture_output=True).returncode == 0
    return not is_ignored or bool(_tracked(settings.output))


class Snapshot:
    def __init__(self, settings: Settings, folder: Path) -> None:
        assert settings.output is not None
        self.settings, self.folder = settings, folder
        self.output = Path(os.path.normpath(settings.output))
        self.tracked = set(_tracked(*settings.sources, settings.output))
        self.untracked = [
            p for p in _untracked(settings.output) if not self._is_input(p)
        ]

    def _is_input(self, path: Path) -> bool:
        """Whether a file below the output folder is a source, since that holds them."""
        homes = (Path(os.path.normpath(source)) for source in self.settings.sources)
        return is_script(str(path)) and any(
            path.is_relative_to(home) and home.is_relative_to(self.output)
            for home in homes
        )

    def run(self, words: Sequence[str]) -> int:
        settings = self.settings
        (self.folder / ".git").mkdir()  # the search for settings ends here
        self._copy_in([*self.tracked, Path("pyproject.toml")])
        if not settings.check:  # so that a file which is not ours is refused as usual
            self._copy_in(self.untracked)
        homes = (os.curdir, *settings.sources, str(self.output))
        sys.path += map(os.path.abspath, homes)  # for the hosts
        with contextlib.chdir(self.folder):
            status = cli.main(words)
        if not settings.check:
            return self._bring_back() or status
        if status and self.untracked:
            complain(
                [f"tcl2py: an untracked file counts as missing: git add {self.output}"]
            )
        return status

    def _copy_in(self, paths: Iterable[Path]) -> None:
        for path in paths:
            copy = self.folder / path
            copy.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir():  # a link
                shutil.copytree(
                    path, copy, dirs_exist_ok=True, ignore_dangling_symlinks=True
                )
            elif path.is_file():
                shutil.copy2(path, copy)

    def _products(self) -> list[Path]:
        """The files that the command has made in the copy, or found up to date."""
        root = self.folder / self.output
        made = [Path(path) for path, _ in outputs.generated_files(str(root))]
        made += [root / name for name in (*read_copy_list(str(root)), COPY_LIST)]
        return [p.relative_to(self.folder) for p in (root, *made) if p.is_file()]

    def _bring_back(self) -> int:
        """Fails if there is anything to stage."""
        unstaged = []
        for path in self._products():
            new = self.folder / path
            is_changed = not _is_same(path, new)
            if is_changed:
                if path not in self.tracked and path not in self.untracked:
                    outputs.read_generated(
                        str(path)
                    )  # Git ignores it; it may be a stranger
                outputs.copy_atomically(str(new), str(path))
            if is_changed or path not in self.tracked:
                unstaged.append(path)
        for path in self.tracked:
            if path.is_file() and not (self.folder / path).exists():
                outputs.remove(str(path), str(self.output))
                unstaged.append(path)
        complain(f"to stage: {path.as_posix()}" for path in sorted(unstaged))
        return FAILURE if unstaged else SUCCESS


def _is_same(old: Path, new: Path) -> bool:
    """The hook's Black need not be the one that wrote a module."""
    if not old.is_file():
        return False
    before, after = old.read_bytes(), new.read_bytes()
    if recorded_name(str(new)) is not None:
        return before == after or is_restyled(before, after)
    return before == after and old.stat().st_mode == new.stat().st_mode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
