"""The rules of matching, which always travel as one value."""

from dataclasses import dataclass, replace

from onp_core.pattern import Gap, Pattern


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

    def for_pattern(self, pattern: Pattern) -> "Rules":
        """With that pattern's own gap."""
        return replace(self, gap=pattern.gap)

    @property
    def negated_low(self) -> int:
        return self.gap.low if self.empty_gaps else max(self.gap.low, 1)
