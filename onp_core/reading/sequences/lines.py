"""Text with one sequence a line."""

import re
import unicodedata
from typing import Any

import numpy as np

from onp_core.base import limits
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import offsets_of
from onp_core.reading.cells.kinds import kind_of

_NAMED = re.compile(r"([^\s,;|:]+)[,;|:\t] *([^,;|\t]*)")


def text_lines(text: bytes) -> list[str]:
    """The lines that hold something, trimmed."""
    lines = unicodedata.normalize("NFC", text.decode()).split("\n")
    return [line for line in map(str.strip, lines) if line]


def named_lines(lines: list[str]) -> tuple[list[str], list[str]] | None:
    """Lines like "block7,open read close" as their names and the rest. Names hardly recur."""
    if len(lines) < 3:
        return None
    names, rests = [], []
    for line in lines:
        if not (found := _NAMED.fullmatch(line)):
            return None
        names.append(found[1])
        rests.append(found[2])
    several = sum(len(rest.split()) > 2 and kind_of(rest) == "text" for rest in rests[:1000])
    are_names = len(set(names)) > 0.9 * len(names) and kind_of(names[-1]) != "date"
    return (names, rests) if are_names and 3 * several > len(rests[:1000]) else None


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
