"""An answer, checked: the stretches in which one column did not answer another."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from onp_core.base.words import counted
from onp_core.mining.matching import Matcher
from onp_core.model.database import Array
from onp_core.model.scheduled import LEAST_STEPS, Answer
from onp_core.reading.cells.time_values import DAY
from onp_core.rules.check import check_occasions
from onp_core.rules.rule import Rule
from onp_core.rules.series.days import group_name
from onp_core.rules.series.measured import Calendar, Comparison, Measured, occurrences, six_figures
from onp_core.rules.series.signals import Signals
from onp_core.rules.series.stops import LONGEST_KEPT, Stops, is_inside
from onp_core.rules.series.words import date_words, figure, length_words

_POINTS = 150
_LEAST_AROUND = 12
_STEPS_A_CYCLE = 24  # of the calendar, where there are no dates


class Scatter(NamedTuple):
    """The effect against the cause. Each array has a row of cause and effect for each point."""

    names: tuple[str, str]
    others: Array
    missed: Array
    own: Array
    """Those of the occasion that is shown."""
    usual: Array
    is_missed: bool


@dataclass(frozen=True, eq=False)
class Unanswered(Measured):
    """`usual` and `seen` are means over a stretch's missed steps."""

    stops: Stops
    missed_steps: Array
    """How many each miss has."""

    @property
    def column(self) -> str:
        return self.stops.answer.effect

    @property
    def amounts(self) -> tuple[Array, Array]:
        return self.missed_steps, six_figures((self.usual - self.seen) * self.missed_steps)

    @property
    def weight(self) -> int:
        return int(np.ceil(self.missed_steps / LONGEST_KEPT).sum())

    @property
    def leading(self) -> int:
        """That in which most was missing."""
        return int(self.amounts[1].argmax())

    def _span_words(self, steps: int) -> str:
        signals = self.stops.signals
        if signals.steps.instants is None:
            return counted(steps, "step")
        if signals.months:
            return counted(steps * signals.months, "month")
        return length_words(steps * signals.step)

    def _length(self, rows: Array) -> str:
        """Of the stretch from its first row to its last."""
        signals, steps = self.stops.signals, self.stops.steps[rows]
        if signals.steps.instants is None or signals.months:
            return self._span_words(int(np.ptp(signals.ticks[steps])) + self.stops.spacing)
        return length_words(np.ptp(signals.steps.micros[steps]) + self.stops.spacing * signals.step)

    def _is_text(self, name: str) -> bool:
        return self.stops.signals.lane_and_value(name)[1] is not None

    def _when(self) -> str:
        """The levels of the cause at which more is due than the deepest miss has."""
        stops, cause = self.stops, self.stops.answer.cause
        is_due = stops.limits > (self.seen.min() if self.broken else -np.inf)
        due, others = stops.causes[is_due], stops.causes[~is_due]
        if self._is_text(cause):
            return f"With {'no ' * stops.answer.without}“{cause}”"
        if not len(due) or np.mean(is_due) > 0.9:
            return f"With “{cause}” as usual"
        below, above = np.mean(others < due.min()), np.mean(others > due.max())
        if max(below, above) < 0.5:
            return f"With “{cause}” at a level that usually brings it"
        if below > above:
            return f"With “{cause}” at {figure(due.min())} or more"
        return f"With “{cause}” at {figure(due.max())} or less"

    @property
    def headline(self) -> str:
        answer, lag = self.stops.answer, self.stops.signals.steps_in(self.stops.answer.lag)
        later = f" {self._span_words(lag)} later" if lag else ""
        if not self.broken:
            came = (
                f"came{later} on all {self.out_of:,} occasions" if self.out_of else "is never due"
            )
            return f"{self._when()}, “{answer.effect}” {came}."
        usual, seen = (each @ self.missed_steps for each in (self.usual, self.seen))
        lack = f"“{answer.effect}” stayed low"
        if self._is_text(answer.effect):
            lack = f"there was no “{answer.effect}”"
        elif 2 * abs(seen) < usual:
            lack = f"there was little or no “{answer.effect}”"
        times = {1: "once", 2: "twice"}.get(self.broken, f"{self.broken:,} times")
        return f"{self._when()}, {lack}{later}{',' * bool(later)} {times}."

    @property
    def brief(self) -> str:
        return self.headline

    @property
    def examples(self) -> str:
        return self.remark

    @property
    def remark(self) -> str:
        if not self.broken:
            return ""
        at = self.leading
        which = "The worst" if self.broken > 1 else "It"
        text = f"{which} lasted {self._length(self.stops.missed[at])} from {self.name(at)}"
        if not self._is_text(self.column):
            text += f", at {figure(self.seen[at])} where {figure(self.usual[at])} is usual"
        if (lasting := self.stops.answer.lasting) > LEAST_STEPS:
            least = self._span_words(lasting * self.stops.spacing)
            text += f". Stretches of under {least} are not counted"
        return f"{text}."

    @property
    def sentence(self) -> str:
        return f"{self.headline} {self.remark}".strip()

    def _moment(self, step: int) -> str:
        steps = self.stops.signals.steps
        if steps.times is not None:
            return date_words(steps.times[step], self.stops.signals.step < DAY)
        ticks, groups = self.stops.signals.ticks, self.stops.signals.groups
        return f"step {ticks[step] - ticks[np.argmax(groups == groups[step])] + 1:,}"

    def rows_of(self, index: int, of_kept: bool) -> Array:
        """The first and last of an occasion, in the arrays of `stops`."""
        return np.asarray((self.stops.kept if of_kept else self.stops.missed)[index])

    def name(self, index: int, of_kept: bool = False) -> str:
        signals, step = self.stops.signals, int(self.stops.steps[self.rows_of(index, of_kept)[0]])
        has_groups = signals.steps.grouping.names is not None
        return self._moment(step) + (
            f" in {group_name(signals.steps, signals.groups[step])}" if has_groups else ""
        )

    @cached_property
    def calendar(self) -> Calendar:
        stops, times = self.stops, self.stops.signals.steps.times
        kept, missed = stops.steps[stops.kept[:, 0]], stops.steps[stops.missed]
        if times is None:
            return Calendar(np.unique(kept // _STEPS_A_CYCLE), missed // _STEPS_A_CYCLE, 7, False)
        days = times.view(np.int64) // DAY
        return Calendar(np.unique(days[kept]), days[missed], 7, True)

    def caption(self, index: int, of_kept: bool = False) -> str:
        """Its length, and how much was missing."""
        length = self._length(self.rows_of(index, of_kept))
        if of_kept:
            return f"it came, for {length}"
        if self._is_text(self.column):
            return f"none for {length}"
        usual, seen = self.usual[index], self.seen[index]
        return f"{length} at {figure(seen)}, which is {figure(usual - seen)} below the usual"

    def comparison(self, index: int, of_kept: bool = False) -> Comparison:
        """The effect around the stretch. Its band is what the cause would usually bring."""
        stops = self.stops
        ticks = stops.signals.ticks[stops.steps]
        edges = self.rows_of(index, of_kept)
        first, last = ticks[edges].tolist()
        around = max(last - first, _LEAST_AROUND * stops.spacing)
        width = max(-(-(last - first + 2 * around) // _POINTS), stops.spacing)
        rows = np.arange(*ticks.searchsorted([first - around, last + around + 1]))
        points = (ticks[rows] - first + around) // width
        with np.errstate(invalid="ignore"):
            seen, usual = (
                np.bincount(points, each[rows]) / np.bincount(points)
                for each in (stops.effects, stops.usual)
            )
        window = (around // width - 0.5, (last - first + around) // width + 0.5)
        return Comparison(
            self.name(index, of_kept),
            self.column,
            seen,
            usual,
            usual,
            window,
            [
                (at, self._moment(int(step)))
                for at, step in zip(window, stops.steps[edges], strict=True)
            ],
            self.caption(index, of_kept),
            ("seen", f"usual for that {stops.answer.cause}"),
            not of_kept,
        )

    def scatter(self, index: int, of_kept: bool = False) -> Scatter:
        """Of the occasion's own group."""
        stops, (first, last) = self.stops, self.rows_of(index, of_kept).tolist()
        groups, rows = stops.signals.groups[stops.steps], np.arange(len(stops.steps))
        points = np.column_stack((stops.causes, stops.effects))
        is_missed = stops.is_short & is_inside(stops.missed, rows)
        is_shown = groups == groups[first]
        is_own = (first <= rows) & (rows <= last) & (is_missed | of_kept)
        curve = stops.curves.of(int(groups[first]))
        assert curve is not None
        return Scatter(
            (stops.answer.cause, self.column),
            points[is_shown & ~is_missed],
            points[is_shown & is_missed],
            points[is_own],
            np.column_stack((curve.causes, curve.usual)),
            not of_kept,
        )


@check_occasions.register
def _where_it_is_due(answer: Answer, rule: Rule, matcher: Matcher) -> Unanswered:
    signals = matcher.derived(Signals)
    if rule.usual is None:
        signals.require(answer.cause)
        signals.require(answer.effect)
    stops, times = Stops(answer, signals, rule.usual), signals.steps.times
    missed, kept = (
        occurrences(
            rule, matcher.database, steps, None if times is None else times[steps], undecided
        )
        for steps, undecided in (
            (stops.steps[stops.missed], stops.undecided),
            (stops.steps[stops.kept], None),
        )
    )
    counts, usual, seen = (
        stops.totals(stops.missed, each, stops.is_short)
        for each in (np.ones(len(stops.steps)), stops.usual, stops.effects)
    )
    levels = six_figures(usual / counts), six_figures(seen / counts)
    return Unanswered(rule, missed, kept, *levels, stops, counts.astype(np.int64))
