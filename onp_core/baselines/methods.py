"""The methods by name, and what one run of one gives. Nothing heavy is imported here."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

from onp_core.base.errors import InputError
from onp_core.base.late import pl
from onp_core.base.setting import Kind, setting, whole_number
from onp_core.base.words import listed

METHODS = {
    "ONP-Miner": "The paper's method, which Mine uses: joins patterns and skips hopeless ones.",
    "SRMP-N": "Tries what ONP-Miner tries, but counts each by building a tree of its matches.",
    "ONP-ALL": "Joins patterns as ONP-Miner does, but skips none.",
    "ONP-BFS": "Extends every pattern in every way, one length at a time.",
    "ONP-DFS": "Extends every pattern in every way, following one pattern to its end first.",
    "e-NSP": "An earlier method with no gap limits: counts the sequences that hold a pattern.",
    "e-RNSP": "An earlier method with no gap limits: also counts repeats within a sequence.",
}
GAPLESS = ("e-NSP", "e-RNSP")
FINISHED = "finished"


_SECTION = "comparing"


class PlanKeywords(TypedDict, total=False):
    """What an editor offers for `Plan`."""

    methods: str | Iterable[str]
    time_limit: float | None
    nsp_minsup: int | None
    rnsp_minsup: int | None
    parts: int


@dataclass(frozen=True, kw_only=True)
class Plan:
    methods: tuple[str, ...] = setting(
        tuple(METHODS),
        "Methods",
        f"Any of {', '.join(METHODS)}.",
        Kind.NAMES,
        section=_SECTION,
        placeholder="A,B",
    )
    time_limit: float = setting(
        60,
        "Time limit",
        "Seconds for each method. One that needs longer is shown as stopped.",
        Kind.NUMBER,
        section=_SECTION,
        placeholder="SECONDS",
    )
    nsp_minsup: int | None = setting(
        None,
        "e-NSP support",
        "Another support for e-NSP, which counts in its own way.",
        Kind.WHOLE,
        section=_SECTION,
        placeholder="N",
    )
    rnsp_minsup: int | None = setting(
        None,
        "e-RNSP support",
        "Another support for e-RNSP, which counts in its own way.",
        Kind.WHOLE,
        section=_SECTION,
        placeholder="N",
    )
    parts: int = setting(
        1,
        "Scaling",
        "Run each method on this many growing parts of the data.",
        Kind.WHOLE,
        section=_SECTION,
        placeholder="N",
    )

    def __post_init__(self) -> None:
        proper = {name.casefold(): name for name in METHODS}
        if unknown := [name for name in self.methods if name.casefold() not in proper]:
            raise InputError(
                f"There is no method {listed(unknown)}; there are {listed(list(METHODS))}."
            )
        chosen = {proper[name.casefold()] for name in self.methods}
        object.__setattr__(self, "methods", tuple(name for name in METHODS if name in chosen))
        if not chosen:
            raise InputError("Choose at least one method.")
        if not self.time_limit > 0:
            raise InputError(f"The time limit must be above 0 seconds, not {self.time_limit}.")
        whole_number(self.parts, "The number of parts", most=100)
        for minsup in (self.nsp_minsup, self.rnsp_minsup):
            whole_number(1 if minsup is None else minsup, "minsup")


@dataclass(frozen=True, eq=False, kw_only=True)
class MethodRun:
    """A run that did not finish has no counts."""

    method: str
    status: str
    """finished, not run, or why it stopped."""
    symbols: int
    minsup: int
    seconds: float | None = None
    candidates: int | None = None
    positive: int | None = None
    """Of length two and more; for e-NSP, as in the paper, single symbols too."""
    negative: int | None = None
    note: str = ""
    frame: pl.DataFrame | None = None
    """Its patterns: pattern, support, length, negations, and only_here once all have run."""

    @property
    def patterns(self) -> int | None:
        return (
            None
            if self.positive is None or self.negative is None
            else self.positive + self.negative
        )
