"""Findings."""

from onp_core.api.arguments import checked_database, checked_table
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.base.late import pl
from onp_core.export.findings import SHEETS
from onp_core.findings.finding import Finding as Finding
from onp_core.findings.finding import FindingList
from onp_core.findings.search import TOP, find_findings
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern


class Findings(FindingList):
    """A list of `Finding`, best first.

    Attributes:
        database: The data that was searched.
        notes: What was not searched or was narrowed, stray dates, and why the list is empty.

    Example:
        >>> found = onp_core.findings(onp_core.load(["abc"]))
        >>> len(found), found.notes[0].split(":")[0]
        (0, 'No findings')
    """

    def of_pattern(self, pattern: Pattern) -> Finding | None:
        """The finding, or the statement beneath one, that has this pattern."""
        return next((each for each in self.by_rule.values() if each.pattern == pattern), None)

    def to_frame(self, table: str = "findings") -> "pl.DataFrame":
        """The rows and columns of `onp findings`, as a polars data frame.

        Args:
            table: A row for each of the "findings", for each of their "misses", for each of
                the "cases", or for the "worst" cases, which break the most rules.

        Returns:
            That table.

        Example:
            >>> log = [["order", "confirm", "pay"]] * 95 + [["order", "pay"]] * 5
            >>> onp_core.findings(onp_core.load(log)).to_frame("misses")["sequence"].to_list()
            [96, 97, 98, 99, 100]
        """
        return SHEETS[checked_table(table, SHEETS)](self).whole()


def findings(
    db: SequenceDatabase,
    top: int = TOP,
    *,
    outcome: str | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
) -> Findings:
    """Find the few absences that are worth knowing about. It needs no gap and no minsup.

    Args:
        db: Data from `load`.
        top: The most findings to give.
        outcome: "column" or "column=value", of a column that was loaded among the `attributes`,
            or "weekend". The findings are then the absences that go with it.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.

    Returns:
        Each `Finding`, best first. The list is empty if nothing stands out from chance.

    Example:
        >>> log = [["order", "confirm", "pay"]] * 95 + [["order", "pay"]] * 5
        >>> print(onp_core.findings(onp_core.load(log))[0].sentence)
        In 5 of 100 cases, “order” was followed by “pay” with no “confirm” between.
    """
    found = find_findings(checked_database(db), top, outcome, Control(progress, cancel))
    return Findings(**vars(found))
