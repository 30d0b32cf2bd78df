"""Mining the earlier part of the data and predicting the later part."""

from typing import NamedTuple

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.request import Request
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import position_gap
from onp_core.model.pattern import Pattern
from onp_core.prediction.evidence import Evidence, beginning
from onp_core.prediction.history import known_part, learn, rebinned, up_to_time
from onp_core.results.sentence import stretch

_LEAST_POINTS = 10
_MARKOV_SYMBOLS = 200
_SILENT = -1
_HOURS_A_WEEK = 7 * 24
_LEVEL_WITHIN = 0.01


class Trial(NamedTuple):
    method: str
    coverage: float
    """The share of points at which it predicted."""
    accuracy: float
    """The share of its predictions that came true."""
    accuracy_on_shared: float
    """The same, on just the points at which positive patterns predicted."""


class Backtest(NamedTuple):
    trials: list[Trial]
    points: int
    verdict: str

    @property
    def winner(self) -> str | None:
        """The patterns or the best plain method; None if they are level or no pattern applies."""
        return _winner(self.trials)


def _earlier(database: SequenceDatabase, share: float) -> Array:
    if not 0 < share < 1:
        raise InputError(f"The earlier part must be a share between 0 and 1, not {share}.")
    cut = int(share * database.size)
    if database.times is None:
        return np.arange(database.size) < cut
    return up_to_time(database, database.times < np.partition(database.times, cut)[cut])


def _by_patterns(
    patterns: list[Pattern], past: Evidence, whole: Evidence, control: Control
) -> Array:
    """At each place, the last symbol of the most confident pattern that begins up to it."""
    guesses = np.full(whole.database.size, _SILENT)
    best = np.zeros(whole.database.size)
    for done, pattern in enumerate(patterns):
        control.report("Predicting the later part", done, len(patterns))
        confidence = past.confidence(pattern)[0]
        places = whole.ends(beginning(pattern))
        places = places[best[places] < confidence]
        best[places] = confidence
        guesses[places] = whole.database.code_of[pattern.symbols[-1]]
    return guesses


def _most_often_next(past: Evidence, keys: Array, size: int, database: SequenceDatabase) -> Array:
    """For each key, the symbol that most often came at the horizon after a place with that key."""
    history = past.database
    places = np.flatnonzero(past.has_room(np.arange(history.size)))
    table = np.full(size, _SILENT)
    best = np.zeros(size)
    for code in (-history.counts).argsort(kind="stable")[:_MARKOV_SYMBOLS]:
        name = history.alphabet[code]
        hits = np.bincount(keys[places[past.outcome(places, None, name)[1]]], minlength=size)
        table[hits > best] = database.code_of[name]
        best = np.maximum(best, hits)
    return table


def _by_markov_table(past: Evidence, database: SequenceDatabase) -> Array:
    keys = database.encode(past.database.alphabet)[past.database.codes]
    return _most_often_next(past, keys, len(database.alphabet), database)[database.codes]


def _hours_of_week(database: SequenceDatabase) -> Array:
    assert database.times is not None
    return database.times.astype("datetime64[h]").astype(np.int64) % _HOURS_A_WEEK


def _by_time_of_week(past: Evidence, database: SequenceDatabase) -> Array:
    """By the hour of the week, or by the hour of the day where the past lacks that one."""
    earlier, hours = _hours_of_week(past.database), _hours_of_week(database)
    weekly = _most_often_next(past, earlier, _HOURS_A_WEEK, database)[hours]
    if (weekly != _SILENT).all():
        return weekly
    daily = _most_often_next(past, earlier % 24, 24, database)[hours % 24]
    return np.where(weekly == _SILENT, daily, weekly)


def _came_true(judge: Evidence, points: Array, guesses: Array) -> Array:
    came = np.zeros(len(points), bool)
    for code in np.unique(guesses[guesses != _SILENT]):
        came[guesses == code] = judge.outcome(
            points[guesses == code], None, judge.database.alphabet[code]
        )[1]
    return came


def run_backtest(
    database: SequenceDatabase, request: Request, share: float = 0.7, control: Control = UNWATCHED
) -> Backtest:
    """A prediction is right if its symbol comes at a distance that the gap allows."""
    gap = position_gap(request.rules.gap, "The back-test")
    request.check(database)
    is_earlier = _earlier(database, share)
    horizon = MatchRules(gap)
    points = np.flatnonzero(~is_earlier)
    points = points[Evidence(database, horizon).has_room(points)]
    if min(len(points), is_earlier.sum()) < _LEAST_POINTS:
        raise InputError(
            f"The data is too short to split: the earlier part has {int(is_earlier.sum()):,} "
            f"symbols and the later part {len(points):,} points with a whole gap after them. "
            f"Each needs {_LEAST_POINTS}."
        )
    database = rebinned(database, is_earlier)
    history = known_part(database, is_earlier)
    # A negation in the last gap is about the future too, so it cannot sharpen a forecast.
    patterns = [
        pattern for pattern in learn(history, request, control) if pattern.absent[-1] is None
    ]
    past = Evidence(history, request.rules)
    whole = Evidence(database, request.rules)
    positive = [pattern for pattern in patterns if not pattern.negations]
    commonest = database.code_of[history.alphabet[history.counts.argmax()]]
    methods = {
        "All patterns": _by_patterns(patterns, past, whole, control),
        "Positive patterns alone": _by_patterns(positive, past, whole, control),
        "Markov table": _by_markov_table(Evidence(history, horizon), database),
        "Last value": database.codes,
        "Commonest symbol": np.full(database.size, commonest),
    }
    if database.times is not None and (database.step or 0) < _HOURS_A_WEEK * 3600:
        methods["Time of week"] = _by_time_of_week(Evidence(history, horizon), database)
    judge = Evidence(database, horizon)
    is_shared = methods["Positive patterns alone"][points] != _SILENT
    trials = []
    for method, guesses in methods.items():
        came = _came_true(judge, points, guesses[points])
        has_guess = guesses[points] != _SILENT
        shares = (
            float(came[among].mean()) if among.any() else np.nan for among in (has_guess, is_shared)
        )
        trials.append(Trial(method, float(has_guess.mean()), *shares))
    low, high = gap
    ahead = stretch(database, low + 1, None if high is None else high + 1)
    return Backtest(
        trials, len(points), f"{len(points):,} points, {ahead} ahead. {_verdict(trials)}"
    )


def _best_plain(trials: list[Trial]) -> Trial:
    return max(trials[2:], key=lambda trial: trial.accuracy_on_shared)


def _winner(trials: list[Trial]) -> str | None:
    every, rival = trials[0], _best_plain(trials)
    lead = every.accuracy_on_shared - rival.accuracy_on_shared
    if np.isnan(lead) or abs(lead) < _LEVEL_WITHIN:
        return None
    return every.method if lead > 0 else rival.method


def _verdict(trials: list[Trial]) -> str:
    every, positive = trials[:2]
    if not positive.coverage:
        return "The earlier part gave no pattern that applies. Lower minsup."
    rival = _best_plain(trials)
    outcome = {None: "Neither wins", every.method: "The patterns win"}.get(
        _winner(trials), "A plain method wins"
    )
    gain = 100 * (every.accuracy_on_shared - positive.accuracy_on_shared)
    effect = (
        "make no difference"
        if abs(gain) < 0.05
        else f"{'add' if gain > 0 else 'cost'} {abs(gain):.1f} points"
    )
    return (
        f"{outcome}. Where patterns predict, they are right {every.accuracy_on_shared:.1%} of the "
        f"time, and “{rival.method}” {rival.accuracy_on_shared:.1%}. Negative patterns {effect}."
    )
