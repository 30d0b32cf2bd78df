"""Which gaps are worth trying on some data."""

from collections.abc import Iterable

import numpy as np

from onp_core.findings import thresholds
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap, round_span


def fitted_gaps(gaps: Iterable[Gap], database: SequenceDatabase) -> list[AnyGap]:
    """None is wider than the longest sequence allows."""
    widest = database.longest - 2
    return list(
        dict.fromkeys(Gap(low, min(high or widest, widest)) for low, high in gaps if low <= widest)
    )


def clock_gaps(database: SequenceDatabase) -> list[AnyGap]:
    waits = np.delete(np.diff(database.micros), database.offsets[1:-1] - 1)
    waits = waits[waits > 0]
    if not len(waits):
        return []
    spans = {round_span(events * float(np.median(waits))) for events in thresholds.EVENTS_IN_A_GAP}
    return [ClockGap(NO_TIME, span) for span in sorted(spans)]
