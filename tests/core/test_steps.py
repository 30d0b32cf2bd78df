"""Series from imperfect clocks lose no value and gain no hole, and their true holes are found."""

import random
from datetime import datetime, timedelta
from itertools import accumulate, pairwise

import polars as pl
import pytest

from onp_core import load
from onp_core.base.words import duration


def jittered(draw, count):
    """Each reading is a little off a steady beat."""
    step, share = draw.choice([1, 10, 60, 900, 3600, 86_400]), draw.uniform(0.01, 0.15)
    return [step * (at + draw.uniform(-share, share)) for at in range(count)]


def wandering(draw, count):
    """Each wait is 58 to 62 seconds, so the beat is soon lost."""
    return list(accumulate(draw.randint(58, 62) for _ in range(count)))


def drifting(draw, count):
    """The clock runs fast or slow, and more so as it goes."""
    step, drift = draw.choice([1, 60, 600]) * draw.uniform(0.97, 1.03), draw.uniform(-0.1, 0.1)
    return list(accumulate(step * (1 + drift * at / count) for at in range(count)))


def rounded_to_milliseconds(draw, count):
    rate = draw.choice([3, 7, 30, 29.97, 60, 128, 256, 300, 360])
    return [round(at / rate, 3) for at in range(count)]


def rounded_to_seconds(draw, count):
    step = draw.uniform(4, 20)
    return [round(at * step) for at in range(count)]


def sometimes_late(draw, count):
    return [
        60 * (at + (draw.uniform(0, 0.4) if draw.random() < 0.05 else 0)) for at in range(count)
    ]


CLOCKS = [
    jittered,
    wandering,
    drifting,
    rounded_to_milliseconds,
    rounded_to_seconds,
    sometimes_late,
]


def read(seconds, kept, as_dates=True, **options):
    start = datetime(2024, 1, 1)
    times = [start + timedelta(seconds=seconds[at]) if as_dates else seconds[at] for at in kept]
    frame = pl.DataFrame({"t": times, "v": kept}, strict=False)
    if not as_dates:
        options["time_format"] = "number"
    return load(frame, time="t", value="v", cuts=[1], **options)


def runs(database):
    return [database.values[start:stop].tolist() for start, stop in pairwise(database.offsets)]


def unbroken(kept):
    found = []
    for at in kept:
        if not found or found[-1][-1] != at - 1:
            found.append([])
        found[-1].append(at)
    return found


@pytest.mark.parametrize("clock", CLOCKS)
def test_no_value_is_lost_and_only_true_holes_are_found(clock):
    for seed in range(40):
        draw = random.Random(seed)
        count = draw.choice([30, 100, 1000])
        seconds, kept = clock(draw, count), list(range(count))
        options = {"as_dates": seed % 3 > 0, "sampling": "regular" if seed % 2 else None}
        whole = read(seconds, kept, **options)
        assert runs(whole) == [kept], seed
        assert "Taken for events" not in whole.account(), seed
        for _ in range(draw.randint(1, count // 15)):
            at = draw.randrange(1, len(kept) - 4)
            del kept[at : at + draw.randint(1, 3)]
        assert runs(read(seconds, kept, **options)) == unbroken(kept), seed


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_short_hole_is_filled_with_as_many_values_as_were_lost(clock):
    for seed in range(10):
        draw = random.Random(seed)
        lost = range(start := draw.randrange(1, 190), start + draw.randint(1, 2))
        kept = [at for at in range(200) if at not in lost]
        assert runs(read(clock(draw, 200), kept, holes="fill")) == [list(range(200))], seed


def test_a_reading_sent_twice_is_a_repeat():
    seconds = [0, 61, 119, 120, 181, 240, 299, 360]
    assert runs(read(seconds, list(range(8)))) == [[0, 1, 2.5, 4, 5, 6, 7]]


def test_a_spell_of_quicker_readings_stays():
    seconds = [*range(0, 3000, 60), *range(3000, 3060, 10), *range(3060, 6000, 60)]
    kept = list(range(len(seconds)))
    assert runs(read(seconds, kept)) == [kept]


def test_a_rate_near_the_clocks_resolution_has_no_false_holes():
    for rate in (600, 750, 900, 1200):
        seconds, kept = [round(at / rate, 3) for at in range(400)], list(range(400))
        assert runs(read(seconds, kept)) == [kept], rate


def test_each_group_may_have_its_own_step():
    slow = [at for at in range(20) if at != 9]
    frame = pl.DataFrame(
        {
            "k": ["a"] * 60 + ["b"] * 19,
            "t": [*range(60), *(5 * at for at in slow)],
            "v": [*range(60), *slow],
        }
    )
    database = load(frame, time="t", value="v", group="k", cuts=[1])
    assert runs(database) == [list(range(60)), *unbroken(slow)]


def test_events_at_random_times_all_stay():
    for seed in range(20):
        draw = random.Random(seed)
        seconds = list(accumulate(draw.expovariate(0.01) for _ in range(100)))
        assert runs(read(seconds, list(range(100)))) == [list(range(100))], seed


def test_a_series_too_long_to_look_at_whole_for_its_step():
    seconds = wandering(random.Random(0), 50_000)
    kept = [at for at in range(50_000) if at % 997 != 500]
    assert runs(read(seconds, kept, as_dates=False)) == unbroken(kept)


@pytest.mark.parametrize(
    ("nanoseconds", "step"),
    [
        (1, "1 nanosecond"),
        (250, "250 nanoseconds"),
        (4000, "4 microseconds"),
        (10**8, "100 millis"),
    ],
)
def test_a_short_step_is_named_in_its_own_unit(nanoseconds, step):
    ticks = [1704708000 * 10**9 + at * nanoseconds for at in range(40) if at != 20]
    frame = pl.DataFrame({"t": pl.Series(ticks).cast(pl.Datetime("ns")), "v": range(39)})
    database = load(frame, time="t", value="v", cuts=[5])
    assert duration(database.step).startswith(step)
    assert step.split()[1].rstrip("s") in database.account()
    assert "e-0" not in database.account()
