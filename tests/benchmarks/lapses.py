"""How long it takes to find the lapses of a long series, and how that grows."""

import time

import numpy as np
import polars as pl

from onp_core import findings
from onp_core.findings import search
from tests import series
from tests.benchmarks.measuring import in_new_process, line, seconds, table

SIZES = (500_000, 5_000_000)
# Minutes between readings, and the days of each meter if there are several.
SHAPES = {
    "Every minute": (1, None),
    "Every ten minutes": (10, None),
    "No times": (15, None),
    "Hourly meters, a year each": (60, 365),
}


def generated(shape, size):
    """Six days of each meter lack their peak."""
    minutes, days = SHAPES[shape]
    rng, a_day = np.random.default_rng(0), 1440 // minutes
    dates = np.datetime64("1950-01-01") + np.arange(days or size // a_day)
    frames = []
    for meter in range(size // (len(dates) * a_day)):
        frame = series.frame_of(dates, series.commuting(rng, dates, 6, minutes)[0], minutes)
        frames.append(frame.with_columns(group=pl.lit(f"m{meter}")) if days else frame)
    frame = pl.concat(frames)
    return series.Planted(frame.drop("time") if shape == "No times" else frame, set()).database()


def measure(shape, size):
    findings(generated(shape, 50_000))  # loads the compiled code
    database = generated(shape, size)
    asked = []
    whole = seconds(lambda: findings(database, cancel=lambda: asked.append(time.perf_counter())))
    search.FINDERS[:] = [each for each in search.FINDERS if each.kind == "lapse"]
    found = []
    alone = seconds(lambda: found.extend(findings(database)))
    return alone, whole, np.diff(asked).max(), sum(each.support for each in found)


def run(options):
    times = ("Lapses, s", "Times a tenth", "All findings, s", "Longest wait to cancel, s")
    table("Five million values", *times, "Misses", "Peak MB")
    for shape in SHAPES:
        (small, _), (large, peak) = (in_new_process(measure, shape, size) for size in SIZES)
        alone, whole, wait, misses = large
        figures = f"{alone:.1f}", f"{alone / small[0]:.1f}", f"{whole:.1f}", f"{wait:.1f}"
        line(shape, *figures, f"{misses:,}", f"{peak:,.0f}")
