"""The report of a check: every rule in a table, and then the misses."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.files import PathLike
from onp_core.base.words import capitalised
from onp_core.export.report import account
from onp_core.export.report.cases import cases_figure
from onp_core.export.report.chips import Chips
from onp_core.export.report.frame import page_of, section, write_page
from onp_core.export.report.markup import fact_list, tag
from onp_core.export.report.misses import misses_figure
from onp_core.export.report.subject import Subject
from onp_core.rules.series.measured import Measured
from onp_core.rules.verdicts import BROKEN, KEPT, TOLERATED, ResultList, RuleResult, summary_of

_MOST_PICTURES = 20
_FIGURES = ("Broken", "Out of", "Undecided", "Tolerated")
_LOOKS = {BROKEN: "td.status.broken", KEPT: "td.status", TOLERATED: "td.status"}


def _table(results: ResultList) -> Element:
    titles = tag("th", "Rule"), *(tag("th.number", each) for each in _FIGURES), tag("th", "Status")
    lines = (
        tag(
            "tr",
            tag("td", f"{number}. {each.rule}"),
            *(
                tag("td.number", f"{count:,}")
                for count in (each.broken, each.out_of, each.undecided, each.tolerated)
            ),
            tag(_LOOKS.get(each.status, "td.status.faint"), capitalised(each.status)),
        )
        for number, each in enumerate(results, 1)
    )
    return tag("table", tag("thead", tag("tr", *titles)), tag("tbody", *lines))


def _picture(result: RuleResult, subject: Subject, chips: Chips) -> Element | None:
    checked = result.checked
    if isinstance(checked, Measured):
        return misses_figure(checked, np.arange(checked.broken))
    return cases_figure(chips, checked, None, subject.origin.options)


def write_check_report(
    path: PathLike, subject: Subject, results: ResultList, control: Control = UNWATCHED
) -> None:
    subject, chips = replace(subject, database=results.database), Chips(results.database)
    missed = [(number, each) for number, each in enumerate(results, 1) if each.broken]
    cards = []
    for done, (number, each) in enumerate(
        sorted(missed, key=lambda pair: pair[1].status != BROKEN)
    ):
        control.report("Drawing the misses", done, len(missed))
        cards.append(
            tag(
                "article.finding",
                tag(
                    "h3",
                    tag("span.rank", str(number)),
                    " ",
                    chips.pattern(each.checked.rule.pattern),
                ),
                tag("p.sentence", f"{str(each.rule).rstrip('.')}. {each.figures}"),
                tag("p.note", each.rule.note) if each.rule.note else None,
                _picture(each, subject, chips) if done < _MOST_PICTURES else None,
            )
        )
    page = page_of(
        f"Check of {subject.origin.name}",
        chips,
        section(
            "Rules",
            tag("p.sentence", summary_of(results)),
            *(tag("p.faint", note) for note in results.notes),
            _table(results),
        ),
        section("Misses", *cards) if cards else None,
        section("The data", fact_list(account.data_facts(subject))),
    )
    write_page(page, path, control)
