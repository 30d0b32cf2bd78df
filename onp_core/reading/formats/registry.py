"""What a format is, and which one a source has."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.model.database import SequenceDatabase
from onp_core.reading.files.decoding import to_utf8
from onp_core.reading.files.source import Source
from onp_core.reading.formats.comments import without_comments
from onp_core.reading.formats.foreign import refuse_foreign_bytes, refuse_foreign_text
from onp_core.reading.formats.text_sample import TextSample
from onp_core.reading.options import FORMAT_LABELS, ReadOptions
from onp_core.reading.sequences.readings import Readings
from onp_core.reading.tables.table import Table

Content = Table | Readings | SequenceDatabase

_CONTENT = re.compile(rb"[^\s,;]")


class Clue(IntEnum):
    """What a format is recognised by. The surer clues are tried first."""

    BYTES = 0
    """Its first bytes. The file need not be text."""
    MARKS = 1
    """Marks in the text that no other format has."""
    COLUMNS = 2
    CELLS = 3
    NOTHING = 4


class Input:
    """A source on its way to being opened. It is decoded only if a format asks for text."""

    def __init__(
        self, source: Source, options: ReadOptions, as_numbers: bool | None, control: Control
    ) -> None:
        self.source, self.options, self.control = source, options, control
        self.as_numbers = as_numbers
        """Whether the values must be numbers, or text; None to detect it."""
        self.notes: list[str] = []
        if source.name_in_zip:
            self.notes.append(f"Read {quote_for_message(source.name_in_zip)} from the zip file")

    @cached_property
    def data(self) -> bytes:
        """All of it, unpacked."""
        return self.source.whole(self.control)

    @cached_property
    def text(self) -> bytes:
        """As UTF-8, with ordinary line ends."""
        text = to_utf8(self.data, self.options.encoding, self.notes)
        if not _CONTENT.search(text):
            raise InputError(f"{quote_for_message(self.source.name)} is empty.")
        return text

    @cached_property
    def uncommented(self) -> bytes:
        return without_comments(self.text, self.options, self.notes)

    @cached_property
    def sample(self) -> TextSample:
        return TextSample(self.text, self.options)


@dataclass(frozen=True, eq=False)
class Opened:
    format: str
    content: Content
    notes: tuple[str, ...] = ()


Reader = Callable[[Input], Content]


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    """For the file dialog. A file is recognised by its content."""
    clue: Clue
    recognises: Callable[[Input], bool]
    read: Reader


FORMATS: dict[str, Format] = {}


def file_format(
    name: str, label: str, suffixes: str, clue: Clue, recognises: Callable[[Input], bool]
) -> Callable[[Reader], Reader]:
    """Registers the function that reads a format. `suffixes` are like ".fa .fasta"."""

    def register(read: Reader) -> Reader:
        FORMATS[name] = Format(name, tuple(suffixes.split()), clue, recognises, read)
        FORMAT_LABELS[name] = label
        return read

    return register


def format_of(given: Input) -> Format:
    if given.options.format:
        return FORMATS[given.options.format]

    def first(*clues: Clue) -> Format | None:
        in_turn = (each for clue in clues for each in FORMATS.values() if each.clue == clue)
        return next((each for each in in_turn if each.recognises(given)), None)

    refuse_foreign_bytes(given.source)
    if found := first(Clue.BYTES, Clue.MARKS):
        return found
    refuse_foreign_text(given.source, given.sample.top, bool(given.options.named_columns))
    return first(Clue.COLUMNS, Clue.CELLS, Clue.NOTHING) or FORMATS["words"]
