"""Where a pattern's occurrences are concentrated, if anywhere."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from onp_core.base.words import percent
from onp_core.mining.matching import Occurrences
from onp_core.model.attributes import OTHER
from onp_core.model.database import Array
from onp_core.model.scheduled import Scheduled
from onp_core.results.circumstances import Circumstance, Order
from onp_core.results.sentence import quoted
from onp_core.rules.check import Checked

_LEVEL = 0.03
_MOST_NAMED = 3
_LEAST_SHARE = 0.3
_LEAST_RATIO = 1.4
_LEAST_DIFFERENCE = 0.15
_NEARLY_AS_STRONG = 0.85
_LEAST_CLUSTERS = 5
_MANY_SEQUENCES = 50
_BLOCKS = 200
_PLACES_COMPARED = 20_000
_IN_STEP = 0.75


class Concentration(NamedTuple):
    levels: list[int]
    share: float
    otherwise: float
    """The share of the other occasions in those levels."""
    strength: float
    words: str


@dataclass(frozen=True, eq=False)
class Breakdown:
    """A pattern's occurrences and the other occasions, counted by one circumstance."""

    circumstance: Circumstance
    own: Array
    others: Array
    concentration: Concentration | None


@dataclass(frozen=True, eq=False)
class Profile:
    found: Occurrences
    breakdowns: list[Breakdown]
    """The clearest first."""
    against: str
    """What the occurrences were compared with."""
    named: list[Concentration]

    @property
    def mostly(self) -> str:
        words = [each.words for each in self.named]
        for at in range(len(words) - 1, 0, -1):
            if words[at - 1].startswith("mostly "):
                words[at] = words[at].removeprefix("mostly ")
        return "; ".join(words)


def _other_occasions(found: Occurrences, others: Occurrences) -> tuple[Array, str]:
    """Places to compare with, and what they are.

    A rare absence is compared with the times that the symbol did come. A pattern that is the
    rule has few such times, so it is compared with the other places of its first symbol: what
    merely goes with that symbol is then no news.
    """
    database = found.database
    if isinstance(found.pattern, Scheduled) or (
        found.pattern.negations and len(others) >= len(found)
    ):
        return others.starts, "the other occasions"
    first = found.pattern.symbols[0]
    is_other = np.isin(database.codes, database.codes_of(first))
    is_other[found.starts] = False
    # An event keeps its own hours and staff, so only a level of a series is set against the rest.
    is_lone = found.pattern.length == 1 and not found.pattern.negations
    if not is_lone and (database.values is None or 4 * is_other.sum() >= len(found)):
        return np.flatnonzero(is_other), f"the other {quoted(database, first)}"
    is_other = np.ones(database.size, bool)
    is_other[found.starts] = False
    return np.flatnonzero(is_other), "the rest of the data"


def _subsets(circumstance: Circumstance, own: Array, others: Array) -> Iterator[list[int]]:
    size, order = len(own), circumstance.order
    if order is Order.NONE:
        # That it is mostly among the pooled rare values tells nobody anything.
        levels = [level for level in range(size) if circumstance.levels[level] != OTHER]
        yield from ([level] for level in levels)
        # The best pair is chosen from all pairs, and `_tries` counts them all.
        excess = own / own.sum() - others / others.sum()
        pair = sorted(levels, key=lambda level: -excess[level])[:2]
        if excess[pair[-1]] >= _LEAST_DIFFERENCE:
            yield pair
        return
    for length in range(1, size):
        for start in range(size if order is Order.CIRCLE else size - length + 1):
            yield [(start + step) % size for step in range(length)]


def _tries(order: Order, size: int) -> int:
    """Overlapping runs of levels are far from independent, so they count for less."""
    return size * (size + 1) // 2 if order is Order.NONE else 2 * size + size * size // 4


def _g_statistic(hits: int, own: int, other_hits: int, others: int) -> float:
    table = np.array([[hits, own - hits], [other_hits, others - other_hits]], float)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return float(2 * (table[table > 0] * np.log(table[table > 0] / expected[table > 0])).sum())


def _clumping(is_own: Array, is_inside: Array, clusters: Array) -> float:
    """How many occurrences are worth one, since those of one sequence tend to agree."""
    inside = is_inside - is_inside.mean()
    rates = np.where(is_inside, is_own[is_inside].mean(), is_own[~is_inside].mean())
    terms = (is_own - rates) * inside
    spread = float((terms**2).sum())
    return max(float((np.bincount(clusters, terms) ** 2).sum()) / spread, 1) if spread else 1.0


def _clusters(found: Occurrences, places: Array) -> Array:
    """Each sequence is one. A few long sequences are cut into blocks."""
    database = found.database
    sequences = database.sequence_at(places)
    if len(database) >= _MANY_SEQUENCES:
        return sequences
    blocks = (places - database.offsets[sequences]) * _BLOCKS // database.size
    return sequences * _BLOCKS + blocks


def _strongest(circumstance: Circumstance, own: Array, others: Array) -> Concentration | None:
    total, other_total = int(own.sum()), int(others.sum())
    found = []
    for levels in _subsets(circumstance, own, others) if total and other_total else ():
        hits, other_hits = int(own[levels].sum()), int(others[levels].sum())
        share, otherwise = hits / total, other_hits / other_total
        if share < max(_LEAST_SHARE, _LEAST_RATIO * otherwise, otherwise + _LEAST_DIFFERENCE):
            continue
        strength = _g_statistic(hits, total, other_hits, other_total)
        how = "mostly" if share > 0.5 else "often"
        figures = f"({percent(share)}; {percent(otherwise)} otherwise)"
        words = f"{how} {circumstance.phrase(levels)} {figures}"
        found.append(Concentration(levels, share, otherwise, strength, words))
    # A run that is stretched to take in a few stragglers tells less than its core.
    least = _NEARLY_AS_STRONG * max((each.strength for each in found), default=0)
    strong = [each for each in found if each.strength >= least]
    return min(strong, key=lambda each: (len(each.levels), -each.strength), default=None)


def _is_fixed(circumstance: Circumstance, found: Occurrences, places: Array) -> bool:
    """By a rule of the clock: its hour, or a column that goes up and down with the values."""
    values = found.database.values
    if len(np.unique(circumstance.codes[places])) < 2:
        return True
    is_attribute = any(each.name == circumstance.name for each in found.database.attributes)
    is_a_scale = circumstance.order is Order.LINE and len(circumstance.levels) > 2
    if values is None or not (is_attribute and is_a_scale):
        return False
    some = np.random.default_rng(0).integers(len(values), size=_PLACES_COMPARED)
    codes, values = circumstance.codes[some], values[some]
    if not np.ptp(codes) or not np.ptp(values):
        return False
    return bool(np.corrcoef(codes, np.sort(values).searchsorted(values))[0, 1] > _IN_STEP)


def profile_of(
    checked: Checked, circumstances: list[Circumstance], of_kept: bool = False
) -> Profile:
    """Of the misses, or the kept occasions. Each counts where its first present symbol stands."""
    found, rest = (checked.kept, checked.misses) if of_kept else (checked.misses, checked.kept)
    others, against = _other_occasions(found, rest)
    places = np.concatenate([found.starts, others])
    is_own = np.arange(len(places)) < len(found)
    clusters = _clusters(found, places)
    if isinstance(found.pattern, Scheduled):
        circumstances = [each for each in circumstances if not _is_fixed(each, found, places)]
    breakdowns = []
    for circumstance in circumstances:
        codes = circumstance.codes[places]
        size = len(circumstance.levels)
        own, other = (
            np.bincount(part + 1, minlength=size + 1)[1:] for part in np.split(codes, [len(found)])
        )
        best = _strongest(circumstance, own, other) if circumstance.may_be_named else None
        if best is not None:
            is_known = codes >= 0
            is_inside = np.isin(codes, best.levels, kind="table")
            clumping = _clumping(is_own[is_known], is_inside[is_known], clusters[is_known])
            best = best._replace(strength=best.strength / clumping)
            odds = math.erfc(math.sqrt(best.strength / 2)) / 2
            if (
                odds * _tries(circumstance.order, size) * len(circumstances) > _LEVEL
                or len(np.unique(clusters[is_own & is_inside])) < _LEAST_CLUSTERS
            ):
                best = None
        breakdowns.append(Breakdown(circumstance, own, other, best))
    breakdowns.sort(key=lambda each: -each.concentration.strength if each.concentration else 0)
    return Profile(found, breakdowns, against, _named(breakdowns, found.starts, others))


def _named(breakdowns: list[Breakdown], own: Array, others: Array) -> list[Concentration]:
    """Leaves out what follows from one before it, as "weekday = 6" from "on Saturday"."""
    named: list[Concentration] = []
    for breakdown in breakdowns:
        best = breakdown.concentration
        if best is None or len(named) == _MOST_NAMED:
            break
        codes = breakdown.circumstance.codes
        is_inside, is_other_inside = (np.isin(codes[each], best.levels) for each in (own, others))
        if len(others) and is_inside.mean() >= is_other_inside.mean() + _LEAST_DIFFERENCE:
            named.append(best)
            own, others = own[is_inside], others[is_other_inside]
    return named
