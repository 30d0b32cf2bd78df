"""SPMF sequence files: -1 ends an itemset and -2 a sequence."""

import re

from onp_core.database import SequenceDatabase
from onp_core.errors import InputError, Mention, quote_for_message
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.words import counted

_COMMENT_MARKS = ("@", "#", "%")
_SEQUENCE_LINE = re.compile(r"(?:(?:<\d+>\s+)?(?:\d+\s+)+-1\s+)+(?:\d+\s+)*-2")


def _is_spmf(given: Input) -> bool:
    content = [line for line in given.sample.lines if not line.startswith(_COMMENT_MARKS)]
    if given.sample.top.startswith(("@CONVERTED", "@ITEM=")):
        return True
    return bool(content) and all(map(_SEQUENCE_LINE.fullmatch, content[:20]))


@file_format("spmf", "SPMF", ".spmf .dat", Clue.MARKS, _is_spmf)
def read_spmf(given: Input) -> SequenceDatabase:
    text, flatten, notes = given.text, given.options.flatten, given.notes
    names: dict[str, str] = {}
    sequences: list[list[str]] = []
    flattened = 0
    for number, line in enumerate(map(str.strip, text.decode().split("\n")), 1):
        if line.startswith("@ITEM="):
            item, _, name = line.removeprefix("@ITEM=").partition("=")
            names[item.strip()] = name.strip() or item.strip()
        elif line and not line.startswith(_COMMENT_MARKS):
            items, size = [], 0
            for token in line.split():
                size = 0 if token in ("-1", "-2") else size + 1
                if size and not token.isdecimal():
                    raise InputError(
                        f"Line {number:,} holds {quote_for_message(token)}, which is no SPMF item."
                    )
                if size == 2 and not flatten:
                    raise InputError(
                        f"Line {number:,} has an itemset of several items, and a position holds "
                        "one symbol. Use ",
                        Mention("flatten", True),
                        " to put such items one after another.",
                    )
                flattened += size == 2
                if size:
                    items.append(token)
                elif token == "-2":
                    sequences.append(items)
                    items = []
            sequences.append(items)
    if flattened:
        notes.append(f"{counted(flattened, 'itemset')} of several items flattened")
    return SequenceDatabase.from_sequences(
        [names.get(item, item) for item in items] for items in sequences if items
    )
