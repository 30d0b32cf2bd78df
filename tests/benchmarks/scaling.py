"""How mining grows with the data, and what a second thread gives."""

import threading
from pathlib import Path

import numba
import numpy as np

import onp_core
from onp_core.base.words import elapsed
from tests.benchmarks.measuring import in_new_process, interleaved, line, seconds, table

CASES = ["SDB11 ×1", "SDB11 ×10", "SDB11 ×100", "A million sequences of six", "spmf_events.txt"]


def repeated(data, times):
    once = onp_core.load(Path(data, "paper", "SDB11.txt"))
    codes = np.tile(once.codes, times)
    return onp_core.SequenceDatabase(
        codes=codes, offsets=np.array([0, len(codes)]), alphabet=once.alphabet
    )


def build(data, name):
    """(database, gap, minsup)."""
    if name == "A million sequences of six":
        rng = np.random.default_rng(0)
        codes = rng.choice(4, 6_000_000, p=[0.7, 0.15, 0.1, 0.05])
        offsets = np.arange(0, len(codes) + 1, 6)
        return (
            onp_core.SequenceDatabase(codes=codes, offsets=offsets, alphabet=tuple("abcd")),
            (0, 2),
            100_000,
        )
    if name == "spmf_events.txt":
        return onp_core.load(Path(data, "raw", name)), (0, 1), 400
    times = int(name.rpartition("×")[2])
    return repeated(data, times), (0, 4), 3000 * times


def mine_once(data, name):
    return onp_core.mine(*build(data, name)).longer_patterns


@numba.njit(nogil=True)
def plain_loop(turns):
    """Independent integer chains, which keep a core as busy as the kernels do."""
    a, b, c, d = 1, 2, 3, 4
    for turn in range(turns):
        a, b, c, d = (a ^ turn) + (a >> 3), (b + turn) ^ (b << 1), (c ^ a) + 1, (d + b) ^ turn
    return a + b + c + d


def plain_parallel(threads, turns=1_500_000_000):
    workers = [
        threading.Thread(target=plain_loop, args=(turns // threads,)) for _ in range(threads)
    ]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()


def timer(case, threads=None):
    return lambda: seconds(lambda: onp_core.mine(*case, threads=threads))


def run(options):
    data = str(options.data)
    names = CASES
    cases = [build(data, name) for name in names]
    onp_core.mine(*cases[0])
    times = interleaved(options.runs, *map(timer, cases))
    table("Data", "Symbols", "Alphabet", "Patterns", "Time", "Against a tenth", "Peak memory")
    for index, (name, (database, *_)) in enumerate(zip(names, cases, strict=True)):
        patterns, memory = in_new_process(mine_once, data, name)
        growth = f"{times[index] / times[index - 1]:.1f}×" if index in (1, 2) else ""
        sizes = (f"{count:,}" for count in (database.size, len(database.alphabet), patterns))
        line(name, *sizes, elapsed(times[index]), growth, f"{memory:,.0f} MB")
    one, two = onp_core.mine(*cases[2], threads=1), onp_core.mine(*cases[2], threads=2)
    assert list(one) == list(two)
    plain_loop(1)
    loops = [lambda threads=threads: seconds(lambda: plain_parallel(threads)) for threads in (1, 2)]
    one, two, plain_one, plain_two = interleaved(
        options.runs, timer(cases[2], 1), timer(cases[2], 2), *loops
    )
    gain, plain_gain = one / two, plain_one / plain_two
    print(
        f"\nOn {names[2]} a second thread gives {gain:.2f}×, and a plain parallel "
        f"loop {plain_gain:.2f}×: {gain / plain_gain:.0%} of that."
    )
