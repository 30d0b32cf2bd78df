"""What comes next, and whether the patterns are right about it."""

from typing import Unpack

from onp_core.api.arguments import checked_database, request_of
from onp_core.api.keywords import takes_settings
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.mining.request import MiningKeywords
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import GapLimits
from onp_core.prediction.backtest import Backtest, run_backtest
from onp_core.prediction.what_next import Likeliest, Prediction, outlook, place_of


@takes_settings
def predict(
    db: SequenceDatabase,
    gap: GapLimits,
    minsup: int | str | None = None,
    *,
    at: tuple[int, int] | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[MiningKeywords],
) -> list[Prediction]:
    """Say what the patterns under way at a point predict.

    Args:
        db: Data from `load`.
        gap: The fewest and the most positions between two symbols. None is no maximum.
        minsup: How often a pattern must occur: a count, or a share of all symbols ("2%").
            With neither this nor `top`, one that gives about 300 patterns is chosen.
        at: A sequence and a position, from 1; by default the end. Nothing after it is used.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The mining options of `onp mine`, with _ for -.

    Returns:
        The predictions, most confident first.

    Example:
        >>> best = onp_core.predict(onp_core.load(["abc" * 5 + "a"]), (0, 0), 3)[0]
        >>> best.symbol, best.confidence
        ('b', 1.0)
    """
    database, request = checked_database(db), request_of(gap, minsup, settings)
    place, control = place_of(database, at), Control(progress, cancel)
    return outlook(database, request, place, control, with_calendar=False).predictions


@takes_settings
def likeliest(
    db: SequenceDatabase,
    gap: GapLimits,
    minsup: int | str | None = None,
    *,
    at: tuple[int, int] | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[MiningKeywords],
) -> Likeliest | None:
    """Say what the patterns and the calendar predict together.

    Args:
        db: Data from `load`.
        gap: The fewest and the most positions between two symbols. None is no maximum.
        minsup: How often a pattern must occur: a count, or a share of all symbols ("2%").
            With neither this nor `top`, one that gives about 300 patterns is chosen.
        at: A sequence and a position, from 1; by default the end. Nothing after it is used.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The mining options of `onp mine`, with _ for -.

    Returns:
        The `symbol`, its `confidence` among so many like `cases`, and a `sentence`. None if the
        data has no times, or too few like cases.

    Example:
        >>> days = [{"day": f"2025-03-{day:02}", "state": "ab"[day % 2]} for day in range(1, 31)]
        >>> onp_core.likeliest(onp_core.load(days, time="day", value="state"), (0, 0), 3).symbol
        'b'
    """
    database, request = checked_database(db), request_of(gap, minsup, settings)
    return outlook(database, request, place_of(database, at), Control(progress, cancel)).likeliest


@takes_settings
def backtest(
    db: SequenceDatabase,
    gap: GapLimits,
    minsup: int | str | None = None,
    *,
    earlier: float = 0.7,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[MiningKeywords],
) -> Backtest:
    """Mine the earlier part of the data and predict the rest, beside plain methods.

    Args:
        db: Data from `load`.
        gap: The fewest and the most positions between two symbols. None is no maximum.
        minsup: How often a pattern must occur: a count, or a share of all symbols ("2%").
            With neither this nor `top`, one that gives about 300 patterns is chosen.
        earlier: The share of the data to mine.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The mining options of `onp mine`, with _ for -.

    Returns:
        Its `trials`, one a method, the number of `points` predicted, a `verdict` in words,
        and the `winner`: the name of a method, or None if it is a draw.

    Example:
        >>> onp_core.backtest(onp_core.load(["abc" * 20]), (0, 0), 10).trials[0].accuracy
        1.0
    """
    database, request = checked_database(db), request_of(gap, minsup, settings)
    return run_backtest(database, request, earlier, Control(progress, cancel))
