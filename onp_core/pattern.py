"""Patterns, and the notation in which they are written and typed."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import NamedTuple

from onp_core.errors import InputError, PatternError, quote_for_message

_PLAIN = re.compile(r"\d+\.\d+|\w+")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_GAP = re.compile(r"\[\s*(\d{1,18})\s*,\s*(\d{1,18}|\*)\s*\]")


GapLimits = tuple[int, int | None]
"""A gap as a caller gives it."""


class Gap(NamedTuple):
    """How many positions may lie between two neighbouring symbols of a pattern.

    Attributes:
        low: The fewest. With 0, the symbols may stand side by side.
        high: The most, or None for no limit.

    Example:
        >>> print(onp_core.Gap(0, 2), onp_core.Gap(1, None))
        [0,2] [1,*]
    """

    low: int
    high: int | None

    def __str__(self) -> str:
        return f"[{self.low},{'*' if self.high is None else self.high}]"

    @classmethod
    def checked(cls, gap: Iterable[int | None]) -> "Gap":
        try:
            low, high = gap
        except (TypeError, ValueError):
            raise InputError(
                f"The gap must be a minimum and a maximum, not {gap!r}.", setting="gap"
            ) from None
        if not isinstance(low, Integral) or not (high is None or isinstance(high, Integral)):
            raise InputError(
                f"The gap limits must be whole numbers, not {low!r} and {high!r}.", setting="gap"
            )
        checked = cls(int(low), None if high is None else int(high))
        if checked.low < 0:
            raise InputError(f"The minimum gap must be 0 or more, not {low}.", setting="gap")
        if checked.high is not None and checked.low > checked.high:
            raise InputError(
                f"The minimum gap ({low}) is above the maximum gap ({high}).", setting="gap"
            )
        return checked


def is_compact(alphabet: Iterable[str]) -> bool:
    """Whether patterns over this alphabet are written without spaces."""
    return all(len(symbol) == 1 and symbol.isalnum() for symbol in alphabet)


def written(symbol: str) -> str:
    return symbol if _PLAIN.fullmatch(symbol) else '"' + symbol.replace('"', '""') + '"'


@dataclass(frozen=True)
class Pattern:
    """Symbols in order, and what may not lie between them.

    Attributes:
        symbols: The present symbols.
        absent: `absent[i]` may not lie between `symbols[i]` and the next; None forbids nothing.
        gap: The `Gap` that holds between each two symbols.
        compact: Whether it is written without spaces.
        length: How many present symbols it has.
        negations: How many of its gaps name an absent symbol.
        positive_form: The same pattern with nothing absent.

    Example:
        >>> pattern = onp_core.Pattern.parse("pay [0,2] !cancel ship")
        >>> pattern.symbols, pattern.absent, str(pattern.positive_form)
        (('pay', 'ship'), ('cancel',), 'pay [0,2] ship')
    """

    symbols: tuple[str, ...]
    absent: tuple[str | None, ...]
    gap: Gap
    compact: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if len(self.absent) != len(self.symbols) - 1:
            raise InputError("A pattern needs at least one symbol, and one gap between each two.")
        # A lone symbol has no gap, so its limits must not tell two of them apart.
        object.__setattr__(self, "gap", Gap.checked(self.gap) if self.absent else Gap(0, 0))

    @property
    def length(self) -> int:
        return len(self.symbols)

    @property
    def negations(self) -> int:
        return sum(symbol is not None for symbol in self.absent)

    @property
    def positive_form(self) -> "Pattern":
        return replace(self, absent=(None,) * len(self.absent))

    @property
    def mentions(self) -> set[str]:
        return {*self.symbols, *filter(None, self.absent)}

    def renamed(self, names: Mapping[str, str]) -> "Pattern | None":
        """With its symbols under these new names; None if one of them has none."""
        if not self.mentions <= names.keys():
            return None
        absent = tuple(symbol and names[symbol] for symbol in self.absent)
        return Pattern(
            tuple(map(names.__getitem__, self.symbols)),
            absent,
            self.gap,
            is_compact(names.values()),
        )

    def __str__(self) -> str:
        parts = [written(self.symbols[0])]
        for absent, symbol in zip(self.absent, self.symbols[1:], strict=True):
            parts.append(str(self.gap))
            if absent is not None:
                parts.append("¬" + written(absent))
            parts.append(written(symbol))
        return ("" if self.compact else " ").join(parts)

    @classmethod
    def parse(cls, text: str, alphabet: Collection[str] | None = None) -> "Pattern":
        """Read either notation. With an alphabet, other symbols are refused."""
        return _Parser(text, alphabet).pattern()


class _Parser:
    def __init__(self, text: str, alphabet: Collection[str] | None) -> None:
        self._text, self._alphabet, self._at = text, alphabet, 0

    def pattern(self) -> Pattern:
        symbols = [self._symbol()]
        absent: list[str | None] = []
        gap = None
        while self._next_character():
            gap = self._gap(gap)
            absent.append(self._negation())
            symbols.append(self._symbol())
        names = self._alphabet or [*symbols, *filter(None, absent)]
        return Pattern(tuple(symbols), tuple(absent), gap or Gap(0, 0), is_compact(names))

    def _next_character(self) -> str:
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        return self._text[self._at : self._at + 1]

    def _error(self, problem: str) -> PatternError:
        return PatternError(problem, self._text, self._at + 1)

    def _gap(self, earlier: Gap | None) -> Gap:
        found = _GAP.match(self._text, self._at)
        if not found:
            raise self._error("Expected a gap such as [0,2]")
        gap = Gap(int(found[1]), None if found[2] == "*" else int(found[2]))
        if gap.high is not None and gap.low > gap.high:
            raise self._error("The minimum gap is above the maximum gap")
        if earlier not in (None, gap):
            raise self._error(f"Every gap must have the same limits, {earlier},")
        self._at = found.end()
        return gap

    def _negation(self) -> str | None:
        if self._next_character() not in ("¬", "!"):
            return None
        self._at += 1
        self._next_character()
        word = _PLAIN.match(self._text, self._at)
        # In "¬GC[" the word is two symbols; in "¬GC pay" it is one.
        if word and len(word[0]) == 2 and self._text[word.end() :].lstrip()[:1] in ("", "["):
            return self._take(word[0][0], self._at + 1)
        return self._symbol()

    def _symbol(self) -> str:
        opening = self._next_character()
        if quoted := _QUOTED.match(self._text, self._at):
            return self._take(quoted[1].replace('""', '"'), quoted.end())
        if word := _PLAIN.match(self._text, self._at):
            return self._take(word[0], word.end())
        raise self._error("The quote is never closed" if opening == '"' else "Expected a symbol")

    def _take(self, symbol: str, end: int) -> str:
        if self._alphabet is not None and symbol not in self._alphabet:
            raise self._error(f"The data has no symbol {quote_for_message(symbol)}")
        self._at = end
        return symbol
