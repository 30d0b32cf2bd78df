"""SRMP-N's count: a whole nettree for each sequence, taken from the right."""

import numpy as np

from onp_core.database import Array
from onp_core.kernels.compiling import helper, kernel

# Columns of a node. Its parents are a run of nodes on the level above.
_PLACE, _FIRST_PARENT, _LAST_PARENT = 0, 1, 2


@helper
def _build(
    codes: Array,
    is_strong: Array,
    terms: Array,
    limits: tuple[int, int, int],
    nodes: Array,
    sizes: Array,
) -> None:
    """Every node that some root leads to, whether or not it leads to a leaf."""
    low, negated_low, high = limits
    for level in range(len(sizes)):
        absent = terms[2 * level - 1] if level else -1
        least = low if absent < 0 else negated_low
        size = first = after_last = barrier = 0
        for place in range(len(codes)):
            if codes[place] == terms[2 * level]:
                if level:
                    above, count = nodes[level - 1], sizes[level - 1]
                    while first < count and above[first, _PLACE] < max(place - 1 - high, barrier):
                        first += 1
                    while after_last < count and above[after_last, _PLACE] < place - least:
                        after_last += 1
                if not level or first < after_last:
                    nodes[level, size, _PLACE] = place
                    nodes[level, size, _FIRST_PARENT] = first
                    nodes[level, size, _LAST_PARENT] = after_last - 1
                    size += 1
            if codes[place] == absent or is_strong[codes[place]]:
                barrier = place
        sizes[level] = size


@helper
def _take_rightmost(nodes: Array, sizes: Array, used: Array, path: Array, found: Array) -> int:
    """`sizes` shrinks as nodes are tried: those to the right of it are spent or dead."""
    leaves, support = len(sizes) - 1, 0
    level = leaves
    while True:
        first, node = 0, sizes[level] - 1
        if level < leaves:
            child = nodes[level + 1, path[level + 1]]
            first, node = child[_FIRST_PARENT], min(node, child[_LAST_PARENT])
        while node >= first and used[nodes[level, node, _PLACE]]:
            node -= 1
        if node < first:
            if level == leaves:
                return support
            level += 1
            continue
        path[level] = sizes[level] = node
        level -= 1
        if level < 0:
            for taken in range(leaves + 1):
                used[nodes[taken, path[taken], _PLACE]] = True
                if support < len(found):
                    found[support, taken] = nodes[taken, path[taken], _PLACE]
            support, level = support + 1, leaves


@kernel
def count_on_nettrees(
    data: tuple[Array, Array, Array],
    terms: Array,
    limits: tuple[int, int, int],
    nodes: Array,
    used: Array,
    supports: Array,
    found: Array,
) -> None:
    codes, offsets, is_strong = data
    sizes, path = np.empty(len(nodes), np.int64), np.empty(len(nodes), np.int64)
    for row in range(len(terms)):
        for sequence in range(len(offsets) - 1):
            own = codes[offsets[sequence] : offsets[sequence + 1]]
            used[: len(own)] = False
            _build(own, is_strong, terms[row], limits, nodes, sizes)
            supports[row] += _take_rightmost(nodes, sizes, used, path, found)
