"""How many misses a rule puts up with."""

import math
import re
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

import numpy as np

from onp_core.base.errors import InputError, quote_for_message

_BY_CHANCE = 0.001  # for one rule, so that a file of dozens is seldom broken by chance
_PERCENT = re.compile(r"\s*(\d{1,3}(?:\.\d{1,12})?)\s*%\s*")


def read_share(given: object) -> Fraction:
    found = _PERCENT.fullmatch(given) if isinstance(given, str) else None
    if found and Fraction(found[1]) <= 100:
        return Fraction(found[1]) / 100
    if given in (0, "0", "") and not isinstance(given, bool):
        return Fraction(0)
    raise InputError(
        f'A share is from "0%" to "100%", such as "1%", not {quote_for_message(given)}.'
    )


def share_text(share: Fraction) -> str:
    return f"{Decimal(100 * share.numerator) / share.denominator:f}%"


def rounded_up(share: float) -> Fraction:
    """To two figures."""
    upward = Context(prec=2, rounding=ROUND_CEILING)
    return min(Fraction(upward.create_decimal(f"{share:.12f}")), Fraction(1))


def tolerated(share: Fraction, occasions: int, allow_chance: bool, together: float = 1) -> int:
    """With `allow_chance`, a number that misses at that share hardly ever exceed.

    `together` is how many misses come at once, as those of one case do.
    """
    plain = math.floor(share * occasions)
    if not allow_chance or not 0 < share < 1 or not occasions:
        return plain
    by_chance = _most_by_chance(float(share), math.ceil(occasions / together))
    return max(plain, min(round(by_chance * together), occasions - 1))


def _most_by_chance(rate: float, occasions: int) -> int:
    mean = rate * occasions
    counts = np.arange(min(occasions, int(mean + 10 * math.sqrt(mean) + 20)))
    # Each binomial probability follows from the one before.
    steps = np.log((occasions - counts) / (counts + 1) * rate / (1 - rate))
    logs = occasions * math.log1p(-rate) + np.append(0, steps.cumsum())
    return int(np.exp(logs).cumsum().searchsorted(1 - _BY_CHANCE))
