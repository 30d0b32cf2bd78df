"""The errors that are the user's to mend, as opposed to faults of the program."""


class InputError(ValueError):
    """Bad data or settings. The message is one line that names the cause."""


class PatternError(InputError):
    """A pattern that cannot be read; `column` is the place, counted from 1."""

    def __init__(self, problem: str, text: str, column: int) -> None:
        marked = f"{text[: column - 1][-40:]}▸{text[column - 1 :][:40]}"
        super().__init__(f"{problem} at character {column}: {' '.join(marked.splitlines())}")
        self.column = column


class CancelledError(Exception):
    """The caller asked for the work to stop."""


def shown(text: object, width: int = 60) -> str:
    """The user's text, quoted and cut so that a message stays on one line."""
    flat = " ".join(str(text).splitlines())
    return f"'{flat}'" if len(flat) <= width else f"'{flat[: width - 1]}…'"
