"""Copies of a series that keep its smoothness, so that smoothness alone makes no finding.

The shuffle that keeps pairs knows only the bins. A smooth series remembers more: where in its
bin it stands, and which way it is going. So an absence must also stand out against these.
"""

from collections.abc import Iterator

import numpy as np

from onp_core import kernels
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.sequences import offsets_of

_TO_A_NEIGHBOUR = 0.75
_PARTS_OF_A_BIN = 6


def is_series(database: SequenceDatabase) -> bool:
    """Binned numbers, or symbols that move up and down their alphabet as if they were."""
    if database.cuts is not None:
        return True
    moves = np.delete(np.diff(database.codes), database.offsets[1:-1] - 1)
    moves = moves[moves != 0]
    if np.count_nonzero(database.counts) < 3 or not len(moves):
        return False
    up, down = np.mean(moves == 1), np.mean(moves == -1)
    return bool(up + down >= _TO_A_NEIGHBOUR and min(up, down) >= 0.25)


def _ranks(database: SequenceDatabase) -> Array:
    """Each place's rank by height. Among equals, the neighbours decide."""
    heights = database.codes if database.values is None else database.values
    around = np.convolve(np.pad(database.codes, 4, "edge"), [1, 2, 4, 8, 0, 8, 4, 2, 1], "valid")
    luck = np.random.default_rng(0).random(database.size)
    ranks = np.empty(database.size, np.int64)
    ranks[np.lexsort((luck, around, heights, database.codes))] = np.arange(database.size)
    return ranks


def _bare(database: SequenceDatabase, codes: Array, offsets: Array) -> SequenceDatabase:
    return SequenceDatabase(codes=codes, offsets=offsets, alphabet=database.alphabet)


def mirror_images(database: SequenceDatabase) -> list[SequenceDatabase]:
    """Backwards, upside down, and both. Smooth noise looks the same in each of them."""
    upside_down = np.sort(database.codes)[database.size - 1 - _ranks(database)]
    backwards = database.size - database.offsets[::-1]
    return [
        _bare(database, database.codes[::-1], backwards),
        _bare(database, upside_down, database.offsets),
        _bare(database, upside_down[::-1], backwards),
    ]


def fine_shuffles(database: SequenceDatabase, copies: int) -> Iterator[SequenceDatabase]:
    """Shuffles that keep the pairs of much finer bins. All sequences are shuffled as one."""
    codes = database.codes
    within = _ranks(database) - offsets_of(database.counts)[codes]
    states = codes * _PARTS_OF_A_BIN + within * _PARTS_OF_A_BIN // database.counts[codes]
    wall = len(database.alphabet) * _PARTS_OF_A_BIN
    chain = np.insert(states, database.offsets, wall).astype(np.int32)
    state = np.random.SeedSequence(0).generate_state(1, np.uint64)
    for _ in range(copies):
        kernels.shuffle_keeping_pairs(chain, np.array([0, len(chain)]), wall + 1, state)
        walls = np.flatnonzero(chain == wall)
        yield _bare(
            database, chain[chain != wall] // _PARTS_OF_A_BIN, walls - np.arange(len(walls))
        )
