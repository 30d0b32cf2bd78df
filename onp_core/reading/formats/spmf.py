"""SPMF's files. In its sequences, -1 ends an itemset and -2 a sequence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.reading.cells.columns import Column, categories
from onp_core.reading.cells.numbers import Spelling, read_numbers
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.sequences.lists import flattened_note, refuse_itemset
from onp_core.reading.sequences.readings import Readings

_COMMENT_MARKS = ("@", "#", "%")
_LINES_A_REPORT = 20_000

_AMOUNT = r"-?\d+(?:\.\d+)?"
_EXTRAS = {
    "dimensions": re.compile(r"^(?:[\d*]+\s+)+-3\s"),
    "time stamps": re.compile(rf"(?<!\S)<{_AMOUNT}>"),
    "utilities": re.compile(rf"\[{_AMOUNT}\]|SUtility:\s*{_AMOUNT}"),
    "values": re.compile(rf"\({_AMOUNT}\)"),
}
_EXTRA_MARK = re.compile(r"[<\[(:]|-3")
_SEQUENCE = re.compile(r"(?:(?:\d+\s+)++-1\s+)+(?:\d+\s+)*-2")
_ONE_ITEM_EACH = re.compile(r"(?:[0-9]++ -1 )++-2")
_SEQUENCE_OF_WORDS = re.compile(r"(?:(?:[^\W\d]\S*\s+)++-1\s+)+-2")
_TRANSACTION = re.compile(rf"((?:\d+ )*\d+):{_AMOUNT}:((?:{_AMOUNT} )*{_AMOUNT})")
_TIMED_ITEMSET = re.compile(r"((?:\d+ )*\d+) ?\| ?\d+")


def _is_spmf(given: Input) -> bool:
    if given.sample.top.startswith(("@CONVERTED", "@ITEM=", "@NAME=")):
        return True
    lines = [line for line in given.sample.lines if not line.startswith(_COMMENT_MARKS)][:20]
    if not lines:
        return False
    if given.source.suffix == ".spmf" and all("-1" in line.split() for line in lines):
        return True
    # With one item a line, these two could as well be clock times or a table.
    if all(map(_is_transaction, lines)) or all(map(_TIMED_ITEMSET.fullmatch, lines)):
        has_itemsets = any(re.search(r"\d \d", line) for line in lines)
        return (has_itemsets or given.source.suffix == ".spmf") and not given.options.named_columns
    plain = (_without_extras(line, {}) for line in lines)
    return all(_SEQUENCE.fullmatch(line) or _SEQUENCE_OF_WORDS.fullmatch(line) for line in plain)


def _is_transaction(line: str) -> bool:
    """Like 3 5:9:2 7, which is the items, their whole utility, and the utility of each."""
    found = _TRANSACTION.fullmatch(line)
    return found is not None and found[1].count(" ") == found[2].count(" ")


def _without_extras(line: str, seen: dict[str, None]) -> str:
    if not _EXTRA_MARK.search(line):
        return line
    if _is_transaction(line):
        seen["utilities"] = None
        return line.partition(":")[0]
    for name, extra in _EXTRAS.items():
        line, count = extra.subn(" ", line)
        if count:
            seen[name] = None
    return line.strip()


@file_format("spmf", "SPMF", ".spmf .dat", Clue.MARKS, _is_spmf)
def read_spmf(given: Input) -> SequenceDatabase | Readings:
    file = _File(given)
    lines = list(file.lines())
    if not lines:
        raise InputError("The SPMF file holds no sequence.")
    if file.sequence_names and not any(" -1 -2" in line for _, line in lines):
        return file.time_series(lines)
    return file.sequences(lines)


class _File:
    def __init__(self, given: Input) -> None:
        self._given = given
        self._item_names: dict[str, str] = {}
        self.sequence_names: dict[int, str] = {}
        """By the number of the line that is named."""
        self._extras: dict[str, None] = {}
        self._flattened = 0

    def lines(self) -> Iterator[tuple[int, str]]:
        """Those with data, and their numbers. Names are gathered on the way."""
        name = None
        for number, line in enumerate(map(str.strip, self._given.text.decode().split("\n")), 1):
            if line.startswith("@ITEM="):
                item, _, label = line.removeprefix("@ITEM=").partition("=")
                self._item_names[item.strip()] = label.strip() or item.strip()
            elif line.startswith("@NAME="):
                name = line.removeprefix("@NAME=").strip()
            elif line and not line.startswith(_COMMENT_MARKS):
                if name:
                    self.sequence_names[number], name = name, None
                yield number, line

    def _names_of(self, numbers: Iterable[int]) -> pl.Series:
        names = [self.sequence_names.get(number, f"line {number}") for number in numbers]
        return unique_names(pl.Series(names, dtype=pl.String))

    def time_series(self, lines: list[tuple[int, str]]) -> Readings:
        options, notes = self._given.options, self._given.notes
        rows = [re.split(r"\s*[,;]\s*|\s+", line) for _, line in lines]
        numbers = np.array([number for number, _ in lines])
        groups = np.repeat(np.arange(len(rows)), list(map(len, rows)))
        cells = pl.Series([cell for row in rows for cell in row], dtype=pl.String)
        column, names = Column("", cells, pl.Series(numbers[groups])), self._names_of(numbers)
        if self._given.as_numbers is False:
            codes, symbols = categories(column.text(options.missing))
            return Readings(values=codes, symbols=symbols, groups=groups, group_names=names)
        values = read_numbers(column, Spelling(".", options.missing), notes)
        return Readings(values=values, groups=groups, group_names=names)

    def sequences(self, lines: list[tuple[int, str]]) -> SequenceDatabase:
        notes = self._given.notes
        has_words = _SEQUENCE_OF_WORDS.fullmatch(_without_extras(lines[0][1], {})) is not None
        is_one_sequence = all(_TIMED_ITEMSET.fullmatch(line) for _, line in lines)
        sequences: list[list[str]] = []
        for done, (number, line) in enumerate(lines):
            if done % _LINES_A_REPORT == 0:
                self._given.control.report("Reading sequences", done, len(lines))
            if _ONE_ITEM_EACH.fullmatch(line):  # the usual line, which needs no closer look
                sequences.append(line.split(" -1 ")[:-1])
                continue
            plain = line.split("|")[0] if is_one_sequence else _without_extras(line, self._extras)
            sequences += filter(None, self._split(plain, number, has_words))
        if is_one_sequence:
            notes.append("Each line is an itemset, and all are one sequence")
            self._extras["time stamps"] = None
            sequences = [[item for items in sequences for item in items]]
        if self._extras:
            notes.append(f"Only the items are read, not the {' or '.join(self._extras)}")
        notes.append(flattened_note(self._flattened))
        if names := self._item_names:
            sequences = [[names.get(item, item) for item in items] for items in sequences]
        database = SequenceDatabase.from_sequences(sequences)
        if self.sequence_names and len(sequences) == len(lines):
            return replace(database, names=self._names_of(number for number, _ in lines))
        return database

    def _split(self, line: str, number: int, has_words: bool) -> Iterator[list[str]]:
        items: list[str] = []
        size = 0
        for token in line.split():
            size = 0 if token in ("-1", "-2") else size + 1
            if size and not token.isdecimal():
                if token.startswith("#SUP"):
                    raise InputError("These are patterns that SPMF found. Read its input instead.")
                if not has_words:
                    raise InputError(
                        f"Line {number:,} holds {quote_for_message(token)}, which is no SPMF "
                        "item. Check ",
                        Mention("format"),
                        ".",
                    )
            if size == 2:
                if not self._given.options.flatten:
                    refuse_itemset(f"Line {number:,}")
                self._flattened += 1
            if size:
                items.append(token)
            elif token == "-2":
                yield items
                items = []
        yield items
