"""A pattern read out in the user's labels and time unit."""

from onp_core.database import SequenceDatabase
from onp_core.pattern import Pattern
from onp_core.words import number, time_unit


def stretch(database: SequenceDatabase, low: int, high: int | None) -> str:
    """A number of positions as time where there is a time step: "up to 2 hours"."""
    size, unit = time_unit(database.step) if database.step else (1, "step")
    if high is None:
        return f"{number(low * size)} or more {unit}s" if low else f"any number of {unit}s"
    most = f"{number(high * size)} {unit}{'' if high * size == 1 else 's'}"
    if low >= high:
        return most
    return f"{number(low * size)} to {most}" if low else f"up to {most}"


def sentence(database: SequenceDatabase, pattern: Pattern, empty_gaps: bool = False) -> str:
    low, high = pattern.gap
    parts = [f"“{database.label(pattern.symbols[0])}”"]
    for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
        if absent is not None:
            between = stretch(database, low if empty_gaps else max(low, 1), high)
            parts.append(f"{between} with no “{database.label(absent)}”")
        elif high != 0:
            parts.append(f"{stretch(database, low, high)} of anything")
        parts.append(f"“{database.label(symbol)}”")
    return ", then ".join(parts) + "."
