"""Findings of several series: unanswered stretches, and outages that they share."""

import re
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import onp_core
from onp_core import Pattern, findings, load, match
from onp_core.base.control import UNWATCHED
from onp_core.findings.series.agreement import agreements
from onp_core.mining.match_rules import gap_in_time
from onp_core.model.gaps import Gap
from onp_core.model.scheduled import Answer
from onp_core.rules.check import check
from onp_core.rules.lane_chart import LaneChart
from onp_core.rules.rule import Rule
from onp_core.rules.series.signals import Signals
from onp_core.rules.usual import Response, Usual
from tests import lanes_oracle, pairs
from tests.support import raw

TURBINE = ("--time", "1", "--values", "2,3,4,5")


def together(frame, **settings):
    columns = [name for name in frame.columns if name not in ("time", "group")]
    return load(frame, values=columns, bins="auto", **settings)


def test_the_turbine_leads_with_wind_and_no_power(onp):
    first, *others = onp("findings", raw("turbine.csv"), *TURBINE).rows
    assert first["pattern"] == '{when "Wind Speed (m/s)"} ¬ActivePower'
    assert 30 <= int(first["support"]) <= 150
    assert "lasted 2 days and 2 hours from Wed 24 Jan 2018" in first["sentence"]
    manual = (Path(__file__).parents[2] / "docs/missed-days.md").read_text("utf-8")
    assert first["sentence"] in manual.replace("\n> ", " ")
    assert [each["pattern"] for each in others] == ["{stream} ¬*"]
    assert "Direction" not in str([first, others])
    misses = onp("findings", raw("turbine.csv"), *TURBINE, "--table", "misses").rows
    stop = next(each for each in misses if each["start"].startswith("2018-01-24 00:5"))
    assert (stop["end"][:10], stop["column"], stop["steps"]) == ("2018-01-26", "ActivePower", "300")
    assert float(stop["missing"]) == pytest.approx(
        300 * (float(stop["usual"]) - float(stop["seen"])), 1e-4
    )
    matched = onp("match", raw("turbine.csv"), *TURBINE, first["pattern"], "--empty-gaps").rows
    assert [row["start"] for row in matched] == [m["start"] for m in misses if m["finding"] == "1"]


@pytest.mark.parametrize("kind", pairs.RELATIONS)
@pytest.mark.parametrize("lag", [0, 5])
def test_planted_stops_are_found_with_their_lag_and_direction(kind, lag):
    pair = pairs.related(kind, 100, lag)
    (found,) = pairs.unanswered(pairs.loaded(*pair[:2]))
    assert found.pattern == Answer(cause="cause", effect="effect", lag=timedelta(hours=lag))
    assert pairs.score(pair)[::2] == (10, 0)


@pytest.mark.parametrize("kind", [each for each in pairs.WITHOUT_A_STOP if each != "heavy tails"])
def test_with_no_stop_none_is_named(kind):
    for seed in range(3):
        assert not pairs.unanswered(
            pairs.loaded(*pairs.WITHOUT_A_STOP[kind](np.random.default_rng(seed), 3_000))
        )


@given(st.randoms(use_true_random=False))
def test_stretches_agree_with_the_oracle(rng):
    """Cause 0 brings nothing, and causes 1 and 2 must bring 4 and 8."""
    size, lag, lasting = 60, rng.randrange(3), rng.choice([1, 3, 4])
    lulls = rng.choice([1, 4])
    causes = [*[1] * 40, *(rng.choice([None, *[0] * lulls, 1, 2]) for _ in range(size))]
    effects = [*[9] * 40, *(rng.choice([None, 0, 0, 0, 0, 0, 0, 5, 9]) for _ in range(size))]
    frame = pairs.table(cause=np.array(causes, float), effect=np.array(effects, float))
    usual = Usual(responses=(Response(0, 0), Response(1, 8, 4), Response(2, 16, 8)))
    answer = Answer(cause="cause", effect="effect", lag=timedelta(hours=lag), lasting=lasting)
    found = check(Rule(answer, usual=usual), together(frame))
    hours = ((found.misses.spans - pairs.START) // np.timedelta64(1, "h")).tolist()
    expected = lanes_oracle.stops(causes, effects, {0: None, 1: 4, 2: 8}.get, lag, lasting)
    assert list(map(tuple, hours)) == expected
    occasions = np.concatenate(
        (found.misses.places, found.kept.places, found.misses.undecided_places)
    )
    occasions = occasions[occasions[:, 0].argsort()]
    assert (occasions[1:, 0] > occasions[:-1, 1]).all()


def test_the_agreement_is_the_plain_correlation_of_ranks_at_its_lag():
    pair = pairs.related("linear", 0, 7, size=900)
    pair.effect[::11] = np.nan
    (found,) = agreements(Signals(pairs.loaded(*pair[:2])), ["cause", "effect"], UNWATCHED)
    ranks = (
        pl.DataFrame({"a": pair.cause[:-7], "b": pair.effect[7:]})
        .drop_nans()
        .select(pl.all().rank())
    )
    assert found[:3] == ("cause", "effect", (7,))
    assert found.strength == pytest.approx(np.corrcoef(ranks.to_numpy().T)[0, 1], abs=0.005)


def one_stop(size=600, **changes):
    """Each order brings a shipment, but none comes from hour 300 to 309."""
    orders = 100 + 20 * np.sin(np.arange(size) ** 2)
    shipments = orders.copy()
    shipments[300:310] = 0
    return pairs.table(**{"orders": orders, "shipments": shipments} | changes), orders[300:310]


def test_a_stretch_has_its_length_and_what_was_missing():
    frame, lost = one_stop()
    found = findings(together(frame))
    assert re.fullmatch(
        "With “orders” as usual, there was little or no “shipments” once. It lasted 10 hours "
        r"from Sat 13 Jan 2024, 12:00, at 0 where \d+ is usual.",
        found[0].sentence,
    )
    (miss,) = found.to_frame("misses").to_dicts()
    assert (miss["kind"], miss["steps"], miss["seen"]) == ("unanswered", 10, 0)
    assert miss["missing"] == pytest.approx(lost.sum(), 0.01)
    without_times = findings(together(frame.drop("time")))[0]
    assert "It lasted 10 steps from step 301, at 0" in without_times.sentence


def test_the_order_of_columns_and_rows_the_bins_and_splitting_change_nothing():
    frame = pairs.table(
        **dict(zip(("wind", "power"), pairs.related("turbine", 3, 2)[:2], strict=True))
    )
    others = [
        together(frame.select("power", "time", "wind").sample(fraction=1, shuffle=True, seed=0)),
        load(frame, values="wind,power", bins={"wind": "trend", "power": "width:2"}, split="day"),
    ]
    (expected,) = findings(together(frame))
    for (found,) in map(findings, others):
        assert (found.sentence, found.out_of) == (expected.sentence, expected.out_of)
        assert pairs.hours_of(found) == pairs.hours_of(expected)


@pytest.mark.parametrize("kind", ["turbine", "solar", "heating", "valve"])
def test_a_stop_of_a_third_of_the_data_is_found(kind):
    cause, effect, _ = pairs.related(kind, 0, stops=0, size=3_000)
    effect[1_500:2_500] = 300 * (kind == "valve")
    (found,) = pairs.unanswered(pairs.loaded(cause, effect))
    first, last = pairs.hours_of(found)[0][0], pairs.hours_of(found)[-1][1]
    assert 1_490 < first < 1_650 and 2_350 < last < 2_510


def test_the_turbines_stop_is_the_same_in_its_month_alone(onp):
    first = onp("findings", raw("turbine.csv"), *TURBINE, "--to", "2018-01-31").rows[0]
    assert "lasted 2 days and 2 hours from Wed 24 Jan 2018" in first["sentence"]


@pytest.mark.parametrize("at_night", [0, np.nan])
def test_sun_and_power_are_found_in_six_weeks_also_with_nothing_logged_at_night(at_night):
    for seed in range(3):
        pair = pairs.related("solar", seed, stops=3, size=1_000)
        pair.effect[pair.cause < 1] = at_night
        assert pairs.score(pair) == (3, 3, 0)


def test_a_pause_is_not_said_to_have_a_beat():
    hours = np.arange(24 * 30)
    power = np.where((hours % 24 > 7) & (hours % 24 < 17), 1.0, np.nan).repeat(4)
    power[4 * (24 * 20 + 8) : 4 * (24 * 20 + 10)] = np.nan
    frame = pairs.table(other=np.zeros(len(power)), power=power)
    frame = frame.with_columns(time=pairs.START + np.arange(len(power)) * np.timedelta64(15, "m"))
    (found,) = findings(together(frame))
    assert found.sentence.endswith("when 8 were due.")


def test_brief_calls_that_a_slow_effect_misses_are_no_stop():
    for seed in range(4):
        rng = np.random.default_rng(seed)
        pump = 1.0 * (pairs.smooth(rng, 3_000, 0.97) > 0)
        level = 10 * np.convolve(pump, 0.8 ** np.arange(40))[:3_000] + rng.normal(0, 0.5, 3_000)
        assert not pairs.unanswered(pairs.loaded(pump, level))


def test_a_longer_least_length_is_said():
    text = "{when orders} ¬shipments lasting 6"
    found = check(Rule(Pattern.parse(text)), together(one_stop()[0]))
    assert found.sentence.endswith("is usual. Stretches of under 6 hours are not counted.")
    assert re.fullmatch(r"10 hours at 0, which is \d+ below the usual", found.caption(0))


def test_monthly_steps_are_counted_in_months():
    orders = np.random.default_rng(0).normal(100, 10, 151)
    shipments = orders[:-1].copy()
    shipments[60:63] = 0
    months = (np.datetime64("2010-01") + np.arange(150)).astype("M8[us]")
    frame = pl.DataFrame({"time": months, "orders": orders[1:], "shipments": shipments})
    (found,) = findings(together(frame))
    assert str(found.pattern) == "{when orders} ¬shipments after 30d"
    assert "1 month later, once. It lasted 3 months from" in found.sentence
    assert str(onp_core.suggest_gap(together(frame)).gap) == "[0,92d]"
    assert str(gap_in_time(Gap(1, 11), together(frame))) == "[59d,366d]"
    chart, year = LaneChart(together(frame), 0), 365 * 86_400
    assert chart.ticks(0, 2.1 * year, 3) == [(0, "2010"), (year, "2011"), (2 * year, "2012")]
    assert [text for _, text in chart.ticks(1, year, 5)] == [
        "Apr 2010",
        "Jul 2010",
        "Oct 2010",
        "Jan 2011",
    ]


def test_the_cause_is_marked_across_a_weekend():
    orders = np.random.default_rng(0).normal(100, 10, 302)
    shipments = orders[:-2].copy()
    shipments[100:105] = 0  # Monday to Friday
    days = np.busday_offset("2024-01-01", np.arange(300)).astype("M8[us]")
    database = together(pl.DataFrame({"time": days, "orders": orders[2:], "shipments": shipments}))
    chart = LaneChart(database, 0)
    chart.show_miss(findings(database)[0].checked, 0, False)
    assert [(each.start / 86_400, each.stop / 86_400) for each in chart.shades] == [
        (140, 144),
        (136, 142),
    ]


def test_blanks_that_are_filled_in_are_counted():
    frame = pairs.table(a=np.arange(9.0), b=[0.0, 1, np.nan, np.nan, 4, 5, 6, 7, 8])
    notes = together(frame.filter(pl.col("a") != 6), holes="fill").notes
    assert [each for each in notes if "filled" in each] == [
        "1 missing hour filled in",
        "In 'b': 2 unknown values filled in",
    ]


@pytest.mark.parametrize("missing", [0, np.nan])
def test_a_long_outage_hides_no_short_ones_of_another_column(missing):
    causes = np.random.default_rng(0).normal(100, 10, (2, 3_000))
    effects = causes.copy()
    effects[0, 1_000:1_400] = missing
    effects[1, np.r_[1_100:1_110, 1_300:1_310, 2_000:2_040]] = missing
    frame = pairs.table(a=causes[0], b=causes[1], of_a=effects[0], of_b=effects[1])
    assert [each.support for each in findings(together(frame))] == [1, 3]


def test_each_group_is_judged_by_its_own_levels():
    parts = []
    for seed, (name, scale) in enumerate({"small": 1, "large": 30}.items()):
        pair = pairs.related("turbine", seed, 1, stops=2 + seed, size=1_500)
        parts.append(
            pairs.table(wind=pair.cause, power=pair.effect * scale).with_columns(group=pl.lit(name))
        )
    (found,) = findings(together(pl.concat(parts), group="group"))
    names = [found.checked.name(at).rpartition(" in ")[2] for at in range(found.support)]
    assert sorted(names) == ["large"] * 3 + ["small"] * 2


def test_text_can_be_the_cause_or_the_effect():
    pair = pairs.related("valve", 0, 2, stops=3)
    frame = pairs.table(valve=np.where(pair.cause > 0, "open", "shut"), level=pair.effect)
    (found,) = findings(together(frame))
    assert found.headline.startswith("With “valve:open”, “level” stayed low 2 hours later, ")
    pair = pairs.related("valve", 0, 0, stops=3)
    noise = np.random.default_rng(0).normal(0, 0.01, len(pair.cause))
    frame = pairs.table(flow=pair.cause + noise, pump=np.where(pair.effect > 306, "runs", "rests"))
    (found,) = findings(together(frame))
    assert "pump:r" in found.headline


def test_text_calls_only_as_its_pattern_says(tmp_path):
    rng = np.random.default_rng(0)
    mode = rng.choice(["auto", "eco", "hand", "off"], 300, p=[0.2, 0.2, 0.2, 0.4]).repeat(10)
    mode[1_000:1_010] = "eco"
    power = 100.0 * (mode != "off") + rng.normal(0, 1, 3_000)
    power[1_000:1_010] = 0
    database = together(pairs.table(mode=mode, power=power))
    (found,) = findings(database)
    assert str(found.pattern) == '{when ¬"mode:off"} ¬power'
    assert found.headline.startswith("With no “mode:off”, there was little or no “power” once")
    assert len(match(database, '{when "mode:off"} !power')) == 0
    onp_core.learn(database).save(tmp_path / "rules.toml")
    result = onp_core.check(database, onp_core.read_rules(tmp_path / "rules.toml"))[0]
    assert result.broken == 1
    saved = (tmp_path / "rules.toml").read_text("utf-8")
    assert "Expect “power” wherever there is no “mode:off”" in saved


def test_a_column_of_two_values_is_named_by_the_one_that_calls_in_any_order():
    pair = pairs.related("valve", 0, stops=1)
    valve, pump = np.where(pair.cause > 0, "open", "shut"), np.where(pair.effect > 306, "on", "off")
    frame = pairs.table(valve=valve, pump=pump)
    for values in ("valve,pump", "pump,valve"):
        database = load(frame, values=values)
        assert str(findings(database)[0].pattern) == '{when "valve:open"} ¬"pump:on"'
    assert len(match(database, '{when "valve:shut"} !"pump:on"')) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{when "state:onn"} !orders', "'state' has no value 'onn'; it has 'on'"),
        ('{when orders} !"state:onn"', "'state' has no value 'onn'"),
        ('{when "orders:high"} !shipments', "name the column alone"),
        ("{when !orders} !shipments", "Leave out the ¬"),
    ],
)
def test_a_name_that_cannot_be_meant_is_refused(text, message):
    with pytest.raises(onp_core.InputError, match=message):
        match(together(one_stop(state=["on"] * 600)[0]), text)


@pytest.mark.parametrize("stops", [[300], [100, 200, 300, 400]])
def test_catching_up_hides_no_stop(stops):
    orders = np.random.default_rng(0).normal(100, 15, 1_500)
    shipments = orders + np.random.default_rng(1).normal(0, 3, 1_500)
    for first in stops:
        shipments[first : first + 7] = 0
        shipments[first + 7 : first + 14] += orders[first : first + 7]
    (found,) = pairs.unanswered(pairs.loaded(orders, shipments))
    assert pairs.hours_of(found) == [[first, first + 6] for first in stops]


def test_faulty_readings_hide_no_stop():
    frame = one_stop()[0]
    frame[[40, 41, 42], "shipments"] = 99_999
    assert [pairs.hours_of(each) for each in findings(together(frame))] == [[[300, 309]]]


def machines(**shipments):
    orders = one_stop()[0]["orders"].to_numpy()
    parts = (
        pairs.table(orders=orders, shipments=orders * share).with_columns(group=pl.lit(name))
        for name, share in shipments.items()
    )
    return findings(together(pl.concat(parts), group="group"))


def test_a_swell_in_a_large_group_hides_no_stop_in_a_small_one():
    small, large = np.ones(600), np.full(600, 50.0)
    small[300:310], large[100:104] = 0, 70
    assert pairs.hours_of(machines(small=small, large=large)[0]) == [[300, 309]]


def test_a_group_that_never_answers_is_named():
    assert "do not move together in 'dead' as in" in str(machines(dead=0, a=1, b=2).notes)
    assert "do not move together" not in str(machines(a=1, b=2).notes)


def test_two_like_sensors_that_each_stop_are_two_findings():
    rng = np.random.default_rng(0)
    power = pairs.RELATIONS["linear"](rng, 3_000)[1] + rng.normal(0, 3, (2, 3_000))
    for first in range(100, 3_000, 300):
        power[first // 300 % 2, first : first + 8] = 0
    found = findings(together(pairs.table(a=power[0], b=power[1])))
    assert sorted((each.pattern.effect, each.support) for each in found) == [("a", 5), ("b", 5)]


def test_a_slower_sensor_is_judged_at_its_own_readings():
    pair = pairs.related("linear", 0, stops=0)
    pair.effect[2_000:2_060] = 0
    pair.effect[np.arange(4_000) % 6 > 0] = np.nan
    (found,) = findings(pairs.loaded(*pair[:2]))
    assert (found.kind, pairs.hours_of(found), found.undecided) == (
        "unanswered",
        [[2_004, 2_058]],
        0,
    )


def shops(closed=(), size=24 * 60):
    rng = np.random.default_rng(0)
    is_open = ~np.isin(np.arange(size) // 24, closed)
    peaks = {"early": 2, "late": 12}
    return {
        name: 100 * pairs.daily(size, shift).clip(min=0) ** 3 * is_open + rng.normal(0, 3, size)
        for name, shift in peaks.items()
    }


def test_an_outage_in_every_column_is_one_lapse_and_one_column_has_its_own():
    columns = shops(closed=[20, 41])
    (shared,) = findings(together(pairs.table(**columns)))
    assert (shared.kind, shared.support) == ("lapse", 2)
    assert shared.remarks in ("It shows in “late” too.", "It shows in “early” too.")
    columns = shops()
    columns["late"][24 * 30 : 24 * 31] = 0
    database = together(pairs.table(**columns))
    (own,) = findings(database)
    assert "in “late” did not come on 1 of" in own.sentence
    assert match(database, str(own.pattern)).spans.tolist() == own.occurrences.spans.tolist()
    assert str(own.occurrences.spans[0, 0]).startswith("2024-01-31")


def test_a_hole_in_every_column_is_one_silence_and_one_column_has_its_own():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(3, 2_000))
    values[:, 500:530] = np.nan
    values[1, 1_200:1_212] = np.nan
    values[2, rng.random(2_000) < 0.03] = np.nan  # dropped readings are no outage
    found = findings(together(pairs.table(a=values[0], b=values[1], c=values[2])))
    assert [(str(each.pattern), each.support) for each in found] == [
        ("{stream} ¬*", 1),
        ("{stream} ¬* in b", 1),
    ]
    assert found[1].sentence.startswith("No reading of “b” came for 13 hours")


@pytest.mark.parametrize(
    "text",
    [
        "{when wind} ¬power",
        '{when ¬"mode:off"} ¬power',
        '{when "a ""b"" (c)"} ¬"state:on" after 90min lasting 7',
        '{Mon-Fri 07:00} ¬peak in "a b" for m1 unless {Mon-Fri 17:00} ¬peak',
        "{stream} ¬* in power for *",
    ],
)
def test_the_notation_is_read_as_written(text):
    assert str(Pattern.parse(text)) == text


def test_labels_for_a_column_of_text_are_refused():
    frame = pairs.table(level=np.arange(4.0), state=list("abab"))
    with pytest.raises(onp_core.InputError, match="'state' holds text, so it has no bins"):
        together(frame, labels={"state": ["x", "y"]})
