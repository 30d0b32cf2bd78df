"""Searching a part of data that is too large, and saying so."""

import numpy as np

from onp_core.base.words import percent
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequences import offsets_of

_LONGEST_PIECE = 20_000
_LEAST_DRAWN = 500


def sample_of(database: SequenceDatabase, most: int) -> SequenceDatabase:
    """About so many symbols: whole sequences drawn with a fixed seed, or pieces of long ones."""
    if database.size <= most:
        return database
    starts = database.offsets[:-1]
    for sequence in np.flatnonzero(database.lengths > _LONGEST_PIECE):
        start, stop = database.offsets[sequence : sequence + 2]
        starts = np.append(starts, np.arange(start + _LONGEST_PIECE, stop, _LONGEST_PIECE))
    starts = np.sort(starts)
    lengths = np.diff(starts, append=database.size)
    drawn = np.random.default_rng(0).permutation(len(starts))
    is_drawn = np.zeros(len(starts), bool)
    is_drawn[drawn[: lengths[drawn].cumsum().searchsorted(most, side="right")]] = True
    places = np.flatnonzero(is_drawn.repeat(lengths))
    edges = None
    if database.case_edges is not None:
        starts, stops = starts[is_drawn], (starts + lengths)[is_drawn]
        sequences = database.sequence_at(starts)
        is_own = [starts == database.offsets[sequences], stops == database.offsets[sequences + 1]]
        edges = database.case_edges[sequences] & np.transpose(is_own)
    return SequenceDatabase(
        codes=database.codes[places],
        alphabet=database.alphabet,
        offsets=offsets_of(lengths[is_drawn]),
        values=None if database.values is None else database.values[places],
        case_edges=edges,
        **database.moments_at(places),
    )


def sample_note(what: str, sample: SequenceDatabase, database: SequenceDatabase) -> str:
    return (
        f"{what} were looked for in a random {percent(sample.size / database.size)} of the data, "
        "so rare ones may be missed. Each finding was then counted on all of it."
    )


def sequences_drawn(database: SequenceDatabase, most: int) -> Array:
    """Flags for whole sequences, drawn with a fixed seed, that have about so many symbols."""
    drawn = np.random.default_rng(0).permutation(len(database))
    count = max(database.lengths[drawn].cumsum().searchsorted(most, side="right"), _LEAST_DRAWN)
    is_drawn = np.zeros(len(database), bool)
    is_drawn[drawn[:count]] = True
    return is_drawn
