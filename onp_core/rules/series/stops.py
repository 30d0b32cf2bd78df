"""The stretches in which an effect was due: those in which it stayed away, and the others.

    cause   . due due . . due due due due due
    effect  . low low . . low  ok  ok low  ok
              `---------------'`------------'
               a miss: 3 steps      kept

While the effect is not due, nothing shows that it is back. So a stop goes on through a lull, a
night or a hole, unless that is more than twice as long as what is known of the stop.
"""

from functools import cached_property

import numpy as np

from onp_core.model.database import Array
from onp_core.model.scheduled import LEAST_STEPS, Answer
from onp_core.rules.series.responses import Curves, responses_in
from onp_core.rules.series.robust import quantiles_by
from onp_core.rules.series.signals import Signals
from onp_core.rules.usual import Usual

LONGEST_PAUSE = 2  # times the steps that were missed around it
LONGEST_KEPT = 24  # steps; so that the share of misses is near their share of the time


def runs(is_joined: Array, count: int) -> Array:
    """A row of first and last for each run of so many entries. The flags are about neighbours."""
    firsts = np.flatnonzero(np.append(True, ~is_joined))[:count]
    return np.column_stack((firsts, np.append(firsts[1:], count)[: len(firsts)] - 1))


def is_inside(spans: Array, steps: Array) -> Array:
    """`spans` rise, and have a row of first and last."""
    return np.asarray(spans[:, 0].searchsorted(steps, "right") > spans[:, 1].searchsorted(steps))


class Stops:
    """An answer, judged step by step. Its arrays are of the steps at which both are known."""

    def __init__(self, answer: Answer, signals: Signals, usual: Usual | None = None) -> None:
        self.answer, self.signals = answer, signals
        paired = signals.paired(answer)
        self.responses = responses_in(paired, signals) if usual is None else usual.responses
        self.curves = Curves(self.responses, signals)
        levels, limits = self.curves.at(paired)
        limits[~signals.can_call(answer, paired.causes)] = np.nan
        is_known = ~np.isnan(paired.effects)
        self._unknown = paired.steps[(~is_known & ~np.isnan(limits)) | np.isnan(levels)]
        self.steps, self.causes, self.effects = paired.take(is_known)
        self.usual, self.limits = levels[is_known], limits[is_known]
        self.is_short = self.effects < self.limits
        self._ticks = signals.ticks[self.steps]
        apart = np.diff(self._ticks[:10_000])
        self.spacing = int(np.quantile(apart, 0.5, method="lower")) if len(apart) else 1
        """In steps, from one of them to the next. It is more than 1 for a slower sensor."""

    @cached_property
    def scales(self) -> Array:
        """By step, how far below the usual a miss mostly begins in its group. NaN if none can."""
        groups, margins = self.signals.groups[self.steps], self.usual - self.limits
        is_due = ~np.isnan(margins)
        medians = quantiles_by(groups[is_due], margins[is_due], 0.5, groups.max() + 1)
        return np.asarray(medians[groups])

    def stretches(self, flags: Array, lasting: int, ends_one: Array | None = None) -> Array:
        """Rows of first and last. They go on through pauses that have no step of `ends_one`."""
        rows = np.flatnonzero(flags)
        pauses = np.diff(self._ticks[rows]) / self.spacing - 1
        is_joined = pauses <= 0
        if ends_one is not None:
            is_open = np.diff(ends_one.cumsum()[rows]) == 0
            is_open &= np.diff(self.signals.groups[self.steps[rows]]) == 0
            spells = np.append(0, (~is_open).cumsum())[: len(rows)]
            is_joined |= is_open & (pauses <= LONGEST_PAUSE * np.bincount(spells)[spells[1:]])
        found = runs(is_joined, len(rows))
        return rows[found[found[:, 1] - found[:, 0] + 1 >= lasting]]

    def missed_for(self, lasting: int) -> Array:
        least = np.nanmin(self.limits, initial=np.inf)
        found = self.stretches(self.is_short, lasting, ~self.is_short & (self.effects >= least))
        if lasting <= LEAST_STEPS:
            return found
        # More is asked of an effect that is slow or wavers, and many brief failures are no stop.
        shorts = np.append(0, self.is_short.cumsum())
        begins_one = np.zeros(len(self.steps), bool)
        begins_one[np.flatnonzero(shorts[lasting:] - shorts[:-lasting] == lasting)] = True
        return found[self.totals(found - [0, lasting - 1], begins_one, begins_one) > 0]

    @cached_property
    def missed(self) -> Array:
        return self.missed_for(self.answer.lasting)

    def totals(self, stretches: Array, values: Array, among: Array) -> Array:
        """The sum of each stretch's values, of the flagged steps."""
        padded = np.append(np.where(among, values, 0), 0)
        return (
            np.add.reduceat(padded, (stretches + np.array([0, 1])).ravel())[::2]
            if len(stretches)
            else padded[:0]
        )

    @cached_property
    def kept(self) -> Array:
        is_free = ~np.isnan(self.limits) & ~is_inside(self.missed, np.arange(len(self.steps)))
        rows = np.flatnonzero(is_free)
        is_joined = np.diff(self._ticks[rows]) <= self.spacing
        whole = runs(is_joined, len(rows))
        onward = np.arange(len(rows)) - whole[:, 0].repeat(whole[:, 1] - whole[:, 0] + 1)
        pieces = rows[runs(is_joined & (onward[1:] % LONGEST_KEPT > 0), len(rows))]
        return pieces[self.totals(pieces, ~self.is_short, is_free) > 0]

    @property
    def undecided(self) -> Array:
        """As steps: where the effect was due and blank, or nothing shows what is usual."""
        decided = self.steps[np.concatenate((self.missed, self.kept))]
        steps = self._unknown[~is_inside(decided[decided[:, 0].argsort()], self._unknown)]
        found = runs(np.diff(self.signals.ticks[steps]) == 1, len(steps))
        return steps[found[found[:, 1] - found[:, 0] + 1 >= self.spacing]]
