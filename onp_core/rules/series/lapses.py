"""A routine, checked: the days on which it did not come."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from onp_core.base.words import counted
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.scheduled import Routine, clock_text
from onp_core.model.sequences import Sequences, as_read
from onp_core.results.circumstances import marks_at
from onp_core.rules.check import Checked, check_occasions
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import Slots, refuse_unknown_groups, slots_for
from onp_core.rules.series.judging import Judged, judge, reach_of
from onp_core.rules.series.measured import Calendar, Comparison, Measured, occurrences, six_figures
from onp_core.rules.series.usual_days import judge_by
from onp_core.rules.series.words import (
    MOST_GROUPS_NAMED,
    date_words,
    figure,
    group_words,
    routine_words,
)
from onp_core.rules.usual import Usual

_BAND = (0.1, 0.9)
_WEEKS_SHOWN = 2
_MOST_TICKS = 8


def _band(usual: Array) -> Array:
    """From a row for each usual day. A slot that none of them has gives NaN."""
    band = np.full((2, usual.shape[1]), np.nan)
    is_known = ~np.isnan(usual).all(axis=0)
    if is_known.any():
        band[:, is_known] = np.nanquantile(usual[:, is_known], _BAND, axis=0)
    return band


@dataclass(frozen=True, eq=False)
class Lapses(Measured):
    routine: Routine
    slots: Slots
    missed_days: Judged
    kept_days: Judged

    @property
    def occasion(self) -> str:
        routine = self.routine
        return "day" if routine.period is None else "cycle" if routine.window else "step"

    @property
    def brief(self) -> str:
        return self._with_figures(counted(self.broken, self._further_occasion))

    @property
    def sentence(self) -> str:
        out_of = counted(self.out_of, self._further_occasion)
        return self._with_figures(f"{self.broken:,} of {out_of}")

    @property
    def _further_occasion(self) -> str:
        return f"further {self.occasion}" if self.routine.unless else self.occasion

    def _with_figures(self, figures: str) -> str:
        routine = self.routine
        subject = routine_words(routine)
        missed, kept = (
            self.slots.groups_of(each.keys) for each in (self.missed_days, self.kept_days)
        )
        if 0 < len(routine.groups) <= MOST_GROUPS_NAMED:
            subject += f" in {group_words(routine.groups)}"
        elif len(missed) and (groups := len(np.union1d(missed, kept))) > 1:
            figures += f", in {len(np.unique(missed)):,} of {groups:,} groups"
        if self.rule.usual and self.out_of and not self.broken:
            return f"{subject} came on every {self.occasion} that could be judged."
        return f"{subject} did not come on {figures}."

    @property
    def shares_a_scale(self) -> bool:
        return not self.slots.data.grouping.codes.any()

    @cached_property
    def calendar(self) -> Calendar:
        kept, missed = (
            self.slots.days_of(each.keys) for each in (self.kept_days, self.missed_days)
        )
        has_dates = self.routine.period is None
        return Calendar(
            np.unique(kept), np.column_stack((missed, missed)), self.routine.week, has_dates
        )

    def name(self, index: int) -> str:
        name = self._name(int(self.missed_days.keys[index]), int(self.misses.starts[index]))
        return f"{name} ({self._marks[index]})" if self._marks[index] else name

    @cached_property
    def _marks(self) -> list[str]:
        return marks_at(self.database, self.misses.starts)

    def prepared(self) -> Checked:
        _ = self._marks
        return super().prepared()

    def _name(self, key: int, place: int) -> str:
        database: Sequences = self.database
        names = self.slots.data.grouping.names
        if database.lanes and (read := database.as_read) is not None:
            database, place = read.data, int(read.places[place])
        if self.routine.period is None:
            name = self._date(key)
        elif database.times is not None:
            name = date_words(database.times[place], (database.step or 0) < 86_400)
        else:
            sequence = int(database.sequence_at(place))
            name = f"Position {place - database.offsets[sequence] + 1:,}"
            if len(database) > 1:
                return f"{name} of sequence {database.name(sequence)}"
        return (
            name if names is None else f"{names[int(self.slots.groups_of(np.array(key)))]}, {name}"
        )

    def _date(self, key: int) -> str:
        return date_words(np.datetime64(int(self.slots.days_of(np.array(key))), "D"))

    def comparison(self, index: int, of_kept: bool = False) -> Comparison:
        judged, found = (self.kept_days, self.kept) if of_kept else (self.missed_days, self.misses)
        key = int(judged.keys[index])
        seen, usual, window, ticks = self._day(key) if self.slots.count > 1 else self._weeks(key)
        low, high = _band(usual)
        # Learned levels come from other data than the band does.
        usually, like = ("learned as", "other") if self.rule.usual else ("usually", "usual")
        levels = f"{figure(judged.seen[index])}, {usually} {figure(judged.usual[index])}"
        is_plain = of_kept or self.routine.what == "amount"
        unit = "day" if self.routine.period is None else "cycle"
        names = (f"that {unit}", f"{like} {unit}s") if self.slots.count > 1 else ("seen", like)
        return Comparison(
            self._name(key, int(found.starts[index])) if of_kept else self.name(index),
            self.slots.data.quantity,
            seen,
            low,
            high,
            (window.start - 0.5, window.stop - 0.5),
            ticks,
            levels if is_plain else f"no {self.routine.what}: {levels}",
            names,
            not of_kept,
        )

    def _day(self, key: int) -> tuple[Array, Array, slice, list[tuple[float, str]]]:
        """The day's curve, and those of the nearest like days on which the routine came."""
        slots = self.slots
        days, window = slots.around(self.routine)
        keys = self.kept_days.keys
        keys = keys[slots.groups_of(keys) == slots.groups_of(np.array(key))]
        nearest = keys[np.abs(keys - key).argsort(kind="stable")[: 2 * reach_of(self.routine)]]
        ticks = []
        for column in range(slots.count):
            slot = (column + days.shift) % slots.count
            if slot % -(-slots.count // _MOST_TICKS) == 0:
                start = slots.start_of(slot)
                ticks.append(
                    (column * 1.0, f"step {start + 1}" if slots.period else clock_text(start))
                )
        return days.at(np.array([key]))[0], days.at(nearest), window, ticks

    def _weeks(self, key: int) -> tuple[Array, Array, slice, list[tuple[float, str]]]:
        """With one value a day: the weeks around it, and the same days of the weeks near those."""
        routine, days = self.routine, self.slots.days(0)
        reach = _WEEKS_SHOWN * routine.week
        apart = np.arange(-reach, reach + 1)
        if routine.month_day is None:
            others = key + routine.week * np.array([-4, -3, -2, -1, 1, 2, 3, 4])
        else:
            keys = self.kept_days.keys
            others = keys[np.abs(keys - key).argsort(kind="stable")[: 2 * reach_of(routine)]]
        keys = (others[:, None] + apart).ravel()
        usual = np.where(np.isin(keys, self.missed_days.keys), np.nan, days.at(keys)[:, 0])
        ticks = [
            (float(step + reach), f"{step:+}" if routine.period else self._date(key + step)[:-5])
            for step in apart[:: routine.week].tolist()
        ]
        seen = days.at(key + apart)[:, 0]
        return seen, usual.reshape(len(others), len(apart)), slice(reach, reach + 1), ticks


def _judged(slots: Slots, routine: Routine, usual: Usual | None, of: str = "") -> Judged:
    return judge(routine, slots) if usual is None else judge_by(usual, routine, slots, of or None)


@check_occasions.register
def _on_its_days(routine: Routine, rule: Rule, matcher: Matcher) -> Lapses:
    slots = slots_for(routine, matcher)
    for each in (routine, *routine.unless) if rule.usual is None else ():
        refuse_unknown_groups(slots.data, each.groups)
    judged = _judged(slots, routine, rule.usual)
    keys = slots.occasions(routine, slots.around(routine)[0])
    for other in routine.unless:
        their_slots = slots_for(replace(other, column=routine.column), matcher)
        theirs = _judged(their_slots, other, rule.usual, str(other))
        keys = np.setdiff1d(keys, theirs.keys[theirs.is_missed], assume_unique=True)
    judged = judged.take(np.isin(judged.keys, keys, assume_unique=True))
    window, times = slots.window_of(routine), as_read(matcher.database).times
    places = slots.places(judged.keys, *window)
    order = places[:, 0].argsort(kind="stable")
    missed, kept = order[judged.is_missed[order]], order[~judged.is_missed[order]]
    undecided = slots.places(np.setdiff1d(keys, judged.keys, assume_unique=True), *window)
    found = [
        occurrences(
            rule,
            matcher.database,
            places[rows],
            None if times is None else times[places[rows]],
            waiting,
        )
        for rows, waiting in ((missed, undecided), (kept, None))
    ]
    levels = six_figures(judged.usual[missed]), six_figures(judged.seen[missed])
    return Lapses(
        rule, found[0], found[1], *levels, routine, slots, judged.take(missed), judged.take(kept)
    )
