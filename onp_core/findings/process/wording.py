"""A skipped step as a sentence."""

import numpy as np

from onp_core.findings.wording import share_words
from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.model.pattern import any_of
from onp_core.results.sentence import distance_words, quoted
from onp_core.rules.check import Checked


def skip_sentence(checked: Checked, instead: tuple[str, ...]) -> str:
    found = checked.misses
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
    share = share_words(checked)
    how = _replaced(found, instead) or _reordered(found) or _stops(found)
    return f"{share[0].upper()}{share[1:]}, {first} {what}.{how}{_undecided(found)}"


def _holding(found: Occurrences, term: str) -> int:
    """How many of the misses have it somewhere in their sequence."""
    database = found.database
    return int(np.isin(found.sequences, database.sequence_at(database.places_of(term))).sum())


def _replaced(found: Occurrences, instead: tuple[str, ...]) -> str:
    if not instead:
        return ""
    count = _holding(found, any_of(instead))
    names = quoted(found.database, any_of(instead[:2]))
    others = ", or the like," if len(instead) > 2 else ""
    return f" In {_some(count, found)} of them {names}{others} came instead."


def _usually_ties(found: Occurrences) -> bool:
    database, pattern = found.database, found.pattern
    present, absent = map(database.places_of, (pattern.symbols[0], pattern.negated[0]))
    return bool(np.mean(windows.ties(database, present, pattern.gap).tally(absent) > 0) > 0.5)


def _reordered(found: Occurrences) -> str:
    """Says so if the absent symbol was there all the same, only earlier."""
    pattern = found.pattern
    if pattern.after is None or pattern.gap.high is not None:
        return ""
    count = _holding(found, pattern.after)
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
