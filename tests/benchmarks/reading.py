"""Reading and binning large tables, against the table library alone."""

import tempfile
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

import onp_core
from onp_core.base.words import elapsed
from tests.benchmarks.measuring import in_new_process, interleaved, line, seconds, table
from tests.benchmarks.released import call_here, released_code


def write_table(path, rows):
    """A value a minute, with one in a thousand missing and as many repeated."""
    rng = np.random.default_rng(rows)
    minutes = rng.choice([0, 1, 2], rows, p=[0.001, 0.998, 0.001]).cumsum()
    pl.DataFrame(
        {
            "time": np.datetime64(datetime(2000, 1, 1)) + minutes.astype("timedelta64[m]"),
            "weather": pl.Series(["Clear", "Clouds", "Rain"]).gather(rng.integers(0, 3, rows)),
            "temperature": rng.normal(280, 10, rows).round(2),
            "volume": rng.integers(0, 7000, rows),
        }
    ).write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S")


def library_alone(path):
    """Its quickest way: told the date format, and parsing on all cores."""
    return (
        pl.scan_csv(path)
        .with_columns(pl.col("time").str.to_datetime("%Y-%m-%d %H:%M:%S"))
        .collect()
    )


def load(path):
    options = {"time": "time", "value": "volume", "split": "day", "bins": "width:7"}
    return onp_core.load(path, **options).size


def write_log(path, rows):
    """Cases of ten events, with three columns that belong to the case and two that change."""
    rng = np.random.default_rng(rows)
    cases = np.arange(rows) // 10

    def words(stem, different, count):
        return stem + pl.Series(rng.integers(0, different, count)).cast(pl.String)

    pl.DataFrame(
        {
            "case": cases,
            "time": np.datetime64(datetime(2000, 1, 1)) + np.arange(rows).astype("timedelta64[s]"),
            "step": words("step ", 12, rows),
            "channel": words("channel ", 4, rows // 10).gather(cases),
            "age": rng.integers(18, 90, rows // 10)[cases],
            "refund": rng.integers(0, 2, rows // 10)[cases],
            "clerk": words("clerk ", 200, rows),
            "price": rng.gamma(2, 30, rows).round(2),
        }
    ).write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S")


def load_log(path, attributes):
    options = {"group": "case", "time": "time", "value": "step", "sampling": "events"}
    return seconds(lambda: onp_core.load(path, attributes=attributes, **options))


def with_attributes():
    table("A log of 10,000,000 rows", "`load`", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "log.csv"))
        write_log(path, 10**7)
        for title, names in (("No attribute", None), ("Five attributes", "channel:price")):
            taken, memory = in_new_process(load_log, path, names)
            line(title, elapsed(taken), f"{memory:,.0f} MB")


def time_loading(path):
    """The quickest of three. It runs at the release too, so it imports for itself."""
    import timeit  # noqa: PLC0415

    import onp_core  # noqa: PLC0415

    options = {"time": "time", "value": "volume", "split": "day", "bins": "width:7"}
    return min(timeit.repeat(lambda: onp_core.load(path, **options), number=1, repeat=3))


def against_the_release(runs, paths):
    table("Rows", "At the release", "Now", "Ratio")
    with released_code() as released:
        for rows, path in paths.items():
            timers = (partial(call, time_loading, path) for call in (released, call_here))
            before, now = interleaved(runs, *timers)
            line(f"{rows:,}", elapsed(before), elapsed(now), f"{now / before:.2f}")


def run(options):
    table("Rows", "polars alone", "`load`", "Ratio", "Against 1,000,000 rows", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        paths = {rows: str(Path(folder, f"{rows}.csv")) for rows in (10**6, 10**7)}
        timers = []
        for rows, path in paths.items():
            write_table(path, rows)
            assert 0.99 * rows < load(path) < rows
            timers.append(lambda path=path: seconds(lambda: library_alone(path)))
            timers.append(lambda path=path: seconds(lambda: load(path)))
        times = interleaved(options.runs, *timers)
        for (rows, path), alone, ours in zip(paths.items(), times[::2], times[1::2], strict=True):
            ratios = f"{ours / alone:.1f}×", f"{ours / times[1]:.1f}×"
            memory = f"{in_new_process(load, path)[1]:,.0f} MB"
            line(f"{rows:,}", elapsed(alone), elapsed(ours), *ratios, memory)
        against_the_release(options.runs, paths)
    with_attributes()
