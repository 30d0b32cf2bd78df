"""How often unanswered stretches are right, on seeds that the method was not tuned on."""

from multiprocessing import get_context

import numpy as np

from tests import pairs
from tests.benchmarks.measuring import line, table
from tests.benchmarks.trials import FIRST_SEED

SEEDS = range(FIRST_SEED, FIRST_SEED + 50)


def planted(kind):
    """Stops found and stretches that are false: with no lag, and with one of 1 to 12 steps."""
    figures = []
    for has_lag in (False, True):
        made = (pairs.related(kind, seed, has_lag * (seed % 12 + 1)) for seed in SEEDS)
        stops, found, named, false = np.sum(
            [(len(each.stops), *pairs.score(each)) for each in made], 0
        )
        figures += [f"{found / stops:.1%}", f"{false} of {named}"]
    return figures


def alarms(kind):
    made = (pairs.WITHOUT_A_STOP[kind](np.random.default_rng(seed), 4_000) for seed in SEEDS)
    return sum(bool(pairs.unanswered(pairs.loaded(*each))) for each in made)


def run(options):
    with get_context("spawn").Pool() as pool:
        table("Pair", "Found, no lag", "False", "Found, with a lag", "False")
        for kind, figures in zip(pairs.RELATIONS, pool.imap(planted, pairs.RELATIONS), strict=True):
            line(kind, *figures)
        table("With no stop", f"Runs of {len(SEEDS)} that name one")
        for kind, count in zip(
            pairs.WITHOUT_A_STOP, pool.imap(alarms, pairs.WITHOUT_A_STOP), strict=True
        ):
            line(kind, count)
