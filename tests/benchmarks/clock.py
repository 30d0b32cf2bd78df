"""Mining with clock gaps, beside the release that brought them."""

from functools import partial
from pathlib import Path

from onp_core.base.words import elapsed
from tests.benchmarks.measuring import interleaved, line, table
from tests.benchmarks.released import call_here, released_code

RELEASE = "1d9f9e3"
TRAFFIC = {"time": "date_time", "value": "traffic_volume", "bins": "round:7"}
# File, reading options, gap, minsup and maximum length.
CASES = [
    ("sepsis.xes.gz", {}, ("0", "1h"), 500, 3),
    ("sepsis.xes.gz", {}, ("6h", "3d"), 600, 3),
    ("sepsis.xes.gz", {}, ("0", "1d"), 700, None),
    ("sepsis.xes.gz", {}, ("0s", None), 900, 3),
    ("traffic.csv", TRAFFIC, ("0", "3h"), 1500, None),
    ("traffic.csv", TRAFFIC, ("2h", "12h"), 2500, 4),
    ("traffic.csv", TRAFFIC, ("0", "1d"), 3000, 3),
    ("traffic.csv", TRAFFIC, ("0", "3d"), 2000, 3),
    ("road_fines.xes.gz", {}, ("0", "90d"), 1500, None),
]


def mined(path, reading, gap, minsup, longest):
    """(seconds of the best of three warm runs, patterns, a digest of them and their supports)."""
    import hashlib  # noqa: PLC0415
    import time  # noqa: PLC0415

    import onp_core  # noqa: PLC0415

    database, times = onp_core.load(path, **reading), []
    onp_core.mine(database, tuple(gap), minsup, max_length=2)
    for _ in range(3):
        started = time.perf_counter()
        result = onp_core.mine(database, tuple(gap), minsup, max_length=longest)
        times.append(time.perf_counter() - started)
    rows = sorted(f"{row.pattern} {row.support}" for row in result)
    return min(times), len(rows), hashlib.sha256("\n".join(rows).encode()).hexdigest()


def run(options):
    table("Data, gap, minsup", "Longest", "Patterns", f"In {RELEASE}", "Now", "Faster")
    with released_code(RELEASE) as call:
        for name, reading, gap, minsup, longest in CASES:
            arguments = (str(Path(options.data, "raw", name)), reading, gap, minsup, longest)
            results = set()

            def timer(caller, arguments=arguments, results=results):
                seconds, *result = caller(mined, *arguments)
                results.add(tuple(result))
                return seconds

            before, now = interleaved(options.runs, partial(timer, call), partial(timer, call_here))
            if len(results) > 1:
                raise RuntimeError(f"The results differ on {name} at {gap}.")
            title = f"{name}, [{gap[0]},{gap[1] or '*'}], {minsup:,}"
            counts = (longest or "any", f"{results.pop()[0]:,}")
            line(title, *counts, elapsed(before), elapsed(now), f"{before / now:.1f}×")
