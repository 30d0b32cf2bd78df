"""Text with one sequence a line."""

import unicodedata
from typing import Any

import numpy as np

from onp_core.base import limits
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import offsets_of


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
