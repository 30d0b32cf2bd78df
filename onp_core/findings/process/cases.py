"""Which case has which step, how often and when."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.attributes import Attribute
from onp_core.model.database import Array, SequenceDatabase


class Cases:
    """Tables with a row a case and a column a symbol. The symbols are in canonical order."""

    def __init__(self, database: SequenceDatabase, in_time: bool, owners: Array) -> None:
        self.database = database
        self.in_time = in_time
        self.symbols = database.alphabet[: thresholds.MOST_ANCHORS]
        self.moments = database.micros if in_time else np.arange(database.size)
        """Each place's. Events of one time have no order."""
        shape = len(self.symbols), len(database)
        places = np.flatnonzero(database.codes < len(self.symbols))
        cells = np.ravel_multi_index((database.codes[places], owners[places]), shape)
        firsts, lasts = np.full(np.prod(shape), database.size), np.zeros(np.prod(shape), np.int64)
        np.minimum.at(firsts, cells, places)
        np.maximum.at(lasts, cells, places)
        self.counts = np.bincount(cells, minlength=len(firsts)).reshape(shape).T
        self.firsts, self.lasts = firsts.reshape(shape).T, lasts.reshape(shape).T
        """Places, which mean nothing where the count is 0."""
        self.has = np.ascontiguousarray(self.counts > 0)

    @cached_property
    def together(self) -> Array:
        """For each two symbols, how many cases have both."""
        has = self.has.astype(np.float32)
        return (has.T @ has).astype(np.int64)

    @cached_property
    def distances(self) -> Array:
        """For each two symbols, how far apart their first places are on average."""
        has = self.has.astype(np.float32)
        positions = has * (self.firsts - self.database.offsets[:-1, None]).astype(np.float32)
        sums = has.T @ positions
        return np.abs(sums - sums.T) / np.maximum(self.together, 1)

    @cached_property
    def is_in_balance(self) -> Array:
        """For each two: nearly all cases that repeat the first have the second just as often.

        The second must follow the first's count, and not come twice whatever that is.
        """
        flags = np.zeros(self.together.shape, bool)
        for anchor in range(len(self.symbols)):
            own = self.counts[:, anchor]
            counts = self.counts[own > 1]
            if len(counts) >= thresholds.LEAST_OCCASIONS:
                flags[anchor] = (counts == counts[:, [anchor]]).mean(axis=0) >= thresholds.BALANCED
                if len(once := self.counts[own == 1]) >= thresholds.LEAST_OCCASIONS:
                    flags[anchor] &= (once > 1).mean(axis=0) < thresholds.BALANCED
        return flags

    @cached_property
    def chance(self) -> Array:
        """For each two: how many of the first's cases lack the second in shuffled data."""
        shares = self.database.counts[: len(self.symbols)] / self.database.size
        lengths, rows = np.unique(self.database.lengths, return_inverse=True)
        by_length = [np.bincount(rows, having, len(lengths)) for having in self.has.T]
        return np.array(by_length) @ (1 - shares) ** (lengths[:, None] - 1)

    @cached_property
    def _is_last(self) -> Array:
        last_moments = self.moments[self.database.offsets[1:] - 1]
        return self.has & (self.moments[self.lasts] == last_moments[:, None])

    @cached_property
    def is_an_ending(self) -> Array:
        """Flags the symbols that end most of their cases, as "close" and "reject" do."""
        return self._is_last.sum(axis=0) > thresholds.USUALLY_LAST * self.together.diagonal()

    @cached_property
    def is_over(self) -> Array:
        """Flags the cases that end in one of those."""
        return np.asarray(self._is_last[:, self.is_an_ending].any(axis=1))

    @cached_property
    def types(self) -> list[Attribute]:
        """The attributes that say what sort of case it is, each with a code a case."""
        database = self.database
        steady = (
            replace(each, codes=database.attribute_by_sequence(each), changes=False)
            for each in database.attributes
            if each.changing_share(database.offsets) <= thresholds.CHANGING_TYPE
        )
        return [each for each in steady if not each.numbers_the_paths]

    def having(self, symbol: int) -> Array:
        return np.flatnonzero(self.counts[:, symbol])
