"""Rules: learning them, reading them, and checking data against them."""

import os
from collections.abc import Iterable

from onp_core.api.arguments import checked_database, checked_table
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.base.errors import InputError
from onp_core.base.files import PathLike
from onp_core.base.late import pl
from onp_core.export.verdicts import CHECK_SHEETS
from onp_core.findings.finding import Finding
from onp_core.findings.learning.learn import learn_rules
from onp_core.mining.matching import Matcher
from onp_core.model.database import SequenceDatabase
from onp_core.rules.file.reader import RuleList, read_rule_file
from onp_core.rules.file.reading_keys import cut_as, read_for
from onp_core.rules.file.writer import save_learned, save_rules
from onp_core.rules.named import NamedRule
from onp_core.rules.series.fixing import with_levels
from onp_core.rules.verdicts import ResultList, check_rules


class Rules(RuleList):
    """A list of `NamedRule`, with what it takes to read new data for them.

    Attributes:
        reading: The file's `[reading]` table: how the data was read and cut into bins.
        notes: What was left out of learning, and why the list is empty.

    Example:
        >>> rules = onp_core.learn(onp_core.load([["order", "pay"]] * 50))
        >>> len(rules), str(rules[-1])
        (3, 'Expect only known symbols')
    """

    def save(self, path: PathLike) -> None:
        """Write a rules file. If one is there, its comments, order and further rules stay.

        Rules that were just learned replace a learned file instead, and refuse an edited one.

        Args:
            path: A `.toml` file.

        Example:
            >>> onp_core.learn(onp_core.load([["order", "pay"]] * 50)).save("orders.toml")
            >>> len(onp_core.read_rules("orders.toml"))
            3
        """
        (save_learned if self.is_learned else save_rules)(self, path)


class RuleResults(ResultList):
    """A `RuleResult` for each rule, in their order.

    Attributes:
        database: The data as it was checked, with the rules' bins.
        is_broken: Whether a rule is broken more than it tolerates.
        notes: What may explain the counts, such as a symbol that is nowhere in the data.

    Example:
        >>> rules = onp_core.learn(onp_core.load([["order", "pay"]] * 50))
        >>> onp_core.check(onp_core.load([["order", "pay"]]), rules).is_broken
        False
    """

    def to_frame(self, table: str = "rules") -> "pl.DataFrame":
        """The rows and columns of `onp check`, as a polars data frame.

        Args:
            table: A row for each of the "rules", or for each of their "misses".

        Returns:
            That table.

        Example:
            >>> rules = onp_core.learn(onp_core.load([["order", "pay"]] * 50))
            >>> new = onp_core.load([["order", "pay"], ["order"]])
            >>> onp_core.check(new, rules).to_frame("misses")["sequence"].to_list()
            [2]
        """
        return CHECK_SHEETS[checked_table(table, CHECK_SHEETS)](self).whole()


def learn(
    db: SequenceDatabase, *, progress: ProgressCallback | None = None, cancel: Cancel | None = None
) -> Rules:
    """Learn the rules that hold in the data, also those that it never breaks.

    Args:
        db: Data from `load`.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.

    Returns:
        The rules, with their deadlines, usual levels and tolerances, and the known symbols.

    Example:
        >>> print(onp_core.learn(onp_core.load([["order", "pay"]] * 50)))
        1. Before “pay”, expect “order”
        2. After “order”, expect “pay”
        3. Expect only known symbols
    """
    return Rules(**vars(learn_rules(checked_database(db), Control(progress, cancel))))


def read_rules(path: PathLike) -> Rules:
    """Read a rules file.

    Args:
        path: A `.toml` file that was learned, saved from the window or written by hand.

    Returns:
        Its rules, in the file's order.

    Example:
        >>> with open("pay.toml", "w") as file:
        ...     print('[[rule]]\\nafter = "order"\\nexpect = ["pay"]', file=file)
        >>> print(onp_core.read_rules("pay.toml"))
        1. After “order”, expect “pay”
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The rules file must be a path, not a {type(path).__name__}.")
    return Rules(**vars(read_rule_file(path)))


def _as_rule(given: object) -> NamedRule:
    if isinstance(given, Finding):
        return NamedRule(with_levels(given.rule, Matcher(given.checked.database)))
    if not isinstance(given, NamedRule):
        raise InputError(
            f"Rules come from learn, read_rules or findings; a {type(given).__name__} is none."
        )
    return given


def check(
    db: SequenceDatabase | PathLike,
    rules: Iterable[NamedRule | Finding],
    *,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
) -> RuleResults:
    """Check data against rules. Nothing is learned from the data, so a day of it is enough.

    Args:
        db: Data from `load`, which is cut into the rules' bins; or a file, which is read as the
            rules say.
        rules: From `learn` or `read_rules`. Findings and a project's stars will do too.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.

    Returns:
        A `RuleResult` for each rule.

    Example:
        >>> rules = onp_core.learn(onp_core.load([["order", "confirm", "pay"]] * 50))
        >>> for result in onp_core.check(onp_core.load([["order", "pay"]] * 4), rules):
        ...     if result.broken:
        ...         print(result.rule, result.broken, result.out_of, result.undecided)
        After “order”, expect “confirm” 4 4 0
        Before “pay”, expect “confirm” 4 4 0
    """
    control = Control(progress, cancel)
    is_a_list = isinstance(rules, Iterable) and not isinstance(rules, str)
    named = list(map(_as_rule, rules if is_a_list else [rules]))
    reading = rules.reading if isinstance(rules, RuleList) else {}
    if isinstance(db, str | os.PathLike):
        if not isinstance(rules, RuleList):
            raise InputError("These rules do not say how to read a file. Read it first, with load.")
        database = read_for(named, reading, db, control)[0]
    else:
        database = cut_as(reading, checked_database(db))
    return RuleResults(**vars(check_rules(named, database, control)))
