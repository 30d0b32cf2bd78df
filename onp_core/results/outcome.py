"""An outcome of each sequence, and how often it goes with a pattern."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.words import counted, listed, percent
from onp_core.model.attributes import HOW_SUMMED_UP, OTHER, Attribute
from onp_core.model.database import Array, SequenceDatabase

WEEKEND = "weekend"
LEAST_SEQUENCES = 30
LEAST_WITH_A_VALUE = 10
_MEANS_YES = ("1", "true", "yes", "y", "positive", WEEKEND)
_MEANS_NO = ("0", "false", "no", "n")
_NAMES_OF_OUTCOMES = (
    *("default", "outcome", "churn", "target", "class", "label", "fraud", "result"),
    *("success", "fail", "surviv", "readmi", "convert", "retain"),
)
_PART_OF_A_DATE = re.compile(r"(?i)y(ea)?r|season|quarter|mo?n?th|week|(week)?day|day.?of.?\w+")
_NEARLY_ALL = 0.8
_MOST_OUTCOMES = 8  # a column with more values says who or where, and not how it ended
_Z = 1.959964


@dataclass(frozen=True, eq=False)
class Outcome:
    column: str
    value: str
    has: Array
    """A flag for each sequence."""
    is_known: Array
    notes: tuple[str, ...]
    is_a_yes: bool = False
    """Whether the column holds only yes and no, and the value is its yes."""

    def among(self, is_kept: Array) -> "Outcome":
        return replace(self, has=self.has[is_kept], is_known=self.is_known[is_kept])

    @property
    def words(self) -> str:
        """What a share of the sequences did, as in "54% had default = 1"."""
        if self.column == WEEKEND and self.value in (WEEKEND, "weekday"):
            return "began at the weekend" if self.value == WEEKEND else "began on a weekday"
        return f"had {_with_value(self.column, self.value)}"

    @property
    def subject(self) -> str:
        """What is rare or common, as in "“default” is rarer"."""
        if self.column == WEEKEND and self.value in (WEEKEND, "weekday"):
            return f"A {self.value} start"
        return f"“{self.column if self.is_a_yes else _with_value(self.column, self.value)}”"


def _with_value(column: str, value: str) -> str:
    return f"{column} {'' if value.startswith(('<', '≥')) else '= '}{value}"


def wilson_interval(cases: Array | int, total: Array | int) -> tuple[Array, Array]:
    """At 95%."""
    centre = (cases + _Z**2 / 2) / (total + _Z**2)
    spread = np.sqrt(cases * (1 - cases / total) + _Z**2 / 4) * _Z / (total + _Z**2)
    return np.maximum(centre - spread, 0), np.minimum(centre + spread, 1)


class Rate(NamedTuple):
    """In so many `cases` of a `total`, the outcome came."""

    cases: int
    total: int

    @property
    def share(self) -> float:
        return self.cases / self.total if self.total else math.nan

    @property
    def interval(self) -> tuple[float, float]:
        if not self.total:
            return 0.0, 1.0
        low, high = wilson_interval(self.cases, self.total)
        return float(low), float(high)

    def __str__(self) -> str:
        if not self.total:
            return "no cases"
        low, high = (f"{100 * edge:.0f}" for edge in self.interval)
        return f"{percent(self.share)} ({low}–{high}%), {self.cases:,} of {self.total:,}"


class Rates(NamedTuple):
    with_pattern: Rate
    otherwise: Rate
    """Among the other sequences that have its present symbols, with room for the absent ones."""

    def __str__(self) -> str:
        return f"With the pattern: {self.with_pattern}. Otherwise: {self.otherwise}."


def column_of(text: str) -> str:
    return text.partition("=")[0].strip()


def _refusal(*parts: str | Mention) -> InputError:
    return InputError(*parts, setting="outcome")


def weekdays(times: Array) -> Array:
    """Monday is 0. The calendar of datetime64 starts on a Thursday."""
    return ((times.astype("datetime64[D]").view(np.int64) + 3) % 7).astype(np.int8)


def _weekend(database: SequenceDatabase) -> Attribute:
    if database.times is None:
        raise _refusal(
            "Weekend or weekday needs times. Name their column with ", Mention("time"), "."
        )
    codes = weekdays(database.times[database.offsets[:-1]]) >= 5
    return Attribute(WEEKEND, ("weekday", WEEKEND), codes, False, False, 2)


def _attribute(database: SequenceDatabase, name: str) -> Attribute:
    try:
        return database.attribute(name)
    except InputError:
        if name.casefold() == WEEKEND:
            return _weekend(database)
        if name == database.quantity:
            raise _refusal(
                f"{quote_for_message(name)} is the column that is mined, so it would only be "
                "found to go with itself. Choose another as the outcome."
            ) from None
        raise


def _level(attribute: Attribute, value: str, counts: Array) -> int:
    names = [level.casefold() for level in attribute.levels]
    if value:
        for wanted, among in ((value, attribute.levels), (value.casefold(), names)):
            if wanted in among:
                return among.index(wanted)
        raise _refusal(
            f"{quote_for_message(attribute.name)} has no value {quote_for_message(value)}; it has "
            f"{listed(attribute.levels, 12)}."
        )
    present = np.flatnonzero(counts)
    if len(present) == 2 and (yes := [at for at in present if names[at] in _MEANS_YES]):
        return int(yes[0])
    usable = present[counts[present] >= LEAST_WITH_A_VALUE]
    if not len(usable):
        return int(counts.argmax())
    return int(usable[-1] if attribute.is_ordered else usable[counts[usable].argmin()])


def choose_outcome(database: SequenceDatabase, text: str) -> Outcome:
    """From "column" or "column=value". With no value: "yes", else the highest or the rarest."""
    if not isinstance(text, str):
        raise _refusal(f'The outcome must be text, "column" or "column=value", not {text!r}.')
    is_a_name = any(each.name == text for each in database.attributes)
    name, _, value = (text, "", "") if is_a_name else map(str.strip, text.partition("="))
    attribute = _attribute(database, name)
    shown = quote_for_message(attribute.name)
    if len(database) < LEAST_SEQUENCES and database.longest >= LEAST_SEQUENCES:
        cure = Mention("split", "day") if database.times is not None else Mention("split")
        raise InputError(
            f"An outcome is compared across sequences, and this data has only "
            f"{counted(len(database), 'long one')}. Cut it up with ", cure, ".",
        )  # fmt: skip
    codes = database.attribute_by_sequence(attribute)
    known = int((codes >= 0).sum())
    counts = np.bincount(codes[codes >= 0], minlength=len(attribute.levels))
    if known < LEAST_SEQUENCES:
        raise _refusal(f"{shown} is known for too few cases: {known}. It takes {LEAST_SEQUENCES}.")
    if np.count_nonzero(counts) < 2:
        raise _refusal(f"{shown} has only one value, so there is nothing to compare.")
    if attribute.distinct >= _NEARLY_ALL * known:
        raise _refusal(
            f"{shown} has a different value for nearly every case ({attribute.distinct:,} for "
            f"{known:,}). Choose a column with a few values, such as yes and no."
        )
    level = _level(attribute, value, counts)
    value = attribute.levels[level]
    if min(counts[level], known - counts[level]) < LEAST_WITH_A_VALUE:
        raise _refusal(
            f"{shown} is {quote_for_message(value)} in {counts[level]:,} of {known:,} cases. That "
            f"leaves too few to compare: it takes {LEAST_WITH_A_VALUE} on each side."
        )
    share = percent(counts[level] / known)
    named = _with_value(attribute.name, value)
    notes = [f"Outcome: {named}, in {counts[level]:,} of {known:,} ({share})."]
    if known < len(database):
        notes.append(f"Left out, as their outcome is unknown: {len(database) - known:,}.")
    if attribute.changes:
        notes.append(HOW_SUMMED_UP)
    others = [each.casefold() for each in attribute.levels if each != value]
    is_a_yes = len(others) == 1 and others[0] in _MEANS_NO and value.casefold() in _MEANS_YES
    return Outcome(attribute.name, value, codes == level, codes >= 0, tuple(notes), is_a_yes)


def outcome_choices(database: SequenceDatabase) -> list[tuple[str, str]]:
    """What to offer in a list, the likeliest first: each title, and the text that chooses it."""
    possible = [each for each in database.attributes if _may_be_an_outcome(each)]
    possible.sort(key=lambda each: (not _is_named_so(each), _is_ranges(each), len(each.levels) > 2))
    if database.times is not None and all(each.name != WEEKEND for each in database.attributes):
        possible.append(_weekend(database))
    choices = []
    for attribute in possible:
        name, levels = attribute.name, attribute.levels
        counts = np.bincount(attribute.codes[attribute.codes >= 0], minlength=len(levels))
        known = counts.sum()
        usable = np.flatnonzero(np.minimum(counts, known - counts) >= LEAST_WITH_A_VALUE)
        if known < LEAST_SEQUENCES or attribute.distinct >= _NEARLY_ALL * known:
            continue
        if len(levels) <= 2:
            title = "weekend against weekday" if levels == ("weekday", WEEKEND) else name
            choices += [(title, name)] if len(usable) else []
            continue
        values = [levels[at] for at in usable if levels[at] != OTHER]
        values = values[-1:] if _is_ranges(attribute) else values
        choices += [(_with_value(name, value), f"{name}={value}") for value in values]
    return choices


def _may_be_an_outcome(attribute: Attribute) -> bool:
    """It is one fact about a whole sequence, and neither its date nor its path in other words."""
    is_a_date = _PART_OF_A_DATE.fullmatch(attribute.name) is not None
    has_too_many = len(attribute.levels) > _MOST_OUTCOMES and not _is_named_so(attribute)
    return not (attribute.changes or is_a_date or has_too_many or attribute.numbers_the_paths)


def _is_ranges(attribute: Attribute) -> bool:
    return attribute.is_ordered and attribute.distinct > len(attribute.levels)


def _is_named_so(attribute: Attribute) -> bool:
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", attribute.name).casefold())
    return any(word.startswith(_NAMES_OF_OUTCOMES) for word in words)


def likely_outcome(database: SequenceDatabase) -> str | None:
    """A column of two values whose name says that it is an outcome."""
    named = {each.name for each in database.attributes if _is_named_so(each)}
    return next((text for _, text in outcome_choices(database) if text in named), None)
