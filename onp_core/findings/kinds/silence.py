"""Silences: streams of events, and the times at which they stopped."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.findings.series.outages import Outages, grouped_by_time
from onp_core.model.database import Array
from onp_core.model.scheduled import LEAST_STEPS, Stream
from onp_core.model.sequences import as_read
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule
from onp_core.rules.series.streams import Lives, streams_of
from onp_core.rules.series.waiting import LEAST_WAITS, WEEK, Waits


class _Silent(NamedTuple):
    stream: Stream
    spans: Array
    lacking: float
    """How many events its silences would usually hold."""

    def rank(self) -> tuple[bool, bool, float]:
        is_of_a_part = self.stream.symbol is not None or self.stream.column is not None
        return is_of_a_part, self.stream.of_each_group, -self.lacking


class SilentStreams(Finder[ScoredRule]):
    kind = "silence"
    looks_for = "silences"

    def why_unsuited(self, search: Search) -> str:
        data = search.given
        if data.times is None or data.instants is None:
            return "the data has no dates"
        if data.values is not None and data.is_regular:
            return "a series of numbers has none, only holes"
        return ""

    def why_not(self, search: Search) -> str:
        is_short = as_read(search.given).size <= LEAST_WAITS
        return f"it takes more than {LEAST_WAITS} events" if is_short else ""

    def propose(self, search: Search) -> list[list[ScoredRule]]:
        streams = list(streams_in(search))
        found: list[_Silent] = []
        for done, stream in enumerate(streams):
            search.control.report("Looking for silences", done, len(streams))
            silent = _silent(stream, search)
            if silent and not _are_skipped_steps(silent, search):
                found.append(silent)
        found.sort(key=_Silent.rank)
        outages = [Outages(each.stream.column, each.spans, each.spans) for each in found]
        groups = grouped_by_time(outages)
        return [[ScoredRule(Rule(found[at].stream)) for at in group] for group in groups]

    def sentence(self, scored: ScoredRule, checked: Checked, outcome: Outcome | None) -> str:
        return checked.sentence


def streams_in(search: Search) -> Iterator[Stream]:
    database = search.given
    yield Stream()
    lives = search.matcher.derived(Lives)
    by_group = (
        len(lives.sizes) <= thresholds.MOST_GROUP_STREAMS and lives.overlap and not lives.are_cases
    )
    if by_group:
        yield Stream(of_each_group=True)
    for lane in database.lanes:
        if not lane.is_known.all():
            yield Stream(column=lane.name, of_each_group=by_group)
    if database.values is None and np.count_nonzero(database.counts) > 1:
        counts = database.counts
        if database.lanes:  # a level of numbers is no event
            is_text = np.array([lane.symbols is not None for lane in database.lanes])
            counts = counts * is_text[database.lane_of]
        search.commonest("Silences", np.flatnonzero(counts > LEAST_WAITS), thresholds.MOST_STREAMS)
        # Symbols that tie at the cut are all left out, so that their names decide nothing.
        cut = np.sort(counts)[: -thresholds.MOST_STREAMS].max(initial=LEAST_WAITS)
        yield from (Stream(symbol=database.alphabet[code]) for code in np.flatnonzero(counts > cut))


def is_a_state(stream: Stream, waits: Waits, search: Search) -> bool:
    """A state that stays away, such as snow, is no silence."""
    has_no_beat = (waits.beat or 0) <= 1.5e6 * (as_read(search.given).step or 0)
    return bool(stream.symbol) and search.given.is_series and has_no_beat


def _silent(stream: Stream, search: Search) -> _Silent | None:
    spans, lacking, most, events, has_stopped = [], 0.0, 0.0, 0, False
    for each in streams_of(stream, search.matcher):
        search.control.check()
        if is_a_state(stream, each.waits, search):
            return None
        if each.is_missed.any() and not _comes_in_batches(each.waits, each.is_missed):
            has_stopped = True
        starts, stops, usual = (part[each.is_missed] for part in each.waits[:3])
        spans.append(np.column_stack((starts, stops)))
        lacking += usual.sum()
        most = max(most, usual.max(initial=0))
        events += len(each.places)
    count = sum(map(len, spans))
    is_rare = count <= thresholds.MOST_SILENT * events
    if has_stopped and is_rare and search.given.lanes and stream.symbol is None:
        has_stopped = _is_an_outage(most, count, events, len(search.given.lanes))
    return _Silent(stream, np.concatenate(spans), lacking) if has_stopped and is_rare else None


def _is_an_outage(most_lacking: float, silences: int, events: int, columns: int) -> bool:
    """Sensors drop a reading now and then, and by chance a few in a row."""
    by_chance = events * columns * (silences / events) ** most_lacking
    return most_lacking >= LEAST_STEPS and by_chance < thresholds.LEVEL


def _comes_in_batches(waits: Waits, is_missed: Array) -> bool:
    """As monthly reminders do. A comparison of weeks cannot show a rhythm that is slower."""
    lengths = waits.stops - waits.starts
    rests = np.flatnonzero(lengths > max(np.median(lengths[is_missed]) / 2, WEEK))
    if len(rests) < 3 or lengths[rests].sum() < thresholds.BETWEEN_BATCHES * lengths.sum():
        return False
    # A few strays after a stream has died are no batches.
    return bool(np.median(np.diff(rests)) > thresholds.LEAST_MISSES)


def _are_skipped_steps(silent: _Silent, search: Search) -> bool:
    """Whether a finding above has named the cases that left the symbol out at those times."""
    starts, stops = silent.spans.T
    for rule in search.listed:
        if silent.stream.symbol in rule.pattern.negated:
            times = np.sort(search.given.micros[check(rule, search.matcher).misses.starts])
            holds_one = times.searchsorted(starts, "right") < times.searchsorted(stops)
            if holds_one.mean() > thresholds.MOSTLY_EXPLAINED:
                return True
    return False
