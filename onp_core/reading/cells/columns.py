"""A column on its way to becoming numbers, times, names or yes/no."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.model.database import Array, check_alphabet_size
from onp_core.reading.cells.kinds import ERROR_CELL, NO, UNKNOWN_MARKERS, YES


class Column(NamedTuple):
    name: str
    cells: pl.Series
    rows: pl.Series
    """Each cell's row in the file, for messages."""
    parts: tuple[str, ...] = ()
    """The names of the equally long columns that were joined to make this one, if any."""
    typed: pl.Series | None = None
    """The cells that the source stores as numbers, if `cells` has them as text. Others are null."""

    @classmethod
    def stacked(cls, name: str, columns: list[Column]) -> Column:
        """One after another. They have one type and one length."""
        typed = [column.typed for column in columns if column.typed is not None]
        return cls(
            name,
            pl.concat([column.cells for column in columns]),
            pl.concat([column.rows for column in columns]),
            tuple(column.name for column in columns),
            pl.concat(typed) if typed else None,
        )

    def text(self, missing: tuple[str, ...] = ()) -> pl.Series:
        """Trimmed, with null for blanks and for the user's own markers."""
        cells = pl.first()
        if self.cells.dtype.is_float():
            cells = cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
        trimmed = cells.cast(pl.String).str.strip_chars()
        markers = [" ".join(each.split()) for each in missing]
        compared = _plain_spaces(trimmed) if " " in "".join(markers) else trimmed
        is_known = ~compared.is_in(["", ERROR_CELL, *markers, *map(str.strip, missing)])
        return self.cells.to_frame().select(pl.when(is_known).then(trimmed)).to_series()

    def known_text(self, missing: tuple[str, ...]) -> pl.Series:
        """As `text`, for columns in which NA and its like cannot be values."""
        text = self.text(missing)
        is_marker = pl.first().str.to_lowercase().is_in(list(UNKNOWN_MARKERS))
        return text.to_frame().select(pl.when(~is_marker).then(pl.first())).to_series()

    def as_text(self) -> Column:
        """So that it can be joined to a column of another type. Its numbers stay typed."""
        if self.cells.dtype.is_numeric():
            return self._replace(cells=self.text(), typed=self.cells.cast(pl.Float64))
        none = pl.repeat(None, len(self.cells), dtype=pl.Float64, eager=True)
        return self._replace(cells=self.text(), typed=none if self.typed is None else self.typed)

    def coded(self, missing: tuple[str, ...] = ()) -> tuple[Array, pl.Series]:
        """What `coded` gives for `text`, but each different cell is trimmed only once."""
        if self.cells.dtype != pl.String:
            return coded(self.text(missing))
        codes, cells = _exactly_coded(self.cells)
        merged, names = coded(self._replace(cells=cells).text(missing))
        return codes if len(names) == len(cells) else np.append(merged, np.int32(-1))[codes], names

    def refusal(self, index: int, problem: str, *cure: str | Mention) -> InputError:
        name = self.parts[index * len(self.parts) // len(self.cells)] if self.parts else self.name
        place = f" of column {quote_for_message(name)}" if name else ""
        cell = quote_for_message(self.cells[int(index)])
        return InputError(
            f"Row {self.rows[int(index)]:,}{place} holds {cell}, which {problem}. ", *cure
        )


def _plain_spaces(text: pl.Expr) -> pl.Expr:
    visible = text.str.replace_all("[\u200b\u2060\ufeff]", "")
    return visible.str.replace_all(r"\p{Zs}+", " ").str.strip_chars()


def with_plain_spaces(text: pl.Series) -> pl.Series:
    """Any run of spaces, no-break and thin ones too, is one space. Those of no width go."""
    return text.to_frame().select(_plain_spaces(pl.first())).to_series()


def first_true(flags: pl.Series) -> int | None:
    found = flags.arg_true()
    return int(found[0]) if len(found) else None


def coded(text: pl.Series) -> tuple[Array, pl.Series]:
    """Codes in order of first appearance, -1 for null, and the names they stand for.

    Names that look the same are the same.
    """
    codes, names = _exactly_coded(text)
    if names.dtype != pl.String or not names.str.contains("[^ -~]|  ").any():
        return codes, names
    merged, names = _exactly_coded(with_plain_spaces(names).str.normalize().replace("", None))
    return np.append(merged, np.int32(-1))[codes], names


def _exactly_coded(text: pl.Series) -> tuple[Array, pl.Series]:
    names = text.drop_nulls().unique(maintain_order=True)
    codes = text.replace_strict(
        names, pl.int_range(len(names), eager=True), default=-1, return_dtype=pl.Int32
    )
    return codes.fill_null(-1).to_numpy(), names


def categories(text: pl.Series) -> tuple[Array, list[str]]:
    codes, names = coded(text)
    check_alphabet_size(len(names))
    return codes, names.to_list()


def yes_or_no(column: Column, missing: tuple[str, ...]) -> Array:
    """1, 0, or -1 for unknown. Where only the yeses are marked, a blank is a no."""
    answers = column.known_text(missing).str.to_lowercase()
    is_yes, is_no = answers.is_in(list(YES)), answers.is_in(list(NO))
    if (bad := first_true(~is_yes & ~is_no)) is not None:
        raise column.refusal(
            bad, "is neither yes nor no", "Mend it, or give it as ", Mention("missing"), "."
        )
    is_filled = column.text().is_not_null() | (column.cells.cast(pl.String) == ERROR_CELL)
    is_unknown = (
        answers.is_null() if is_no.any() else answers.is_null() & is_filled.fill_null(False)
    )
    return np.where(is_unknown.to_numpy(), -1, is_yes.fill_null(False).to_numpy())
