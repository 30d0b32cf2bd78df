"""Write the synthetic samples and their settings into resources/samples.

The traffic has rush hours that stay away on holidays and in an outage. The other series are Markov
chains with one planted absence: the step that would complete "first, a gap holding the absent
symbol, last" is nearly always drawn again. The order log is a small process in which steps are
skipped now and then.
"""

import json
import math
import random
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = Path(__file__).resolve().parent.parent / "resources" / "samples"
_KEPT_BREACHES = 0.06

Weights = Callable[[int, int], Sequence[float]]
"""The odds of each next state, from the last state and the position."""


class Plant(NamedTuple):
    first: int
    absent: int
    last: int
    low: int
    high: int

    def is_breached_by(self, states: list[int], state: int) -> bool:
        gaps = range(self.low, min(self.high, len(states) - 1) + 1)
        return state == self.last and any(
            states[-gap - 1] == self.first and self.absent in states[len(states) - gap :]
            for gap in gaps
        )


def chain(rng: random.Random, length: int, start: int, weights: Weights, plant: Plant) -> list[int]:
    states = [start]
    while len(states) < length:
        odds = weights(states[-1], len(states))
        state = rng.choices(range(len(odds)), odds)[0]
        if not plant.is_breached_by(states, state) or rng.random() < _KEPT_BREACHES:
            states.append(state)
    return states


def drifting(levels: int, spread: float, daily_pull: float) -> Weights:
    """Mostly to a nearby level, and a little towards the middle of the day's high."""

    def weights(level: int, hour: int) -> list[float]:
        centre = level - daily_pull * math.cos(2 * math.pi * (hour - 2) / 24)
        return [math.exp(-(((other - centre) / spread) ** 2) / 2) for other in range(levels)]

    return weights


def table(header: str, rows: Iterable[Iterable[object]]) -> str:
    return "".join(f"{line}\n" for line in (header, *(",".join(map(str, row)) for row in rows)))


HOLIDAYS = {
    date(2025, 1, 1): "New Year",
    date(2025, 4, 18): "Good Friday",
    date(2025, 4, 21): "Easter Monday",
    date(2025, 5, 1): "May Day",
    date(2025, 5, 26): "Spring holiday",
    date(2025, 8, 25): "Summer holiday",
    date(2025, 10, 13): "Autumn holiday",
    date(2025, 12, 25): "Christmas Day",
    date(2025, 12, 26): "Boxing Day",
}
OUTAGE = datetime(2025, 9, 13, 5), datetime(2025, 9, 15, 12)
"""The counter reads zero from a Saturday morning to Monday noon."""


def usual_traffic(day: date, hour: int) -> float:
    def bump(centre: float, width: float) -> float:
        return math.exp(-(((hour - centre) / width) ** 2) / 2)

    if day.weekday() >= 5 or day in HOLIDAYS:
        return 350 + 3100 * bump(14.5, 3.8)
    return 350 + 4500 * bump(7.5, 1.3) + 2500 * bump(13.5, 4.5) + 3100 * bump(17, 1.5)


def traffic(rng: random.Random) -> tuple[str, dict[str, Any]]:
    rows = []
    for number in range(365):
        day = date(2025, 1, 1) + timedelta(days=number)
        size = rng.gauss(1 - 0.08 * math.cos(2 * math.pi * number / 365), 0.03)
        for hour in range(24):
            moment = datetime(day.year, day.month, day.day, hour)
            vehicles = round(usual_traffic(day, hour) * size * rng.gauss(1, 0.09))
            vehicles *= not OUTAGE[0] <= moment < OUTAGE[1]
            rows.append((f"{moment:%Y-%m-%d %H:%M}", vehicles, HOLIDAYS.get(day, "")))
    return table("time,vehicles,holiday", rows), {
        "title": "Traffic",
        "about": "A year of hourly counts. The rush hour stays away on holidays and in an outage.",
        "reading": {"time": "time", "value": "vehicles", "split": "day", "attributes": "holiday"},
        "binning": {"cuts": "1500,3000,4500", "labels": "low,medium,high,rush"},
        "gap": [4, 4],
        "minsup": 100,
        "planted": "{Mon-Fri 07:00-09:00} ¬peak",
    }


def bike(rng: random.Random) -> tuple[str, dict[str, Any]]:
    levels = chain(rng, 24 * 7 * 52, 0, drifting(4, 1.6, 0.15), Plant(3, 0, 3, 3, 3))
    edges = (0, 21, 81, 161, 300)
    rows = (
        (
            date(2025, 3, 3) + timedelta(days=hour // 24),
            hour % 24,
            rng.randrange(edges[level], edges[level + 1]),
        )
        for hour, level in enumerate(levels)
    )
    return table("date,hour,rentals", rows), {
        "title": "Bike rentals",
        "about": "A year by the hour. Between two peaks the stands are never idle.",
        "reading": {"time": "date,hour", "value": "rentals", "split": "week"},
        "binning": {"cuts": "20,80,160", "labels": "idle,quiet,steady,peak"},
        "gap": [3, 3],
        "minsup": 80,
        "planted": "peak [3,3] ¬idle peak",
    }


def falls_straight_back(states: list[int]) -> bool:
    """The planted link to a default: overdue [2,2] ¬punctual overdue."""
    stretches = (states[start : start + 4] for start in range(len(states) - 3))
    return any(each[0] == each[3] == 3 and 1 not in each[1:3] for each in stretches)


def credit(rng: random.Random) -> tuple[str, dict[str, Any]]:
    def weights(state: int, _month: int) -> list[float]:
        return [odds * (1.5 if other == state else 1) for other, odds in enumerate((3, 4, 2, 2))]

    plant = Plant(2, 0, 3, 1, 3)
    histories = [chain(rng, 24, 1, weights, plant) for _ in range(500)]
    rows = (
        (
            f"C{customer:04}",
            *(state - 1 for state in states),
            "yes" if rng.random() < (0.6 if falls_straight_back(states) else 0.1) else "no",
        )
        for customer, states in enumerate(histories, 1)
    )
    months = ",".join(f"month_{n}" for n in range(1, 25))
    return table(f"customer,{months},default", rows), {
        "title": "Credit",
        "about": "500 customers over two years. Choose the outcome “default” as well.",
        "reading": {"columns": "month_1:month_24", "group": "customer", "attributes": "default"},
        "binning": {"cuts": "-1,0,1", "labels": "early,punctual,late,overdue"},
        "gap": [1, 3],
        "minsup": 330,
        "planted": "late [1,3] ¬early overdue",
    }


def order_steps(rng: random.Random, channel: str) -> Iterator[tuple[str, float]]:
    """One customer's events, each with the usual hours since the one before."""
    if channel != "phone":
        for _ in range(rng.randint(1, 3)):
            yield rng.choice(("browse", "search")), 0.1
    yield "order", 0.2
    if rng.random() > (0.17 if channel == "phone" else 0.008):
        yield "confirm", 0.5
    yield "pay", 5
    if rng.random() > 0.025:
        yield "ship", 30
        if rng.random() < 0.3:
            yield "review", 100


def orders(rng: random.Random) -> tuple[str, dict[str, Any]]:
    start, days = datetime(2025, 5, 1), 90
    rows = []
    for customer in range(1, 2001):
        (channel,) = rng.choices(("web", "app", "phone"), (55, 30, 15))
        moment = start + timedelta(days=days * customer // 2001, hours=rng.triangular(7, 23))
        for event, hours in order_steps(rng, channel):
            moment += timedelta(hours=hours * rng.uniform(0.2, 1.8))
            # The log was taken while the latest orders were still running.
            if moment < start + timedelta(days=days):
                rows.append((f"U{customer:04}", f"{moment:%Y-%m-%d %H:%M:%S}", event, channel))
    return table("customer,time,event,channel", sorted(rows, key=lambda row: row[1])), {
        "title": "Order log",
        "about": "2,000 orders. Some are paid with no confirmation, and some are never shipped.",
        "reading": {"group": "customer", "time": "time", "value": "event", "attributes": "channel"},
        "binning": {},
        "gap": [0, 3],
        "minsup": 500,
        "planted": "order [0s,*] ¬confirm pay",
    }


def main(folder: Path) -> None:
    listing = []
    for make in (traffic, bike, credit, orders):
        text, settings = make(random.Random(make.__name__))
        name = f"synthetic_{make.__name__}.csv"
        (folder / name).write_bytes(text.encode())
        listing.append({"file": name, **settings})
    (folder / "samples.json").write_bytes(json.dumps(listing, indent=1).encode() + b"\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
