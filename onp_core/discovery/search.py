"""From a database to its list of findings."""

from dataclasses import replace

import numpy as np

from onp_core.control import UNWATCHED, Control
from onp_core.database import SequenceDatabase
from onp_core.discovery import wording
from onp_core.discovery.avoided import MOST_SYMBOLS, AvoidanceSearch
from onp_core.discovery.evidence import LEAST_OCCASIONS, count_distinct
from onp_core.discovery.finding import Finding, Findings, Kind, Lead, rules_of
from onp_core.discovery.habits import MOST_ANCHORS, anchors_of
from onp_core.discovery.missing import SkipSearch
from onp_core.discovery.narrowing import sample_note, sample_of
from onp_core.discovery.smoothness import is_series
from onp_core.mining.matching import find_occurrences

TOP = 10
_SYMBOLS_FOR_SKIPS = 1_000_000
_SYMBOLS_FOR_AVOIDANCE = 150_000
_MOST_SIMILAR = 5
_SIMILAR_WORK = 3_000_000


def find_findings(
    database: SequenceDatabase, top: int = TOP, control: Control = UNWATCHED
) -> Findings:
    if database.counts.max(initial=0) < LEAST_OCCASIONS:
        why = (
            f"No findings: a symbol must occur {LEAST_OCCASIONS} times to be judged, and none does."
        )
        return Findings(database, (), (why,))
    control.report("Looking for findings")
    groups, notes = _search(database, control)
    similar = min(max(_SIMILAR_WORK // database.size, 1), _MOST_SIMILAR)
    found: list[Finding] = []
    for group in groups[:top]:
        control.report("Counting the findings", len(found), min(len(groups), top))
        shown, *others = (count_lead(database, lead) for lead in _varied(group)[: similar + 1])
        found.append(replace(shown, similar=tuple(others)))
    if not found:
        notes.insert(
            0,
            "No findings: no habit is broken now and then, and no symbol stays away more than "
            "chance explains.",
        )
    return Findings(database, tuple(found), tuple(notes))


def _search(database: SequenceDatabase, control: Control) -> tuple[list[list[Lead]], list[str]]:
    series = is_series(database)
    in_time = database.instants is not None and not series
    ordered = database.with_ties_sorted()  # the file's order of tied rows must change nothing
    groups: list[list[Lead]] = []
    notes = []
    symbols = anchors_of(database.counts)
    if not series:
        sample = sample_of(ordered, _SYMBOLS_FOR_SKIPS)
        skips = SkipSearch(sample, in_time, control)
        groups += skips.groups()
        if sample is not ordered:
            notes.append(sample_note("Skipped steps", sample, database))
        if len(symbols) > MOST_ANCHORS:
            notes.append(f"Habits were looked for around the {MOST_ANCHORS} commonest symbols.")
        # That the steps of a process stay out of each other's way is no news.
        symbols = symbols[~np.isin(symbols, sorted(skips.process))]
    if len(symbols) > 1:
        sample = sample_of(ordered, _SYMBOLS_FOR_AVOIDANCE)
        groups += AvoidanceSearch(sample, symbols[:MOST_SYMBOLS], in_time, series, control).groups()
        if sample is not ordered:
            notes.append(sample_note("Avoided symbols", sample, database))
        if len(symbols) > MOST_SYMBOLS:
            notes.append(f"Avoided symbols were looked for among the {MOST_SYMBOLS} commonest.")
    return groups, notes


def _varied(group: list[Lead]) -> list[Lead]:
    """Statements that name another absent symbol come before mere rewordings."""
    firsts = {lead.pattern.negated[0]: lead for lead in reversed(group)}
    return sorted(group, key=lambda lead: lead not in firsts.values())


def count_lead(database: SequenceDatabase, lead: Lead) -> Finding:
    pattern = lead.pattern
    rules = rules_of(pattern.gap)
    found = find_occurrences(database, pattern, rules)
    if pattern.has_open_end:
        sequences = database.sequence_at(
            np.flatnonzero(database.codes == database.code_of[pattern.symbols[0]])
        )
    else:
        sequences = find_occurrences(database, pattern.positive_form, rules).sequences
    out_of = len(sequences) - found.undecided
    in_cases = count_distinct(sequences) == len(sequences) and database.step is None
    if lead.kind is Kind.MISSING:
        sentence = wording.missing_sentence(found, out_of, in_cases, lead.instead)
    else:
        sentence = wording.avoided_sentence(found, out_of, in_cases, lead.chance)
    return Finding(lead.kind, pattern, len(found), out_of, sentence, lead.chance, found.prepared())
