"""How often lapses and silences are right, on seeds that the method was not tuned on."""

from functools import partial
from multiprocessing import get_context

from tests import series, trials
from tests.benchmarks.measuring import line, table
from tests.benchmarks.trials import FIRST_SEED

SEEDS = range(FIRST_SEED, FIRST_SEED + 100)


def run(options):
    table("Data", "Found of 1,000", "False", "Runs of 100 with a miss, and none planted")
    kinds = (*series.LAPSES, *series.SILENCES)
    with get_context("spawn").Pool() as pool:
        counts = pool.imap(partial(trials.misses_named, seeds=SEEDS), kinds)
        for kind, (found, false, _, alarms) in zip(kinds, counts, strict=True):
            line(kind, f"{found:,}", false, alarms)
    for kind in series.NOISES:
        line(kind, "", "", trials.lapses_in_noise(kind, SEEDS)[0])
