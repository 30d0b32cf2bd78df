"""Choosing rows of a result."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.setting import Kind, check_choices, setting
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import NO_NEGATION, Array, SequenceDatabase
from onp_core.model.pattern import written
from onp_core.results.distinct import distinct
from onp_core.results.reduction import REDUCTIONS, reduced
from onp_core.results.table import PatternTable
from onp_core.results.texts import pattern_texts, spans

KINDS = {"all": "All kinds", "positive": "Positive", "negative": "Negative"}
_SECTION = "what to write"
_UNKNOWN_CODE = -2  # for a name that the data lacks: no term has this code
_PRESENT = slice(0, None, 2)
_NEGATED = slice(1, None, 2)
_EITHER = slice(None)
# What a word of Find may begin with, and the terms that it is then looked for in.
_MARKS = {"¬": _NEGATED, "first:": slice(0, 1), "last:": slice(-1, None)}
_WORD = re.compile(r'(?:"[^"]*"|\S)+')


class Spot(NamedTuple):
    """Patterns of this length and first symbol, with `symbol` in this term (None: plain gap)."""

    length: int
    first: str
    term: int
    symbol: str | None


class FilterKeywords(TypedDict, total=False):
    """What an editor offers for `Filter`."""

    kind: str
    min_length: int
    present: str | None
    negated: str | None
    find: str
    only: str | None
    significant_only: bool
    min_utility: float | None


@dataclass(frozen=True, kw_only=True)
class Filter:
    """The fields that are no settings belong to the window alone."""

    kind: str = setting(
        "all",
        "Kind",
        "Only patterns of this kind. Negative ones name an absent symbol.",
        Kind.CHOICE,
        section=_SECTION,
        choices=KINDS,
    )
    min_length: int = setting(
        1,
        "Least length",
        "Leave out shorter patterns. Single symbols have length 1.",
        Kind.WHOLE,
        section=_SECTION,
        placeholder="L",
    )
    max_length: int | None = None
    min_support: int = 0
    present: str | None = setting(
        None,
        "Symbol present",
        "Only patterns that have this symbol.",
        section=_SECTION,
        placeholder="SYMBOL",
    )
    negated: str | None = setting(
        None,
        "Symbol negated",
        "Only patterns that say this symbol is absent.",
        section=_SECTION,
        placeholder="SYMBOL",
    )
    text: str = setting(
        "",
        "Find",
        "Symbol names, or part of a pattern. Write !name for a negated symbol, and first:name "
        "or last:name for one at an end.",
        section=_SECTION,
        placeholder="TEXT",
        keyword="find",
    )
    spot: Spot | None = None
    reduction: str | None = setting(
        None,
        "Keep",
        "Leave out patterns that others imply or repeat.",
        Kind.CHOICE,
        section=_SECTION,
        keyword="only",
        choices={name: name.capitalize() for name in (*REDUCTIONS, "distinct")},
    )
    significant_only: bool = setting(
        False,
        "Significant only",
        "Only patterns that chance would hardly give, allowing for how many were tried.",
        Kind.SWITCH,
        section=_SECTION,
    )
    """Has no effect until there are scores."""
    min_utility: float | None = setting(
        None,
        "Least utility",
        "Leave out patterns whose support times mean weight is lower.",
        Kind.NUMBER,
        section=_SECTION,
        placeholder="U",
    )

    def __post_init__(self) -> None:
        check_choices(self)


WITHOUT_SINGLES = Filter(min_length=2)
"""What the window starts with."""


def filter_mask(table: PatternTable, wanted: Filter, control: Control = UNWATCHED) -> Array:
    result = table.result
    database = table.result.database
    keep = (result.lengths >= wanted.min_length) & (result.supports >= wanted.min_support)
    if wanted.max_length is not None:
        keep &= result.lengths <= wanted.max_length
    if wanted.kind != "all":
        keep &= (result.negations > 0) == (wanted.kind == "negative")
    for name, terms in ((wanted.present, _PRESENT), (wanted.negated, _NEGATED)):
        if name is not None:
            keep &= _has_any_of(result, [database.code_of.get(name, _UNKNOWN_CODE)], terms)
    if wanted.spot is not None:
        keep &= _spot_mask(result, wanted.spot)
    if wanted.reduction in REDUCTIONS:
        keep &= reduced(result, wanted.reduction, control)
    if wanted.significant_only and table.scores is not None:
        keep &= table.scores.significant
    if wanted.min_utility is not None:
        keep &= (result.supports if table.utility is None else table.utility) >= wanted.min_utility
    if wanted.text.strip():
        keep &= _text_mask(result, wanted.text.strip().replace("!", "¬"), keep, control)
    return distinct(table, keep, control) if wanted.reduction == "distinct" else keep


def _by_level(result: FrequentPatterns, test: Callable[[Array], Any]) -> Array:
    return result.per_pattern([test(level.terms) for level in result.levels], bool)


def _has_any_of(result: FrequentPatterns, codes: list[int], terms: slice) -> Array:
    # One flag more than there are symbols: NO_NEGATION, being -1, reads that last one.
    is_wanted = np.isin(np.arange(len(result.database.alphabet) + 1), codes)
    return _by_level(result, lambda level: is_wanted[level[:, terms]].any(axis=1))


def _spot_mask(result: FrequentPatterns, spot: Spot) -> Array:
    code_of = result.database.code_of
    code = NO_NEGATION if spot.symbol is None else code_of.get(spot.symbol, _UNKNOWN_CODE)

    def test(terms: Array) -> Array:
        if terms.shape[1] != 2 * spot.length - 1 or not 0 <= spot.term < terms.shape[1]:
            return np.zeros(len(terms), bool)
        return (terms[:, 0] == code_of.get(spot.first, _UNKNOWN_CODE)) & (
            terms[:, spot.term] == code
        )

    return _by_level(result, test)


def _codes_called(database: SequenceDatabase, word: str) -> list[int]:
    """The symbol of that very name, or else all whose name or label has the word in it."""
    for name in (word, word.replace("¬", "!"), word.strip('"')):
        if name in database.code_of:
            return [database.code_of[name]]
    word = (word.strip('"') or word).casefold()
    return [
        code
        for code, name in enumerate(database.alphabet)
        if word in written(name).casefold() or word in database.label(name).casefold()
    ]


def _text_mask(result: FrequentPatterns, text: str, among: Array, control: Control) -> Array:
    """Part of a written pattern; or words that must all be there, each with a mark or not."""
    database = result.database
    found = np.zeros(len(result), bool)
    if "[" in text and not _codes_called(database, text):
        rows = np.flatnonzero(among)
        unspaced = text.replace(" ", "")
        for span in spans(len(rows)):
            control.check()
            texts = pattern_texts(result, rows[span])
            texts = texts if database.compact else texts.str.replace_all(" ", "", literal=True)
            found[rows[span]] = texts.str.contains(unspaced, literal=True).to_numpy()
        return found
    found = among.copy()
    is_one_name = " " in text and bool(_codes_called(database, _marked(database, text)[0]))
    for word in [text] if is_one_name else _WORD.findall(text):
        name, terms = _marked(database, word)
        codes = _codes_called(database, name)
        if not codes and database.compact and set(word) <= database.code_of.keys():
            found &= _has_run_of(result, database.encode(word))
        else:
            found &= _has_any_of(result, codes, terms)
    return found


def _marked(database: SequenceDatabase, word: str) -> tuple[str, slice]:
    """The name in a word, and where it must stand. A symbol's own name is never a mark."""
    for mark, terms in _MARKS.items():
        if word[: len(mark)].lower() == mark and word not in database.code_of:
            return word[len(mark) :].strip(), terms
    return word, _EITHER


def _has_run_of(result: FrequentPatterns, codes: Array) -> Array:
    def test(terms: Array) -> Array:
        if terms.shape[1] < 2 * len(codes) - 1:
            return np.zeros(len(terms), bool)
        runs = np.lib.stride_tricks.sliding_window_view(terms[:, ::2], len(codes), axis=1)
        return (runs == codes).all(axis=2).any(axis=1)

    return _by_level(result, test)
