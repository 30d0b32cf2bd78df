"""What a clock gap costs against a gap in positions at the release, and how it grows."""

import tempfile
from pathlib import Path

import numpy as np

import onp_core
from onp_core.database import offsets_of
from onp_core.words import elapsed
from tests.benchmarks.measuring import interleaved, line, seconds, table
from tests.benchmarks.released import released_code

GAP = ("0", "90d")
MINSUP = 1500
COPIES = 10


def mine_in_positions(path, minsup):
    """(seconds, candidates) of a warm run."""
    import time

    import numpy as np

    import onp_core

    with np.load(path) as saved:
        database = onp_core.SequenceDatabase(
            codes=saved["codes"],
            offsets=saved["offsets"],
            alphabet=tuple(saved["alphabet"].tolist()),
        )
    onp_core.mine(database, (0, 2), minsup)
    started = time.perf_counter()
    result = onp_core.mine(database, (0, 2), minsup)
    return time.perf_counter() - started, result.candidates


def repeated(database, copies):
    """Each copy runs a few microseconds a day faster, so that it cannot be merged with another."""
    since = database.micros - np.repeat(database.micros[database.offsets[:-1]], database.lengths)
    days = since // 86_400_000_000
    micros = np.concatenate([database.micros - copy * days for copy in range(copies)])
    return onp_core.SequenceDatabase(
        codes=np.tile(database.codes, copies),
        offsets=offsets_of(np.tile(database.lengths, copies)),
        alphabet=database.alphabet,
        instants=micros.astype("datetime64[us]"),
    )


def run(options):
    fines = onp_core.load(Path(options.data, "raw", "road_fines.xes.gz"))
    cases = [(fines, GAP, MINSUP), (repeated(fines, COPIES), GAP, MINSUP * COPIES)]
    once, tenfold = (onp_core.mine(*case) for case in cases)
    assert once.complete and tenfold.complete and once.candidates == tenfold.candidates
    with released_code() as call, tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "fines.npz"))  # the release reads no XES
        np.savez(path, codes=fines.codes, offsets=fines.offsets, alphabet=fines.alphabet)
        _, candidates = call(mine_in_positions, path, MINSUP)
        before, now, larger = interleaved(
            options.runs,
            lambda: call(mine_in_positions, path, MINSUP)[0],
            *(lambda case=case: seconds(lambda: onp_core.mine(*case)) for case in cases),
        )
    table(f"road_fines.xes.gz at minsup {MINSUP:,}", "Candidates", "Time", "For each candidate")
    for name, count, time in (
        ("[0,2], at the release", candidates, before),
        ("[0,90d]", once.candidates, now),
        (f"[0,90d], data and minsup ×{COPIES}", tenfold.candidates, larger),
    ):
        line(name, f"{count:,}", elapsed(time), elapsed(time / count))
    print(
        f"\nA candidate costs {now / once.candidates / (before / candidates):.1f} times what it did, "
        f"and {COPIES} times the data takes {larger / now:.1f} times as long."
    )
