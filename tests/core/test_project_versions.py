import json
import os
import sys
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from onp_resources import samples

import onp_core
from onp_core import InputError, SequenceDatabase, findings, load, mine, open_project
from onp_core.mining.request import Request
from onp_core.project.model import Project
from onp_core.project.reader import source_has_changed
from onp_core.project.writer import save_project
from onp_core.reading.files.source import read_source
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.rules.check import check
from tests import series
from tests.support import ROOT, read_csv

FIXTURES = ROOT / "tests" / "fixtures"
MINUTE = np.timedelta64(1, "m")


def minutes(*counts):
    return np.datetime64("2024-01-01", "us") + np.array(counts) * MINUTE


def project_of(**layout):
    database = replace(SequenceDatabase.from_sequences(["abc", "ab"]), **layout)
    origin = Origin("log.csv", None, "", ReadOptions())
    return Project(origin=origin, data=database, database=database, request=Request())


def reopened(project, folder):
    save_project(project, folder / "work.onp")
    return open_project(folder / "work.onp")


def manifest_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("project.json"))


def test_version_1_is_saved_as_the_newest_with_nothing_lost(tmp_path):
    old = open_project(FIXTURES / "version1.onp")
    new = reopened(old, tmp_path)
    manifest = manifest_of(tmp_path / "work.onp")
    assert (manifest["version"], manifest["sequences"][0]["instants"]) == (8, None)
    for project in (old, new):
        assert project.database.instants is project.database.times is not None
        assert project.database.case_edges is None
        assert project.stars[0].legend.startswith("low is ")
        assert dict(project.stars[0].rule.meanings)["medium"].high == 3000
    assert (new.stars, new.view, list(new.result)) == (old.stars, old.view, list(old.result))


@pytest.mark.parametrize("times", [minutes(50, 0, 10, 5, 5), None])
def test_instants_and_case_edges_are_kept(tmp_path, times):
    instants, edges = minutes(50, 60, 70, 5, 5), np.array([[True, False], [False, True]])
    data = reopened(project_of(times=times, instants=instants, case_edges=edges), tmp_path).data
    assert data.instants.tolist() == instants.tolist()
    assert data.case_edges.tolist() == edges.tolist()
    assert np.array_equal(data.times, times)


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ({"instants": minutes(0, 2, 1, 3, 4)}, "runs backwards"),
        ({"times": minutes(0, 1, 2, 4, 3)}, "runs backwards"),
        ({"instants": np.full(5, "NaT", "datetime64[us]")}, "unknown or out of range"),
        ({"instants": np.arange(5)}, "wrong type"),
        ({"case_edges": np.ones((3, 2), bool)}, "does not fit"),
        ({"case_edges": np.ones(2, bool)}, "does not fit"),
        ({"case_edges": np.ones((2, 2))}, "wrong type"),
    ],
)
def test_times_that_would_mislead_a_kernel_are_refused(tmp_path, layout, cause):
    with pytest.raises(InputError, match=cause):
        reopened(project_of(**layout), tmp_path)


# The release that wrote version 1 made these from a log of two cases, each with an event every
# 20 minutes from 23:00 UTC on 26 October 2024, the night on which Paris set its clocks back.
def true_instants():
    start = datetime(2024, 10, 26, 23, tzinfo=UTC)
    return [start + timedelta(minutes=20 * step) for step in range(12)] * 2


def test_version_1_with_a_zone_gets_its_true_instants():
    data = open_project(FIXTURES / "version1_zone.onp").database
    assert data.instants.tolist() == [each.replace(tzinfo=None) for each in true_instants()]
    assert data.times.tolist() == [
        each.astimezone(ZoneInfo("Europe/Paris")).replace(tzinfo=None) for each in true_instants()
    ]
    assert data.case_edges.tolist() == [[True, True]] * 2
    assert "an hour off" not in data.account()


def test_version_1_with_offsets_keeps_the_clock_and_says_so(tmp_path):
    old = open_project(FIXTURES / "version1_offsets.onp")
    for data in (old.database, reopened(old, tmp_path).database):
        steps = np.diff(data.instants[:12]) // MINUTE
        assert steps.tolist() == [20] * 5 + [0] * 3 + [20] * 3
        assert (np.diff(data.times[:12]) // MINUTE).min() == -40
        assert data.account().count("an hour off across a clock change") == 1


def test_version_1_that_was_split_has_no_case_edges():
    data = open_project(FIXTURES / "version1_split.onp").database
    assert data.case_edges is None
    assert data.instants is data.times


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a name is always Unicode")
def test_a_source_whose_name_is_not_utf8(tmp_path, write):
    source = write("abc\nab", os.fsdecode(b"caf\xe9 100%41.txt"))
    origin = Origin(source.name, str(source), read_source(source).digest, ReadOptions())
    again = reopened(replace(project_of(), origin=origin), tmp_path).origin
    assert (again.name, again.path) == ("caf\ufffd 100%41.txt", str(source))
    assert not source_has_changed(again, tmp_path / "work.onp")
    source.write_text("other")
    assert source_has_changed(again, tmp_path / "work.onp")


def test_the_version_2_fixture_opens_whole():
    """The first 300 customers of the order log, with what version 2 added."""
    project = open_project(FIXTURES / "version2.onp")
    rows = [row for row in read_csv(samples()[-1].path) if row["customer"] <= "U0300"]
    reading = {"group": "customer", "time": "time", "value": "event", "attributes": "channel"}
    fresh = load(rows, rename="browse,search=look", leave_out="review", **reading)
    database = project.database
    assert database.alphabet == fresh.alphabet == ("confirm", "look", "order", "pay", "ship")
    for name in ("codes", "offsets", "times", "instants", "case_edges"):
        assert np.array_equal(getattr(database, name), getattr(fresh, name)), name
    assert np.array_equal(database.attribute("channel").codes, fresh.attribute("channel").codes)
    again = mine(fresh, ("0", "2d"), 250, max_length=2)
    assert list(project.result) == list(again)
    scores = project.mined.table.scores
    assert not scores.are_old
    surprise = again.to_frame(score=True)["surprise"].to_numpy()
    assert np.allclose(scores.surprise, surprise, atol=1e-5, equal_nan=True)
    assert [(str(star.pattern), star.note) for star in project.stars] == [
        ("order [0s,*] ¬confirm pay", "Ask the call centre"),
        ("pay [0,3d] ¬ship", "Not shipped"),
    ]
    assert (project.view.tab, project.view.outcome) == ("Findings", "channel=phone")
    assert project.view.is_selection_fixed
    assert project.selection == project.stars[0].rule


@pytest.mark.parametrize("name", ["version2_stars.onp", "version3.onp"])
def test_stars_and_a_deadline_keep_their_counts(tmp_path, name):
    """The same clicks made both: star a finding, mine and star a pattern, and set a deadline."""
    first = open_project(FIXTURES / name)
    deadlines = [("order [0,2] ¬ship", "", 0), ("order [0,1] ¬confirm", "", 15)]
    for project in (first, reopened(first, tmp_path)):
        database = project.database
        assert [
            (str(each.rule), each.note, check(each.rule, database).broken) for each in project.stars
        ] == [
            ("order [0,*] ¬confirm pay (empty gaps allowed)", "a finding", 15),
            ("order [0,1] ¬ship pay", "mined", 191),
            *(deadlines if name == "version3.onp" else []),
        ]
        assert str(project.selection) == "order [0,1] ¬confirm"
        assert (project.view.tab, project.view.current_match) == ("Deadlines", 1)
        assert list(project.result) == list(mine(database, (0, 1), 100))


@pytest.mark.parametrize("name", ["version3_meters.onp", "version4.onp"])
def test_meters_that_were_split_by_day_keep_their_missed_days(tmp_path, name):
    """Three weeks of two meters. The second lacks its peak on the tenth day."""
    first = open_project(FIXTURES / name)
    for project in (first, reopened(first, tmp_path)):
        finding = findings(project.database)[0]
        assert (finding.support, finding.out_of) == (1, 42)
        assert finding.checked.name(0) == "m 2, Wed 10 Jan 2024"
        starred = [(each.note, check(each.rule, project.database).broken) for each in project.stars]
        assert starred == ([("Ask the site", 1)] if name == "version4.onp" else [])


def test_lapses_are_the_same_after_saving_where_bins_average_the_values(tmp_path):
    frame = series.peaks({8: series.but(60, 10, 20)})
    data = series.Planted(frame, set()).database(bins="sax:4:3")
    project = replace(project_of(), data=data.as_read.data, database=data)
    assert findings(reopened(project, tmp_path).database)[0].sentence == findings(data)[0].sentence
    assert findings(data)[0].support == 2


def test_version_7_keeps_learned_rules_with_their_levels_and_their_file(tmp_path):
    """Three weeks, of which one day lacks its peak."""
    first = open_project(FIXTURES / "version7.onp")
    for project in (first, reopened(first, tmp_path)):
        results = onp_core.check(project.database, project.stars)
        assert [(each.broken, each.status) for each in results] == [(1, "tolerated"), (0, "kept")]
        morning = project.stars[0]
        assert (morning.name, morning.note) == ("Morning", "Ask the site")
        assert morning.rule.usual.levels
        assert morning.written in project.rules_file.text
        assert project.database.reading == {"value": "value", "time": ["time"]}
