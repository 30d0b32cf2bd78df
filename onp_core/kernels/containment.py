"""The counts of e-NSP and e-RNSP, by scanning each sequence."""

import numpy as np

from onp_core.kernels.compiling import helper, kernel
from onp_core.model.database import Array

_NOTHING = -1


@helper
def _repetitions(sequence: Array, wanted: Array, most: int) -> int:
    """Find the earliest-ending match, cut the sequence after it, and repeat."""
    count = matched = 0
    for code in sequence:
        matched += code == wanted[matched]
        if matched == len(wanted):
            count = count + 1
            matched = 0
            if count == most:
                break
    return count


@helper
def _positive_part(symbols: Array, is_negated: Array, put_back: int, space: Array) -> int:
    """Write the symbols that are not negated, and the one at `put_back`. Returns their number."""
    length = 0
    for at in range(len(symbols)):
        if at == put_back or not is_negated[at]:
            space[length] = symbols[at]
            length = length + 1
    return length


@kernel
def count_containment(
    codes: Array, offsets: Array, symbols: Array, is_negated: Array, most: int, supports: Array
) -> None:
    """Add to each row's support its repetitions, at most `most` a sequence.

    A sequence counts for a ¬b c if it has a c, and does not have a b c.
    """
    space = np.empty(symbols.shape[1], np.int64)
    other_space = np.empty(symbols.shape[1], np.int64)
    for row in range(len(symbols)):
        partner = space[: _positive_part(symbols[row], is_negated[row], _NOTHING, space)]
        for index in range(len(offsets) - 1):
            sequence = codes[offsets[index] : offsets[index + 1]]
            count = _repetitions(sequence, partner, most) if len(partner) else 1
            for at in range(symbols.shape[1]):
                if count and is_negated[row, at]:
                    length = _positive_part(symbols[row], is_negated[row], at, other_space)
                    count *= 1 - _repetitions(sequence, other_space[:length], 1)
            supports[row] += count
