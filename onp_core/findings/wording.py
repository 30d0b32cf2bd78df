"""Findings as sentences. Every figure in them can be counted again with `match`."""

import numpy as np

from onp_core.base.words import percent
from onp_core.findings.evidence import count_distinct
from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.results.outcome import Outcome, Rates
from onp_core.results.sentence import distance_words, quoted


def share_words(found: Occurrences, out_of: int, in_cases: bool) -> str:
    figures = f"{len(found):,} of {out_of:,}"
    return f"in {figures} cases" if in_cases else f"on {figures} occasions"


def missing_sentence(
    found: Occurrences, out_of: int, in_cases: bool, instead: tuple[str, ...]
) -> str:
    database, pattern = found.database, found.pattern
    first = quoted(database, pattern.symbols[0])
    absent = quoted(database, pattern.negated[0])
    if pattern.has_open_end and _usually_ties(found):
        side = "after" if pattern.after is not None else "before"
        span = distance_words(database, pattern.gap, onward=False).removesuffix(" before")
        what = f"came with no {absent}, at the same time or {span or 'at any time'} {side}"
    elif pattern.after is not None:
        when = distance_words(database, pattern.gap)
        what = f"was not followed by {absent} {when}" if when else f"was never followed by {absent}"
    elif pattern.before is not None:
        when = distance_words(database, pattern.gap, onward=False) or "before it"
        what = f"came with no {absent} {when}"
    else:
        what = f"was followed by {quoted(database, pattern.symbols[1])} with no {absent} between"
    share = share_words(found, out_of, in_cases)
    how = _replaced(found, instead) or _reordered(found) or _stops(found)
    return f"{share[0].upper()}{share[1:]}, {first} {what}.{how}{_undecided(found)}"


def _replaced(found: Occurrences, instead: tuple[str, ...]) -> str:
    if not instead:
        return ""
    database = found.database
    places = np.flatnonzero(np.isin(database.codes, database.encode(instead)))
    count = int(np.isin(found.sequences, database.sequence_at(places)).sum())
    names = " or ".join(quoted(database, name) for name in instead[:2])
    others = ", or the like," if len(instead) > 2 else ""
    return f" In {_some(count, found)} of them {names}{others} came instead."


def _usually_ties(found: Occurrences) -> bool:
    database, pattern = found.database, found.pattern
    present, absent = (
        np.flatnonzero(database.codes == code)
        for code in database.encode([pattern.symbols[0], pattern.negated[0]])
    )
    return bool(np.mean(windows.ties(database, present, pattern.gap).tally(absent) > 0) > 0.5)


def _reordered(found: Occurrences) -> str:
    """Says so if the absent symbol was there all the same, only earlier."""
    database, pattern = found.database, found.pattern
    if pattern.after is None or pattern.gap.high is not None:
        return ""
    places = np.flatnonzero(database.codes == database.code_of[pattern.after])
    count = int(np.isin(found.sequences, database.sequence_at(places)).sum())
    return (
        f" In {_some(count, found)} of them it had come earlier." if 2 * count > len(found) else ""
    )


def _some(count: int, found: Occurrences) -> str:
    return "all" if count == len(found) else f"{count:,}"


def _stops(found: Occurrences) -> str:
    """Says so if the cases mostly did not go on at all."""
    if found.pattern.after is None:
        return ""
    database = found.database
    later = windows.ties(database, found.ends, found.pattern.gap).stops
    stops = int(np.count_nonzero(later == database.offsets[found.sequences + 1]))
    if 2 * stops <= len(found):
        return ""
    return f" In {_some(stops, found)} of them nothing came later."


def _undecided(found: Occurrences) -> str:
    if not found.undecided:
        return ""
    if found.pattern.after is not None:
        return f" In {found.undecided:,} more it may still come."
    return f" In {found.undecided:,} more it may have come before the data begins."


def avoided_sentence(found: Occurrences, out_of: int, in_cases: bool, chance: float) -> str:
    database, pattern = found.database, found.pattern
    first, last = (quoted(database, symbol) for symbol in pattern.symbols)
    absent = quoted(database, pattern.negated[0])
    later = distance_words(database, pattern.gap)
    figures = f"({percent(len(found) / out_of)}); chance gives {percent(chance)}."
    share = share_words(found, out_of, in_cases)
    if absent == last:
        which = "next" if first == last else "first"
        return (
            f"When {first} was followed by {last} {later}, that was the {which} {last}, with none "
            f"sooner, {share} {figures}"
        )
    further = "further " if absent == first else ""
    return f"Between {first} and {last} {later} there was no {further}{absent} {share} {figures}"


def _repeats(found: Occurrences) -> bool:
    """Whether some sequence has the pattern's first symbol more than once."""
    database = found.database
    places = np.flatnonzero(database.codes == database.code_of[found.pattern.symbols[0]])
    return count_distinct(database.sequence_at(places)) < len(places)


def outcome_sentence(found: Occurrences, rates: Rates, outcome: Outcome) -> str:
    database, pattern = found.database, found.pattern
    first = quoted(database, pattern.symbols[0])
    absent = quoted(database, pattern.negated[0])
    further = "further " if pattern.negated[0] in pattern.symbols else ""
    when = distance_words(database, pattern.gap, onward=pattern.before is None)
    repeats = _repeats(found)
    first_one, last_one = ("the first one", "the last one") if repeats else ("it", "it")
    if pattern.after is not None:
        context, absence = first, f"no {further}{absent} came {when or f'after {last_one}'}"
    elif pattern.before is not None:
        context, absence = first, f"no {absent} had come {when or f'before {first_one}'}"
    else:
        context = f"{first} and then {quoted(database, pattern.symbols[1])} {when}".rstrip()
        absence = f"no {further}{absent} came between"
    having, otherwise = (f"{percent(each.share)}" for each in rates)
    counts, other_counts = (f"{each.cases:,} of {each.total:,}" for each in rates)
    return (
        f"Of the cases with {context}, {having} {outcome.words} if {absence} ({counts}), "
        f"and {otherwise} otherwise ({other_counts})."
    )
