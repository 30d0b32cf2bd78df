"""Amounts: numbers with a currency, a percent sign, a unit, or an accountant's brackets."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

_SIGNS = "$¢£¥֏฿\u20a0-\u20bf"
_CODES = "USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|RUB|KRW"
CURRENCY = rf"[A-Z]{{0,2}}[{_SIGNS}]|{_CODES}|kr\.?|Fr\.|Rs\.?|zł|Kč"
_WELL_KNOWN = re.compile(
    rf"{CURRENCY}|[%‰]|° ?[CF]?|[℃℉]|[kmµμ]?g|lbs?|oz|[kcmµμ]?m[23²³]?|mi|ft|m?[lL]|m?s|sec|min|h"
    r"|[kMG]?Wh?|[km]V|mA|[hkM]?Pa|m?bar|psi|mmHg|[kMG]?Hz|[kKMGT]i?B|dB|pp[mb]|[br]pm|mph|k?cal"
    r"|[a-zµμ]{1,4}/(?:s|h|min|d?[lL]|m[23²³])"
)

# The same pattern serves Python and polars. It is loose about the digits, which are checked later.
AMOUNT = (
    rf"^(?P<outer>[-+(]?) ?(?P<before>{CURRENCY}|%)? ?(?P<inner>[-+(]?) ?"
    r"(?P<digits>[0-9.,]*[0-9](?:[ '’][0-9.,]*[0-9])*[.,]?(?:[eE][-+]?[0-9]+)?|[-–])"
    r" ?(?P<closer>[-)]?) ?"
    rf"(?P<after>(?:° |[^\W\d_]|[%‰°℃℉{_SIGNS}])(?:[^\W\d_]|[/²³·.{_SIGNS}])*[23]?|/[a-z]+)?"
    r" ?(?P<last>[-)]?)$"
)
SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
"""What the marks round the digits, joined, may be, and the sign that they mean."""

_AMOUNT = re.compile(AMOUNT)


class Amount(NamedTuple):
    digits: str
    """With the sign."""
    unit: str


def amount_of(cell: str) -> Amount | None:
    """For guessing, so only with a well-known unit or none: 2B and 5xx are names."""
    found = _AMOUNT.match(" ".join(cell.replace("−", "-").split())) if len(cell) < 40 else None
    if not found:
        return None
    sign = SIGNS.get("".join(found.group("outer", "inner", "closer", "last")))
    unit = (found["before"] or "") + (found["after"] or "")
    if sign is None or (unit and not _WELL_KNOWN.fullmatch(unit)):
        return None
    return Amount(sign + found["digits"], unit)


def shared_unit(cells: Iterable[str]) -> str | None:
    """The one unit of four in five of the cells; "" for bare numbers, None if there is none."""
    counts = Counter(cells)
    units, others = Counter[str](), 0
    for cell, count in counts.items():
        if amount := amount_of(cell):
            units[amount.unit] += count
        elif 5 * (others := others + count) > counts.total():
            return None
    named = [unit for unit in units if unit]
    return None if len(named) > 1 or not units else "".join(named)
