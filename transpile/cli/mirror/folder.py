"""Keeping an output folder in step with the sources, or checking that it is."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from tcl2py.cli import outputs
from tcl2py.cli.comparing import is_restyled
from tcl2py.cli.messages import COLLISION, UsageError, about_file
from tcl2py.cli.scripts import RESERVED, module_names
from tcl2py.cli.settings import STDIN, Settings
from tcl2py.cli.sources import Inputs, Source, relative
from tcl2py.cli.translator import Result
from tcl2py.runtime.values.generated import module_stems, recorded_name

from .copies import Copies
from .ledger import Ledger


class Mirror:
    def __init__(self, settings: Settings, inputs: Inputs, output: str) -> None:
        self.settings = settings
        self.inputs = inputs
        self.output = output
        self.is_file = not settings.writes_folder
        if self.is_file and (inputs.has_folder or len(settings.sources) > 1):
            raise UsageError(f"{output} can hold one file only; give -o a folder")
        if not self.is_file and STDIN in settings.sources:
            raise UsageError("standard input has no name; give -o a .py file")
        if not self.is_file and os.path.exists(output) and not os.path.isdir(output):
            raise UsageError(f"{output} is not a folder; give -o one, or a .py file")
        self.ledger = Ledger(settings)
        self.copies = Copies(output, self.ledger)
        self._copied = {other.name for other in inputs.others}
        self._names = module_names((s.name for s in inputs.sources), self._copied)
        self._updated: list[Source] = []
        if not inputs.has_folder:
            self._follow_earlier_names()

    def _follow_earlier_names(self) -> None:
        """A file's rival for a name may be missing from this run."""
        for name in self._names:
            other = f"{module_stems(name)[1]}.py"
            if recorded_name(os.path.join(self.output, other)) == name:
                self._names[name] = other

    def target(self, source: Source) -> str:
        if self.is_file:
            return self.output
        return os.path.join(self.output, *self._names[source.name].split("/"))

    def collisions(self) -> dict[Source, str]:
        """An error for each source that cannot have its output."""
        claims = defaultdict(list)
        for source in self.inputs.sources:
            claims[self.target(source)].append(source)
        errors = {}
        for target, sources in claims.items():
            for source in sources:
                rivals = " and ".join(s.shown for s in sources if s != source)
                if os.path.basename(target) == RESERVED:
                    rivals = "tcl2py's own runtime"
                elif self._names[source.name] in self._copied:
                    rivals = "a copied file"
                if rivals:
                    message = f"its output, {target}, collides with that of {rivals}"
                    errors[source] = about_file(source.shown, message, COLLISION)
        return errors

    def update(self, source: Source, module: str) -> None:
        """Raises FileError."""
        path, new = self.target(source), module.encode("utf-8", "surrogateescape")
        if not (os.path.lexists(path) and self.ledger.spares(path)):
            self._write(path, new)
        self._updated.append(source)

    def _write(self, path: str, new: bytes) -> None:
        old = outputs.read_generated(path)
        if old == new or (self.settings.check and old and is_restyled(old, new)):
            self.ledger.count_current()
        elif self.settings.check:
            self.ledger.note("missing" if old is None else "stale", path, old, new)
        else:
            outputs.write_atomically(path, new)
            self.ledger.counts["written"] += 1

    def make_way(self) -> None:
        """Remove the copies that stand where modules now go."""
        if not (self.is_file or self.settings.check):
            for name in sorted(self.copies.digests.keys() & self._names.values()):
                with self.ledger.noting_errors():
                    self.copies.drop(name)

    def finish(self, results: Sequence[Result]) -> None:
        """Deal with the outputs that no source accounts for, and bring in the copies."""
        if self.is_file:
            return
        for path, is_ours in list(self._orphans()):
            with self.ledger.noting_errors():
                self._drop(path, is_ours)
        try:
            self._copy(results)
        finally:
            with self.ledger.noting_errors():
                self.copies.save()

    def _drop(self, path: str, is_ours: bool) -> None:
        if self.settings.check:
            self.ledger.note("orphaned", path, outputs.read_generated(path), None)
        elif not is_ours:
            self.ledger.warn_of_orphan(path)
        elif not self.ledger.spares(path):
            outputs.remove(path, self.output)
            self.ledger.counts["removed"] += 1

    def _orphans(self) -> Iterator[tuple[str, bool]]:
        """Each with whether a run such as this one surely wrote it."""
        if self.inputs.errors:  # a source that was not found may be its
            return
        expected = set(self._names.values())
        for path, origin in outputs.generated_files(self.output):
            name = relative(path, self.output)
            if name in expected or (not self.inputs.has_folder and self._exists(name)):
                continue
            in_place = name.removesuffix(".py") in module_stems(origin)
            yield path, in_place and self.inputs.has_folder

    def _exists(self, output_name: str) -> bool:
        """Whether there is a source for an output, though it was not named."""
        stem = Path(self.inputs.root, output_name.removesuffix(".py"))
        if not stem.parent.is_dir():
            return False
        files = (path for path in stem.parent.iterdir() if path.suffix != ".py")
        return any(stem.name in module_stems(f.name) and f.is_file() for f in files)

    def _copy(self, results: Sequence[Result]) -> None:
        patterns = {pattern for result in results for pattern in result.read_as_data}
        kept = {s.name for s in self.inputs.sources if self._is_data(s, patterns)}
        # Without all the sources and their analysis, any copy may still be needed.
        has_failed = self.inputs.errors or any(result.errors for result in results)
        if self.inputs.has_folder and not has_failed:
            for name in sorted(self.copies.digests.keys() - kept - self._copied):
                with self.ledger.noting_errors():
                    self.copies.drop(name)
        # `source` trusts a kept file's module, so neither is renewed without the other.
        kept.update(self.copies.digests)
        scripts = sorted(source for source in self._updated if source.name in kept)
        for source in (*self.inputs.others, *scripts):
            with self.ledger.noting_errors():
                self.copies.update(source)

    def _is_data(self, source: Source, patterns: set[str]) -> bool:
        name = os.path.basename(source.name)
        is_read = name in patterns or any(fnmatchcase(name, p) for p in patterns)
        return is_read or self.inputs.is_kept(source.path)
