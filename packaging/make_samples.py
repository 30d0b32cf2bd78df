"""Write the synthetic samples and their settings into resources/samples.

Each is a Markov chain with one planted absence: the step that would complete
"first, a gap holding the absent symbol, last" is nearly always drawn again.
"""

import json
import math
import random
import sys
from collections.abc import Callable, Iterable, Sequence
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


def traffic(rng: random.Random) -> tuple[str, dict[str, Any]]:
    levels = chain(rng, 24 * 365, 0, drifting(4, 1.15, 0.22), Plant(0, 3, 1, 4, 4))
    rows = (
        (
            f"{datetime(2025, 1, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M}",
            1500 * level + round(rng.triangular(1, 1500)),
        )
        for hour, level in enumerate(levels)
    )
    return table("time,vehicles", rows), {
        "title": "Traffic",
        "about": "A year of hourly counts. Low traffic, four hours with no rush, then medium.",
        "reading": {"time": "time", "value": "vehicles", "split": "day"},
        "binning": {"cuts": "1500,3000,4500", "labels": "low,medium,high,rush"},
        "gap": [4, 4],
        "minsup": 100,
        "planted": "low [4,4] ¬rush medium",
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


def credit(rng: random.Random) -> tuple[str, dict[str, Any]]:
    def weights(state: int, _month: int) -> list[float]:
        return [odds * (1.5 if other == state else 1) for other, odds in enumerate((3, 4, 2, 2))]

    plant = Plant(2, 0, 3, 1, 3)
    rows = (
        (f"C{customer:04}", *(state - 1 for state in chain(rng, 24, 1, weights, plant)))
        for customer in range(1, 501)
    )
    return table("customer," + ",".join(f"month_{n}" for n in range(1, 25)), rows), {
        "title": "Credit",
        "about": "500 customers over two years. Late, no early payment, then overdue.",
        "reading": {"columns": "month_1:month_24", "group": "customer"},
        "binning": {"cuts": "-1,0,1", "labels": "early,punctual,late,overdue"},
        "gap": [1, 3],
        "minsup": 330,
        "planted": "late [1,3] ¬early overdue",
    }


def orders(rng: random.Random) -> tuple[str, dict[str, Any]]:
    events = ("browse", "search", "order", "confirm", "pay", "review")

    def weights(state: int, _step: int) -> list[float]:
        odds = [3, 2, 3, 6 if state == 2 else 2, 0.3 if state == 2 else 3, 1]
        return [each * (0.2 if other == state else 1) for other, each in enumerate(odds)]

    rows = []
    for customer in range(1, 301):
        moment = datetime(2025, 5, 1) + timedelta(minutes=140 * customer)
        for state in chain(rng, rng.randint(12, 30), 0, weights, Plant(2, 3, 4, 0, 3)):
            moment += timedelta(seconds=rng.randint(20, 5000))
            rows.append((f"U{customer:03}", moment, events[state]))
    return table("customer,time,event", sorted(rows, key=lambda row: row[1])), {
        "title": "Order log",
        "about": "Events of 300 customers. An order, no confirmation, then a payment.",
        "reading": {"group": "customer", "time": "time", "value": "event"},
        "binning": {},
        "gap": [0, 3],
        "minsup": 160,
        "planted": "order [0,3] ¬confirm pay",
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
