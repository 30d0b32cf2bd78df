"""MatchDB's own moves on a short stretch, one by one, for showing how a match is found."""

from collections.abc import Generator, Iterator
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.model.gaps import NO_TIME, ClockGap, span_words

Kind = Literal["try", "reject", "backtrack", "accept"]
Reason = Literal["gap", "negation", "used", "tried", "strong", "undecided"]

_WHOLE_SEQUENCE = 40
_LEAD_IN = 8
_MOST_MOVES = 2_000

_HIDDEN = "a blank could hide the absent symbol, so it is undecided"


class Move(NamedTuple):
    kind: Kind
    element: int
    place: int
    path: tuple[int, ...]
    """The places taken so far, this move's own included unless it is a rejection."""
    text: str
    reason: Reason | None = None
    culprit: int | None = None


class Trace(NamedTuple):
    moves: list[Move]
    used_before: frozenset[int]
    is_cut_short: bool


def explain(found: Occurrences, index: int, near: int = 0) -> Trace:
    """The moves around occurrence `index` or, if there is none, from the place `near`."""
    database = found.database
    anchor = int(found.starts[index]) if len(found) else near
    sequence = database.sequence_at(anchor)
    first, end = map(int, database.offsets[sequence : sequence + 2])
    start = first
    stop = end
    if end - first > _WHOLE_SEQUENCE:
        start = max(anchor - _LEAD_IN, first)
        stop = min(anchor + 2 * _LEAD_IN, end)
    earlier = found.places[found.ends.searchsorted(start) : found.starts.searchsorted(start)]
    used = frozenset(earlier.ravel().tolist())
    search = _Search(found, first, end, set(used))
    moves = list(islice(search.moves(start, stop), _MOST_MOVES + 1))
    return Trace(moves[:_MOST_MOVES], used, len(moves) > _MOST_MOVES)


def open_windows(found: Occurrences, move: Move) -> list[windows.Absence]:
    """The open ends that are looked at in this move."""
    pattern = found.pattern
    ends = ((0, pattern.before, False), (pattern.length - 1, pattern.after, True))
    return [
        windows.open_end(found.database, np.array([move.place]), pattern.gap, symbol, onward)
        for element, symbol, onward in ends
        if symbol is not None and element == move.element and move.reason not in ("gap", "used")
    ]


class _Search:
    def __init__(self, found: Occurrences, first: int, end: int, used: set[int]) -> None:
        self.database = found.database
        self.pattern = found.pattern
        self.rules = found.rules
        self.present = [self.database.codes_of(term) for term in self.pattern.symbols]
        self.absent = [self.database.codes_of(term) if term else [] for term in self.pattern.absent]
        self.strong = found.database.encode(self.rules.strong).tolist()
        self.first = first
        self.end = end
        self.used = used
        self.created: set[tuple[int, int]] = set()

    def _name(self, place: int) -> str:
        return (
            f"“{self.database.alphabet[self.database.codes[place]]}” at {place - self.first + 1:,}"
        )

    def moves(self, start: int, stop: int) -> Iterator[Move]:
        for place in range(start, stop):
            if self.database.codes[place] not in self.present[0]:
                continue
            if place in self.used:
                yield self._rejection((), place, "used", "an earlier match has used it")
            elif refusal := self._open_end_refusal((), place):
                yield refusal
            else:
                yield from self._grow((place,))

    def _rejection(
        self,
        path: tuple[int, ...],
        place: int,
        reason: Reason,
        why: str,
        culprit: int | None = None,
    ) -> Move:
        return Move(
            "reject", len(path), place, path, f"Reject {self._name(place)}: {why}.", reason, culprit
        )

    def _grow(self, path: tuple[int, ...]) -> Generator[Move, None, bool]:
        element = len(path) - 1
        parent = path[-1]
        self.created.add((element, parent))
        yield Move(
            "try", element, parent, path, f"Try {self._name(parent)} as symbol {element + 1}."
        )
        if len(path) == self.pattern.length:
            self.used.update(path)
            positions = ", ".join(str(place - self.first + 1) for place in path)
            yield Move(
                "accept",
                element,
                parent,
                path,
                f"Accept ⟨{positions}⟩. These positions are now used.",
            )
            return True
        # One position past the limit is looked at, so that "too far" can be shown.
        stop = min(int(self._reach(parent).stops[0]) + 1, self.end)
        wanted = np.isin(self.database.codes[parent + 1 : stop], self.present[len(path)])
        for place in (parent + 1 + int(offset) for offset in wanted.nonzero()[0]):
            if refusal := self._refusal(path, place):
                yield refusal
                if refusal.culprit is not None:
                    break
            elif refusal := self._open_end_refusal(path, place):
                yield refusal
            elif (yield from self._grow((*path, place))):
                return True
        onward = f"Go back to {self._name(path[-2])}" if element else "Look for a new start"
        yield Move(
            "backtrack",
            element,
            parent,
            path,
            f"Nothing can follow {self._name(parent)}. {onward}.",
        )
        return False

    def _reach(self, place: int) -> windows.Spans:
        """The places at a distance that the gap allows."""
        low, high = windows.distances(self.pattern.gap)
        return windows.within(self.database, np.array([place]), self.pattern.gap, max(low, 1), high)

    def _looked_at(self, absence: windows.Absence) -> list[int]:
        places = range(int(absence.spans.starts[0]), int(absence.spans.stops[0]))
        return [place for place in places if place not in absence.own]

    def _distance_words(self, parent: int, place: int, is_too_far: bool) -> str:
        gap = self.pattern.gap
        if not isinstance(gap, ClockGap):
            limit = f"above {gap.high}" if is_too_far else f"below {gap.low}"
            return f"a gap of {place - parent - 1} is {limit}"
        if is_too_far:
            return f"it comes more than {span_words(gap.high or NO_TIME, gap.units[1])} later"
        if self.database.micros[place] == self.database.micros[parent]:
            return "it has the same time, so it does not come later"
        return f"it comes less than {span_words(gap.low, gap.units[0])} later"

    def _refusal(self, path: tuple[int, ...], place: int) -> Move | None:
        parent = path[-1]
        absent = self.absent[len(path) - 1]
        reach = self._reach(parent)
        if place >= reach.stops[0]:
            return self._rejection(path, place, "gap", self._distance_words(parent, place, True))
        borders = np.array([[parent, place]])
        for other in self._looked_at(windows.between(self.database, borders, self.pattern.gap, "")):
            if self.database.codes[other] in absent:
                why = f"{self._name(other)} must be absent"
                return self._rejection(path, place, "negation", why, other)
            if self.database.codes[other] in self.strong:
                why = f"{self._name(other)} may not be skipped"
                return self._rejection(path, place, "strong", why, other)
        blanks = self.database.blanks_hiding(self.pattern.absent[len(path) - 1])
        if windows.between(self.database, borders, self.pattern.gap, "").spans.tally(blanks)[0]:
            return self._rejection(path, place, "undecided", _HIDDEN)
        if place < reach.starts[0]:
            return self._rejection(path, place, "gap", self._distance_words(parent, place, False))
        if absent and place - parent - 1 < self.rules.negated_low:
            return self._rejection(path, place, "gap", "a gap with a negation may not be empty")
        if place in self.used:
            return self._rejection(path, place, "used", "an earlier match has used it")
        if (len(path), place) in self.created:
            return self._rejection(path, place, "tried", "it has led nowhere before")
        return None

    def _open_end_refusal(self, path: tuple[int, ...], place: int) -> Move | None:
        ends = [] if path else [(self.pattern.before, False)]
        if len(path) + 1 == self.pattern.length:
            ends.append((self.pattern.after, True))
        here = np.array([place])
        gap = self.pattern.gap
        for symbol, onward in ends:
            if symbol is None:
                continue
            for other in self._looked_at(
                windows.open_end(self.database, here, gap, symbol, onward)
            ):
                if self.database.codes[other] in self.database.codes_of(symbol):
                    why = f"{self._name(other)} must be absent"
                    return self._rejection(path, place, "negation", why, other)
            if windows.runs_past_the_data(self.database, here, gap, onward)[0]:
                why = "its window runs past what was observed, so it is undecided"
                return self._rejection(path, place, "undecided", why)
            if windows.is_unseen(self.database, here, gap, symbol, onward)[0]:
                return self._rejection(path, place, "undecided", _HIDDEN)
        return None
