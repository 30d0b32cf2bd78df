"""Working out a strftime format from one example, so that polars can parse the column."""

import re

from onp_core.reading.cells.kinds import MONTH_NAME

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.h])\d\d(?P<second>(?P=mark)\d\d(?P<fraction>\.\d+)?)?)?"
    r"(?P<half> ?[ap]m)?",
    re.IGNORECASE,
)
_DATES = (
    (r"\d{4}(?P<a>[-/.])\d\d?(?P=a)\d\d?", "%Y{a}%m{a}%d"),
    (r"\d\d?(?P<a>[-/.])\d\d?(?P=a)\d{4}", "{first}{a}{second}{a}%Y"),
    (r"\d\d?(?P<a>[-/.])\d\d?(?P=a)\d\d(?!\d)", "{short}"),
    (rf"\d\d?(?P<a>[-/. ]*){MONTH_NAME}(?P<b>[-/., ]*)\d{{4}}", "%d{a}%B{b}%Y"),
    (rf"\d\d?(?P<a>[-/. ]+){MONTH_NAME}(?P<b>[-/., ]+)\d\d", "%d{a}%B{b}%y"),
    (rf"{MONTH_NAME}(?P<a>[-/. ]+)\d\d?(?P<b>[-/., ]+)\d{{4}}", "%B{a}%d{b}%Y"),
    (rf"{MONTH_NAME}(?P<a>[-/. ]+)\d{{4}}$", "%B{a}%Y"),
    (r"\d{4}(?P<a>[-/])\d\d$", "%Y{a}%m"),
    (r"\d{8}T\d{6}$", "%Y%m%dT%H%M%S"),
    (r"\d{8}(?=[T ]|$)", "%Y%m%d"),
)
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*(,? )", re.IGNORECASE)

DAY_AND_MONTH = r"^(?:[A-Za-z]+,? )?([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2}"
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
            date = prefix + template.format(
                first=first, second=second, short=short, **found.groupdict()
            )
            rest = example[found.end() :]
            clock = rest.lstrip("T_, ")
            if not rest:
                return date
            if tail := clock_format(clock):
                return date + rest[: len(rest) - len(clock)] + tail
    return None
