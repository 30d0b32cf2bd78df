"""Ways to guess, at every place, which symbol comes at the distance that the gap allows."""

import numpy as np

from onp_core.base.control import Control
from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import Gap
from onp_core.model.pattern import Pattern
from onp_core.prediction.evidence import Evidence, beginning
from onp_core.results.sentence import stretch

SILENT = -1
_MOST_SYMBOLS = 200
_HOURS_A_WEEK = 7 * 24
_CLEARLY_BETTER = 1.5  # standard deviations


def has_calendar(database: SequenceDatabase) -> bool:
    return database.times is not None and (database.step or 0) < _HOURS_A_WEEK * 3600


def hours_of_week(database: SequenceDatabase) -> Array:
    assert database.times is not None
    return database.times.astype("datetime64[h]").astype(np.int64) % _HOURS_A_WEEK


def horizon_words(database: SequenceDatabase, gap: Gap) -> str:
    """How far ahead a guess looks, such as "5 hours"."""
    return stretch(database, gap.low + 1, None if gap.high is None else gap.high + 1)


def came_true(judge: Evidence, points: Array, guesses: Array, alphabet: tuple[str, ...]) -> Array:
    came = np.zeros(len(points), bool)
    for code in np.unique(guesses[guesses != SILENT]):
        came[guesses == code] = judge.outcome(points[guesses == code], None, alphabet[code])[1]
    return came


def by_patterns(
    patterns: list[Pattern], past: Evidence, whole: Evidence, control: Control
) -> Array:
    """At each place, the last symbol of the most confident pattern that begins up to it."""
    guesses = np.full(whole.database.size, SILENT)
    best = np.zeros(whole.database.size)
    for done, pattern in enumerate(patterns):
        control.report("Predicting", done, len(patterns))
        # A negation in the last gap is about the future too, so it cannot sharpen a forecast.
        if pattern.absent[-1] is not None:
            continue
        confidence = past.confidence(pattern)[0]
        places = whole.ends(beginning(pattern))
        places = places[best[places] < confidence]
        best[places] = confidence
        guesses[places] = whole.database.code_of[pattern.symbols[-1]]
    return guesses


class Lessons:
    """Tables of what came next in `history`, which holds the places of `database` in `known`."""

    def __init__(
        self,
        history: SequenceDatabase,
        horizon: MatchRules,
        database: SequenceDatabase,
        known: Array,
    ) -> None:
        self._database = database
        self._past = Evidence(history, horizon)
        self._points = np.flatnonzero(self._past.has_room(np.arange(history.size)))
        self.places = known[self._points]
        """Those in `database` from which the history shows a whole gap."""
        commonest = (-history.counts).argsort(kind="stable")[:_MOST_SYMBOLS]
        self._names = [history.alphabet[code] for code in commonest]

    def were_right(self, guesses: Array) -> Array:
        """For each of `places`."""
        return came_true(self._past, self._points, guesses[self.places], self._database.alphabet)

    def _bettered(self, guesses: Array, keys: Array, clearly: float) -> Array:
        """For each key, the symbol that would have been right more often than the guesses were."""
        distinct, keys = np.unique(keys, return_inverse=True)
        size, own, was_right = len(distinct), keys[self.places], self.were_right(guesses)
        table, best = np.full(size, SILENT), np.zeros(size)
        for name in self._names:
            came = self._past.outcome(self._points, None, name)[1]
            gains = np.bincount(own[came & ~was_right], minlength=size)
            losses = np.bincount(own[was_right & ~came], minlength=size)
            is_better = gains - losses > np.maximum(best, clearly * np.sqrt(gains + losses))
            table[is_better] = self._database.code_of[name]
            best[is_better] = (gains - losses)[is_better]
        return np.where(table[keys] == SILENT, guesses, table[keys])

    def most_often_next(self, keys: Array) -> Array:
        return self._bettered(np.full(len(keys), SILENT), keys, 0)

    def by_time_of_week(self) -> Array:
        """By the hour of the week, or by the hour of the day where the past lacks that one."""
        hours = hours_of_week(self._database)
        weekly = self.most_often_next(hours)
        if (weekly != SILENT).all():
            return weekly
        return np.where(weekly == SILENT, self.most_often_next(hours % 24), weekly)

    def combined(self, patterns: Array, calendar: Array) -> Array:
        """The better of the two, overruled wherever the past clearly speaks for another symbol.

        Mondays at 03:00 say "rush". But if that night was busy, "low" came 8 times and "rush" once.
        """
        first, second = sorted((calendar, patterns), key=lambda each: -self.were_right(each).sum())
        guesses = np.where(first == SILENT, second, first)
        symbols, hours = len(self._database.alphabet) + 1, hours_of_week(self._database)
        clues = (calendar + 1, patterns + 1), (hours, self._database.codes), (hours, patterns + 1)
        for when, what in clues:
            guesses = self._bettered(guesses, when * symbols + what, _CLEARLY_BETTER)
        return guesses
