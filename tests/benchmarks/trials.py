"""How often findings are right, on seeds that the method was not tuned on."""

from functools import partial

import numpy as np

from tests import processes, trials
from tests.benchmarks.measuring import line, table

FIRST_SEED = 40_000
TRIALS = {
    "Planted skips in the top five, with the right cases": (trials.skips_found, 300),
    "Logs with nothing skipped that blame a compulsory step": (trials.false_skips, 300),
    "Noise events with any finding": (
        partial(trials.findings_in_noise, processes.noise_events),
        200,
    ),
    "Smooth noise with any finding": (
        partial(trials.findings_in_noise, processes.smooth_noise),
        200,
    ),
    "Planted links to an outcome that come first": (trials.links_first, 100),
    "Coin-toss outcomes with any finding": (partial(trials.false_links, "nothing"), 100),
    "Outcomes of length alone with any finding": (partial(trials.false_links, "length"), 100),
    "Planted channels that are named": (partial(trials.mostly_named, "channel"), 100),
    "Planted weekdays that are named": (partial(trials.mostly_named, "weekday"), 100),
    "Planted periods that are named": (partial(trials.mostly_named, "period"), 100),
    "A “mostly” where there is none": (partial(trials.mostly_named, None), 300),
    "Learned rules that new cases of the same process break": (trials.loud_checks, 300),
    "Steps that stop altogether and break a learned rule": (trials.stops_seen, 300),
}


def run(options):
    table("Trial", "Count")
    for title, (trial, count) in TRIALS.items():
        hits, tries = trial(range(FIRST_SEED, FIRST_SEED + count))
        line(title, f"{hits} of {tries}")
    files = [options.data / "raw" / f"hdfs_{name}.txt" for name in ("normal", "abnormal")]
    for title, scores in (("findings", trials.hdfs_scores), ("check", trials.hdfs_check_scores)):
        precision, f1 = np.mean([scores(*files, FIRST_SEED + at) for at in range(10)], axis=0)
        line(f"HDFS, {title}: precision; F1", f"{precision:.3f}; {f1:.3f}")
