"""How an explosion ends, and how soon Cancel takes effect."""

import tempfile
import threading
import time
from pathlib import Path

import onp_core
from onp_core.base.words import elapsed
from onp_core.cli import main
from tests.benchmarks import peer, scaling
from tests.benchmarks.measuring import in_new_process, line, table


def explode(data, output):
    return main(
        ["mine", f"{data}/paper/SDB6.txt", "--gap", "0", "30", "--minsup", "1", "-o", output]
    )


def cancel_delay(case, after):
    stop, asked = threading.Event(), []
    timer = threading.Timer(after, lambda: (asked.append(time.perf_counter()), stop.set()))
    timer.start()
    onp_core.mine(*case, cancel=stop)
    ended = time.perf_counter()
    timer.join()
    return max(ended - asked[0], 0)


def run(options):
    with tempfile.TemporaryDirectory() as folder:
        output, started = Path(folder, "out.csv"), time.perf_counter()
        status, memory = in_new_process(explode, str(options.data), str(output))
        taken, rows = time.perf_counter() - started, output.read_bytes().count(b"\n") - 1
    print(
        f"\nSDB6 at [0,30], 1: status {status} after {elapsed(taken)} and "
        f"{memory:,.0f} MB, with {rows:,} patterns written."
    )
    cases = {
        name: (peer.load(options, name), *rest)
        for name, *rest in [*peer.MAIN_CASES, *peer.WIDE_CASES, ("SDB6", (0, 30), 1)]
    }
    cases |= {name: scaling.build(options.data, name) for name in scaling.CASES[1:]}
    table("Data", "Longest wait after Cancel, of 12 moments")
    for name, case in cases.items():
        onp_core.mine(*case, max_length=2)
        whole = onp_core.mine(*case).seconds
        line(name, elapsed(max(cancel_delay(case, whole * part / 13) for part in range(1, 13))))
