"""Searching a part of data that is too large, and saying so."""

from dataclasses import replace

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array, SequenceDatabase


def sample_of(database: SequenceDatabase, most: int) -> SequenceDatabase:
    """About so many symbols: whole sequences drawn with a fixed seed, or pieces of long ones."""
    if database.size <= most:
        return database
    starts, longest = database.offsets[:-1], thresholds.LONGEST_PIECE
    for sequence in np.flatnonzero(database.lengths > longest):
        start, stop = database.offsets[sequence : sequence + 2]
        starts = np.append(starts, np.arange(start + longest, stop, longest))
    starts = np.sort(starts)
    lengths = np.diff(starts, append=database.size)
    drawn = np.random.default_rng(0).permutation(len(starts))
    is_drawn = np.zeros(len(starts), bool)
    is_drawn[drawn[: lengths[drawn].cumsum().searchsorted(most, side="right")]] = True
    starts, lengths = starts[is_drawn], lengths[is_drawn]
    sample = database.pieces(starts, lengths)
    if sample.case_edges is None:
        return sample
    is_own_edge = np.isin([starts, starts + lengths], database.offsets).T
    return replace(sample, case_edges=sample.case_edges & is_own_edge)


def sequences_drawn(database: SequenceDatabase, most: int) -> Array:
    """Flags for whole sequences, drawn with a fixed seed, that have about so many symbols."""
    drawn = np.random.default_rng(0).permutation(len(database))
    count = max(
        database.lengths[drawn].cumsum().searchsorted(most, side="right"),
        thresholds.LEAST_SEQUENCES_DRAWN,
    )
    is_drawn = np.zeros(len(database), bool)
    is_drawn[drawn[:count]] = True
    return is_drawn
