"""The commands and their options."""

import argparse
import re
from typing import Any, NoReturn

from onp_core import __version__, limits
from onp_core.cli.reading_options import add_reading_options
from onp_core.errors import InputError

_EXAMPLES = {
    "mine": """\
  onp mine days.txt --gap 0 2 --minsup 20 -o patterns.csv
  onp mine traffic.csv --time date_time --value traffic_volume --split day \\
      --bins round:7 --gap 4 4 --minsup 500
  onp mine log.xlsx --group case --time timestamp --value activity --gap 0 2 --minsup 400""",
    "match": """\
  onp match days.txt 'A[0,2]C[0,2]!GC'
  onp match log.txt 'order [0,3] !confirm pay'""",
    "convert": """\
  onp convert days.txt -o symbols.csv
  onp convert credit.csv --columns PAY_6:PAY_0 --cuts 0,1,2""",
}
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


def gap_limit(text: str) -> int | None:
    try:
        return None if text in ("*", "any") else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number or 'any'") from None


def build_parser() -> argparse.ArgumentParser:
    examples = "\n".join(text.splitlines()[0] for text in _EXAMPLES.values())
    parser = _Parser(
        prog="onp",
        description="Find what fails to happen in sequences: one-off negative patterns.",
        epilog=f"examples:\n{examples}\n\n{_EXIT}",
    )
    parser.add_argument("--version", action="version", version=f"ONP Studio {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, needs: str = "") -> argparse.ArgumentParser:
        usage = f"onp {name} INPUT {needs}[options]"
        epilog = f"examples:\n{_EXAMPLES[name]}\n\n{_EXIT}"
        sub = commands.add_parser(
            name, prog=f"onp {name}", help=purpose, description=purpose, epilog=epilog, usage=usage
        )
        sub.add_argument("input", metavar="INPUT", help="the data file")
        sub.add_argument("-o", "--output", metavar="FILE", help="write here, not to the screen")
        return sub

    mine = command("mine", "list the frequent patterns", "--gap MIN MAX --minsup N ")
    _add_mining(mine)
    _add_choosing(mine)
    match = command("match", "list the occurrences of one pattern", "PATTERN ")
    match.add_argument("pattern", metavar="PATTERN", help="type ! for the negation sign")
    _add_rules(match)
    match.add_argument(
        "--exceptions", action="store_true", help="list where an absent symbol did show up"
    )
    command("convert", "list the symbols that the data is read as")
    for sub in commands.choices.values():
        add_reading_options(sub)
    return parser


def _add_rules(parser: Any) -> None:
    parser.add_argument(
        "--empty-gaps", action="store_true", help="let a gap with a negation be empty"
    )


def _add_mining(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("mining")
    add = group.add_argument
    add(
        "--gap",
        nargs=2,
        type=gap_limit,
        metavar=("MIN", "MAX"),
        required=True,
        help="positions allowed between neighbours; MAX may be 'any'",
    )
    add("--minsup", type=int, metavar="N", required=True, help="least number of occurrences")
    _add_rules(group)
    add("--max-length", type=int, metavar="L", help="longest pattern wanted")
    add(
        "--max-patterns",
        type=int,
        metavar="N",
        help=f"stop past this many (default {limits.DEFAULT_PATTERNS:,})",
    )
    add(
        "--max-memory",
        dest="max_memory_mb",
        type=int,
        metavar="MB",
        help=f"stop when the patterns need more (default {limits.DEFAULT_MEMORY_MB:,})",
    )
    add("--threads", type=int, metavar="N", help="default: one a processor core")


def _add_choosing(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to write").add_argument
    add(
        "--table",
        choices=("patterns", "positions", "features"),
        default="patterns",
        help="positions counts symbols by place; features gives supports per sequence",
    )
    add("--kind", choices=("all", "positive", "negative"), help="only patterns of this kind")
    add("--min-length", type=int, metavar="L", default=1, help="leave out shorter patterns")
    add("--present", metavar="SYMBOL", help="only patterns with this symbol")
    add("--negated", metavar="SYMBOL", help="only patterns that negate this symbol")
    add("--find", dest="text", metavar="TEXT", help="as the window's Find box")
