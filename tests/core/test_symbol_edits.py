"""Renaming, merging and leaving out symbols."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from onp_core import InputError, SequenceDatabase, load, open_project
from onp_core.cli.recipe import command_line, python_code
from onp_core.mining.request import Request
from onp_core.model.binning import Binning, typed_renames
from onp_core.prediction.history import rebinned
from onp_core.project.model import Project
from onp_core.project.writer import save_project
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.symbols.discretize import discretize, discretize_anew, with_cuts
from tests.support import AWKWARD_SYMBOLS, ROOT, pasted, spelled

LOG = """case,time,step,desk,channel
k1,2024-01-01 09:00,open,d1,web
k1,2024-01-01 09:07,note,d2,web
k1,2024-01-03 11:00,close,d3,web
k2,2024-01-02 10:00,note,d1,post
k3,2024-01-02 12:30,note,d2,phone
k3,2024-01-04 08:00,"x=1, y",d1,phone
"""
LOG_SHAPE = {"group": "case", "time": "time", "value": "step"}


@given(
    st.lists(st.text("abcd", min_size=1, max_size=9), min_size=1, max_size=4),
    st.dictionaries(st.sampled_from("abcd"), st.sampled_from(["", "a", "b", "x"])),
    st.booleans(),
)
def test_against_changing_the_text(texts, fates, is_regular):
    fates = {old: new for old, new in fates.items() if old in "".join(texts)}
    table = {ord(old): new or "|" * is_regular for old, new in fates.items()}
    expected = [part for text in texts for part in text.translate(table).split("|") if part]
    assume(expected)
    data = replace(SequenceDatabase.from_sequences(texts), is_regular=is_regular)
    binning = Binning.of(
        rename={old: new for old, new in fates.items() if new},
        leave_out=[old for old, new in fates.items() if not new],
    )
    database = discretize(data, binning)
    assert spelled(database) == [" ".join(text) for text in expected]
    assert list(database.alphabet) == sorted(set("".join(expected)))
    assert len(set(map(database.name, range(len(database))))) == len(expected)


def test_an_event_leaves_its_case_and_all_else_stays_in_line(write):
    database = load(write(LOG, "log.csv"), **LOG_SHAPE, attributes="desk,channel", leave_out="note")
    assert (spelled(database), list(database.names)) == (["open close", "x=1, y"], ["k1", "k3"])
    assert [str(time)[5:10] for time in database.times] == ["01-01", "01-03", "01-04"]
    assert database.case_edges.all()
    for name, expected in (("desk", ["d1", "d3", "d1"]), ("channel", ["web", "web", "phone"])):
        attribute = database.attribute(name)
        codes = database.attribute_at(attribute, np.arange(3))
        assert [attribute.levels[code] for code in codes] == expected
    assert "Left out 'note': 3 events, and 1 sequence with nothing else" in database.account()


def test_a_hole_in_a_series_is_not_closed_up(write):
    hours = "".join(f"2024-01-01 0{hour}:00,{value}\n" for hour, value in enumerate("11911"))
    timed = write("t,v\n" + hours, "hours.csv")
    for source, shape in ((timed, {"time": "t", "value": "v"}), ([1, 1, 9, 1, 1], {})):
        database = load(source, **shape, cuts=[5], leave_out="b")
        assert (spelled(database), list(database.names)) == (["a a", "a a"], ["1", "1 (2)"])
        assert database.values.tolist() == [1] * 4
    database = load(timed, time="t", value="v", bins="categories", leave_out="9")
    assert spelled(database) == ["1 1", "1 1"]
    assert spelled(load(write("aabaa"), leave_out="b")) == ["a a a a"]
    assert spelled(load(write("aabaa"), leave_out="b", sampling="regular")) == ["a a", "a a"]


def test_a_case_that_a_hole_cuts_is_not_seen_beyond_it(write):
    path = write("id,kind,m1,m2,m3\nk1,new,a,x,b\nk2,old,x,a,b\n", "wide.csv")
    database = load(path, group="id", columns="m1:m3", attributes="kind", leave_out="x")
    assert spelled(database) == ["a", "b", "a b"]
    assert database.case_edges.tolist() == [[True, False], [False, True], [False, True]]
    assert database.attribute("kind").codes.tolist() == [0, 0, 1]


def test_bins_are_merged_in_their_order_and_lose_their_ranges_as_labels():
    database = load([1, 2, 3, 4], cuts=[1, 2, 3], rename=["a,d=outer", "b=zero"])
    assert database.sequence(0) == ["outer", "zero", "c", "outer"]
    assert (database.alphabet, database.labels) == (("outer", "zero", "c"), {"c": "3"})
    assert "Merged 'a', 'd' into 'outer'" in database.account()


def test_names_can_be_swapped_and_given_as_numbers():
    assert spelled(load(["abb"], rename={"a": "b", "b": "a"})) == ["b a a"]
    assert spelled(load([1, 2, 3], bins="auto", rename={(2, 3): "late", 1: "due"})) == [
        "due late late"
    ]


@pytest.mark.parametrize("old", [*AWKWARD_SYMBOLS, "-2", "a=b", '"a"=b,c'])
@pytest.mark.parametrize("new", [">=3", 'x,"y"'])
def test_any_name_can_be_typed(old, new):
    renames = ((old, new), ("z", new))
    assert Binning.of(rename=typed_renames(renames)).rename == renames


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        (["--rename", "a"], "--rename must be like OLD=NEW"),
        (["--rename", "a="], "gives 'a' no new name"),
        (["--rename", "a=x", "--rename", "a=y"], "gives 'a' two new names"),
        (
            ["--rename", "q=x"],
            "--rename names 'q', which is no symbol of the data; it has 'a', 'b'",
        ),
        (["--leave-out", "q"], "--leave-out names 'q'"),
        (["--leave-out", "a", "--rename", "a=x"], "'a' is in both --rename and --leave-out"),
        (["--leave-out", "a,b"], "--leave-out would leave no symbol"),
    ],
)
def test_bad_changes_are_refused(onp, write, flags, phrase):
    onp("convert", write("abab"), *flags).refused(phrase)


def test_changes_stay_with_their_bins_when_cuts_change():
    binning = Binning.of(cuts=[1, 2, 3], rename="b,c=mid", leave_out="d")
    moved = with_cuts(binning, (1, 2.5, 3))
    assert (moved.rename, moved.leave_out) == (binning.rename, ("d",))
    added = with_cuts(binning, (0, 1, 2, 3))
    assert (added.rename, added.leave_out) == ((("c", "mid"), ("d", "mid")), ("e",))
    assert with_cuts(Binning.of(cuts=[1], rename="a=c"), (1, 2)).rename == ()


def test_other_data_keeps_the_changes_that_fit_it():
    binning = Binning.of(rename=["a=x", "q=y", "b=c"], leave_out="r")
    assert spelled(discretize_anew(load(["abc"]), binning)) == ["x b c"]


def test_a_back_test_keeps_the_changed_symbols():
    values = list(range(100)) + list(range(900, 1000))
    is_known = np.arange(200) < 100
    merged = load(values, bins="auto", rename="high,very high=busy")
    refitted = rebinned(merged, is_known)
    assert (refitted.alphabet, max(refitted.cuts)) == (("very low", "low", "medium", "busy"), 80)
    holed = load(values, bins="auto", leave_out="low")
    assert spelled(rebinned(holed, is_known[: holed.size])) == spelled(holed)


def test_a_project_and_its_recipes_repeat_the_changes(onp, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = write(LOG, "log.csv")
    data = load(path, **LOG_SHAPE)
    changes = Binning.of(rename={("close", "x=1, y"): "=done"}, leave_out="note")
    origin = Origin("log.csv", str(path), "", ReadOptions.of(**LOG_SHAPE), None)
    request = Request(gap=(0, 1), minsup=1)
    project = Project(origin=origin, data=data, database=discretize(data, changes), request=request)
    save_project(project, "work.onp")
    opened = open_project("work.onp")
    assert spelled(opened.database) == ["open =done", "=done"]
    assert (opened.database.fates, opened.database.binning) == (project.database.fates, changes)
    assert spelled(opened.data) == spelled(data)
    words = pasted(command_line(opened))[1:-2]
    assert onp(*words).rows == onp("mine", "work.onp").rows != []
    names = {}
    exec(python_code(opened), names)
    assert spelled(names["db"]) == spelled(opened.database)


def test_a_series_of_version_1_is_known_to_be_regular():
    project = open_project(ROOT / "tests/fixtures/version1.onp")
    assert project.database.ranges[1] == "1501–3000"
    holed = discretize(project.data, replace(project.database.binning, leave_out=("low",)))
    steps = np.delete(np.diff(holed.times), holed.offsets[1:-1] - 1)
    assert set(steps) == {np.timedelta64(1, "h")}
    assert project.data.is_regular


def test_a_name_must_be_given():
    with pytest.raises(InputError, match="no new name"):
        load(["ab"], rename={"a": None})
