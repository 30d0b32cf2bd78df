"""What symbols stand for, so that a rule can hold on to that when bins or names change."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from onp_core.base.words import number
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.symbols.discretize import TRENDS


@dataclass(frozen=True, kw_only=True)
class Meaning:
    """What a symbol stands for: a category, the numbers above `low` and up to `high`, or `parts`.

    A category goes by its name as read.
    """

    quantity: str = ""
    category: str | None = None
    low: float | None = None
    high: float | None = None
    of_changes: bool = False
    """The numbers are changes from one value to the next."""
    window: int = 1
    """How many values were averaged into one."""
    parts: "tuple[Meaning, ...]" = ()
    """Those of the symbols that were merged into it."""
    words: str = field(default="", compare=False)


Meanings = tuple[tuple[str, Meaning], ...]
"""Some symbols in order of their names, each with what it stands for."""


def _bin_meanings(database: SequenceDatabase) -> list[Meaning]:
    binning = database.binning
    if not database.bins or binning is None:
        return []
    plain = Meaning(
        quantity=database.quantity, window=binning.window if binning.method == "sax" else 1
    )
    if database.cuts is None:
        cuts: tuple[float, ...] = (-binning.tolerance, binning.tolerance)
        plain = replace(plain, of_changes=True)
        margin = f" (± {number(binning.tolerance)})"
        ranges = [trend + margin for trend in TRENDS]
    else:
        cuts = database.cuts
        mean = f" (mean of {plain.window:,})" if plain.window > 1 else ""
        ranges = [text + mean for text in database.ranges]
    return [
        replace(plain, low=low, high=high, words=words)
        for low, high, words in zip((None, *cuts), (*cuts, None), ranges, strict=True)
    ]


class Vocabulary:
    """Between the symbols of one database and what they stand for."""

    def __init__(self, database: SequenceDatabase) -> None:
        self._database = database
        self._bins = dict(zip(database.old_bins, _bin_meanings(database), strict=False))
        self._lanes = {each.quantity: Vocabulary(each) for each in database.binned}
        self._old_names = {self._on_this_data(meaning): old for old, meaning in self._bins.items()}

    def _on_this_data(self, meaning: Meaning) -> Meaning:
        """Edges that no value can tell apart, such as 2 and 2.5 among whole numbers, are one."""
        database = self._database
        if meaning.of_changes or database.values is None:
            return meaning
        least, most = database.value_range

        def edge(cut: float | None, open_end: float) -> float:
            if cut is None:
                return open_end
            if not least <= cut < most:
                return -math.inf if cut < least else math.inf
            return math.floor(cut) if database.has_whole_values else cut

        return replace(meaning, low=edge(meaning.low, -math.inf), high=edge(meaning.high, math.inf))

    def _old_meaning(self, old: str) -> Meaning:
        return self._bins.get(old) or Meaning(quantity=self._database.quantity, category=old)

    def meaning_of(self, symbol: str) -> Meaning:
        lane, label = self._database.lane_and_label(symbol)
        if lane >= 0:
            return self._lanes[self._database.lanes[lane].name].meaning_of(label)
        parts = tuple(map(self._old_meaning, self._database.members.get(symbol, (symbol,))))
        if len(parts) == 1:
            return parts[0]
        words = " or ".join(part.category or part.words for part in parts)
        return Meaning(parts=parts, words=words)

    def name_of(self, meaning: Meaning) -> str | None:
        """The symbol that stands for it, and for more if it was merged since."""
        if meaning.parts:
            names = set(map(self.name_of, meaning.parts))
            return names.pop() if len(names) == 1 else None
        if meaning.quantity in self._lanes:
            label = self._lanes[meaning.quantity].name_of(meaning)
            return label and f"{meaning.quantity}:{label}"
        old = meaning.category
        if old is None:
            old = self._old_names.get(self._on_this_data(meaning))
        elif self._old_meaning(old) != meaning:
            return None
        database = self._database
        if old is None or (old not in database.fates and old in database.members):
            return None
        name = database.fates.get(old, old)
        return name if name in database.code_of else None

    def meanings_of(self, symbols: Iterable[str]) -> Meanings:
        return tuple((name, self.meaning_of(name)) for name in sorted(symbols))

    def names_of(self, meanings: Meanings, exactly: bool = False) -> dict[str, str]:
        """What they are called here. `exactly` leaves out those merged with another since."""
        return {
            old: new
            for old, meaning in meanings
            if (new := self.name_of(meaning))
            and not (exactly and len(self.meaning_of(new).parts) > len(meaning.parts))
        }


def translated(pattern: Pattern, old: SequenceDatabase, new: SequenceDatabase) -> Pattern | None:
    """What a pattern of `old` means, in the symbols of `new`; None if they cannot say it."""
    if old is new:
        return pattern
    meanings = Vocabulary(old).meanings_of(pattern.mentions)
    return pattern.renamed(Vocabulary(new).names_of(meanings, exactly=True), new.compact)


def new_names(old: SequenceDatabase, new: SequenceDatabase) -> dict[str, str]:
    """Where each symbol's role and weight go when the data is binned anew or symbols change.

    A symbol that is still there, alone or merged, takes them along. A bin that changed hands them
    to its namesake.
    """
    before, after = Vocabulary(old), Vocabulary(new)
    earlier = {each.quantity: each for each in old.binned}
    in_lanes = {
        f"{lane.quantity}:{was}": f"{lane.quantity}:{now}"
        for lane in new.binned
        if lane.quantity in earlier
        for was, now in new_names(earlier[lane.quantity], lane).items()
    }
    may_move = old.alphabet if old.fates or new.fates else ()
    moved = in_lanes | {
        name: now
        for name in (*may_move, *filter(None, old.bins))
        if (now := after.name_of(before.meaning_of(name)))
    }
    if old.cuts == new.cuts and len(old.bins) == len(new.bins):
        pairs = set(zip(old.bins, new.bins, strict=True))
        heirs = Counter(was for was, _ in pairs)
        moved |= {was: now for was, now in pairs if was and heirs[was] == 1 and now in new.code_of}
    taken = set(moved.values())
    return {name: name for name in new.alphabet if name not in taken} | moved
