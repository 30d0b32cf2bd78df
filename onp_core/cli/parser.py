"""The commands and their options."""

import argparse
import re
from typing import Any, NoReturn

from onp_core.analysis.filters import Filter
from onp_core.analysis.shuffling import Shuffling
from onp_core.baselines.methods import Plan
from onp_core.binning import BinOptions
from onp_core.cli.flags import add_setting, add_settings
from onp_core.errors import InputError
from onp_core.export.table_file import TABLE_SUFFIXES
from onp_core.mining.request import RULES, Request
from onp_core.reading.options import ReadOptions
from onp_core.setting import setting_of
from onp_core.version import __version__

_SETTINGS = "--gap MIN MAX --minsup N "
# Name: purpose, what it needs besides INPUT, examples.
_COMMANDS = {
    "findings": (
        "list the few absences that are worth knowing about",
        "",
        "onp findings log.xes --attributes auto",
        "onp findings credit.csv --columns PAY_6:PAY_0 --cuts 0,1,2 --outcome default",
    ),
    "mine": (
        "list the frequent patterns",
        _SETTINGS,
        "onp mine days.txt --gap 0 2 --minsup 20 -o patterns.csv",
        "onp mine traffic.csv --time date_time --value traffic_volume --split day \\",
        "    --bins round:7 --gap 4 4 --top 500 --score",
        "onp mine log.xlsx --group case --time timestamp --value activity --gap 0 2 --minsup 5%",
        "onp mine log.xes --gap 0 2d --minsup 50",
        "onp mine study.onp -o patterns.csv",
    ),
    "match": (
        "list the occurrences of one pattern",
        "PATTERN ",
        "onp match days.txt 'A[0,2]C[0,2]!GC'",
        "onp match log.txt 'order [0,3] !confirm pay' --exceptions",
        "onp match log.xes 'pay [0,2d] !ship'",
    ),
    "convert": (
        "list the symbols that the data is read as",
        "",
        "onp convert credit.csv --columns PAY_6:PAY_0 --cuts 0,1,2 -o symbols.csv",
    ),
    "gaps": ("suggest a gap, and count patterns over gap and minsup", "", "onp gaps days.txt"),
    "predict": (
        "list the patterns under way at a point and what they predict",
        _SETTINGS,
        "onp predict days.txt --gap 4 4 --top 300 --at 100 6",
    ),
    "backtest": (
        "mine the earlier part of the data and predict the later part",
        _SETTINGS,
        "onp backtest days.txt --gap 4 4 --top 1000",
    ),
    "compare": (
        "run the paper's methods side by side",
        _SETTINGS,
        "onp compare SDB9.txt --gap 0 2 --minsup 80",
        "onp compare days.txt --gap 0 2 --minsup 50 --methods ONP-Miner,ONP-BFS --parts 5",
    ),
}
_OUTPUT = "write here, not to the screen: " + ", ".join(f".{each}" for each in TABLE_SUFFIXES)
_EXIT = "exit status: 0 done; 2 bad input; 3 stopped at a limit; 130 interrupted"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)
        # So that "--cuts -6,-5.8" is a value and not an unknown option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{' '.join(message.split())} (see '{self.prog} --help')")


def _epilog(examples: list[str]) -> str:
    return "examples:\n" + "".join(f"  {line}\n" for line in examples) + "\n" + _EXIT


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="onp",
        description="Find what fails to happen in sequences: one-off negative patterns.",
        epilog=_epilog([entry[2] for entry in _COMMANDS.values()]),
    )
    parser.add_argument("--version", action="version", version=f"ONP Studio {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (purpose, needs, *examples) in _COMMANDS.items():
        usage, epilog = f"onp {name} INPUT {needs}[options]", _epilog(examples)
        sub = commands.add_parser(
            name, prog=f"onp {name}", help=purpose, description=purpose, usage=usage, epilog=epilog
        )
        sub.add_argument("input", metavar="INPUT", help="a data file, or a project (.onp)")
        sub.add_argument("-o", "--output", metavar="FILE", help=_OUTPUT)
        for add_options in _OPTIONS[name]:
            add_options(sub)
        add_settings(sub, ReadOptions, BinOptions)
    purpose, epilog = (
        "rerun the paper's experiments",
        _epilog(["onp reproduce datasets -o results"]),
    )
    sub = commands.add_parser("reproduce", help=purpose, description=purpose, epilog=epilog)
    sub.add_argument("folder", metavar="FOLDER", help="holds SDB1.txt to SDB11.txt")
    sub.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="for tables and charts"
    )
    add_setting(sub, setting_of(Plan, "time_limit"))
    return parser


def _add_rules(parser: argparse.ArgumentParser) -> None:
    add_settings(parser, Request, section=RULES)


def _add_mining(parser: argparse.ArgumentParser) -> None:
    add_settings(parser, Request)


def _add_pattern_table(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--score",
        action="store_true",
        default=None,
        help="add the columns surprise and significant",
    )
    add("--weights", metavar="A=2,B=5", help="add the column utility; other symbols weigh 1")
    add("--threads", type=int, metavar="N", help="default: one a processor core")
    add(
        "--table",
        choices=("patterns", "positions", "features"),
        default="patterns",
        help="positions counts symbols by place; features gives supports per sequence",
    )
    add_settings(parser, Shuffling, Filter)


def _add_matching(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", metavar="PATTERN", help="type ! for the negation sign")
    parser.add_argument(
        "--exceptions", action="store_true", help="list where an absent symbol did show up"
    )
    _add_rules(parser)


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
        choices=("findings", "cases"),
        default="findings",
        help="cases says which sequence has which finding",
    )


def _add_outcome(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--outcome",
        metavar="COL[=VALUE]",
        help="a column, or weekend, to compare the sequences by",
    )


def _add_gap_help(parser: argparse.ArgumentParser) -> None:
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--exact", action="store_true", help="try gaps like [4,4], not [0,4]")
    kind.add_argument("--clock", action="store_true", help="try gaps in time, like [0,2d]")
    _add_rules(parser)


def _add_point(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--at",
        nargs=2,
        type=int,
        metavar=("SEQUENCE", "POSITION"),
        help="both from 1; default: the end",
    )


def _add_split(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--earlier", type=float, default=0.7, metavar="SHARE", help="the part to mine (default 0.7)"
    )


def _add_comparing(parser: argparse.ArgumentParser) -> None:
    add_settings(parser, Plan, Request)
    parser.add_argument(
        "--table",
        choices=("methods", "patterns"),
        default="methods",
        help="patterns lists what each method found",
    )


_OPTIONS = {
    "findings": (_add_findings, _add_outcome),
    "mine": (_add_mining, _add_pattern_table),
    "match": (_add_matching, _add_outcome),
    "convert": (),
    "compare": (_add_comparing,),
    "gaps": (_add_gap_help,),
    "predict": (_add_point, _add_mining),
    "backtest": (_add_split, _add_mining),
}
