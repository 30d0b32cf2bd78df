"""What version 2 stores and a project of version 1 lacks, worked out as far as it can be."""

from typing import Any

import numpy as np

from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.model.database import Array
from onp_core.project.schema import SequencesRecord
from onp_core.reading.cells.time_values import instants_in
from onp_core.reading.options import ReadOptions

# How version 1 began its note.
_SEVERAL_OFFSETS = "Times have several UTC offsets"
_LOCAL_CLOCK = (
    "This project holds only the local clock, so elapsed time may be an hour off across a clock "
    "change until the file is imported again"
)
_HOUR = np.timedelta64(1, "h")


def is_regular(record: SequencesRecord, options: ReadOptions) -> bool:
    if record.is_regular is not None:
        return record.is_regular
    if options.sampling is not None:
        return options.sampling == "regular"
    is_untimed_series = record.values is not None and record.times is None
    return record.step is not None or bool(options.columns) or is_untimed_series


def places_of_falls(instants: Array, offsets: Array) -> Array:
    """Those that are earlier than the place before them in their sequence."""
    falls = instants[1:] < instants[:-1]
    falls[offsets[1:-1] - 1] = False
    return np.flatnonzero(falls) + 1


def added_to(
    record: SequencesRecord, offsets: Array, times: Array | None, options: ReadOptions
) -> dict[str, Any]:
    """Keywords for `Sequences`."""
    added: dict[str, Any] = {}
    if options.group and not options.split and record.values is None:
        added["case_edges"] = np.ones((len(offsets) - 1, 2), bool)
    if times is None:
        return added
    instants = None
    if options.timezone:
        instants = _in_zone(times, offsets, options.timezone, is_regular=record.step is not None)
    if instants is None:
        instants = times
        has_offsets = any(note.startswith(_SEVERAL_OFFSETS) for note in record.notes)
        if options.timezone or has_offsets or len(places_of_falls(times, offsets)):
            added["notes"] = tuple(map(Note.from_stored, (*record.notes, _LOCAL_CLOCK)))
    return added | {"instants": _never_falling(instants, offsets)}


def _in_zone(times: Array, offsets: Array, zone: str, is_regular: bool) -> Array | None:
    """None if this computer does not know the zone."""

    def converted(clock: Array, ambiguous: Any) -> Array:
        return instants_in(zone, clock, ambiguous).view("datetime64[us]").copy()  # UNKNOWN is NaT

    try:
        instants, later = converted(times, "earliest"), converted(times, "latest")
    except pl.exceptions.PolarsError:
        return None
    # A filled hole can hold a time that the clocks skipped. It goes by the clock of the day before.
    skipped = np.isnat(instants)
    if skipped.any():
        day_before = converted(times[skipped] - 48 * _HOUR, "earliest")
        instants[skipped] = later[skipped] = day_before + 48 * _HOUR
    # In the hour that comes twice, a time is the later one once the clock has gone back.
    for place in np.setdiff1d(np.flatnonzero(instants != later), offsets):
        before = instants[place - 1]
        if instants[place] < before or (is_regular and instants[place] == before):
            instants[place] = later[place]
    shifts = times - instants
    return times if (shifts == shifts[0]).all() else instants


def _never_falling(instants: Array, offsets: Array) -> Array:
    """Where the clock goes back, time stands still until it has caught up."""
    falls = places_of_falls(instants, offsets)
    if not len(falls):
        return instants
    mended = instants.copy()
    for sequence in np.unique(offsets.searchsorted(falls, side="right") - 1):
        span = slice(offsets[sequence], offsets[sequence + 1])
        mended[span] = np.maximum.accumulate(instants[span])
    return mended
