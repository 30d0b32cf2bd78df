"""Generated causes and effects, with stops planted where the effect was well due."""

from typing import NamedTuple

import numpy as np
import polars as pl

import onp_core

START = np.datetime64("2024-01-01T00:00", "us")


def smooth(rng, size, memory=0.95):
    """Noise with a deviation of 1 that changes slowly."""
    fading = memory ** np.arange(min(size, 2_000))
    noise = np.convolve(rng.normal(size=size + len(fading) - 1), fading, "valid")
    return noise / np.sqrt((fading**2).sum())


def daily(size, shift=0):
    return np.sin(2 * np.pi * (np.arange(size) - shift) / 24)


def _turbine(rng, size):
    wind = 4.5 * np.hypot(smooth(rng, size), smooth(rng, size))
    return wind, 2_000 * ((wind - 3) / 8).clip(0, 1) ** 2, 40


def _solar(rng, size):
    sun = daily(size, 6).clip(min=0) * (700 + 150 * smooth(rng, size)).clip(min=50)
    return sun, sun / 5, 4 * (sun > 0)


def _linear(rng, size):
    cause = 50 + 15 * smooth(rng, size)
    return cause, 2 * cause.clip(min=0), 5


def _orders(rng, size):
    orders = rng.normal(1_000, 120, size)
    return orders, 0.9 * orders, 35


def _heating(rng, size):
    outside = 10 + 8 * smooth(rng, size, 0.98) + 3 * daily(size)
    return outside, 5 * (16 - outside).clip(min=0), 2


def _valve(rng, size):
    is_open = smooth(rng, size) > 0
    return is_open * 1.0, 300 + 12.0 * is_open, 0.7


def _rhythm(rng, size):
    cause = 100 + 60 * daily(size) + rng.normal(0, 8, size)
    return cause, 3 * cause, 10


def _timetable(rng, size):
    cause = 10 + 8 * daily(size)
    return cause, 3 * cause, 2


RELATIONS = {
    "turbine": _turbine,
    "solar": _solar,
    "linear": _linear,
    "orders": _orders,
    "heating": _heating,
    "valve": _valve,
    "rhythm": _rhythm,
    "timetable": _timetable,
}


class Pair(NamedTuple):
    cause: np.ndarray
    effect: np.ndarray
    stops: list
    """First and last step of each."""


def related(kind, seed, lag=0, stops=10, size=4_000):
    rng = np.random.default_rng(seed)
    cause, usual, noise = RELATIONS[kind](rng, size + lag)
    cause, usual = cause[lag:], usual[:size]
    noise = np.broadcast_to(noise, size + lag)[:size] * smooth(rng, size, rng.choice([0, 0.8]))
    floor = 300 if kind == "valve" else 0
    is_well_due = usual - floor > 0.4 * (np.quantile(usual, 0.95) - floor)
    starts = np.flatnonzero(np.convolve(is_well_due, np.ones(4), "valid") == 4)
    effect, planted = usual + noise, []
    for first in rng.permutation(starts[(starts > lag) & (starts < size - 30)]).tolist():
        if len(planted) < stops and all(abs(first - other) > 80 for other, _ in planted):
            last = first + int(rng.integers(3, 20))
            effect[first : last + 1] = floor + 0.3 * noise[first : last + 1]
            planted.append((first, last))
    return Pair(cause, effect, planted)


def _slow_answer(rng, size):
    """A heater, and a tank that takes some steps to warm up and to cool."""
    heater = 1.0 * (smooth(rng, size, 0.995) > 0)
    fading = 0.85 ** np.arange(60)
    return heater, 20 + 50 * np.convolve(heater, fading / fading.sum())[:size] + rng.normal(
        size=size
    )


def _thermostat(rng, size):
    """It switches on above one level and off below another."""
    warmth, state = 20 + 3 * smooth(rng, size, 0.98), [0]
    for each in warmth[1:]:
        state.append(1 if each > 20.7 else 0 if each < 19.3 else state[-1])
    return warmth, np.array(state, float)


def _with_holidays(rng, size):
    works = np.repeat(rng.random(size // 24 + 1) > 0.04, 24)[:size]
    other = 15 + 5 * daily(size, 3) + rng.normal(0, 1, size)
    return other, (500 + 400 * daily(size)) * works + rng.normal(0, 20, size)


def _correlated(share, memory):
    def make(rng, size):
        cause = smooth(rng, size)
        return 50 + 10 * cause, 50 + 10 * (cause + share * smooth(rng, size, memory))

    return make


def _heavy_tails(rng, size):
    cause = smooth(rng, size)
    noise = smooth(rng, size, 0.7) * np.exp(0.6 * smooth(rng, size))
    return cause, 50 + 10 * cause + 2 * noise


def _counts(rng, size):
    rate = 60 * np.exp(0.7 * smooth(rng, size))
    return rng.poisson(rate), rng.poisson(rate)


def _shared_pauses(rng, size):
    """Both stop together, so neither fails the other."""
    orders = rng.normal(1_000, 120, size) * (smooth(rng, size, 0.9) > -2.3)
    return orders, 0.9 * orders + rng.normal(0, 35, size) * (orders > 0)


WITHOUT_A_STOP = {
    "white noise": lambda rng, size: rng.normal(10, 1, (2, size)),
    "smooth noise": lambda rng, size: (smooth(rng, size, 0.99), smooth(rng, size, 0.99)),
    "random walks": lambda rng, size: rng.normal(size=(2, size)).cumsum(axis=1),
    "one rhythm, with holidays": _with_holidays,
    "unrelated, with stops": lambda rng, size: (
        related("turbine", rng.integers(1 << 30), size=size).cause,
        related("turbine", rng.integers(1 << 30), size=size).effect,
    ),
    "loosely correlated": _correlated(0.8, 0.9),
    "correlated": _correlated(0.5, 0.9),
    "closely correlated": _correlated(0.25, 0.9),
    "correlated, with a drift": _correlated(0.3, 0.998),
    "heavy tails": _heavy_tails,
    "counts": _counts,
    "shared pauses": _shared_pauses,
    "a slow answer": _slow_answer,
    "a thermostat": _thermostat,
    **{
        f"{kind}, never stopped": lambda rng, size, kind=kind: related(
            kind, rng.integers(1 << 30), int(rng.integers(4)), 0, size
        )[:2]
        for kind in RELATIONS
    },
}


def table(step="1h", **columns):
    size = len(next(iter(columns.values())))
    length = np.timedelta64(*{"1h": (1, "h"), "10min": (10, "m"), "1d": (1, "D")}[step])
    return pl.DataFrame({"time": START + np.arange(size) * length, **columns}).fill_nan(None)


def loaded(cause, effect, **settings):
    frame = table(cause=cause, effect=effect)
    return onp_core.load(
        frame, **{"time": "time", "values": "cause,effect", "bins": "auto"} | settings
    )


def unanswered(database):
    return [each for each in onp_core.findings(database) if each.kind == "unanswered"]


def hours_of(finding):
    """First and last step of each miss, in hourly data."""
    return ((finding.occurrences.spans - START) // np.timedelta64(1, "h")).tolist()


def score(pair):
    """How many stops were found, how many stretches were named, and how many of those are false."""
    named = [span for each in unanswered(loaded(*pair[:2])) for span in hours_of(each)]

    def meets(span, others):
        return any(span[0] <= last and first <= span[1] for first, last in others)

    found = sum(meets(stop, named) for stop in pair.stops)
    return found, len(named), sum(not meets(span, pair.stops) for span in named)
