"""What versions up to 3 lack: which sequences belong to one group."""

import numpy as np

from onp_core.model.sequences import Groups, Sequences
from onp_core.reading.options import PERIODS, ReadOptions


def groups_of(data: Sequences, options: ReadOptions) -> Groups | None:
    """From names such as "meter 7 2024-03-01 (2)". The length of a hole is not known."""
    if data.case_edges is not None and data.case_edges.all():
        return None
    if not options.group or data.names is None:
        is_one_series = data.instants is not None or not options.columns
        is_one_series &= data.names is None or options.split in PERIODS
        is_one_series &= data.instants is not None or bool(options.value)
        return Groups(np.zeros(len(data), np.int64), data.offsets[:-1]) if is_one_series else None
    names = data.names.str.replace(r" \(\d+\)$", "")
    if options.split in PERIODS:
        names = names.str.replace(r" [-+\d]+$", "")
    return Groups(
        names.rle_id().to_numpy().astype(np.int64), data.offsets[:-1], names.rle().struct["value"]
    )
