"""What a project holds."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple, Self

from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import Sequences
from onp_core.reading.origin import Origin
from onp_core.results.listing import Arrangement
from onp_core.results.shuffling import Shuffling
from onp_core.results.table import PatternTable
from onp_core.results.utility import Weights
from onp_core.rules.file.writer import SeenFile
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule


class Mined(NamedTuple):
    table: PatternTable
    request: Request
    """What was asked for then, which the project's own request may have left behind."""


@dataclass(frozen=True, kw_only=True)
class View:
    tab: str = "Patterns"
    arrangement: Arrangement = field(default_factory=Arrangement)
    is_selection_fixed: bool = False
    """It was chosen as a finding or a star, so the settings for mining do not change it."""
    outcome: str | None = None
    shows_exceptions: bool = False
    current_match: int = 0
    point: int | None = None
    span: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Project:
    origin: Origin
    data: Sequences
    """As read, before binning."""
    database: SequenceDatabase
    request: Request
    weights: Weights = ()
    shuffling: Shuffling = field(default_factory=Shuffling)
    mined: Mined | None = None
    stars: tuple[NamedRule, ...] = ()
    """The rules that the user keeps."""
    rules_file: SeenFile = field(default_factory=SeenFile)
    dismissed: tuple[Rule, ...] = ()
    """The findings that stay hidden."""
    selection: Rule | None = None
    view: View = field(default_factory=View)

    @property
    def result(self) -> FrequentPatterns | None:
        return None if self.mined is None else self.mined.table.result

    def without_attributes(self, names: Collection[str]) -> Self:
        """Also without any that only an outdated result still has, since nobody sees those."""
        kept = {each.name for each in self.data.attributes}.difference(names)

        @cache  # what was one object stays one, so that the result is still up to date
        def reduced(data: Sequences) -> Any:
            attributes = tuple(each for each in data.attributes if each.name in kept)
            if attributes == data.attributes:
                return data
            read = data.as_read
            if data.lanes and read is not None:  # several series are saved as their steps
                read = read._replace(data=reduced(read.data))
            return replace(data, attributes=attributes, as_read=read)

        mined = self.mined
        if mined is not None:
            result = replace(mined.table.result, database=reduced(mined.table.result.database))
            mined = mined._replace(table=replace(mined.table, result=result))
        # Reading in the window leaves one entry in the option for each attribute.
        options = self.origin.options
        entries = zip(options.attributes, self.data.attributes, strict=False)
        options = replace(
            options, attributes=tuple(entry for entry, each in entries if each.name in kept)
        )
        view = self.view
        if view.outcome and any(f"{view.outcome}=".startswith(f"{name}=") for name in names):
            view = replace(view, outcome=None)
        return replace(
            self,
            view=view,
            origin=replace(self.origin, options=options),
            data=reduced(self.data),
            database=reduced(self.database),
            mined=mined,
        )
