"""Times in a format that the user gives, with the meaning that it has in Python."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column
from onp_core.reading.cells.time_formats import END_OF_DAY, parsed, respelled
from onp_core.reading.cells.time_values import DAY, UNKNOWN, cure

_DIRECTIVE = re.compile(r"%([-_0.:#]*[0-9]?.)")
_PYTHONS = frozenset("aAwdbBmyYHIpMSfzZjUWcxXGuV%")
# polars is far quicker, and reads these as Python does.
_ALIKE = frozenset("dbBmyYHIpMS")
# Each is added, as Python assumes it, if the format has none of the letters.
_DEFAULTS = (
    ("yY", "%Y", "1900"),
    ("mbB", "%m", "01"),
    ("d", "%d", "01"),
    ("HI", "%H", "00"),
    ("M", "%M", "00"),
)
_MICROSECOND = timedelta(microseconds=1)


class GivenFormat:
    def __init__(self, form: str) -> None:
        self.form = form.strip()
        self._letters = {found.lstrip("-_0") for found in _DIRECTIVE.findall(form)}
        self._is_pythons = set(_DIRECTIVE.findall(form)) <= _PYTHONS
        if not self._letters:
            raise InputError(
                Mention("time_format", form),
                " is not serial, unix, number, or a format like %d.%m.%Y %H:%M.",
            )

    def has(self, letters: str) -> bool:
        return not self._letters.isdisjoint(letters)

    @property
    def has_year(self) -> bool:
        return self.has("yYGgcxFDvs+")

    @property
    def has_date(self) -> bool:
        return self.has_year or self.has("dembBhjUW")

    def fits(self, cell: str) -> bool:
        return self._by_python(cell) is not None

    def read(
        self, column: Column, text: pl.Series, missing: tuple[str, ...]
    ) -> tuple[Array, Array | None]:
        """Clock times, and their offsets from UTC if the format has them."""
        clock = self._quickly(text)
        left = np.flatnonzero(clock == UNKNOWN)
        text = column._replace(cells=text.gather(left)).known_text(missing)
        ends_a_day = text.str.contains(END_OF_DAY).fill_null(False).to_numpy()
        again = self._quickly(respelled(text))
        clock[left] = np.where(again == UNKNOWN, UNKNOWN, again + DAY * ends_a_day)
        is_left = (again == UNKNOWN) & text.is_not_null().to_numpy()
        left, text = left[is_left], text.filter(is_left)
        cells, stamps = text.unique(maintain_order=True), []
        for cell in cells:
            if (stamp := self._by_python(cell)) is None:
                raise column.refusal(
                    left[(text == cell).arg_true()[0]],
                    "is not a date or time in the given format",
                    *cure("check"),
                )
            stamps.append(stamp)
        if not stamps:
            return clock, None
        which = text.replace_strict(cells, np.arange(len(cells))).to_numpy()
        plain = np.array([stamp.replace(tzinfo=None) for stamp in stamps], "datetime64[us]")
        clock[left] = plain.view(np.int64)[which]
        if not self.has("z"):
            return clock, None
        shifts = np.zeros(len(clock), np.int64)
        offsets = [(stamp.utcoffset() or timedelta()) // _MICROSECOND for stamp in stamps]
        shifts[left] = np.array(offsets)[which]
        return clock, shifts

    def _quickly(self, text: pl.Series) -> Array:
        """UNKNOWN for whatever is left to Python."""
        form = re.sub(r"(?<=%S)[.,]%f", "%.f", self.form)
        if not self._is_pythons:  # such as %F or %.3f, which only polars knows
            return parsed(text, form)
        if "%f" in form or not self._letters <= _ALIKE | {"f"} or self.has("I") != self.has("p"):
            return np.full(len(text), UNKNOWN)
        lacking = [each for each in _DEFAULTS if not self.has(each[0])]
        is_whole_date = lacking == list(_DEFAULTS[-2:]) and not self.has("S")
        if lacking and not is_whole_date:
            form += "".join(f"|{directive}" for _, directive, _ in lacking)
            text = text + "".join(f"|{value}" for _, _, value in lacking)
        return parsed(text, form)

    def _by_python(self, cell: str) -> datetime | None:
        form = self.form
        if not self.has_year:  # Python assumes the same, but warns
            cell, form = f"{cell}|1900", f"{form}|%Y"
        try:
            return datetime.strptime(cell, form)
        except (ValueError, re.error):
            return None
