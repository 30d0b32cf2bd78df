"""The options that every command has for reading its input."""

import argparse
from dataclasses import fields
from typing import Any

from onp_core.reading.options import CHOICES, ReadOptions

# Name, what its value looks like (None if it has fixed choices), help.
_GROUPS = {
    "what to read (columns go by name or number)": (
        ("value", "COL", "one value a row"),
        ("columns", "A,B,C", "one sequence a row, from these columns; FIRST:LAST is a range"),
        ("flags", "A,B,C", "one sequence a row: the names of these columns that say yes"),
        ("time", "COL[,COL]", "order by time; a second column is the time of day or hour"),
        ("group", "COL", "one sequence per value of this column"),
        ("split", "day|week|month|N", "start a new sequence at each period, or every N values"),
        ("where", "COL=VALUE", "keep only these rows; may be repeated"),
        ("missing", "VALUE", "this value means unknown; may be repeated"),
        ("sampling", None, "regular averages repeated times and sees missing steps"),
        ("holes", None, "what a missing step or unknown value does (default break)"),
    ),
    "numbers to symbols": (
        ("cuts", "X,Y,Z", "bins closed on the right, named a, b, c..."),
        (
            "bins",
            "METHOD",
            "width:N, round:N, quantile:N, sax:N[:WINDOW], trend[:TOLERANCE] or categories",
        ),
        ("labels", "A,B,C", "names for the bins, from low to high"),
        ("alphabet", "A,B,C", "symbols beyond those that occur"),
    ),
    "file format (detected unless given)": (
        ("format", None, "how the file is laid out"),
        ("encoding", "NAME", "such as utf-8 or cp1252"),
        ("separator", "CHAR", "one character, or tab, space, comma, semicolon"),
        ("decimal", "MARK", "the decimal mark, . or ,"),
        ("header", "ROW", "the row with the column names, or none"),
        ("sheet", "NAME", "a workbook's sheet, by name or number"),
        ("date_order", None, "for dates like 01/02/2024"),
        ("time_format", "FORMAT", "serial, unix, number, or a strftime format"),
        ("timezone", "ZONE", "such as Europe/Paris, to allow for clock changes"),
    ),
}
BINNING_NAMES = ("cuts", "bins", "labels", "alphabet")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(title)
        for name, value, text in options:
            group.add_argument(
                "--" + name.replace("_", "-"),
                metavar=value or "|".join(CHOICES[name]),
                action="append" if name in ("where", "missing") else "store",
                help=text,
            )
    group.add_argument(
        "--flatten",
        action="store_true",
        default=None,
        help="put the items of an SPMF itemset in a row",
    )


def reading_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given."""
    names = [*(part.name for part in fields(ReadOptions)), *BINNING_NAMES]
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
