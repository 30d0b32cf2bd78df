"""The one state object. Views and workflows meet only here."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal

from onp_core.analysis.listing import Arrangement, Listing
from onp_core.analysis.surprise import Shuffling
from onp_core.analysis.table import PatternTable
from onp_core.analysis.utility import Weights
from onp_core.baselines.methods import MethodRun
from onp_core.database import SequenceDatabase, Sequences
from onp_core.discretize import Binning
from onp_core.mining.matching import Occurrences
from onp_core.mining.settings import Request
from onp_core.origin import Origin
from onp_core.pattern import Pattern

T = TypeVar("T")


class Value(QObject, Generic[T]):
    """One part of the state: call it to read it. Values are immutable."""

    changed = Signal()

    def __init__(self, parent: QObject, value: T) -> None:
        super().__init__(parent)
        self._value = value

    def __call__(self) -> T:
        return self._value

    def set(self, value: T) -> None:
        if value is not self._value and value != self._value:
            self._value = value
            self.changed.emit()

    def update(self: "Value[Any]", **changes: object) -> None:
        self.set(replace(self._value, **changes))


def watch(show: Callable[[], object], *values: Value[Any]) -> None:
    """Call `show` now, and whenever one of the values changes."""
    for value in values:
        value.changed.connect(show)
    show()


class Mined(NamedTuple):
    table: PatternTable
    request: Request


class Document(QObject):
    cleared = Signal()
    mining_wanted = Signal()
    scoring_wanted = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.origin: Value[Origin | None] = Value(self, None)
        self.data: Value[Sequences | None] = Value(self, None)
        self.binning = Value(self, Binning())
        self.is_replacing_data = False
        self.database: Value[SequenceDatabase | None] = Value(self, None)
        self.request = Value(self, Request())
        self.weights: Value[Weights] = Value(self, ())
        self.shuffling = Value(self, Shuffling())
        self.point: Value[int | None] = Value(self, None)
        """The place to predict from; None for the end of the data."""
        self.mined: Value[Mined | None] = Value(self, None)
        self.arrangement = Value(self, Arrangement())
        self.listing: Value[Listing | None] = Value(self, None)
        self.selection: Value[Pattern | None] = Value(self, None)
        self.matches: Value[Occurrences | None] = Value(self, None)
        self.shows_exceptions = Value(self, False)
        self.current_match = Value(self, 0)
        self.tab = Value(self, "Patterns")
        self.is_live = Value(self, True)
        self.comparison: Value[list[MethodRun] | None] = Value(self, None)
        self.message = Value(self, "")
        # What went wrong, by where it is shown.
        self.file_problem = Value(self, "")
        self.binning_problem = Value(self, "")
        self.mining_problem = Value(self, "")
        self.scoring_problem = Value(self, "")
        self.pattern_problem = Value(self, "")

    @property
    def table(self) -> PatternTable | None:
        mined = self.mined()
        return None if mined is None else mined.table

    @property
    def applied_binning(self) -> Binning:
        """`binning` runs ahead of this while the data is being binned anew."""
        database = self.database()
        return (database and database.binning) or Binning()

    @property
    def is_stale(self) -> bool:
        mined = self.mined()
        return mined is not None and (
            mined.table.result.database is not self.database() or mined.request != self.request()
        )

    @property
    def place_of_point(self) -> int:
        database, point = self.database(), self.point()
        last = database.size - 1 if database else 0
        return last if point is None else min(point, last)

    def clear(self) -> None:
        """Forget all that belongs to the data that is being replaced."""
        self.cleared.emit()
        self.database.set(None)
        self.mined.set(None)
        self.selection.set(None)
        self.shows_exceptions.set(False)
        self.weights.set(())
        self.point.set(None)
        self.comparison.set(None)
        self.tab.set("Patterns")
        self.arrangement.set(Arrangement())
        for text in (self.message, self.file_problem, self.binning_problem, self.mining_problem):
            text.set("")

    def show_data(
        self,
        origin: Origin | None,
        data: Sequences | None,
        binning: Binning,
        database: SequenceDatabase,
    ) -> None:
        self.is_replacing_data = True
        self.data.set(data)
        self.binning.set(binning)
        self.show_binned(database)
        self.origin.set(origin)
        self.is_replacing_data = False

    def show_binned(self, database: SequenceDatabase) -> None:
        """Roles, weights and the selection follow a renamed bin, and go with a lost symbol."""
        old = self.database()
        is_renaming = (
            old is not None and old.cuts == database.cuts and len(old.bins) == len(database.bins)
        )
        names = {name: name for name in database.alphabet}
        if old is not None and is_renaming:
            names |= {
                was: now for was, now in zip(old.bins, database.bins, strict=True) if now in names
            }
        pattern = self.selection()
        self.selection.set(None)
        self.request.set(self.request().renamed(names))
        self.weights.set(
            tuple((names[name], weight) for name, weight in self.weights() if name in names)
        )
        self.database.set(database)
        self.selection.set(pattern and pattern.renamed(names))

    def set_cuts(self, cuts: Iterable[float]) -> None:
        """Labels stay if the bins stay as many."""
        edges, labels = tuple(sorted(set(cuts))), self.binning().labels
        self.binning_problem.set("")
        self.binning.update(
            method="cuts", cuts=edges, labels=labels if len(labels) == len(edges) + 1 else ()
        )

    def sort_by(self, name: str) -> None:
        """Asking again for the same column turns the order round."""
        now = self.arrangement()
        descending = not now.descending if now.sort_by == name else name != "pattern"
        self.arrangement.update(sort_by=name, descending=descending)

    def filter_by(self, **changes: Any) -> None:
        self.arrangement.update(filter=replace(self.arrangement().filter, **changes))
