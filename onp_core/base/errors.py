"""The errors that are the user's to mend, as opposed to faults of the program."""

import re
from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple


class Mention(NamedTuple):
    """A setting named in a message, perhaps with a value to give it."""

    setting: str
    value: object = None


Spelling = Callable[[Mention], str]
"""How a front writes a setting: as a flag, a keyword, or the name of a control."""


def as_keyword(mention: Mention) -> str:
    if mention.value is None:
        return f"{mention.setting}="
    return f"{mention.setting}={mention.value!r}"


class InputError(ValueError):
    """Bad data or settings. The message is one line that names the cause.

    Attributes:
        settings: The names of the settings that would mend it, the likeliest first.

    Example:
        >>> try:
        ...     onp_core.load([1.5, 2.5])
        ... except onp_core.InputError as error:
        ...     print(error.setting)
        bins
    """

    def __init__(self, *parts: str | Mention, setting: str | None = None) -> None:
        """`setting` is for one that is at fault but is not mentioned among the parts."""
        self.parts = parts
        mentioned = [part.setting for part in parts if isinstance(part, Mention)]
        self.settings = tuple(dict.fromkeys(filter(None, [setting, *mentioned])))
        super().__init__(self.spelled(as_keyword))

    @property
    def setting(self) -> str | None:
        return self.settings[0] if self.settings else None

    def spelled(self, spelling: Spelling, between: str = ", ") -> str:
        """`between` parts settings that follow each other, so that the run can be pasted."""
        return "".join(
            between.join(map(spelling, run)) if are_mentions else "".join(run)  # type: ignore[arg-type]
            for are_mentions, run in groupby(self.parts, lambda part: isinstance(part, Mention))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Subclasses have other arguments, so a copy in another process skips __init__.
        return type(self).__new__, (type(self), *self.args), self.__dict__


class UnknownKeywordError(InputError, TypeError):
    """A misspelt keyword. Python's own error for that is a TypeError."""


class PatternError(InputError):
    """A pattern that cannot be read; `column` is the place, counted from 1."""

    def __init__(self, problem: str, text: str, column: int) -> None:
        marked = f"{text[: column - 1][-40:]}▸{text[column - 1 :][:40]}"
        super().__init__(f"{problem} at character {column}: {' '.join(marked.splitlines())}")
        self.column = column


class CancelledError(Exception):
    """The caller asked for the work to stop."""


def readable(name: str) -> str:
    """A file's name with � for each byte that is not UTF-8, so that it can be shown and stored."""
    return re.sub("[\ud800-\udfff]", "\ufffd", name)


def quote_for_message(text: object, width: int = 60) -> str:
    """The user's text, quoted and cut so that a message stays on one line."""
    flat = " ".join(readable(str(text)).splitlines())
    return f"'{flat}'" if len(flat) <= width else f"'{flat[: width - 1]}…'"


def in_the_column(name: str, error: InputError) -> InputError:
    column = f"In the column {quote_for_message(name)}: "
    return InputError(column, *error.parts, setting=error.setting)
