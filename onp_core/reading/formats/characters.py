"""One sequence a line, with one character a symbol."""

import re

from onp_core.base.notes import Note
from onp_core.model.database import SequenceDatabase
from onp_core.reading.cells.paths import arrow_in
from onp_core.reading.formats.registry import Clue, Input, file_format
from onp_core.reading.sequences.lines import from_characters, text_lines
from onp_core.reading.tables.separator import regularity


def _is_characters(given: Input) -> bool:
    sample = given.sample
    if sample.is_numeric:
        return sample.is_strings_of_digits
    if given.options.separator or regularity(sample.rows)[0] > 1 or arrow_in(sample.lines):
        return False
    return not any(re.search(r"\S[\s;,|]+\S", line) for line in sample.lines)


@file_format("characters", "Lines of characters", ".txt", Clue.CELLS, _is_characters)
def read_characters(given: Input) -> SequenceDatabase:
    lines = text_lines(given.uncommented)
    given.notes.append(Note("Each line is a sequence of characters", "format"))
    return from_characters(lines)
