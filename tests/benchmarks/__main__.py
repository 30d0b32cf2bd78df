"""Run the benchmarks and print Markdown tables. docs/speed.md gives the method."""

import argparse
import importlib
from pathlib import Path

from tests.benchmarks.measuring import ROOT
from tests.benchmarks.targets import LINES

PARTS = [
    "targets",
    "peer",
    "scaling",
    "clock",
    "stopping",
    "scoring",
    "findings",
    "lapses",
    "columns",
    "trials",
    "misses",
    "unanswered",
    "reading",
    "xes",
    "window",
    "bundle",
]

parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
parser.add_argument("--peer", type=Path, help="another miner's executable")
parser.add_argument("--rustxes", help="for the part xes: a Python that has rustxes")
parser.add_argument("--lines", nargs="+", choices=LINES, help="of the part targets; default: all")
parser.add_argument("--keep", type=Path, help="a new folder in which bundle leaves what it builds")
parser.add_argument("--runs", type=int, default=5)
options = parser.parse_args()
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")
if not options.data.is_dir():
    parser.error(f"{options.data} is not a folder; name the data with --data")
for part in options.parts or PARTS:
    importlib.import_module(f"tests.benchmarks.{part}").run(options)
