"""Counting on lists of places, for clock gaps and for open ends."""

from collections.abc import Sequence

import numpy as np

from onp_core import kernels
from onp_core.kernels.layout import (
    FIRST,
    LONE_STRONG,
    STATE_COLUMNS,
    STOP,
    STRETCH_COLUMNS,
    SYMBOL_BITS,
    TIES_START,
    TIES_STOP,
    WINDOW_COLUMNS,
    ListSpace,
    PlaceLists,
    Query,
    WorkQueue,
)
from onp_core.mining import windows
from onp_core.mining.equal_sequences import weights_of_firsts
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.support_counter import SupportCounter
from onp_core.mining.workers import run_together
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.sequences import offsets_of

# Work is measured in places visited.
_WORK_PER_BATCH = 16_000_000
_WORK_PER_TURN = 20_000
_MOST_IN_A_BATCH = 50_000
_NOWHERE = np.empty((0, 0), np.int64)


def window_rows(database: SequenceDatabase, rules: MatchRules, places: Array) -> Array:
    """These places' rows of the table that `kernels.layout` describes."""
    low, high = windows.distances(rules.gap)
    reach = windows.within(database, places, rules.gap, max(low, 1), high)
    tied = windows.ties(database, places, rules.gap)
    rows = np.zeros((len(places), WINDOW_COLUMNS), np.int32)
    stops = reach.stops
    if rules.strong:
        stops, rows[:, LONE_STRONG] = _cut_at_strong(database, rules, places, tied.starts, stops)
    rows[:, FIRST] = reach.starts - places
    rows[:, STOP] = stops - places
    rows[:, TIES_START] = tied.starts - places
    rows[:, TIES_STOP] = tied.stops - places
    return rows


def _cut_at_strong(
    database: SequenceDatabase, rules: MatchRules, places: Array, ties_start: Array, stops: Array
) -> tuple[Array, Array]:
    """Windows end at the time of the next strong symbol. If it is alone there, it may follow."""
    strong = np.flatnonzero(np.isin(database.codes, database.encode(rules.strong)))
    tied = windows.ties(database, strong, rules.gap)
    is_alone = np.append(tied.tally(strong) == 1, False)
    barred_from = np.append(tied.starts, database.size)
    strong = np.append(strong, database.size)
    nearest = strong.searchsorted(ties_start)
    nearest[strong[nearest] == places] += 1
    may_follow = is_alone[nearest] & (strong[nearest] < stops)
    return np.minimum(stops, barred_from[nearest]), np.where(
        may_follow, strong[nearest] - places, 0
    )


def _space(used: Array, length: int, longest_list: int) -> ListSpace:
    return ListSpace(
        used=used,
        state=np.empty((length, STATE_COLUMNS), np.int64),
        viable=np.empty((length, longest_list + 1), np.int32),
        firsts=np.empty((longest_list + 1, length), np.int32),
        tallies=np.empty((longest_list, STRETCH_COLUMNS), np.int64),
        intruded=np.empty((longest_list // 64 + 1, length - 1, SYMBOL_BITS), np.int64),
    )


def _spans_of(lists: Sequence[Array]) -> Array:
    """Where each begins and ends, once they lie end to end."""
    edges = offsets_of([len(each) for each in lists])
    return np.column_stack((edges[:-1], edges[1:]))


def _hidden(database: SequenceDatabase, blanks: list[Array], size: int) -> Array:
    hidden = np.zeros(size if any(map(len, blanks)) else 0, np.int64)
    for lane, places in enumerate(blanks[:-1]):
        codes = np.flatnonzero(database.lane_of == lane)
        hidden[places] |= np.bitwise_or.reduce(1 << (codes % SYMBOL_BITS))
    return hidden


def _by_family(terms: Array) -> tuple[Array, Array]:
    """An order in which those with one positive form stand together, and where each form begins."""
    order = np.lexsort(terms.T[::2])
    forms = terms[order, ::2]
    return order, np.flatnonzero(np.r_[True, (forms[1:] != forms[:-1]).any(axis=1), True])


class ListCounter(SupportCounter):
    """Sequences whose symbols and windows agree are walked once, and weighed."""

    def __init__(
        self, database: SequenceDatabase, rules: MatchRules, threads: int | None = None
    ) -> None:
        super().__init__(database, rules, threads)
        table = window_rows(database, rules, np.arange(database.size))
        weights = weights_of_firsts(database.codes, table, database.offsets)
        is_kept = np.repeat(weights > 0, database.lengths)
        codes = database.codes[is_kept]
        sequences = np.repeat(np.arange(len(database), dtype=np.int32), database.lengths)[is_kept]
        narrow = codes.astype(np.min_scalar_type(len(database.alphabet)))  # which sorts faster
        places = narrow.argsort(kind="stable").astype(np.int32)
        counts = np.bincount(codes, minlength=len(database.alphabet))
        kept_before = is_kept.cumsum(dtype=np.int32) - 1
        # The last list is for the symbols of no column.
        blanks = [*(kept_before[each[is_kept[each]]] for each in database.blanks), places[:0]]
        self._lists = PlaceLists(
            places=places,
            starts=offsets_of(counts),
            blanks=np.concatenate(blanks, dtype=np.int32),
            blank_spans=_spans_of(blanks)[
                database.lane_of if database.lanes else np.zeros_like(counts)
            ],
            codes=codes,
            hidden=_hidden(database, blanks, len(codes)),
            windows=table if is_kept.all() else table[is_kept],
            sequences=sequences,
            weights=weights,
            weight_before=offsets_of(weights[sequences[places]]),
            least_negated=rules.negated_low + 1,
        )
        self._longest_list = int(counts.max(initial=0)) + 10
        self._used: dict[int, Array] = {}

    def scratch_bytes(self, length: int) -> int:
        by_stretch = 8 * STRETCH_COLUMNS + 16 * length
        return (8 * len(self._lists.places) + by_stretch * self._longest_list) * self.threads

    def batch_size(self, length: int) -> int:
        by_work = self.threads * _WORK_PER_BATCH // (self._longest_list * length)
        return max(self.threads, min(by_work, _MOST_IN_A_BATCH))

    def count(self, terms: Array, minsup: int = 1, once_a_sequence: bool = False) -> Array:
        supports = np.empty(len(terms), np.int64)
        if not len(terms):
            return supports
        length = terms.shape[1] // 2 + 1
        order, families = _by_family(terms)
        rows_a_turn = _WORK_PER_TURN // (self._longest_list * length) + 1
        queue = WorkQueue(np.zeros(1, np.int64), rows_a_turn * len(families) // len(terms) + 1)
        query = Query(terms[order], min(minsup, self.database.size + 1), once_a_sequence)

        def count_share(thread: int) -> None:
            if thread not in self._used:
                self._used[thread] = np.zeros(len(self._lists.places) + 1, np.int64)
            space = _space(self._used[thread], length, self._longest_list)
            kernels.count_on_lists(self._lists, query, queue, space, families, supports, _NOWHERE)

        run_together(count_share, min(self.threads, len(terms) // rows_a_turn + 1))
        supports[order] = supports.copy()
        return supports

    def locate(self, terms: Array) -> Array:
        codes = terms.tolist()
        lists = [
            None if code < 0 else np.flatnonzero(self.database.codes == code) for code in codes
        ]
        names = (None if code < 0 else self.database.alphabet[code] for code in codes[1::2])
        blanks = [self.database.blanks_hiding(name) for name in names]
        return ListLocator(self.database, self.rules).locate(lists, blanks)


class ListLocator:
    """Finds the occurrences of a pattern that is given as the places which each term may take."""

    def __init__(self, database: SequenceDatabase, rules: MatchRules) -> None:
        self._database = database
        self._rules = rules
        # A row is worked out when it is first needed.
        self._windows = np.zeros((database.size, WINDOW_COLUMNS), np.int32)
        self._is_worked_out = np.zeros(database.size, bool)

    def locate(self, lists: Sequence[Array | None], blanks: Sequence[Array] = ()) -> Array:
        """A row an occurrence. A gap that negates nothing has None as its list.

        `blanks` has, for each gap, the first places of the times that bar it too.
        """
        if len(lists) == 1 and lists[0] is not None:
            return lists[0][:, None]
        own_lists = [np.empty(0, np.int64) if each is None else each for each in lists]
        for each in own_lists:
            if len(new := each[~self._is_worked_out[each]]):
                self._windows[new] = window_rows(self._database, self._rules, new)
                self._is_worked_out[new] = True
        # Each term has a list of its own here, so its code is its own number.
        terms = [NO_NEGATION if each is None else code for code, each in enumerate(lists)]
        places = np.concatenate(own_lists, dtype=np.int32)
        blank_spans = np.zeros((len(lists), 2), np.int64)
        blank_spans[1 : 2 * len(blanks) : 2] = _spans_of(blanks)
        data = PlaceLists(
            places=places,
            starts=offsets_of([len(each) for each in own_lists]),
            blanks=np.concatenate([places[:0], *blanks], dtype=np.int32),
            blank_spans=blank_spans,
            codes=self._database.codes,
            hidden=np.empty(0, np.int64),
            windows=self._windows,
            sequences=np.zeros(len(self._windows), np.int32),
            weights=np.ones(1, np.int64),
            weight_before=np.arange(len(places) + 1),
            least_negated=min(self._rules.negated_low, len(self._windows)) + 1,
        )
        found = np.empty((min(map(len, own_lists[::2])), len(lists) // 2 + 1), np.int64)
        support = np.empty(1, np.int64)
        query = Query(np.array([terms], np.int32), minsup=1, once_a_sequence=False)
        queue = WorkQueue(np.zeros(1, np.int64), rows_a_turn=1)
        space = _space(np.zeros(len(self._windows) + 1, np.int64), found.shape[1], 0)
        kernels.count_on_lists(data, query, queue, space, np.arange(2), support, found)
        return found[: support[0]]
