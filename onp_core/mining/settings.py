"""What a mining run is asked to do."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Integral
from typing import Any

from onp_core import limits
from onp_core.database import SequenceDatabase
from onp_core.errors import InputError, shown
from onp_core.pattern import Gap
from onp_core.words import name_list

STARTING_TOP = 300


def whole_number(value: object, name: str, least: int = 1, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}.")
    if most is not None and int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value}.")
    return int(value)


@dataclass(frozen=True)
class Rules:
    """All that decides whether positions form an occurrence, besides the pattern's symbols."""

    gap: Gap
    empty_gaps: bool = False
    strong: tuple[str, ...] = ()
    """Symbols that no gap may contain."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "gap", Gap.checked(self.gap))
        object.__setattr__(self, "strong", tuple(self.strong))

    @property
    def negated_low(self) -> int:
        return self.gap.low if self.empty_gaps else max(self.gap.low, 1)


@dataclass(frozen=True)
class Settings:
    rules: Rules
    minsup: int
    max_length: int | None = None
    max_patterns: int = limits.DEFAULT_PATTERNS
    max_memory_mb: int = limits.DEFAULT_MEMORY_MB
    weak: tuple[str, ...] = ()
    """Symbols that are never present in a pattern."""
    negatable: tuple[str, ...] | None = None
    """The symbols that may be negated; None for all."""

    def __post_init__(self) -> None:
        whole_number(self.minsup, "minsup")
        whole_number(self.max_patterns, "The pattern limit")
        whole_number(self.max_memory_mb, "The memory limit")
        if self.max_length is not None:
            whole_number(self.max_length, "The maximum length")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The settings as the user gives them. They are checked when they are used."""

    gap: tuple[int, int | None] = (0, 2)
    minsup: int | str | None = None
    """A count, or a share of all symbols such as "2%"."""
    top: int | None = None
    """In place of minsup: how many patterns. With neither, a manageable number."""
    empty_gaps: bool = False
    max_length: int | None = None
    max_patterns: int = limits.DEFAULT_PATTERNS
    max_memory_mb: int = limits.DEFAULT_MEMORY_MB
    weak: tuple[str, ...] = ()
    strong: tuple[str, ...] = ()
    negatable: tuple[str, ...] | None = None

    @classmethod
    def of(cls, **given: Any) -> "Request":
        """From values as they are typed on the command line or passed from Python."""
        values = {name: value for name, value in given.items() if value is not None}
        for name in values.keys() & {"weak", "strong", "negatable"}:
            values[name] = name_list(values[name])
        if "gap" in values:
            values["gap"] = Gap.checked(values["gap"])
        return cls(**values)

    def renamed(self, names: Mapping[str, str]) -> "Request":
        """With roles under these new names. A symbol that has none loses its role."""

        def known(symbols: Iterable[str]) -> tuple[str, ...]:
            return tuple(names[symbol] for symbol in symbols if symbol in names)

        negatable = None if self.negatable is None else known(self.negatable)
        return replace(self, weak=known(self.weak), strong=known(self.strong), negatable=negatable)

    @property
    def rules(self) -> Rules:
        return Rules(Gap.checked(self.gap), self.empty_gaps, self.strong)

    def count_for(self, symbols: int) -> int:
        """minsup as a count, for data of this size."""
        if not isinstance(self.minsup, str):
            return whole_number(self.minsup, "minsup")
        share = re.fullmatch(r"(\d{1,3}(?:\.\d{0,12})?|\.\d{1,12}) ?%", self.minsup.strip())
        if not share or not 0 < Fraction(share[1]) <= 100:
            raise InputError(
                "minsup must be a whole number, or a percentage above 0% and up to 100%, "
                f"not {shown(self.minsup)}."
            )
        return max(math.ceil(Fraction(share[1]) * symbols / 100), 1)

    def check(self, database: SequenceDatabase | None = None) -> None:
        if database is not None:
            database.encode([*self.weak, *self.strong, *(self.negatable or ())])
        if self.top is not None and self.minsup is not None:
            raise InputError("Give minsup or a number of patterns, not both.")
        if self.top is not None:
            whole_number(self.top, "The number of patterns, K,")
        if both := set(self.weak) & set(self.strong):
            raise InputError(f"{shown(min(both))} cannot be both weak and strong.")
        self.settings(1 if self.minsup is None else self.count_for(1))

    def settings(self, minsup: int) -> Settings:
        limited = self.max_length, self.max_patterns, self.max_memory_mb
        return Settings(self.rules, minsup, *limited, self.weak, self.negatable)
