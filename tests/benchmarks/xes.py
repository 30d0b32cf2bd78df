"""Opening large XES logs against rustxes, each as a whole process."""

import subprocess
import sys
from pathlib import Path

from onp_core.base.words import elapsed
from tests.benchmarks.measuring import ROOT, interleaved, line, seconds, table

_PEAK = "print(int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) / 1024)"
LOGS = ("road_fines", "purchases", "incidents")


def run(options):
    if not options.rustxes:
        print("\nThe part xes needs --rustxes.")
        return
    table("Log", "`load`", "rustxes", "Ratio", "Peak memory", "That of rustxes")
    readers = [
        (sys.executable, "import onp_core; onp_core.load({!r})"),
        (options.rustxes, "import rustxes; rustxes.import_xes({!r})"),
    ]
    for name in LOGS:
        path = str(Path(options.data, "raw", f"{name}.xes.gz").resolve())
        commands = [[python, "-c", f"{code.format(path)}; {_PEAK}"] for python, code in readers]
        peaks = [float(output_of(command).split()[-1]) for command in commands]
        timers = (
            lambda command=command: seconds(lambda: output_of(command)) for command in commands
        )
        ours, theirs = interleaved(options.runs, *timers)
        line(
            name,
            elapsed(ours),
            elapsed(theirs),
            f"{ours / theirs:.2f}",
            *(f"{each:,.0f} MB" for each in peaks),
        )


def output_of(command):
    return subprocess.check_output(command, cwd=ROOT)
