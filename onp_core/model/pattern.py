"""Patterns, and the notation in which they are written and typed."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Self

from onp_core.base.errors import InputError, PatternError, quote_for_message
from onp_core.base.words import listed
from onp_core.model.gaps import AnyGap, Gap, checked_gap

BY_CASE = "case"
BY_COUNT = "count"

_PLAIN = re.compile(r"\d+\.\d+|\w+")
_CODE = re.compile(r"\w+(?:[-./:]\w+)+")  # such as T07-1
_NEGATION_SIGNS = ("¬", "!")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_CLAUSE = re.compile(r'\s*(by\s+\w|(allowing|when)\s+\w|(where|unless)\s+[\w"(]|$)', re.IGNORECASE)
_GAP = re.compile(r"\[\s*([^\s,\[\]][^,\[\]]{0,40}?)\s*,\s*([^\s,\[\]][^,\[\]]{0,40}?)\s*\]")


def is_compact(alphabet: Iterable[str]) -> bool:
    """Whether patterns over this alphabet are written without spaces."""
    return all(len(symbol) == 1 and symbol.isalnum() for symbol in alphabet)


class AnyOf(str):
    """Stands for any of its symbols, as if they were merged into one. Its text is "(A|B)"."""

    names: tuple[str, ...]

    def __new__(cls, *names: str) -> Self:
        term = super().__new__(cls, f"({'|'.join(map(written, names))})")
        term.names = names
        return term

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.names

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AnyOf) and set(self.names) == set(other.names)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(frozenset(self.names))


def any_of(names: Iterable[str]) -> str:
    different = list(dict.fromkeys(names))
    return AnyOf(*different) if len(different) > 1 else different[0]


def names_in(*terms: str) -> tuple[str, ...]:
    """The symbols of these terms of a pattern, with alternatives taken apart."""
    each = (term.names if isinstance(term, AnyOf) else (term,) for term in terms)
    return tuple(dict.fromkeys(chain.from_iterable(each)))


def written(term: str) -> str:
    if isinstance(term, AnyOf) or _PLAIN.fullmatch(term):
        return term
    return '"' + term.replace('"', '""') + '"'


@dataclass(frozen=True)
class Pattern:
    """Symbols in order, and what may not lie between them.

    Attributes:
        symbols: The present symbols. Here and below, alternatives are a kind of `str` that
            reads "(A|B)", and whose `names` are the symbols.
        absent: `absent[i]` may not lie between `symbols[i]` and the next; None forbids nothing.
        gap: The `Gap` or `ClockGap` that holds between each two symbols, and at an open end.
        before: An open end: a symbol that may not come within a gap before the first.
        after: The same, after the last.
        compact: Whether it is written without spaces.
        length: How many present symbols it has.
        negations: How many absent symbols it names.
        positive_form: The same pattern with nothing absent.

    Example:
        >>> pattern = onp_core.Pattern.parse("pay [0,2] !cancel ship")
        >>> pattern.symbols, pattern.absent, str(pattern.positive_form)
        (('pay', 'ship'), ('cancel',), 'pay [0,2] ship')
    """

    symbols: tuple[str, ...]
    absent: tuple[str | None, ...]
    gap: AnyGap
    compact: bool = field(default=False, compare=False)
    before: str | None = None
    after: str | None = None
    by = ""  # only a `Qualified` pattern judges whole sequences

    def __post_init__(self) -> None:
        if len(self.absent) != len(self.symbols) - 1:
            raise InputError("A pattern needs at least one symbol, and one gap between each two.")
        # A lone symbol has no gap, so its limits must not tell two of them apart.
        has_gap = self.absent or self.has_open_end
        object.__setattr__(self, "gap", checked_gap(self.gap) if has_gap else Gap(0, 0))

    @property
    def length(self) -> int:
        return len(self.symbols)

    @property
    def has_open_end(self) -> bool:
        return self.before is not None or self.after is not None

    @property
    def negated(self) -> list[str]:
        """The absent symbols, in order."""
        return [name for name in (self.before, *self.absent, self.after) if name is not None]

    @property
    def negations(self) -> int:
        return len(self.negated)

    @property
    def positive_form(self) -> "Pattern":
        return replace(self, absent=(None,) * len(self.absent), before=None, after=None)

    @property
    def mentions(self) -> set[str]:
        return set(names_in(*self.symbols, *self.negated))

    @property
    def has_alternatives(self) -> bool:
        return any(isinstance(term, AnyOf) for term in (*self.symbols, *self.negated))

    @property
    def is_minable(self) -> bool:
        """Whether it is of the kind that mining lists."""
        return type(self) is Pattern and not (self.has_open_end or self.has_alternatives)

    @property
    def lack(self) -> str:
        """What stands before the name of an absent symbol, in words."""
        return "too few" if self.by == BY_COUNT else "no"

    @property
    def negated_gaps(self) -> list[int]:
        """Which gap each negation is in, from 0. An open end is -1, or the gap after the last."""
        terms = enumerate((self.before, *self.absent, self.after), -1)
        return [gap for gap, term in terms if term is not None]

    def renamed(self, names: Mapping[str, str], compact: bool | None = None) -> "Pattern | None":
        """With its symbols under these new names; None if one of them has none."""
        if not self.mentions <= names.keys():
            return None

        def new(term: str) -> str:
            return any_of(names[name] for name in names_in(term))

        return replace(
            self,
            symbols=tuple(map(new, self.symbols)),
            absent=tuple(term and new(term) for term in self.absent),
            compact=is_compact(names.values()) if compact is None else compact,
            before=self.before and new(self.before),
            after=self.after and new(self.after),
        )

    def __str__(self) -> str:
        parts = [] if self.before is None else ["¬" + written(self.before), str(self.gap)]
        parts.append(written(self.symbols[0]))
        for absent, symbol in zip(self.absent, self.symbols[1:], strict=True):
            parts.append(str(self.gap))
            if absent is not None:
                parts.append("¬" + written(absent))
            parts.append(written(symbol))
        if self.after is not None:
            parts += [str(self.gap), "¬" + written(self.after)]
        return ("" if self.compact else " ").join(parts)

    @classmethod
    def parse(
        cls, text: str, alphabet: Collection[str] | None = None, *, by_beginning: bool = False
    ) -> "Pattern":
        """Read either notation. With an alphabet, other symbols are refused.

        With `by_beginning`, a name may be cut short, as long as only one symbol begins so.
        """
        read = NOTATIONS.get(text.lstrip()[:1], NOTATIONS[PLAIN])
        return read(Parser(text, alphabet, by_beginning))


def open_ended(anchor: str, absent: str, onward: bool, gap: AnyGap, compact: bool) -> Pattern:
    """No `absent` after the anchor, or none before it."""
    before, after = (None, absent) if onward else (absent, None)
    return Pattern((anchor,), (), gap, compact, before, after)


PLAIN = ""
NOTATIONS: dict[str, Callable[["Parser"], Pattern]] = {}
"""How each subclass of `Pattern` is read, by the sign that its text begins with, or PLAIN."""


class Parser:
    def __init__(self, text: str, alphabet: Collection[str] | None, by_beginning: bool) -> None:
        self._text = text
        self._alphabet = alphabet
        self._by_beginning = by_beginning
        self._at = 0

    def pattern(self) -> Pattern:
        """Up to the end of the text, or to its first clause."""
        gap = None
        before = after = None
        if self._skip_negation_sign():
            before = self.symbol()
            self._refuse_absences_alone()
            gap = self._gap(None)
            self._refuse_absences_alone()
        symbols = [self.symbol()]
        absent: list[str | None] = []
        while not self._ends_at(self._at):
            self._next_character()
            gap = self._gap(gap)
            negated = self._negated_symbol(symbols) if self._skip_negation_sign() else None
            if negated is not None and self._ends_at(self._at):
                after = negated
                break
            absent.append(negated)
            symbols.append(self.symbol())
        names = self._alphabet or names_in(*symbols, *filter(None, [before, *absent, after]))
        return Pattern(
            tuple(symbols), tuple(absent), gap or Gap(0, 0), is_compact(names), before, after
        )

    def take_match(self, form: str) -> re.Match[str] | None:
        """Moves past this regular expression, if it comes next."""
        self._next_character()
        if found := re.compile(form, re.IGNORECASE).match(self._text, self._at):
            self._at = found.end()
        return found

    def free_names(self) -> tuple[str, ...]:
        """One name or alternatives, which need not be symbols."""
        alphabet, self._alphabet = self._alphabet, None
        names = names_in(self.symbol())
        self._alphabet = alphabet
        return names

    def _ends_at(self, at: int) -> bool:
        return bool(_CLAUSE.match(self._text, at))

    def _refuse_absences_alone(self) -> None:
        if self._next_character() in ("", *_NEGATION_SIGNS):
            raise self.error("A pattern needs a symbol that is present, as in a [0,2] !b. Add one")

    def _next_character(self) -> str:
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        return self._text[self._at : self._at + 1]

    def error(self, problem: str) -> PatternError:
        return PatternError(problem, self._text, self._at + 1)

    def _gap(self, earlier: AnyGap | None) -> AnyGap:
        found = _GAP.match(self._text, self._at)
        if not found:
            raise self.error("Expected a gap such as [0,2]")
        try:
            gap = checked_gap(found.groups())
        except InputError as error:
            raise self.error(f"{error} It is") from None
        if earlier not in (None, gap):
            raise self.error(f"Every gap must have the same limits, {earlier},")
        self._at = found.end()
        return gap

    def _skip_negation_sign(self) -> bool:
        if self._next_character() not in _NEGATION_SIGNS:
            return False
        self._at += 1
        return True

    def _negated_symbol(self, present: list[str]) -> str:
        self._next_character()
        word = _PLAIN.match(self._text, self._at)
        if word and len(word[0]) == 2 and self._is_two_symbols(word, present):
            return self._take(word[0][0], self._at + 1)
        return self.symbol()

    def _is_two_symbols(self, word: re.Match[str], present: list[str]) -> bool:
        """In "A[0,2]¬GC" the word is two symbols. In "¬GC pay" and "pay [0,2] ¬ok" it is one."""
        if not self._ends_at(word.end()):
            return self._text[word.end() :].lstrip()[0] == "["
        if self._alphabet is not None:
            return word[0] not in self._alphabet and any(each in self._alphabet for each in word[0])
        return is_compact(names_in(*present)) and not self._text[: self._at].endswith(" ¬")

    def symbol(self) -> str:
        if self._next_character() != "(":
            return self._name()
        names: list[str] = []
        while not names or self._next_character() == "|":
            self._at += 1
            names.append(self._name())
        if self._next_character() != ")":
            raise self.error("Expected | or ), as in (a|b),")
        self._at += 1
        return any_of(names)

    def _name(self) -> str:
        opening = self._next_character()
        if quoted := _QUOTED.match(self._text, self._at):
            return self._take(quoted[1].replace('""', '"'), quoted.end())
        code = _CODE.match(self._text, self._at)
        if self._by_beginning and code and names_beginning(code[0], self._alphabet or ()):
            return self._take(code[0], code.end())
        if word := _PLAIN.match(self._text, self._at):
            return self._take(word[0], word.end())
        raise self.error("The quote is never closed" if opening == '"' else "Expected a symbol")

    def _take(self, symbol: str, end: int) -> str:
        if self._alphabet is not None and symbol not in self._alphabet:
            fitting = names_beginning(symbol, self._alphabet) if self._by_beginning else []
            if len(fitting) > 1:
                raise self.error(f"Several symbols begin so: {listed(fitting, 4)}. Type more")
            if not fitting:
                raise self.error(f"The data has no symbol {quote_for_message(symbol)}")
            symbol = fitting[0]
        self._at = end
        return symbol


def names_beginning(text: str, alphabet: Iterable[str]) -> list[str]:
    """Case does not matter. A whole name, or a whole first word, goes before longer ones."""
    wanted = text.casefold()
    fitting = [name for name in alphabet if name.casefold().startswith(wanted)]
    whole_names = [name for name in fitting if name.casefold() == wanted]
    whole_words = [name for name in fitting if name.casefold().startswith(wanted + " ")]
    return whole_names or whole_words or fitting
