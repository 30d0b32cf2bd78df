"""Loading or compiling the kernels before they are needed."""

from onp_core.analysis.table import tabulate
from onp_core.database import SequenceDatabase
from onp_core.mining.request import mine


def warm_up() -> None:
    tabulate(mine(SequenceDatabase.from_sequences(["abab", "abab"]), (0, 1), 2))
