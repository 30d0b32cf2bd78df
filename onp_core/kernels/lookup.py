"""Finding rows of codes in a table, by hashing."""

from onp_core.kernels.compiling import helper, kernel
from onp_core.model.database import Array


@helper
def _probe(table: Array, buckets: Array, row: Array) -> int:
    """The bucket that holds `row`, or the empty one where it belongs."""
    mixed = 0
    for code in row:
        mixed = (mixed ^ (mixed >> 29) ^ code) * 0x2545F4914F6CDD1D + 1
    bucket = (mixed >> 24) & (len(buckets) - 1)
    while buckets[bucket] >= 0:
        term = 0
        while term < len(row) and table[buckets[bucket], term] == row[term]:
            term += 1
        if term == len(row):
            break
        bucket = (bucket + 1) & (len(buckets) - 1)
    return bucket


@kernel
def insert_rows(table: Array, buckets: Array) -> None:
    for row in range(len(table)):
        buckets[_probe(table, buckets, table[row])] = row


@kernel
def find_rows(table: Array, buckets: Array, wanted: Array, found: Array) -> None:
    for row in range(len(wanted)):
        found[row] = buckets[_probe(table, buckets, wanted[row])]
