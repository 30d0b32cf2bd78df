"""The cases that break the most rules, and one case with all its misses marked."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from onp_core.findings.finding import Finding, FindingList
from onp_core.model.database import Array
from onp_core.model.pattern import BY_COUNT, names_in

_AROUND_A_MISS = 12
_CASES_ASKED = 200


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


def _lack_words(finding: Finding) -> str:
    """Such as "no confirm". A long list of alternatives is cut, to leave room for other misses."""
    pattern, label = finding.pattern, finding.checked.database.label
    first, *others = names_in(pattern.negated[0])
    if len(others) > 1:
        return f"{pattern.lack} {label(first)} or the like"
    return f"{pattern.lack} {label(pattern.negated[0])}"


def missing_words(findings: FindingList, breaks: Array) -> str:
    """For a row of `Blamed.breaks`."""
    return "; ".join(_lack_words(findings[at]) for at in np.flatnonzero(breaks).tolist())


class Steps(NamedTuple):
    """A symbol that comes so many times in a row. None stands for events that are left out."""

    symbol: str | None
    times: int


def _usually_earlier(finding: Finding) -> list[int]:
    """The symbols that mostly come before the step, in some of the cases that have both."""
    database = finding.checked.database
    step = database.codes_of(finding.pattern.negated[0])
    votes: Counter[int] = Counter()
    for sequence in finding.checked.kept.sequences[:_CASES_ASKED].tolist():
        codes = database.codes[slice(*database.offsets[sequence : sequence + 2])]
        symbols, firsts = np.unique(codes, return_index=True)
        due = firsts[np.isin(symbols, step)].min()
        votes.update(dict(zip(symbols.tolist(), np.sign(due - firsts).tolist(), strict=True)))
    return [symbol for symbol, vote in votes.items() if vote > 0]


def _where_due(finding: Finding, sequence: int) -> Array:
    """For each of its misses in the sequence, the place before which the step would have stood."""
    misses, pattern = finding.occurrences, finding.pattern
    anchors = misses.ends[slice(*misses.sequences.searchsorted([sequence, sequence + 1]))]
    is_anywhere = pattern.by != BY_COUNT and pattern.has_open_end and pattern.gap.high is None
    if not (is_anywhere and len(anchors)):
        return anchors + (pattern.after is not None)
    start, end = misses.database.offsets[sequence : sequence + 2].tolist()
    symbols, firsts = np.unique(misses.database.codes[start:end], return_index=True)
    due = start + int(firsts[np.isin(symbols, _usually_earlier(finding))].max(initial=-1)) + 1
    return np.asarray(
        np.minimum(due, anchors) if pattern.after is None else np.maximum(due, anchors + 1)
    )


def _marks(findings: FindingList, sequence: int) -> Iterator[tuple[int, Finding]]:
    for finding in findings:
        if finding.blames_cases:
            yield from ((place, finding) for place in _where_due(finding, sequence).tolist())


def marked_case(findings: FindingList, sequence: int, most: int) -> list[Steps | Finding]:
    """Its events with its misses among them. Of over `most`, only those near its first misses."""
    database = findings.database
    start, end = database.offsets[sequence : sequence + 2].tolist()
    marks = sorted(_marks(findings, sequence), key=lambda each: each[0])
    edges = [start, *(place for place, _ in marks), end]
    parts: list[Steps | Finding] = []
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
