"""What a clock gap costs against a gap in positions at the release, and how it grows."""

import tempfile
from pathlib import Path

import numpy as np

import onp_core
from onp_core.base.words import elapsed
from onp_core.model.sequences import offsets_of
from tests.benchmarks.measuring import interleaved, line, table
from tests.benchmarks.released import released_code
from tests.benchmarks.scaling import timer

GAP = ("0", "90d")
MINSUP = 1500


def mine_in_positions(path, minsup):
    """(seconds, candidates) of a warm run."""
    import time  # noqa: PLC0415

    import numpy as np  # noqa: PLC0415

    import onp_core  # noqa: PLC0415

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


def part_of(database, sequences):
    places = np.concatenate([np.arange(*database.offsets[at : at + 2]) for at in sequences])
    return onp_core.SequenceDatabase(
        codes=database.codes[places],
        offsets=offsets_of(database.lengths[sequences]),
        alphabet=database.alphabet,
        instants=database.instants[places],
    )


def run(options):
    fines = onp_core.load(Path(options.data, "raw", "road_fines.xes.gz"))
    everyone = np.arange(len(fines))
    # Copies of a case are counted once, so the step up from a tenth is the harder test.
    cases = {
        "[0,90d], every tenth case": (part_of(fines, everyone[::10]), GAP, MINSUP // 10),
        "[0,90d]": (fines, GAP, MINSUP),
        "[0,90d], ten copies": (part_of(fines, np.tile(everyone, 10)), GAP, MINSUP * 10),
    }
    counts = [onp_core.mine(*case).candidates for case in cases.values()]
    with released_code() as call, tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "fines.npz"))  # the release reads no XES
        np.savez(path, codes=fines.codes, offsets=fines.offsets, alphabet=fines.alphabet)
        _, counted_before = call(mine_in_positions, path, MINSUP)
        before, *times = interleaved(
            options.runs,
            lambda: call(mine_in_positions, path, MINSUP)[0],
            *map(timer, cases.values()),
        )
    table(f"road_fines.xes.gz, minsup {MINSUP:,} in proportion", "Candidates", "Time", "For each")
    rows = zip(cases, counts, times, strict=True)
    for name, count, time in (("[0,2], at the release", counted_before, before), *rows):
        line(name, f"{count:,}", elapsed(time), elapsed(time / count))
    tenth, whole, copies = times
    cost = whole / counts[1] / (before / counted_before)
    print(
        f"\nA candidate costs {cost:.1f} times what it did. The log takes {whole / tenth:.1f} "
        f"times as long as a tenth of it, and ten copies {copies / whole:.1f} times the log."
    )
