"""Silences: streams of events, and the times at which they stopped."""

from collections.abc import Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.model.scheduled import Stream
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import as_read
from onp_core.rules.series.measured import Measured
from onp_core.rules.series.silences import Watched, case_length, streams_of
from onp_core.rules.series.waiting import LEAST_WAITS


class SilentStreams(Finder[ScoredRule]):
    kind = "silence"
    looks_for = "silences"

    def why_unsuited(self, search: Search) -> str:
        data = search.given
        if data.times is None or data.instants is None:
            return "the data has no dates"
        if data.values is not None and data.is_regular:
            return "a hole in a series of numbers is unknown, and no miss"
        return ""

    def why_not(self, search: Search) -> str:
        is_short = search.given.size <= LEAST_WAITS
        return f"it takes more than {LEAST_WAITS} events" if is_short else ""

    def propose(self, search: Search) -> list[list[ScoredRule]]:
        streams = list(_streams(search))
        found = []
        for done, stream in enumerate(streams):
            search.control.report("Looking for silences", done, len(streams))
            watched = []
            for each in streams_of(stream, search.matcher):
                search.control.check()
                watched.append(each)
            if stream.symbol and search.given.is_series and not watched[0].waits.beat:
                continue  # a state that stays away, such as snow, is no silence
            spans = _missed_spans(watched)
            if len(spans) and len(spans) <= thresholds.MOST_SILENT * sum(
                len(each.places) for each in watched
            ):
                lacking = sum(each.waits.usual[each.is_missed].sum() for each in watched)
                found.append(
                    (
                        stream.symbol is not None,
                        stream.of_each_group,
                        -lacking,
                        len(found),
                        stream,
                        spans,
                    )
                )
        groups: list[tuple[list[ScoredRule], np.ndarray]] = []
        for *_, stream, spans in sorted(found):
            scored = ScoredRule(Rule(stream))
            same = next((rules for rules, theirs in groups if _are_explained(spans, theirs)), None)
            if same is None:
                groups.append(([scored], spans))
            else:
                same.append(scored)
        return [rules for rules, _ in groups]

    def sentence(self, scored: ScoredRule, checked: Checked, outcome: Outcome | None) -> str:
        assert isinstance(checked, Measured)
        return checked.sentence


def _streams(search: Search) -> Iterator[Stream]:
    database = search.given
    yield Stream()
    groups = len(np.unique(as_read(database).grouping.codes))
    if 1 < groups <= thresholds.MOST_GROUP_STREAMS and search.matcher.derived(case_length) is None:
        yield Stream(of_each_group=True)
    if database.values is None and np.count_nonzero(database.counts) > 1:
        counts = database.counts
        cut = (
            -np.sort(-counts)[thresholds.MOST_STREAMS]
            if len(counts) > thresholds.MOST_STREAMS
            else 0
        )
        search.commonest("Silences", np.flatnonzero(counts > LEAST_WAITS), thresholds.MOST_STREAMS)
        yield from (
            Stream(symbol=database.alphabet[code])
            for code in np.flatnonzero(counts > max(cut, LEAST_WAITS))
        )


def _missed_spans(watched: list[Watched]) -> np.ndarray:
    spans = [
        np.column_stack((each.waits.starts[each.is_missed], each.waits.stops[each.is_missed]))
        for each in watched
    ]
    return np.concatenate(spans)


def _are_explained(spans: np.ndarray, theirs: np.ndarray) -> bool:
    """Whether most of them lie, for the most part, within one of theirs."""
    theirs = theirs[theirs[:, 0].argsort()]
    nearest = theirs[(theirs[:, 0].searchsorted(spans.mean(axis=1)) - 1).clip(min=0)]
    shared = np.minimum(spans[:, 1], nearest[:, 1]) - np.maximum(spans[:, 0], nearest[:, 0])
    return bool(np.mean(2 * shared > spans[:, 1] - spans[:, 0]) > thresholds.MOSTLY_EXPLAINED)
