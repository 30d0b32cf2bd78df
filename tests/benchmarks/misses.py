"""How often lapses and silences are right, on seeds that the method was not tuned on."""

from tests import series, trials
from tests.benchmarks.measuring import line, table
from tests.benchmarks.trials import FIRST_SEED

SEEDS = range(FIRST_SEED, FIRST_SEED + 100)


def run(options):
    table("Data", "Found of 1,000", "False", "Runs of 100 with a miss, and none planted")
    for kind in (*series.LAPSES, *series.SILENCES):
        found, false, _, alarms = trials.misses_named(kind, SEEDS)
        line(kind, f"{found:,}", false, alarms)
    for kind in series.NOISES:
        line(kind, "", "", trials.lapses_in_noise(kind, SEEDS)[0])
