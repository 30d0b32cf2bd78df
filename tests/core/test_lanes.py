"""Several series on one clock: reading them, and counting across them."""

import os
import random
import shlex
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import onp_core
from onp_core import InputError, Pattern, load, match, mine, open_project
from onp_core.base import limits
from onp_core.cli.recipe import command_line, python_code
from onp_core.mining.counting import counter_for
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.mining.trace import explain
from onp_core.model.gaps import checked_gap
from onp_core.model.pattern import any_of
from onp_core.project.model import Mined, Project
from onp_core.project.writer import save_project
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import shuffled_copies
from onp_core.results.table import tabulate
from tests import lanes_oracle, oracle, pairs
from tests.support import ROOT, checked, in_seconds, lines, pasted, raw, spelled, supports

COLUMNS = ("x", "y", "z")
SYMBOLS = [f"{column}:{value}" for column in COLUMNS for value in "ab"]
PLANT = """time,wind,power,state
2024-01-01 00:00,14,900,on
2024-01-01 00:10,13,0,on
2024-01-01 00:20,12,,off
2024-01-01 00:30,2,0,
2024-01-01 00:40,15,0,off
2024-01-01 00:50,3,0,off
"""
BINS = shlex.split("--cuts wind=10 --labels wind=calm,strong --cuts power=0 --labels 3=off,on")


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.csv").write_text(PLANT)
    return tmp_path / "plant.csv"


def of_rows(rows, **settings):
    times, *values = zip(*rows, strict=True)
    columns = (pl.Series(name, each, pl.String) for name, each in zip(COLUMNS, values, strict=True))
    frame = pl.DataFrame([pl.Series("time", pairs.START + np.array(times, "m8[s]")), *columns])
    return load(frame, values=COLUMNS, time="time", alphabet=SYMBOLS, **settings)


def random_rows(rng, count, blanks):
    """Some rows share their time, and a few are all blank."""
    times = sorted(rng.randrange(count) for _ in range(count))
    cell = lambda: None if rng.random() < blanks else rng.choice("aab")  # noqa: E731
    return [(times[0], "a", "b", "a"), *((time, cell(), cell(), cell()) for time in times)]


def random_gap(rng):
    low = rng.choice([0, 0, 1, 2])
    return low, rng.choice([None, low, low + 1, low + 3])


@pytest.mark.parametrize("seed", range(40))
def test_mining_agrees_with_the_oracle_with_blanks_and_ties(seed):
    rng = random.Random(seed)
    rows, gap = random_rows(rng, 7, rng.choice([0, 0.15, 0.4])), random_gap(rng)
    sequences, minsup = lanes_oracle.sequences_of(rows, COLUMNS), rng.choice([2, 3])
    expected, candidates = oracle.mine(
        sequences, SYMBOLS, gap, minsup, max_length=3, find=lanes_oracle.occurrences
    )
    database = of_rows(rows, sampling="events")
    assert spelled(database) == [" ".join(name for name, _ in each) for each in sequences]
    result = mine(database, in_seconds(gap), minsup, max_length=3, threads=1 + seed % 2)
    assert (supports(result), result.candidates) == (expected, candidates)


@given(st.randoms(use_true_random=False))
def test_a_rule_agrees_with_the_oracle_on_what_is_broken_undecided_and_kept(rng):
    rows, gap = random_rows(rng, 6, 0.25), random_gap(rng)

    def term(may_lack):
        return (
            None
            if may_lack and rng.random() < 0.5
            else tuple(rng.sample(SYMBOLS, rng.choice([1, 1, 2])))
        )

    terms = [term(at % 2) for at in range(rng.choice([1, 3, 5]))]
    before, after = term(True), term(len(terms) > 1)
    expected = lanes_oracle.occasions(
        lanes_oracle.sequences_of(rows, COLUMNS), terms, before, after, gap
    )
    *named, first, last = (each and any_of(each) for each in (*terms, before, after))
    pattern = Pattern(
        tuple(named[::2]), tuple(named[1::2]), checked_gap(in_seconds(gap)), False, first, last
    )
    found = checked(of_rows(rows, sampling="events"), pattern)
    assert (list(found.misses), found.undecided) == (expected["broken"], len(expected["undecided"]))
    assert list(found.kept) == (expected["kept"] if pattern.negations else [])


@pytest.mark.parametrize("values", [2, 30])
def test_families_are_counted_as_each_pattern_is_alone_also_in_a_large_alphabet(values):
    """Over 64 symbols share bits, and over 64 stretches need several words."""
    rng = np.random.default_rng(values)
    cells = np.where(rng.random((3, 900)) < 0.7, 0, rng.integers(values, size=(3, 900))).astype(str)
    rows = [
        (time, *(None if rng.random() < 0.1 else each for each in cells[:, time]))
        for time in range(900)
    ]
    database = of_rows(rows, bins="categories")
    result = mine(database, ("0", "3s"), 330, max_length=3)
    counter = counter_for(database, result.settings.rules)
    terms, expected = (each[:: len(each) // 150 + 1] for each in result.levels[-1])
    assert result.levels[-1].terms.shape[1] == 5
    assert [len(counter.locate(row)) for row in terms] == expected.tolist()
    assert len(set(expected.tolist())) > 5


def test_symbols_name_their_column_and_a_blank_cuts_no_other(onp, plant):
    ran = onp("convert", plant, "--values", "wind,3,state", *BINS)
    assert {row["sequence"] for row in ran.rows} == {"1"}
    assert [(row["symbol"], row["value"]) for row in ran.rows[5:10]] == [
        ("state:on", ""),
        ("wind:strong", "12.0"),
        ("state:off", ""),
        ("wind:calm", "2.0"),
        ("power:off", "0.0"),
    ]
    assert "Blanks, which cut no other column: 1 in 'power', 1 in 'state'" in ran.err


def test_a_blank_leaves_an_occasion_undecided_unless_holes_are_skipped(onp, plant):
    asked = ("match", plant, "--values", "2:4", *BINS, '"wind:strong" [0,10min] !"power:on"')
    ran = onp(*asked)
    assert [row["start"][11:16] for row in ran.rows] == ["00:40"]
    assert "2 more undecided: the window runs past what was observed, or holds a blank" in ran.err
    assert len(onp(*asked, "--holes", "skip").rows) == 3
    assert len(onp(*asked, "--holes", "fill").rows) == 3


def test_explaining_names_the_blank(plant):
    database = load(plant, values="2:4", cuts={"wind": [10], "power": [0]})
    found = match(database, '"wind:b" [0,20min] !"power:b" "wind:a"')
    assert (len(found), found.undecided) == (1, 1)
    assert any("a blank could hide" in move.text for move in explain(found, 0, 0).moves)


@pytest.mark.parametrize(
    "settings",
    [
        {"cuts": {"wind": [10], 3: "0"}, "labels": {"WIND": ["calm", "strong"], "power": "off,on"}},
        {"cuts": ["wind=10", "power=0"], "labels": ["wind=calm,strong", "power=off,on"]},
        {
            "cuts": ["wind=10", "0"],
            "rename": ["wind:a=calm", "wind:b=wind:strong"],
            "labels": "3=off,on",
        },
    ],
)
def test_python_takes_a_dict_or_entries(plant, settings):
    database = load(plant, values=["wind", 3], **settings)
    assert database.alphabet == ("wind:calm", "wind:strong", "power:off", "power:on")


def test_each_column_has_its_own_kind_of_bins(plant):
    database = load(
        plant, values="2:4", bins={"wind": "trend", "power": "categories"}, leave_out="state:on"
    )
    assert spelled(database)[0].split()[:6] == [
        *("power:900", "wind:fall", "power:0"),
        *("wind:fall", "state:off", "wind:fall"),
    ]
    assert "In 'state': Left out 'on', which leaves 2 blanks" in database.notes


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"every": "3h"},
        {"every": "1d:sum", "differences": True},
        {"every": "2h:count"},
        {"differences": True, "split": "day"},
        {"holes": "fill"},
        {"from_": "2024-01-02", "to": "2024-01-04"},
        {"sampling": "events"},
    ],
)
def test_each_column_has_the_values_that_it_has_when_read_alone(settings):
    rng = np.random.default_rng(1)
    parts = []
    for group in "ba":
        numbers = rng.integers(1, 9, (2, 130)).cumsum(axis=1) * 1.0
        numbers[rng.random(numbers.shape) < 0.1] = np.nan
        frame = pairs.table(one=numbers[0], two=numbers[1], text=rng.choice(["p", "q"], 130))
        rows = np.append(rng.permutation(130)[:120], [5, 5, 70])  # with holes and repeats
        parts.append(frame[rows].with_columns(group=pl.lit(group)))
    frame, shared = pl.concat(parts), {"time": "time", "group": "group", "bins": "auto"} | settings
    together = load(frame, values="one,text,two", **shared)
    for own in together.binned[::2]:
        alone = load(frame, value=own.quantity, **shared)
        assert own.values.tolist() == alone.values.tolist()
        assert (own.times.tolist(), own.cuts) == (alone.times.tolist(), alone.cuts)
    assert together.size == sum(each.size for each in together.binned)


def test_with_no_clock_a_step_counts_as_a_second():
    database = load({"a": [1, 9, 9, 1], "b": list("xxyx")}, values="a,b", cuts=[5])
    assert [each.positions for each in match(database, '"a:b" [1s,1s] !"b:y"')] == [(5,)]
    assert any("one second" in note for note in database.notes)


def test_a_column_that_is_blank_throughout_hides_everything(tmp_path):
    (tmp_path / "a.csv").write_text(
        lines("time,a,b", [(f"2024-01-0{n}", n, "") for n in range(1, 6)])
    )
    database = load(tmp_path / "a.csv", values="a,b", cuts=[0], alphabet=["b:on"])
    found = match(database, '"a:b" [0,1d] !"b:on"')
    assert (len(found), found.undecided) == (0, 5)


def test_a_shuffle_keeps_each_column_in_its_places():
    database = of_rows(random_rows(random.Random(0), 60, 0.2), sampling="events")
    for shuffle in ("pairs", "plain"):
        copy = next(shuffled_copies(database, Shuffling(shuffle)))
        assert (database.lane_of[copy.codes] == database.lane_of[database.codes]).all()
        assert sorted(copy.codes) == sorted(database.codes)
        assert copy.codes.tolist() != database.codes.tolist()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("convert --values wind,powr --bins auto", "no column 'powr'. Did you mean 'power'?"),
        ("convert --values wind,state --bins auto --cuts power=0", "Choose it with --values."),
        ("convert --value wind --cuts wind=10", "'wind' is not among the columns that are read"),
        (
            "convert --values wind,state --bins auto --cuts state=0",
            "as text with --bins state=categories",
        ),
        ("convert --values wind,power --cuts wind=10", "'power' holds numbers, which need bins"),
        ("convert --values wind,power --cuts 10 --labels wind=a,b,c", "'wind': --labels gives 3"),
        ("convert --values 1,2 --time 1", "'time' is given as --time, so take it out of --values"),
        ("convert --values 2,3 --value 2", "Give only one of --value and --values"),
        ("convert --values 2,3 --bins sax:3:2", "average them all with --every"),
        ("convert --values 2,3 --bins auto --rename low=calm", "symbols are COLUMN:label"),
        ("mine --values 2,3 --bins auto --gap 0 2 --minsup 1", "[0,30min], or --gap 0 30min"),
        ('match --values 2,4 \'"state:on" [1,*] !"state:off"\'', "such as [20min,*]"),
        ("match --values 2,3 '{daily} !peak'", "name the routine's: !peak in wind"),
        ("match --values 2,4 '{when state} !wind'", "Name one of its values, as in 'state:on'"),
        (
            "match --values 2,3 '{when wind} !state'",
            "it has 'wind', 'power'. Choose it with --values",
        ),
        ("match --values 2,3 '{when wind} !power after 3'", "Expected a time such as 30min"),
        ("predict --values 2,3 --bins auto --gap 0 1h --minsup 1", "one column at a time"),
    ],
)
def test_what_does_not_fit_gets_its_cure(onp, plant, words, said):
    command, *options = shlex.split(words)
    ran = onp(command, plant, *options)
    assert ran.status == 2
    assert said in ran.err


def test_too_many_columns_are_refused():
    frame = pl.DataFrame({f"c{at}": [1.5, 2.5] for at in range(limits.SERIES + 1)})
    with pytest.raises(InputError, match="1,001 series are more than the limit of 1,000"):
        load(frame, values=frame.columns, bins="auto")


def test_released_bins_read_as_they_did(onp, plant):
    """The last flag counts, and a label may hold an equals sign."""
    ran = onp(
        "convert", plant, "--value", "wind", "--cuts", "1", "--cuts", "10", "--labels", "<=10,a=b"
    )
    assert [row["symbol"] for row in ran.rows[2:4]] == ["a=b", "<=10"]


def test_findings_say_that_series_can_be_read_together(onp):
    alone = onp("findings", raw("turbine.csv"), "--value", "ActivePower")
    assert "4 columns hold series: 'ActivePower', 'Wind" in alone.err
    assert "read together" not in onp("findings", raw("sepsis.xes.gz")).err


def whole_project(path):
    settings = {"values": "wind,power,state", "time": "time", "attributes": "note", "group": "site"}
    bins = {"cuts": {"wind": [10]}, "bins": {"power": "trend"}, "rename": "wind:a=calm"}
    database = load(path, **settings, **bins, leave_out="state:idle", alphabet="state:alarm")
    request = Request(gap=checked_gap(("0", "2h")), minsup=25, max_length=3)
    return Project(
        origin=Origin(path.name, str(path), "", ReadOptions.of(**settings)),
        data=database.as_read.data,
        database=database,
        request=request,
        mined=Mined(tabulate(mine_request(database, request)), request),
    )


@pytest.fixture
def sites(tmp_path):
    rng = np.random.default_rng(0)
    wind, power = rng.integers(20, size=(2, 200)) * np.where(rng.random((2, 200)) < 0.1, np.nan, 1)
    texts = {"state": ["on", "off", "idle"], "note": ["n", "m"]}
    frame = pairs.table(wind=wind, power=power, **{k: rng.choice(texts[k], 200) for k in texts})
    frame.with_columns(site=pl.Series(["north", "south"]).gather(np.arange(200) // 120)).write_csv(
        tmp_path / "sites.csv"
    )
    return tmp_path / "sites.csv"


def test_a_project_reopens_whole(sites, tmp_path):
    project = whole_project(sites)
    save_project(project, tmp_path / "sites.onp")
    opened = open_project(tmp_path / "sites.onp")
    old, new = project.database, opened.database
    for part in ("alphabet", "binning", "labels", "notes"):
        assert getattr(new, part) == getattr(old, part)
    assert (spelled(new), new.times.tolist()) == (spelled(old), old.times.tolist())
    assert (new.account(), new.names.to_list()) == (old.account(), old.names.to_list())
    assert new.attribute("note").codes.tolist() == old.attribute("note").codes.tolist()
    for was, now in zip(project.data.lanes, opened.data.lanes, strict=True):
        np.testing.assert_array_equal(was.values, now.values)
    assert supports(opened.result) == supports(mine(new, ("0", "2h"), 25, max_length=3))
    assert opened.result.negative_patterns
    save_project(replace(project, mined=None).without_attributes({"note"}), tmp_path / "less.onp")
    assert not open_project(tmp_path / "less.onp").database.attributes


def test_the_copied_command_and_python_give_the_same_patterns(sites, onp, monkeypatch):
    monkeypatch.chdir(sites.parent)
    project, names = whole_project(sites), {}
    exec(python_code(project), names)
    assert names["db"].alphabet == project.database.alphabet
    assert (
        names["result"].levels[-1].supports.tolist() == project.result.levels[-1].supports.tolist()
    )
    ran = onp(*pasted(command_line(project))[1:-2])
    assert [row["pattern"] for row in ran.rows] == names["patterns"]["pattern"].to_list()


def test_version_8_keeps_its_columns_and_an_answer_with_its_levels():
    project = open_project(ROOT / "tests" / "fixtures" / "version8.onp")
    assert [each.bins for each in project.database.binned] == [("calm", "strong"), ("a", "b"), ()]
    (result,) = onp_core.check(project.database, project.stars)
    assert (str(result.rule.pattern), result.broken) == ("{when wind} ¬power after 2h", 2)
    assert result.rule.rule.usual.responses
    assert supports(project.result) == supports(
        mine(project.database, ("0", "2h"), 150, max_length=2)
    )


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
def test_a_pipe_is_not_read_twice_to_guess_its_columns(onp):
    rows = "".join(
        f"2024-01-{1 + at // 24:02} {at % 24:02}:00,{at * 7 % 31},{at * 5 % 29}\n"
        for at in range(96)
    )
    reading, writing = os.pipe()
    with open(writing, "w", encoding="utf-8") as stream:
        stream.write("time,wind,power\n" + rows)
    ran = onp("findings", f"/dev/fd/{reading}")
    os.close(reading)
    assert ran.status == 0
    assert "2 columns hold series" in ran.err
