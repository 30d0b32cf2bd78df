"""Prediction as it is called from Python."""

from typing import Any

from onp_core.database import SequenceDatabase
from onp_core.mining.settings import Request
from onp_core.prediction.backtest import Backtest, run_backtest
from onp_core.prediction.what_next import Prediction, outlook, place_of


def predict(
    db: SequenceDatabase,
    gap: tuple[int, int | None],
    minsup: int | str | None = None,
    *,
    at: tuple[int, int] | None = None,
    **settings: Any,
) -> list[Prediction]:
    """What the patterns under way predict, most confident first.

    `at` is a sequence and a position, from 1; by default the end. Nothing after it is used.
    """
    return outlook(db, Request.of(gap=gap, minsup=minsup, **settings), place_of(db, at)).predictions


def backtest(
    db: SequenceDatabase,
    gap: tuple[int, int | None],
    minsup: int | str | None = None,
    *,
    earlier: float = 0.7,
    **settings: Any,
) -> Backtest:
    """Mine the `earlier` share of the data and predict the rest, beside plain methods."""
    return run_backtest(db, Request.of(gap=gap, minsup=minsup, **settings), earlier)
