"""Timing, memory and printing, the same for every benchmark."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def interleaved(runs, *timers):
    """The median of each timer, run in turn so that all see the same machine."""
    rounds = [[timer() for timer in timers] for _ in range(runs)]
    return [median(column) for column in zip(*rounds, strict=True)]


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():  # ru_maxrss would start from the parent's figure here
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource  # noqa: PLC0415 (Windows lacks it, and tests import this module)

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def in_new_process(function, *arguments, environment=None):
    """(what the function returns, the process's peak memory in MB)."""
    code = (
        f"import json; from {function.__module__} import {function.__name__} as f;"
        f"from {__name__} import peak_megabytes;"
        f"print(json.dumps([f(*{arguments!r}), peak_megabytes()]))"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment)
    return json.loads(output.splitlines()[-1])


def table(*titles):
    print("\n| " + " | ".join(titles) + " |\n|" + "---|" * len(titles))


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
