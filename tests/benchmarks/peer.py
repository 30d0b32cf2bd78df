"""Mining against another program on the paper's data.

A peer is called as `EXE FILE ALPHABET MIN MAX MINSUP`. Its last line of output holds its number of
patterns, the sum of their supports, and its seconds without reading. Its time counts only if the
first two equal ours, less the patterns that the authors' program misses.

That program cannot be run from a script as published, so a copy was adapted, which is not part of
this project. It takes the file, alphabet, gap and minsup as arguments, and drops a carriage return
at the end of a line. The Windows timer and the closing pause gave way to the standard clock. Two
counters add up the patterns and their supports. How it makes and counts candidates is untouched.
"""

import subprocess
import sys
from statistics import geometric_mean, median

import onp_core
from onp_core.base.words import elapsed
from onp_core.warm_up import warm_up
from tests.benchmarks.measuring import interleaved, line, seconds, table

MAIN_CASES = [*((f"SDB{n}", (0, 3), 500) for n in (1, 2, 3, 4)), ("SDB11", (0, 4), 3000)]
WIDE_CASES = [("SDB7", (0, 230), 102), ("SDB5", (0, 19), 7)]
COLUMNS = "All threads", "One thread", "Whole command", "Peer", "Ratio", "Ratio, one thread"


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

    def ours(threads=None):
        # One quick run would mostly time the processor waking up, which the peer's does not.
        times = []
        while sum(times) < 0.25:
            times.append(seconds(lambda: onp_core.mine(database, gap, minsup, threads=threads)))
        return median(times)

    def whole_command():
        command = [sys.executable, "-m", "onp_core.cli", "mine", path, "--gap", *map(str, gap)]
        command += ["--minsup", str(minsup), "--alphabet", ",".join(database.alphabet)]
        quietly = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return seconds(lambda: subprocess.check_call(command, **quietly))

    def theirs():
        command = [options.peer, path, "".join(database.alphabet), *map(str, (*gap, minsup))]
        patterns, support_sum, taken = subprocess.check_output(command).split()[-3:]
        if (int(patterns), int(support_sum)) != what_the_peer_finds(result):
            raise SystemExit(f"{name}: the results differ, so the times do not count")
        return float(taken)

    case = (f"{name}, [{gap[0]},{gap[1]}], {minsup}", f"{result.longer_patterns:,}")
    timers = [ours, lambda: ours(1), whole_command, *([theirs] if options.peer else [])]
    times = interleaved(options.runs, *timers)
    if not options.peer:
        line(*case, *map(elapsed, times), "", "", "")
        return None
    ratios = times[-1] / times[0], times[-1] / times[1]
    line(*case, *map(elapsed, times), *(f"{ratio:.0f}×" for ratio in ratios))
    return ratios


def run(options):
    warm_up()
    table("Data, gap, minsup", "Patterns", *COLUMNS)
    ratios = [compare(options, *case) for case in MAIN_CASES]
    if options.peer:
        means = (f"{geometric_mean(each):.0f}×" for each in zip(*ratios, strict=True))
        line("Geometric mean of these five", *[""] * 5, *means)
    for case in WIDE_CASES:
        compare(options, *case)
