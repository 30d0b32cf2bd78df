"""The report's table of frequent patterns, under the settings and filters that gave it."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from onp_core.base.control import Control
from onp_core.base.words import counted
from onp_core.export.report.account import filter_words, mining_facts
from onp_core.export.report.chips import Chips
from onp_core.export.report.markup import fact_list, tag
from onp_core.export.report.subject import Subject
from onp_core.results.evidence import OLD_SCORES
from onp_core.results.listing import BY_ABSENCE, Arrangement, arrange
from onp_core.results.outcome import Outcome
from onp_core.results.pattern_rates import RATE_TITLES, pattern_rates
from onp_core.results.table import PatternTable

_MOST_ROWS = 30
_SEEN_IN_THE_CHIPS = ("length", "negations")


def _title(name: str) -> str:
    return RATE_TITLES.get(name, name.capitalize())


def _order_words(table: PatternTable, arrangement: Arrangement) -> str:
    if arrangement.sort_by == "pattern":
        return "in the order of their symbols" + (", backwards" if arrangement.descending else "")
    if arrangement.sort_by == BY_ABSENCE:
        return "the absences that say something first"
    name = arrangement.sort_by if arrangement.sort_by in table.column_names else "support"
    return f"by “{_title(name)}”, {'highest' if arrangement.descending else 'lowest'} first"


def _line(table: PatternTable, row: int, names: list[str], chips: Chips) -> Element:
    figures = {name: table.text(name, row) for name in names}
    if table.slight[row]:
        figures["significant"] = "slight"
    pattern = tag("td", chips.pattern(table.result[row].pattern, with_gap=False))
    return tag("tr", pattern, *(tag("td.number", text) for text in figures.values()))


def table_parts(
    subject: Subject, outcome: Outcome | None, chips: Chips, terms: set[str], control: Control
) -> Iterator[Element]:
    """Nothing if nothing was mined. The terms that it uses are added to `terms`."""
    table, arrangement = subject.table, subject.arrangement
    if table is None:
        if subject.remark:
            yield tag("p.faint", subject.remark)
        return
    if outcome is not None:
        table = replace(table, rates=pattern_rates(table.result, outcome, None, control))
    filters = filter_words(subject.database, arrangement.filter, table.scores is not None)
    yield fact_list([*mining_facts(subject, table), ("Filters", filters)])
    terms |= {"Pattern", "Gap", "Support", "Length", "Positive, negative"}
    terms.add(_title(arrangement.filter.reduction or ""))
    listing = arrange(table, arrangement, control)
    rows = np.append(listing.absences, listing.rows[~np.isin(listing.rows, listing.absences)])
    if not len(rows):
        yield tag("p", "No pattern passes the filters.")
        return
    hidden = {*_SEEN_IN_THE_CHIPS, *(["sequences"] if len(subject.database) == 1 else [])}
    names = [name for name in table.column_names if name not in hidden - {arrangement.sort_by}]
    terms.update(map(_title, names), [] if table.scores is None else ["Chance"])
    count = counted(len(rows), "pattern")
    shown = f"The first {_MOST_ROWS} of {count}" if len(rows) > _MOST_ROWS else count
    yield tag("h3", f"{shown}, {_order_words(table, arrangement)}")
    if table.scores is not None and table.scores.are_old:
        yield tag("p.lead.faint", OLD_SCORES)
    titles = tag("tr", tag("th", "Pattern"), *(tag("th.number", _title(name)) for name in names))
    lines = (_line(table, row, names, chips) for row in rows[:_MOST_ROWS].tolist())
    yield tag("table", tag("thead", titles), tag("tbody", *lines))
