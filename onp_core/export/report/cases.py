"""The picture of a pattern's cases, with its caption."""

from xml.etree.ElementTree import Element

from onp_core.export.report.chips import Chips
from onp_core.export.report.curves import Curves
from onp_core.export.report.examples import examples_of, further_names
from onp_core.export.report.markup import Part, tag
from onp_core.export.report.rows import EventRows
from onp_core.model.database import SequenceDatabase
from onp_core.reading.options import ReadOptions
from onp_core.results.outcome import Outcome
from onp_core.results.sentence import quoted
from onp_core.rules.check import Checked
from onp_core.rules.known import Strangers

_LONGEST_RECORD = 12
_MOST_NAMED = 10


def _is_curve(database: SequenceDatabase) -> bool:
    """A short record of numbers, such as six months of payments, reads better as a row."""
    return database.values is not None and database.longest > _LONGEST_RECORD


def _listed(names: list[str]) -> str:
    return ("; " if any("," in name for name in names) else ", ").join(names)


def cases_figure(
    chips: Chips, checked: Checked, outcome: Outcome | None, options: ReadOptions
) -> Element | None:
    """Only the cases' names, if the picture would be too crowded to read."""
    database, pattern = checked.database, checked.rule.pattern
    if isinstance(checked, Strangers):
        cases = dict.fromkeys(map(database.name, checked.misses.sequences[:_MOST_NAMED].tolist()))
        named = f"Some of its cases: {_listed(list(cases))}."
        return tag("p.small.faint", named) if cases and len(database) > 1 else None
    examples = examples_of(checked, outcome, bool(options.group))
    if not examples:
        return None
    own = [each for each in examples if not each.is_contrast]
    names = [each.name for each in own]
    further = further_names(checked.misses, own, bool(options.group))
    # One long case need not cost the picture.
    for shown in dict.fromkeys([len(examples), len(own)]):
        drawing: Curves | EventRows
        if _is_curve(database):
            drawing = Curves(chips, examples[:shown], pattern.gap.high is None)
        else:
            drawing = EventRows(chips, examples[:shown], options.columns)
        if not drawing.is_crowded:
            break
    else:
        return tag("p.small.faint", f"Some of its cases: {_listed([*names, *further])}.")
    caption: list[Part] = []
    if pattern.negations:
        absent = " or ".join(quoted(database, name) for name in dict.fromkeys(pattern.negated))
        caption += [tag("span.swatch"), f"Where {absent} was looked for. "]
    if isinstance(drawing, EventRows) and database.instants is not None:
        caption.append("Times count from the pattern's first event. ")
    caption.append(f"Other cases include {_listed(further)}. " if further else "")
    if isinstance(drawing, EventRows):
        caption += [f"{entry}. " for entry in drawing.key]
    description = f"Cases of this pattern: {_listed(names)}"
    return tag("figure", drawing.picture(description), tag("figcaption", *caption))
