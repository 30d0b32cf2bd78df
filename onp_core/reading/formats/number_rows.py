"""Rows of numbers with no header, of any lengths. One number a line is one sequence."""

from __future__ import annotations

import re

import numpy as np

from onp_core.base.late import pl
from onp_core.reading.cells.columns import Column, categories
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.formats.text_sample import TABLE_SUFFIXES
from onp_core.reading.sequences.readings import Readings
from onp_core.reading.tables.separator import find_separator


def _is_number_rows(given: Input) -> bool:
    """Whole numbers, several to a line, are more often codes, and are left to be words."""
    sample = given.sample
    if not sample.is_numeric:
        return False
    has_fractions = any(re.search(r"\d\.\d", word) for word in sample.words)
    if given.as_numbers or given.source.suffix in TABLE_SUFFIXES or has_fractions:
        return True
    is_one_a_line = len(sample.lines) > 1 and not re.search(r"[ \t;|]", "".join(sample.lines))
    has_lists = any(word.count(",") > 1 for word in sample.words)
    return is_one_a_line and not has_lists and not sample.is_strings_of_digits


@file_format("numbers", "Lines of numbers", ".txt", Clue.COLUMNS, _is_number_rows)
def read_number_rows(given: Input) -> Readings:
    text, options, notes = given.uncommented, given.options, given.notes
    separator = options.separator or find_separator(given.sample.body, options.decimal)
    line = pl.col("cell").str.strip_chars()
    if separator == " ":
        cells = line.str.extract_all(r"\S+")
    else:
        cells = line.str.strip_chars_end((separator or "") + " ").str.split(separator or "\n")
    lines = pl.Series("cell", [text]).cast(pl.String).str.split("\n").explode().to_frame()
    lines = lines.with_row_index("row", 1).filter(
        line.str.strip_chars((separator or "") + " ") != ""
    )
    frame = lines.with_columns(cells).explode("cell")
    column = Column("", frame["cell"].str.strip_chars('" '), frame["row"])
    is_one_column = len(frame) == len(lines)
    notes.append(
        "One number a line, read as one series"
        if is_one_column
        else "Each row of numbers is a sequence"
    )
    groups = None if is_one_column else frame["row"].to_numpy().astype(np.int64)
    if given.as_numbers is False:
        codes, symbols = categories(column.text(options.missing))
        return Readings(values=codes, symbols=symbols, groups=groups)
    values = read_numbers(column, Spelling(options.decimal, options.missing, separator), notes)
    return Readings(values=values, groups=groups)
