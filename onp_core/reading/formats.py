"""Telling a source's format from its content, its name and the options given."""

import re
from itertools import islice

from onp_core.reading.cells import IDENTIFIER, kind_of
from onp_core.reading.delimited import DECLARATION, NO_SEPARATOR, head_text
from onp_core.reading.options import ReadOptions
from onp_core.reading.separator import find_separator, has_typed_column, regularity, sample_rows
from onp_core.reading.spmf import COMMENT_MARKS, SEQUENCE_LINE

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_SAMPLE_CELLS = 2_000


def binary_format(data: bytes) -> str | None:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    return "parquet" if data.startswith(b"PAR1\x15") else None


def text_format(text: bytes, suffix: str, options: ReadOptions, as_numbers: bool | None) -> str:
    top = head_text(text)
    lines = [line for line in map(str.strip, top.split("\n")[:500]) if line]
    if next((line for line in lines if not line.startswith(";")), "").startswith(">"):
        return "fasta"
    content = [line for line in lines if not line.startswith(COMMENT_MARKS)]
    if top.startswith(("@CONVERTED", "@ITEM=")) or (
        content and all(map(SEQUENCE_LINE.fullmatch, content[:20]))
    ):
        return "spmf"
    if options.named_columns or options.header is not None or DECLARATION.match(text):
        return "table"
    is_named_table = suffix in _TABLE_SUFFIXES
    cells = [found[0] for found in islice(re.finditer(r'[^\s;|"]+', top), _SAMPLE_CELLS)]
    parts = [part for cell in cells for part in cell.split(",")]
    kinds = [kind_of(part) for part in parts]
    starts_with_numbers = lines and all(
        kind_of(part) in ("number", "empty") for part in re.split(r'[\s;|,"]+', lines[0][:1000])
    )
    if (
        starts_with_numbers
        and "number" in kinds
        and 5 * kinds.count("text") <= len(kinds)
        and "date" not in kinds
    ):
        if as_numbers or is_named_table or any(re.search(r"\d\.\d", cell) for cell in cells):
            return "numbers"
        if all(line.isdecimal() for line in lines) and any(
            len(line) > 7 or IDENTIFIER.fullmatch(line) for line in lines
        ):
            return "characters"
        return (
            "numbers"
            if len(cells) == len(lines) > 1 and all(cell.count(",") < 2 for cell in cells)
            else "words"
        )
    separator = options.separator or find_separator(top, options.decimal or ".")
    rows = sample_rows(top, separator or NO_SEPARATOR)
    width, share = regularity(rows)
    # "yes" and "no" are words too, so between spaces they do not make a table.
    is_typed = (
        has_typed_column(rows, ("number", "date")) if separator == " " else has_typed_column(rows)
    )
    has_header = bool(rows) and all(kind_of(cell) in ("text", "empty") for cell in rows[0])
    if (
        len(rows) > 1
        and share >= 0.8
        and is_typed
        and (has_header or as_numbers or "date" in kinds)
    ):
        return "table"
    if as_numbers or (is_named_table and share >= 0.8):
        return "table"
    has_several = (
        options.separator or width > 1 or any(re.search(r"\S[\s;,|]+\S", line) for line in lines)
    )
    return "words" if has_several else "characters"
