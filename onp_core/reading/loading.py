"""The way in."""

from collections.abc import Iterable
from pathlib import Path

from onp_core.database import SequenceDatabase
from onp_core.errors import InputError, shown
from onp_core.files import PathLike, cause_of
from onp_core.reading import decoding, lines


def load(source: PathLike, alphabet: Iterable[str] = ()) -> SequenceDatabase:
    """Read text with one sequence a line."""
    try:
        data = Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {shown(source, 200)}: {cause_of(error)}.") from None
    rows = lines.text_lines(decoding.to_utf8(data, None, []))
    if not rows:
        raise InputError(f"{shown(source, 200)} is empty.")
    words = lines.split_words(rows, lines.word_separator(rows))
    if max(map(len, words)) > 1:
        return SequenceDatabase.from_sequences(words, alphabet)
    return lines.from_characters(rows).declaring(alphabet)
