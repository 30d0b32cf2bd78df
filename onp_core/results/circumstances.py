"""What can be said of each place in the data: its hour, weekday, month, period and attributes."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial

import numpy as np

from onp_core.base.words import MONTHS, WEEKDAYS
from onp_core.model.attributes import MOST_LEVELS, OTHER, UNKNOWN_LEVEL, Attribute
from onp_core.model.database import Array
from onp_core.model.sequences import Sequences
from onp_core.results.outcome import Outcome, weekdays

_MOST_PERIODS = 26
_PARTS = 10
_PLAIN_SHARE = 0.9
_DAY = np.timedelta64(1, "D")


class Order(Enum):
    NONE = "none"
    LINE = "line"
    CIRCLE = "circle"


@dataclass(frozen=True, eq=False)
class Circumstance:
    name: str
    levels: tuple[str, ...]
    """Short names, for an axis."""
    order: Order
    codes: Array
    """The level of each place, or -1 if it is not known."""
    phrase: Callable[[list[int]], str]
    """Some levels in words, such as "on Saturday and Sunday". Ordered ones must be a run."""
    may_be_named: bool = True
    """False for what the order of the file, or the sequence itself, decides."""


def _run(word: str, names: tuple[str, ...], chosen: list[int]) -> str:
    first, last = names[chosen[0]], names[chosen[-1]]
    if len(chosen) > 2:
        return f"from {first} to {last}"
    return f"{word} {first}" if len(chosen) == 1 else f"{word} {first} and {last}"


def _hours(chosen: list[int]) -> str:
    return f"starting between {chosen[0]:02}:00 and {chosen[-1]:02}:59"


def _hours_of(times: Array) -> Array:
    return (times.astype("datetime64[h]").view(np.int64) % 24).astype(np.int8)


def _calendar(times: Array) -> Iterator[Circumstance]:
    hours = _hours_of(times)
    span = times.max() - times.min()
    # Dates with a UTC offset give one or two hours, which say nothing about the time of day.
    if span >= 2 * _DAY and np.count_nonzero(np.bincount(hours)) > 2:
        yield Circumstance("Hour", tuple(map(str, range(24))), Order.CIRCLE, hours, _hours)
    if span >= 14 * _DAY:
        days = tuple(name[:3] for name in WEEKDAYS)
        phrase = partial(_run, "on", WEEKDAYS)
        yield Circumstance("Weekday", days, Order.CIRCLE, weekdays(times), phrase)
    if span >= 540 * _DAY:
        months = (times.astype("datetime64[M]").view(np.int64) % 12).astype(np.int8)
        names = tuple(name[:3] for name in MONTHS)
        yield Circumstance("Month", names, Order.CIRCLE, months, partial(_run, "in", MONTHS))


def _period_name(start: np.datetime64, unit: str, count: int) -> str:
    text = str(start)
    if unit == "M":
        month = int(text[-2:])
        return (
            f"Q{month // 3 + 1} {text[:-3]}"
            if count > 1
            else f"{MONTHS[month - 1][:3]} {text[:-3]}"
        )
    if unit == "h":
        return text.replace("T", " ") + ":00"
    if unit == "D" and count > 1:
        return f"the week of {text}"
    return text if count == 1 else f"the {text}s"


def _periods(times: Array) -> Iterator[Circumstance]:
    """By the finest calendar unit that gives few enough of them."""
    for unit, count in (("h", 1), ("D", 1), ("D", 7), ("M", 1), ("M", 3), ("Y", 1), ("Y", 10)):
        kind = f"datetime64[{unit}]"
        shift = 3 if count == 7 else 0  # weeks start on Monday
        first, last = (np.array([times.min(), times.max()], kind).view(np.int64) + shift) // count
        if last - first < _MOST_PERIODS:
            starts = (np.arange(first, last + 1) * count - shift).astype(kind)
            names = tuple(_period_name(start, unit, count) for start in starts)
            codes = (times.astype(kind).view(np.int64) + shift) // count - first
            phrase = partial(_run, "on" if (unit, count) == ("D", 1) else "in", names)
            short = tuple(name.removeprefix("the week of ") for name in names)
            yield Circumstance("Period", short, Order.LINE, codes.astype(np.int8), phrase)
            return


def _in_time(times: Array, is_observed: Array) -> Iterator[Circumstance]:
    """A stray date tells no time, and must not stretch the calendar."""
    times = times[is_observed]
    for each in (*_calendar(times), *_periods(times)):
        codes = np.full(len(is_observed), -1, np.int8)
        codes[is_observed] = each.codes
        yield replace(each, codes=codes)


def _parts(data: Sequences) -> Circumstance:
    def phrase(chosen: list[int]) -> str:
        if chosen[0] == 0 or chosen[-1] == _PARTS - 1:
            return f"in the {'last' if chosen[0] else 'first'} {10 * len(chosen)}% of the data"
        return f"between {10 * chosen[0]}% and {10 * chosen[-1] + 10}% of the way through the data"

    codes = (np.arange(data.size) * _PARTS // data.size).astype(np.int8)
    names = tuple(f"{10 * part}–{10 * part + 10}%" for part in range(_PARTS))
    return Circumstance("Part of the data", names, Order.LINE, codes, phrase, len(data) == 1)


def _range_words(first: str, last: str) -> str:
    """A run of levels such as "< 30", "30–39" and "≥ 40", from its first and its last."""
    low = re.split("–| to ", first.removeprefix("≥ "))[0]
    high = re.split("–| to ", last)[-1]
    if first.startswith("<"):
        return f"is below {high[2:]}" if first == last else f"is up to {high}"
    if last.startswith("≥"):
        return f"is {low} or more"
    return f"= {low}" if low == high else f"is {low} to {high}"


def _plain_code(codes: Array) -> int | None:
    """That of most rows, if the column only marks a few others. It may be -1, for a blank."""
    counts = np.bincount(codes + 1)
    return int(counts.argmax()) - 1 if counts.max() >= _PLAIN_SHARE * len(codes) else None


def of_whole_days(data: Sequences, attribute: Attribute) -> Attribute:
    """In a series, a mark that always stands at one time of day, as on a holiday, is the day's."""
    if data.times is None or not data.is_series or not attribute.changes:
        return attribute
    if (plain := _plain_code(attribute.codes)) is None:
        return attribute
    marks = np.flatnonzero(attribute.codes != plain)
    if not len(marks) or np.bincount(_hours_of(data.times[marks])).max() < _PLAIN_SHARE * len(
        marks
    ):
        return attribute
    days = data.times.astype("datetime64[D]")
    is_new = np.append(True, days[1:] != days[:-1])
    is_new[data.offsets[:-1][np.diff(data.grouping.codes, prepend=-1) != 0]] = True
    day_of_place = is_new.cumsum() - 1
    by_day = np.full(day_of_place[-1] + 1, plain, np.int8)
    by_day[day_of_place[marks]] = attribute.codes[marks]
    return replace(attribute, codes=by_day[day_of_place])


def _codes_by_place(data: Sequences, attribute: Attribute) -> Array:
    codes = of_whole_days(data, attribute).codes
    return codes if attribute.changes else codes.repeat(data.lengths)


def marks_at(data: Sequences, places: Array) -> list[str]:
    """For each place, what the first column that marks only a few days says there, if anything."""
    marks = [""] * len(places)
    for attribute in reversed(data.attributes):
        codes = _codes_by_place(data, attribute)
        plain = _plain_code(codes)
        if plain is None or (attribute.is_ordered and len(attribute.levels) > 2):
            continue
        prefix = f"{attribute.name} = " if len(attribute.levels) <= 2 else ""
        for at, code in enumerate(codes[places].tolist()):
            if code not in (plain, UNKNOWN_LEVEL) and attribute.levels[code] != OTHER:
                marks[at] = prefix + attribute.levels[code]
    return marks


def _as_marks(attribute: Attribute, codes: Array) -> Circumstance | None:
    """Rare values beside one plain one, such as the names of holidays, count as one."""
    plain = _plain_code(codes)
    if plain is None or (plain >= 0 and (attribute.is_ordered or len(attribute.levels) <= 2)):
        return None
    usual = "blank" if plain < 0 else attribute.levels[plain]

    def phrase(chosen: list[int]) -> str:
        if chosen == [1] and usual.casefold() in ("blank", "none"):
            return f"where “{attribute.name}” has an entry"
        return f"where {attribute.name} is {'not ' if chosen == [1] else ''}{usual}"

    is_marked = np.where((codes < 0) & (plain >= 0), -1, codes != plain).astype(np.int8)
    return Circumstance(attribute.name, (usual, "marked"), Order.LINE, is_marked, phrase)


def _of_groups(data: Sequences) -> Iterator[Circumstance]:
    codes, _, names = data.grouping
    if data.groups is not None and names is not None and len(names) <= MOST_LEVELS:
        levels = tuple(names.sort())
        ranks = (names.rank("ordinal").to_numpy() - 1).astype(np.int8)

        def phrase(chosen: list[int]) -> str:
            return "in " + " or ".join(f"“{levels[level]}”" for level in chosen)

        yield Circumstance("Group", levels, Order.NONE, ranks[codes].repeat(data.lengths), phrase)


def _of_attribute(data: Sequences, attribute: Attribute) -> Circumstance:
    def phrase(chosen: list[int]) -> str:
        names = [attribute.levels[level] for level in chosen]
        if attribute.is_ordered:
            return f"where {attribute.name} {_range_words(names[0], names[-1])}"
        return f"where {attribute.name} = {' or '.join(names)}"

    codes = _codes_by_place(data, attribute)
    if data.is_series and data.times is not None and (marks := _as_marks(attribute, codes)):
        return marks
    order = Order.LINE if attribute.is_ordered else Order.NONE
    may_be_named = not attribute.numbers_the_paths
    return Circumstance(attribute.name, attribute.levels, order, codes, phrase, may_be_named)


def _goes_by(outcome: Outcome, codes: Array) -> bool:
    """Whether a sequence's level tells its outcome, or the outcome its level.

    The weekday tells a weekend. A weekend tells that it is no working day, where most days are.
    """
    is_known = outcome.is_known & (codes >= 0)
    having, others = (
        np.bincount(codes[is_known & side], minlength=codes.max() + 2)
        for side in (outcome.has, ~outcome.has)
    )
    is_one_level = np.count_nonzero(having) == 1 and having.argmax() != others.argmax()
    return bool(is_one_level or (is_known.any() and not having @ others))


def _varying(data: Sequences) -> list[Circumstance]:
    if data.lanes and (read := data.as_read) is not None:  # a step's columns have it all in common
        return [replace(each, codes=each.codes[read.places]) for each in _varying(read.data)]
    found = [_parts(data)] if data.times is None else list(_in_time(data.times, data.is_observed))
    found += _of_groups(data) if data.is_series else ()
    found += [_of_attribute(data, attribute) for attribute in data.attributes]
    return [each for each in found if np.count_nonzero(np.bincount(each.codes + 1)[1:]) > 1]


def circumstances(data: Sequences, outcome: Outcome | None = None) -> list[Circumstance]:
    """Those in which the data varies at all, and that are not the outcome in other words."""
    found = _varying(data)
    if outcome is None:
        return found
    firsts = data.offsets[:-1].clip(max=data.size - 1)
    return [
        each
        for each in found
        if each.name != outcome.column and not _goes_by(outcome, each.codes[firsts])
    ]
