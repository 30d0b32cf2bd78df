"""Seeded series and streams in which the misses are known."""

from typing import NamedTuple

import numpy as np
import polars as pl

from onp_core import findings, load

MINUTE = np.timedelta64(1, "m")
DAY = np.timedelta64(1, "D")


class Planted(NamedTuple):
    frame: pl.DataFrame
    misses: set
    """Each is a group and a date, or without times the day's first and last position."""

    def database(self, **settings):
        columns = {name: name for name in ("time", "group", "value") if name in self.frame}
        bins = (
            {} if "cuts" in settings or self.frame["value"].dtype == pl.String else {"bins": "auto"}
        )
        return load(self.frame, **columns | bins | settings)


def bump(hours, centre, width):
    return np.exp(-((((hours - centre + 12) % 24 - 12) / width) ** 2) / 2)


def weekdays_of(dates):
    return (dates.astype(int) + 3) % 7


def _dates(rng, days):
    return np.datetime64("2022-01-01") + rng.integers(700) + np.arange(days)


def frame_of(dates, values, minutes):
    times = dates[:, None] + np.arange(values.shape[1]) * minutes * MINUTE
    return pl.DataFrame({"time": times.ravel().astype("M8[us]"), "value": values.ravel()})


def commuting(rng, dates, count, minutes=60, wander=0.0, noise=None):
    """One or two peaks on working days. A miss loses the first, or both."""
    hours = np.arange(0, 24, minutes / 60)
    is_working = (weekdays_of(dates) < 5) | (rng.random() < 0.3)
    missed = rng.choice(np.flatnonzero(is_working), count, replace=False)
    heights = is_working * (1 + rng.uniform(0.03, 0.08) * rng.normal(size=(2, len(dates))))
    heights[0, missed] *= rng.uniform(0, 0.25, count)
    heights[1, missed[rng.random(count) < 0.5]] *= 0.1
    heights[1] *= rng.choice([0, rng.uniform(0.6, 1.2)])
    first, width = rng.uniform(5, 10), rng.uniform(0.8, 1.8)
    centres = (
        first + np.array([[0], [rng.uniform(8, 11)]]) + rng.uniform(-wander, wander, heights.shape)
    )
    values = (heights[..., None] * bump(hours, centres[..., None], width)).sum(axis=0)
    values += ~is_working[:, None] * rng.uniform(0, 0.5) * bump(hours, 14, 3)
    values += (noise or rng.uniform(0.02, 0.07)) * rng.normal(size=values.shape)
    return 20 + 100 * values, missed


def peaks(heights, noise=0.02, minutes=60, start="2024-01-01"):
    """For each hour that has a peak, its height on each day from a Monday on."""
    hours = np.arange(0, 24, minutes / 60)
    values = sum(np.outer(each, bump(hours, hour, 1)) for hour, each in heights.items())
    values += noise * np.random.default_rng(0).normal(size=values.shape)
    return frame_of(np.datetime64(start) + np.arange(len(values)), 20 + 100 * values, minutes)


def but(days, *missed):
    """Heights of 1, and of 0 on those days."""
    return 1.0 * ~np.isin(np.arange(days), missed)


def lapses_in(frame):
    found = findings(Planted(frame, set()).database())
    return [(str(each.pattern), each.support) for each in found if each.kind == "lapse"]


def _hourly(change=None, days=(56, 400), minutes=60, wander=0.0, noise=None):
    def make(rng, count):
        dates = _dates(rng, rng.integers(*days))
        values, missed = commuting(rng, dates, count, minutes, wander, noise)
        if change is not None:
            values = change(rng, values, np.linspace(0, 1, len(dates))[:, None], missed)
        frame = frame_of(dates, values, minutes).drop_nans("value")
        return Planted(frame, {(None, day) for day in dates[missed].tolist()})

    return make


def _growth(rng, values, along, _):
    return values * rng.uniform(2, 6) ** along


def _seasons(rng, values, along, _):
    year = np.sin(2 * np.pi * (along * len(values) / 365 + rng.random()))
    return values * (1 + 0.55 * year) + 30 * year


def _level_shift(rng, values, along, _):
    is_later = along > rng.uniform(0.3, 0.7)
    if rng.random() < 0.5:
        return values + is_later * rng.choice([-150, 150])
    return values * np.where(is_later, rng.choice([0.35, 2.5]), 1)


def _wandering_level(rng, values, *_):
    return values + 3 * rng.normal(size=values.size).cumsum().reshape(values.shape) / 2


def _holes(rng, values, _, missed):
    is_hole = rng.random(values.size) < 0.02
    for start in rng.integers(values.size, size=6):
        is_hole[start : start + rng.integers(3, 100)] = True
    is_hole = is_hole.reshape(values.shape)
    is_hole[missed] = False
    return np.where(is_hole, np.nan, values)


def _clock_changes(rng, count):
    """People keep the local clock, and the file has that with its offsets, or has UTC."""
    planted = _hourly(days=(300, 500))(rng, count)
    local = pl.col("time").dt.replace_time_zone(
        "Europe/London", ambiguous="earliest", non_existent="null"
    )
    if rng.random() < 0.5:
        local = local.dt.convert_time_zone("UTC")
    frame = planted.frame.with_columns(local.dt.to_string("%Y-%m-%dT%H:%M:%S%:z"))
    return planted._replace(frame=frame.drop_nulls())


def _dip(rng, count):
    dates = _dates(rng, rng.integers(56, 300))
    missed = rng.choice(len(dates), count, replace=False)
    depths = 1 + 0.06 * rng.normal(size=len(dates))
    depths[missed] *= rng.uniform(0, 0.2, count)
    shape = bump(np.arange(24), rng.uniform(3, 21), rng.uniform(0.7, 2))
    values = 100 - 60 * depths[:, None] * shape + 3 * rng.normal(size=(len(dates), 24))
    return Planted(frame_of(dates, values, 60), {(None, day) for day in dates[missed].tolist()})


def _short(rng, count):
    """A few weeks, with a weekend peak of any size."""
    dates = _dates(rng, rng.integers(14, 35) + 5 * count)
    heights = np.where(weekdays_of(dates) < 5, 1, rng.uniform(0, 1.2))
    missed = rng.choice(np.flatnonzero(weekdays_of(dates) < 5), count, replace=False)
    heights[missed] = rng.uniform(0, 0.2, count)
    heights *= 1 + 0.05 * rng.normal(size=len(dates))
    values = 20 + 100 * np.outer(heights, bump(np.arange(24), rng.uniform(6, 20), 1.5))
    values += 4 * rng.normal(size=values.shape)
    return Planted(frame_of(dates, values, 60), {(None, day) for day in dates[missed].tolist()})


def _weekly(rng, count):
    """A job on one night of the week, beside a daily peak."""
    dates = _dates(rng, rng.integers(280, 500))
    has_job = weekdays_of(dates) == rng.integers(7)
    missed = rng.choice(np.flatnonzero(has_job), count, replace=False)
    has_job[missed] = False
    hours = np.arange(24)
    values = 100 * bump(hours, 14, 2.5) + 70 * has_job[:, None] * bump(hours, 3, 0.5)
    values += 20 + 4 * rng.normal(size=values.shape)
    return Planted(frame_of(dates, values, 60), {(None, day) for day in dates[missed].tolist()})


def _daily(rng, count):
    dates = _dates(rng, rng.integers(300, 900))
    days = [[0, 1, 2, 3, 4], [4, 5], [0], [0, 1, 2, 3, 4, 5]][rng.integers(4)]
    rises = (np.isin(np.arange(7), days) * rng.uniform(70, 110, 7))[weekdays_of(dates)]
    missed = rng.choice(np.flatnonzero(rises), count, replace=False)
    rises[missed] *= rng.uniform(0, 0.2, count)
    values = (40 + rises + 4 * rng.normal(size=len(dates))) * np.linspace(1, 2, len(dates))
    return Planted(
        frame_of(dates, values[:, None], 0), {(None, day) for day in dates[missed].tolist()}
    )


def _monthly(rng, count):
    dates = _dates(rng, rng.integers(1000, 1500))
    later = dates + [0, 1, -14][rng.integers(3)]  # the first, the last or the fifteenth
    is_due = later == later.astype("M8[M]")
    missed = rng.choice(np.flatnonzero(is_due), count, replace=False)
    is_due[missed] = False
    values = 50 + rng.uniform(0, 30) * (weekdays_of(dates) < 5) + 150 * is_due
    values = values[:, None] * (1 if rng.random() < 0.7 else bump(np.arange(24), 11, 2))
    values = values + 4 * rng.normal(size=values.shape)
    return Planted(frame_of(dates, values, 60), {(None, day) for day in dates[missed].tolist()})


def _meters(rng, count):
    dates = _dates(rng, rng.integers(56, 150))
    meters = rng.integers(3, 16)
    frames, misses = [], set()
    for meter, own in enumerate(rng.multinomial(count, np.ones(meters) / meters)):
        values, missed = commuting(rng, dates, own)
        frames.append(
            frame_of(dates, values * rng.uniform(0.1, 30), 60).with_columns(
                group=pl.lit(f"m{meter}")
            )
        )
        misses |= {(f"m{meter}", day) for day in dates[missed].tolist()}
    return Planted(pl.concat(frames), misses)


def _bare(rng, count):
    minutes = rng.choice([15, 30, 60])
    values, missed = commuting(rng, _dates(rng, rng.integers(56, 300)), count, minutes)
    start, day = rng.integers(int(60 / minutes * 2)), values.shape[1]
    days = {(first + 1, first + day) for first in (missed * day - start).tolist()}
    return Planted(pl.DataFrame({"value": values.ravel()[start:]}), days)


LAPSES = {
    "Plain": _hourly(),
    "A few weeks": _short,
    "Growth": _hourly(_growth, (200, 700)),
    "Seasons": _hourly(_seasons, (365, 800)),
    "A level shift": _hourly(_level_shift, (100, 400)),
    "A wandering level": _hourly(_wandering_level),
    "Holes": _hourly(_holes, (100, 400)),
    "Clock changes": _clock_changes,
    "Wandering peaks": _hourly(wander=1.75),
    "A usual dip": _dip,
    "A weekly job": _weekly,
    "Daily data": _daily,
    "Monthly peaks": _monthly,
    "Ten-minute data": _hourly(days=(49, 120), minutes=10, wander=0.4, noise=0.12),
    "Many meters": _meters,
    "No times": _bare,
}


def planted(kind, seed, count):
    return LAPSES[kind](np.random.default_rng([seed, count, len(kind)]), count)


def _smooth(rng, size):
    kernel = rng.uniform(0.8, 0.99) ** np.arange(400)
    return np.convolve(rng.normal(size=size + 399), kernel, "valid")


def _spiky(rng, size):
    if rng.random() < 0.5:
        return rng.standard_t(2, size)
    return rng.normal(size=size) + (rng.random(size) < rng.uniform(0.005, 0.1)) * rng.exponential(
        30, size
    )


NOISES = {
    "White noise": lambda rng, size: rng.normal(size=size),
    "Smooth noise": _smooth,
    "A random walk": lambda rng, size: rng.normal(size=size).cumsum(),
    "Spiky data": _spiky,
}


def noise(kind, seed):
    """Every five minutes, hourly, daily or with no times; around zero or well above it."""
    rng = np.random.default_rng([seed, len(kind)])
    minutes, days = [(5, 14), (60, 14), (60, 200), (1440, 600), (60, 100)][seed % 5]
    values = NOISES[kind](rng, days * 1440 // minutes)
    values += rng.choice([0, 3, 10]) * values.std()
    frame = frame_of(_dates(rng, days), values.reshape(days, -1), minutes)
    return Planted(frame.drop("time") if seed % 5 == 4 else frame, set())


def misses_of(database, kind):
    return findings(database).to_frame("misses").filter(pl.col("kind") == kind)


def scored(series):
    """How many of the planted misses are named, and how many other rows there are."""
    rows = misses_of(series.database(), "lapse")
    if "time" not in series.frame:
        found = sum(rows["first"].is_between(*day).any() for day in series.misses)
    else:
        groups = rows["sequence"] if "group" in series.frame else [None] * len(rows)
        found = len(series.misses & set(zip(groups, rows["start"].dt.date(), strict=True)))
    return found, len(rows) - found


class Silenced(NamedTuple):
    frame: pl.DataFrame
    misses: list
    """The middle of each silence."""
    database = Planted.database


def _arrivals(rng, days, a_day, is_shop=False):
    """In minutes: busier by day, and for a shop, none at night or on Sundays."""
    minutes = np.sort(rng.uniform(0, days * 1440, rng.poisson(3 * a_day * days)))
    hours = minutes / 60 % 24
    odds = 0.03 + 0.97 * bump(hours, 13, 3.5)
    if is_shop:
        odds *= (hours > 8.5) & (hours < 17.75) & (minutes // 1440 % 7 != 6)
    return minutes[rng.random(len(minutes)) < odds]


def _cut(rng, minutes, count, events):
    """Takes out runs of so many events, a day apart or more."""
    starts = rng.choice(np.arange(1, 15), count, replace=False) * (len(minutes) // 16)
    is_kept = np.ones(len(minutes), bool)
    for start in starts:
        is_kept[start : start + events] = False
    return minutes[is_kept], minutes[starts + events // 2]


def _events(minutes, **columns):
    times = np.datetime64("2024-01-01", "us") + (minutes * 60e6).astype("m8[us]")
    return pl.DataFrame({"time": times}).with_columns(
        **{name: pl.lit(text) for name, text in columns.items()}
    )


def _silenced(frames, middles):
    return Silenced(pl.concat(frames), _events(middles)["time"].to_list())


def _stream(is_shop=False, is_bursty=False):
    def make(rng, count):
        minutes = _arrivals(rng, rng.integers(28, 120), rng.uniform(150, 600), is_shop)
        if is_bursty:
            minutes = minutes[::4].repeat(rng.geometric(0.25, len(minutes[::4])))
            minutes = np.sort(minutes + rng.exponential(0.3, len(minutes)))
        minutes, middles = _cut(rng, minutes, count, 240 if is_bursty else 80)
        return _silenced([_events(minutes, value="visit")], middles)

    return make


def _beat(rng, count):
    """A job beside other events; perhaps only on working days."""
    days, every = rng.integers(28, 90), rng.choice([10, 30, 60])
    minutes = np.arange(0, days * 1440, every, float)
    minutes = minutes[(minutes // 1440 % 7 < 5) | (rng.random() < 0.5)]
    minutes, middles = _cut(
        rng, minutes + rng.uniform(0, every / 10, len(minutes)), count, rng.integers(1, 4)
    )
    others = _events(_arrivals(rng, days, 100), value="login")
    return _silenced([_events(minutes, value="backup"), others], middles)


def _devices(rng, count):
    days, frames, middles = rng.integers(28, 60), [], []
    for device, own in enumerate(rng.multinomial(count, np.ones(6) / 6)):
        minutes, cut = _cut(rng, _arrivals(rng, days, rng.uniform(60, 200)), own, 80)
        frames.append(_events(minutes, value="reading", group=f"d{device}"))
        middles += list(cut)
    return _silenced(frames, np.array(middles, float))


SILENCES = {
    "A stream with quiet nights": _stream(),
    "A shop with opening hours": _stream(is_shop=True),
    "A bursty stream": _stream(is_bursty=True),
    "A steady beat among other events": _beat,
    "Devices": _devices,
}


def silenced(kind, seed, count):
    return SILENCES[kind](np.random.default_rng([seed, count, len(kind)]), count)


def scored_silences(stream):
    spans = list(misses_of(stream.database(), "silence").select("start", "end").iter_rows())
    found = sum(any(start <= middle <= end for start, end in spans) for middle in stream.misses)
    return found, max(len(spans) - found, 0)
