"""Finding the header among title rows, unit rows and data."""

import re
from collections.abc import Sequence
from statistics import median_high
from typing import NamedTuple

from onp_core.errors import InputError
from onp_core.reading.cells import column_kind, folded, kind_of
from onp_core.reading.options import ReadOptions

Rows = Sequence[Sequence[str]]

_SEARCHED_ROWS = 60


class Header(NamedTuple):
    rows: list[int]
    """The header's rows from 0, the one with the best names first. Empty if there is none."""
    data_start: int

    def note(self) -> str:
        if not self.rows:
            return "No header row was found, so columns go by number (--header)"
        names, others = self.rows[0] + 1, self.data_start - 1
        if not others:
            return ""
        return (
            f"Column names are from row {names} and the data starts in row {others + 2} (--header)"
        )


def find_header(rows: Rows, options: ReadOptions) -> Header:
    """`rows` are the first rows, trimmed and padded to one width."""
    if options.header is not None:
        if options.header > len(rows):
            raise InputError(f"--header is {options.header}, but that row is not at the top.")
        return Header([options.header - 1] if options.header else [], options.header)
    filled = [index for index, row in enumerate(rows) if any(row)]
    body = [rows[index] for index in filled[min(len(filled) // 2, _SEARCHED_ROWS) :][:100]]
    typed = [
        at
        for at, cells in enumerate(zip(*body, strict=True))
        if column_kind(cells) not in ("text", "empty")
    ]
    usual = median_high(sum(map(bool, row)) for row in body)
    least = 1 if usual == 1 else max(2, (usual + 1) // 2)
    full = [at for at in filled[:_SEARCHED_ROWS] if sum(map(bool, rows[at])) >= least] or filled
    full = [at for at in full if not _is_comment(rows[at], usual)] or full
    named = _named_row(rows, filled, options)

    def texts(index: int) -> int:
        return sum(kind_of(rows[index][at]) == "text" for at in typed)

    def is_wording(index: int) -> bool:
        known = sum(kind_of(rows[index][at]) != "empty" for at in typed)
        return 2 * texts(index) > known

    first = full[0] if named is None else named
    if named is None and not (texts(first) or _looks_like_names(rows, first, typed)):
        has_title = usual > 1 and not any(kind_of(cell) == "number" for cell in rows[filled[0]])
        return Header([], first if has_title else filled[0])
    headers = [first]
    for index in (at for at in filled if at > first):
        # In a lone column, text under a header is a faulty value far more often than a unit.
        is_unit = re.fullmatch(r"[(\[].*[)\]]", "".join(rows[index]))
        is_next = index == headers[-1] + 1
        if not is_wording(index) or (
            is_next and len(typed) == 1 and not is_unit and not _all_new(rows, index, usual, named)
        ):
            break
        headers = [*headers[-1:], index] if is_next or named is not None else [index]
    if (
        named is None
        and len(headers) == 2
        and _naming(rows[headers[1]]) > _naming(rows[headers[0]])
    ):
        return Header(headers[::-1], headers[1] + 1)
    return Header(headers if named is None else [named, *headers], headers[-1] + 1)


def _is_comment(row: Sequence[str], usual: int) -> bool:
    return row[0].startswith("#") and sum(map(bool, row)) < usual


def _all_new(rows: Rows, index: int, usual: int, named: int | None) -> bool:
    """Whether a row is unlike the data in every column, as a second header row is."""
    if usual == 1:
        return named is None and " " in "".join(rows[index - 1])  # that one is then a title
    later = rows[index + 1 :]
    return not any(
        cell and any(cell == row[at] for row in later) for at, cell in enumerate(rows[index])
    )


def _named_row(rows: Rows, filled: list[int], options: ReadOptions) -> int | None:
    """The row that holds most of the column names that the user gave."""
    wanted = {
        folded(name) for name in options.named_columns if not name.isdecimal() or len(name) > 3
    }
    hits = {at: len(wanted & set(map(folded, rows[at]))) for at in filled[:_SEARCHED_ROWS]}
    best = max(hits, key=lambda at: (hits[at], hits[at] and sum(map(bool, rows[at]))))
    return best if hits[best] else None


def _looks_like_names(rows: Rows, index: int, typed: list[int]) -> bool:
    row, later = rows[index], rows[index + 1 :]
    if not typed:
        names = [cell for cell in row if cell]
        recurs = any(cell and cell == other[at] for other in later for at, cell in enumerate(row))
        return bool(later) and len(set(names)) == len(names) and not recurs

    def counts_up(cells: Sequence[str]) -> bool:
        numbers = [int(cells[at]) for at in typed if cells[at].isdecimal() and len(cells[at]) < 5]
        return len(numbers) == len(typed) > 2 and numbers == list(
            range(numbers[0], numbers[0] + len(numbers))
        )

    # Years or hours as column names.
    if later and counts_up(row) and not counts_up(later[0]):
        return typed[0] > 0 or int(row[0]) >= 1900
    kinds = [(kind_of(row[at]), kind_of(later[0][at])) for at in typed] if later else []
    return bool(kinds) and all(pair == ("date", "number") for pair in kinds)


def _naming(row: Sequence[str]) -> int:
    """How many distinct names a row gives; X1, X2... and units in brackets count little."""
    return len({re.sub(r"\d+$|^[(\[].*", "", cell) for cell in row} - {""})
