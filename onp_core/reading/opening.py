"""From a source to its content, and from content to sequences."""

import re
import shlex
from dataclasses import dataclass, replace

import numpy as np

from onp_core.control import UNWATCHED, Control
from onp_core.database import SequenceDatabase, Sequences
from onp_core.errors import InputError, shown
from onp_core.reading import decoding, formats, lines
from onp_core.reading.assembling import Readings, assemble
from onp_core.reading.delimited import head_text, open_delimited
from onp_core.reading.fasta import read_fasta
from onp_core.reading.frames import open_parquet
from onp_core.reading.guess import guess_shape
from onp_core.reading.number_rows import read_number_rows
from onp_core.reading.options import ReadOptions
from onp_core.reading.separator import find_separator
from onp_core.reading.shapes import read_table
from onp_core.reading.source import Source
from onp_core.reading.spmf import read_spmf
from onp_core.reading.table import Table
from onp_core.reading.workbook import open_workbook

_CONTENT = re.compile(rb"[^\s,;]")


@dataclass(frozen=True, eq=False)
class Opened:
    format: str
    content: Table | Readings | SequenceDatabase
    notes: tuple[str, ...] = ()


def open_source(
    source: Source,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> Opened:
    """`as_numbers` says whether the values must be numbers, or text; None to detect it."""
    if source.suffix == ".onp":
        raise InputError(f"{shown(source.name)} is a project: read it with open_project.")
    form = options.format or formats.binary_format(source.data)
    if form == "workbook":
        return Opened(form, open_workbook(source.data, options, control))
    if form == "parquet":
        return Opened(form, open_parquet(source.data))
    notes: list[str] = []
    text = decoding.to_utf8(source.data, options.encoding, notes)
    if not _CONTENT.search(text):
        raise InputError(f"{shown(source.name)} is empty.")
    form = form or formats.text_format(text, source.suffix, options, as_numbers)
    content: Table | Readings | SequenceDatabase
    if form == "table":
        return Opened(form, open_delimited(text, options, notes))
    if form == "fasta":
        content = read_fasta(text, notes)
    elif form == "spmf":
        content = read_spmf(text, options.flatten, notes)
    elif form == "numbers":
        separator = options.separator or find_separator(head_text(text), options.decimal)
        content = read_number_rows(text, separator, options, as_numbers, notes)
    elif form == "words":
        rows = lines.text_lines(text)
        words = lines.split_words(rows, options.separator or lines.word_separator(rows))
        content = SequenceDatabase.from_sequences(filter(None, words))
        notes.append("Each line is a sequence of words (--format)")
    else:
        content = lines.from_characters(lines.text_lines(text))
        notes.append("Each line is a sequence of characters (--format)")
    return Opened(form, content, tuple(notes))


def to_sequences(
    opened: Opened,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> Sequences:
    content, notes = opened.content, list(opened.notes)
    if isinstance(content, Table):
        notes += content.notes
        content = read_table(
            content, _with_shape(content, options, notes), as_numbers, notes, control
        )
    elif options.named_columns:
        raise InputError(f"The data is read as {opened.format}, which has no columns (--format).")
    elif isinstance(content, SequenceDatabase):
        if not content.size:
            raise InputError("The data holds no symbols.")
        if options.split or options.missing:
            content = _as_readings(content, options.missing)
    data = assemble(content, options, notes, control) if isinstance(content, Readings) else content
    return replace(data, notes=tuple(dict.fromkeys(filter(None, notes))))


def _as_readings(database: SequenceDatabase, missing: tuple[str, ...]) -> Readings:
    unknown = [database.code_of[name] for name in missing if name in database.code_of]
    return Readings(
        values=np.where(np.isin(database.codes, unknown), -1, database.codes),
        symbols=list(database.alphabet),
        groups=np.repeat(np.arange(len(database)), database.lengths),
        group_names=database.names,
    )


def _with_shape(table: Table, options: ReadOptions, notes: list[str]) -> ReadOptions:
    """A shape is assumed only where the table leaves no choice."""
    if options.value or options.columns or options.flags:
        return options
    if not table.head:
        raise InputError("The table has a header but no rows.")
    guess = guess_shape(table, options)
    time = options.time or guess.time
    others = [
        *time,
        *filter(None, [options.group]),
        *(each.partition("=")[0] for each in options.where),
    ]
    left = {at for at, kind in enumerate(table.kinds) if kind != "empty"} - set(
        table.indexes(others)
    )
    if len(left) == 1:
        name = table.names[left.pop()]
        ordered = f", in order of {shown(time[0])}" if time else ""
        notes.append(f"Read the column {shown(name)}{ordered}")
        return replace(options, value=name, time=time)
    if not table.headers and not time and len({table.kinds[at] for at in left}) == 1:
        notes.append("Each row is a sequence")
        return replace(options, columns=tuple(table.names[at] for at in sorted(left)))
    hints = {
        "time": guess.time,
        "group": (guess.group,),
        "value": (guess.value,),
        "columns": guess.columns,
        "flags": guess.flags,
    }
    example = " ".join(
        f"--{name} {shlex.quote(','.join(filter(None, columns[:6])))}"
        for name, columns in hints.items()
        if any(columns)
    )
    raise InputError(
        f"Say what to read with --value, --columns or --flags. Perhaps: {' '.join(example.split())}"
    )
