"""Copies of a series that keep its smoothness, so that smoothness alone makes no finding.

The shuffle that keeps pairs knows only the bins. A smooth series remembers more: where in its
bin it stands, and which way it is going. So an absence must also stand out against these.
"""

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import Array, SequenceDatabase


def levels_of(database: SequenceDatabase) -> Array | None:
    """Each symbol's level, if they are bins or move up and down a scale as if they were.

    Their names say nothing of the scale. It is the order that keeps their moves shortest.
    """
    symbols = len(database.alphabet)
    if database.bins:
        return np.arange(symbols)
    is_move = np.delete(np.diff(database.codes), database.offsets[1:-1] - 1) != 0
    sources = np.delete(database.codes, database.offsets[1:] - 1)[is_move]
    targets = np.delete(database.codes, database.offsets[:-1])[is_move]
    occurring = np.count_nonzero(database.counts)
    if not 3 <= occurring <= thresholds.MOST_LEVELS or not len(sources):
        return None
    # In canonical order, the symbols that never occur come last.
    moves = np.zeros((occurring, occurring))
    np.add.at(moves, (sources, targets), 1)
    links = moves + moves.T
    fiedler = np.linalg.eigh(np.diag(links.sum(axis=1)) - links)[1][:, 1]
    levels = np.append(fiedler.argsort().argsort(), np.arange(occurring, symbols))
    up, down = (np.mean(levels[targets] - levels[sources] == step) for step in (1, -1))
    return levels if 2 * min(up, down) >= thresholds.TO_A_NEIGHBOUR else None


def _ranks(database: SequenceDatabase, levels: Array) -> Array:
    """Each place's rank by height. Among equals, the neighbours decide."""
    levels = levels[database.codes]
    heights = levels if database.values is None else database.values
    around = np.convolve(np.pad(levels, 4, "edge"), [1, 2, 4, 8, 0, 8, 4, 2, 1], "valid")
    luck = np.random.default_rng(0).random(database.size)
    return np.lexsort((luck, around, heights, levels)).argsort()


def _bare(database: SequenceDatabase, codes: Array, offsets: Array) -> SequenceDatabase:
    return SequenceDatabase(codes=codes, offsets=offsets, alphabet=database.alphabet)


def mirror_images(database: SequenceDatabase, levels: Array) -> list[SequenceDatabase]:
    """Backwards, upside down, and both. Smooth noise looks the same in each of them."""
    ranks = _ranks(database, levels)
    upside_down = database.codes[ranks.argsort()][database.size - 1 - ranks]
    backwards = database.size - database.offsets[::-1]
    return [
        _bare(database, database.codes[::-1], backwards),
        _bare(database, upside_down, database.offsets),
        _bare(database, upside_down[::-1], backwards),
    ]
