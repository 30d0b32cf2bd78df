"""The options of each command."""

import argparse

from onp_core.base.setting import setting_of
from onp_core.baselines.methods import Plan
from onp_core.cli.flags import add_setting, add_settings
from onp_core.export.table_file import TABLE_SUFFIXES
from onp_core.mining.request import RULES, Request
from onp_core.model.binning import BinOptions
from onp_core.reading import formats  # noqa: F401 (they are the choices of a setting)
from onp_core.reading.options import ReadOptions
from onp_core.results.filters import Filter
from onp_core.results.shuffling import Shuffling

_OUTPUT = "write here, not to the screen: " + ", ".join(f".{each}" for each in TABLE_SUFFIXES)


def add_options(parser: argparse.ArgumentParser, command: str) -> None:
    if command == "reproduce":
        parser.add_argument("folder", metavar="FOLDER", help="holds SDB1.txt to SDB11.txt")
        parser.add_argument(
            "-o", "--output", metavar="FOLDER", required=True, help="for tables and charts"
        )
        add_setting(parser, setting_of(Plan, "time_limit"))
        return
    parser.add_argument("input", metavar="INPUT", help="a data file, or a project (.onp)")
    report = "; or .html for a report" if command in ("findings", "check") else ""
    output = "write here, not to the screen: .toml" if command == "learn" else _OUTPUT + report
    parser.add_argument("-o", "--output", metavar="FILE", help=output)
    _add_own_options(parser, command)
    add_settings(parser, ReadOptions, BinOptions)


def _add_own_options(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    match command:
        case "findings":
            _add_findings(parser)
        case "check":
            add("--rules", metavar="FILE", required=True, help="learned, exported or hand-written")
            add(
                "--table",
                choices=("rules", "misses"),
                default="rules",
                help="misses has a row for each miss",
            )
        case "mine":
            add_settings(parser, Request)
            _add_pattern_table(parser)
        case "match":
            add(
                "pattern",
                metavar="PATTERN",
                help="type ! for the negation sign, and (a|b) for a or b",
            )
            add("--exceptions", action="store_true", help="list where an absent symbol did show up")
            add_settings(parser, Request, section=RULES)
        case "compare":
            add_settings(parser, Plan, Request)
            add(
                "--table",
                choices=("methods", "patterns"),
                default="methods",
                help="patterns lists what each method found",
            )
        case "gaps":
            kind = parser.add_mutually_exclusive_group()
            kind.add_argument("--exact", action="store_true", help="try gaps like [4,4], not [0,4]")
            kind.add_argument("--clock", action="store_true", help="try gaps in time, like [0,2d]")
            add_settings(parser, Request, section=RULES)
        case "predict":
            add(
                "--at",
                nargs=2,
                type=int,
                metavar=("SEQUENCE", "POSITION"),
                help="both from 1; default: the end",
            )
            add_settings(parser, Request)
        case "backtest":
            add(
                "--earlier",
                type=float,
                default=0.7,
                metavar="SHARE",
                help="the part to mine (default 0.7)",
            )
            add_settings(parser, Request)
    if command in ("findings", "mine", "match"):
        add(
            "--outcome",
            metavar="COL[=VALUE]",
            help="a column, or weekend, to compare the sequences by",
        )


def _add_pattern_table(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--score",
        action="store_true",
        default=None,
        help="add the columns surprise and significant",
    )
    add("--weights", metavar="A=2,B=5", help="add the column utility; other symbols weigh 1")
    add("--sentences", action="store_true", help="add the column sentence: the pattern in words")
    add("--notes", action="store_true", help="add the column note, from a project's stars")
    add("--threads", type=int, metavar="N", help="default: one a processor core")
    add(
        "--table",
        choices=("patterns", "positions", "features"),
        default="patterns",
        help="positions counts symbols by place; features gives supports per sequence",
    )
    add_settings(parser, Shuffling, Filter)


def _add_findings(parser: argparse.ArgumentParser) -> None:
    # Its own name, since a project's setting for mining is also called top.
    parser.add_argument(
        "--top",
        dest="most",
        type=int,
        default=10,
        metavar="N",
        help="the most to list (default 10)",
    )
    parser.add_argument(
        "--table",
        choices=("findings", "cases", "misses", "worst"),
        default="findings",
        help="cases says which sequence has which finding; misses has a row for each miss; "
        "worst lists the cases that break most rules",
    )
