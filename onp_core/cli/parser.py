"""The commands. Their options come from the declared settings, which are slow to import."""

import argparse
import os
import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from onp_core.base.errors import InputError
from onp_core.base.version import __version__

IS_WINDOWS = os.name == "nt"
_SETTINGS = "--gap MIN MAX --minsup N "
# Name: purpose, what it needs besides INPUT, examples.
_COMMANDS = {
    "findings": (
        "list the few absences that are worth knowing about",
        "",
        "onp findings traffic.csv",
        "onp findings meters.csv --time when --value kwh --group meter",
        "onp findings turbine.csv --time when --values wind,power",
        "onp findings log.xes --table misses -o misses.csv",
        "onp findings study.onp -o report.html",
        "onp findings loans.csv --columns jan:dec --bins auto --outcome default",
    ),
    "learn": (
        "write down the rules that hold in the data",
        "",
        "onp learn last_year.csv -o rules.toml",
        "onp learn traffic.csv --from 2017-01-01 --to 2017-12-31 -o rules.toml",
    ),
    "check": (
        "check data against rules, with the reading options that they keep",
        "--rules FILE ",
        "onp check last_night.csv --rules rules.toml",
        "onp check last_night.csv --rules rules.toml --table misses -o misses.xlsx",
        "onp check log.xes --rules rules.toml -o report.html",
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
        "onp match log.xes 'pay [0,2d] !(ship|refund)'",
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
_EXIT = (
    "exit status: 0 done; 1 a rule is broken (check); 2 bad input; 3 stopped at a limit;\n"
    "130 interrupted"
)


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
    text = "".join(f"  {line}\n" for line in examples)
    if IS_WINDOWS:  # as both the Command Prompt and PowerShell take them
        text = re.sub(r"\\\n +", "", text).replace("'", '"')
    return f"examples:\n{text}\n{_EXIT}"


def remark_on_quotes(words: Sequence[str]) -> str:
    """For after an error. The Command Prompt hands single quotes on as part of the words."""
    if IS_WINDOWS and re.search(r"(?:^| )'.*'(?: |$)", " ".join(words)):
        return " In the Command Prompt, quote with \" and not with '."
    return ""


def build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """With the options of the command that these words name."""
    parser = _Parser(
        prog="onp",
        description="Find what fails to happen in sequences: one-off negative patterns.",
        epilog=_epilog([entry[2] for entry in _COMMANDS.values()]),
    )
    parser.add_argument("--version", action="version", version=f"ONP Studio {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (purpose, needs, *examples) in _COMMANDS.items():
        usage, epilog = f"onp {name} INPUT {needs}[options]", _epilog(examples)
        commands.add_parser(
            name, prog=f"onp {name}", help=purpose, description=purpose, usage=usage, epilog=epilog
        )
    purpose, epilog = (
        "rerun the paper's experiments",
        _epilog(["onp reproduce datasets -o results"]),
    )
    commands.add_parser("reproduce", help=purpose, description=purpose, epilog=epilog)
    if command := next((word for word in words if word in commands.choices), None):
        import_module("onp_core.cli.options").add_options(commands.choices[command], command)
    return parser
