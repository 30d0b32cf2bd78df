"""Rows that stand among a table's data without being data: totals, footers, comments, headers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from onp_core.base.errors import quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.reading.cells.kinds import column_kind, column_unit, kind_in_column, kind_of
from onp_core.reading.cells.units import amount_of
from onp_core.reading.tables.header import Rows
from onp_core.reading.tables.separator import COMMENT, is_prose

Row = Sequence[str]

ROW = "row"
STRAY = "stray"
"""A column that is null for data. For any other row it holds what the row is and how it starts."""
TAIL_ROWS = 60
_LABEL_COLUMNS = 12

_TOTAL = (
    "(?:sub|grand)?[- ]?totals?|sum|gesamt(?:summe)?|insgesamt|(?:zwischen)?summe|totale|totaal"
    "|somme|suma|summa|razem|итого|всего|合計|合计|总计"
)
_AVERAGE = "average|avg|mean|median|mittelwert|durchschnitt|moyenne"
_SUMMARY = re.compile(rf"(?i)(?:{_TOTAL}|{_AVERAGE})[ :.]*")
_SURELY_A_TOTAL = re.compile(r"(?i)(?:sub|grand)[- ]?totals?[ :.]*")
# These may be names too, such as Max or "Total cholesterol", so they need more proof.
_STATISTIC = re.compile(r"(?i)(?:min(?:imum)?|max(?:imum)?|count|st(?:d|d? ?dev)|sd|all)[ :.]*")
_MENTIONS_TOTAL = re.compile(rf"(?i)\b(?:{_TOTAL}|{_AVERAGE})\b|^all$")


class Strays:
    """Learns from a table's two ends what its data looks like."""

    def __init__(self, above: Rows, head: Rows, tail: Rows) -> None:
        """`above` are the rows before the data. `tail` ends the table, empty rows included."""
        self._width = len(head[0])
        self._above = {tuple(row) for row in above if any(row)}
        self._above_starts = {row[0] for row in self._above}
        self._has_comments = 2 * sum(row[0].startswith(("#", "//")) for row in head) <= len(head)
        plain = [row for row in head if not (self._is_repeat(row) or COMMENT.match(row[0]))]
        # Whatever else is no data comes last.
        self._usual = (plain or head)[: min(len(plain) // 2 + 1, 100)]
        self._columns = list(zip(*self._usual, strict=True))
        self._kinds = [column_kind(cells[:30]) for cells in self._columns]
        self._units = {
            at: column_unit(self._columns[at][:20])
            for at, kind in enumerate(self._kinds)
            if kind in ("number", "date", "clock")
        }
        if self._width == 1 and not self._units:
            self._above = set()  # a lone word may well be both a name and a value
        self._head = head
        ends = (*head, *tail)
        labels = {cell for row in ends for cell in row[:_LABEL_COLUMNS] if cell >= "A"}
        self._totals_add_up = self._has_totals = False
        if _mentions_total(labels):
            self._totals_add_up = self._do_totals_add_up(plain)
            self._has_totals = any(self._is_total(row) for row in ends if _has_total_label(row))
        self.ending = self._ending(tail)
        """What each of the last rows is, as far back as they are no data."""

    def without_strays(self, head: Rows, is_whole: bool) -> Rows:
        rows = head[: len(head) - len(self.ending)] if is_whole else head
        return [row for row in rows if not self._what(row)]

    def may_be_among(self, cells: pl.Series, above: set[str], has_comment_marks: bool) -> bool:
        """A quick look at one column, to spare reading the others. `above` are its top cells."""
        if self._has_totals or (self._has_comments and has_comment_marks):
            return True
        # A file that was joined on may have brought its byte-order mark along.
        return any((cells == mark + name).any() for name in above for mark in ("", "\ufeff"))

    def among(self, cells: pl.DataFrame) -> pl.Series:
        """STRAY for rows of text with all their cells."""
        first = pl.first().str.strip_chars(" \t\ufeff").fill_null("")
        is_suspect = first.str.contains("^(?:#|//)") & self._has_comments
        for row in self._above:
            at = next(at for at, cell in enumerate(row) if cell)
            is_suspect |= pl.nth(at).str.strip_chars(" \t\ufeff") == row[at]
        if self._has_totals:
            labels = pl.nth(range(min(cells.width, _LABEL_COLUMNS)))
            is_suspect |= pl.any_horizontal(labels.str.contains(_MENTIONS_TOTAL.pattern))
        suspects = cells.select(is_suspect).to_series().arg_true()
        found = [
            self._what([(cell or "").strip() for cell in row])
            for row in cells[suspects].iter_rows()
        ]
        return pl.repeat(None, len(cells), dtype=pl.String, eager=True).scatter(
            suspects, pl.Series(found, dtype=pl.String)
        )

    def with_ending(self, frame: pl.DataFrame) -> pl.DataFrame:
        """`frame` has a whole table's rows but the empty ones."""
        count = min(len(self.ending), len(frame))
        if not count:
            return frame
        ending = frame.tail(count).with_columns(pl.Series(STRAY, self.ending[-count:]))
        return pl.concat([frame.head(len(frame) - count), ending], how="diagonal")

    def _what(self, row: Row) -> str | None:
        if self._is_repeat(row):
            return _described("repeated header", row)
        if self._has_comments and self._is_comment(row):
            return _described("comment", row)
        is_total = self._has_totals and _has_total_label(row) and self._is_total(row)
        return _described("summary row", row) if is_total else None

    def _is_repeat(self, row: Row) -> bool:
        first = row[0].lstrip("\ufeff")
        return first in self._above_starts and (first, *row[1 : self._width]) in self._above

    def _is_comment(self, row: Row) -> bool:
        """#12 may be an order, and #N/A a value."""
        if not row[0].startswith(("#", "//")) or kind_of(row[0]) == "empty":
            return False
        if self._kinds[0] == "date":
            return True
        is_alone = not any(row[1:])
        if len(row[0]) > 2 and COMMENT.match(row[0]):
            return is_alone or 0 in self._units or not self._has_fitting_cell(row, but=0)
        return is_alone and (0 in self._units or self._is_short(row))

    def _has_fitting_cell(self, row: Row, but: int = -1) -> bool:
        """Whether a number stands among numbers, a date among dates, or a name among its like."""
        return any(
            kind_in_column(cell, self._units[at]) == self._kinds[at]
            if at in self._units
            else cell in self._columns[at]
            for at, cell in enumerate(row[: self._width])
            if cell and at != but
        )

    def _is_short(self, row: Row) -> bool:
        return sum(map(bool, row)) < min(sum(map(bool, each)) for each in self._usual)

    def _is_total(self, row: Row) -> bool:
        if self._totals_add_up:
            return True
        dates = (row[at] for at in self._units if self._kinds[at] == "date")
        if any(map(_SUMMARY.fullmatch, dates)):
            return True
        at, label = _first_cell(row)
        if not self._is_label_and_numbers(row):
            return False
        if at in self._units or _SURELY_A_TOTAL.fullmatch(label):
            return self._width > 1
        lacks_a_name = any(
            not row[other] and all(self._columns[other])
            for other, kind in enumerate(self._kinds)
            if kind in ("text", "date")
        )
        return lacks_a_name and bool(_SUMMARY.fullmatch(label))

    def _is_label_and_numbers(self, row: Row) -> bool:
        rest = [cell for cell in row[_first_cell(row)[0] + 1 :] if kind_of(cell) != "empty"]
        return bool(rest) and all(map(amount_of, rest))

    def _do_totals_add_up(self, rows: Rows) -> bool:
        """Whether each row that mentions a total is the sum of its block, or of all the data."""
        labelled = [at for at, row in enumerate(rows) if _has_total_label(row)]
        if not labelled or 2 * len(labelled) >= len(rows):
            return False
        data = [row for row in rows if not _has_total_label(row)]
        blocks = (rows[a + 1 : b] for a, b in zip([-1, *labelled], labelled, strict=False))
        is_more_than_a_copy = sum(any(map(_value, row)) for row in data) > len(labelled)
        return is_more_than_a_copy and all(
            self._is_sum(rows[at], block) or self._is_sum(rows[at], data)
            for at, block in zip(labelled, blocks, strict=True)
        )

    def _is_sum(self, total: Row, parts: Rows) -> bool:
        filled = [at for at in self._units if kind_of(total[at]) != "empty"]
        return any(_value(total[at]) for at in filled) and all(
            self._kinds[at] == "number"
            and math.isclose(_value(total[at]), sum(_value(row[at]) for row in parts), rel_tol=1e-4)
            for at in filled
        )

    def _ending(self, tail: Rows) -> list[str]:
        filled = [at for at, row in enumerate(tail) if any(row)]
        gaps = [at for before, at in pairwise(filled) if at > before + 1]
        # Empty rows set a footer apart only where they do not stand between all the rows.
        apart_from = gaps[0] if gaps and len(gaps) <= 3 else len(tail)
        has_summary = any(_SUMMARY.fullmatch(_first_cell(tail[at])[1]) for at in filled[-8:])
        found: list[str] = []
        for at in reversed(filled[1:]):
            row = tail[at]
            if what := self._what(row):
                found.append(what)
            elif self._is_last_summary(row, has_summary):
                found.append(_described("summary row", row))
            elif self._is_footer(row, at >= apart_from):
                found.append(_described("footer row", row))
            else:
                return found[::-1]
        # What goes on for longer than a footer is another sort of data.
        return found[::-1] if len(tail) < TAIL_ROWS else []

    def _is_last_summary(self, row: Row, has_summary: bool) -> bool:
        at, label = _first_cell(row)
        is_label = _SUMMARY.fullmatch(label) or (has_summary and _STATISTIC.fullmatch(label))
        if not is_label or at >= self._width or not self._is_label_and_numbers(row):
            return False
        # A label that also stands further up is one of the column's values.
        places = [place for place, each in enumerate(self._head) if each[at] == label]
        return not places or (places[0] > 0 and places[-1] - places[0] == len(places) - 1 < 2)

    def _is_footer(self, row: Row, is_apart: bool) -> bool:
        """One oddity is a fault in the data, and is reported as that."""
        at, start = _first_cell(row)
        if at >= self._width:
            return False
        is_misplaced = at in self._units and kind_in_column(start, self._units[at]) == "text"
        is_worded = is_prose(start) and not any(map(is_prose, self._columns[at]))
        if self._has_fitting_cell(row) and not (is_misplaced and (is_apart or start[-1] == ":")):
            return False
        if at not in self._units and start in self._columns[at]:
            return False
        return is_misplaced + is_worded + is_apart + self._is_short(row) >= 2


def _mentions_total(cells: Iterable[str]) -> bool:
    return any(_MENTIONS_TOTAL.search(cell) for cell in cells if cell >= "A")


def _has_total_label(row: Row) -> bool:
    return _mentions_total(row[:_LABEL_COLUMNS])


def _first_cell(row: Row) -> tuple[int, str]:
    return next((at, cell) for at, cell in enumerate(row) if cell)


def _value(cell: str) -> float:
    """Good enough to recognise a sum: a mark before three last digits is taken to group them."""
    if amount := amount_of(cell):
        digits = re.sub(r"(?<=[1-9]),(?=\d{3}\b)|[ '’]|[.,](?=.*[.,])", "", amount.digits)
        with suppress(ValueError):
            return float(digits.replace(",", "."))
    return 0.0


def _described(what: str, row: Row) -> str:
    return f"{what}:{_first_cell(row)[1]}"


def data_rows(frame: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """What a table's `fetch` gave, less the strays, which are noted."""
    if STRAY not in frame.columns:
        return frame
    found: dict[str, list[tuple[int, str]]] = {}
    for row, described in frame.select(ROW, STRAY).drop_nulls().iter_rows():
        what, _, start = described.partition(":")
        found.setdefault(what, []).append((row, start))
    for what, rows in found.items():
        row, start = rows[0]
        place = f"{'from ' if rows[1:] else ''}row {row:,}, {quote_for_message(start, 30)}"
        notes.append(Note(f"{counted(len(rows), what)} left out: {place}", "every_row"))
    return frame.filter(pl.col(STRAY).is_null()).drop(STRAY)
