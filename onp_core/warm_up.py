"""Loading or compiling the kernels before they are needed."""

from onp_core.analysis.families import absence_shares
from onp_core.analysis.surprise import Shuffling, scored
from onp_core.analysis.table import tabulate
from onp_core.database import SequenceDatabase
from onp_core.mining.matching import match
from onp_core.mining.request import mine


def warm_up() -> None:
    database = SequenceDatabase.from_sequences(["ababa", "abab"])
    scored(tabulate(mine(database, (0, 1), 2)), Shuffling(shuffles=19))
    absence_shares(match(database, "a[0,1]b"))
