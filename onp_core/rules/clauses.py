"""Counting a pattern that has clauses."""

from dataclasses import replace

import numpy as np

from onp_core.base.errors import InputError, Mention
from onp_core.mining import windows
from onp_core.mining.matching import Matcher, Occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.gaps import MICROSECOND
from onp_core.model.pattern import BY_COUNT
from onp_core.model.qualified import Excuse, Qualified
from onp_core.rules.check import Checked, check_occasions
from onp_core.rules.rule import Rule


def excused_by(excuses: tuple[Excuse, ...], database: SequenceDatabase) -> Array:
    """A flag for each sequence."""
    is_excused = np.zeros(len(database), bool)
    for name, values in excuses:
        attribute = database.attribute(name)
        codes = [code for value in values for code in attribute.codes_of(value)]
        is_excused |= np.isin(database.attribute_by_sequence(attribute), codes)
    return is_excused


def is_cut_short(database: SequenceDatabase, by: str, onward: bool) -> Array:
    """Flags the cases that go on, where the absent symbol is due, beyond what was read."""
    if database.case_edges is None:
        return np.zeros(len(database), bool)
    sides = [0, 1] if by == BY_COUNT else [int(onward)]
    return np.asarray(~database.case_edges[:, sides].all(axis=1))


def _of_whole_sequences(pattern: Qualified, matcher: Matcher) -> tuple[Array, Array, Array]:
    """The broken, kept and undecided. Each stands at the present symbol nearest the open end."""
    database, onward = matcher.database, pattern.after is not None
    present, absent = map(matcher.places_of, (pattern.symbols[0], pattern.negated[0]))
    edges = present.searchsorted(database.offsets)
    counts = np.diff(edges)
    seen = np.diff(absent.searchsorted(database.offsets))
    is_broken = (seen < counts if pattern.by == BY_COUNT else seen == 0)[counts > 0]
    is_cut = is_cut_short(database, pattern.by, onward)
    is_cut[database.sequence_at(database.blanks_hiding(pattern.negated[0]))] = True
    is_cut = is_cut[counts > 0]
    rows = edges[1:] - 1 if onward else edges[:-1]
    places = present[rows[counts > 0], None]
    return places[is_broken & ~is_cut], places[~is_broken], places[is_broken & is_cut]


def _is_near_an_edge(pattern: Qualified, database: SequenceDatabase, places: Array) -> Array:
    is_near = np.zeros(len(places), bool)
    for span, onward in ((pattern.allowing_before, False), (pattern.allowing_after, True)):
        if span and database.instants is None:
            raise InputError(
                "“allowing” measures time, but the data has no times. Name their column with ",
                Mention("time"),
                ".",
            )
        if span:
            outermost = places[:, -1 if onward else 0]
            if pattern.by and not onward:  # a case that was under way may have a late anchor
                outermost = database.offsets[database.sequence_at(outermost)]
            observed = windows.observed_beyond(database, outermost, True, onward)
            is_near |= observed < span // MICROSECOND
    return is_near


def run_lengths(database: SequenceDatabase, missed: Array, kept: Array) -> Array:
    """For each miss, how many lie between the same two kept occasions, across all sequences.

    They go by time if there is any. A miss at the very time of a kept one is in no run.
    """
    if database.instants is not None:
        missed, kept = database.micros[missed], np.sort(database.micros[kept])
    runs = kept.searchsorted(missed)
    is_between = runs == kept.searchsorted(missed, "right")
    return np.asarray(np.bincount(runs[is_between], minlength=len(kept) + 1)[runs] * is_between)


def _among(is_chosen: Array, database: SequenceDatabase, *occasions: Array) -> list[Array]:
    return [places[is_chosen[database.sequence_at(places[:, 0])]] for places in occasions]


@check_occasions.register
def _with_clauses(pattern: Qualified, rule: Rule, matcher: Matcher) -> Checked:
    database, rules = matcher.database, rule.match_rules
    if pattern.by:
        if not database.lanes:  # a whole sequence is the same in positions as in time
            rules.check(database)
        broken, kept, undecided = _of_whole_sequences(pattern, matcher)
    else:
        plain = check_occasions(pattern.plain, rule, matcher)
        broken, kept = plain.misses.places, plain.kept.places
        undecided = plain.misses.undecided_places.reshape(-1, pattern.length)
    for condition in pattern.where:
        fits = excused_by((condition,), database)
        broken, kept, undecided = _among(fits, database, broken, kept, undecided)
    occasions = len(broken) + len(kept) + len(undecided)
    if pattern.unless:
        counts = ~excused_by(pattern.unless, database)
        broken, kept, undecided = _among(counts, database, broken, kept, undecided)
    excused = occasions - len(broken) - len(kept) - len(undecided)
    is_near = _is_near_an_edge(pattern, database, broken)
    undecided = np.concatenate((undecided, broken[is_near]))
    broken = broken[~is_near]
    if pattern.in_a_row:
        is_in_a_run = run_lengths(database, broken[:, 0], kept[:, 0]) >= pattern.in_a_row
        broken, excused = broken[is_in_a_run], excused + int(np.sum(~is_in_a_run))
    misses = Occurrences(
        database,
        pattern,
        rules,
        broken,
        undecided_places=undecided[undecided[:, 0].argsort()],
    )
    others = replace(misses, places=kept, undecided_places=undecided[:0], are_exceptions=True)
    return Checked(rule, misses, others, excused=excused)
