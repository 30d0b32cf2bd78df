"""Working out a strftime format from one example, so that polars can parse the column."""

from __future__ import annotations

import re
from datetime import datetime

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.cells.kinds import MONTH_NAME
from onp_core.reading.cells.time_values import SECOND, UNKNOWN, micros_of

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.h])\d\d(?P<second>(?P=mark)\d\d(?P<fraction>\.\d+)?)?)?"
    r"(?P<half> ?[ap]m)?",
    re.IGNORECASE,
)
_DATES = (
    (r"\d{4}(?P<a>[-/._ ])\d\d?(?P=a)\d\d?", "%Y{a}%m{a}%d"),
    (r"\d\d?(?P<a>[-/. ])\d\d?(?P=a)\d{4}", "{first}{a}{second}{a}%Y"),
    (r"\d\d?(?P<a>[-/.])\d\d?(?P=a)\d\d(?!\d)", "{short}"),
    (rf"\d\d?(?P<a>[-/. ]*){MONTH_NAME}(?P<b>[-/., ]*)\d{{4}}", "%d{a}%B{b}%Y"),
    (rf"\d\d?(?P<a>[-/. ]*){MONTH_NAME}(?P<b>[-/., ]*)\d\d", "{early}{a}%B{b}{late}"),
    (rf"\d{{4}}(?P<a>[-/. ]+){MONTH_NAME}(?P<b>[-/. ]+)\d\d?", "%Y{a}%B{b}%d"),
    (rf"{MONTH_NAME}(?P<a>[-/. ]+)\d\d?(?P<b>[-/., ]+)\d{{4}}", "%B{a}%d{b}%Y"),
    (r"\d{8}T\d{6}$", "%Y%m%dT%H%M%S"),
    (r"\d{8}(?=[T ]|$)", "%Y%m%d"),
)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*(,? )", re.IGNORECASE)
# Python's two-digit years end with 2068, a year before polars' do.
_PAST_SHORT_YEARS = datetime(2069, 1, 1)

END_OF_DAY = r"([ T])24:00((?::00)?)$"
DAY_AND_MONTH = r"^(?:[A-Za-z]+,? )?([0-9]{1,2})[-/. ]([0-9]{1,2})[-/. ]([0-9]{4}|[0-9]{2})"
"""Dates whose order cannot be seen from their shape."""


def clock_format(example: str) -> str | None:
    found = _CLOCK.fullmatch(example)
    if not found or not found["mark"]:
        return None
    mark = found["mark"]
    parts = ["%I" if found["half"] else "%H", f"{mark}%M"]
    if found["second"]:
        parts.append(f"{mark}%S")
    if found["fraction"]:
        parts.append("%.f")
    return "".join(parts) + (found["half"][:-2] + "%p" if found["half"] else "")


def time_format(example: str, order: str) -> str | None:
    prefix = ""
    if weekday := _WEEKDAY.match(example):
        prefix, example = "%A" + weekday[1], example[weekday.end() :]
    first, second = ("%m", "%d") if order == "mdy" else ("%d", "%m")
    for shape, template in _DATES:
        if found := re.match(shape, example, re.IGNORECASE):
            parts = ("%y", "%m", "%d") if order == "ymd" else (first, second, "%y")
            short = found.groupdict().get("a", "").join(parts)
            early, late = ("%y", "%d") if order == "ymd" else ("%d", "%y")
            date = prefix + template.format(
                first=first, second=second, short=short, early=early, late=late, **found.groupdict()
            )
            rest = example[found.end() :]
            clock = rest.lstrip("T_,: ")
            if not rest:
                return date
            if tail := clock_format(clock):
                return date + rest[: len(rest) - len(clock)] + tail
    return None


def respelled(text: pl.Series) -> pl.Series:
    """Spellings that `time_format` has no format for, such as "3 PM", "24:00" and "Sept"."""
    text = text.str.replace_all(r"\s+", " ").str.replace(r"(:[0-9]{2}),([0-9])", "${1}.${2}")
    text = text.str.replace(r" \([A-Z]{3,5}\)$", "")  # a zone, on the hours of a clock change
    text = text.str.replace(r"^([0-9]{1,2}:[0-9:]+),? ([0-9]+[-/.][-/.0-9]+)$", "${2} ${1}")
    text = text.str.replace(
        r"[年년] ?([0-9]+)[月월] ?([0-9]+)[日일] ?", "-${1}-${2} "
    ).str.strip_chars()
    text = text.str.replace(r"(?i)((?:^| )[0-9]{1,2}) ?([ap]m)$", "${1}:00 ${2}")
    return text.str.replace(r"(?i)\b(sep)t\b", "${1}").str.replace(END_OF_DAY, "${1}00:00${2}")


def parsed(text: pl.Series, form: str) -> Array:
    """Microseconds, and UNKNOWN for what does not fit. `form` is in polars' own dialect."""
    stamps = pl.first().str.to_datetime(form, time_unit="us", strict=False, cache=False)
    try:
        found = text.to_frame().lazy().select(stamps).collect().to_series()
    except pl.exceptions.PolarsError:
        raise InputError(Mention("time_format", form), " is not a whole strftime format.") from None
    if "%y" in form and (is_late := found >= _PAST_SHORT_YEARS).any():
        found = found.dt.offset_by("-100y").zip_with(is_late, found)
    micros = micros_of(found)
    # %Y would also take the 24 of 1/2/24, as a year of antiquity.
    return np.where(micros < -30_000_000_000 * SECOND, UNKNOWN, micros)
