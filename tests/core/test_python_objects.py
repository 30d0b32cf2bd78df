"""Lists, records, arrays, frames and open files."""

import enum
import gzip
import io
from collections import namedtuple
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import InputError, SequenceDatabase, load
from tests.support import spelled

Step = enum.Enum("Step", "open close")
Pair = namedtuple("Pair", "case act")
ID = 1234567890123456789
PAIRS = [("k1", "open"), ("k2", "open"), ("k1", "close")]
PATHS = [["open", "close"], ["open"]]
CASES = ["open close", "open"]


@dataclass
class Event:
    case: str
    act: object


@pytest.mark.parametrize(
    "source",
    [
        [{"case": case, "act": act, "unused": object()} for case, act in PAIRS],
        (Event(case, Step[act]) for case, act in PAIRS),
        [Pair(*pair) for pair in PAIRS],
        [("case", "act"), *PAIRS],
        np.array(PAIRS, [("case", "U2"), ("act", "S5")]),
        {"case": ["k1", "k2"], "act": PATHS},
        pd.DataFrame({"case": ["k1", "k2"], "act": list(map(np.array, PATHS))}),
        pl.DataFrame({"case": ["k1", "k2"], "act": PATHS}),
        pd.DataFrame(PAIRS, columns=Pair._fields, dtype="category").set_index("case", drop=False),
        io.StringIO("case,act\nk1,open\nk2,open\nk1,close\n"),
        io.BytesIO(gzip.compress(b"case,act\nk1,open\nk2,open\nk1,close\n")),
    ],
    ids=range(11),
)
def test_tables(source):
    database = load(source, group="case", value="act")
    assert (spelled(database), list(database.names)) == (CASES, ["k1", "k2"])


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        (pd.Series(PATHS), {}, CASES),
        (pd.DataFrame(PAIRS, columns=Pair._fields).groupby("case")["act"].apply(list), {}, CASES),
        (pl.Series(PATHS, dtype=pl.List(pl.Categorical)), {}, CASES),
        (pl.Series([[1, 5], [5, 5]], dtype=pl.Array(pl.Float32, 2)), {"cuts": [2]}, ["a b", "b b"]),
        (pd.Series([PATHS[0], np.nan, [], PATHS[1]]), {}, CASES),
        ({"p": PATHS * 2, "k": [1, 1, 2, 2]}, {"value": "p", "where": "k=2"}, CASES),
        ({"p": PATHS[::-1], "t": [9, 1]}, {"value": "p", "time": "t"}, CASES),
        ({"k1": PATHS[0], "k2": PATHS[1]}, {}, CASES),
        ({"k1": "AC", "k2": "G"}, {}, ["A C", "G"]),
        (["open close", "open"], {"format": "words"}, CASES),
        (np.array(["open,close", "open"]), {"format": "words"}, CASES),
        (pd.Series(["open close", None, "open"]), {"format": "words"}, CASES),
        ({"p": ["open close", "open"], "n": [1, 2]}, {"format": "words", "value": "p"}, CASES),
        (["open", "close", None, "open"], {"format": "words"}, CASES),
        (["1 5", "5"], {"format": "words", "cuts": [2]}, ["a b", "b"]),
        (["1 -1 2 -1 -2"], {"format": "spmf"}, ["1 2"]),
        (["AC", None, "G", pd.NA], {}, ["A C", "G"]),
        (["A", "C", pd.NA, "G"], {}, ["A C", "G"]),
        ([PATHS[0], None, PATHS[1], pd.NA], {}, CASES),
        ([["open", "close", pd.NA, "open", pd.NaT]], {}, CASES),
        (
            [1, 5, pd.NA, Decimal("2.5"), np.nan, np.float32(0.1)],
            {"cuts": [0.1, 2]},
            ["b c", "c", "a"],
        ),
        ([[1, "x", 1.0]], {}, ["1 x 1"]),
        ([ID, ID + 1, None, ID], {}, [f"{ID} {ID + 1}", f"{ID}"]),
        ([[ID * 100, 1], [ID, 0.5]], {"bins": "categories"}, [f"{ID}00 1", f"{ID} 0.5"]),
        (pd.Series([ID, ID + 1, None], dtype="Int64"), {}, [f"{ID} {ID + 1}"]),
        (np.array([2**64 - 1, 2**64 - 2], np.uint64), {}, [f"{2**64 - 1} {2**64 - 2}"]),
        (np.array([[1, 5, 1], [5, 5, 1]])[..., None], {"cuts": [2]}, ["a b a", "b b a"]),
        (np.array([[1, 5, 1], [5, 5, 1]])[:, None], {"cuts": [2]}, ["a b a", "b b a"]),
        ([np.array([[1], [5]]), np.array([[5]])], {"cuts": [2]}, ["a b", "b"]),
        (np.ma.masked_equal([1, 5, -9, 1], -9), {"cuts": [2]}, ["a b", "a"]),
        (np.array([0.1, 5], np.float16), {"cuts": [0.1]}, ["a b"]),
        (np.array([1, 5], ">i4"), {"cuts": [2]}, ["a b"]),
        ([timedelta(hours=25), timedelta(hours=1)], {"cuts": [3600]}, ["b a"]),
        (pd.to_timedelta(pd.Series(["25h", "1h"])), {"cuts": [3600]}, ["b a"]),
        (pd.cut(pd.Series([1, 7]), [0, 5, 9]), {}, ["(0, 5] (5, 9]"]),
        ([[b"open", Step.close], ["open"]], {}, CASES),
    ],
)
def test_read_as_meant(source, options, expected):
    assert spelled(load(source, **options)) == expected


HOURS = pd.to_datetime("2024-01-01") + pd.to_timedelta([4, 3, 1, 0], "h")


@pytest.mark.parametrize(
    "index",
    [HOURS, HOURS.rename("at"), HOURS.tz_localize("Asia/Tokyo"), HOURS.to_period("h")],
    ids=["plain", "named", "zoned", "periods"],
)
def test_an_index_of_times_is_the_time(index):
    frame = pd.DataFrame({"v": [5, 1, 1, 1], "n": [1, 2, 3, 4]}, index)
    for database in (load(frame, value="v", cuts=[2]), load(frame["v"], cuts=[2])):
        assert spelled(database) == ["a a", "a b"]
        assert database.times[0] == datetime(2024, 1, 1)
    assert spelled(load(frame, value="v", time="n", cuts=[2])) == ["b a a a"]


def test_an_index_of_groups_and_times():
    frame = pd.DataFrame({"s": list("xyxy"), "t": HOURS[[0, 0, 1, 1]], "v": [5, 1, 1, 5]})
    frame = frame.set_index(["s", "t"])
    assert spelled(load(frame, value="v", group="s", cuts=[2])) == ["a b", "b a"]
    assert "not used without a group" in load(frame, value="v", cuts=[2]).account()


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ([[["a", "b"], ["c"]]], {}),
        ([[("a", "b"), "c"]], {}),
        ([[{"b", "a"}, {"c"}]], {}),
        ([{"c", "b", "a"}], {}),
        (pd.Series([{"c", "b", "a"}]), {}),
        (pl.Series([[["a", "b"], ["c"]]]), {}),
        ({"k": [1, 1], "basket": [["a", "b"], ["c"]]}, {"group": "k", "value": "basket"}),
    ],
)
def test_nested_lists_are_refused_unless_flattened(source, options):
    with pytest.raises(InputError, match="flatten=True"):
        load(source, **options)
    assert spelled(load(source, flatten=True, **options)) == ["a b c"]


@given(st.lists(st.lists(st.lists(st.sampled_from("abc"), max_size=3), max_size=3), max_size=4))
def test_flattening_keeps_every_item_in_its_sequence(rows):
    rows = [*rows, [["a"]]]
    joined = [" ".join(item for itemset in row for item in itemset) for row in rows]
    for source in (rows, pd.Series(rows), pl.Series(rows, dtype=pl.List(pl.List(pl.String)))):
        assert spelled(load(source, flatten=True)) == list(filter(None, joined))


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ([[object(), "a"]], {}, "type object"),
        ([[{"a": 1}]], {}, "type dict"),
        ([[b"\xff"]], {}, "type bytes"),
        ([pd.DataFrame({"a": [1]})], {}, "data frame in a list"),
        (pd.DataFrame({"v": [len, max]}), {"value": "v"}, "Column 'v' holds a value of type"),
        (np.zeros((2, 3, 2)), {"cuts": [1]}, r"shape \(2, 3, 2\)"),
        ([{"a": 1}, "x"], {}, "str among its records"),
        ({"v": ["a"], "k": [["x", "y"]]}, {"value": "v", "group": "k"}, "'k' holds lists"),
        ({"v": [["a"]], "t": [[1, 2]]}, {"value": "v", "time": "t"}, "not equally long"),
        ([], {}, "no value"),
    ],
)
def test_refusals(source, options, cause):
    with pytest.raises(InputError, match=cause):
        load(source, **options)


@pytest.mark.parametrize("odd", [None, pd.NA, float("nan"), ["a"], ("a", "b"), object()])
def test_from_sequences_makes_no_symbol_of_a_repr(odd):
    with pytest.raises(InputError, match="no symbol"):
        SequenceDatabase.from_sequences([["a", odd]])


def test_open_files(write):
    path = write("Größe\tn\nä\t1\nö\t2\n".encode("cp1252"), "sizes.tsv")
    for mode in ({"mode": "rb"}, {"encoding": "cp1252"}):
        with path.open(**mode) as file:
            assert spelled(load(file, value="Größe", encoding="cp1252")) == ["ä ö"]
    with pytest.raises(InputError, match="closed file"):
        load(file)
