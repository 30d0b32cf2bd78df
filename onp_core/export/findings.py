"""Findings as tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from onp_core.base.late import pl
from onp_core.export.tables import Sheet, sequence_names, small_sheet
from onp_core.findings.finding import Finding, Findings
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
    f"{side}_{name}": kind
    for side in ("with", "otherwise")
    for name, kind in {
        "cases": int,
        "total": int,
        "rate": float,
        "low": float,
        "high": float,
    }.items()
}


def _row(finding: Finding) -> list[object]:
    row: list[object] = [
        str(finding.kind),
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
    return row


def findings_sheet(findings: Findings) -> Sheet:
    columns = _COLUMNS | (_RATE_COLUMNS if findings.outcome else {})
    return small_sheet(list(map(_row, findings)), **columns)


def cases_sheet(findings: Findings) -> Sheet:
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
