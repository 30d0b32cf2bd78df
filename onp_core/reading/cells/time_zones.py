"""Offsets from UTC, and named zones with their repeated autumn hour."""

from __future__ import annotations

import re
from datetime import datetime

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import counted, joined
from onp_core.model.database import Array
from onp_core.reading.cells.columns import Column, first_true
from onp_core.reading.cells.time_values import (
    DAY,
    MINUTE,
    UNKNOWN,
    Times,
    instants_in,
    local_clock,
    steps_in_file,
)

OFFSET = r" ?(?:(?:UTC|GMT)? ?[-+][0-9]{2}(?::?[0-9]{2})?|(?:UTC|GMT)(?:[-+][0-9])?|Z)$"
_USUAL_END = r"^[0-9:.]{2}[0-9][-+][0-9]{2}:[0-9]{2}$"
_ZONED_CLOCK = re.compile(r"[0-9]:[0-9]{2}(?:[.,][0-9]+)?(?: ?[AaPp][Mm])?" + OFFSET)
# As JavaScript, Java and Go write it: +0100 (Central European Time), +01:00[Europe/Paris].
_AFTER_AN_OFFSET = r"(:[0-9.]+ ?(?:GMT|UTC)?(?:[-+][0-9:]{2,5}|Z))(?: ?[(\[].*| [A-Z]{3,5})\s*$"
_NAME = r"([0-9]:[0-9][0-9.]+(?: ?[AaPp][Mm])?) ?\(?([A-Z][A-Z/]{2,8}|[ECMP]T)\)?\s*$"
_IN_GERMAN = {"MEZ": "CET", "MESZ": "CEST"}
# Where a name is looked up. CST is also China's and IST Ireland's, so the order decides.
_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Lisbon", "Europe/Athens", "Europe/Moscow"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
    *("America/Halifax", "America/St_Johns", "America/Anchorage", "Pacific/Honolulu"),
    *("Australia/Sydney", "Australia/Adelaide", "Australia/Perth", "Pacific/Auckland"),
    *("Asia/Tokyo", "Asia/Seoul", "Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"),
)


def without_zone_names(
    column: Column, text: pl.Series, sample: list[str], zone: str | None, notes: list[str]
) -> pl.Series:
    """With +02:00 for CEST. A lone name that is not known is simply the local clock."""
    if any(re.search(_AFTER_AN_OFFSET, cell) for cell in sample):
        return text.str.replace(_AFTER_AN_OFFSET, "${1}")
    if not any(re.search(_NAME, cell) for cell in sample):
        return text
    names = text.str.extract(_NAME, 2).replace(_IN_GERMAN)
    present = names.drop_nulls().unique(maintain_order=True).to_list()
    if set(present) <= {"UTC", "GMT"} and not any(")" in cell for cell in sample):
        return text
    try:
        known = [_offsets_by_name(each) for each in filter(None, (zone, *_ZONES))]
    except pl.exceptions.PolarsError:
        raise _unknown_zone(str(zone)) from None
    # A zone that has all the names comes first: IST beside GMT is Ireland's.
    known.sort(key=lambda each: not each.keys() >= set(present))
    offsets = {name: offset for each in reversed(known) for name, offset in each.items()}
    bare = text.str.replace(_NAME, "${1}")
    if (names.is_null() & text.str.contains(":") & ~text.str.contains(OFFSET)).any():
        notes.append(Note("Only some times name their zone, so all go by the clock", "timezone"))
        return bare
    if unknown := [name for name in present if name not in offsets]:
        if len(present) == 1:
            return bare
        raise column.refusal(
            first_true(names == unknown[0]) or 0,
            "has a time zone that is not known",
            "Name the place with ",
            Mention("timezone"),
            ".",
        )
    read = [f"{name} as {offsets[name]}" for name in present]
    notes.append(Note(f"Read {joined(read)}", "timezone"))
    return bare + names.replace_strict(offsets, default="")


def _offsets_by_name(zone: str) -> dict[str, str]:
    seasons = pl.Series([datetime(2020, 1, 15), datetime(2020, 7, 15)]).dt.replace_time_zone(zone)
    return {"UTC": "+00:00", **dict(each.split() for each in seasons.dt.to_string("%Z %:z"))}


def _unknown_zone(zone: str) -> InputError:
    return InputError(
        Mention("timezone"), f" must be a name like Europe/Paris, not {quote_for_message(zone)}."
    )


def have_offsets(sample: list[str]) -> bool:
    return any(map(_ZONED_CLOCK.search, sample))


def split_offsets(column: Column, text: pl.Series) -> tuple[pl.Series, Array]:
    """The text without its offsets, and those in microseconds."""
    ends = text.str.tail(len(":00+01:00"))
    if ends.unique().str.contains(_USUAL_END).all():  # far quicker than searching each cell
        zones, rest = ends.str.tail(len("+01:00")), text.str.head(-len("+01:00"))
    else:
        zones, rest = text.str.extract(f":.*?({OFFSET})"), text.str.replace(OFFSET, "")
    if (bad := first_true(text.str.contains(":") & zones.is_null())) is not None:
        raise column.refusal(bad, "has no UTC offset, though other rows do", "Mend it.")
    if zones.has_nulls():  # a date with no clock time goes by the offset of the time before it
        zones = zones.forward_fill().backward_fill()
        rest = rest.zip_with(text.str.contains(":").fill_null(False), text)
    offsets = {zone: _offset(zone) for zone in zones.drop_nulls().unique()}
    shifts = zones.replace_strict(offsets, default=0, return_dtype=pl.Int64).to_numpy()
    return rest, shifts


def _offset(zone: str) -> int:
    found = re.search(r"([-+])(\d\d?):?(\d\d)?", zone)
    if not found:
        return 0
    return int(found[1] + "1") * (int(found[2]) * 60 + int(found[3] or 0)) * MINUTE


def in_zone(
    times: Times, zone: str, column: Column, groups: Array | None, notes: list[str]
) -> Times:
    """With the local clock of absolute times, or the instants of local ones."""
    clock = times.instants
    try:
        if times.is_absolute:
            return times._replace(clock=local_clock(clock, zone), zone=zone)
        instants = instants_in(zone, clock, "null").copy()
    except pl.exceptions.PolarsError:
        raise _unknown_zone(zone) from None
    is_open = (instants == UNKNOWN) & (clock != UNKNOWN)
    if len(rows := np.flatnonzero(is_open)):
        earlier = instants_in(zone, clock[rows], "earliest")
        later = instants_in(zone, clock[rows], "latest")
        if (is_bad := earlier == UNKNOWN).any():
            raise column.refusal(
                rows[is_bad.argmax()],
                f"the clocks skipped in {zone}",
                "Check ",
                Mention("timezone"),
                ".",
            )
        instants[rows] = np.where(_is_second_pass(clock, is_open, groups), later, earlier)
        notes.append(
            f"{counted(len(rows), 'row')} in the hour that the clocks repeat placed by the "
            "file's order"
        )
    return times._replace(instants=instants, is_absolute=True, zone=zone)


def _runs_backwards(clock: Array, is_open: Array, groups: Array | None) -> Array:
    """For each open row, whether its group has the newest first, or else the file does."""
    rows, sizes, _ = steps_in_file(clock, groups)
    votes = np.sign(sizes) * ~(is_open[rows[1:]] & is_open[rows[:-1]])
    overall = votes.sum() or np.sign(np.diff(clock[(clock != UNKNOWN) & ~is_open])).sum()
    if groups is None:
        return np.full(np.count_nonzero(is_open), overall < 0)
    own = np.bincount(groups[rows[1:]] + 1, votes, groups.max() + 2)[groups[is_open] + 1]
    return np.where(own == 0, overall, own) < 0


def _is_second_pass(clock: Array, is_open: Array, groups: Array | None) -> Array:
    """For each row in a repeated hour, whether the clocks had gone back by then."""
    rows = np.flatnonzero(is_open)
    night = ["group", "day"]
    frame = pl.DataFrame(
        {
            "row": rows,
            "turn": np.where(_runs_backwards(clock, is_open, groups), -rows, rows),
            "group": np.zeros_like(rows) if groups is None else groups[rows],
            "day": clock[rows] // DAY,
            "clock": clock[rows],
        }
    ).sort("turn")
    frame = frame.with_columns(
        falls=(pl.col("clock").diff() < 0).fill_null(False).over(night),
        copy=pl.int_range(pl.len()).over(*night, "clock"),
        copies=pl.len().over(*night, "clock"),
    )
    # If the clock is not seen to go back once, a reading on the minute that comes twice tells.
    is_copy = (2 * pl.col("copy") >= pl.col("copies")) & (pl.col("clock") % MINUTE == 0)
    is_later = (
        pl.when(pl.col("falls").sum().over(night) == 1)
        .then(pl.col("falls").cum_sum().over(night) > 0)
        .otherwise(is_copy)
    )
    return frame.select("row", later=is_later).sort("row")["later"].to_numpy()
