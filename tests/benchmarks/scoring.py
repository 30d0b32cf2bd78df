"""What scoring costs against mining, and how often it raises a false alarm."""

import numpy as np

import onp_core
from onp_core.base.words import elapsed
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import scored, shuffled_copies
from onp_core.results.table import tabulate
from tests.benchmarks.measuring import interleaved, line, seconds, table

# Sequences, their length, symbols, gap, and minsup or about how many patterns.
NOISE = [
    (1, 2000, 4, (0, 2), {"top": 300}),
    (100, 24, 7, (4, 4), {"top": 100}),
    (20, 100, 5, (1, 3), {"minsup": 100}),
    (20, 100, 5, (2, 2), {"minsup": 88}),
    (20, 100, 5, (0, 2), {"top": 10}),
]


def false_alarms(sets, sequences, length, symbols, gap, threshold):
    alarms = 0
    for seed in range(sets):
        rows = np.random.default_rng(seed).integers(0, symbols, (sequences, length))
        result = onp_core.mine(onp_core.SequenceDatabase.from_sequences(rows), gap, **threshold)
        alarms += scored(tabulate(result), Shuffling(seed=seed)).scores.significant.any()
    return int(alarms)


def compare(options, name, database, gap, minsup):
    patterns = tabulate(onp_core.mine(database, gap, minsup))
    scored(patterns, Shuffling())
    mining, shuffling, scoring = interleaved(
        options.runs,
        lambda: seconds(lambda: [onp_core.mine(database, gap, minsup) for _ in range(20)]) / 20,
        lambda: seconds(lambda: list(shuffled_copies(database, Shuffling()))),
        lambda: seconds(lambda: scored(patterns, Shuffling())),
    )
    line(
        name, *map(elapsed, (mining, shuffling, scoring)), f"{(scoring - shuffling) / mining:.0f}×"
    )


def run(options):
    table("Data", "Mining", "99 shuffles", "Scoring", "Scoring less shuffling, over mining")
    compare(options, "SDB10", onp_core.load(options.data / "paper" / "SDB10.txt"), (4, 4), 50)
    compare(options, "SDB11", onp_core.load(options.data / "paper" / "SDB11.txt"), (0, 4), 3000)
    columns = {"group": "case:concept:name", "time": "time:timestamp", "value": "concept:name"}
    compare(
        options,
        "Permit log",
        onp_core.load(options.data / "raw" / "permit_events.csv", **columns),
        (0, 2),
        400,
    )
    table("Noise", "Gap", "Threshold", "Data sets of 200 with a significant pattern")
    for case in NOISE:
        threshold = " ".join(f"{name} {value}" for name, value in case[4].items())
        line(
            f"{case[0]} × {case[1]}, {case[2]} symbols",
            onp_core.Gap(*case[3]),
            threshold,
            false_alarms(200, *case),
        )
