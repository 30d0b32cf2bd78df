"""The mining settings as the user gives them."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from numbers import Real
from typing import Any, TypedDict

from onp_core.base import limits
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.setting import Kind, setting, whole_number
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.settings import Settings
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import ClockGap, checked_gap
from onp_core.model.pattern import Pattern

STARTING_TOP = 300


MINING = "mining"
RULES = "rules of matching"
LIMITS = "limits"


def _count_or_share(given: int | str) -> int | str:
    return (
        int(given) if isinstance(given, str) and re.fullmatch(r"-?[0-9]{1,100}", given) else given
    )


class RuleKeywords(TypedDict, total=False):
    """What an editor offers for the section RULES of `Request`."""

    empty_gaps: bool
    strong: str | Iterable[str]


class MiningKeywords(RuleKeywords, total=False):
    """What an editor offers for `Request`."""

    top: int | None
    weak: str | Iterable[str]
    negatable: str | Iterable[str] | None
    max_length: int | None
    max_patterns: int | None
    max_memory_mb: int
    time_limit: float | None


@dataclass(frozen=True, kw_only=True)
class Request:
    """The settings as the user gives them. They are checked when they are used."""

    gap: tuple[int, int | None] | ClockGap = setting(
        (0, 2),
        "Gap",
        "The fewest and the most positions between two symbols of a pattern. With a unit (s, min, "
        "h, d or w), the time between them.",
        Kind.PAIR,
        section=MINING,
        placeholder=("MIN", "MAX"),
        convert=checked_gap,
    )
    minsup: int | str | None = setting(
        None,
        "Min. support",
        "How often a pattern must occur: a count, or a share of all symbols such as 2%.",
        section=MINING,
        placeholder="N",
        convert=_count_or_share,
    )
    top: int | None = setting(
        None,
        "Number of patterns",
        "In place of a support: the highest that gives at least so many patterns.",
        Kind.WHOLE,
        section=MINING,
        placeholder="K",
    )
    empty_gaps: bool = setting(
        False,
        "Negated gaps may be empty",
        "Neighbours then count as having nothing between them.",
        Kind.SWITCH,
        section=RULES,
    )
    max_length: int | None = setting(
        None,
        "Maximum length",
        "Stop at patterns of this many symbols.",
        Kind.WHOLE,
        section=LIMITS,
        placeholder="L",
    )
    max_patterns: int = setting(
        limits.DEFAULT_PATTERNS,
        "Pattern limit",
        "Stop, and keep the finished lengths, past this many patterns.",
        Kind.WHOLE,
        section=LIMITS,
        placeholder="N",
    )
    max_memory_mb: int = setting(
        limits.DEFAULT_MEMORY_MB,
        "Memory limit",
        "Stop when the patterns need more megabytes than this.",
        Kind.WHOLE,
        section=LIMITS,
        placeholder="MB",
        flag="--max-memory",
    )
    time_limit: float | None = setting(
        None,
        "Time limit",
        "Stop, and keep the finished lengths, after this many seconds of mining.",
        Kind.NUMBER,
        section=LIMITS,
        placeholder="SECONDS",
    )
    weak: tuple[str, ...] = setting(
        (),
        "Weak",
        "Symbols that are never present in a pattern.",
        Kind.NAMES,
        section=MINING,
        placeholder="A,B",
    )
    strong: tuple[str, ...] = setting(
        (),
        "Strong",
        "Symbols that no gap may contain.",
        Kind.NAMES,
        section=RULES,
        placeholder="A,B",
    )
    negatable: tuple[str, ...] | None = setting(
        None,
        "Negatable",
        "The only symbols that may be negated.",
        Kind.NAMES,
        section=MINING,
        placeholder="A,B",
    )

    def renamed(self, names: Mapping[str, str]) -> "Request":
        """With roles under these new names. A symbol that has none loses its role.

        Where a weak and a strong symbol get one name, it has neither role.
        """

        def known(symbols: Iterable[str]) -> tuple[str, ...]:
            return tuple(dict.fromkeys(names[symbol] for symbol in symbols if symbol in names))

        negatable = None if self.negatable is None else known(self.negatable)
        weak, strong = known(self.weak), known(self.strong)
        clashes = {*weak} & {*strong} - {*known(set(self.weak) & set(self.strong))}
        return replace(
            self,
            weak=tuple(name for name in weak if name not in clashes),
            strong=tuple(name for name in strong if name not in clashes),
            negatable=negatable,
        )

    @property
    def rules(self) -> MatchRules:
        return MatchRules(**self._fields_of(MatchRules))

    def rules_for(self, pattern: Pattern) -> MatchRules:
        """With that pattern's own gap, whatever this request's is."""
        return replace(self, gap=pattern.gap).rules

    def count_for(self, symbols: int) -> int:
        """minsup as a count, for data of this size."""
        if not isinstance(self.minsup, str):
            return whole_number(self.minsup, "minsup", setting="minsup")
        share = re.fullmatch(r"(\d{1,3}(?:\.\d{0,12})?|\.\d{1,12}) ?%", self.minsup.strip())
        if not share or not 0 < Fraction(share[1]) <= 100:
            raise InputError(
                "minsup must be a whole number, or a percentage above 0% and up to 100%, "
                f"not {quote_for_message(self.minsup)}.",
                setting="minsup",
            )
        return max(math.ceil(Fraction(share[1]) * symbols / 100), 1)

    def check(self, database: SequenceDatabase | None = None) -> None:
        if database is not None:
            database.encode([*self.weak, *(self.negatable or ())])
            self.rules.check(database)
        if self.top is not None and self.minsup is not None:
            raise InputError("Give minsup or a number of patterns, not both.", setting="top")
        if self.top is not None:
            whole_number(self.top, "The number of patterns, K,", setting="top")
        limit = self.time_limit
        if limit is not None and not (
            isinstance(limit, Real) and not isinstance(limit, bool) and 0 < limit < math.inf
        ):
            raise InputError(
                f"The time limit must be a number of seconds above 0, not {limit!r}.",
                setting="time_limit",
            )
        if both := set(self.weak) & set(self.strong):
            raise InputError(
                f"{quote_for_message(min(both))} cannot be both weak and strong.", setting="weak"
            )
        self.settings(1 if self.minsup is None else self.count_for(1))

    def settings(self, minsup: int) -> Settings:
        return Settings(**replace(self, minsup=minsup)._fields_of(Settings))

    def _fields_of(self, group: type) -> dict[str, Any]:
        """By name, so that a new setting needs no line here."""
        return {part.name: getattr(self, part.name) for part in fields(group)}
