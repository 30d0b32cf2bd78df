"""One sequence a line, as programs print lists: ['a', 'b'], [a, b], [1 2] or (1, 2)."""

import ast
import re
import warnings
from contextlib import suppress
from typing import Any

from onp_core.base.errors import InputError, Mention
from onp_core.reading.cells.kinds import IDENTIFIER, kind_of
from onp_core.reading.formats.json_text import is_json
from onp_core.reading.formats.registry import Clue, Content, Input, file_format
from onp_core.reading.sequences.lines import text_lines
from onp_core.reading.sequences.lists import ListReader
from onp_core.reading.tables.records import are_timed_rows, from_records, from_rows

_BARE = re.compile(r"""\[[^\[\]{}'"]*\],?|\([^()\[\]{}'"]*\),?""")
_PYTHON = re.compile(r"""(?:[\[(] ?)*(?:\{'.*\}|[\[(] ?['"\d.-].*)[\])]*,?""")
_LINES_A_REPORT = 2_000
_LONGEST_LITERAL = 1 << 24


def _is_bracketed(given: Input) -> bool:
    lines = given.sample.lines[:20]
    if not lines or is_json(given):
        return False
    return all(_parsed(line) is not None for line in lines) and any(
        {",", " ", "'"} & set(line) for line in lines
    )


@file_format("lists", "Lists in brackets", ".txt", Clue.MARKS, _is_bracketed)
def read_bracketed(given: Input) -> Content:
    lines, rows = text_lines(given.text), list[Any]()
    for line in lines:
        if len(rows) % _LINES_A_REPORT == 0:
            given.control.report("Reading lists", len(rows), len(lines))
        rows.append(_parsed(line))
        if rows[-1] is None:
            raise InputError(
                f"Sequence {len(rows):,} is not a list in brackets. Check ", Mention("format"), "."
            )
    if len(rows) == 1 and isinstance(rows[0], list):
        rows = rows[0]
    if rows and all(isinstance(row, dict) for row in rows):
        return from_records(rows)
    if are_timed_rows(rows):
        return from_rows(rows, given.options)
    given.notes.append("Each list is a sequence")
    return ListReader(given.options, given.as_numbers, given.notes).read(rows)


def _parsed(line: str) -> Any:
    """None if the line is no list or record. Nothing in it is run."""
    if _BARE.fullmatch(line):
        inside = line.rstrip(",")[1:-1].rstrip(", ")
        return [_value(word.strip()) for word in inside.split("," if "," in inside else None)]
    if not _PYTHON.fullmatch(line) or len(line) > _LONGEST_LITERAL:
        return None
    if "," not in line.rstrip(","):  # as NumPy prints strings, which Python would join
        line = line.replace("' '", "', '")
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(f"[{line}]")
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        return None
    return value[0] if len(value) == 1 and isinstance(value[0], list | tuple | dict) else None


def _value(word: str) -> object:
    if word in ("None", "null", "nan", "NaN", ""):
        return None
    if kind_of(word) == "number" and not IDENTIFIER.fullmatch(word):
        with suppress(ValueError):
            return float(word)
    return word
