"""Numbers in any common spelling, with no silent guess about 1,234."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column, first_true, with_plain_spaces
from onp_core.reading.cells.kinds import IDENTIFIER, column_kind
from onp_core.reading.cells.objects import has_long_integers
from onp_core.reading.cells.units import AMOUNT, CURRENCY, SIGNS, amount_of

_SPACED_THOUSANDS = "([0-9])[ '’\xa0\u202f\u2009]([0-9]{3})"
_CURE = (
    "Mend it, give it as ",
    Mention("missing"),
    ", or read the column as text with ",
    Mention("bins", "categories"),
    ".",
)
_LARGEST = 1e150
_OTHER_MARK = {".": ",", ",": "."}


class Spelling(NamedTuple):
    """What is known of a file's numbers before a column is read."""

    decimal: str | None
    missing: tuple[str, ...]
    separator: str | None = None
    other_cells: Iterable[str] = ()


def holds_numbers(cells: pl.Series) -> bool:
    """Whether a column is numbers, as opposed to text or identifiers such as 007."""
    if cells.dtype.is_numeric():
        return not has_long_integers(cells)
    known = cells.drop_nulls()
    sample = known.gather_every(len(known) // 500 + 1).cast(pl.String).str.strip_chars().to_list()
    return column_kind(sample) == "number" and not any(map(IDENTIFIER.fullmatch, sample))


def _grouped(thousands: str) -> str:
    return rf"[-+]?[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{2,3}})*[{thousands}][0-9]{{3}}"


def _form(decimal: str) -> str:
    whole = rf"(?:{_grouped(_OTHER_MARK[decimal])}|[-+]?[0-9]*)"
    return rf"^{whole}(?:[{decimal}][0-9]*)?(?:[eE][-+]?[0-9]+)?$"


def _tidied(text: pl.Series) -> pl.Series:
    text = text.str.replace("−", "-", literal=True)
    for _ in range(2):  # neighbouring groups overlap in the pattern
        text = text.str.replace_all(_SPACED_THOUSANDS, "${1}${2}")
    return text


def _without_units(column: Column, text: pl.Series, notes: list[str]) -> pl.Series:
    """ "($1,200)" becomes "-1,200". What is no amount stays as it is, to be refused later."""
    cells = text.drop_nulls().unique(maintain_order=True)
    parts = with_plain_spaces(cells).str.extract_groups(AMOUNT).struct.unnest()
    digits = pl.col("digits")
    unit = pl.concat_str("before", "after", ignore_nulls=True).str.replace("° ", "°")
    marks = pl.concat_str("outer", "inner", "closer", "last")
    is_dash = digits.is_in(["-", "–"])  # a ledger's zero, if it has a currency
    is_sound = (pl.col("before").is_null() | pl.col("after").is_null()) & (
        ~is_dash | unit.str.contains(f"^(?:{CURRENCY})$")
    )
    sign = marks.replace_strict(SIGNS, default=None)
    amounts = parts.select(
        cell=cells,
        number=pl.when(is_sound).then(sign + pl.when(is_dash).then(pl.lit("0")).otherwise(digits)),
        unit=unit,
        is_bracketed=marks == "()",
    ).drop_nulls("number")
    if len(named := amounts.filter(pl.col("unit") != "")):
        example, usual = named["cell"][0], named["unit"][0]
        # A bare 5 among dollars is $5, but among 10% or 3k it could be on another scale.
        needs_unit = pl.col("number").str.contains("[1-9]") & (not re.fullmatch(CURRENCY, usual))
        fits = (pl.col("unit") == usual) | ((pl.col("unit") == "") & ~needs_unit)
        in_unit = named.filter(pl.col("unit") == usual)["cell"]
        _refuse_mixed(column, text, in_unit, amounts.filter(~fits)["cell"])
        notes.append(f"Numbers like {quote_for_message(example)} were read without the '{usual}'")
    if len(bracketed := amounts.filter("is_bracketed")):
        notes.append(f"Numbers like {quote_for_message(bracketed['cell'][0])} are negative")
    return text.replace(amounts["cell"], _tidied(amounts["number"]))


def _refuse_mixed(column: Column, text: pl.Series, some: pl.Series, others: pl.Series) -> None:
    """Points at the rarer of two sorts of cell."""
    if len(others):
        odd, usual = sorted(
            (text.is_in(each.implode()) for each in (others, some)), key=pl.Series.sum
        )
        example = quote_for_message(column.cells[first_true(usual) or 0])
        raise column.refusal(first_true(odd) or 0, f"is not in the unit of {example}", *_CURE)


def _only_mark(text: pl.Series) -> str | None:
    """The decimal mark that more cells can only be read with."""
    text = text.filter(text.str.contains("[0-9]"))
    point, comma = text.str.contains(_form(".")), text.str.contains(_form(","))
    points, commas = int((point & ~comma).sum()), int((comma & ~point).sum())
    return None if not points + commas else "." if points >= commas else ","


def _decimal_mark(column: Column, text: pl.Series, spelling: Spelling, notes: list[str]) -> str:
    cells = text.drop_nulls().unique(maintain_order=True)
    if mark := _only_mark(cells):
        return mark
    doubtful = cells.filter(cells.str.contains(f"^(?:{_grouped('.')}|{_grouped(',')})$"))
    if not len(doubtful):
        return "."
    seen = "." if "." in doubtful[0] else ","
    plain = cells.str.extract(r"^[-+]?([0-9]+)$").str.len_chars()
    # Fixed decimals would be on every cell, and free ones would not always be three.
    fills_the_range = len(doubtful) >= 10 and plain.max() == 3
    amounts = filter(None, map(amount_of, spelling.other_cells))
    others = _only_mark(_tidied(pl.Series([each.digits for each in amounts], dtype=pl.String)))
    if seen == "." and spelling.separator == "," and others != ",":
        return "."
    if fills_the_range or others:
        mark = _OTHER_MARK[seen] if fills_the_range else str(others)
    elif spelling.separator == "," or (seen == "." and spelling.separator != ";"):
        mark = "."
    else:
        raise InputError(
            f"In {quote_for_message(column.name or 'the numbers')}, {doubtful[0]} may have a "
            "decimal mark or "
            "a thousands separator. Settle it with ",
            Mention("decimal", "."),
            " or ",
            Mention("decimal", ","),
        )
    role = "the decimal mark" if mark == seen else "a thousands separator"
    said = f"In numbers like {doubtful[0]}, '{seen}' was taken for {role}"
    notes.append(Note(said, "decimal", chosen=mark))
    return mark


def _as_floats(cells: pl.Series) -> pl.Series:
    return cells.to_frame().lazy().cast(pl.Float64, strict=False).collect().to_series()


def _as_whole_numbers(cells: pl.Series) -> pl.Series | None:
    """Those parse more quickly than fractions, and need no search for a decimal mark."""
    for part in (cells.head(1000), cells):
        whole = pl.first().cast(pl.Int64, strict=False).cast(pl.Float64)
        values = part.to_frame().lazy().select(whole).collect().to_series()
        if values.null_count() > part.null_count():
            return None
    return values


def _plainly(column: Column, spelling: Spelling) -> pl.Series | None:
    """The quick way, for a column of plain numbers and blanks."""
    cells = column.cells
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64)
    if spelling.decimal == "," or cells.dtype != pl.String:
        return None
    if (whole := _as_whole_numbers(cells)) is not None:
        return whole
    values = _as_floats(cells)
    if values.null_count() > cells.null_count():
        odd = column._replace(cells=cells.filter(values.is_null())).known_text(spelling.missing)
        if odd.null_count() < len(odd):
            return None
    is_settled = spelling.decimal == "." or _only_mark(cells.head(1000)) == "."
    if not is_settled and spelling.separator == ",":  # then only a decimal comma could say no
        is_settled = "," not in "".join(spelling.other_cells)
    return values if is_settled or not cells.str.contains(".", literal=True).any() else None


def read_numbers(column: Column, spelling: Spelling, notes: list[str]) -> Array:
    """Floats, with NaN for unknown values."""
    typed = column.typed if column.cells.dtype == pl.String else None
    if typed is not None:  # only what is stored as text has a spelling
        column = column._replace(cells=column.cells.set(typed.is_not_null(), None))
    values, mark = _plainly(column, spelling), "."
    if values is None:
        text = _tidied(column.known_text(spelling.missing))
        if text.str.contains(r"[^-+0-9.,eE]|-$").any():
            text = _without_units(column, text, notes)
        mark = spelling.decimal or _decimal_mark(column, text, spelling, notes)
        plain = text.str.replace_all(_OTHER_MARK[mark], "", literal=True).str.replace(",", ".")
        values = _as_floats(plain)
        is_bad = text.is_not_null() & (values.is_null() | ~text.str.contains(_form(mark)))
        if (bad := first_true(is_bad)) is not None:
            raise column.refusal(bad, "is not a number", *_CURE)
    markers = _as_floats(
        pl.Series([each.replace(",", ".").strip() for each in spelling.missing], dtype=pl.String)
    )
    numbers = (values if typed is None else typed.fill_null(values)).to_numpy()
    if len(markers):
        numbers = np.where(np.isin(numbers, markers.to_numpy()), np.nan, numbers)
    if column.cells.dtype.is_integer():  # none of those is too large
        return numbers
    if max(np.fmax.reduce(numbers, initial=0), -np.fmin.reduce(numbers, initial=0)) > _LARGEST:
        huge = int((np.abs(numbers) > _LARGEST).argmax())
        raise column.refusal(huge, "is not a usable number", *_CURE)
    return numbers
