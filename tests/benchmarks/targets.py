"""Where the user waits, against the released code. Both sides run in new processes, in turn."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import onp_core
from onp_core.base.words import elapsed
from tests.benchmarks import peer
from tests.benchmarks.measuring import ROOT, interleaved, line, seconds, table
from tests.benchmarks.released import call_here, released_code

CASES = 1_000_000
PLAIN_NUMBA = """
import numba, numpy

@numba.njit(cache=True)
def total(values):
    return values.sum()

total(numpy.arange(9))
"""


def time_mining(cases, threads, is_new):
    """For each case, (seconds of a warm run, its number of patterns and their supports' sum)."""
    import statistics  # noqa: PLC0415
    import time  # noqa: PLC0415

    import numpy as np  # noqa: PLC0415

    import onp_core  # noqa: PLC0415

    figures = []
    for path, gap, minsup in cases:
        with np.load(path) as saved:
            parts = {**saved, "alphabet": tuple(saved["alphabet"].tolist())}
        database = onp_core.SequenceDatabase(**parts)
        onp_core.mine(database, tuple(gap), minsup, max_length=3)
        times = []
        while sum(times) < 0.25:
            database = onp_core.SequenceDatabase(**parts) if is_new else database
            started = time.perf_counter()
            result = onp_core.mine(database, tuple(gap), minsup, threads=threads)
            times.append(time.perf_counter() - started)
        figures.append((statistics.median(times), [len(result), int(result.supports.sum())]))
    return figures


def time_command(words, cache):
    """(seconds, the patterns and supports that were written)."""
    import csv  # noqa: PLC0415
    import os  # noqa: PLC0415
    import subprocess  # noqa: PLC0415
    import sys  # noqa: PLC0415
    import time  # noqa: PLC0415

    command = [sys.executable, "-c", "from onp_core.cli import main; raise SystemExit(main())"]
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    started = time.perf_counter()
    ran = subprocess.run([*command, *words], env=environment, capture_output=True, check=True)
    taken = time.perf_counter() - started
    return taken, [row[:2] for row in csv.reader(ran.stdout.decode().splitlines())]


class Bench:
    def __init__(self, options, released, folder):
        self.options = options
        self.sides = released, call_here
        self.folder = Path(folder)
        self.small_job = ["mine", str(options.data.resolve() / "paper" / "SDB1.txt")]
        self.small_job += ["--gap", "0", "3", "--minsup", "500"]

    def saved(self, name, database):
        path = str(self.folder / f"{name}.npz")
        np.savez(path, codes=database.codes, offsets=database.offsets, alphabet=database.alphabet)
        return path

    def mining(self, cases, threads=None, is_new=False):
        """(before, now) for each case."""
        rounds = [
            [call(time_mining, cases, threads, is_new) for call in self.sides]
            for _ in range(self.options.runs)
        ]
        return [
            _medians([[side[at] for side in both] for both in rounds]) for at in range(len(cases))
        ]

    def paper_cases(self, cases, threads=None):
        paths = [(self.saved(name, peer.load(self.options, name)), *rest) for name, *rest in cases]
        return self.mining(paths, threads)

    def command(self, words, runs, cache=lambda: ""):
        return _medians(
            [[call(time_command, words, cache()) for call in self.sides] for _ in range(runs)]
        )

    def new_cache(self):
        return tempfile.mkdtemp(dir=self.folder)

    def fines(self):
        return onp_core.load(self.options.data / "raw" / "road_fines.xes.gz")


def _medians(rounds):
    if any(before[1] != now[1] for before, now in rounds):
        raise SystemExit("The results differ, so the times do not count.")
    return [median(figures[0] for figures in side) for side in zip(*rounds, strict=True)]


def _show(work, before, now, target):
    ratio = before / now
    line(
        work,
        elapsed(before),
        elapsed(now),
        f"{ratio:.1f}×",
        *_verdict(f"{target}×", ratio >= target),
    )


def _verdict(target, is_met):
    return target, "met" if is_met else "missed"


def _named(name, gap, minsup):
    return f"{name}, [{gap[0]},{gap[1]}], {minsup:,}"


def equal(bench):
    path = bench.options.data / "raw" / "credit.csv"
    credit = onp_core.load(path, columns="PAY_6:PAY_0", cuts=[0, 1, 2])
    cases = [
        (bench.saved("Fines", bench.fines()), (0, 2), 20_000),
        (bench.saved("Credit", credit), (0, 2), 1_500),
    ]
    for is_new, when in ((True, "first"), (False, "later")):
        for (path, *rest), times in zip(cases, bench.mining(cases, 1, is_new), strict=True):
            _show(f"{_named(Path(path).stem, *rest)}, one thread, {when} run", *times, 15)


def _million(bench, name, cases, shuffles):
    path = bench.folder / f"{name}.txt"
    path.write_text("\n".join(cases))
    words = ["mine", str(path), "--gap", "0", "2", "--top", "500"]
    bench.command([*bench.small_job, "--score", "--shuffles", "19"], 1)
    work = f"A million {name} cases, {len(set(cases)):,} different, `--top 500`"
    _show(work, *bench.command(words, 1), 5)
    scoring = ["--score", "--shuffles", str(shuffles)]
    _show(f"The same, `{' '.join(scoring)}`", *bench.command([*words, *scoring], 1), 5)


def million(bench):
    fines = bench.fines()
    text = (fines.codes + ord("a")).astype(np.uint8).tobytes().decode()
    drawn = np.random.default_rng(0).integers(len(fines), size=CASES)
    spans = zip(fines.offsets[drawn].tolist(), fines.offsets[drawn + 1].tolist(), strict=True)
    _million(bench, "fine", [text[start:stop] for start, stop in spans], 99)


def distinct(bench):
    """The hard kind of million, which gains nothing from equal sequences."""
    rng = np.random.default_rng(0)
    shares = np.arange(8, 0, -1) / 36
    letters = (rng.choice(8, (CASES, 10), p=shares) + ord("a")).astype(np.uint8)
    _million(bench, "random", letters.view("S10").ravel().astype(str).tolist(), 19)


def wide(bench):
    for case, times in zip(peer.WIDE_CASES, bench.paper_cases(peer.WIDE_CASES), strict=True):
        _show(_named(*case), *times, 3)


def narrow(bench):
    for threads, how in ((None, "all threads"), (1, "one thread")):
        times = zip(*bench.paper_cases(peer.MAIN_CASES, threads), strict=True)
        _show(f"The five narrow cases, geometric mean, {how}", *map(geometric_mean, times), 1.5)


def start(bench):
    script = bench.folder / "plain.py"
    script.write_text(PLAIN_NUMBA)
    timers = [lambda call=call: call(time_command, bench.small_job, "")[0] for call in bench.sides]
    timers.append(lambda: seconds(lambda: subprocess.check_call([sys.executable, script])))
    interleaved(1, *timers)
    before, now, plain = interleaved(bench.options.runs, *timers)
    target = f"1.2 times plain numba's {elapsed(plain)}"
    figures = elapsed(before), elapsed(now), f"{before / now:.1f}×"
    line("All of `onp mine` on SDB1, warm", *figures, *_verdict(target, now <= 1.2 * plain))


def first(bench):
    before, now = bench.command(bench.small_job, 1, bench.new_cache)
    _show("The same, with nothing compiled", before, now, 2)
    cache = bench.new_cache()
    set_up = [sys.executable, "-m", "onp_core.warm_up"]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    setting_up = seconds(lambda: subprocess.check_call(set_up, cwd=ROOT, env=environment))
    compiled = set(Path(cache).rglob("*.nbc"))
    now = call_here(time_command, bench.small_job, cache)[0]
    verdict = _verdict("no compiling", compiled == set(Path(cache).rglob("*.nbc")))
    figures = elapsed(before), elapsed(now), f"{before / now:.1f}×"
    line(f"The same, after the set-up's {elapsed(setting_up)}", *figures, *verdict)


LINES = {each.__name__: each for each in (equal, million, distinct, wide, narrow, start, first)}


def run(options):
    table("Work", "At the release", "Now", "Faster", "Target", "")
    with released_code() as released, tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, released, folder)
        for name in options.lines or LINES:
            LINES[name](bench)
