"""How long findings take once the data is loaded, and how much memory."""

from functools import partial

import numpy as np

from onp_core import SequenceDatabase, findings, load
from onp_core.model.sequences import offsets_of
from tests.benchmarks.measuring import in_new_process, line, seconds, table
from tests.benchmarks.released import call_here, released_code

RELEASE = "1d9f9e3"
READING = {
    "permit_events.csv": {
        "group": "case:concept:name",
        "time": "time:timestamp",
        "value": "concept:name",
    },
    "traffic.csv": {"time": "date_time", "value": "traffic_volume", "split": "day", "bins": "auto"},
    "road_fines.xes.gz": {},
    "purchases.xes.gz": {},
    "spmf_events.txt": {},
}
MILLION = "A million cases"


def generated_cases(count):
    """Eight steps with times. Two are skipped now and then, and one is optional."""
    rng = np.random.default_rng(0)
    comes = rng.random((count, 8)) < [1, 1, 0.97, 1, 0.5, 0.98, 1, 1]
    waits = rng.exponential(3.6e9, comes.shape).cumsum(axis=1)
    times = (rng.uniform(0, 3e13, (len(comes), 1)) + waits)[comes].astype("M8[us]")
    return SequenceDatabase.from_codes(
        comes.nonzero()[1],
        [f"step{number}" for number in range(8)],
        offsets=offsets_of(comes.sum(axis=1)),
        times=times,
        instants=times,
        case_edges=np.ones((len(comes), 2), bool),
    )


def measure(folder, name):
    if name == MILLION:
        database = generated_cases(1_000_000)
    else:
        attributes = None if name.endswith(".txt") else "auto"
        database = load(f"{folder}/raw/{name}", attributes=attributes, **READING[name])
    found = []
    taken = seconds(lambda: found.extend(findings(database)))
    return database.size, len(database.alphabet), len(found), taken


def warm_seconds(path):
    import time  # noqa: PLC0415

    import onp_core  # noqa: PLC0415

    database = onp_core.load(path, attributes="auto")
    taken = []
    for _ in range(4):
        start = time.perf_counter()
        onp_core.findings(database)
        taken.append(time.perf_counter() - start)
    return min(taken)


def beside_the_release(folder):
    table("Log", "Seconds, warm", f"In {RELEASE}", "Ratio")
    with released_code(RELEASE) as call_released:
        for name in ("road_fines.xes.gz", "purchases.xes.gz"):
            now, then = (
                call(warm_seconds, f"{folder}/raw/{name}") for call in (call_here, call_released)
            )
            line(name, f"{now:.2f}", f"{then:.2f}", f"{now / then:.2f}")


def growth(folder):
    """On a random eighth, quarter and half of the cases, and on all."""
    table("Log", "An eighth, s", "A quarter", "Half", "All")
    for name in ("road_fines.xes.gz", "purchases.xes.gz"):
        database = load(f"{folder}/raw/{name}", attributes="auto")
        luck = np.random.default_rng(0).random(len(database)).repeat(database.lengths)
        parts = [database.beginnings(luck < share) for share in (1 / 8, 1 / 4, 1 / 2, 1)]
        line(
            name,
            *(f"{min(seconds(partial(findings, part)) for _ in range(3)):.2f}" for part in parts),
        )


def run(options):
    table("Data", "Symbols", "Different", "Findings", "Seconds", "Peak MB")
    in_new_process(measure, str(options.data), "permit_events.csv")  # compiles, if need be
    for name in (*READING, MILLION):
        (*sizes, taken), peak = in_new_process(measure, str(options.data), name)
        line(name, *(f"{size:,}" for size in sizes), f"{taken:.2f}", f"{peak:,.0f}")
    beside_the_release(options.data)
    growth(options.data)
