"""Loading or compiling the kernels before they are needed."""

from dataclasses import replace

import numpy as np

from onp_core.analysis.shuffling import Shuffling
from onp_core.analysis.surprise import scored
from onp_core.analysis.table import tabulate
from onp_core.database import SequenceDatabase
from onp_core.gaps import checked_gap
from onp_core.mining.matching import find_occurrences
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.pattern import Pattern


def warm_up() -> None:
    database = SequenceDatabase.from_sequences(["ababa", "abab"])
    request = Request(gap=(0, 1), minsup=2)
    scored(tabulate(mine_request(database, request)), Shuffling(shuffles=19))
    timed = replace(database, instants=np.arange(database.size).astype("datetime64[us]"))
    tabulate(mine_request(timed, replace(request, gap=checked_gap(("0", "1s")))))
    find_occurrences(timed, Pattern.parse("a[0,1s]!b"), request.rules)
