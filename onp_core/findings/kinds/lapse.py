"""Lapses: the routines of a series, and the days on which they did not come."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from onp_core.base.words import counted, joined, listed
from onp_core.findings import thresholds
from onp_core.findings.finder import Finder, Search
from onp_core.findings.finding import ScoredRule
from onp_core.findings.series.clusters import routines_of
from onp_core.findings.series.outages import grouped_by_time, in_steps
from onp_core.findings.series.periods import LONGEST_SHORT_PERIOD, period_of
from onp_core.findings.series.routines import Steady
from onp_core.model.database import Array
from onp_core.model.lanes import find_lane
from onp_core.model.scheduled import MINUTES_A_DAY, Routine
from onp_core.model.sequences import Sequences, as_read
from onp_core.reading.cells.time_values import DAY
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import Slots, slots_for, usual_step
from onp_core.rules.series.judging import LEAST_DAYS
from onp_core.rules.series.lapses import Lapses
from onp_core.rules.series.measured import TOO_LITTLE
from onp_core.rules.series.unanswered import Unanswered
from onp_core.rules.series.words import length_words, routine_words

_MOST_NAMED = 3
_LEAST_VALUES = 4 * LEAST_DAYS


@dataclass(frozen=True, eq=False)
class _Lapse(ScoredRule):
    also_in: tuple[str, ...] = ()
    """Other columns that missed a routine on mostly the same days."""


class _Missed(NamedTuple):
    """A routine of one of several columns. Its misses are rows of first and last step."""

    rule: Rule
    column: str
    windows: Array
    days: Array


class MissedRoutines(Finder[_Lapse]):
    kind = "lapse"
    looks_for = "missed routines"

    def why_unsuited(self, search: Search) -> str:
        has_numbers = any(lane.symbols is None for lane in search.given.lanes)
        return "" if has_numbers or search.given.values is not None else "the data has no numbers"

    def why_not(self, search: Search) -> str:
        data = as_read(search.given)
        longest = int(np.bincount(data.grouping.codes, data.lengths).max())
        if longest < _LEAST_VALUES:
            return (
                f"no series has more than {counted(longest, 'value')}, and it takes {_LEAST_VALUES}"
            )
        low, high = (0, 1) if data.lanes else data.value_range
        return (
            "the values never change, and it takes a rise that comes again and again"
            if low == high
            else ""
        )

    def propose(self, search: Search) -> list[list[_Lapse]]:
        if search.given.lanes:
            return _each_outage_once(self._in_each_column(search), search)
        found = steady_routines(search)
        rules = _each_day_once(found)
        if not rules:
            search.notes.append(_all_came(found, search) if found else why_no_routine(search))
        if found:
            search.notes += _groups_left_out(found, search)
        return [[_Lapse(rule)] for rule in rules]

    def _in_each_column(self, search: Search) -> list[_Missed]:
        missed, irregular = [], []
        for column, own in search.in_columns():
            found = [] if self.why_not(own) else steady_routines(own)
            irregular += [] if found else [str(column)]
            steps = np.flatnonzero(find_lane(search.given, str(column)).is_known)
            for rule in _each_day_once(found):
                lapses = check(rule, own.matcher)
                assert isinstance(lapses, Lapses)
                days = lapses.slots.places(lapses.missed_days.keys, 0, lapses.slots.count - 1)
                missed.append(_Missed(rule, str(column), steps[lapses.misses.places], steps[days]))
        if irregular:
            is_all = len(irregular) == sum(lane.symbols is None for lane in search.given.lanes)
            where = "any column" if is_all else listed(irregular, 4)
            search.notes.append(f"No steady routine in {where}.")
        return missed

    def sentence(self, scored: _Lapse, checked: Checked, outcome: Outcome | None) -> str:
        return checked.sentence

    def remarks(self, scored: _Lapse, checked: Checked) -> Iterable[str]:
        named = [f"“{name}”" for name in scored.also_in[:_MOST_NAMED]]
        rest = len(scored.also_in) - len(named)
        others = joined([*named, *[counted(rest, "more column")] * (rest > 0)])
        return [f"It shows in {others} too."] if others else []


def in_column(rule: Rule, column: str | None) -> Rule:
    assert isinstance(rule.pattern, Routine)
    return replace(rule, pattern=replace(rule.pattern, column=column))


def _each_outage_once(missed: list[_Missed], search: Search) -> list[list[_Lapse]]:
    """A column's lapses join those of another on the same days, and go if they were unanswered."""
    missed = sorted(missed, key=lambda each: -len(each.windows))
    above = (check(rule, search.matcher) for rule in search.listed[: search.most] if missed)
    stops = [
        in_steps(each.column, each.stops.steps[each.stops.missed])
        for each in above
        if isinstance(each, Unanswered)
    ]
    lapses = (in_steps(each.column, each.windows, each.days) for each in missed)
    groups = []
    for indexes in grouped_by_time([*stops, *lapses]):
        if indexes[0] >= len(stops):
            own = [missed[at - len(stops)] for at in indexes]
            first, *others = (in_column(each.rule, each.column) for each in own)
            columns = tuple(dict.fromkeys(each.column for each in own))
            groups.append([_Lapse(first, also_in=columns[1:]), *map(_Lapse, others)])
    return groups


def steady_routines(search: Search) -> list[Steady]:
    data = as_read(search.given)
    found = _routines(search, None, 7) if _has_days(data) else []
    if not found and data.is_regular:
        search.control.report("Looking for a period")
        period = period_of(data)
        if period is not None and period <= LONGEST_SHORT_PERIOD:
            found = _routines(search, 1, round(period))
        elif period is not None and not _is_of_the_calendar(data, period):
            found = _routines(search, period, 7)
    return found


def _has_days(data: Sequences) -> bool:
    if data.times is None or data.instants is None:
        return False
    days = np.ptp(data.micros) / DAY
    return bool(days >= LEAST_DAYS - 1 and usual_step(data) <= 1.05 * MINUTES_A_DAY)


def _is_of_the_calendar(data: Sequences, period: float) -> bool:
    """Then it was tried already, with the clock changes that steps know nothing of."""
    days = period * (data.step or 0) / 60 / MINUTES_A_DAY
    return _has_days(data) and any(abs(days / each - 1) < 0.05 for each in (0.5, 1, 7))


def _routines(search: Search, period: float | None, week: int) -> list[Steady]:
    search.control.report("Laying the series out by days")
    slots = search.matcher.derived(Slots, period, None)
    found = routines_of(slots, week, search.control, search.notes)
    return [each for each in found if period is None or not _only_slipped(each, slots)]


def _known_means(rows: Array) -> Array:
    """NaN, without a warning, for a row that is blank throughout."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(rows, axis=1) / np.isfinite(rows).sum(axis=1))


def _only_slipped(found: Steady, slots: Slots) -> bool:
    """Without times, dropped rows move all later cycles, which are then whole but late."""
    days = slots.around(found.routine)[0]
    if not len(found.missed) or slots.count == 1:
        return False
    usual = _known_means(days.at(found.days.keys[~found.days.is_missed][:1000]).T)
    curves = np.vstack((usual, days.at(found.missed[:1000])))
    curves = np.nan_to_num(curves - _known_means(curves)[:, None])
    spectra, sizes = np.fft.rfft(curves), np.linalg.norm(curves, axis=1)
    fits = np.fft.irfft(spectra[1:] * spectra[0].conj(), slots.count)
    best = fits.max(axis=1)
    is_whole = best > np.maximum(thresholds.ONLY_SLIPPED * sizes[1:], 0.6 * sizes[0]) * sizes[0]
    return bool(np.mean(is_whole & (fits[:, 0] < 0.7 * best)) > 0.25)


def _each_day_once(found: list[Steady]) -> list[Rule]:
    """The most missed first. A later routine leaves out the days that an earlier one has named."""

    def rank(each: Steady) -> tuple[int, bool, int]:
        first, last = each.routine.window or (0, 0)
        return -len(each.missed), each.routine.what == "amount", last - first

    new_days: dict[Rule, int] = {}
    above: list[Steady] = []
    for each in sorted(found, key=rank):
        earlier = [other for other in above if np.isin(each.missed, other.missed).any()]
        named = np.concatenate([[], *(other.missed for other in earlier)])
        if new := len(np.setdiff1d(each.missed, named)):
            unless = tuple(other.routine for other in earlier)
            new_days[Rule(replace(each.routine, unless=unless))] = new
            above.append(each)
    return sorted(new_days, key=lambda rule: -new_days[rule])


def _all_came(found: list[Steady], search: Search) -> str:
    first = max(found, key=lambda each: len(each.days.keys))
    others = f", and so did {counted(len(found) - 1, 'other routine')}" if found[1:] else ""
    came = f"{routine_words(first.routine)} came all {len(first.days.keys):,} times"
    text = f"No routine was missed. {came}{others}."
    if undecided := check(Rule(first.routine), search.matcher).undecided:
        text += f" {undecided:,} more could not be judged: {TOO_LITTLE}."
    return text


def _groups_left_out(found: list[Steady], search: Search) -> list[str]:
    names = as_read(search.given).grouping.names
    if names is None:
        return []
    slots = slots_for(found[0].routine, search.matcher)
    judged = np.concatenate([np.unique(slots.groups_of(each.days.keys)) for each in found])
    left = names.gather(np.setdiff1d(slots.data.grouping.codes, judged)).sort()
    how_many = counted(len(left), "group")
    return [f"No steady routine in {how_many}: {listed(left.to_list(), 3)}."] if len(left) else []


def why_no_routine(search: Search) -> str:
    data = as_read(search.given)
    length = 0 if data.instants is None else np.ptp(data.micros)
    if 0 < length < LEAST_DAYS * DAY:
        return (
            f"The series is too short for a routine of the day: it covers {length_words(length)}. "
            f"It takes {LEAST_DAYS} days of one kind, and {LEAST_DAYS} weeks for one of the week."
        )
    return (
        "The series is too irregular to miss anything: it takes a peak or a dip of about the same "
        f"time and size on most of {LEAST_DAYS} or more days or cycles."
    )
