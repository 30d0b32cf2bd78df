"""What a cell looks like, for guessing. Reading a column checks every cell properly."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Literal

from onp_core.reading.cells.units import amount_of, shared_unit

Kind = Literal["empty", "number", "date", "clock", "flag", "text"]

ERROR_CELL = "#ERROR!"
"""Stands for a workbook's error. It is unknown even among text, and unlike a blank never a no."""
UNKNOWN_MARKERS = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "nat", "<na>", "missing"}
    | {"-", "--", "---", "–", "—", "?", ".", "..", "\\n", "#n/a", "#na", "#nv", "#null!"}
    | {"#div/0!", "#value!", "#num!", "#ref!", "#name?", ERROR_CELL.lower()}
)
YES = frozenset({"yes", "y", "true", "t", "1", "1.0", "x", "✓", "ja", "oui", "si", "sí", "wahr"})
NO = frozenset({"no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch"})
MONTH_NAME = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"

NUMBER = re.compile(r"[-+−]?(?:\d+(?:[ '’\xa0\u202f]\d{3}|[.,]\d+)*[.,]?|[.,]\d+)(?:[eE][-+]?\d+)?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
IDENTIFIER = re.compile(r"0\d+|\d{16,}")
_DAY = r"\d\d?(?:st|nd|rd|th)?"
DATE = re.compile(
    r"(?:\d\d?:\d\d[:\d]*,? )?(?:[a-z]{3,9},? )?(?:"
    r"\d\d \d\d (?:19|20)\d\d(?!\d)|(?:19|20)\d\d \d\d \d\d(?!\d)|\d{4}[年년]|"
    r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)|\d{4}[-/]\d\d$|\d{8}T"
    r"|\d{4}[- ]?(?:q[1-4]|[mw]\d\d)$|q[1-4][-/ ]\d{4}$|\d\d/\d{4}$"
    rf"|(?:{_DAY}[-/. ]+(?:of )?)?{MONTH_NAME}[-/., ]+(?:{_DAY},? )?\d{{2,4}}"
    rf"|\d\d{MONTH_NAME}\d{{4}})",
    re.IGNORECASE,
)
CLOCK = re.compile(
    r"\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?|\.\d\d\.\d\d)? ?(?:[ap]\.?m\.?)?", re.IGNORECASE
)
CLOCK_RANGE = re.compile(
    r"\d\d?:[\d:]+(?: ?[ap]m)? ?(?:[-–]|to|bis) ?\d\d?:[\d:]+(?: ?[ap]m)?", re.I
)


def kind_of(cell: str) -> Kind:
    if _PLAIN_NUMBER.fullmatch(cell):
        return "number"
    if cell.lower() in UNKNOWN_MARKERS:
        return "empty"
    if DATE.match(cell) and not (len(cell) == 8 and cell[2] == "." and cell.endswith(".00")):
        return "date"
    if NUMBER.fullmatch(cell) and not re.fullmatch(r"\d\d?\.\d\d\.\d\d", cell):
        return "number"
    if CLOCK.fullmatch(cell) or CLOCK_RANGE.fullmatch(cell):
        return "clock"
    return "flag" if len(cell) > 1 and cell.lower() in YES | NO else "text"


def column_kind(cells: Iterable[str]) -> Kind:
    """The kind of four in five of the known cells, or else text."""
    kinds, counts = Counter[Kind](), Counter(cells)
    for cell, count in counts.items():
        kinds[kind_of(cell)] += count
    del kinds["empty"]
    if not kinds:
        return "empty"
    kind, count = kinds.most_common(1)[0]
    if kind != "text" and 5 * count >= 4 * kinds.total():
        return kind
    return "text" if column_unit(counts.elements()) is None else "number"


def column_unit(cells: Iterable[str]) -> str | None:
    known = [cell for cell in cells if cell.lower() not in UNKNOWN_MARKERS]
    return "" if known and all(map(_PLAIN_NUMBER.fullmatch, known)) else shared_unit(known)


def kind_in_column(cell: str, unit: str | None) -> Kind:
    """$5 is a number among other dollars, but 50% above bare numbers is a name."""
    kind = kind_of(cell)
    amount = amount_of(cell) if kind == "text" and unit is not None else None
    return "number" if amount and amount.unit in ("", unit) else kind


def folded(name: str) -> str:
    """A name without the differences of case and spacing that people do not mean."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("_", " ").split()).casefold()
