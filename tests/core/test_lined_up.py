import math
import random
import statistics
from dataclasses import replace

import numpy as np
import pytest

from onp_core import SequenceDatabase
from onp_core.base.control import Control
from onp_core.results.circumstances import Circumstance, Order
from onp_core.rules import lined_up
from onp_core.rules.lined_up import NOWHERE, line_up_cases, line_up_curves
from onp_core.rules.narrowing import Narrowing
from tests import oracle
from tests.support import checked


def random_data(seed, count=40, longest=25):
    rng = random.Random(seed)
    texts = ["".join(rng.choices("abc", k=rng.randint(1, longest))) for _ in range(count)]
    values = [[rng.gauss(ord(symbol), 1) for symbol in text] for text in texts]
    database = SequenceDatabase.from_sequences(texts)
    return texts, values, replace(database, values=np.concatenate(values))


def naive_groups(texts):
    """The matches and the exceptions of a[0,3]!bc, as a sequence and positions from 0."""
    events = [[(symbol, 0) for symbol in text] for text in texts]
    found = oracle.occasions(events, "abc", None, None, (0, 3), [None] * len(texts))
    return [
        [(sequence - 1, [at - 1 for at in positions]) for sequence, positions in found[verdict]]
        for verdict in ("broken", "kept")
    ]


def assert_sums_up(bundle, steps, group, values):
    assert len(bundle.found) == bundle.summed_up == len(group)
    for at, step in enumerate(steps):
        seen = [
            values[s][first + step] for s, (first, _) in group if 0 <= first + step < len(values[s])
        ]
        assert bundle.reaching[at] == len(seen)
        quartiles = [bundle.low[at], bundle.median[at], bundle.high[at]]
        if 10 * len(seen) < len(group):
            assert all(map(math.isnan, quartiles))
        else:
            naive = statistics.quantiles(seen, method="inclusive") if len(seen) > 1 else seen * 3
            assert quartiles == pytest.approx(naive)


@pytest.mark.parametrize("seed", range(12))
def test_medians_and_bands_are_those_of_a_naive_count(seed):
    texts, values, database = random_data(seed, longest=[7, 25][seed % 2], count=80)
    curves = line_up_curves(checked(database, "a[0,3]!bc"), None, Control())
    assert {-1, 0, 1, 2} <= set(curves.steps)
    for bundle, group in zip(curves.bundles, naive_groups(texts), strict=True):
        assert_sums_up(bundle, curves.steps.tolist(), group, values)
        own = [values[s][at[0]] for s, at in group]
        assert set(bundle.examples[:, curves.steps == 0].ravel()) <= set(own)


def test_a_narrowing_holds_for_the_exceptions_too():
    texts, values, database = random_data(1, count=90)
    thirds = (np.arange(len(texts)) % 3).repeat(database.lengths)
    narrowing = Narrowing(Circumstance("Third", ("0", "1", "2"), Order.NONE, thirds, str), (0, 2))
    curves = line_up_curves(checked(database, "a[0,3]!bc"), narrowing, Control())
    for bundle, group in zip(curves.bundles, naive_groups(texts), strict=True):
        kept = [each for each in group if each[0] % 3 != 1]
        assert_sums_up(bundle, curves.steps.tolist(), kept, values)


def test_very_many_curves_are_summed_up_from_a_sample(monkeypatch):
    monkeypatch.setattr(lined_up, "MOST_SUMMED_UP", 50)
    bundle = line_up_curves(checked(random_data(0)[2], "a"), None, Control()).bundles[0]
    assert bundle.summed_up == bundle.reaching.max() == 50 < len(bundle.found)


def test_a_long_gap_is_shown_at_fewer_steps():
    database = SequenceDatabase.from_sequences(["b" * 50 + "a" + "b" * 5000 + "c"])
    database = replace(database, values=np.arange(database.size, dtype=float))
    curves = line_up_curves(checked(database, "a[0,*]!ac"), None, Control())
    assert len(curves.steps) <= 121 and 0 in curves.steps and curves.steps[-1] > 4900
    assert curves.bundles[0].median.tolist() == (curves.steps + 50).tolist()
    assert curves.windows == [("a", 1, 5001)]


@pytest.mark.parametrize("seed", range(8))
def test_each_row_is_its_own_sequence_around_its_match(seed):
    texts, _, database = random_data(seed)
    both = checked(database, "a[0,3]!bc")
    for found, group in zip((both.misses, both.kept), naive_groups(texts), strict=True):
        cases = line_up_cases(found)
        steps = cases.steps.tolist()
        rows = cases.rows(1000, 0)
        assert sorted(row.match for row in rows) == list(range(len(group)))
        keys = []
        for row in rows:
            sequence, (first, last) = group[row.match]
            text = texts[sequence]
            shown = ["." if at == NOWHERE else "abc"[database.codes[at]] for at in row.places]
            assert shown == [text[first + n] if 0 <= first + n < len(text) else "." for n in steps]
            assert (row.matched, row.windows) == ([0, last - first], [("b", 1, last - first)])
            keys.append((last - first, shown[steps.index(0) :]))
        assert keys == sorted(keys)


@pytest.mark.parametrize(
    ("pattern", "window"),
    [("a[0,1]!b", (1, 3)), ("a[1,*]!b", (2, 4)), ("!b[0,1]a", (-2, 0)), ("a[0,0]!bc", (1, 1))],
)
def test_windows_leave_out_the_symbols_of_the_match(pattern, window):
    database = SequenceDatabase.from_sequences(["bccaccc"])
    assert line_up_cases(checked(database, pattern).misses).rows(5, 0)[0].windows == [
        ("b", *window)
    ]


def test_a_sample_of_rows_keeps_each_kind_its_share_and_holds_the_current_match():
    texts = ["ab", "ab", "ab", "ac"] * 25_000 + ["ad"]
    database = SequenceDatabase.from_sequences(texts)
    cases = line_up_cases(checked(database, "a").misses)
    kinds = [texts[row.match] for row in cases.rows(40, 100_000)]
    assert kinds == ["ab"] * 30 + ["ac"] * 9 + ["ad"]
