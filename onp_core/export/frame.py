"""A result as one data frame, with whichever further columns are wanted."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from onp_core.analysis.filters import Filter, passing
from onp_core.analysis.surprise import Shuffling, scored
from onp_core.analysis.table import tabulate
from onp_core.analysis.utility import weighted, weights_of
from onp_core.export.tables import pattern_sheet
from onp_core.mining.result import MiningResult


def result_frame(
    result: MiningResult,
    shuffling: Mapping[str, Any] | None,
    weights: Mapping[str, float],
    only: str | None,
) -> pl.DataFrame:
    wanted = Filter(min_length=1, reduction=only)
    table = weighted(tabulate(result), weights_of(weights))
    if shuffling is not None:
        table = scored(table, Shuffling(**shuffling))
    return pattern_sheet(table, passing(table, wanted).nonzero()[0]).whole()
