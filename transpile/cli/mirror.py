"""Keeping an output folder in step with the sources, or checking that it is."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator

from . import outputs
from .messages import COLLISION, ORPHAN, FileError, UsageError, about_file
from .settings import STDIN, Settings
from .sources import SUFFIXES, Inputs, Source, relative

# Generated code could not import the runtime from beside a module of this name.
_RESERVED = "tcl2py.py"


class Mirror:
    def __init__(self, settings: Settings, inputs: Inputs, output: str) -> None:
        self.settings = settings
        self.inputs = inputs
        self.output = output
        self.is_file = output.endswith(".py") and not os.path.isdir(output)
        if self.is_file and (inputs.has_folder or len(settings.sources) > 1):
            raise UsageError(f"{output} can hold one file only; give -o a folder")
        if not self.is_file and STDIN in settings.sources:
            raise UsageError("standard input has no name; give -o a .py file")
        if not self.is_file and os.path.exists(output) and not os.path.isdir(output):
            raise UsageError(f"{output} is not a folder; give -o one, or a .py file")
        # How many outputs were "written", are "stale" and so on.
        self.counts: Counter[str] = Counter()
        # What a check has to show, by output.
        self.outdated: dict[str, str] = {}

    def target(self, source: Source) -> str:
        if self.is_file:
            return self.output
        return os.path.join(self.output, *source.output_name.split("/"))

    def collisions(self) -> dict[Source, str]:
        """An error for each source that cannot have its output."""
        claims = defaultdict(list)
        for source in self.inputs.sources:
            claims[self.target(source)].append(source)
        errors = {}
        for target, sources in claims.items():
            for source in sources:
                rivals = " and ".join(s.shown for s in sources if s != source)
                if os.path.basename(target) == _RESERVED:
                    rivals = "tcl2py's own runtime"
                if rivals:
                    message = f"its output, {target}, collides with that of {rivals}"
                    errors[source] = about_file(source.shown, message, COLLISION)
        return errors

    def update(self, source: Source, module: str) -> None:
        """Raises FileError."""
        path, new = self.target(source), module.encode("utf-8", "surrogateescape")
        old = outputs.read_generated(path)
        if old == new:
            self.counts["up to date" if self.settings.check else "unchanged"] += 1
        elif self.settings.check:
            self._note("missing" if old is None else "stale", path, old, new)
        else:
            outputs.write_atomically(path, new)
            self.counts["written"] += 1

    def sweep(self) -> tuple[list[str], list[str]]:
        """Deal with the outputs that no source accounts for. Gives the errors and the
        warnings."""
        errors, warnings = [], []
        for path, is_ours in list(self._orphans()):
            try:
                if self.settings.check:
                    self._note("orphaned", path, outputs.read_generated(path), None)
                elif is_ours:
                    outputs.remove(path, self.output)
                    self.counts["removed"] += 1
                else:
                    message = "no input gives this file; delete it if it is left over"
                    warnings.append(about_file(path, message, ORPHAN, "warning"))
            except FileError as error:
                errors.append(str(error))
        return errors, warnings

    def _orphans(self) -> Iterator[tuple[str, bool]]:
        """Each with whether a run such as this one surely wrote it."""
        if self.is_file or self.inputs.errors:  # a source that was not found may be its
            return
        expected = {source.output_name for source in self.inputs.sources}
        for path, origin in outputs.generated_files(self.output):
            name = relative(path, self.output)
            if name in expected or (not self.inputs.has_folder and self._exists(name)):
                continue
            in_place = Source(origin, origin).output_name == name
            yield path, in_place and self.inputs.has_folder

    def _exists(self, output_name: str) -> bool:
        """Whether there is a source for an output, though it was not named."""
        stem = os.path.join(self.inputs.root, output_name.removesuffix(".py"))
        return any(os.path.isfile(stem + suffix) for suffix in ("", *SUFFIXES))

    def _note(
        self, state: str, path: str, old: bytes | None, new: bytes | None
    ) -> None:
        self.counts[state] += 1
        self.outdated[path] = f"{state}: {path}\n"
        if self.settings.diff:
            self.outdated[path] += outputs.difference(path, old, new)
