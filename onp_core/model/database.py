"""Sequences of symbols, ready to be mined."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from onp_core.base import limits
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import counted, is_unknown, listed, own_text
from onp_core.model.attributes import Array as Array
from onp_core.model.binning import Binning
from onp_core.model.gaps import AnyGap
from onp_core.model.pattern import Pattern, is_compact, names_in
from onp_core.model.sequences import Sequences, as_read, offsets_of

# A coded pattern is a row of terms: symbol, absent symbol, symbol, and so on. A gap that
# negates nothing has this as its term.
NO_NEGATION = -1

_MOST_LANES_TOLD = 12
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def alphabet_order(name: str) -> tuple[bool, float, str]:
    """Numbers by value, then other names by code point."""
    return (False, float(name), name) if _NUMBER.fullmatch(name) else (True, 0.0, name)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SequenceDatabase(Sequences):
    """Sequences of symbols, ready to be mined. `load` makes one; `len` counts its sequences.

    Attributes:
        alphabet: The names of the different symbols.
        codes: All sequences end to end, each symbol as its index in `alphabet`.
        offsets: Sequence i is `codes[offsets[i]:offsets[i + 1]]`.
        size: How many symbols there are in all.
        counts: How often each symbol of `alphabet` occurs.
        cuts: The edges between bins, if the symbols stand for numbers.
        attributes: The further columns that were kept, each with its `name` and `levels`.
        notes: What reading did to the data, in plain words.

    Example:
        >>> db = onp_core.load(["abca", "cb"])
        >>> len(db), db.size, db.alphabet, db.sequence(1)
        (2, 6, ('a', 'b', 'c'), ['c', 'b'])
    """

    codes: Array
    alphabet: tuple[str, ...]
    labels: Mapping[str, str] = field(default_factory=dict)
    """What to call a symbol in sentences, where that differs from its name."""
    cuts: tuple[float, ...] | None = None
    """Edges between bins on the scale of `values`."""
    bins: tuple[str, ...] = ()
    """If the symbols stand for numbers, each bin's from low to high; "" for one left out."""
    ranges: tuple[str, ...] = ()
    """The numbers in each of `bins`, in words, if there are `cuts`."""
    binning: Binning | None = None
    """What made these symbols, so that bins can be fitted again on a part of the data."""
    fates: Mapping[str, str] = field(default_factory=dict)
    """Only if symbols were changed: each name as read or binned, with its new one or ""."""
    binned: tuple[SequenceDatabase, ...] = ()
    """Each of `lanes` by itself, with its own bins. Its symbols lack the column's name."""

    def __post_init__(self) -> None:
        # Kernels index without bounds checks, so nothing unchecked may get past here.
        codes = np.asarray(self.codes)
        offsets = np.asarray(self.offsets)
        limits.refuse_above(limits.SYMBOLS, codes.size, "symbols")
        check_alphabet_size(len(self.alphabet))
        if any(array.ndim != 1 or array.dtype.kind not in "iu" for array in (codes, offsets)):
            raise InputError("Symbol codes and offsets must be flat arrays of whole numbers.")
        if len(set(self.alphabet)) != len(self.alphabet) or "" in self.alphabet:
            raise InputError("Symbol names must be distinct and not empty.")
        if codes.size and (codes.min() < 0 or codes.max() >= len(self.alphabet)):
            raise InputError("A symbol code lies outside the alphabet.")
        check_offsets(offsets, codes.size)
        if any(
            part is not None and len(part) != codes.size
            for part in (self.times, self.instants, self.values)
        ):
            raise InputError("Times and values must be as many as the symbols.")
        for each in self.attributes:
            if len(each.codes) != (codes.size if each.changes else len(offsets) - 1):
                raise InputError(
                    f"The attribute {quote_for_message(each.name)} does not fit the data."
                )
        object.__setattr__(self, "codes", np.require(codes, np.int32, ("C", "W")))
        object.__setattr__(self, "offsets", np.require(offsets, np.int64, ("C", "W")))

    @classmethod
    def from_sequences(
        cls, sequences: Iterable[Iterable[object]], alphabet: Iterable[object] = ()
    ) -> SequenceDatabase:
        """Make a database from sequences that are already symbols.

        Args:
            sequences: Strings, in which each character is a symbol, or lists of words.
            alphabet: Further symbols, which never occur but can be negated.

        Returns:
            The database, with its alphabet sorted.

        Example:
            >>> onp_core.SequenceDatabase.from_sequences([["pay", "ship"]], ["cancel"]).alphabet
            ('cancel', 'pay', 'ship')
        """
        seen: dict[str, int] = {}
        codes: list[int] = []
        ends = [0]
        for sequence in [sequences] if isinstance(sequences, str) else sequences:
            codes.extend(
                seen.setdefault(symbol if type(symbol) is str else _name_of(symbol), len(seen))
                for symbol in sequence
            )
            ends.append(len(codes))
        database = cls.from_codes(np.array(codes, np.int32), list(seen), offsets=np.array(ends))
        return database.declaring(alphabet)

    @classmethod
    def from_codes(cls, codes: Array, symbols: Sequence[str], **layout: Any) -> SequenceDatabase:
        """From codes that index `symbols` in any order."""
        check_alphabet_size(len(symbols))
        alphabet = tuple(sorted(symbols, key=alphabet_order))
        return cls(codes=_recoded(codes, symbols, alphabet), alphabet=alphabet, **layout)

    def declaring(self, symbols: Iterable[object]) -> SequenceDatabase:
        """With further symbols in the alphabet, which never occur but can be negated."""
        names = {*self.alphabet, *map(str, symbols)}
        if len(names) == len(self.alphabet):
            return self
        ordered = [name for name in dict.fromkeys(self.bins) if name in names]
        ordered = list(self.alphabet) if self.lanes else ordered
        alphabet = (*ordered, *sorted(names.difference(ordered), key=alphabet_order))
        parts = [self.lane_and_label(name) for name in alphabet[len(ordered) :]]
        binned = tuple(
            each.declaring(label for lane, label in parts if lane == at)
            for at, each in enumerate(self.binned)
        )
        codes = _recoded(self.codes, self.alphabet, alphabet)
        return replace(self, codes=codes, alphabet=alphabet, binned=binned)

    def lane_and_label(self, symbol: str) -> tuple[int, str]:
        """The two parts of COLUMN:label. A symbol of no column has the lane -1."""
        fitting = [
            (at, symbol[len(lane.name) + 1 :])
            for at, lane in enumerate(self.lanes)
            if symbol.startswith(lane.name + ":") and symbol != lane.name + ":"
        ]
        known = (each for each in fitting if each[1] in self.binned[each[0]].code_of)
        return next(known, fitting[0] if fitting else (-1, symbol))

    @cached_property
    def lane_of(self) -> Array:
        """By code."""
        return np.array([self.lane_and_label(name)[0] for name in self.alphabet], np.int16)

    @cached_property
    def blanks(self) -> tuple[Array, ...]:
        """For each lane, the first place of each time at which it has no symbol."""
        if self.skips_blanks or not self.lanes:
            return (np.empty(0, np.int64),) * len(self.lanes)
        is_new = self._starts_a_time()
        firsts = np.flatnonzero(is_new)
        is_blank = np.ones((len(self.lanes), len(firsts)), bool)
        is_blank[self.lane_of[self.codes], is_new.cumsum(dtype=np.int32) - 1] = False
        return tuple(firsts[row] for row in is_blank)

    def blanks_hiding(self, term: str | None) -> Array:
        """Those that could hide a symbol of this term."""
        lanes = self.lane_of[self.codes_of(term)].tolist() if self.lanes and term else []
        parts = [self.blanks[lane] for lane in set(lanes) - {-1}]
        return np.unique(np.concatenate(parts)) if parts else np.empty(0, np.int64)

    def _starts_a_time(self) -> Array:
        is_new = np.append(True, self.micros[1:] != self.micros[:-1])
        is_new[self.offsets[:-1]] = True
        return is_new

    def pieces(self, starts: Array, lengths: Array) -> SequenceDatabase:
        """These stretches of its sequences, each as a sequence of its own. None is empty."""
        offsets = offsets_of(lengths)
        places = np.arange(offsets[-1]) + (starts - offsets[:-1]).repeat(lengths)
        sequences = self.sequence_at(starts)
        return replace(
            self,
            codes=self.codes[places],
            offsets=offsets,
            values=None if self.values is None else self.values[places],
            case_edges=None if self.case_edges is None else self.case_edges[sequences],
            source_rows=self.source_rows_at(places),
            groups=self.groups and self.groups.take(sequences),
            as_read=None,
            attributes=self.attributes_of_part(places, sequences),
            **self.moments_at(places),
            names=None if self.names is None else self.names.gather(sequences),
        )

    def beginnings(self, is_kept: Array) -> SequenceDatabase:
        """`is_kept` flags a start of each sequence. Sequences left empty are dropped."""
        lengths = np.diff(offsets_of(is_kept)[self.offsets])
        return self.pieces(self.offsets[:-1][lengths > 0], lengths[lengths > 0])

    def reordered(self, codes: Array) -> SequenceDatabase:
        """With each sequence's own codes in another order, so checks and summaries still hold."""
        other = copy(self)
        object.__setattr__(other, "codes", codes)
        return other

    def with_unused_symbol(self) -> SequenceDatabase:
        """With one more symbol at the alphabet's end, so that every code keeps its meaning."""
        other = copy(self)
        name = "?" * (max(map(len, self.alphabet), default=0) + 1)
        vars(other).update(
            alphabet=(*self.alphabet, name),
            counts=np.append(self.counts, 0),
            code_of={**self.code_of, name: len(self.alphabet)},
        )
        return other

    def with_ties_sorted(self) -> SequenceDatabase:
        """With events of one time in the alphabet's order, whatever the file's order was."""
        if self.instants is None:
            return self
        is_new = self._starts_a_time()
        if is_new.all():
            return self
        size = len(self.alphabet)
        keys = np.cumsum(is_new) * size + self.codes
        other = self.reordered((np.sort(keys, kind="stable") % size).astype(np.int32))
        if changing := [each.codes for each in self.attributes if each.changes]:
            tied = np.flatnonzero(~is_new | np.append(~is_new[1:], False))
            places = np.arange(self.size)
            places[tied] = tied[np.lexsort([part[tied] for part in (*changing, keys)])]
            moved = self.attributes_of_part(places, np.arange(len(self)))
            object.__setattr__(other, "attributes", moved)
        return other

    @cached_property
    def counts(self) -> Array:
        return np.bincount(self.codes, minlength=len(self.alphabet))

    @cached_property
    def code_of(self) -> dict[str, int]:
        return {name: code for code, name in enumerate(self.alphabet)}

    @cached_property
    def compact(self) -> bool:
        return is_compact(self.alphabet)

    @cached_property
    def histogram(self) -> tuple[Array, Array]:
        """Counts of the values, and the edges between the bars."""
        assert self.values is not None
        low, high = self.value_range
        # Few whole numbers get a bar each, and a constant column needs some width.
        if high - low < 60 and abs(high) < 1e12 and self.has_whole_values:
            return np.histogram(self.values, int(high - low) + 1, (low - 0.5, high + 0.5))
        margin = max(abs(high), 1e-9) * 1e-3 if high - low <= 1e-9 * abs(high) else 0
        return np.histogram(self.values, 60, (low - margin, high + margin))

    def prepared(self) -> SequenceDatabase:
        """With its summaries worked out now, so that showing it takes no time."""
        for name in ("counts", "code_of", "longest", "compact"):
            getattr(self, name)
        if self.values is not None:
            _ = self.histogram, self.extremes, self.has_whole_values
        for lane in self.binned:
            lane.prepared()
        return self

    @cached_property
    def members(self) -> dict[str, tuple[str, ...]]:
        """`fates` the other way round: each symbol's old names, and under "" those left out."""
        members: dict[str, list[str]] = {}
        for old, new in self.fates.items():
            members.setdefault(new, []).append(old)
        return {new: tuple(olds) for new, olds in members.items()}

    @property
    def old_bins(self) -> tuple[str, ...]:
        """`bins` before any was renamed, merged or left out."""
        return tuple(self.fates) if self.bins and self.fates else self.bins

    def label(self, term: str) -> str:
        return " or ".join(self.labels.get(name, name) for name in names_in(term))

    @property
    def lanes_text(self) -> str:
        """Such as "4 columns of 50,530 steps"; empty without lanes."""
        columns, steps = counted(len(self.lanes), "column"), counted(as_read(self).size, "step")
        return f"{columns} of {steps}" if self.lanes else ""

    def account(self) -> str:
        """What reading did and what came of it, in plain words."""
        lines = ["; ".join(self.notes) + "."] if self.notes else []
        with_bins = [each for each in self.binned or (self,) if each.ranges]
        for each in with_bins[:_MOST_LANES_TOLD]:
            pairs = zip(each.bins, each.ranges, strict=True)
            ranges = [text if name == text else f"{name} {text}" for name, text in pairs if name]
            whose = f" of {quote_for_message(each.quantity)}" if self.lanes else ""
            lines.append(f"Bins{whose}: {'; '.join(ranges[:30])}{'…' * (len(ranges) > 30)}.")
        if len(with_bins) > _MOST_LANES_TOLD:
            rest = counted(len(with_bins) - _MOST_LANES_TOLD, "more column")
            lines.append(f"The bins of {rest} are not listed.")
        if self.attributes:
            lines.append(f"Attributes: {listed([each.name for each in self.attributes], 30)}.")
        size = f"{counted(len(self), 'sequence')}, {self.lanes_text}{', ' * bool(self.lanes)}"
        size += counted(self.size, "symbol")
        return "\n".join([*lines, f"{size}, {len(self.alphabet):,} different."])

    def sequence(self, index: int) -> list[str]:
        codes = self.codes[self.offsets[index] : self.offsets[index + 1]]
        return [self.alphabet[code] for code in codes]

    def encode(self, symbols: Iterable[str]) -> Array:
        try:
            return np.array([self.code_of[name] for name in symbols], np.int32)
        except KeyError as error:
            raise InputError(
                f"The data has no symbol {quote_for_message(error.args[0])}; it has "
                f"{listed(self.alphabet)}."
            ) from None

    def codes_of(self, *terms: str) -> list[int]:
        """Of some terms of a pattern, with all their alternatives."""
        return self.encode(names_in(*terms)).tolist()

    def places_of(self, term: str) -> Array:
        codes = self.codes_of(term)
        return np.flatnonzero(np.isin(self.codes, codes) if codes[1:] else self.codes == codes[0])

    def terms_of(self, pattern: Pattern) -> Array:
        terms = np.full(2 * pattern.length - 1, NO_NEGATION, np.int32)
        terms[::2] = self.encode(pattern.symbols)
        for gap, absent in enumerate(pattern.absent):
            if absent is not None:
                terms[2 * gap + 1] = self.encode([absent])[0]
        return terms

    def pattern_of(self, terms: Array, gap: AnyGap) -> Pattern:
        codes = terms.tolist()
        symbols = tuple(self.alphabet[code] for code in codes[::2])
        absent = tuple(None if code < 0 else self.alphabet[code] for code in codes[1::2])
        return Pattern(symbols, absent, gap, self.compact)


def check_alphabet_size(size: int) -> None:
    limits.refuse_above(
        limits.ALPHABET, size, "different symbols", "Choose a column with fewer, or bin it."
    )


def check_offsets(offsets: Array, size: int) -> None:
    falls = (offsets[1:] < offsets[:-1]).any()
    if not len(offsets) or offsets[0] != 0 or offsets[-1] != size or falls:
        raise InputError("The sequence offsets do not fit the data.")


def _recoded(codes: Array, old: Sequence[str], new: Sequence[str]) -> Array:
    new_code = {name: code for code, name in enumerate(new)}
    return np.array([new_code[name] for name in old], np.int32)[codes]


def _name_of(symbol: object) -> str:
    name = None if is_unknown(symbol) else own_text(symbol)
    if name is None:
        raise InputError(
            f"A sequence holds a value of type {type(symbol).__name__} that is no symbol. "
            "Read unknown values, nested lists and records with load."
        )
    return name
