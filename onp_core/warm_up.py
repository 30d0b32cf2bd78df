"""Loading or compiling the kernels before they are needed."""

from dataclasses import replace

import numpy as np

from onp_core.mining.equal_sequences import FEWEST_SEQUENCES
from onp_core.mining.matching import Matcher
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import checked_gap
from onp_core.model.pattern import Pattern
from onp_core.results.shuffling import Shuffling
from onp_core.results.surprise import scored
from onp_core.results.table import tabulate


def warm_up() -> None:
    database = SequenceDatabase.from_sequences(["ababa", "abab"] * FEWEST_SEQUENCES)
    request = Request(gap=(0, 1), minsup=2, max_length=3)
    table = tabulate(mine_request(database, request))
    for shuffle in ("pairs", "plain"):
        scored(table, Shuffling(shuffle, shuffles=19))
    mine_request(SequenceDatabase.from_sequences(["abc" * 30]), replace(request, gap=(0, None)))
    timed = replace(database, instants=np.arange(database.size).astype("datetime64[us]"))
    tabulate(mine_request(timed, replace(request, gap=checked_gap(("0", "1s")))))
    Matcher(timed).find(Pattern.parse("a[0,1s]!b"), request.rules)


if __name__ == "__main__":
    warm_up()
