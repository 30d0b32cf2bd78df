"""The one state object. Views and workflows meet only here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from onp_core.base.errors import readable
from onp_core.baselines.methods import MethodRun
from onp_core.export.tables import occurrence_sheet
from onp_core.findings.finding import Finding, FindingList
from onp_core.findings.search import TOP
from onp_core.mining.match_rules import gap_in_time
from onp_core.mining.matching import Occurrences
from onp_core.mining.request import Request
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import Gap, is_reversed, read_gap
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import Sequences
from onp_core.project.model import Mined, Project, View
from onp_core.reading.origin import Origin
from onp_core.results.listing import ABSENCES_FIRST, Listing
from onp_core.results.outcome import Outcome, Rates
from onp_core.results.pattern_rates import PatternRates
from onp_core.results.shuffling import Shuffling
from onp_core.results.table import PatternTable
from onp_core.results.utility import Weights, renamed_weights
from onp_core.rules.check import Checked
from onp_core.rules.fitting import prepared_for
from onp_core.rules.mostly import Profile
from onp_core.rules.named import NamedRule, starred
from onp_core.rules.narrowing import Narrowing
from onp_core.rules.rule import Rule
from onp_core.symbols.meanings import new_names, translated
from onp_gui.base.values import Value
from onp_gui.bin_state import BinState
from onp_gui.rule_state import RuleState, Visit

_DEADLINES = "Deadlines"
"""The tab of older projects that the form for a rule has taken in."""


class Tab(StrEnum):
    """Which view is in front. Projects store these values, so they never change."""

    FINDINGS = "Findings"
    PATTERNS = "Patterns"
    RULES = "Rules"
    WORD_CLOUD = "Word cloud"
    POSITIONS = "Positions"
    WHAT_NEXT = "What next"
    COMPARE = "Compare"

    @property
    def shows_the_listing(self) -> bool:
        return self in (Tab.PATTERNS, Tab.WORD_CLOUD)

    @classmethod
    def from_stored(cls, value: str) -> "Tab":
        otherwise = cls.RULES if value == _DEADLINES else cls.PATTERNS
        return next((tab for tab in cls if tab == value), otherwise)


class Document(QObject):
    cleared = Signal()
    data_shown = Signal()
    content_changed = Signal()
    mining_wanted = Signal()
    scoring_wanted = Signal()
    findings_wanted = Signal()
    more_series_wanted = Signal()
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
        self.stars: Value[tuple[NamedRule, ...]] = Value(self, ())
        """The rules that the user keeps."""
        self.rules = RuleState(self)
        self.dismissed: Value[tuple[Rule, ...]] = Value(self, ())
        """The findings that stay hidden."""
        self.unsaved_attributes: Value[frozenset[str]] = Value(self, frozenset())
        """The names of those that stay in the window but are left out of a project."""
        # How it is looked at.
        self.tab = Value(self, Tab.FINDINGS)
        self.outcome: Value[str | None] = Value(self, None)
        self.most_findings = Value(self, TOP)
        self.arrangement = Value(self, ABSENCES_FIRST)
        self.selection: Value[Rule | None] = Value(self, None)
        self.is_selection_fixed = Value(self, False)
        self.shows_exceptions = Value(self, False)
        self.narrowing: Value[Narrowing | None] = Value(self, None)
        self.current_match = Value(self, 0)
        self.point: Value[int | None] = Value(self, None)
        self.span: Value[tuple[float, float] | None] = Value(self, None)
        self.view_to_restore: View | None = None
        """Waits for the selection's matches."""
        # What follows from those.
        self.findings: Value[FindingList | None] = Value(self, None)
        self.pattern_rates: Value[PatternRates | None] = Value(self, None)
        self.listing: Value[Listing | None] = Value(self, None)
        self.checked: Value[Checked | None] = Value(self, None)
        """The selection on the data."""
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
        self.bins = BinState(self, self.database, self.binning, self.binning_problem)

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
            self.dismissed,
            self.unsaved_attributes,
        ):
            value.changed.connect(self._notice_change)
        self.request.changed.connect(self._follow_request)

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

    @property
    def selected_pattern(self) -> Pattern | None:
        rule = self.selection()
        return None if rule is None else rule.pattern

    @property
    def selected_finding(self) -> Finding | None:
        findings = self.findings()
        return None if findings is None else findings.by_rule.get(self.selection())

    def choose(self, rule: Rule | None, is_fixed: bool = True) -> None:
        """A finding or a star keeps its own count, whatever is set for mining."""
        database = self.database()
        rule = rule.applied_to(database) if rule and database else None
        self.is_selection_fixed.set(is_fixed and rule is not None)
        self.selection.set(rule)

    def select(self, pattern: Pattern | None) -> None:
        """It is counted as mining would count it."""
        rule = Rule.matched_as(pattern, self.request().rules_for(pattern)) if pattern else None
        self.choose(rule, is_fixed=False)

    def choose_finding(self, finding: Finding) -> None:
        self.shows_exceptions.set(False)
        self.choose(finding.rule)

    def show_result(self, rule: Rule, checked: Checked | None, source: str = "") -> None:
        """`source` names the other file that the rule was counted on, if any."""
        database = self.database()
        is_plain = database is not None and prepared_for([rule], database) is database
        self.shows_exceptions.set(False)
        self.choose(rule if is_plain and checked else None)
        self.rules.visit.set(None)
        if checked is not None and (source or not is_plain):
            self.rules.visit.set(Visit(checked, source))

    def show_miss(self, finding: Finding, index: int) -> None:
        was_chosen = self.selection() == finding.rule
        self.choose_finding(finding)
        checked = self.checked()
        if was_chosen and checked is not None and checked.rule == finding.rule:
            self.narrowing.set(None)
            self.current_match.set(index)
        else:
            self.view_to_restore = View(current_match=index)

    def set_dismissed(self, finding: Finding, is_dismissed: bool) -> None:
        database, rule = finding.checked.database, finding.rule
        others = tuple(each for each in self.dismissed() if each.applied_to(database) != rule)
        self.dismissed.set((*others, rule) if is_dismissed else others)

    def _follow_request(self) -> None:
        if not self.is_selection_fixed():
            self.select(self.selected_pattern)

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
            self.dismissed(),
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
            rules_file=self.rules.file(),
            dismissed=self.dismissed(),
            selection=self.selection(),
            view=replace(view, current_match=self.current_among_all),
        ).without_attributes(self.unsaved_attributes())

    def restore(self, project: Project) -> None:
        view = project.view
        self.clear()
        self.request.set(project.request)
        self.outcome.set(view.outcome)
        self.dismissed.set(project.dismissed)
        self.weights.set(project.weights)
        self.shuffling.set(project.shuffling)
        self.show_data(project.origin, project.data, project.database)
        with self.following_up():
            self.stars.set(project.stars)
        self.tab.set(Tab.from_stored(view.tab))
        for name in ("arrangement", "shows_exceptions", "point", "span"):
            getattr(self, name).set(getattr(view, name))
        self.choose(project.selection, view.is_selection_fixed)
        self.rules.file.set(project.rules_file)
        if view.tab == _DEADLINES:
            self.rules.form_wanted.emit()
        self.view_to_restore = view if self.selection() else None
        self.mined.set(project.mined)
        self.message.set(project.result.summary() if project.result else "")

    @contextmanager
    def following_up(self) -> Iterator[None]:
        """For changes that are no step of their own to undo."""
        self.is_following_up = True
        try:
            yield
        finally:
            self.is_following_up = False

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
        self.rules.clear()
        self.dismissed.set(())
        self.unsaved_attributes.set(frozenset())
        self.shows_exceptions.set(False)
        self.tab.set(Tab.FINDINGS)
        self.most_findings.set(TOP)
        self.arrangement.set(ABSENCES_FIRST)

    def show_data(
        self, origin: Origin | None, data: Sequences | None, database: SequenceDatabase
    ) -> None:
        self.is_following_up = True
        self.source_warning.set("")
        self.data.set(data)
        gap = read_gap(self.request().gap)
        if database.lanes and isinstance(gap, Gap):
            self.request.update(gap=gap_in_time(Gap(0, 2) if is_reversed(gap) else gap, database))
        self.binning.set(database.binning or Binning())
        self.show_binned(database)
        self.origin.set(origin)
        self.data_shown.emit()

    def show_binned(self, database: SequenceDatabase) -> None:
        """Roles, weights, stars and the selection follow a symbol to its new name."""
        old = self.database()
        rule, is_fixed = self.selection(), self.is_selection_fixed()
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
        self.stars.set(
            tuple(replace(each, rule=each.rule.followed(database)) for each in self.stars())
        )
        self.dismissed.set(tuple(each.followed(database) for each in self.dismissed()))
        self.database.set(database)
        if rule is not None and is_fixed:
            self.choose(rule.renamed(names, database.compact))
        elif rule is not None:
            self.select(rule.pattern.renamed(names, database.compact))
        self.is_following_up = False

    @property
    def selection_as_mined(self) -> Pattern | None:
        """The selection in the result's symbols, which differ if the result is out of date."""
        pattern, database, table = self.selected_pattern, self.database(), self.table
        if pattern is None or database is None or table is None:
            return None
        return translated(pattern, database, table.result.database)

    def select_mined(self, pattern: Pattern) -> None:
        """Select what a pattern of the result stands for, if today's symbols can say it."""
        database, table = self.database(), self.table
        if database is None or table is None:
            return
        self.select(translated(pattern, table.result.database, database))
        if self.selection() is None:
            self.pattern_problem.set(
                "This pattern was mined with symbols that have changed since. Mine again."
            )

    @property
    def star(self) -> NamedRule | None:
        """The selection's."""
        database, rule = self.database(), self.selection()
        return starred(self.stars(), database).get(rule) if database and rule else None

    @property
    def note(self) -> str | None:
        """The selected pattern's; None if it has no star."""
        star = self.star
        return None if star is None else star.note

    def set_note(self, note: str | None) -> None:
        """None takes the star away."""
        if star := self.star:
            self.replace_star(star, None if note is None else replace(star, note=note))
        elif (rule := self.selection()) is not None and note is not None:
            self.stars.set((*self.stars(), NamedRule(rule, note)))

    def replace_star(self, old: NamedRule, new: NamedRule | None) -> None:
        stars = list(self.stars())
        at = stars.index(old)
        stars[at : at + 1] = [new] if new else []
        self.stars.set(tuple(stars))

    def remove_star(self, star: NamedRule) -> None:
        self.replace_star(star, None)
        self.message.set(f"Deleted: {star}. Undo brings it back.")

    def export_matches(self) -> None:
        if (matches := self.matches()) is not None:
            what = "exceptions" if matches.are_exceptions else "occurrences"
            self.export_wanted.emit(what, lambda job: occurrence_sheet(matches))

    def sort_by(self, name: str) -> None:
        """Asking again for the same column turns the order round."""
        now = self.arrangement()
        descending = not now.descending if now.sort_by == name else name != "pattern"
        self.arrangement.update(sort_by=name, descending=descending)

    def filter_by(self, **changes: Any) -> None:
        self.arrangement.update(filter=replace(self.arrangement().filter, **changes))
