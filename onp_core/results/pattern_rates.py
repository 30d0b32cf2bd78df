"""The outcome's two rates for every pattern of a result, as `Checked.rates` gives them for one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.candidates import is_positive
from onp_core.mining.counting import counter_for
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import NO_NEGATION, Array
from onp_core.results.held import distinct_rows, with_stand_in
from onp_core.results.outcome import Outcome, Rate, Rates, wilson_interval

RATE_TITLES = {"with_rate": "With it", "otherwise_rate": "Otherwise"}
"""The columns that people are shown."""


@dataclass(frozen=True, eq=False)
class PatternRates:
    """Counts of sequences, for each pattern."""

    result: FrequentPatterns
    outcome: Outcome
    with_cases: Array
    with_total: Array
    otherwise_cases: Array
    otherwise_total: Array

    def __getitem__(self, row: int) -> Rates:
        return Rates(
            Rate(int(self.with_cases[row]), int(self.with_total[row])),
            Rate(int(self.otherwise_cases[row]), int(self.otherwise_total[row])),
        )

    @cached_property
    def columns(self) -> dict[str, Array]:
        """A rate among no sequences is NaN."""
        columns: dict[str, Array] = {}
        for side, cases, total in (
            ("with", self.with_cases, self.with_total),
            ("otherwise", self.otherwise_cases, self.otherwise_total),
        ):
            with np.errstate(invalid="ignore"):
                figures = cases, total, cases / total, *wilson_interval(cases, total)
            names = (f"{side}_{name}" for name in ("cases", "total", "rate", "low", "high"))
            columns.update(zip(names, figures, strict=True))
        return columns


def _count_among(
    result: FrequentPatterns, is_chosen: Array, threads: int | None, control: Control
) -> tuple[Array, Array]:
    """How many of the chosen sequences have each pattern, and how many are its "otherwise"."""
    part = result.database.beginnings(is_chosen.repeat(result.database.lengths))
    part, stand_in = with_stand_in(part, result.settings.rules)
    counter = counter_for(part, result.settings.rules, threads)
    own, others = [], []
    for level, start in zip(result.levels, result.level_starts, strict=False):
        control.report("Counting the outcome's rates", int(start), len(result))
        counts = counter.count_all(level.terms, control, once_a_sequence=True)
        positives = is_positive(level.terms)
        forms = level.terms.copy()
        forms[:, 1::2][forms[:, 1::2] != NO_NEGATION] = stand_in
        forms, rows = distinct_rows(forms)
        with_form = counter.count_all(forms, control, once_a_sequence=True)[rows]
        own.append(counts)
        others.append(np.where(positives, np.count_nonzero(is_chosen), with_form) - counts)
    return result.per_pattern(own), result.per_pattern(others)


def pattern_rates(
    result: FrequentPatterns,
    outcome: Outcome,
    threads: int | None = None,
    control: Control = UNWATCHED,
) -> PatternRates:
    cases, other_cases = _count_among(result, outcome.has, threads, control)
    rest, other_rest = _count_among(result, outcome.is_known & ~outcome.has, threads, control)
    return PatternRates(result, outcome, cases, cases + rest, other_cases, other_cases + other_rest)
