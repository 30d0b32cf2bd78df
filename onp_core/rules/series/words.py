"""Routines, dates and durations in words."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from onp_core.base.words import MONTHS, WEEKDAYS, counted, joined, number
from onp_core.model.scheduled import LAST, MonthDay, Routine, clock_text, runs_of

MOST_GROUPS_NAMED = 3
_PARTS_OF_DAY = ((5, "night"), (11, "morning"), (14, "midday"), (18, "afternoon"), (23, "evening"))
_LONGEST_PART = 6 * 60


def figure(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e9 else f"{value + 0.0:.3g}"


def date_words(moment: np.datetime64, with_clock: bool = False) -> str:
    """Such as "Wed 4 Jul 2018"."""
    when = moment.astype("datetime64[s]").item()
    if not isinstance(when, datetime):  # beyond the years that a calendar has
        return str(moment.astype("datetime64[D]"))
    day = f"{WEEKDAYS[when.weekday()][:3]} {when.day} {MONTHS[when.month - 1][:3]} {when.year}"
    return f"{day}, {when:%H:%M}" if with_clock else day


def length_words(micros: float) -> str:
    """In its two largest units, such as "4 days and 9 hours"."""
    if micros < 10e6:
        return f"{micros / 1e6:.2g} seconds"
    units = (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1))
    at = next(at for at, (_, size) in enumerate(units) if micros >= size * 1e6 or at == 2)
    (large, size), (small, part) = units[at : at + 2]
    whole, rest = divmod(round(micros / 1e6 / part), size // part)
    return " and ".join(counted(*each) for each in ((whole, large), (rest, small)) if each[0])


def group_words(groups: tuple[str, ...]) -> str:
    return joined([f"“{name}”" for name in groups])


def _runs(days: tuple[int, ...], names: list[str]) -> str:
    runs = [[names[day] for day in run] for run in runs_of(days)]
    return joined(
        [part for run in runs for part in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"])]
    )


def _month_day(day: MonthDay) -> str:
    if day.number not in (1, LAST):
        return f"{'working ' if day.of_workdays else ''}day {day.number} of the month"
    which = "first" if day.number == 1 else "last"
    return f"the {which} {'working ' if day.of_workdays else ''}day of the month"


def _part_of_day(first: int, last: int) -> str:
    hour = (first + last) / 120 % 24
    if last - first > _LONGEST_PART:
        return "daytime" if 7 <= hour < 20 else "night"
    return next((name for end, name in _PARTS_OF_DAY if hour < end), "night")


def _without_dates(routine: Routine, period: float) -> str:
    words = f"The {'usual amount' if routine.what == 'amount' else routine.what}"
    if routine.window is not None:
        first, last = (step % math.ceil(period) + 1 for step in routine.window)
        steps = f"step {first}" if first == last else f"steps {first} to {last}"
        words += f" at {steps} of every {number(round(period, 2))}"
    if routine.is_every_day:
        return words
    if routine.window:
        return f"{words} (in {len(routine.weekdays)} of every {routine.week} cycles)"
    days = _runs(routine.weekdays, [str(day + 1) for day in range(routine.week)])
    return f"{words} in step{'s' if routine.weekdays[1:] else ''} {days} of every {routine.week}"


def routine_words(routine: Routine) -> str:
    """Such as "The weekday morning peak at 07:00 to 09:00"."""
    if routine.column is not None:
        return f"{routine_words(replace(routine, column=None))} in “{routine.column}”"
    if routine.period is not None:
        return _without_dates(routine, routine.period)
    kinds = {(0, 1, 2, 3, 4): "weekday", (5, 6): "weekend"}
    kinds |= {(day,): name for day, name in enumerate(WEEKDAYS)}
    kind = "" if routine.month_day else kinds.get(routine.weekdays, "")
    words = ["The", "usual" if routine.what == "amount" else "", kind]
    if routine.window is None:
        words.append(routine.what)
    else:
        hours = " to ".join(dict.fromkeys(map(clock_text, routine.window)))
        words += [_part_of_day(*routine.window), routine.what, f"at {hours}"]
    if routine.month_day:
        words.append(f"on {_month_day(routine.month_day)}")
    elif not kind and not routine.is_every_day:
        words.append(f"on {_runs(routine.weekdays, list(WEEKDAYS))}")
    return " ".join(filter(None, words))
