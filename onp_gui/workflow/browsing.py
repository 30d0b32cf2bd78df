"""Keeps the listing and the matches in step with what the user chose."""

from dataclasses import replace

from onp_core.mining.matching import Occurrences
from onp_core.results.listing import Listing, arrange
from onp_core.results.utility import renamed_weights, weighted
from onp_core.rules.check import Checked, check
from onp_core.rules.rule import Rule
from onp_core.rules.series.measured import Measured
from onp_core.symbols.meanings import new_names
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.workflow.base import Workflow


class Browsing(Workflow):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._proposed: Rule | None = None
        """The selection, for as long as it is only the table's first row and not a choice."""
        watch(
            self._arrange, document.mined, document.arrangement, document.weights, document.database
        )
        watch(self._check, document.selection, document.database)
        document.shows_exceptions.changed.connect(self._show_matches)
        document.pattern_rates.changed.connect(self._arrange)
        document.narrowing.changed.connect(self._narrow)

    def _arrange(self) -> None:
        table = self.document.table
        arrangement = self.document.arrangement()
        if table is None:
            self.tasks.drop("arrange")
            self.document.listing.set(None)
            return
        rates = self.document.pattern_rates()
        if rates is not None and rates.result is table.result:
            table = replace(table, rates=rates)
        # Weights go by today's bins, which an out-of-date result may know by other names.
        mined_from = table.result.database
        names = new_names(self.document.database() or mined_from, mined_from)
        weights = renamed_weights(self.document.weights(), names)
        self.tasks.start(
            "arrange",
            lambda job: arrange(weighted(table, weights), arrangement, job),
            self._show_listing,
            self.document.mining_problem.set,
            "Sorting and filtering",
        )

    def _show_listing(self, listing: Listing) -> None:
        document = self.document
        earlier, result, selection = document.listing(), listing.table.result, document.selection()
        is_current = result.database is document.database() and result.stopped != "running"
        # Scores come after the result, and may put another absence first.
        is_reordered = (
            earlier is not None
            and earlier.table.result is result
            and earlier.table.scores is None
            and listing.table.scores is not None
        )
        is_untouched = selection is self._proposed and not document.current_match()
        is_wanted = selection is None or (is_reordered and is_untouched)
        if is_wanted and document.tab() is not Tab.FINDINGS and len(listing.heads) and is_current:
            document.select(result[int(listing.heads[0])].pattern)
            self._proposed = document.selection()
        document.listing.set(listing)

    def _check(self) -> None:
        database, rule = self.document.database(), self.document.selection()
        self.document.pattern_problem.set("")
        if database is None or rule is None:
            self.tasks.drop("match")
            self._show_checked(None)
            return
        self.tasks.start(
            "match",
            lambda job: check(rule, database).prepared(),
            self._show_checked,
            self._refuse,
            "Finding matches",
        )

    def _show_checked(self, checked: Checked | None) -> None:
        self.document.checked.set(checked)
        self._show_matches()

    def _show_matches(self) -> None:
        document = self.document
        checked, view = document.checked(), document.view_to_restore
        matches = None
        if checked is not None:
            wants_kept = document.shows_exceptions() and checked.rule.pattern.negations > 0
            matches = checked.kept if wants_kept else checked.misses
        if matches is document.all_matches():
            return
        document.matches.set(None)
        document.all_matches.set(None)
        document.narrowing.set(None)
        document.all_matches.set(matches)
        first = 0
        if isinstance(checked, Measured) and matches and not matches.are_exceptions:
            first = checked.leading or 0
        document.current_match.set(
            min(view.current_match, len(matches) - 1) if view and matches else first
        )
        document.matches.set(matches)
        if view is not None:
            document.span.set(view.span)
        document.view_to_restore = None

    def _narrow(self) -> None:
        document = self.document
        whole, narrowing = document.all_matches(), document.narrowing()
        self.tasks.drop("narrow")
        if whole is not None and narrowing is None:
            self._step_through(whole, document.current_among_all)
        elif whole is not None and narrowing is not None:
            self.tasks.start(
                "narrow",
                lambda job: narrowing.of(whole).prepared(),
                self._step_through,
                document.pattern_problem.set,
            )

    def _step_through(self, matches: Occurrences, index: int = 0) -> None:
        self.document.matches.set(None)
        self.document.current_match.set(index)
        self.document.matches.set(matches)

    def _refuse(self, message: str) -> None:
        self._show_checked(None)
        self.document.pattern_problem.set(message)
