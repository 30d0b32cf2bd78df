"""Support times the mean weight of a pattern's present symbols."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import name_list
from onp_core.results.table import PatternTable

Weights = tuple[tuple[str, float], ...]
"""Symbols that are not listed weigh 1."""


def weights_of(given: str | Mapping[str, object] | Iterable[tuple[str, object]]) -> Weights:
    """From "a=2,b=0.5", a mapping, or pairs."""
    if isinstance(given, str):
        given = [
            entry.rpartition("=")[::2] if "=" in entry else (entry, "")
            for entry in name_list(given)
        ]
    weights = []
    for symbol, text in dict(given).items():
        try:
            weight = float(str(text))
        except ValueError:
            weight = math.nan
        if not abs(weight) < 1e100:
            raise InputError(
                f"The weight of {quote_for_message(symbol)} must be a number, not "
                f"{quote_for_message(text)}."
            )
        weights.append((str(symbol).strip(), weight))
    return tuple(weights)


def renamed_weights(weights: Weights, names: Mapping[str, str]) -> Weights:
    """Symbols that get one name give it the greatest of their weights."""
    renamed: dict[str, float] = {}
    for old, weight in weights:
        if old in names:
            renamed[names[old]] = max(weight, renamed.get(names[old], weight))
    return tuple(renamed.items())


def weighted(table: PatternTable, weights: Weights) -> PatternTable:
    if not weights:
        return table
    result = table.result
    by_code = np.ones(len(result.database.alphabet))
    by_code[result.database.encode(name for name, _ in weights)] = [weight for _, weight in weights]
    totals = result.per_pattern(
        [by_code[level.terms[:, ::2]].sum(axis=1) for level in result.levels], float
    )
    return replace(table, utility=result.supports * totals / result.lengths)
