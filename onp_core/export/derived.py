"""Tables worked out from a result: positions, predictions, and supports per sequence."""

from __future__ import annotations

import numpy as np

from onp_core.base import limits
from onp_core.base.control import UNWATCHED, Control
from onp_core.base.late import pl
from onp_core.export.tables import Sheet, sequence_names, small_sheet
from onp_core.mining.counting import counter_for
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array
from onp_core.prediction.backtest import Backtest
from onp_core.prediction.what_next import Outlook
from onp_core.results.positions import position_counts
from onp_core.results.texts import pattern_texts, spans
from onp_core.rules.check import Checked
from onp_core.rules.deadlines import Delays
from onp_core.rules.waits import NEVER

_CELLS_A_PIECE = 1_000_000


def position_sheet(result: FrequentPatterns, among: Array) -> Sheet:
    rows = [
        (length, each.spot.first, each.place, each.holds, each.patterns)
        for length in range(2, len(result.levels) + 1)
        for each in position_counts(result, length, among)
    ]
    return small_sheet(rows, length=int, first=str, place=str, holds=str, patterns=int)


def prediction_sheet(ahead: Outlook) -> Sheet:
    rows = [(str(each.pattern), *each[1:]) for each in ahead.predictions]
    return small_sheet(
        rows, pattern=str, predicts=str, earliest=int, latest=int, confidence=float, cases=int
    )


def backtest_sheet(outcome: Backtest) -> Sheet:
    return small_sheet(
        outcome.trials, method=str, coverage=float, accuracy=float, accuracy_on_shared=float
    )


def missed_sheet(delays: Delays, checked: Checked) -> Sheet:
    """A row for each time that the deadline was missed, with how long it took instead."""
    database = delays.database
    places = checked.misses.starts
    waits = delays.of_misses(checked)

    def piece(span: slice) -> pl.DataFrame:
        sequences = database.sequence_at(places[span])
        is_never = waits[span] == NEVER
        columns = [
            sequence_names(database, sequences),
            pl.Series("position", places[span] - database.offsets[sequences] + 1),
        ]
        if database.times is not None:
            columns.append(pl.Series("time", database.times[places[span]]))
        delay = (
            pl.Series("delay_seconds", waits[span] / 1e6)
            if delays.in_time
            else pl.Series("delay_steps", waits[span])
        )
        outcome = pl.Series("outcome", np.where(is_never, "never", "late"), pl.String)
        return pl.DataFrame([*columns, outcome, delay.set(pl.Series(is_never), None)])

    return Sheet(len(places), map(piece, spans(len(places))))


def feature_sheet(result: FrequentPatterns, rows: Array, control: Control = UNWATCHED) -> Sheet:
    """A row a sequence and a column a pattern, holding its support there."""
    database = result.database
    cure = "Filter or select fewer patterns first."
    limits.refuse_above(limits.FEATURE_COLUMNS, len(rows), "patterns", cure)
    limits.refuse_above(limits.FEATURE_CELLS, len(rows) * len(database), "cells", cure)
    counter = counter_for(database, result.settings.rules, threads=1)
    supports = np.zeros((len(rows), len(database)), np.int32)
    for done, row in enumerate(rows):
        control.report(f"Counting pattern {done:,} of {len(rows):,}", done, len(rows))
        starts = counter.locate(result.terms(row))[:, 0]
        supports[done] = np.diff(starts.searchsorted(database.offsets))
    # In quotes it is the same pattern, and no longer the first column's name.
    names = pattern_texts(result, rows).replace("sequence", '"sequence"')

    def piece(span: slice) -> pl.DataFrame:
        first = sequence_names(database, np.arange(span.start, span.stop))
        return pl.DataFrame([first, *map(pl.Series, names, supports[:, span])])

    return Sheet(len(database), map(piece, spans(len(database), _CELLS_A_PIECE // (len(rows) + 1))))
