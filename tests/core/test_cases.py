"""Small made-up files that are easy to misread, with the right answers."""

import json
from itertools import groupby

import pytest

from tests.support import ROOT

FOLDERS = [ROOT / "tests" / "fixtures" / name for name in ("cases", "more_cases")]
CASES = [
    case | {"folder": folder}
    for folder in FOLDERS
    for case in json.loads((folder / "cases.json").read_text("utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(onp, case):
    ran = onp("convert", case["folder"] / case["file"], *case["read"])
    if "refusal" in case or (ran.status == 2 and "or_refusal" in case):
        ran.refused(case.get("refusal") or case["or_refusal"])
        return
    assert ran.status == 0, ran.err
    if "sequences" in case:
        sequences = groupby(ran.rows, lambda row: row["sequence"])
        symbols = [" ".join(row["symbol"] for row in rows) for _, rows in sequences]
        assert symbols == case["sequences"]
    if "note" in case:
        assert case["note"] in ran.err
