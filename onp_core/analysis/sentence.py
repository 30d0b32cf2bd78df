"""A pattern read out in the user's labels and time unit."""

from onp_core.database import SequenceDatabase
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.rules import Rules
from onp_core.pattern import Pattern
from onp_core.words import counted, number, time_unit


def stretch(database: SequenceDatabase, low: int, high: int | None) -> str:
    """A number of positions as time where there is a time step: "up to 2 hours"."""
    size, unit = time_unit(database.step) if database.step else (1, "step")
    if high is None:
        return f"{number(low * size)} or more {unit}s" if low else f"any number of {unit}s"
    most = f"{number(high * size)} {unit}{'' if high * size == 1 else 's'}"
    if low >= high:
        return most
    return f"{number(low * size)} to {most}" if low else f"up to {most}"


def sentence(database: SequenceDatabase, pattern: Pattern, rules: Rules) -> str:
    rules = rules.for_pattern(pattern)
    low, high = rules.gap
    parts = [f"“{database.label(pattern.symbols[0])}”"]
    for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
        if absent is not None:
            between = stretch(database, rules.negated_low, high)
            parts.append(f"{between} with no “{database.label(absent)}”")
        elif high != 0:
            parts.append(f"{stretch(database, low, high)} of anything")
        parts.append(f"“{database.label(symbol)}”")
    return ", then ".join(parts) + "."


def why_nothing(result: FrequentPatterns) -> str:
    """The reason that a finished result has no pattern of length two or more."""
    database = result.database
    settings = result.settings
    if settings.max_length == 1:
        return "The maximum length is 1, so only single symbols were looked for."
    if database.longest < settings.rules.gap.low + 2:
        return (
            f"The longest sequence has {counted(database.longest, 'symbol')}, too few for two "
            f"with a gap of {settings.rules.gap.low:,} between them."
        )
    if not result.single_symbols:
        return (
            f"No symbol occurs {settings.minsup:,} times and may be in a pattern. "
            f"The commonest occurs {counted(int(database.counts.max()), 'time')}."
        )
    return (
        f"No two symbols follow each other {counted(settings.minsup, 'time')} "
        f"with a gap of {settings.rules.gap}."
    )
