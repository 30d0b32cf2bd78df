"""The value of `--every`: a period, and how the rows in each are summed up."""

import re
from typing import NamedTuple

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.model.gaps import MICROSECOND, UNIT_NOUNS, UNITS

SUMMARIES = {
    "mean": "Mean",
    "sum": "Sum",
    "min": "Lowest",
    "max": "Highest",
    "last": "Last",
    "count": "Number of rows",
}
_MONTHS_IN = {"mo": 1, "y": 12}
UNIT_NAMES = UNIT_NOUNS | {"mo": "month", "y": "year"}
_SPELLED_OUT = {name: unit for unit, name in UNIT_NAMES.items()}
_FORM = re.compile(r"([0-9]{1,4})? ?([a-z]+) ?(?:: ?([a-z]+))?")


class Every(NamedTuple):
    size: int
    unit: str
    summary: str | None
    """None leaves it to the kind of data."""

    @classmethod
    def parse(cls, text: str) -> "Every":
        found = _FORM.fullmatch(text.strip().lower())
        count, unit, summary = found.groups() if found else ("", "", "")
        unit = _SPELLED_OUT.get(unit.removesuffix("s"), unit)
        if unit not in UNIT_NAMES or not int(count or 1):
            raise InputError(
                Mention("every"),
                " must be a whole number of s, min, h, d, w, mo or y, such as 15min or 1d:sum, "
                f"not {quote_for_message(text)}.",
            )
        if summary not in (None, *SUMMARIES):
            raise InputError(
                Mention("every"),
                f" may end in one of {', '.join(SUMMARIES)}, not {quote_for_message(summary)}.",
            )
        return cls(int(count or 1), unit, summary)

    def __str__(self) -> str:
        return f"{self.size}{self.unit}" + (f":{self.summary}" if self.summary else "")

    @property
    def months(self) -> int:
        """0 for a period of fixed length."""
        return self.size * _MONTHS_IN.get(self.unit, 0)

    @property
    def micros(self) -> int:
        """0 for a period of months."""
        return self.size * (UNITS[self.unit] // MICROSECOND) if self.unit in UNITS else 0
