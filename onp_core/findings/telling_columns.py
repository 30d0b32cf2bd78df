"""Whether a table whose reading was only guessed tells more with all its series than with one."""

from onp_core.base.control import Control
from onp_core.findings import thresholds
from onp_core.findings.finder import Search
from onp_core.findings.kinds.lapse import MissedRoutines
from onp_core.findings.kinds.unanswered import UnansweredCauses
from onp_core.model.database import SequenceDatabase
from onp_core.reading.preview import Attempt, finish, open_and_guess
from onp_core.reading.tables.value_column import series_beside


def with_telling_columns(attempt: Attempt, control: Control) -> Attempt:
    """All the series, if the one that was guessed misses no routine and one goes unanswered."""
    if len(attempt.source.stored) > thresholds.BYTES_FOR_COLUMNS:
        return attempt
    attempt = open_and_guess(attempt, control)
    if attempt.table is None or len(series_beside(attempt.table, attempt.options)) < 2:
        return attempt
    alone = attempt.database or finish(attempt, control).database
    if alone is None or alone.values is None or _finds(MissedRoutines(), alone, control):
        return attempt
    together = attempt.with_series_together()
    database = finish(together, control).database
    return together if database and _finds(UnansweredCauses(), database, control) else attempt


def _finds(
    finder: MissedRoutines | UnansweredCauses, database: SequenceDatabase, control: Control
) -> bool:
    search = Search(database, None, 1, control)
    can_look = not (finder.why_unsuited(search) or finder.why_not(search))
    return can_look and bool(finder.propose(search))
