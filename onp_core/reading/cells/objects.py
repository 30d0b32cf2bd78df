"""Python's values as a column of one type. Nothing becomes text by way of its repr."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import datetime, timedelta
from decimal import Decimal
from enum import Enum
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.words import is_unknown, own_text

LONG_INTEGER = 10**15
"""From here on a whole number is an identifier, of which a float would lose digits."""

_DEEPEST = 4


class UnreadableError(InputError):
    """Cells that are neither numbers, times nor text."""

    def __init__(self, what: str, place: str = "The data") -> None:
        super().__init__(f"{place} holds {what}, which cannot be read as text, a number or a time.")
        self.what = what


def is_list_type(kind: type) -> bool:
    return issubclass(kind, Iterable) and not issubclass(kind, str | bytes | Mapping | Enum)


def list_types(values: Iterable[Any]) -> set[type]:
    return set(filter(is_list_type, set(map(type, values))))


def items_of(values: Any) -> Sequence[Any]:
    """A set has no order of its own, so it is sorted."""
    if isinstance(values, list | tuple):
        return values
    if isinstance(values, np.ndarray):
        # tolist would make nanosecond times whole numbers, and 32-bit 0.1 more than 0.1.
        is_exact = values.dtype.kind in "iu" or values.dtype == np.float64
        return np.atleast_1d(values).tolist() if is_exact else list(np.atleast_1d(values))
    if getattr(values, "columns", None) is not None:
        raise UnreadableError("a data frame in a list")
    return sorted(values, key=str) if isinstance(values, Set) else list(values)


def typed_cells(values: Sequence[Any], depth: int = 0) -> pl.Series:
    """Numbers, yes/no, times, durations, text, or lists of one of them. Unknown is null."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {str}:
        return _texts(values)
    if not kinds <= {int, bool}:
        if kinds == {float}:
            return pl.Series(values, dtype=pl.Float64).fill_nan(None)
        values = [None if is_unknown(value) else value for value in values]
        kinds = set(map(type, values)) - {type(None)}

    def all_are(wanted: Any) -> bool:
        return bool(kinds) and all(issubclass(kind, wanted) for kind in kinds)

    if any(map(is_list_type, kinds)):
        return _lists(values, depth)
    if all_are(bool):
        return pl.Series(values, dtype=pl.Boolean)
    if all_are(timedelta | np.timedelta64):
        return _durations(values)
    if all_are(Real | Decimal) and (numbers := _numbers(values, kinds)) is not None:
        return numbers
    if kinds == {datetime} and not any(value and value.tzinfo for value in values):
        return pl.Series(values, dtype=pl.Datetime("us"))
    return _texts([None if value is None else _text(value) for value in values])


def _texts(values: Sequence[str | None]) -> pl.Series:
    try:
        return pl.Series(values, dtype=pl.String)
    except UnicodeError:
        raise UnreadableError("half a Unicode character") from None


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < LONG_INTEGER:
        return str(int(value))
    text = own_text(value)
    if text is None:
        raise UnreadableError(f"a value of type {type(value).__name__}")
    return text


def _numbers(values: Sequence[Any], kinds: set[type]) -> pl.Series | None:
    """None if only text keeps every digit."""
    if all(issubclass(kind, Integral) for kind in kinds):
        if kinds != {int}:
            values = [None if value is None else int(value) for value in values]
        known = [value for value in values if value is not None]
        fits = min(known) >= -(2**63) and max(known) < 2**63
        return pl.Series(values, dtype=pl.Int64) if fits else None
    if any(isinstance(each, int | np.integer | Decimal) and _is_long(each) for each in values):
        return None
    if kinds & {np.float16, np.float32}:
        values = [str(each) if isinstance(each, np.floating) else each for each in values]
    return pl.Series([None if each is None else float(each) for each in values], dtype=pl.Float64)


def _is_long(number: Any) -> bool:
    return not -LONG_INTEGER < number < LONG_INTEGER


def _durations(values: Sequence[Any]) -> pl.Series:
    # pandas keeps nanoseconds, which NumPy takes from it only if asked in this way.
    exact = [each.to_timedelta64() if hasattr(each, "to_timedelta64") else each for each in values]
    return array_cells(np.array([np.timedelta64(each) for each in exact]))


def _lists(values: Sequence[Any], depth: int) -> pl.Series:
    """A plain value among lists is a list of one. A set, having no order, is one itemset."""
    if depth == _DEEPEST:
        raise UnreadableError(f"lists more than {_DEEPEST} deep")
    listed = list_types(values)
    if any(issubclass(kind, Set) for kind in listed):
        values = [[items_of(value)] if isinstance(value, Set) else value for value in values]
        listed.add(list)
    rows = [items_of(value) if type(value) in listed else [value] for value in values]
    items = typed_cells(list(chain.from_iterable(rows)), depth + 1)
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    lists = pl.DataFrame({"owner": owners, "items": items}).group_by("owner").agg("items")
    every_owner = pl.DataFrame({"owner": np.arange(len(rows))})
    return every_owner.join(lists, "owner", "left", maintain_order="left")["items"].fill_null([])


def array_cells(array: np.ndarray) -> pl.Series:
    """From an array of one dimension."""
    if isinstance(array, np.ma.MaskedArray):
        return array_cells(array.data).scatter(np.flatnonzero(np.ma.getmaskarray(array)), None)
    kind = array.dtype.kind
    if kind in "mM":
        is_fine = np.datetime_data(array.dtype)[0] in ("ns", "ps", "fs", "as")
        return pl.Series(array.astype(f"{kind}8[{'ns' if is_fine else 'us'}]"))
    if kind == "f":
        if array.itemsize > 4:
            return pl.Series(array.astype(np.float64, copy=False), nan_to_null=True)
        # By way of its digits, so that 0.1 is not above a cut at 0.1.
        digits = array.astype(str) if array.itemsize < 4 else array.astype(np.float32, copy=False)
        return pl.Series(digits).cast(pl.String).cast(pl.Float64).fill_nan(None)
    if kind in "iub":
        return pl.Series(array.astype(array.dtype.newbyteorder("="), copy=False))
    return typed_cells(array.tolist())


def has_long_integers(cells: pl.Series) -> bool:
    if not cells.dtype.is_integer() or cells.null_count() == len(cells):
        return False
    return _is_long(cells.min()) or _is_long(cells.max())


def in_seconds(durations: pl.Series, notes: list[str]) -> pl.Series:
    """For durations that are values, and not the time."""
    notes.append("Durations are read in seconds")
    ticks = durations.to_physical().cast(pl.Float64).to_numpy()
    return pl.Series(ticks / ticks_a_second(durations), nan_to_null=True)


def ticks_a_second(times: pl.Series) -> int:
    return {"ms": 10**3, "us": 10**6, "ns": 10**9}[getattr(times.dtype, "time_unit", "us")]


def duration_text(duration: timedelta) -> str:
    """Like 30:15:00, with all its hours."""
    hours, rest = divmod(abs(duration), timedelta(hours=1))
    sign = "-" if duration < timedelta(0) else ""
    return f"{sign}{hours:02}{(datetime.min + rest).time().isoformat()[2:]}"
