"""Mining, and asking about one pattern."""

from typing import Unpack

from onp_core.api.arguments import checked_database, checked_pattern, request_of
from onp_core.api.keywords import takes_settings
from onp_core.api.result import MiningResult
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.base.setting import from_keywords
from onp_core.baselines.comparison import run_plan
from onp_core.baselines.methods import MethodRun, Plan, PlanKeywords
from onp_core.mining.matching import Occurrences
from onp_core.mining.request import MiningKeywords, Request, RuleKeywords
from onp_core.mining.result import Row
from onp_core.mining.run import mine_request
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import GapLimits
from onp_core.model.pattern import Pattern
from onp_core.results import gap_help
from onp_core.rules.check import occurrences_of


class CompareKeywords(PlanKeywords, MiningKeywords):
    pass


@takes_settings
def mine(
    db: SequenceDatabase,
    gap: GapLimits,
    minsup: int | str | None = None,
    *,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[MiningKeywords],
) -> MiningResult:
    """Find all frequent patterns.

    Args:
        db: Data from `load`.
        gap: The fewest and the most positions between two symbols. None is no maximum.
            Limits such as ("0", "2d"), or timedeltas, measure the time between them.
        minsup: How often a pattern must occur: a count, or a share of all symbols ("2%").
            With neither this nor `top`, one that gives about 300 patterns is chosen.
        threads: By default, one for each processor core.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The mining options of `onp mine`, with _ for -.

    Returns:
        The patterns. After `cancel`, or at a limit, it holds the finished lengths and its
        `complete` is False.

    Example:
        >>> result = onp_core.mine(onp_core.load(["abcabc"]), gap=(1, 1), minsup=2)
        >>> str(result[4].pattern), result[4].support
        ('a[1,1]¬ac', 2)
    """
    database, request = checked_database(db), request_of(gap, minsup, settings)
    return MiningResult.of(mine_request(database, request, threads, Control(progress, cancel)))


@takes_settings
def match(
    db: SequenceDatabase, pattern: str | Pattern | Row, **settings: Unpack[RuleKeywords]
) -> Occurrences:
    """Find where one pattern occurs, whether or not it is frequent.

    Args:
        db: Data from `load`.
        pattern: Its text, with ! for ¬; a `Pattern`; or a row of a result.
        **settings: `empty_gaps` and `strong`, as for `mine`. A row does not remember them.

    Returns:
        The occurrences, which share no position. Their number is the support. With an open
        end, as in "pay [0,2d] !ship", `undecided` counts those whose window is not over yet.

    Example:
        >>> list(onp_core.match(onp_core.load(["abcadc"]), "a[0,2]!bc"))
        [Occurrence(sequence=1, positions=(4, 6))]
    """
    asked = checked_pattern(checked_database(db), pattern)
    return occurrences_of(asked, from_keywords(Request, settings).rules_for(asked), db)


@takes_settings
def exceptions(
    db: SequenceDatabase, pattern: str | Pattern | Row, **settings: Unpack[RuleKeywords]
) -> Occurrences:
    """Find where a pattern's absent symbol did show up.

    Args:
        db: Data from `load`.
        pattern: Its text, with ! for ¬; a `Pattern`; or a row of a result.
        **settings: `empty_gaps` and `strong`, as for `mine`. A row does not remember them.

    Returns:
        The occurrences of the pattern without its negations that break one of them.

    Example:
        >>> list(onp_core.exceptions(onp_core.load(["abcadc"]), "a[0,2]!bc"))
        [Occurrence(sequence=1, positions=(1, 3))]
    """
    asked = checked_pattern(checked_database(db), pattern)
    return occurrences_of(asked, from_keywords(Request, settings).rules_for(asked), db, True)


def suggest_gap(db: SequenceDatabase, *, clock: bool = False) -> gap_help.Suggestion:
    """Suggest a gap: as far as a symbol still says something about a later one.

    Args:
        db: Data from `load`.
        clock: Suggest a gap in time, from the waits between events.

    Returns:
        The `gap`, and the `reason` in words.

    Example:
        >>> onp_core.suggest_gap(onp_core.load(["abcabc"])).gap
        Gap(low=0, high=2)
    """
    suggest = gap_help.suggest_clock_gap if clock else gap_help.suggest_gap
    return suggest(checked_database(db))


@takes_settings
def compare(
    db: SequenceDatabase,
    gap: GapLimits,
    minsup: int | str | None = None,
    *,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[CompareKeywords],
) -> list[MethodRun]:
    """Run the paper's methods on the same data.

    Args:
        db: Data from `load`.
        gap: The fewest and the most positions between two symbols. None is no maximum.
        minsup: How often a pattern must occur: a count, or a share of all symbols ("2%").
            With neither this nor `top`, one that gives about 300 patterns is chosen.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The options of `onp compare`, with _ for -.

    Returns:
        One run a method, with the columns of `onp compare` as attributes and its patterns
        as `frame`.

    Example:
        >>> db = onp_core.load(["abcabc"])
        >>> [run.patterns for run in onp_core.compare(db, (1, 1), 2, methods="ONP-Miner,ONP-ALL")]
        [3, 3]
    """
    database, request = checked_database(db), request_of(gap, minsup, settings)
    *_, runs = run_plan(database, request, from_keywords(Plan, settings), Control(progress, cancel))
    return runs
