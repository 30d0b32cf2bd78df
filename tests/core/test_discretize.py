import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import InputError, load
from tests.support import raw


def symbols(values, **options):
    database = load(values, **options)
    return " ".join("".join(database.sequence(index)) for index in range(len(database)))


@given(st.lists(st.integers(-30, 30), min_size=1), st.sets(st.integers(-30, 30), max_size=40))
def test_bins_are_closed_on_the_right(values, cuts):
    database = load(values, cuts=sorted(cuts))
    indexes = [sum(value > cut for cut in cuts) for value in values]
    assert database.sequence(0) == [database.bins[index] for index in indexes]
    assert len(database.alphabet) == len(set(indexes))


@pytest.mark.parametrize(
    ("values", "bins", "expected"),
    [
        ([0, 1, 2, 3, 4, 6], "width:3", "aaabbc"),
        ([0, 0.1, 0.2, 0.3], "width:3", "aabc"),
        ([1, 2, 3, 4, 50, 600], "quantile:3", "aabbcc"),
        ([0] * 7 + [5, 9], "quantile:4", "aaaaaaabb"),
        ([1] + [5] * 8, "quantile:4", "abbbbbbbb"),
        ([-2, -0.1, 0.1, 2], "sax:4", "abcd"),
        ([[0, 2, 8, 10, 9], [0, 0]], "sax:2:2", "abb a"),
        ([[1, 2, 2, 0], [7]], "trend", "riseflatfall"),
        ([0.2, 0.3, 0.4, 0.6], "trend:0.1", "flatflatrise"),
        ([3, 10, 3], "categories", "3103"),
    ],
)
def test_methods(values, bins, expected):
    assert symbols(values, bins=bins) == expected


@pytest.mark.parametrize("bins", ["width:5", "round:5", "quantile:5", "sax:5"])
def test_a_constant_column_is_one_bin(bins):
    assert symbols([0.1] * 3, bins=bins) == "aaa"


def test_round_edges_and_their_ranges():
    database = load([0, 950, 2500, 7280], bins="round:7")
    assert database.cuts == (1000, 2000, 3000, 4000, 5000, 6000, 7000)
    assert [database.label(name) for name in "abh"] == ["0–1000", "1001–2000", "7001–7280"]
    assert load([-0.5, 1.2], cuts=[0, 1]).labels == {"a": "≤ 0", "b": "0 to 1", "c": "> 1"}


def test_more_than_26_bins_keep_their_order():
    assert load(range(30), bins="width:30").alphabet[24:] == ("y", "z", "aa", "ab", "ac", "ad")


def test_labels_name_the_symbols():
    assert load([1, 9], cuts=[5], labels="quiet,busy", alphabet="closed").alphabet == (
        "quiet",
        "busy",
        "closed",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cuts": "2,1"}, "rising order"),
        ({"cuts": "1,nan"}, "finite"),
        ({"cuts": "one"}, "must be numbers"),
        ({"bins": "width:0"}, "from 1 to 1,000"),
        ({"bins": "width:99999999999"}, "from 1 to 1,000"),
        ({"bins": "tall:3"}, "must be one of"),
        ({"bins": "width:2", "cuts": "1"}, "only one"),
        ({"cuts": "1", "labels": "x"}, "1 names, but there are 2 bins"),
        ({"cuts": "1", "labels": "x,x"}, "Two bins are called 'x'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        load([1, 2, 3], **options)


FIVE_LEVELS = ("very low", "low", "medium", "high", "very high")


def test_auto_gives_levels_with_round_edges():
    database = load(list(range(1, 1018)), bins="auto")
    assert (database.bins, database.cuts) == (FIVE_LEVELS, (200, 400, 600, 800))
    assert database.label("very low") == "very low"
    assert "Bins: very low 1–200; low 201–400;" in database.account()


def test_auto_keeps_a_few_whole_numbers():
    database = load([10, -2, 0, 0, 3, 10], bins="auto")
    assert database.sequence(0) == ["10", "-2", "0", "0", "3", "10"]
    assert database.alphabet == database.ranges == ("-2", "0", "3", "10")
    assert database.label("-2") == "value -2"
    for stem, words in (("PAY_", "PAY = 2"), ("month", "value 2"), ("t", "value 2")):
        rows = pl.DataFrame({f"{stem}{at}": [0, 2, at] for at in (1, 2, 3)})
        assert load(rows, columns="1:3", bins="auto").label("2") == words
    assert len(load(list(range(12)), bins="auto").alphabet) == 12
    assert load(list(range(13)), bins="auto").alphabet == FIVE_LEVELS


@pytest.mark.parametrize(
    ("values", "counts"),
    [
        ([0] * 600 + list(range(1, 401)), [600, 100, 100, 100, 100]),
        ([*range(1, 301), *[999] * 700], [200, 100, 700]),
        ([0.0] * 998 + [0.5, 0.5], [998, 2]),
        ([0.5] * 3, [3]),
    ],
)
def test_auto_shares_out_what_equal_values_leave(values, counts):
    assert load(values, bins="auto").counts.tolist() == counts


@given(st.lists(st.floats(-1e100, 1e100) | st.integers(-20, 20).map(float), min_size=1))
def test_auto_leaves_no_bin_empty_and_keeps_the_order(values):
    database = load(values, bins="auto")
    assert database.alphabet == database.bins
    below = [sum(cut < value for cut in database.cuts) for value in values]
    assert database.codes.tolist() == below


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("traffic.csv", "traffic_volume"),
        ("bike_hours.csv", "cnt"),
        ("air_quality.csv", "AH"),
        ("ecg.csv", None),
    ],
)
def test_auto_fills_its_bins_on_public_data(name, column):
    database = load(raw(name), value=column, bins="auto")
    assert database.alphabet == FIVE_LEVELS
    assert all(0.14 < count / database.size < 0.26 for count in database.counts)
    assert all(float(f"{cut:.3g}") == cut for cut in database.cuts)
