"""Where one pattern occurs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from onp_core.database import Array, SequenceDatabase
from onp_core.mining.counting import SupportCounter
from onp_core.mining.rules import Rules
from onp_core.pattern import Pattern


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
        are_exceptions: True if these are the cases in which an absent symbol did show up.

    Example:
        >>> found = onp_core.match(onp_core.load(["abcac"]), "a[0,1]c")
        >>> len(found), [each.positions for each in found]
        (2, [(1, 3), (4, 5)])
    """

    database: SequenceDatabase
    pattern: Pattern
    rules: Rules
    places: Array
    """A row an occurrence, of indexes into the database's flat arrays."""
    are_exceptions: bool = False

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


def find_occurrences(database: SequenceDatabase, pattern: Pattern, rules: Rules) -> Occurrences:
    """The occurrences that MatchDB takes, whether or not the pattern is frequent."""
    rules = rules.for_pattern(pattern)
    places = SupportCounter(database, rules, threads=1).locate(database.terms_of(pattern))
    return Occurrences(database, pattern, rules, places)
