"""What reading did to the data, and which settings would change that."""

import re
from collections.abc import Iterable, Mapping
from typing import Self

from onp_core.base.setting import flag_of
from onp_core.base.words import counted, listed

_MOST_OF_COLUMNS = 8
_ASIDE = re.compile(r" \((--[a-z-]+(?:, --[a-z-]+)*)\)$")


class Note(str):
    """Reads "Taken for events (--sampling)", as projects store it and Python shows it."""

    plain: str
    """Without the settings."""
    settings: tuple[str, ...]
    chosen: str | None
    """The value that was taken for the first setting, if other files should be read so too."""

    def __new__(cls, plain: str, *settings: str, chosen: str | None = None) -> Self:
        flags = ", ".join(map(flag_of, settings))
        note = super().__new__(cls, f"{plain} ({flags})" if flags else plain)
        note.plain, note.settings, note.chosen = plain, settings, chosen
        return note

    @classmethod
    def from_stored(cls, text: str) -> Self:
        aside = _ASIDE.search(text)
        if aside is None:
            return cls(text)
        names = [flag.removeprefix("--").replace("-", "_") for flag in aside[1].split(", ")]
        return cls(text[: aside.start()], *names)


def plain_text(note: str) -> str:
    return note.plain if isinstance(note, Note) else note


def by_columns(notes: Mapping[str, Iterable[str]]) -> list[str]:
    """The notes of several columns, each once. One that is not of them all names its own."""
    columns: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            columns.setdefault(note, []).append(name)
    of_all = [note for note, names in columns.items() if len(names) == len(notes)]
    of_some = [
        Note(f"In {listed(names, 3)}: {plain_text(note)}", *getattr(note, "settings", ()))
        for note, names in columns.items()
        if len(names) < len(notes)
    ]
    rest = len(of_some) - _MOST_OF_COLUMNS
    return [
        *of_all,
        *of_some[:_MOST_OF_COLUMNS],
        *[f"{counted(rest, 'more note')} like these"] * (rest > 0),
    ]
