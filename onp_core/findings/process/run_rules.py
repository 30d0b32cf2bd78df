"""Steps that one run of a process lacks, where a sequence has many runs."""

from collections.abc import Iterator

import numpy as np

from onp_core.findings import thresholds
from onp_core.findings.process.choices import alternatives, excuses_for
from onp_core.findings.process.habits import Habit, Process, nearest
from onp_core.findings.process.patience import choose_gap
from onp_core.findings.process.rounds import Rounds, find_rounds
from onp_core.findings.process.skips import Skip, is_often_enough, score_of
from onp_core.findings.significance import count_distinct, divergence
from onp_core.mining.windows import runs_past_the_data
from onp_core.model.gaps import reaching
from onp_core.model.pattern import Pattern, any_of, open_ended
from onp_core.model.qualified import qualified
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule


def rounds_of(process: Process, habits: list[Habit]) -> Rounds | None:
    """Of the habits' step, with its alternatives; None unless it comes once in each of many runs.

    The step's anchors may belong to its rounds, and so may symbols that are about as common.
    """
    database, step, most = process.database, habits[0].step, thresholds.MOST_IN_A_ROUND
    anchors = dict.fromkeys(each.anchor for each in sorted(habits, key=lambda one: -one.evidence))
    differences = np.abs(database.counts - database.counts[database.code_of[step]])
    alike = [database.alphabet[code] for code in differences.argsort(kind="stable")[:most]]
    others = list({*list(anchors)[:most], *alike} - {step})
    rounds = find_rounds(process, step, others)
    if rounds is None or not 0 < rounds.is_lacking.mean() < 1:
        return rounds
    symbols = process.cases.symbols
    has = np.zeros((len(rounds.is_lacking), len(symbols) + 1), bool)
    has[rounds.numbers, np.minimum(database.codes, len(symbols))] = True
    is_used = has[:, database.code_of[next(iter(anchors))]]  # a step that repeats leaves stubs
    times = 2 * thresholds.COMMONER_INSTEAD  # a doubled round has everything twice as often
    instead = alternatives(has[is_used, :-1], rounds.is_lacking[is_used], times)
    if not instead:
        return rounds
    return find_rounds(process, any_of([step, *(symbols[code] for code in instead)]), others)


def run_skips(process: Process, habits: list[Habit], rounds: Rounds) -> Iterator[Skip]:
    for pattern, distance in _patterns(process, habits, rounds):
        process.control.check()
        yield from filter(None, [_judged(pattern, process, rounds, distance)])


def _patterns(
    process: Process, habits: list[Habit], rounds: Rounds
) -> Iterator[tuple[Pattern, float]]:
    """No step after an anchor, before one, or between two; each with the anchors' distance."""
    compact, step = process.database.compact, rounds.step
    near_misses: dict[bool, list[Habit]] = {}
    for onward in (True, False):
        own = [habit for habit in habits if habit.onward == onward]
        # Where few sequences have a next run, a rule by case needs no deadline to keep it out.
        for habit in nearest(each for each in own if each.is_usual and rounds.often_repeats):
            if (gap := choose_gap(process, habit, rounds)) is not None:
                yield open_ended(habit.anchor, step, onward, gap, compact), habit.distance
        near_misses[onward] = [
            habit
            for habit in nearest(own)
            if rounds.is_lacking[rounds.numbers[process.matcher.places_of(habit.anchor)]].sum()
            >= thresholds.LEAST_MISSES
        ]
    unlimited = reaching(None, process.in_time)
    for first in near_misses[True]:
        for second in near_misses[False]:
            if first.anchor != second.anchor:
                pattern = Pattern((first.anchor, second.anchor), (step,), unlimited, compact)
                yield pattern, (first.distance + second.distance) / 2


def _with_excuse(pattern: Pattern, process: Process) -> Checked:
    checked = check(Rule(pattern), process.matcher)
    sequences = np.append(checked.misses.sequences, checked.kept.sequences)
    unless = excuses_for(process.cases, sequences, np.arange(len(sequences)) < checked.broken)
    return check(Rule(qualified(pattern, unless=unless)), process.matcher) if unless else checked


def _judged(pattern: Pattern, process: Process, rounds: Rounds, distance: float) -> Skip | None:
    """The rule with its score, if it is a habit that chance does not explain."""
    real = _with_excuse(pattern, process)
    if not is_often_enough(real.broken, occasions := _fair_occasions(real)):
        return None
    anchors, share = real.misses.starts, real.broken / occasions
    numbers = rounds.numbers[anchors]
    is_lacking = rounds.is_lacking[numbers]
    lacking = len(np.unique(numbers[is_lacking]))
    if is_lacking.mean() < thresholds.LEAST_LACKING or lacking < thresholds.LEAST_MISSES:
        return None
    copies = [check(real.rule, copy) for copy in process.shuffled]
    chance = float(np.mean([each.broken / _fair_occasions(each) for each in copies]))
    lookout = process.lookout(pattern.symbols[0], pattern.before is None)
    arrivals = lookout.waits_for(rounds.step).arrivals
    kept = arrivals[lookout.places.searchsorted(real.kept.starts)]
    evidence = (count_distinct(kept) + real.broken) * divergence(share, chance)
    if share >= thresholds.MOST_OF_CHANCE_MISSED * chance or evidence < process.needed_evidence:
        return None
    edges = np.union1d(process.matcher.places_of(rounds.step), process.database.offsets)
    following = edges.searchsorted(anchors, side="right")
    return Skip(
        real.rule,
        score_of(evidence, real.broken, share),
        chance,
        places=anchors,
        starts=edges[following - 1],
        stops=edges[following],
        out_of=occasions,
        sequences=np.union1d(real.misses.sequences, real.kept.sequences),
        lacking=lacking,
        distance=distance,
    )


def _fair_occasions(checked: Checked) -> int:
    """Near the edge of the data only the kept are decided, so those are left out."""
    pattern, kept = checked.rule.pattern, checked.kept.starts
    is_near = runs_past_the_data(checked.database, kept, pattern.gap, pattern.before is None)
    return max(checked.out_of - int(is_near.sum()), 1)
