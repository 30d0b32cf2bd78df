"""The paper's datasets against answers from a separate implementation."""

import polars as pl
import pytest

from tests.support import expected_case, read_csv, shared


@pytest.mark.parametrize("index", range(20))
def test_case(onp, tmp_path, index):
    case, output = expected_case("mining", index), tmp_path / "out.csv"
    ran = onp("mine", shared(case["file"]), *case["args"], "-o", output)
    assert ran.status == 0
    assert f"; {case['candidates']:,} candidates" in ran.err
    frame = pl.read_csv(output)
    longer = frame.filter(pl.col("length") > 1)
    late_negation = longer["pattern"].str.contains(r"^(?:[^\]]*\]){3}.*¬")
    assert {
        "single_symbols": len(frame) - len(longer),
        "patterns": len(longer),
        "negative": (longer["negations"] > 0).sum(),
        "support_sum": longer["support"].sum(),
        "no_late_negation": (~late_negation).sum(),
    }.items() <= case.items()
    assert frame.equals(
        frame.sort("length", "support", descending=[False, True], maintain_order=True)
    )
    if "listing" in case:
        listing = [
            (row["pattern"], int(row["support"])) for row in read_csv(shared(case["listing"]))
        ]
        assert sorted(frame.select("pattern", "support").rows()) == sorted(listing)
