"""FASTA: a line that starts with > names the sequence on the lines after it."""

import polars as pl

from onp_core.database import SequenceDatabase
from onp_core.errors import InputError
from onp_core.reading.assembling import unique_names
from onp_core.reading.lines import from_characters, text_lines
from onp_core.words import counted


def read_fasta(text: bytes, notes: list[str]) -> SequenceDatabase:
    records: list[tuple[str, list[str]]] = []
    for line in text_lines(text):
        if line.startswith(">"):
            records.append((next(iter(line[1:].split()), str(len(records) + 1)), []))
        elif not line.startswith(";"):
            if not records:
                raise InputError("A FASTA file starts with a line like >name. Check --format.")
            records[-1][1].append(line)
    if empty := sum(not parts for _, parts in records):
        notes.append(f"{counted(empty, 'empty record')} left out")
    sequences = ["".join(parts) for _, parts in records if parts]
    if not all(map(str.isupper, sequences)) and not all(map(str.islower, sequences)):
        notes.append("Lower-case letters, which only mark repeats, were made upper case")
        sequences = [sequence.upper() for sequence in sequences]
    names = pl.Series([name for name, parts in records if parts], dtype=pl.String)
    return from_characters(sequences, names=unique_names(names))
