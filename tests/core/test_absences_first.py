"""The order that puts the absences which say something first."""

import numpy as np
import pytest

from onp_core import SequenceDatabase
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.results.evidence import evidence
from onp_core.results.listing import ABSENCES_FIRST, Arrangement, arrange
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import scored
from onp_core.results.table import tabulate


def table_of(sequences, gap, minsup):
    database = SequenceDatabase.from_sequences(sequences)
    return tabulate(mine_request(database, Request(gap=gap, minsup=minsup, max_length=4)))


def texts(table, rows):
    return [str(table.result[int(row)].pattern) for row in rows]


def said_by(table, row):
    """Worked out one pattern at a time: what it says, or None."""
    pattern = table.result[row].pattern
    gaps = [gap for gap, symbol in enumerate(pattern.absent) if symbol is not None]
    out_of = table.held.out_of[table.held.starts[row] : table.held.starts[row + 1]].tolist()
    if gaps and table.scores and table.scores.significant[row] and not table.slight[row]:
        gap = gaps[table.scores.weakest[row]]
    elif gaps and table.result[row].support / min(out_of) <= 0.98:
        gap = gaps[out_of.index(min(out_of))]
    else:
        return None
    return pattern.symbols[gap], pattern.absent[gap], pattern.symbols[gap + 1]


@pytest.mark.parametrize("seed", range(8))
def test_each_point_is_made_once_and_no_pattern_is_lost(seed):
    random = np.random.default_rng(seed)
    letters = "".join(random.choice(list("abcde"), 900, p=[0.4, 0.3, 0.2, 0.095, 0.005]))
    table = table_of([letters.replace("acb", "aab")], (0, 2), 25)
    table = scored(table, Shuffling()) if seed % 2 else table
    listing = arrange(table, ABSENCES_FIRST)
    points = {row: said_by(table, row) for row in listing.rows.tolist()}
    leading = [points[row] for row in listing.absences.tolist()]
    assert len(leading) > 5
    assert sorted(leading) == sorted(set(points.values()) - {None})
    assert listing.heads[: len(leading)].tolist() == listing.absences.tolist()
    for head in listing.absences.tolist():
        copies = [row for row, point in points.items() if point == points[head] and row != head]
        assert sorted(listing.lines_under(head).tolist()) == sorted(copies)
    listed = [row for head in listing.heads.tolist() for row in (head, *listing.members_of(head))]
    assert sorted(listed) == sorted(arrange(table, Arrangement()).rows.tolist())


def test_an_absence_that_is_sometimes_broken_leads_its_copies_and_the_filler():
    table = table_of(["acbd"] * 30 + ["axbd"] * 10 + ["yz"], (0, 1), 30)
    listing = arrange(table, ABSENCES_FIRST)
    assert texts(table, listing.absences) == ["a[0,1]¬xb"]
    assert texts(table, listing.lines_under(int(listing.heads[0]))) == ["a[0,1]¬xb[0,1]d"]
    assert "a[0,1]¬yb" in texts(table, listing.rows[2:])


def test_naming_a_neighbour_comes_after_naming_a_third_symbol():
    table = table_of(["aab", "acb", "acb"] * 20 + ["axb"] * 3, (1, 1), 30)
    leading = texts(table, arrange(table, ABSENCES_FIRST).absences)
    assert leading == ["a[1,1]¬xb", "a[1,1]¬ab"]


def test_more_matches_than_occasions_are_a_count_and_no_share():
    random = np.random.default_rng(0)
    sequences = ["".join(random.choice(list("abc"), 14)) for _ in range(300)]
    beyond = [
        (table, int(row))
        for table in (table_of([each], (0, 2), 2) for each in sequences)
        for row in np.flatnonzero(table.column("held") > 1)
    ]
    assert beyond
    for table, row in beyond:
        negation = table.shown_negation(row)
        more = negation.support - negation.out_of
        assert table.text("held", row) == f"all +{more}"
        assert f"and {more} more fit in" in evidence(table, row)
        assert "%" not in evidence(table, row)


def test_nothing_is_called_filler_while_scores_are_still_to_come():
    listing = arrange(table_of(["acb"] * 9 + ["xyz"], (1, 1), 5), ABSENCES_FIRST)
    assert not listing.has_only_filler(can_be_scored=True)
    assert listing.has_only_filler(can_be_scored=False)
