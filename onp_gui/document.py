"""The one state object. Views and workflows meet only here."""

from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from onp_core.base.errors import readable
from onp_core.base.words import number
from onp_core.baselines.methods import MethodRun
from onp_core.findings.finding import Finding, Findings, rules_of
from onp_core.findings.search import TOP
from onp_core.mining.match_rules import MatchRules
from onp_core.mining.matching import Occurrences
from onp_core.mining.request import Request
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import Sequences
from onp_core.project.model import Mined, Project, View
from onp_core.project.stars import Star, Vocabulary, new_names, translated
from onp_core.reading.origin import Origin
from onp_core.results.listing import Arrangement, Listing
from onp_core.results.outcome import Outcome, Rates
from onp_core.results.pattern_rates import PatternRates
from onp_core.results.shuffling import Shuffling
from onp_core.results.table import PatternTable
from onp_core.results.utility import Weights, renamed_weights
from onp_core.rules.mostly import Profile
from onp_core.rules.narrowing import Narrowing
from onp_core.symbols.discretize import as_own_cuts, with_cuts
from onp_gui.base.values import Value


class Tab(StrEnum):
    """Which view is in front. Projects store these values, so they never change."""

    FINDINGS = "Findings"
    PATTERNS = "Patterns"
    DEADLINES = "Deadlines"
    WORD_CLOUD = "Word cloud"
    POSITIONS = "Positions"
    WHAT_NEXT = "What next"
    COMPARE = "Compare"

    @classmethod
    def from_stored(cls, value: str) -> "Tab":
        return next((tab for tab in cls if tab == value), cls.PATTERNS)


class Document(QObject):
    cleared = Signal()
    data_shown = Signal()
    content_changed = Signal()
    mining_wanted = Signal()
    scoring_wanted = Signal()
    findings_wanted = Signal()
    export_wanted = Signal(str, object)
    """With what a view's table is called, and a function from a job to its `Sheet`."""
    picture_wanted = Signal(object)
    """With the widget to export."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # The work.
        self.origin: Value[Origin | None] = Value(self, None)
        self.data: Value[Sequences | None] = Value(self, None)
        self.binning = Value(self, Binning())
        self.database: Value[SequenceDatabase | None] = Value(self, None)
        self.request = Value(self, Request())
        self.weights: Value[Weights] = Value(self, ())
        self.shuffling = Value(self, Shuffling())
        self.mined: Value[Mined | None] = Value(self, None)
        self.stars: Value[tuple[Star, ...]] = Value(self, ())
        self.unsaved_attributes: Value[frozenset[str]] = Value(self, frozenset())
        """The names of those that stay in the window but are left out of a project."""
        # How it is looked at.
        self.tab = Value(self, Tab.FINDINGS)
        self.outcome: Value[str | None] = Value(self, None)
        self.most_findings = Value(self, TOP)
        self.finding_pattern: Value[Pattern | None] = Value(self, None)
        self.arrangement = Value(self, Arrangement())
        self.selection: Value[Pattern | None] = Value(self, None)
        self.shows_exceptions = Value(self, False)
        self.narrowing: Value[Narrowing | None] = Value(self, None)
        self.current_match = Value(self, 0)
        self.point: Value[int | None] = Value(self, None)
        self.span: Value[tuple[float, float] | None] = Value(self, None)
        self.view_to_restore: View | None = None
        """Waits for the selection's matches."""
        # What follows from those.
        self.findings: Value[Findings | None] = Value(self, None)
        self.pattern_rates: Value[PatternRates | None] = Value(self, None)
        self.listing: Value[Listing | None] = Value(self, None)
        self.all_matches: Value[Occurrences | None] = Value(self, None)
        self.matches: Value[Occurrences | None] = Value(self, None)
        """Those that the narrowing leaves."""
        self.profile: Value[Profile | None] = Value(self, None)
        self.rates: Value[tuple[Outcome, Rates] | None] = Value(self, None)
        self.comparison: Value[list[MethodRun] | None] = Value(self, None)
        # What there is to say, by where it is shown.
        self.message = Value(self, "")
        self.source_warning = Value(self, "")
        self.file_problem = Value(self, "")
        self.binning_problem = Value(self, "")
        self.findings_problem = Value(self, "")
        self.mining_problem = Value(self, "")
        self.scoring_problem = Value(self, "")
        self.pattern_problem = Value(self, "")

        self.is_live = Value(self, True)
        self.project_path: Value[Path | None] = Value(self, None)
        self.is_modified = Value(self, False)
        self.is_sample = False
        self.drag: object = None
        """Stands for the drag that is under way, all of whose changes are one step to undo."""
        self.is_following_up = False
        """The changes under way are not the user's own, but follow from new data or bins."""
        self.restored_binning: Binning | None = None
        """Undo went back to it, so roles and weights go by its names already."""
        self._saved: object = None
        for value in (
            self.database,
            self.request,
            self.weights,
            self.shuffling,
            self.mined,
            self.stars,
            self.unsaved_attributes,
        ):
            value.changed.connect(self._notice_change)
        self.selection.changed.connect(self._notice_finding)

    @property
    def title(self) -> str:
        named = self.project_path() or self.origin()
        return readable(named.name) if named else ""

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
        """The place to predict from. By default the last, or midway in a sequence that is over."""
        database = self.database()
        point = self.point()
        if database is None:
            return 0
        if point is not None:
            return min(point, database.size - 1)
        is_over = int(database.lengths[-1]) == database.full_length
        return database.size - 1 - (database.longest // 2 if is_over else 0)

    @property
    def current_among_all(self) -> int:
        """Where the current match stands among all, whatever the narrowing."""
        whole, part, index = self.all_matches(), self.matches(), self.current_match()
        if whole is None or part is None or index >= len(part):
            return index
        return int(whole.starts.searchsorted(part.starts[index]))

    def rules_for(self, pattern: Pattern) -> MatchRules:
        """A finding keeps its own rules, whatever is set for mining."""
        if pattern == self.finding_pattern():
            return rules_of(pattern.gap)
        return self.request().rules_for(pattern)

    def choose_finding(self, finding: Finding) -> None:
        self.shows_exceptions.set(False)
        self.finding_pattern.set(finding.pattern)
        self.selection.set(finding.pattern)

    def _notice_finding(self) -> None:
        """A finding that is reached in another way, as by its star, is still that finding."""
        pattern = self.selection()
        if pattern != self.finding_pattern():
            findings = self.findings()
            is_listed = findings is not None and findings.of_pattern(pattern) is not None
            table = self.table
            is_a_row = bool(pattern and table is not None and table.row_of(pattern) is not None)
            is_finding = is_listed and (self.tab() is Tab.FINDINGS or not is_a_row)
            self.finding_pattern.set(pattern if is_finding else None)

    def content(self) -> object:
        """What is worth a question before it is lost. A sample's result is not."""
        result = None if self.table is None or self.is_sample else self.table.result
        return (
            self.data(),
            self.applied_binning,
            self.request(),
            self.weights(),
            self.shuffling(),
            self.stars(),
            self.unsaved_attributes(),
            result,
        )

    def mark_saved(self, content: object) -> None:
        self._saved = content
        self._notice_change()

    def _notice_change(self) -> None:
        self.is_modified.set(self.database() is not None and self.content() != self._saved)
        self.content_changed.emit()

    def project(self) -> Project:
        origin = self.origin()
        data = self.data()
        database = self.database()
        assert origin is not None and data is not None and database is not None
        view = View(**{name: getattr(self, name)() for name in View.__dataclass_fields__})
        return Project(
            origin=origin,
            data=data,
            database=database,
            request=self.request().renamed({name: name for name in database.alphabet}),
            weights=self.weights(),
            shuffling=self.shuffling(),
            mined=self.mined(),
            stars=self.stars(),
            view=replace(view, current_match=self.current_among_all),
        ).without_attributes(self.unsaved_attributes())

    def restore(self, project: Project) -> None:
        view = project.view
        self.clear()
        self.request.set(project.request)
        self.outcome.set(view.outcome)
        self.weights.set(project.weights)
        self.shuffling.set(project.shuffling)
        self.show_data(project.origin, project.data, project.database)
        self.stars.set(project.stars)
        self.tab.set(Tab.from_stored(view.tab))
        self.finding_pattern.set(view.finding_pattern)
        for name in ("arrangement", "shows_exceptions", "point", "span", "selection"):
            getattr(self, name).set(getattr(view, name))
        self.view_to_restore = view if view.selection else None
        self.mined.set(project.mined)
        self.message.set(project.result.summary() if project.result else "")

    def clear(self) -> None:
        """Forget all that belongs to the data that is being replaced."""
        self.cleared.emit()
        self.is_sample = False
        self.view_to_restore = None
        for value in (
            self.database,
            self.mined,
            self.selection,
            self.outcome,
            self.point,
            self.comparison,
            self.project_path,
        ):
            value.set(None)
        for text in (self.message, self.file_problem, self.binning_problem, self.mining_problem):
            text.set("")
        self.weights.set(())
        self.stars.set(())
        self.unsaved_attributes.set(frozenset())
        self.shows_exceptions.set(False)
        self.tab.set(Tab.FINDINGS)
        self.most_findings.set(TOP)
        self.arrangement.set(Arrangement())

    def show_data(
        self, origin: Origin | None, data: Sequences | None, database: SequenceDatabase
    ) -> None:
        self.is_following_up = True
        self.source_warning.set("")
        self.data.set(data)
        self.binning.set(database.binning or Binning())
        self.show_binned(database)
        self.origin.set(origin)
        self.data_shown.emit()

    def show_binned(self, database: SequenceDatabase) -> None:
        """Roles, weights, stars and the selection follow a symbol to its new name."""
        old = self.database()
        pattern = self.selection()
        unchanged = {name: name for name in database.alphabet}
        names = unchanged if old is None else new_names(old, database)
        is_restored = (
            self.restored_binning is not None and database.binning == self.restored_binning
        )
        settings = unchanged if is_restored else names
        self.restored_binning = None
        self.is_following_up = True
        self.selection.set(None)
        self.request.set(self.request().renamed(settings))
        self.weights.set(renamed_weights(self.weights(), settings))
        self.stars.set(tuple(map(Vocabulary(database).followed, self.stars())))
        self.database.set(database)
        pattern = pattern and pattern.renamed(names)
        self.selection.set(pattern and replace(pattern, compact=database.compact))
        self.is_following_up = False

    @property
    def selection_as_mined(self) -> Pattern | None:
        """The selection in the result's symbols, which differ if the result is out of date."""
        pattern, database, table = self.selection(), self.database(), self.table
        if pattern is None or database is None or table is None:
            return None
        return translated(pattern, database, table.result.database)

    def select_mined(self, pattern: Pattern) -> None:
        """Select what a pattern of the result stands for, if today's symbols can say it."""
        database, table = self.database(), self.table
        if database is None or table is None:
            return
        self.selection.set(translated(pattern, table.result.database, database))
        if self.selection() is None:
            self.pattern_problem.set(
                "This pattern was mined with symbols that have changed since. Mine again."
            )

    @property
    def star(self) -> Star | None:
        """The selected pattern's."""
        database = self.database()
        pattern = self.selection()
        if database is None or pattern is None or not self.stars():
            return None
        return Vocabulary(database).starred(self.stars()).get(pattern)

    @property
    def note(self) -> str | None:
        """The selected pattern's; None if it has no star."""
        star = self.star
        return None if star is None else star.note

    def set_note(self, note: str | None) -> None:
        """None takes the star away."""
        database = self.database()
        pattern = self.selection()
        if star := self.star:
            self.replace_star(star, None if note is None else replace(star, note=note))
        elif database is not None and pattern is not None and note is not None:
            self.stars.set((*self.stars(), Vocabulary(database).star(pattern, note)))

    def replace_star(self, old: Star, new: Star | None) -> None:
        stars = (new if star == old else star for star in self.stars())
        self.stars.set(tuple(filter(None, stars)))

    def set_cuts(self, cuts: Iterable[float]) -> None:
        binning = self.binning()
        database = self.database()
        if binning.method != "cuts" and database is not None:
            binning = as_own_cuts(binning, database)
        self.binning_problem.set("")
        # A cut that is typed back as it was shown is the same cut, to its last digit.
        exact = {number(cut): cut for cut in binning.cuts}
        edges = {exact.get(number(cut), cut) for cut in cuts}
        self.binning.set(with_cuts(binning, tuple(sorted(edges))))

    def sort_by(self, name: str) -> None:
        """Asking again for the same column turns the order round."""
        now = self.arrangement()
        descending = not now.descending if now.sort_by == name else name != "pattern"
        self.arrangement.update(sort_by=name, descending=descending)

    def filter_by(self, **changes: Any) -> None:
        self.arrangement.update(filter=replace(self.arrangement().filter, **changes))
