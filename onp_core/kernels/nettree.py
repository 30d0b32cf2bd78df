"""SRMP-N's count: a whole nettree for each sequence, taken from the right."""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.kernels.layout import FlatSequences, Limits
from onp_core.model.database import Array

# Columns of a node. Its parents are a run of nodes on the level above.
_POSITION, _FIRST_PARENT, _LAST_PARENT = 0, 1, 2


@helper
def _build(
    codes: Array,
    is_strong: Array,
    terms: Array,
    limits: Limits,
    nodes: Array,
    sizes: Array,
) -> None:
    """Every node that some root leads to, whether or not it leads to a leaf."""
    high = limits.high
    for level in range(len(sizes)):
        absent = terms[2 * level - 1] if level else -1
        least = limits.low if absent < 0 else limits.negated_low
        size = first = after_last = barrier = 0
        for position in range(len(codes)):
            if codes[position] == terms[2 * level]:
                if level:
                    above = nodes[level - 1]
                    count = sizes[level - 1]
                    while first < count and above[first, _POSITION] < max(
                        position - 1 - high, barrier
                    ):
                        first += 1
                    while after_last < count and above[after_last, _POSITION] < position - least:
                        after_last += 1
                if not level or first < after_last:
                    nodes[level, size, _POSITION] = position
                    nodes[level, size, _FIRST_PARENT] = first
                    nodes[level, size, _LAST_PARENT] = after_last - 1
                    size += 1
            if codes[position] == absent or is_strong[codes[position]]:
                barrier = position
        sizes[level] = size


@helper
def _take_rightmost(nodes: Array, sizes: Array, used: Array, path: Array, found: Array) -> int:
    """Take occurrences from the right until none is left, and return their number.

    `sizes` shrinks as nodes are tried, since a node beyond it is used or leads nowhere.
    """
    leaves = len(sizes) - 1
    support = 0
    level = leaves
    while True:
        first = 0
        node = sizes[level] - 1
        if level < leaves:
            child = nodes[level + 1, path[level + 1]]
            first = child[_FIRST_PARENT]
            node = min(node, child[_LAST_PARENT])
        while node >= first and used[nodes[level, node, _POSITION]]:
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
                used[nodes[taken, path[taken], _POSITION]] = True
                if support < len(found):
                    found[support, taken] = nodes[taken, path[taken], _POSITION]
            support = support + 1
            level = leaves


@kernel
def count_on_nettrees(
    data: FlatSequences,
    terms: Array,
    limits: Limits,
    nodes: Array,
    used: Array,
    supports: Array,
    found: Array,
) -> None:
    """Add each row's support to `supports`. `nodes` and `used` are working space."""
    offsets = data.offsets
    sizes = np.empty(len(nodes), np.int64)
    path = np.empty(len(nodes), np.int64)
    for row in range(len(terms)):
        for sequence in range(len(offsets) - 1):
            own = data.codes[offsets[sequence] : offsets[sequence + 1]]
            used[: len(own)] = False
            _build(own, data.is_strong, terms[row], limits, nodes, sizes)
            supports[row] += _take_rightmost(nodes, sizes, used, path, found)
