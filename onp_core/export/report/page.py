"""The report's sections, in order."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from xml.etree.ElementTree import Element

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError
from onp_core.base.files import PathLike
from onp_core.base.notes import Note
from onp_core.base.words import capitalised, counted
from onp_core.export.report import account
from onp_core.export.report.bars import bars_of, rate_bars
from onp_core.export.report.cases import cases_figure
from onp_core.export.report.chips import Chips
from onp_core.export.report.examples import typical
from onp_core.export.report.frame import page_of, section, write_page
from onp_core.export.report.markup import Part, fact_list, tag
from onp_core.export.report.misses import misses_figure
from onp_core.export.report.subject import Subject
from onp_core.export.report.table import table_parts
from onp_core.export.report.terms import TERMS
from onp_core.findings.finding import (
    BLAMES_NO_CASE,
    USUAL_SHAPE,
    USUAL_SHAPE_IS,
    Finding,
    FindingList,
)
from onp_core.mining.matching import Occurrences
from onp_core.results.circumstances import Circumstance, circumstances
from onp_core.results.evidence import evidence
from onp_core.rules.check import Checked, check
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.series.measured import Measured

_MOST_STAR_PICTURES = 20


class _Page:
    def __init__(self, subject: Subject, findings: FindingList, control: Control) -> None:
        assert findings.database is subject.database
        self._subject = subject
        self._database = subject.database
        self._findings = findings
        self._control = control
        self._chips = Chips(subject.database)
        self._terms = {"Sequence", "Symbol"} | ({"Bin"} if subject.database.bins else set())

    def whole(self) -> Element:
        subject = self._subject
        title = f"What fails to happen in {subject.origin.name}"
        table = list(
            table_parts(subject, self._findings.outcome, self._chips, self._terms, self._control)
        )
        return page_of(
            title,
            self._chips,
            self._finding_section(),
            self._star_section(),
            section("Frequent patterns", *table) if table else None,
            section("The data", fact_list(account.data_facts(subject))),
            section("Terms", fact_list(each for each in TERMS.items() if each[0] in self._terms)),
        )

    def _finding_section(self) -> Element:
        findings = self._findings
        lead = ""
        misses = sum(not each.is_usual_shape for each in findings)
        if findings:
            self._terms |= {"Pattern", "Finding"}
        if misses:
            stand = "absence stands" if misses == 1 else "absences stand"
            order = ", the strongest first" if misses > 1 else ""
            lead = f"{misses} {stand} out{order}. A red outline marks what did not happen."
        if findings.outcome is not None:
            self._terms.add("Outcome")
        cards = [self._finding(rank, each) for rank, each in enumerate(findings, 1)]
        if misses < len(findings):
            summary = tag("summary", f"{USUAL_SHAPE} ({len(findings) - misses})")
            fold = tag("details", summary, tag("p.faint", USUAL_SHAPE_IS), *cards[misses:])
            if not misses:
                fold.set("open", "")
            cards[misses:] = [fold]
        notes = (f"{Note.from_stored(each.removesuffix('.')).plain}." for each in findings.notes)
        return section("Findings", tag("p.lead.faint", " ".join([lead, *notes])), *cards)

    def _finding(self, rank: int, finding: Finding) -> Element:
        self._control.report("Drawing the findings", rank - 1, len(self._findings))
        if finding.rates is None or finding.mostly:
            self._terms.add("Occasion")
        if finding.is_against_chance:
            self._terms.add("Chance")
        mostly = None
        if finding.mostly:
            self._terms.add("Mostly, often")
            mostly = tag("p.mostly", f"{capitalised(finding.mostly)}.")
        remarks = " ".join([finding.remarks, BLAMES_NO_CASE if finding.is_common else ""]).strip()
        words = tag(
            "div",
            tag("p.sentence", finding.headline),
            mostly,
            tag("p.mostly", remarks) if remarks else None,
        )
        return tag(
            "article.finding",
            tag("h3", tag("span.rank", str(rank)), " ", self._chips.pattern(finding.pattern)),
            tag("div.summary", words, bars_of(finding)),
            self._cases(finding.checked, self._typical(finding)),
        )

    @cached_property
    def _circumstances(self) -> list[Circumstance]:
        return circumstances(self._database, self._findings.outcome)

    def _typical(self, finding: Finding) -> Occurrences:
        """The cases that are shown should not gainsay the "mostly" above them."""
        checked = finding.checked
        return typical(checked, self._circumstances) if finding.mostly else checked.misses

    def _cases(self, checked: Checked, among: Occurrences) -> Element | None:
        if isinstance(checked, Measured):
            return misses_figure(checked, checked.misses.starts.searchsorted(among.starts))
        options = self._subject.origin.options
        return cases_figure(
            self._chips, replace(checked, misses=among), self._findings.outcome, options
        )

    def _star_section(self) -> Element | None:
        stars = self._subject.stars
        if not stars:
            return None
        self._terms.add("Pattern")
        cards, lapsed = [], []
        for done, star in enumerate(stars):
            self._control.report("Counting the stars", done, len(stars))
            if (rule := star.rule.applied_to(self._database)) is not None:
                parts = self._star(star, rule, with_picture=done < _MOST_STAR_PICTURES)
                cards.append(tag("article.star", *parts))
            else:
                lapsed += [tag("p", star.in_full), tag("p.note", star.note) if star.note else None]
        if lapsed:
            why = "These were starred under other symbols or bins, so they have no figures here."
            lapsed[:0] = [tag("h3", "Stars that no longer apply"), tag("p.lead.faint", why)]
        return section("Rules and starred patterns", *cards, *lapsed)

    def _star(self, star: NamedRule, rule: Rule, with_picture: bool) -> Iterator[Part]:
        findings = self._findings
        yield tag("h3", tag("span.rank", "★"), " ", self._chips.pattern(rule.pattern))
        yield tag("p.sentence", star.name) if star.name else None
        yield tag("p.note", star.note) if star.note else None
        if (finding := findings.by_rule.get(rule)) is not None:
            yield tag("div.summary", tag("div", tag("p", finding.sentence)), bars_of(finding))
            if finding in findings:
                yield tag("p.small.faint", f"This is finding {findings.index(finding) + 1}.")
                return
            checked = finding.checked
        else:
            try:
                checked = check(rule, self._database)
            except InputError:  # such as a gap in time, on data that has lost its times
                yield tag("p.faint", "It cannot be counted on this data with these settings.")
                return
            yield self._star_summary(checked)
        if with_picture:
            yield self._cases(checked, checked.misses)

    def _star_summary(self, checked: Checked) -> Element:
        texts = [checked.sentence]
        if not isinstance(checked, Measured):
            texts.append(" ".join(self._star_figures(checked)))
        bars = None
        if (outcome := self._findings.outcome) is not None:
            rates = checked.rates(outcome)
            own, others = (f"{each.cases:,} of {each.total:,}" for each in rates)
            texts.append(f"Of the cases with it, {own} {outcome.words}, and otherwise {others}.")
            bars = rate_bars(rates, "with the pattern")
        return tag("div.summary", tag("div", *(tag("p", text) for text in texts)), bars)

    def _star_figures(self, checked: Checked) -> Iterator[str]:
        found = checked.misses
        database, pattern, table = self._database, found.pattern, self._subject.table
        among = f", in {counted(len(found.by_sequence[0]), 'sequence')}"
        yield f"It occurs {counted(len(found), 'time')}{among if len(database) > 1 else ''}."
        if found.undecided:
            yield f"In {found.undecided:,} more, too little was observed to tell."
        is_as_mined = table is not None and checked.rule.counts_as(table.result.settings.rules)
        if table is not None and is_as_mined and (row := table.row_of(pattern)) is not None:
            self._terms |= {
                "Held",
                *(("Chance", "Significant", "Surprise") if table.scores else ()),
            }
            yield evidence(table, row).partition("No score.")[0].rstrip()
        elif pattern.negations:
            self._terms.add("Occasion")
            others = counted(len(checked.kept), "other occasion")
            yield f"What is absent here did come on {others}."


def write_report(
    path: PathLike, subject: Subject, findings: FindingList, control: Control = UNWATCHED
) -> None:
    """A failure or a cancellation leaves the old file as it was."""
    write_page(_Page(subject, findings, control).whole(), path, control)
