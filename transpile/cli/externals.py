"""What the files of a tree know about each other's procs."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import reduce

from tcl2py.analysis.facts import tail_of
from tcl2py.options import Summary
from tcl2py.runtime.core.catalog import FAMILY_OF

from .sources import Source
from .translator import Outline


class Externals:
    def __init__(self, outlines: Mapping[Source, Outline]) -> None:
        self._outlines = outlines
        # For each name, the files that say each thing about it. A thousand scripts
        # may define `main`, but they do so in only a few ways.
        self._claims: dict[str, dict[Summary, set[Source]]] = defaultdict(dict)
        self._by_tail: dict[str, list[str]] = defaultdict(list)
        # The procs that affect their caller's callers, as yet unannounced.
        self._news: set[str] = set()
        # What a file defines is conditional if every `source` of the file is.
        mentions = [
            pair for outline in outlines.values() for pair in outline.sourced.items()
        ]
        self._optional = {name for name, _ in mentions} - {
            name for name, always in mentions if always
        }
        for source, outline in outlines.items():
            self.learn(source, outline.summaries)
        # These can take the place of a built-in in code that never spells them.
        self._everywhere = {
            tail
            for tail, names in self._by_tail.items()
            if tail in FAMILY_OF or any("::tcl::mathfunc::" in name for name in names)
        }

    def learn(self, source: Source, summaries: Mapping[str, Summary]) -> None:
        is_optional = os.path.basename(source.path) in self._optional
        for name, summary in summaries.items():
            summary = summary._replace(certain=summary.certain and not is_optional)
            if name not in self._claims:
                self._by_tail[tail_of(name)].append(name)
            claimants = self._claims[name].setdefault(summary, set())
            if source not in claimants and max(summary.reach, summary.jumps) > 1:
                self._news.add(name)
            claimants.add(source)

    def take_outdated(self) -> list[Source]:
        """The files whose own summaries may change by what was learnt since last."""
        news, self._news = self._news, set()
        return [
            source
            for source, outline in self._outlines.items()
            if self._seen_by(source, outline.callees & news)
        ]

    def seen_by(self, source: Source) -> dict[str, Summary]:
        """The other files' procs, of those that this one could mean."""
        words = self._outlines[source].words & self._by_tail.keys()
        tails = sorted(words | self._everywhere)
        return self._seen_by(source, (n for t in tails for n in self._by_tail[t]))

    def _seen_by(self, source: Source, names: Iterable[str]) -> dict[str, Summary]:
        seen = {}
        for name in names:
            summaries = [
                summary
                for summary, claimants in self._claims[name].items()
                if len(claimants) > 1 or source not in claimants
            ]
            if summaries:
                seen[name] = reduce(Summary.merged, summaries)
        return seen
