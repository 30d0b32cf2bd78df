"""Judging one rule about a step that usually comes: are its misses skips, and how telling?"""

from dataclasses import dataclass

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.finding import ScoredRule
from onp_core.findings.process.habits import Process
from onp_core.findings.process.rounds import Rounds
from onp_core.findings.significance import count_distinct, divergence
from onp_core.mining.windows import runs_past_the_data
from onp_core.model.database import Array
from onp_core.model.pattern import Pattern
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule


@dataclass(frozen=True, eq=False, kw_only=True)
class Skip(ScoredRule):
    """A rule that passed every test, with what it takes to compare its misses with another's."""

    starts: Array
    ends: Array
    """With `starts`, where the step was due in each miss."""
    rounds: Array
    is_whole_sequence: Array
    """For each miss, whether the step is nowhere in the sequence."""
    out_of: int
    lacking: int
    """In how many rounds of its misses the step is really lacking."""
    instead: tuple[str, ...]
    """Symbols that never go with the step, if most misses have one of them."""
    distance: float

    @property
    def step(self) -> str:
        return self.rule.pattern.negated[0]

    @property
    def share(self) -> float:
        return len(self.starts) / self.out_of


def judge(pattern: Pattern, process: Process, rounds: Rounds, distance: float) -> Skip | None:
    """The rule with its score, if it is a habit that chance does not explain."""
    rule = Rule(pattern)
    real = check(rule, process.matcher)
    share = _fair_share(real)
    if (
        real.broken < thresholds.LEAST_MISSES
        or real.out_of < thresholds.LEAST_OCCASIONS
        or share > thresholds.MOST_MISSED
    ):
        return None
    anchors = real.misses.starts
    numbers = rounds.numbers[anchors]
    is_lacking = rounds.is_lacking[numbers] & ~_may_still_tie(process, real)
    lacking = len(np.unique(numbers[is_lacking]))
    is_swap = is_lacking.mean() < thresholds.LEAST_LACKING or lacking < thresholds.LEAST_MISSES
    if is_swap and not _is_change_of_order(process, real, anchors[~is_lacking]):
        return None
    chance = float(np.mean([_fair_share(check(rule, copy)) for copy in process.shuffled]))
    lookout = process.lookout(pattern.symbols[0], pattern.before is None)
    arrivals = lookout.waits_for(pattern.negated[0]).arrivals
    kept = arrivals[lookout.places.searchsorted(real.kept.starts)]
    evidence = (count_distinct(kept) + real.broken) * divergence(share, chance)
    if share >= thresholds.MOST_OF_CHANCE_MISSED * chance or evidence < process.needed_evidence:
        return None
    is_whole_sequence = rounds.is_whole_sequence[numbers]
    instead = _alternatives(process, pattern, anchors[is_whole_sequence])
    doubts = int(is_swap) + bool(instead) + int(is_whole_sequence.mean() < 0.5)
    weight = thresholds.WEIGHT_OF_A_DOUBT**doubts * (1 - share / thresholds.NO_HABIT) ** 2
    weight *= min(real.broken / thresholds.MISSES_THAT_MATTER, 1)
    due = real.misses.ends
    if pattern.has_open_end:
        usual = int(np.median(kept - real.kept.starts)) or (1 if lookout.onward else -1)
        offsets, sequences = process.database.offsets, real.misses.sequences
        due = (anchors + usual).clip(offsets[sequences], offsets[sequences + 1] - 1)
    return Skip(
        rule,
        weight * evidence**0.5,
        chance,
        starts=np.minimum(anchors, due),
        ends=np.maximum(anchors, due),
        rounds=numbers,
        is_whole_sequence=is_whole_sequence,
        out_of=real.out_of,
        lacking=lacking,
        instead=instead,
        distance=distance,
    )


def _fair_share(checked: Checked) -> float:
    """Of misses. Near the edge of the data only the kept are decided, so those are left out."""
    pattern, kept = checked.rule.pattern, checked.kept.starts
    is_near = runs_past_the_data(checked.database, kept, pattern.gap, pattern.before is None)
    return checked.broken / max(checked.out_of - int(is_near.sum()), 1)


def _may_still_tie(process: Process, real: Checked) -> Array:
    """On the log's last day, a step that usually ties with the second symbol may still come."""
    if not process.in_time or real.rule.pattern.has_open_end:
        return np.zeros(real.broken, bool)
    return process.database.micros[real.misses.ends] >= process.database.extent[1]


def _is_change_of_order(process: Process, real: Checked, misplaced: Array) -> bool:
    """Two steps of a firm habit swapped places. A repeated anchor is no swap."""
    pattern = real.rule.pattern
    if not pattern.after or pattern.gap.high is not None or real.share > thresholds.MOST_SWAPPED:
        return False
    lookout = process.lookout(pattern.symbols[0], True)
    if np.mean(lookout.waits_for(pattern.after).lengths == 0) > thresholds.TIED_WITHOUT_ORDER:
        return False
    anchors = np.bincount(process.owners[lookout.places])
    swaps = int((anchors[process.owners[misplaced]] == 1).sum())
    return swaps >= max(thresholds.LEAST_MISSES, thresholds.LEAST_LACKING * real.broken)


def _alternatives(process: Process, pattern: Pattern, misses: Array) -> tuple[str, ...]:
    """Where a process chooses between steps, taking another is no skip."""
    database, owners = process.database, process.owners
    sequences = np.unique(owners[misses])
    if len(sequences) < thresholds.LEAST_MISSES:
        return ()

    def holding(symbol: str) -> Array:
        return np.bincount(owners[process.matcher.places_of(symbol)], minlength=len(database)) > 0

    is_usual = holding(pattern.negated[0]) & holding(pattern.symbols[0])
    counts = np.bincount(database.codes[np.isin(owners, sequences, kind="table")])
    tried = min(int(np.count_nonzero(counts > 1)), thresholds.MOST_ALTERNATIVES)
    others = []
    is_replaced = np.zeros(len(sequences), bool)
    for code in np.argsort(-counts, kind="stable")[:tried]:
        has_it = holding(database.alphabet[code])
        if (has_it & is_usual).sum() <= thresholds.BESIDE_THE_STEP * has_it[sequences].sum():
            others.append(database.alphabet[code])
            is_replaced |= has_it[sequences]
    return tuple(others) if is_replaced.mean() > 0.5 else ()
