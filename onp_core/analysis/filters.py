"""Choosing rows of a result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from onp_core.analysis.reduction import REDUCTIONS, reduced
from onp_core.analysis.table import PatternTable
from onp_core.control import UNWATCHED, Control
from onp_core.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.errors import InputError
from onp_core.mining.result import MiningResult
from onp_core.pattern import written

KINDS = ("all", "positive", "negative")
_PRESENT, _NEGATED, _EITHER = slice(0, None, 2), slice(1, None, 2), slice(None)


class Spot(NamedTuple):
    """Patterns of this length and first symbol, with `symbol` in this cell (None: plain gap)."""

    length: int
    first: str
    cell: int
    symbol: str | None


@dataclass(frozen=True, kw_only=True)
class Filter:
    kind: str = "all"
    min_length: int = 2
    max_length: int | None = None
    min_support: int = 0
    present: str | None = None
    negated: str | None = None
    text: str = ""
    spot: Spot | None = None
    reduction: str | None = None
    """minimal, closed or maximal."""
    significant_only: bool = False
    """Has no effect until there are scores."""
    min_utility: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS or self.reduction not in (None, *REDUCTIONS):
            raise InputError(
                "Patterns can be kept if positive or negative, and if minimal, closed or maximal."
            )


def passing(table: PatternTable, wanted: Filter, control: Control = UNWATCHED) -> Array:
    result, database = table.result, table.result.database
    keep = (result.lengths >= wanted.min_length) & (result.supports >= wanted.min_support)
    if wanted.max_length is not None:
        keep &= result.lengths <= wanted.max_length
    if wanted.kind != "all":
        keep &= (result.negations > 0) == (wanted.kind == "negative")
    for name, cells in ((wanted.present, _PRESENT), (wanted.negated, _NEGATED)):
        if name is not None:
            keep &= _holds(result, [database.code_of.get(name, -2)], cells)
    if wanted.spot is not None:
        keep &= _at_spot(result, wanted.spot)
    if wanted.reduction is not None:
        keep &= reduced(result, wanted.reduction, control)
    if wanted.significant_only and table.scores is not None:
        keep &= table.scores.significant
    if wanted.min_utility is not None:
        keep &= (result.supports if table.utility is None else table.utility) >= wanted.min_utility
    if wanted.text.strip():
        keep &= _found(result, wanted.text.strip().replace("!", "¬"), keep, control)
    return keep


def _by_level(result: MiningResult, test: Callable[[Array], Any]) -> Array:
    return result.per_pattern([test(level.cells) for level in result.levels], bool)


def _holds(result: MiningResult, codes: list[int], cells: slice) -> Array:
    is_wanted = np.isin(np.arange(len(result.database.alphabet) + 1), codes)  # the last is for -1
    return _by_level(result, lambda level: is_wanted[level[:, cells]].any(axis=1))


def _at_spot(result: MiningResult, spot: Spot) -> Array:
    code_of = result.database.code_of
    code = NO_NEGATION if spot.symbol is None else code_of.get(spot.symbol, -2)

    def test(cells: Array) -> Array:
        if cells.shape[1] != 2 * spot.length - 1 or not 0 <= spot.cell < cells.shape[1]:
            return np.zeros(len(cells), bool)
        return (cells[:, 0] == code_of.get(spot.first, -2)) & (cells[:, spot.cell] == code)

    return _by_level(result, test)


def _codes_called(database: SequenceDatabase, word: str) -> list[int]:
    """The symbol of that very name, or else all whose name or label has the word in it."""
    for name in (word, word.replace("¬", "!"), word.strip('"')):
        if name in database.code_of:
            return [database.code_of[name]]
    word = word.casefold()
    return [
        code
        for code, name in enumerate(database.alphabet)
        if word in written(name).casefold() or word in database.label(name).casefold()
    ]


def _found(result: MiningResult, text: str, among: Array, control: Control) -> Array:
    """Part of a written pattern; or words that must all be there, with ¬ for a negated one."""
    database, found = result.database, np.zeros(len(result), bool)
    if "[" in text and not _codes_called(database, text):
        from onp_core.export.tables import pattern_texts, spans

        rows, tight = np.flatnonzero(among), text.replace(" ", "")
        for span in spans(len(rows)):
            control.check()
            texts = pattern_texts(result, rows[span])
            texts = texts if database.compact else texts.str.replace_all(" ", "", literal=True)
            found[rows[span]] = texts.str.contains(tight, literal=True).to_numpy()
        return found
    found = among.copy()
    is_one_name = " " in text and _codes_called(database, text.removeprefix("¬"))
    for word in [text] if is_one_name else text.split():
        codes = _codes_called(database, word.removeprefix("¬"))
        if not codes and database.compact and set(word) <= database.code_of.keys():
            found &= _in_a_row(result, database.encode(word))
        else:
            found &= _holds(result, codes, _NEGATED if word.startswith("¬") else _EITHER)
    return found


def _in_a_row(result: MiningResult, codes: Array) -> Array:
    def test(cells: Array) -> Array:
        if cells.shape[1] < 2 * len(codes) - 1:
            return np.zeros(len(cells), bool)
        runs = np.lib.stride_tricks.sliding_window_view(cells[:, ::2], len(codes), axis=1)
        return (runs == codes).all(axis=2).any(axis=1)

    return _by_level(result, test)
