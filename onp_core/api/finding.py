"""Findings."""

from onp_core.api.arguments import checked_database
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.findings.finding import Findings
from onp_core.findings.search import TOP, find_findings
from onp_core.model.database import SequenceDatabase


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
    return find_findings(checked_database(db), top, outcome, Control(progress, cancel))
