"""Further columns that are kept with the sequences, such as a channel or an outcome."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.words import listed

Array = NDArray[Any]

UNKNOWN_LEVEL = -1
MOST_LEVELS = 30
OTHER = "other"
"""The level in which rare values are pooled."""
CASE_PREFIX = "case:"
"""Starts the name of a column that an event log gives for whole cases. It may be left out."""
# Only its name tells such a column from a type of case that has a path of its own.
_VARIANT = re.compile(
    r"(?i)\W*(?:(?:case|trace|process)[\W_]*)*variante?[\W_]*(?:id|index|n[a-z]*)?"
)
_STATUS = re.compile(r"(?i)(?:status|phase|stage)$")
HOW_SUMMED_UP = (
    "A column that changes along a sequence is summed up by its commonest known value there; "
    "of equally common values, by the lowest or the first in the alphabet."
)


@dataclass(frozen=True, eq=False)
class Attribute:
    """A column, reduced to a few levels."""

    name: str
    levels: tuple[str, ...]
    """As shown to users. Their order does not depend on the order of the rows."""
    codes: Array
    """Indexes of `levels` as int8, with -1 for unknown: one a sequence, or one a place."""
    changes: bool
    """Whether it changes along some sequence, so that there is a code for each place."""
    is_ordered: bool
    """Whether the levels are numbers or ranges, from low to high."""
    distinct: int
    """How many different values the column had, before any were cut into ranges or pooled."""
    covers: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """For values that a rule names and that are no level: the codes that each stands for."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "codes", np.asarray(self.codes, np.int8))

    def take(self, indexes: Array) -> Self:
        return replace(self, codes=self.codes[indexes])

    def codes_of(self, value: str) -> tuple[int, ...]:
        if value in self.covers:
            return self.covers[value]
        if value not in self.levels:
            raise InputError(
                f"The attribute {quote_for_message(self.name)} has no value "
                f"{quote_for_message(value)}; it has {listed(self.levels)}."
            )
        return (self.levels.index(value),)

    def settled(self, offsets: Array) -> Self:
        """From a code a place to a code a sequence, unless some sequence has two known values."""
        codes, is_mixed = _only_known(self.codes, offsets)
        return self if is_mixed.any() else replace(self, codes=codes, changes=False)

    def changing_share(self, offsets: Array) -> float:
        """Of the sequences: those that have two known values."""
        return float(_only_known(self.codes, offsets)[1].mean()) if self.changes else 0

    @property
    def numbers_the_paths(self) -> bool:
        """As the column "variant" of a process mining tool does. It would explain every skip."""
        return _VARIANT.fullmatch(self.name) is not None

    @property
    def is_a_status(self) -> bool:
        """Whether it says how far a case has come, and not what sort of case it is."""
        return _STATUS.search(self.name) is not None

    def describe(self) -> str:
        kind = "Changes along a sequence" if self.changes else "One value for each sequence"
        return f"{kind}: {listed(self.levels)}"


def _only_known(codes: Array, offsets: Array) -> tuple[Array, Array]:
    """For each stretch, its highest code and whether it holds another known one."""
    is_filled = offsets[1:] > offsets[:-1]
    starts = offsets[:-1][is_filled]
    highest = np.full(len(is_filled), UNKNOWN_LEVEL, np.int8)
    lowest = highest.copy()
    highest[is_filled] = np.maximum.reduceat(codes, starts)
    # Without its sign, unknown is the largest code, so it is never the minimum of known ones.
    lowest[is_filled] = np.minimum.reduceat(codes.view(np.uint8), starts).view(np.int8)
    return highest, lowest != highest


def commonest(codes: Array, offsets: Array) -> Array:
    """The commonest known code of each stretch between two offsets; of equals, the lowest."""
    best, is_mixed = _only_known(codes, offsets)
    if not is_mixed.any():
        return best
    lengths = np.diff(offsets)
    codes = codes[np.repeat(is_mixed, lengths)]
    starts = lengths[is_mixed].cumsum() - lengths[is_mixed]
    winners = np.zeros(len(starts), np.int8)
    most = np.zeros(len(starts), np.int32)
    for level in range(int(codes.max()) + 1):
        counts = np.add.reduceat(codes == level, starts, dtype=np.int32)
        winners[counts > most] = level
        np.maximum(most, counts, out=most)
    best[is_mixed] = winners
    return best


def _loosely(text: str) -> str:
    return " ".join(text.replace("_", " ").split()).casefold()


def may_be_called(column: str, name: str) -> bool:
    return _loosely(column) in (_loosely(name), _loosely(CASE_PREFIX + name))


def find_attribute(attributes: Sequence[Attribute], name: str) -> Attribute:
    """By its exact name if there is one; else "case:" may be left out, and capitals differ."""
    for same in (str, _loosely):
        for wanted in (name, CASE_PREFIX + name):
            found = [each for each in attributes if same(each.name) == same(wanted)]
            if len(found) == 1:
                return found[0]
    kept = (
        f"it has {listed([each.name for each in attributes], 20)}" if attributes else "it has none"
    )
    raise InputError(
        f"The data has no attribute {quote_for_message(name)}; {kept}. Keep the column with ",
        Mention("attributes"),
        ".",
    )
