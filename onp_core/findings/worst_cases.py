"""The cases that break the most rules, and one case with all its misses marked."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from onp_core.findings.finding import Finding, FindingList
from onp_core.mining import windows
from onp_core.model.database import Array
from onp_core.model.pattern import names_in

_AROUND_A_MISS = 12


class Blamed(NamedTuple):
    """Those that break most rules first, and then those that break the higher-ranked."""

    sequences: Array
    breaks: Array
    """A row each, with a flag for each finding."""

    def ranks(self, row: int) -> list[int]:
        return (np.flatnonzero(self.breaks[row]) + 1).tolist()


def worst_cases(findings: FindingList) -> Blamed:
    """Common findings blame no case."""
    blaming = {
        at: each.occurrences.sequences for at, each in enumerate(findings) if each.blames_cases
    }
    sequences = np.unique(np.concatenate([np.empty(0, np.int64), *blaming.values()]))
    breaks = np.zeros((len(sequences), len(findings)), bool)
    for at, own in blaming.items():
        breaks[sequences.searchsorted(own), at] = True
    order = np.lexsort([*~breaks.T[::-1], -breaks.sum(axis=1)])
    return Blamed(sequences[order], breaks[order])


def lack_words(finding: Finding) -> str:
    """Such as "no confirm". A long list of alternatives is cut, to leave room for other misses."""
    pattern, label = finding.pattern, finding.checked.database.label
    first, *others = names_in(pattern.negated[0])
    if len(others) > 1:
        return f"{pattern.lack} {label(first)} or the like"
    return f"{pattern.lack} {label(pattern.negated[0])}"


class Steps(NamedTuple):
    """A symbol that comes so many times in a row. None stands for events that are left out."""

    symbol: str | None
    times: int


class Mark(NamedTuple):
    rank: int
    finding: Finding


def _marks(findings: FindingList, sequence: int) -> Iterator[tuple[int, Mark]]:
    """Each with the place before which its step was due."""
    for rank, finding in enumerate(findings, 1):
        misses = finding.occurrences
        if finding.blames_cases:
            rows = slice(*misses.sequences.searchsorted([sequence, sequence + 1]))
            tied = windows.ties(findings.database, misses.ends[rows], finding.pattern.gap)
            places = tied.starts if finding.pattern.after is None else tied.stops
            yield from ((place, Mark(rank, finding)) for place in places.tolist())


def marked_case(findings: FindingList, sequence: int, most: int) -> list[Steps | Mark]:
    """Its events with its misses among them. Of over `most`, only those near its first misses."""
    database = findings.database
    start, end = database.offsets[sequence : sequence + 2].tolist()
    marks = sorted(_marks(findings, sequence), key=lambda each: each[0])
    edges = [start, *(place for place, _ in marks), end]
    parts: list[Steps | Mark] = []
    for at in range(len(marks) + 1):
        if len(parts) > most:
            return [*parts, Steps(None, end - edges[at])]
        codes = database.codes[edges[at] : edges[at + 1]].tolist()
        runs = [Steps(database.alphabet[code], len(list(run))) for code, run in groupby(codes)]
        if len(runs) > 2 * _AROUND_A_MISS + 1:
            middle = slice(_AROUND_A_MISS, -_AROUND_A_MISS)
            runs[middle] = [Steps(None, sum(each.times for each in runs[middle]))]
        parts += [*runs, *(mark for _, mark in marks[at : at + 1])]
    return parts
