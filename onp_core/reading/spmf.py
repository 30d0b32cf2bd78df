"""SPMF sequence files: -1 ends an itemset and -2 a sequence."""

import re

from onp_core.database import SequenceDatabase
from onp_core.errors import InputError, shown
from onp_core.words import counted

COMMENT_MARKS = ("@", "#", "%")
SEQUENCE_LINE = re.compile(r"(?:(?:<\d+>\s+)?(?:\d+\s+)+-1\s+)+(?:\d+\s+)*-2")


def read_spmf(text: bytes, flatten: bool, notes: list[str]) -> SequenceDatabase:
    names: dict[str, str] = {}
    sequences: list[list[str]] = []
    flattened = 0
    for number, line in enumerate(map(str.strip, text.decode().split("\n")), 1):
        if line.startswith("@ITEM="):
            item, _, name = line.removeprefix("@ITEM=").partition("=")
            names[item.strip()] = name.strip() or item.strip()
        elif line and not line.startswith(COMMENT_MARKS):
            items, size = [], 0
            for token in line.split():
                size = 0 if token in ("-1", "-2") else size + 1
                if size and not token.isdecimal():
                    raise InputError(
                        f"Line {number:,} holds {shown(token)}, which is no SPMF item."
                    )
                if size == 2 and not flatten:
                    raise InputError(
                        f"Line {number:,} has an itemset of several items, and a position holds "
                        "one symbol. Use --flatten to put such items one after another."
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
