"""The steps in turn: a source is opened, made into sequences, and binned."""

import io
import os
from dataclasses import replace
from typing import Any

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import Sequences
from onp_core.reading import clues
from onp_core.reading.files.source import Source, read_source, read_stream
from onp_core.reading.formats.registry import Input, Opened, format_of
from onp_core.reading.options import ReadOptions
from onp_core.reading.python_objects import open_object
from onp_core.reading.sequences.assembling import Readings, assemble
from onp_core.reading.sequences.until import instant_of
from onp_core.reading.tables.default_shape import wants_numbers, with_shape
from onp_core.reading.tables.shapes import read_table
from onp_core.reading.tables.table import Table
from onp_core.symbols.discretize import discretize


def read_database(
    source: Any, options: ReadOptions, binning: Binning, control: Control = UNWATCHED
) -> SequenceDatabase:
    """All the steps, from a path, an open file, or data that is in Python already."""
    as_numbers = binning.as_numbers
    if isinstance(source, str | os.PathLike):
        opened = open_source(read_source(source, control), options, as_numbers, control)
    elif hasattr(source, "read") and not hasattr(source, "iloc"):
        if isinstance(source, io.TextIOBase):  # Python has decoded it
            options = replace(options, encoding="utf-8")
        opened = open_source(read_stream(source, control), options, as_numbers, control)
    else:
        opened = open_object(source, options, as_numbers, control)
    return discretize(to_sequences(opened, options, as_numbers, control), binning)


def open_source(
    source: Source,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> Opened:
    """`as_numbers` says whether the values must be numbers, or text; None to detect it."""
    if source.suffix == ".onp":
        raise InputError(
            f"{quote_for_message(source.name)} is a project: read it with open_project."
        )
    given = Input(source, options, as_numbers, control)
    found = format_of(given)
    content = found.read(given)
    return Opened(found.name, content, tuple(given.notes))


def to_sequences(
    opened: Opened,
    options: ReadOptions,
    as_numbers: bool | None = None,
    control: Control = UNWATCHED,
) -> Sequences:
    content, notes = opened.content, list(opened.notes)
    if isinstance(content, Table):
        notes += content.notes
        options = with_shape(content, options, as_numbers, notes, control)
        notes += clues.backward_dates(content, options)
        as_numbers = wants_numbers(content, options, as_numbers)
        content = read_table(content, options, as_numbers, notes, control)
    elif options.named_columns or options.named_attributes:
        raise InputError(
            f"The data is read as {opened.format}, which has no columns. Check ",
            Mention("format"),
            ".",
        )
    elif isinstance(content, SequenceDatabase):
        if not content.size:
            raise InputError("The data holds no symbols.")
        if options.split or options.missing:
            content = _as_readings(content, options.missing)
    if isinstance(content, Readings):
        notes += clues.markers_in(content)
    data = assemble(content, options, notes, control) if isinstance(content, Readings) else content
    if _starts_with_first_column(opened, options):
        notes += clues.class_labels(data)
    return replace(
        data,
        is_regular=data.is_regular or options.sampling == "regular",
        sampling=options.sampling,
        until=None if options.until is None else instant_of(options.until, data, options.timezone),
        notes=tuple(dict.fromkeys(filter(None, notes))),
    )


def _starts_with_first_column(opened: Opened, options: ReadOptions) -> bool:
    """Whether each sequence is a row with no header, from its first cell on."""
    table = opened.content
    if options.split or options.group:
        return False
    if isinstance(table, Table):
        return not table.headers and table.indexes(options.columns)[:2] == [0, 1]
    return opened.format in ("numbers", "words")


def _as_readings(database: SequenceDatabase, missing: tuple[str, ...]) -> Readings:
    unknown = [database.code_of[name] for name in missing if name in database.code_of]
    return Readings(
        values=np.where(np.isin(database.codes, unknown), -1, database.codes),
        symbols=list(database.alphabet),
        groups=np.repeat(np.arange(len(database)), database.lengths),
        group_names=database.names,
    )
