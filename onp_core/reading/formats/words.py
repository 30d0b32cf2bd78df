"""One sequence a line, as separated words. Text that is nothing else is read so."""

import csv
import re
from dataclasses import replace

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.reading.cells.paths import arrow_in
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.sequences.lines import named_lines, text_lines


@file_format("words", "Lines of words", ".txt", Clue.NOTHING, lambda given: True)
def read_words(given: Input) -> SequenceDatabase:
    lines = text_lines(given.uncommented)
    names, separator = None, given.options.separator
    if separator in (None, " ") and (named := named_lines(lines)):
        names, lines = named
        given.notes.append(Note("Each line starts with the name of its sequence", "separator"))
    words = split_words(lines, separator or word_separator(lines))
    given.notes.append(Note("Each line is a sequence of words", "format"))
    database = SequenceDatabase.from_sequences(filter(None, words))
    if names is None:
        return database
    kept = [name for name, own in zip(names, words, strict=True) if own]
    return replace(database, names=unique_names(pl.Series(kept, dtype=pl.String)))


def word_separator(lines: list[str]) -> str:
    """A pattern for arrows; a tab, semicolon or comma if most lines have one; else a space."""
    if arrow := arrow_in(lines[:1000]):
        return arrow
    several = [line for line in lines[:1000] if any(mark in line for mark in " \t;,|")]
    for mark in "\t;,|":
        if sum(mark in line for line in several) * 2 > len(several):
            return mark
    return " "


def split_words(lines: list[str], separator: str) -> list[list[str]]:
    """Double quotes hold a word together, as in CSV."""
    rows = []
    for number, line in enumerate(lines, 1):
        if len(separator) > 1:
            words = re.split(separator, line)
        elif '"' not in line:
            words = line.split(None if separator == " " else separator)
        else:
            try:
                words = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"Sequence {number:,} cannot be split: {error}.") from None
        if not line.isascii() or "  " in line:  # look-alike spaces are one space
            words = [" ".join(word.replace("\u200b", "").split()) for word in words]
        rows.append([word for word in map(str.strip, words) if word])
    return rows
