"""Mining against another program on the paper's data, and compile time."""

import os
import subprocess
import tempfile
from statistics import geometric_mean, median

import onp_core
from onp_core.warm_up import warm_up
from onp_core.words import elapsed
from tests.benchmarks.measuring import in_new_process, interleaved, line, seconds, table

MAIN_CASES = [*((f"SDB{n}", (0, 3), 500) for n in (1, 2, 3, 4)), ("SDB11", (0, 4), 3000)]
WIDE_CASES = [("SDB7", (0, 230), 102), ("SDB5", (0, 19), 7)]


def first_call():
    return seconds(warm_up)


def what_the_peer_finds(result):
    """It misses negations in the third gap or later: (patterns, sum of supports)."""
    kept = [level.supports[(level.terms[:, 5::2] < 0).all(axis=1)] for level in result.levels[1:]]
    return sum(map(len, kept)), sum(int(part.sum()) for part in kept)


def load(options, name):
    alphabet = list("ABCDEFGHIJ") if name == "SDB5" else None
    return onp_core.load(options.data / "paper" / f"{name}.txt", alphabet=alphabet)


def compare(options, name, gap, minsup):
    path, database = options.data / "paper" / f"{name}.txt", load(options, name)
    result = onp_core.mine(database, gap, minsup)

    def ours():
        # One quick run would mostly time the processor waking up, which the peer's does not.
        times = []
        while sum(times) < 0.25:
            times.append(seconds(lambda: onp_core.mine(database, gap, minsup)))
        return median(times)

    def theirs():
        command = [options.peer, path, "".join(database.alphabet), *map(str, (*gap, minsup))]
        patterns, support_sum, taken = subprocess.check_output(command).split()[-3:]
        if (int(patterns), int(support_sum)) != what_the_peer_finds(result):
            raise SystemExit(f"{name}: the results differ, so the times do not count")
        return float(taken)

    case = (f"{name}, [{gap[0]},{gap[1]}], {minsup}", f"{result.longer_patterns:,}")
    if not options.peer:
        line(*case, elapsed(interleaved(options.runs, ours)[0]), "", "")
        return None
    our_time, their_time = interleaved(options.runs, ours, theirs)
    line(*case, elapsed(our_time), elapsed(their_time), f"{their_time / our_time:.0f}×")
    return their_time / our_time


def run(options):
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        cold, cached = (in_new_process(first_call, environment=environment)[0] for _ in range(2))
    print(f"\nCompiling takes {elapsed(cold)} once; loading the cache takes {elapsed(cached)}.")
    first_call()
    table("Data, gap, minsup", "Patterns", "ONP Studio", "Peer", "Ratio")
    ratios = [compare(options, *case) for case in MAIN_CASES]
    if options.peer:
        line("Geometric mean of these five", "", "", "", f"{geometric_mean(ratios):.0f}×")
    for case in WIDE_CASES:
        compare(options, *case)
