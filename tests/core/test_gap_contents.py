"""The sliding count of the gaps that contain each symbol."""

import numpy as np
import pytest

from onp_core import kernels, load


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_with_looking_into_each_gap(seed):
    rng = np.random.default_rng(seed)
    database = load(["".join(rng.choice(list("abcde"), 60))])
    codes, symbols = database.codes, range(len(database.alphabet))
    # Gaps that are empty, overlap, touch, or lie far apart.
    starts = np.sort(rng.integers(0, 61, rng.integers(1, 15)))
    stops = np.maximum.accumulate(np.minimum(starts + rng.integers(0, 9, len(starts)), 60))
    totals = np.zeros(len(symbols), np.int64)
    kernels.count_gaps_containing(codes, starts - 1, stops, totals)
    gaps = [codes[start:stop].tolist() for start, stop in zip(starts, stops, strict=True)]
    assert totals.tolist() == [sum(symbol in gap for gap in gaps) for symbol in symbols]
