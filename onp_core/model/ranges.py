"""A range of numbers as a rule names it: "5", "< 30", "30–39" or "≥ 40"."""

import math
import re
from typing import NamedTuple

_NUMBER = r"\s*(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)\s*"
_ONE_SIDED = re.compile(rf"\s*(<=?|>=?|≤|≥|){_NUMBER}")
_TWO_SIDED = re.compile(rf"{_NUMBER}(?:–|-|to){_NUMBER}")


class Range(NamedTuple):
    """Both ends belong to it."""

    low: float
    high: float


def range_in(text: str, is_whole: bool) -> Range | None:
    """As the levels of an attribute are named: "30–40" holds 40 only among whole numbers."""
    if found := _TWO_SIDED.fullmatch(text):
        high = float(found[2])
        return Range(float(found[1]), high if is_whole else math.nextafter(high, -math.inf))
    if not (found := _ONE_SIDED.fullmatch(text)):
        return None
    sign, edge = found[1], float(found[2])
    if sign in ("<", ">"):
        edge = math.nextafter(edge, -math.inf if sign == "<" else math.inf)
    return Range(
        -math.inf if sign.startswith(("<", "≤")) else edge,
        math.inf if sign.startswith((">", "≥")) else edge,
    )
