"""FASTA: a line that starts with > names the sequence on the lines after it."""

from __future__ import annotations

from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pl
from onp_core.base.words import counted
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequence_names import unique_names
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.sequences.lines import from_characters, text_lines

_SUFFIXES = ".fa .fasta"


def _is_fasta(given: Input) -> bool:
    lines = given.sample.lines
    first = _first_uncommented(lines)
    if first.startswith(">"):
        return True
    has_names = given.source.suffix in _SUFFIXES.split() or any(line[0] == ">" for line in lines)
    return has_names and first.rstrip("*").isalpha() and lines[0].startswith(";")


def _first_uncommented(lines: list[str]) -> str:
    return next((line for line in lines if not line.startswith(";")), "")


@file_format("fasta", "FASTA", _SUFFIXES, Clue.MARKS, _is_fasta)
def read_fasta(given: Input) -> SequenceDatabase:
    text, notes = given.text, given.notes
    records: list[tuple[str, list[str]]] = []
    lines = text_lines(text)
    # In the oldest files the first name follows a semicolon, and later such lines are comments.
    if lines[0].startswith(";") and not _first_uncommented(lines).startswith(">"):
        lines[0] = ">" + lines[0][1:]
    for line in lines:
        if line.startswith(">"):
            records.append((next(iter(line[1:].split()), str(len(records) + 1)), []))
        elif not line.startswith(";"):
            if not records:
                raise InputError(
                    "A FASTA file starts with a line like >name. Check ", Mention("format"), "."
                )
            records[-1][1].append(line)
    if empty := sum(not parts for _, parts in records):
        notes.append(f"{counted(empty, 'empty record')} left out")
    sequences = ["".join(parts) for _, parts in records if parts]
    if not all(map(str.isupper, sequences)) and not all(map(str.islower, sequences)):
        notes.append("Lower-case letters, which only mark repeats, were made upper case")
        sequences = [sequence.upper() for sequence in sequences]
    names = pl.Series([name for name, parts in records if parts], dtype=pl.String)
    return from_characters(sequences, names=unique_names(names))
