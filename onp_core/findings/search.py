"""From a database to its list of findings."""

from dataclasses import replace

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.setting import whole_number
from onp_core.findings import avoided, links, wording
from onp_core.findings.evidence import LEAST_OCCASIONS, count_distinct
from onp_core.findings.finding import Finding, Findings, Kind, Lead, rules_of
from onp_core.findings.habits import MOST_ANCHORS, anchors_of
from onp_core.findings.missing import SkipSearch
from onp_core.findings.narrowing import sample_note, sample_of, sequences_drawn
from onp_core.findings.smoothness import is_series
from onp_core.mining.matching import find_occurrences
from onp_core.model.database import Array, SequenceDatabase
from onp_core.results.circumstances import circumstances
from onp_core.results.outcome import Outcome, choose_outcome, rates_of
from onp_core.rules.mostly import profile_of

TOP = 10
_SYMBOLS_FOR_SKIPS = 1_000_000
_SYMBOLS_FOR_AVOIDANCE = 200_000
_SYMBOLS_FOR_LINKS = 600_000
_WORK_FOR_LINKS = 600_000_000
_MOST_SIMILAR = 5
_WORK_FOR_SIMILAR = 3_000_000


def find_findings(
    database: SequenceDatabase,
    top: int = TOP,
    outcome: str | None = None,
    control: Control = UNWATCHED,
) -> Findings:
    top = whole_number(top, "The number of findings", setting="top")
    chosen = None if outcome is None else choose_outcome(database, outcome)
    if database.counts.max(initial=0) < LEAST_OCCASIONS:
        why = f"No findings: no symbol occurs the {LEAST_OCCASIONS} times that it takes to judge."
        return Findings(database, (), (why,), chosen)
    control.report("Looking for findings")
    search = _Search(database, control)
    groups = search.plain() if chosen is None else search.linked(chosen)
    similar = min(max(_WORK_FOR_SIMILAR // database.size, 1), _MOST_SIMILAR)
    around = circumstances(database) if groups else []
    around = [each for each in around if chosen is None or each.name != chosen.column]
    found: list[Finding] = []
    for group in groups[:top]:
        control.report("Counting the findings", len(found), min(len(groups), top))
        leads = _varied(group)[: similar + 1]
        shown, *others = (_counted(database, lead, chosen) for lead in leads)
        mostly = profile_of(shown.occurrences, around).mostly
        found.append(replace(shown, mostly=mostly, similar=tuple(others)))
    notes = [*([] if found else [_why_none(chosen)]), *(chosen.notes if chosen else ())]
    return Findings(database, tuple(found), (*notes, *search.notes), chosen)


def _why_none(outcome: Outcome | None) -> str:
    if outcome is not None:
        return "No findings: no absence goes with this outcome more clearly than chance explains."
    return (
        "No findings: no habit is broken now and then, and no symbol stays away more than chance "
        "explains."
    )


class _Search:
    def __init__(self, database: SequenceDatabase, control: Control) -> None:
        self._is_filled = database.lengths > 0
        if not self._is_filled.all():
            database = database.beginnings(np.ones(database.size, bool))
        # The file's order of tied rows must change nothing.
        self.database = database.with_ties_sorted()
        self.control = control
        self.is_series = is_series(self.database)
        self.in_time = database.instants is not None and not self.is_series
        self.symbols = anchors_of(database.counts)
        self.notes: list[str] = []

    def _note_sample(self, what: str, sample: SequenceDatabase) -> None:
        if sample.size < self.database.size:
            self.notes.append(sample_note(what, sample, self.database))

    def _commonest(self, what: str, symbols: Array, most: int) -> Array:
        if len(symbols) > most:
            self.notes.append(f"{what} were looked for among the {most} commonest symbols.")
        return symbols[:most]

    def plain(self) -> list[list[Lead]]:
        groups: list[list[Lead]] = []
        symbols = self.symbols
        if not self.is_series:
            sample = sample_of(self.database, _SYMBOLS_FOR_SKIPS)
            self._note_sample("Skipped steps", sample)
            self._commonest("Habits", symbols, MOST_ANCHORS)
            skips = SkipSearch(sample, self.in_time, self.control)
            groups += skips.groups()
            # That the steps of a process stay out of each other's way is no news.
            symbols = symbols[~np.isin(symbols, sorted(skips.process))]
        if len(symbols) > 1:
            sample = sample_of(self.database, _SYMBOLS_FOR_AVOIDANCE)
            self._note_sample("Avoidances", sample)
            symbols = self._commonest("Avoidances", symbols, avoided.MOST_SYMBOLS)
            groups += avoided.AvoidanceSearch(
                sample, symbols, self.in_time, self.is_series, self.control
            ).groups()
        return groups

    def linked(self, outcome: Outcome) -> list[list[Lead]]:
        sample = self.database
        outcome = outcome.among(self._is_filled)
        symbols = self._commonest("Links", self.symbols, links.MOST_SYMBOLS)
        gaps = links.gaps_to_try(sample, len(symbols), self.in_time, self.is_series)
        most = min(_WORK_FOR_LINKS // (len(symbols) ** 2 * len(gaps)), _SYMBOLS_FOR_LINKS)
        if sample.size > most:
            is_drawn = sequences_drawn(sample, most)
            sample = sample.beginnings(is_drawn.repeat(sample.lengths))
            outcome = outcome.among(is_drawn)
            self._note_sample("Links", sample)
        is_cut = (False, False)
        if not self.is_series:
            is_cut = SkipSearch(sample, self.in_time, self.control).is_cut
        return links.LinkSearch(sample, outcome, symbols, gaps, is_cut, self.control).groups()


def _varied(group: list[Lead]) -> list[Lead]:
    """Statements that name another absent symbol come before mere rewordings."""
    firsts = {lead.pattern.negated[0]: lead for lead in reversed(group)}
    return sorted(group, key=lambda lead: lead not in firsts.values())


def _counted(database: SequenceDatabase, lead: Lead, outcome: Outcome | None) -> Finding:
    pattern = lead.pattern
    rules = rules_of(pattern.gap)
    found = find_occurrences(database, pattern, rules).prepared()
    if pattern.has_open_end:
        anchors = np.flatnonzero(database.codes == database.code_of[pattern.symbols[0]])
        sequences = database.sequence_at(anchors)
    else:
        sequences = find_occurrences(database, pattern.positive_form, rules).sequences
    out_of = len(sequences) - found.undecided
    in_cases = count_distinct(sequences) == len(sequences) and database.step is None
    rates = None
    if outcome is not None:
        rates = rates_of(found, outcome)
        sentence = wording.outcome_sentence(found, rates, outcome)
    elif lead.kind is Kind.AVOIDED:
        assert lead.chance is not None
        sentence = wording.avoided_sentence(found, out_of, in_cases, lead.chance)
    else:
        sentence = wording.missing_sentence(found, out_of, in_cases, lead.instead)
    return Finding(
        lead.kind, pattern, len(found), out_of, sentence, lead.chance, found, rates=rates
    )
