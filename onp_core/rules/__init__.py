"""Rules, checking them on data, and what is shown of a rule that was checked."""

from onp_core.rules import clauses, known  # noqa: F401 (they register their counts)
from onp_core.rules.series import lapses, silences, unanswered  # noqa: F401 (they register their counts)
