"""A skipped step in words: what happened, and then which cases were not counted and why."""

from collections.abc import Iterator

import numpy as np

from onp_core.base.words import capitalised, counted
from onp_core.findings.wording import share_words
from onp_core.mining import windows
from onp_core.mining.matching import Occurrences
from onp_core.model.pattern import BY_COUNT, names_in
from onp_core.model.qualified import Qualified
from onp_core.results.sentence import distance_words, quoted
from onp_core.rules.check import Checked


def _what_happened(found: Occurrences) -> str:
    database, pattern = found.database, found.pattern
    absent = quoted(database, pattern.negated[0])
    if pattern.by == BY_COUNT:
        return f"came more often than {absent}"
    if not pattern.has_open_end:
        return f"was followed by {quoted(database, pattern.symbols[1])} with no {absent} between"
    if pattern.gap.high is not None and _usually_ties(found):
        span = distance_words(database, pattern.gap, onward=False).removesuffix(" before")
        side = "after" if pattern.after is not None else "before"
        return f"came with no {absent}, at the same time or {span} {side}"
    if pattern.after is not None and _usually_ties(found):
        return f"came with no {absent} {'at all' if pattern.by else 'at the same time or later'}"
    if pattern.after is not None:
        when = distance_words(database, pattern.gap)
        return f"was not followed by {absent} {when}" if when else f"was never followed by {absent}"
    when = distance_words(database, pattern.gap, onward=False)
    return f"came with no {absent} {when or ('at all' if pattern.by else 'before it')}"


def _usually_ties(found: Occurrences) -> bool:
    database, pattern = found.database, found.pattern
    present, absent = map(database.places_of, (pattern.symbols[0], pattern.negated[0]))
    return bool(np.mean(windows.ties(database, present, pattern.gap).tally(absent) > 0) > 0.5)


def _skip_words(found: Occurrences) -> str:
    return f"{quoted(found.database, found.pattern.symbols[0])} {_what_happened(found)}"


def skip_brief(checked: Checked) -> str:
    how_often = counted(checked.broken, checked.occasion)
    return f"{'In' if checked.counts_cases else 'On'} {how_often}, {_skip_words(checked.misses)}."


def skip_sentence(checked: Checked) -> str:
    found = checked.misses
    what = _skip_words(found)
    share = share_words(checked)
    if not checked.counts_cases and len(found.database) > 1:
        blamed, others = (int(flags.sum()) for flags in checked.compared_sequences())
        return f"In {blamed:,} of {blamed + others:,} cases, {what}, {share} in all."
    return f"{capitalised(share)}, {what}."


def skip_remarks(checked: Checked, signs: tuple[str, ...]) -> Iterator[str]:
    if checked.rule.pattern.by == BY_COUNT:
        yield "They usually come equally often."
    yield from _stops(checked.misses)
    yield from _sign(checked.misses, signs)
    yield from _alternatives(checked)
    yield from _excused(checked)
    yield from _undecided(checked.misses)


def _stops(found: Occurrences) -> Iterator[str]:
    """Says so if the cases mostly did not go on at all."""
    if found.pattern.after is None:
        return
    database = found.database
    later = windows.ties(database, found.ends, found.pattern.gap).stops
    stops = int(np.count_nonzero(later == database.offsets[found.sequences + 1]))
    if 2 * stops > len(found) and not _usually_ties(found):
        yield f"In {'all' if stops == len(found) else f'{stops:,}'} of them nothing came later."
        if database.instants is None:
            yield "With no times, they cannot be told from cases that are still running."


def _sign(found: Occurrences, signs: tuple[str, ...]) -> Iterator[str]:
    """It may be a sign of the fault, or a rare branch: only the reader can tell."""
    database = found.database
    for sign in signs[:1]:
        count = int(np.isin(found.sequences, database.sequence_at(database.places_of(sign))).sum())
        yield f"{count:,} of them have {quoted(database, sign)}, which is rarer in the others."


def _alternatives(checked: Checked) -> Iterator[str]:
    database, kept = checked.database, checked.kept
    usual, *others = names_in(kept.pattern.negated[0])
    if others:
        (absence,) = windows.absences(database, kept.pattern, kept.places)
        count = int(np.count_nonzero(absence.tally(database.places_of(usual)) == 0))
        which = quoted(database, others[0]) if len(others) == 1 else "another of these"
        some = counted(count, _noun(checked))
        yield f"In {some} {which} came instead of {quoted(database, usual)}, which is no miss."


def _noun(checked: Checked) -> str:
    return "case" if checked.counts_cases else "run"


def _excused(checked: Checked) -> Iterator[str]:
    pattern = checked.rule.pattern
    if isinstance(pattern, Qualified) and pattern.unless:
        excused = counted(checked.excused, _noun(checked))
        yield f"It is expected unless {pattern.excuse_words}, which excuses {excused}."


def _undecided(found: Occurrences) -> Iterator[str]:
    pattern, count = found.pattern, f"{found.undecided:,} more"
    if not found.undecided:
        return
    if isinstance(pattern, Qualified) and pattern.edge_words:
        whys = ["it may still come"] if pattern.allowing_after else []
        whys += (
            ["it may have come earlier, or not been usual yet"] if pattern.allowing_before else []
        )
        yield f"Set aside: {count} from {pattern.edge_words}, where {', or '.join(whys)}."
    elif pattern.by:
        yield f"Set aside: {count} of which only a part was read."
    elif pattern.after is not None:
        yield f"In {count} it may still come."
    else:
        yield f"In {count} it may have come before the data begins."
