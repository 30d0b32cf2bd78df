"""Findings as tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from onp_core.base.late import pl
from onp_core.export.misses import sheet_of_misses
from onp_core.export.tables import Sheet, sequence_names, small_sheet
from onp_core.findings.finding import Finding, FindingList
from onp_core.findings.worst_cases import missing_words, worst_cases
from onp_core.results.texts import spans

_COLUMNS = {
    "kind": str,
    "pattern": str,
    "support": int,
    "out_of": int,
    "sentence": str,
    "mostly": str,
    "sequences": int,
    "undecided": int,
    "chance": float,
    "similar": str,
}
_RATE_COLUMNS = {
    f"{side}_{name}": int if name in ("cases", "total") else float
    for side in ("with", "otherwise")
    for name in ("cases", "total", "rate", "low", "high")
}
_LAST_COLUMNS = {"common": bool, "cases": str}


def _row(finding: Finding) -> list[object]:
    row: list[object] = [
        finding.kind,
        str(finding.pattern),
        finding.support,
        finding.out_of,
        finding.sentence,
        finding.mostly or None,
        len(finding.occurrences.by_sequence[0]),
        finding.undecided,
        finding.chance,
        "; ".join(str(each.pattern) for each in finding.similar) or None,
    ]
    for rate in finding.rates or ():
        row += [rate.cases, rate.total, rate.share, *rate.interval]
    return [*row, finding.is_common, finding.named_cases or None]


def findings_sheet(findings: FindingList) -> Sheet:
    columns = _COLUMNS | (_RATE_COLUMNS if findings.outcome else {}) | _LAST_COLUMNS
    return small_sheet(list(map(_row, findings)), **columns)


def cases_sheet(findings: FindingList) -> Sheet:
    """A row a sequence and a column a finding, with how often the sequence has it."""
    database = findings.database

    def pieces() -> Iterator[pl.DataFrame]:
        for span in spans(len(database)):
            numbers = np.arange(span.start, span.stop + 1)
            counts = [
                pl.Series(
                    f"{rank}: {finding.pattern}",
                    np.diff(finding.occurrences.sequences.searchsorted(numbers)),
                )
                for rank, finding in enumerate(findings, 1)
            ]
            yield pl.DataFrame([sequence_names(database, numbers[:-1]), *counts])

    return Sheet(len(database), pieces())


def misses_sheet(findings: FindingList) -> Sheet:
    listed = [(rank, each.kind, each.checked) for rank, each in enumerate(findings, 1)]
    return sheet_of_misses(findings.database, "finding", listed)


def worst_sheet(findings: FindingList) -> Sheet:
    """A row for each case that a finding blames, those that break most rules first."""
    blamed = worst_cases(findings)
    kinds, rows = np.unique(blamed.breaks, axis=0, return_inverse=True)
    texts = {
        "findings": [" ".join(map(str, np.flatnonzero(kind) + 1)) for kind in kinds],
        "missing": [missing_words(findings, kind) for kind in kinds],
    }
    frame = pl.DataFrame(
        [
            sequence_names(findings.database, blamed.sequences),
            pl.Series("broken", blamed.breaks.sum(axis=1)),
            *(pl.Series(name, texts[name], pl.String).gather(rows.ravel()) for name in texts),
        ]
    )
    return Sheet(len(frame), iter([frame]))


SHEETS = {
    "findings": findings_sheet,
    "cases": cases_sheet,
    "misses": misses_sheet,
    "worst": worst_sheet,
}
