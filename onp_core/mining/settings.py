"""What a mining run does, once its minsup is known."""

from dataclasses import dataclass

from onp_core.base import limits
from onp_core.base.setting import whole_number
from onp_core.mining.match_rules import MatchRules


@dataclass(frozen=True)
class Settings:
    rules: MatchRules
    minsup: int
    max_length: int | None = None
    max_patterns: int = limits.DEFAULT_PATTERNS
    max_memory_mb: int = limits.DEFAULT_MEMORY_MB
    weak: tuple[str, ...] = ()
    """Symbols that are never present in a pattern."""
    negatable: tuple[str, ...] | None = None
    """The symbols that may be negated; None for all."""

    def __post_init__(self) -> None:
        whole_number(self.minsup, "minsup", setting="minsup")
        whole_number(self.max_patterns, "The pattern limit", setting="max_patterns")
        whole_number(self.max_memory_mb, "The memory limit", setting="max_memory_mb")
        if self.max_length is not None:
            whole_number(self.max_length, "The maximum length", setting="max_length")
