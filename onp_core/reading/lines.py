"""Text with one sequence a line, as characters or as separated words."""

import csv
import unicodedata
from typing import Any

import numpy as np

from onp_core import limits
from onp_core.database import SequenceDatabase, offsets_of
from onp_core.errors import InputError


def text_lines(text: bytes) -> list[str]:
    """The lines that hold something, trimmed."""
    lines = unicodedata.normalize("NFC", text.decode()).split("\n")
    return [line for line in map(str.strip, lines) if line]


def from_characters(lines: list[str], **layout: Any) -> SequenceDatabase:
    lines = ["".join(line.split()) for line in lines]
    offsets = offsets_of([len(line) for line in lines])
    limits.refuse_above(limits.SYMBOLS, int(offsets[-1]), "symbols")
    points = np.frombuffer("".join(lines).encode("utf-32-le"), np.uint32)
    occurs = np.zeros(int(points.max(initial=0)) + 1, bool)
    occurs[points] = True
    symbols = [chr(point) for point in np.flatnonzero(occurs)]
    codes = (np.cumsum(occurs, dtype=np.int32) - 1)[points]
    return SequenceDatabase.from_codes(codes, symbols, offsets=offsets, **layout)


def word_separator(lines: list[str]) -> str:
    """A tab, semicolon or comma if most lines of several words have one; else a space."""
    several = [line for line in lines[:1000] if any(mark in line for mark in " \t;,|")]
    for mark in "\t;,|":
        if sum(mark in line for line in several) * 2 > len(several):
            return mark
    return " "


def split_words(lines: list[str], separator: str) -> list[list[str]]:
    """Double quotes hold a word together, as in CSV."""
    rows = []
    for number, line in enumerate(lines, 1):
        if '"' not in line:
            words = line.split(None if separator == " " else separator)
        else:
            try:
                words = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"Sequence {number:,} cannot be split: {error}.") from None
        rows.append([word for word in map(str.strip, words) if word])
    return rows
