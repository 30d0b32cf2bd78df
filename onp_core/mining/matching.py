"""Where one pattern occurs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from onp_core.mining import windows
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.list_counting import ListLocator
from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import Gap
from onp_core.model.pattern import Pattern


class Occurrence(NamedTuple):
    """Where a pattern occurs once.

    Attributes:
        sequence: The sequence's number, from 1.
        positions: Where in it each present symbol stands, from 1.

    Example:
        >>> onp_core.match(onp_core.load(["xx", "abc"]), "a[0,1]c")[0]
        Occurrence(sequence=2, positions=(1, 3))
    """

    sequence: int
    positions: tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Occurrences:
    """A pattern's one-off occurrences in order. Their number is its support.

    Index it or loop over it to get each `Occurrence`.

    Attributes:
        database: The data that was searched.
        pattern: The `Pattern` that was looked for.
        rules: The gap and the other rules that it was matched under.
        undecided: How many more would hold so far, but have an open end that reaches beyond
            what was observed, or a blank that could hide an absent symbol. They are not among
            the occurrences.
        are_exceptions: True if these are the cases in which an absent symbol did show up.

    Example:
        >>> found = onp_core.match(onp_core.load(["abcac"]), "a[0,1]c")
        >>> len(found), [each.positions for each in found]
        (2, [(1, 3), (4, 5)])
    """

    database: SequenceDatabase
    pattern: Pattern
    rules: MatchRules
    places: Array
    """A row an occurrence, of indexes into the database's flat arrays."""
    are_exceptions: bool = False
    undecided_places: Array = field(default_factory=lambda: np.empty((0, 1), np.int64))
    spans: Array | None = None
    """The clock time at which each starts and ends, where that is not the time of its places."""

    def take(self, rows: Array) -> "Occurrences":
        spans = None if self.spans is None else self.spans[rows]
        return replace(self, places=self.places[rows], spans=spans)

    def times(self, rows: slice) -> Array:
        """A row of start and end for each of these. They are unknown without a clock."""
        if self.spans is not None:
            return self.spans[rows]
        edges, times = self.places[rows][:, [0, -1]], self.database.times
        return np.full(edges.shape, "NaT", "datetime64[us]") if times is None else times[edges]

    @property
    def undecided_starts(self) -> Array:
        return self.undecided_places[:, 0]

    @property
    def undecided(self) -> int:
        return len(self.undecided_places)

    def __len__(self) -> int:
        return len(self.places)

    def __repr__(self) -> str:
        return f"<Occurrences: {len(self):,} of {self.pattern}>"

    def __getitem__(self, index: int) -> Occurrence:
        sequence = int(self.sequences[index])
        positions = self.places[index] - self.database.offsets[sequence] + 1
        return Occurrence(sequence + 1, tuple(positions.tolist()))

    def __iter__(self) -> Iterator[Occurrence]:
        return (self[index] for index in range(len(self)))

    @cached_property
    def starts(self) -> Array:
        return self.places[:, 0].copy()

    @cached_property
    def ends(self) -> Array:
        """These rise like the starts, since greedy occurrences never cross."""
        return self.places[:, -1].copy()

    @cached_property
    def by_sequence(self) -> tuple[Array, Array, Array]:
        """The sequences that have any, most first: each one's index, first row and count."""
        sequences, firsts, counts = np.unique(self.sequences, return_index=True, return_counts=True)
        order = (-counts).argsort(kind="stable")
        return sequences[order], firsts[order], counts[order]

    def prepared(self) -> "Occurrences":
        """With its summaries worked out now, so that showing it takes no time."""
        _ = self.ends, self.by_sequence
        return self

    @cached_property
    def sequences(self) -> Array:
        """Each occurrence's sequence, from 0."""
        return self.database.sequence_at(self.starts)


class Matcher:
    """Keeps what it has worked out about one database, for the next pattern."""

    def __init__(self, database: SequenceDatabase) -> None:
        self.database = database
        self.places_of = cache(database.places_of)
        self.derived: Callable[..., Any] = cache(lambda make, *how: make(database, *how))
        """What `make(database, *how)` gives, worked out once."""
        self._locator = cache(partial(ListLocator, database))
        self._bitsets = cache(partial(BitsetCounter, database, threads=1))

    def find(self, pattern: Pattern, rules: MatchRules) -> Occurrences:
        """The occurrences that MatchDB takes, whether or not the pattern is frequent."""
        database = self.database
        rules = rules.for_pattern(pattern)
        if database.lanes and pattern.length == 1 and not pattern.has_open_end:  # it has no gap
            return Occurrences(
                database, pattern, rules, self.places_of(pattern.symbols[0])[:, None]
            )
        rules.check(database)
        if isinstance(pattern.gap, Gap) and not (pattern.has_open_end or pattern.has_alternatives):
            places = self._bitsets(rules).locate(database.terms_of(pattern))
            return Occurrences(database, pattern, rules, places)
        possible = [self.places_of(term) for term in pattern.symbols]
        decided = list(possible)
        for element, symbol, onward in ((0, pattern.before, False), (-1, pattern.after, True)):
            if symbol is not None:
                ends = possible[element]
                absence = windows.open_end(database, ends, pattern.gap, symbol, onward)
                ends = possible[element] = ends[absence.tally(self.places_of(symbol)) == 0]
                ends = ends[~windows.is_unseen(database, ends, pattern.gap, symbol, onward)]
                decided[element] = np.intersect1d(decided[element], ends, assume_unique=True)
        barring = [None if term is None else self.places_of(term) for term in pattern.absent]
        blanks = [database.blanks_hiding(term) for term in pattern.absent]
        places = self._locate(rules, decided, barring, blanks=blanks)
        if list(map(len, possible)) == list(map(len, decided)) and not any(map(len, blanks)):
            return Occurrences(database, pattern, rules, places)
        # The decided occurrences chose first, so the undecided ones take nothing from them.
        undecided = self._locate(rules, possible, barring, places)
        return Occurrences(database, pattern, rules, places, undecided_places=undecided)

    def find_others(self, found: Occurrences) -> Occurrences:
        """The pattern's present symbols once more, among the places that `found` has left free.

        An absent symbol shows up in each, or it would have been found itself.
        """
        pattern = found.pattern
        places = np.empty((0, pattern.length), np.int64)
        if pattern.negations:
            choices = [self.places_of(term) for term in pattern.symbols]
            # Nothing bars a negated gap now, but it must still have room for the symbol.
            barring = [None if term is None else places[:, 0] for term in pattern.absent]
            taken = np.append(found.places, found.undecided_places)
            places = self._locate(found.rules, choices, barring, taken)
        return Occurrences(self.database, pattern, found.rules, places, are_exceptions=True)

    def _locate(
        self,
        rules: MatchRules,
        choices: list[Array],
        barring: list[Array | None],
        taken: Array | None = None,
        blanks: Sequence[Array] = (),
    ) -> Array:
        if taken is not None:
            is_free = np.ones(self.database.size, bool)
            is_free[taken] = False
            choices = [each[is_free[each]] for each in choices]
        lists: list[Array | None] = [*choices, *barring]
        lists[::2], lists[1::2] = choices, barring
        return self._locator(rules).locate(lists, blanks)


def find_exceptions(database: SequenceDatabase, pattern: Pattern, rules: MatchRules) -> Occurrences:
    """The occurrences of the positive form in which an absent symbol did show up."""
    rules = rules.for_pattern(pattern)
    places = Matcher(database).find(pattern.positive_form, rules).places
    is_broken = np.zeros(len(places), bool)
    for absence in windows.absences(database, pattern, places):
        is_broken |= absence.tally(database.places_of(absence.symbol)) > 0
    return Occurrences(database, pattern, rules, places[is_broken], are_exceptions=True)
