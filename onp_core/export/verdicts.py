"""The results of a check as tables."""

from onp_core.base.late import pl
from onp_core.export.misses import sheet_of_misses
from onp_core.export.tables import Sheet, small_sheet
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Answer, Known, Routine, Stream
from onp_core.model.sequence_names import unique_names
from onp_core.rules.verdicts import ResultList

_KINDS: dict[type[Pattern], str] = {
    Routine: "lapse",
    Stream: "silence",
    Answer: "unanswered",
    Known: "unknown",
}


def _titles(results: ResultList) -> list[str]:
    """They differ, so that the two tables can be joined."""
    return unique_names(pl.Series([str(each.rule) for each in results])).to_list()


def rules_sheet(results: ResultList) -> Sheet:
    rows = [
        (title, each.broken, each.out_of, each.undecided, each.tolerated, each.status)
        for title, each in zip(_titles(results), results, strict=True)
    ]
    return small_sheet(
        rows, rule=str, broken=int, out_of=int, undecided=int, tolerated=int, status=str
    )


def _kind(pattern: Pattern) -> str:
    return _KINDS.get(type(pattern), "missing" if pattern.negations else "present")


def rule_misses_sheet(results: ResultList) -> Sheet:
    database, titled = results.database, list(zip(_titles(results), results, strict=True))
    listed = [(title, _kind(each.rule.pattern), each.checked) for title, each in titled]
    statuses: dict[int | str, str] = {title: each.status for title, each in titled}
    has_symbols = database.values is None and not database.lanes
    return sheet_of_misses(database, "rule", listed, has_symbols, statuses)


CHECK_SHEETS = {"rules": rules_sheet, "misses": rule_misses_sheet}
