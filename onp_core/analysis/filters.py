"""Choosing rows of a result."""

from dataclasses import dataclass

from onp_core.analysis.table import PatternTable
from onp_core.control import UNWATCHED, Control
from onp_core.database import Array


@dataclass(frozen=True, kw_only=True)
class Filter:
    min_length: int = 2


def passing(table: PatternTable, wanted: Filter, control: Control = UNWATCHED) -> Array:
    return table.result.lengths >= wanted.min_length
