"""How long findings take once the data is loaded, and how much memory."""

import numpy as np

from onp_core import SequenceDatabase, findings, load
from onp_core.model.sequences import offsets_of
from tests.benchmarks.measuring import in_new_process, line, seconds, table

READING = {
    "permit_events.csv": {
        "group": "case:concept:name",
        "time": "time:timestamp",
        "value": "concept:name",
    },
    "traffic.csv": {"time": "date_time", "value": "traffic_volume", "split": "day", "bins": "auto"},
    "road_fines.xes.gz": {},
    "spmf_events.txt": {},
}
MILLION = "A million cases"


def million_cases():
    """Eight steps with times. Two are skipped now and then, and one is optional."""
    rng = np.random.default_rng(0)
    comes = rng.random((1_000_000, 8)) < [1, 1, 0.97, 1, 0.5, 0.98, 1, 1]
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
        database = million_cases()
    else:
        attributes = None if name.endswith(".txt") else "auto"
        database = load(f"{folder}/raw/{name}", attributes=attributes, **READING[name])
    found = []
    taken = seconds(lambda: found.extend(findings(database)))
    return database.size, len(database.alphabet), len(found), taken


def run(options):
    table("Data", "Symbols", "Different", "Findings", "Seconds", "Peak MB")
    in_new_process(measure, str(options.data), "permit_events.csv")  # compiles, if need be
    for name in (*READING, MILLION):
        (*sizes, taken), peak = in_new_process(measure, str(options.data), name)
        line(name, *(f"{size:,}" for size in sizes), f"{taken:.2f}", f"{peak:,.0f}")
