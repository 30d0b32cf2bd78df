"""Telling which character separates the cells of a text table."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from onp_core.base.errors import InputError, Mention
from onp_core.reading.cells.kinds import NUMBER, column_kind, column_unit, kind_of

NO_SEPARATOR = "\x1f"
COMMENT = re.compile(r"(?:#+|//)(?:\s|$)|##|#[-=*]{3}")
_SAMPLE_ROWS = 200
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]+(,\d+)*")
_COMMA_NUMBER = re.compile(r"[-+−]?(?:[\d.\s']*,\d+|\d{1,3}(?:,\d{3})+(?:\.\d+)?)(?:[eE][-+]?\d+)?")
_STAMP = re.compile(r"(?<!\S)(\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\d\d\S*(?: [AP]M)?)(?!\S)")


def split_rows(text: str, separator: str, join_stamps: bool = False) -> Iterator[list[str]]:
    """With spaces as the separator, any run of them is one, and a date may keep its time."""
    lines: Iterator[str] = io.StringIO(text, newline="")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
        if join_stamps:
            lines = (line if '"' in line else _STAMP.sub(r'"\1"', line) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def sample_rows(text: str, separator: str) -> list[list[str]]:
    try:
        rows = islice(split_rows(text, separator, True), _SAMPLE_ROWS)
        filled = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    except csv.Error:
        return []
    first = next((at for at, row in enumerate(filled) if not COMMENT.match(row[0])), 0)
    # The last comment above the data may be its header.
    filled = filled[max(first - 1, 0) : first + 1] + [
        row for row in filled[first + 1 :] if not COMMENT.match(row[0])
    ]
    width, end = len(filled[len(filled) // 3]) if filled else 0, len(filled)
    while end > 3 and width > 1 and _is_footer(filled[end - 1], filled[end // 3]):
        end -= 1
    return filled[:end]


def _is_footer(row: list[str], usual: list[str]) -> bool:
    has_no_date = kind_of(usual[0]) == "date" and kind_of(row[0]) == "text"
    return len(row) != len(usual) and (has_no_date or is_prose(row[0]))


def is_prose(cell: str) -> bool:
    """Whether a cell is more like a remark than like a name."""
    has_marks = re.search(r"^[*©(\[]\S* |[^\W\d]:(?: |$)|^[-=_*]{3}", cell)
    return bool(has_marks) or (len(cell.split()) > 2 and kind_of(cell) == "text")


def regularity(rows: list[list[str]]) -> tuple[int, float]:
    """The usual number of cells, and the share of rows with it, leaving out title rows."""
    if not rows:
        return 0, 0.0
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    body = rows[[len(row) for row in rows].index(width) :]
    if len(body) < min(len(rows), 3):
        body = rows
    return width, sum(len(row) == width for row in body) / len(body)


def has_typed_column(
    rows: list[list[str]], kinds: tuple[str, ...] = ("number", "date", "clock", "flag")
) -> bool:
    width = regularity(rows)[0]
    body = [row for row in rows[len(rows) // 2 :] if len(row) == width]
    return any(column_kind(cells) in kinds for cells in zip(*body, strict=True))


def find_separator(text: str, decimal: str | None) -> str | None:
    """None for a single column."""
    lines = text[:20_000].splitlines()[:_SAMPLE_ROWS]
    if column_unit(lines[1:]) and not re.search(r"[\t;|,]", lines[0]):
        return None  # 12,5 kg is one cell
    text = "\n".join(text.split("\n", 3 * _SAMPLE_ROWS)[: 3 * _SAMPLE_ROWS])
    unquoted = re.sub(r'"[^"\n]*"', "", text)
    samples = {
        mark: sample_rows(text, mark) if mark in ", " or mark in unquoted else []
        for mark in "\t;|, "
    }
    shares = {}
    for mark, rows in samples.items():
        width, share = regularity(rows)
        shares[mark] = share if width > 1 else 0
    later = {mark: rows[len(rows) // 2 :] for mark, rows in samples.items()}
    for mark in "\t;|":
        if all(len(row) > 1 for row in later[mark] or [[]]) and _commas_in_numbers(later[mark]):
            return mark
    # Words in a single column hold spaces too, so spaces need more proof than other marks.
    is_spaced_table = shares[" "] >= 0.9 and _commas_in_numbers(later[" "])
    is_comma_table = shares[","] >= 0.9 and not _commas_in_numbers(samples[" "])
    if is_spaced_table and not is_comma_table and not any(shares[mark] for mark in "\t;|"):
        is_headed = len(samples[" "][0]) == regularity(samples[" "])[0] and not shares[","]
        if is_headed or has_typed_column(samples[" "]):
            return " "
    # Commas also stand inside numbers and names, so a rarer mark wins a near tie.
    best = max("\t;|,", key=lambda mark: shares[mark] and shares[mark] + 0.15 * (mark != ","))
    if not shares[best]:
        is_spaced = all(NUMBER.fullmatch(cell) for row in later[" "] for cell in row)
        is_grouped = all(len(cell) == 3 for row in later[" "] for cell in row[1:])
        return " " if is_spaced and not is_grouped else None
    return None if best == "," and _is_one_number_column(samples[","], decimal) else best


def _commas_in_numbers(rows: list[list[str]]) -> bool:
    with_comma = (cell for row in rows for cell in row if "," in cell)
    return all(map(_COMMA_NUMBER.fullmatch, with_comma))


def _is_one_number_column(rows: list[list[str]], decimal: str | None) -> bool:
    """Whether lines like 12,5 are one number each."""
    starts = [at for at, row in enumerate(rows) if _DECIMAL_COMMA.fullmatch(",".join(row))]
    if not starts or 5 * len(starts) < 4 * (len(rows) - starts[0]):
        return False
    if starts[0]:
        return len(rows[starts[0] - 1]) == 1 and all(
            len(rows[at]) <= 2 or len(rows[at][-1]) == 3 for at in starts
        )
    numbers = [rows[at] for at in starts]
    if max(map(len, numbers)) > 2 or any("." in row[0] or len(row[0]) > 9 for row in numbers):
        return False
    if decimal is not None:
        return decimal == ","
    if any(len(row) == 1 or re.fullmatch(r"0\d+", row[1]) for row in numbers):
        return True
    raise InputError(
        f"Lines like {','.join(rows[0])} are either two columns or one number with a decimal "
        "comma. Settle it with ",
        Mention("separator", "comma"),
        " or ",
        Mention("decimal", ","),
    )
