"""Shuffling within each sequence, with a generator of our own so that a seed lasts."""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.model.database import Array


@helper
def _below(state: Array, limit: int) -> int:
    """SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return int(np.int64((mixed >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32)))


@helper
def _shuffle(items: Array, start: int, stop: int, state: Array) -> None:
    for last in range(stop - 1, start, -1):
        other = start + _below(state, last - start + 1)
        items[last], items[other] = items[other], items[last]


@kernel
def shuffle_plainly(codes: Array, offsets: Array, symbols: int, state: Array) -> None:
    for sequence in range(len(offsets) - 1):
        _shuffle(codes, offsets[sequence], offsets[sequence + 1], state)


@kernel
def shuffle_keeping_pairs(codes: Array, offsets: Array, symbols: int, state: Array) -> None:
    """A uniformly random Euler path through each sequence's neighbouring pairs.

    The last exits of all symbols must form a tree that leads to the final symbol. Wilson's
    loop-erased walk draws that tree; every other exit may come in any order.
    """
    exits = np.empty(len(codes), codes.dtype)
    degree = np.zeros(symbols, np.int64)
    first = np.empty(symbols, np.int64)
    cursor = np.empty(symbols, np.int64)
    last_exit = np.empty(symbols, np.int64)
    in_tree = np.zeros(symbols, np.bool_)
    present = np.empty(symbols, np.int64)
    for sequence in range(len(offsets) - 1):
        start = offsets[sequence]
        end = offsets[sequence + 1] - 1
        count = 0
        if end - start < 3:
            continue
        for place in range(start, end):
            if not degree[codes[place]]:
                present[count] = codes[place]
                count = count + 1
            degree[codes[place]] += 1
        taken = start
        for symbol in present[:count]:
            first[symbol] = cursor[symbol] = taken
            taken += degree[symbol]
        for place in range(start, end):
            exits[cursor[codes[place]]] = codes[place + 1]
            cursor[codes[place]] += 1
        final = codes[end]
        in_tree[final] = True
        for origin in present[:count]:
            symbol = origin
            while not in_tree[symbol]:
                last_exit[symbol] = first[symbol] + _below(state, degree[symbol])
                symbol = exits[last_exit[symbol]]
            symbol = origin
            while not in_tree[symbol]:
                in_tree[symbol] = True
                symbol = exits[last_exit[symbol]]
        for symbol in present[:count]:
            stop = first[symbol] + degree[symbol]
            if symbol != final:
                stop -= 1
                exits[stop], exits[last_exit[symbol]] = exits[last_exit[symbol]], exits[stop]
            _shuffle(exits, first[symbol], stop, state)
            cursor[symbol] = first[symbol]
            degree[symbol] = 0
            in_tree[symbol] = False
        in_tree[final] = False
        for place in range(start, end):
            codes[place + 1] = exits[cursor[codes[place]]]
            cursor[codes[place]] += 1
