"""Choosing a few cases of a pattern to show, and naming them."""

from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from onp_core.base.words import MONTHS, WEEKDAYS
from onp_core.mining.matching import Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.results.circumstances import Circumstance
from onp_core.results.outcome import Outcome
from onp_core.rules.check import Checked
from onp_core.rules.lined_up import line_up_cases
from onp_core.rules.mostly import profile_of
from onp_core.rules.narrowing import Narrowing
from onp_core.rules.stretches import NegatedStretch, negated_stretches

SHOWN = 3
_FURTHER_NAMED = 3
_MOST_INTRUDERS = 500


class Example(NamedTuple):
    name: str
    detail: str
    sequence: int
    matched: list[int]
    stretches: list[NegatedStretch]
    intruders: list[int]
    """Where an absent symbol did come, the nearest to the first symbol first."""

    @property
    def is_contrast(self) -> bool:
        return bool(self.intruders)

    def window(self, stretch: NegatedStretch) -> tuple[int, int]:
        """A stretch's start and stop, without the pattern's own symbols at its edges."""
        start, stop = stretch.start, max(stretch.stop, stretch.start)
        if start < stop and stretch.gap >= 0 and start == self.matched[stretch.gap]:
            start += 1
        if start < stop and self.matched[stretch.gap + 1 :][:1] == [stop - 1]:
            stop -= 1
        return start, stop


def moment_at(database: SequenceDatabase, place: int) -> datetime | None:
    """None without times, or beyond the years that a calendar has."""
    moment = None if database.times is None else database.times[place].item()
    return moment if isinstance(moment, datetime) else None


def day_words(moment: datetime) -> str:
    return f"{moment.day} {MONTHS[moment.month - 1][:3]} {moment.year}"


def _when(database: SequenceDatabase, moment: datetime, with_seconds: bool) -> str:
    clock = "%H:%M:%S" if moment.second and with_seconds else "%H:%M"
    has_clock = database.step < 86_400 if database.step else moment.time() != time()
    return day_words(moment) + (f", {moment:{clock}}" if has_clock else "")


def _sequence_name(database: SequenceDatabase, sequence: int) -> str:
    name = database.name(sequence)
    return f"Sequence {name}" if database.names is None else name


def _name(database: SequenceDatabase, place: int, is_grouped: bool) -> tuple[str, str]:
    """What to call the case that starts at a place, and a detail that helps to look it up."""
    sequence = int(database.sequence_at(place))
    position = f"position {place - database.offsets[sequence] + 1:,}"
    if (moment := moment_at(database, place)) is None:
        if len(database) == 1:
            return position.capitalize(), ""
        return _sequence_name(database, sequence), position
    if not is_grouped and database.case_edges is None:  # it is just a piece of one series
        return f"{WEEKDAYS[moment.weekday()][:3]} {_when(database, moment, with_seconds=True)}", ""
    return _sequence_name(database, sequence), _when(database, moment, with_seconds=False)


def _example(found: Occurrences, index: int, outcome: Outcome | None, is_grouped: bool) -> Example:
    sequence = int(found.sequences[index])
    name, detail = _name(found.database, int(found.starts[index]), is_grouped)
    if outcome is not None and outcome.is_known[sequence]:
        detail = f"outcome: {'yes' if outcome.has[sequence] else 'no'}"
    matched = found.places[index].tolist()
    stretches = negated_stretches(found, index)
    places = np.concatenate([found.starts[:0], *(each.intruders for each in stretches)])
    nearest = places[np.abs(places - matched[0]).argsort(kind="stable")[:_MOST_INTRUDERS]]
    return Example(name, detail, sequence, matched, stretches, nearest.tolist())


def evenly(rows: Array, most: int) -> list[int]:
    """The middle one of each of so many equal parts."""
    count = min(most, len(rows))
    return [int(row) for row in rows[(2 * np.arange(count) + 1) * len(rows) // (2 * count)]]


def _spread(found: Occurrences, most: int) -> list[int]:
    """Evenly over the kinds of case, so that the usual is shown. A sequence gives only one."""
    if not len(found):
        return []
    order = line_up_cases(found).order
    if len(found.by_sequence[0]) >= most:
        order = order[np.sort(np.unique(found.sequences[order], return_index=True)[1])]
    return sorted(evenly(order, most))


def typical(checked: Checked, circumstances: list[Circumstance]) -> Occurrences:
    """The misses that lie where most do, as far as enough are left to show."""
    found, profile = checked.misses, profile_of(checked, circumstances)
    for each in profile.breakdowns:
        if each.concentration is not None and each.concentration in profile.named:
            part = Narrowing(each.circumstance, tuple(each.concentration.levels)).of(found)
            found = part if len(part) >= SHOWN + _FURTHER_NAMED else found
    return found


def examples_of(checked: Checked, outcome: Outcome | None, is_grouped: bool) -> list[Example]:
    """A few misses, and last an occasion that was kept, if there is one."""
    groups = ((checked.misses, SHOWN), (checked.kept, 1)) if checked.broken else ()
    return [
        _example(found, index, outcome, is_grouped)
        for found, most in groups
        for index in _spread(found, most)
    ]


def further_names(found: Occurrences, shown: list[Example], is_grouped: bool) -> list[str]:
    """The earliest cases that are not among those shown."""
    starts = {each.matched[0] for each in shown}
    taken = {each.name for each in shown}
    places = [place for place in found.starts[:100].tolist() if place not in starts]
    names = dict.fromkeys(_name(found.database, place, is_grouped)[0] for place in places)
    return [name for name in names if name not in taken][:_FURTHER_NAMED]
