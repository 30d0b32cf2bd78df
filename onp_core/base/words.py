"""Numbers and lists in plain English."""

import csv
from collections.abc import Iterable, Sequence
from enum import Enum
from numbers import Number

import numpy as np

from onp_core.base.errors import quote_for_message

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DAYS_A_MONTH = 30.44
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_UNITS = (("week", 604_800), ("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1))
_FRACTIONS = (("millisecond", 10**3), ("microsecond", 10**6), ("nanosecond", 10**9))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(quote_for_message(name, 30) for name in names[:most]) + rest


def joined(parts: Sequence[str], by: str = "and") -> str:
    """Such as "a, b and c"."""
    return f" {by} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def number(value: float) -> str:
    """The shortest text for a value, without the noise of binary fractions."""
    return f"{value + 0.0:.15g}"


def time_unit(seconds: float) -> tuple[float, str]:
    """A duration as a count of the largest unit that divides it: 1800 is (30, "minute")."""
    if seconds >= 28 * 86_400 and seconds % (7 * 86_400):
        months = round(seconds / (DAYS_A_MONTH * 86_400))
        if abs(seconds / 86_400 - months * DAYS_A_MONTH) <= 1:
            return (months // 12, "year") if months % 12 == 0 else (months, "month")
    for name, size in _UNITS:
        if seconds % size == 0:
            return seconds // size, name
    for name, count in _FRACTIONS:
        if seconds < 1 and (seconds * count > 0.999_999 or name == "nanosecond"):
            return float(f"{seconds * count:.12g}"), name
    return seconds, "second"


def duration(seconds: float) -> str:
    count, unit = time_unit(seconds)
    return f"{number(count)} {unit}{'' if count == 1 else 's'}"


def name_list(given: object) -> tuple[str, ...]:
    """From a list, or from text with commas, where double quotes protect a comma."""
    if given is None:
        return ()
    if isinstance(given, str):
        names = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True), [])
        return tuple(name.strip() for name in names if name.strip())
    return tuple(map(str, given)) if isinstance(given, Iterable) else (str(given),)


def joined_names(names: Iterable[str]) -> str:
    """The text that `name_list` reads as these names."""
    return ",".join(
        '"' + name.replace('"', '""') + '"' if {",", '"'} & set(name) else name for name in names
    )


def percent(share: float) -> str:
    """Never 0% or 100% for what is only close to it."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def elapsed(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def is_unknown(value: object) -> bool:
    """None, NaN, and their like from NumPy and pandas."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, Number | np.datetime64) and bool(value != value)


def own_text(value: object) -> str | None:
    """How a value is written as a symbol, or None if it has nothing but a repr."""
    if isinstance(value, Enum):
        return value.value if isinstance(value, str) else value.name
    if isinstance(value, str | Number):
        return str(value)
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return None
    has_text = type(value).__str__ is not object.__str__ and not isinstance(value, Iterable)
    return str(value) if has_text else None


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
