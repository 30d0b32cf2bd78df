"""What is learned from symbols: the order of the steps, and which symbols there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.kinds.missing import SkippedSteps
from onp_core.findings.learning.held_out import can_hold_out_cases, is_held_out, trial_on
from onp_core.findings.learning.patience import with_room_at_the_edges
from onp_core.findings.learning.steps import StepSearch
from onp_core.findings.learning.stops import stop_rules
from onp_core.model.database import SequenceDatabase, alphabet_order
from onp_core.model.pattern import any_of, names_in
from onp_core.model.scheduled import Known
from onp_core.rules.rule import Rule


class Learned(NamedTuple):
    rule: Rule
    unseen: float = 0
    """By how much the share of its misses may be higher in new data."""
    allow_chance: bool = True


def step_rules(search: Search) -> Iterator[Learned]:
    finder = SkippedSteps()
    if finder.why_not(search) or not len(search.symbols):
        return
    process = search.process
    search.control.report("Trying rules on a held-out part")
    trial = trial_on(process)
    search.control.report("Learning the order of the steps")
    skips = [group[0] for group in finder.propose(search)]
    search.listed += [each.rule for each in skips]
    skips = [each for each in skips if not each.is_common and not each.signs]
    watched = (step for each in skips for step in each.steps)
    steps = StepSearch(process, trial.least_support)
    candidates = steps.candidates(watched)
    has_odd_cases = trial.was_surprised or steps.has_exceptions
    learned = [
        Learned(each.rule, max(has_odd_cases / each.support, each.late)) for each in candidates
    ]
    learned += [Learned(with_room_at_the_edges(each.rule, process)) for each in skips]
    if process.in_time and can_hold_out_cases(process.database):
        others = [each.rule for each in learned]
        learned += map(Learned, stop_rules(process, others, trial.least_support))
    table, database = process.cases, process.database
    positions = (table.has * (table.firsts - database.offsets[:-1, None])).sum(axis=0)
    order = dict(zip(table.symbols, positions / table.has.sum(axis=0).clip(min=1), strict=True))

    def place(each: Learned) -> float:
        return min(order.get(name, np.inf) for name in names_in(each.rule.pattern.negated[0]))

    yield from sorted(learned, key=place)


def known_symbols(database: SequenceDatabase) -> Iterator[Learned]:
    """The very rare ones are left out, so that they are reported like new ones."""
    if database.values is not None or database.lanes or database.size < thresholds.LEAST_OCCASIONS:
        return
    by_case, size = can_hold_out_cases(database), len(database.alphabet)
    units = (
        np.arange(len(database)).repeat(database.lengths) if by_case else np.arange(database.size)
    )
    total = int(units[-1]) + 1
    is_new = is_held_out(database)
    is_strange = (
        is_new & (np.bincount(database.codes[~is_new], minlength=size) == 0)[database.codes]
    )
    strangers = len(np.unique(units[is_strange]))
    if strangers > thresholds.MOSTLY_NEW * len(np.unique(units[is_new])):
        return
    having = np.bincount(np.unique(units * size + database.codes) % size, minlength=size)
    rising = np.sort(having)
    is_too_many = rising.cumsum() > 2 * thresholds.VERY_RARE * total
    least = max(min(thresholds.VERY_RARE * total, rising[is_too_many][0]), 1)
    known = sorted(
        (database.alphabet[code] for code in np.flatnonzero(having >= least)), key=alphabet_order
    )
    # A symbol that was seen once or twice shows how often one comes that was never seen.
    unseen = np.count_nonzero(having <= 2) / total if least <= 1 else 0
    yield Learned(Rule(Known(known=any_of(known), once_a_case=by_case)), unseen)
