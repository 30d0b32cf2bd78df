"""The report, read as a browser's parser would read it."""

import re
import shlex
from dataclasses import fields, replace
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from onp_core import CancelledError, Findings, Pattern, findings, load, mine, open_project
from onp_core.base.control import Control
from onp_core.base.setting import setting_of
from onp_core.export.report.account import filter_words
from onp_core.export.report.cases import cases_figure
from onp_core.export.report.chips import Chips
from onp_core.export.report.lettering import distinct_lines, width_of
from onp_core.export.report.page import write_report
from onp_core.export.report.style import WIDTH
from onp_core.export.report.subject import Subject
from onp_core.export.report.terms import TERMS
from onp_core.project.writer import save_project
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.results.filters import Filter, Spot
from onp_core.results.listing import Arrangement
from onp_core.results.table import tabulate
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from tests.support import ROOT, checked, in_seconds, raw, texts, timed_database, timed_sequences

SAMPLES = ROOT / "resources" / "samples"
SKIPS = [["order", "confirm", "pay", "ship"]] * 188 + [["order", "pay", "ship"]] * 12


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.builder = TreeBuilder()

    def handle_starttag(self, name, attributes):
        self.builder.start(name, dict(attributes))
        if name == "meta":
            self.builder.end(name)

    def handle_endtag(self, name):
        assert self.builder.end(name).tag == name

    def handle_data(self, data):
        self.builder.data(data)


def read_page(path):
    parser = Parser()
    parser.feed(path.read_text("utf-8").removeprefix("<!DOCTYPE html>").strip())
    return parser.builder.close()


def words(element):
    return " ".join("".join(element.itertext()).split())


def of_class(element, name):
    return [each for each in element.iter() if name in each.get("class", "").split()]


def facts(page, title):
    section = next(each for each in page.iter("section") if words(each[0]) == title)
    return {words(term): words(text) for term, text in section.find("dl")}


@pytest.fixture
def report(tmp_path):
    def make(database, found=None, name="data.txt", **parts):
        origin = Origin(name, None, "", ReadOptions())
        subject = Subject(origin=origin, database=database, **parts)
        found = Findings(database, ()) if found is None else found
        write_report(tmp_path / "report.html", subject, found)
        return read_page(tmp_path / "report.html")

    return make


def star(database, text, note="", empty_gaps=False):
    return NamedRule(
        Rule(Pattern.parse(text, database.alphabet), empty_gaps).made_on(database), note
    )


READING = {
    "traffic.csv": "--time date_time --value traffic_volume --split day --bins auto",
    "bike_hours.csv": "--time dteday,hr --value cnt --split day --bins auto",
    "credit.csv": "--columns PAY_6:PAY_0 --bins auto --outcome 'default payment next month'",
    "permit_events.csv": "--time time:timestamp --value concept:name --group case:concept:name",
    "sepsis.xes.gz": "",
}


@pytest.mark.parametrize("name", READING)
def test_real_files(onp, tmp_path, name):
    command = ["findings", raw(name), *shlex.split(READING[name]), "--top", 3]
    listed = onp(*command).rows
    assert onp(*command, "-o", tmp_path / "out.html")[:2] == (0, "")
    page = read_page(tmp_path / "out.html")
    assert [words(each) for each in page.iter("h2")] == ["Findings", "The data", "Terms"]
    cards = of_class(page, "finding")
    assert len(cards) == len(listed) == 3
    for card, row in zip(cards, listed, strict=True):
        assert of_class(card, "chips")[0].get("title") == row["pattern"]
        headline = words(of_class(card, "sentence")[0])
        assert row["sentence"].startswith(headline)
        assert row["sentence"].removeprefix(headline).strip() in words(card)
        assert row["mostly"][1:] in words(card)
        if row["kind"] == "lapse":
            assert len(card.findall(".//svg")) >= 3
        else:
            assert len(card.findall(".//svg")) == 2
            assert len(of_class(card, "case")) >= 3
    assert facts(page, "The data")["File"] == name
    assert not re.search(r"--[a-z]", words(page.find("body")))
    assert not re.search(
        r"src=|href=|url\(|<script|@import", (tmp_path / "out.html").read_text("utf-8")
    )


@pytest.mark.parametrize("name", ["traffic", "bike"])
def test_the_usual_shape_is_folded_if_there_are_missed_days(onp, tmp_path, name):
    onp("findings", ROOT / f"resources/samples/synthetic_{name}.csv", "-o", tmp_path / "out.html")
    page = read_page(tmp_path / "out.html")
    (fold,) = page.iter("details")
    assert words(fold).startswith("The usual shape (")
    assert ("open" in fold.attrib) == (name == "bike")
    assert ("Thu 1 May 2025 (May Day); " in words(page)) == (name == "traffic")


def test_the_data_is_stated_in_words(onp, write, tmp_path):
    rows = [f"2024-03-{day:02} {hour:02}:00,A,{hour * 10}" for day in (1, 2) for hour in range(24)]
    source = write("\n".join(["when,site,load", *rows, "2024-03-09 00:00,B,5"]), "meter.csv")
    reading = "--time when --value load --where site=A --split day --cuts 50,100,200"
    edits = "--labels off,some,much,top --rename much,top=busy"
    ran = onp("findings", source, *reading.split(), *edits.split(), "-o", tmp_path / "out.html")
    assert "(--sampling)" in ran.err
    page = read_page(tmp_path / "out.html")
    assert "48 values of “load”, one every hour, from 1 Mar 2024 to 2 Mar 2024." in words(page)
    assert "No findings" in words(page)
    stated = facts(page, "The data")
    assert "regular series" in stated["Notes on reading"]
    assert "--" not in stated.pop("Notes on reading")
    assert stated == {
        "File": "meter.csv",
        "Column": "“load”",
        "Time": "“when”",
        "Only rows where": "site is A",
        "Sequences": "2, with 48 symbols in all: a new one each day",
        "Bins": "“off” is 0–50; “some” is 51–100; “busy” is 101–200 or 201–230",
        "Renamed or merged": "“busy” stands for “much”, “top”",
    }
    assert list(facts(page, "Terms")) == ["Sequence", "Symbol", "Bin"]


def project_with_a_star(folder):
    project = open_project(ROOT / "tests" / "fixtures" / "version1.onp")
    stars = (star(project.database, "high [1,2] !low high", "Morning <b>&"),)
    save_project(replace(project, stars=stars), folder / "study.onp")
    return folder / "study.onp"


def test_a_project_brings_its_stars_and_its_table(onp, tmp_path):
    path = project_with_a_star(tmp_path)
    assert onp("findings", path, "-o", tmp_path / "out.HTML").status == 0
    page, project = read_page(tmp_path / "out.HTML"), open_project(path)
    titles = ["Findings", "Rules and starred patterns", "Frequent patterns", "The data", "Terms"]
    assert [words(each) for each in page.iter("h2")] == titles
    supports = {str(row.pattern): row.support for row in project.result}
    (card,) = of_class(page, "star")
    assert words(of_class(card, "note")[0]) == "Morning <b>&"
    assert f"It occurs {supports[str(project.stars[0].pattern)]} times" in words(card)
    lines = page.findall(".//tbody/tr")
    assert lines
    for pattern, support, *_ in lines:
        assert of_class(pattern, "absent")
        assert int(words(support)) == supports[pattern[0].get("title")]
    settings = facts(page, "Frequent patterns")
    assert settings["Gap"] == "1 to 2 hours between two symbols"
    assert (settings["Never in a pattern"], settings["Weights"]) == ("“rush”", "“low” 2.5")
    assert "with an absence" in settings["Filters"]
    assert {words(each) for each in page.iter("th")} <= facts(page, "Terms").keys()


def test_every_filter_is_put_in_words():
    given = {
        "kind": "negative",
        "min_length": 3,
        "max_length": 4,
        "min_support": 5,
        "present": "a",
        "negated": "a",
        "text": "a",
        "spot": Spot(2, "a", 1, "b"),
        "reduction": "closed",
        "significant_only": True,
        "min_utility": 2.5,
    }
    assert given.keys() == {each.name for each in fields(Filter)}
    database = load(["ab"])
    said = [filter_words(database, Filter(**{name: each}), True) for name, each in given.items()]
    assert len({*said, filter_words(database, Filter(), True)}) == len(given) + 1
    assert {name.capitalize() for name in setting_of(Filter, "reduction").choices} <= TERMS.keys()


def test_the_table_follows_the_filter_and_the_order(report):
    result = mine(load(["abcabcabdabc" * 3]), (0, 2), 3)
    arrangement = Arrangement(filter=Filter(negated="d"), descending=False)
    page = report(result.database, mined=tabulate(result), arrangement=arrangement)
    wanted = sorted(row.support for row in result if "d" in row.pattern.negated)
    assert len(wanted) > 30
    assert [int(words(line[1])) for line in page.findall(".//tbody/tr")] == wanted[:30]
    assert f"The first 30 of {len(wanted):,} patterns, by “Support”, lowest first" in words(page)


def test_a_star_on_a_finding_has_the_findings_figures(report):
    database = load(SKIPS)
    found = findings(database)
    other = star(database, "order [0,3] !confirm pay")
    page = report(database, found, stars=(NamedRule(found[0].rule), other))
    on_finding, plain = map(words, of_class(page, "star"))
    assert "In 12 of 200 cases" in on_finding
    assert "This is finding 1." in on_finding
    assert "It occurs 0 times" in plain  # as in mining, a gap with an absence is not empty
    page = report(database, stars=(star(database, str(other.pattern), empty_gaps=True),))
    assert "It occurs 12 times, in 12 sequences." in words(page)


def test_a_star_from_other_bins_keeps_its_note_and_its_meaning(report):
    values = [1, 5, 9] * 4
    old = star(load(values, cuts=[3, 7]), "a[0,0]b", "mine")
    text = words(report(load(values, cuts=[6]), stars=(old,)))
    assert "no longer apply" in text
    assert "a[0,0]b, where a is 1–3, b is 4–7mine" in text


def test_an_outcome_gives_rates_to_findings_stars_and_table(report):
    source = SAMPLES / "synthetic_credit.csv"
    *_, outcome = names = source.read_text("utf-8").splitlines()[0].split(",")
    database = load(source, columns=names[1:-1], attributes=[outcome], bins="auto")
    result, found = mine(database, (0, 2), top=20), findings(database, outcome=outcome)
    frame = result.to_frame(outcome=outcome, min_length=2).sort("with_rate", descending=True)
    best = frame.row(0, named=True)
    arrangement = Arrangement(sort_by="with_rate")
    stars = (star(database, best["pattern"]),)
    page = report(database, found, mined=tabulate(result), arrangement=arrangement, stars=stars)
    assert words(page.find(".//tbody/tr")[-2]) == f"{best['with_rate']:.0%}"
    assert f"{best['with_cases']} of {best['with_total']}" in words(of_class(page, "star")[0])
    bars = of_class(page, "finding")[0].find(".//svg")
    lengths = [float(each.get("width")) for each in bars.iter("rect")]
    own, others = found[0].rates
    assert lengths[0] / lengths[1] == pytest.approx(own.share / others.share, rel=0.02)


def test_users_text_stays_text(report):
    evil = ['</title><script>alert("x")</script>', "</svg><img src=x>", '" onload="x', "&amp;\0"]
    database = load([[evil[0], evil[1], evil[2]]] * 188 + [[evil[0], evil[2]]] * 12)
    found = findings(database)
    note = NamedRule(found[0].rule, evil[3])
    mined = tabulate(mine(database, (0, 1), 50))
    page = report(database, found, name=evil[0], stars=(note,), mined=mined)
    assert not {"script", "img"} & {each.tag for each in page.iter()}
    assert not any("onload" in each.attrib for each in page.iter())
    assert [words(each) for each in of_class(page, "chip")[:3]] == [
        evil[0],
        f"no {evil[1]}",
        evil[2],
    ]
    assert words(page.find("head/title")).endswith(evil[0])
    assert words(of_class(page, "note")[0]) == "&amp;\ufffd"


@given(st.lists(st.text("ab W", min_size=1, max_size=40), unique=True, max_size=6))
def test_names_fit_their_tiles_and_never_look_alike(endings):
    names = ["Check the application " + each for each in endings]
    lines, key = distinct_lines(names, 90, 2)
    assert len({tuple(each) for each in lines.values()}) == len(names)
    assert all(len(each) <= 2 and max(map(width_of, each)) <= 90.001 for each in lines.values())
    assert len(key) == sum(each[0].startswith("[") for each in lines.values())


def drawn_rows(figure):
    """For each case: its name, and from left to right each event as (symbol, is shaded)."""
    for case in of_class(figure, "case"):
        shades = [
            (float(each.get("x")), float(each.get("width"))) for each in of_class(case, "window")
        ]
        cells = [(float(tile[1].get("x")) + 5, [tile[0].text]) for tile in case.findall("g")]
        cells += [
            (float(each.get("x")), [None] * int(each.text)) for each in of_class(case, "fold")
        ]
        assert max(x for x, _ in cells) < WIDTH
        yield (
            case[0].text,
            [
                (symbol, any(left < x < left + width for left, width in shades))
                for x, symbols in sorted(cells)
                for symbol in symbols
            ],
        )


SHAPES = ["a[{}]!bc", "a[{}]!b", "!b[{}]a", "a[{}]!ba"]


@settings(max_examples=60)
@given(texts(longest=40), st.sampled_from(SHAPES), st.sampled_from(["0,2", "1,4", "0,*"]))
def test_rows_show_the_real_events_and_shade_no_absent_one(sequences, shape, gap):
    sequences = [*filter(None, sequences), "cccccaccaccccccc", "bbbabcabb"]
    database = load(sequences)
    found = checked(database, shape.format(gap))
    rows = list(drawn_rows(cases_figure(Chips(database), found, None, ReadOptions())))
    own = min(found.broken, 3)
    assert len(rows) in (own, own + 1)
    for at, (name, events) in enumerate(rows):
        sequence = sequences[int(name.split()[1]) - 1]
        pairs = list(zip(events, sequence, strict=True))
        assert all(symbol in (None, real) for (symbol, _), real in pairs)
        assert any(is_shaded and real == "b" for (_, is_shaded), real in pairs) == (at == own)


@settings(max_examples=60)
@given(timed_sequences(), st.sampled_from(SHAPES), st.sampled_from([(0, 2), (1, 3), (0, None)]))
def test_rows_of_tied_events(sequences, shape, gap):
    sequences = [*sequences, [("c", 0), ("a", 4), ("c", 5), ("a", 5), ("c", 9)]]
    database = timed_database(sequences)
    low, high = in_seconds(gap)
    found = checked(database, shape.format(f"{low},{high or '*'}"))
    rows = list(drawn_rows(cases_figure(Chips(database), found, None, ReadOptions())))
    for at, (_, events) in enumerate(rows):
        assert (("b", True) in events) == (at == min(found.broken, 3))


def test_a_curve_keeps_out_of_its_box_unless_it_is_the_comparison():
    values = np.random.default_rng(1).integers(0, 90, 400)
    database = load(values, cuts=[29.5, 59.5])
    figure = cases_figure(Chips(database), checked(database, "a[2,3]!bc"), None, ReadOptions())
    entered = []
    for case in of_class(figure, "case"):
        (box,) = of_class(case, "window")
        x, y, width, height = (float(box.get(name)) for name in ("x", "y", "width", "height"))
        points = [each.split(",") for each in case.find("polyline").get("points").split()]
        inside = [float(py) for px, py in points if x < float(px) < x + width]
        assert len(inside) in (2, 3)
        entered.append(any(y < each < y + height for each in inside))
    assert entered == [False, False, False, True]


@pytest.mark.parametrize(
    ("data", "pattern"),
    [
        (load([1, *[5] * 300, 9], cuts=[3, 7]), "a[300,300]!ac"),
        (load(["ab" * 30]), "[0,0]".join("ab" * 15)),
    ],
)
def test_a_crowded_picture_gives_way_to_the_names_of_the_cases(data, pattern):
    figure = cases_figure(Chips(data), checked(data, pattern), None, ReadOptions())
    assert figure.find(".//svg") is None
    assert words(figure).startswith("Some of its cases: Position 1")


def test_refusals_and_cancelling_leave_the_old_file(onp, write):
    source, old = write("ab\n" * 40, "data.txt"), write("old", "out.html")
    onp("findings", source, "--table", "cases", "-o", old).refused("--table cases", ".html")
    onp("mine", source, "--gap", 0, 1, "--minsup", 2, "-o", old).refused("a web page")
    onp("findings", source, "-o", old.parent / "no" / "out.html").refused("folder does not exist")
    onp("findings", old, "-o", old).refused("is the input file")
    database = load(SKIPS)
    subject = Subject(origin=Origin("data", None, "", ReadOptions()), database=database)
    with pytest.raises(CancelledError):
        write_report(old, subject, findings(database), Control(None, lambda: True))
    assert old.read_text() == "old"


@pytest.mark.parametrize(("group", "name"), [(None, "Fri 1 Mar 2024, 00:00"), ("site", "north")])
def test_a_piece_of_a_series_goes_by_its_time_and_a_group_by_its_name(write, group, name):
    rows = [f"2024-03-01 {hour:02}:00,north,{hour}" for hour in range(24)]
    options = {"time": "when", "value": "load", "group": group}
    source = write("\n".join(["when,site,load", *rows]), "meter.csv")
    database = load(source, cuts=[0, 11, 12], leave_out=["c"], **options)
    figure = cases_figure(
        Chips(database), checked(database, "a[0,0]b"), None, ReadOptions.of(**options)
    )
    assert " ".join(map(words, of_class(figure, "name"))) == name
