"""Finding coded patterns among others of their length."""

import numpy as np

from onp_core import kernels
from onp_core.model.database import Array


class RowIndex:
    def __init__(self, table: Array) -> None:
        self._table = np.ascontiguousarray(table, np.int32)
        self._buckets = np.full(2 << len(table).bit_length(), -1, np.int32)
        kernels.insert_rows(self._table, self._buckets)

    def find(self, wanted: Array) -> Array:
        """Each wanted row's index in the table, or -1."""
        found = np.empty(len(wanted), np.int64)
        kernels.find_rows(self._table, self._buckets, np.ascontiguousarray(wanted, np.int32), found)
        return found
