"""Fitting text into a picture with no font at hand, by a generous guess at its width."""

import unicodedata
from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

SIZE = 11
BOLD = 1.08
"""How many times as wide bold text is."""


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw@%…—":
        return 1
    if letter in " fijlrtI.,:;'|!()-":
        return 0.32
    return 0.74 if letter.isupper() else 0.56


def width_of(text: str) -> float:
    return SIZE * sum(map(_letter_width, text))


def _fitting(text: str, width: float) -> int:
    """How many of its first letters fit."""
    return bisect(list(accumulate(map(width_of, text))), width + 1e-6)


def wrapped(text: str, width: float, most_lines: int) -> list[str]:
    """Broken at spaces where it can be. If it is too long, the last line ends in an ellipsis."""
    rest = " ".join(text.split())
    lines: list[str] = []
    while (fits := _fitting(rest, width)) < len(rest):
        if len(lines) == most_lines - 1:
            return [*lines, rest[: _fitting(rest, width - SIZE)].rstrip() + "…"]
        cut = space if (space := rest.rfind(" ", 0, fits + 1)) > 0 else max(fits, 1)
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip()
    return [*lines, rest]


def distinct_lines(
    names: Iterable[str], width: float, most_lines: int
) -> tuple[dict[str, list[str]], list[str]]:
    """Each name's lines; and a key to those that got a number because they would look alike."""
    lines = {name: wrapped(name, width, most_lines) for name in names}
    uses = Counter(map(tuple, lines.values()))
    alike = [name for name, own in lines.items() if uses[tuple(own)] > 1]
    key = [f"[{number}] {name}" for number, name in enumerate(alike, 1)]
    lines |= {name: wrapped(text, width, most_lines) for name, text in zip(alike, key, strict=True)}
    return lines, key
