"""A pattern read out in the user's labels and time unit."""

from onp_core.base.words import counted, joined, number, time_unit
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import AnyGap, ClockGap, span_words
from onp_core.model.pattern import BY_COUNT, Pattern, names_in
from onp_core.model.qualified import Qualified


def stretch(database: SequenceDatabase, low: int, high: int | None) -> str:
    """A number of positions as time where there is a time step: "up to 2 hours"."""
    size, unit = time_unit(database.step) if database.step else (1, "step")
    if high is None:
        return f"{number(low * size)} or more {unit}s" if low else f"any number of {unit}s"
    most = f"{number(high * size)} {unit}{'' if high * size == 1 else 's'}"
    if low >= high:
        return most
    return f"{number(low * size)} to {most}" if low else f"up to {most}"


def gap_words(database: SequenceDatabase, gap: AnyGap) -> str:
    """What lies between two symbols: "up to 2 days"."""
    if not isinstance(gap, ClockGap):
        return stretch(database, *gap)
    low = span_words(gap.low, gap.units[0])
    if gap.high is None:
        return f"{low} or more" if gap.low else "any time"
    high = span_words(gap.high, gap.units[1])
    if gap.low == gap.high:
        return high
    return f"{low} to {high}" if gap.low else f"up to {high}"


def distance_words(database: SequenceDatabase, gap: AnyGap, onward: bool = True) -> str:
    """Where the gap lets the next symbol stand, or the previous one: "within an hour".

    It is empty for a gap with no limits.
    """
    if not gap.low and gap.high is None:
        return ""
    if isinstance(gap, ClockGap):
        words = gap_words(database, gap)
    else:
        furthest = None if gap.high is None else gap.high + 1
        words = stretch(database, gap.low and gap.low + 1, furthest)
    if gap.low:
        return f"{words} {'later' if onward else 'earlier'}"
    reach = words.removeprefix("up to ")
    if onward:
        return f"within {reach}"
    return f"in the {reach.removeprefix('an ').removeprefix('a ')} before"


def quoted(database: SequenceDatabase, term: str) -> str:
    return joined([f"“{database.label(name)}”" for name in names_in(term)], "or")


def where_words(database: SequenceDatabase, pattern: Pattern) -> str:
    """What a row of chips does not show: how far the pattern reaches, and whom it excuses."""
    if pattern.by:
        words = "in the case"
    elif pattern.length == 1 and not pattern.has_open_end:
        words = ""
    elif words := distance_words(database, pattern.gap, pattern.before is None):
        words = f"each {words}" if pattern.length > 2 else words
    else:
        words = "ever after" if pattern.after else "ever before" if pattern.before else ""
    if isinstance(pattern, Qualified) and pattern.case_words:
        return f"{words}, {pattern.case_words}".removeprefix(", ")
    return words


def sentence(database: SequenceDatabase, pattern: Pattern, rules: MatchRules) -> str:
    if not isinstance(pattern, Qualified):
        return f"{_in_order(database, pattern, rules)}."
    if pattern.by:
        present, absent = (quoted(database, each[0]) for each in (pattern.symbols, pattern.negated))
        relation = "more often than" if pattern.by == BY_COUNT else "and no"
        words = f"A case with {present} {relation} {absent}"
    else:
        words = _in_order(database, pattern, rules)
    words += f", {pattern.in_a_row:,} or more times in a row" if pattern.in_a_row else ""
    words += f", {pattern.case_words}." if pattern.case_words else "."
    return f"{words} It is undecided in {pattern.edge_words}." if pattern.edge_words else words


def _in_order(database: SequenceDatabase, pattern: Pattern, rules: MatchRules) -> str:
    rules = rules.for_pattern(pattern)
    gap = rules.gap
    parts = [quoted(database, pattern.symbols[0])]
    if pattern.before is not None:
        when = distance_words(database, gap, onward=False) or "before it"
        parts[0] += f" with no {quoted(database, pattern.before)} {when}"
    for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
        if isinstance(gap, ClockGap):
            words = [quoted(database, symbol), distance_words(database, gap)]
            if absent is not None:
                words.append(f"with no {quoted(database, absent)} between")
            parts.append(" ".join(filter(None, words)))
            continue
        if absent is not None:
            between = stretch(database, rules.negated_low, gap.high)
            parts.append(f"{between} with no {quoted(database, absent)}")
        elif gap.high != 0:
            parts.append(f"{stretch(database, *gap)} of anything")
        parts.append(quoted(database, symbol))
    if pattern.after is not None:
        missing = quoted(database, pattern.after)
        when = distance_words(database, gap)
        parts.append(f"no {missing} {when}" if when else f"never {missing}")
    return ", then ".join(parts)


def why_nothing(result: FrequentPatterns) -> str:
    """The reason that a finished result has no pattern of length two or more."""
    database = result.database
    settings = result.settings
    gap = settings.rules.gap
    if settings.max_length == 1:
        return "The maximum length is 1, so only single symbols were looked for."
    if not isinstance(gap, ClockGap) and database.longest < gap.low + 2:
        return (
            f"The longest sequence has {counted(database.longest, 'symbol')}, too few for two "
            f"with a gap of {gap.low:,} between them."
        )
    if not result.single_symbols:
        return (
            f"No symbol occurs {settings.minsup:,} times and may be in a pattern. "
            f"The commonest occurs {counted(int(database.counts.max()), 'time')}."
        )
    return (
        f"No two symbols follow each other {counted(settings.minsup, 'time')} with a gap of {gap}."
    )
