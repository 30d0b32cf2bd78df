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
from onp_core.reading.sequences.assembling import assemble
from onp_core.reading.sequences.readings import Readings
from onp_core.reading.sequences.span import instant_of
from onp_core.reading.settled import settled_keywords
from onp_core.reading.tables.default_shape import wants_numbers, with_shape
from onp_core.reading.tables.shapes import read_table
from onp_core.reading.tables.table import Table
from onp_core.symbols.discretize import as_categories, discretize


def read_database(
    source: Any, options: ReadOptions, binning: Binning, control: Control = UNWATCHED
) -> SequenceDatabase:
    """All the steps, from a path, an open file, or data that is in Python already."""
    as_numbers, options = binning.as_numbers, suiting(binning, options)
    if isinstance(source, str | os.PathLike):
        opened = open_source(read_source(source, control), options, as_numbers, control)
    elif hasattr(source, "read") and not hasattr(source, "iloc"):
        if isinstance(source, io.TextIOBase):  # Python has decoded it
            options = replace(options, encoding="utf-8")
        opened = open_source(read_stream(source, control), options, as_numbers, control)
    else:
        opened = open_object(source, options, as_numbers, control)
    return discretize(to_sequences(opened, options, as_numbers, control), binning)


def suiting(binning: Binning, options: ReadOptions) -> ReadOptions:
    """So that each of several columns is read as its own bins need it."""
    told = ((name, each.as_numbers) for name, each in binning.columns)
    return replace(options, are_numbers=tuple((name, own) for name, own in told if own is not None))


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
    content, notes, own_conditions = opened.content, list(opened.notes), options.where
    if isinstance(content, Table):
        notes += content.notes
        options = with_shape(content, options, as_numbers, notes, control)
        as_numbers = wants_numbers(content, options, as_numbers)
        # Sums and differences are of numbers, even if each result is then a category.
        is_open = as_numbers is False and options.computes and not options.values
        content = read_table(content, options, None if is_open else as_numbers, notes, control)
    elif options.named_columns or options.named_attributes:
        raise InputError(
            f"The data is read as {opened.format}, which has no columns. Check ",
            Mention("format"),
            ".",
        )
    elif isinstance(content, SequenceDatabase):
        if not content.size:
            raise InputError("The data holds no symbols.")
        if options.split or options.missing or options.reshapes:
            content = _as_readings(content, options.missing)
    if isinstance(content, Readings) and not content.lanes:
        notes += clues.markers_in(content.values) if content.symbols is None else ()
    data = assemble(content, options, notes, control) if isinstance(content, Readings) else content
    if isinstance(opened.content, Table) and isinstance(content, Readings):
        notes += clues.unused_dates(opened.content, options, control)
        notes += clues.mixed_series(opened.content, options, content, data, control)
    notes += clues.running_total(data, options)
    notes += clues.in_lanes(data, options)
    if as_numbers is False and data.values is not None and not isinstance(data, SequenceDatabase):
        data = as_categories(data)
    if _starts_with_first_column(opened, options):
        notes += clues.class_labels(data)
    names = tuple(lane.name for lane in data.lanes)
    blank = content.blank_percent if isinstance(content, Readings) else 0
    return replace(
        data,
        is_regular=data.is_regular or options.sampling == "regular",
        sampling=None if options.every else options.sampling,
        until=None if options.until is None else instant_of(options.until, data, options.timezone),
        notes=tuple(dict.fromkeys(filter(None, notes))),
        reading=settled_keywords(
            replace(options, where=own_conditions, values=names), data, notes, opened.format, blank
        ),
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
