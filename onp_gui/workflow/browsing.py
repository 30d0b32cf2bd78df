"""Keeps the listing and the matches in step with what the user chose."""

from dataclasses import replace

from PySide6.QtCore import QObject

from onp_core.mining.matching import Occurrences, find_occurrences
from onp_core.project.stars import new_names
from onp_core.results.families import find_exceptions
from onp_core.results.listing import Listing, arrange
from onp_core.results.utility import renamed_weights, weighted
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab


class Browsing(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document)
        self.document = document
        self.tasks = tasks
        self._matched: object = None
        watch(
            self._arrange, document.mined, document.arrangement, document.weights, document.database
        )
        watch(
            self._match,
            document.selection,
            document.finding_pattern,
            document.database,
            document.request,
            document.shows_exceptions,
        )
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
        self.document.listing.set(listing)
        result = listing.table.result
        is_current = result.database is self.document.database() and result.stopped != "running"
        is_wanted = self.document.selection() is None and self.document.tab() is not Tab.FINDINGS
        if is_wanted and len(listing.heads) and is_current:
            # Absence is what the user came for, so start with one.
            head = int(listing.heads[0])
            first = next((line for line in listing.lines_under(head) if line >= 0), head)
            self.document.selection.set(result[first].pattern)

    def _match(self) -> None:
        document = self.document
        database = document.database()
        pattern = document.selection()
        wants_exceptions = (
            document.shows_exceptions() and pattern is not None and pattern.negations > 0
        )
        wanted = (database, pattern, pattern and document.rules_for(pattern), wants_exceptions)
        if wanted == self._matched:
            return
        self._matched = wanted
        document.pattern_problem.set("")
        if database is None or pattern is None:
            self.tasks.drop("match")
            self._show_matches(None)
            return

        rules = document.rules_for(pattern)

        def find(job: Job) -> Occurrences:
            finder = find_exceptions if wants_exceptions else find_occurrences
            return finder(database, pattern, rules).prepared()

        self.tasks.start(
            "match",
            find,
            self._show_matches,
            self._refuse,
            "Finding matches",
        )

    def _show_matches(self, matches: Occurrences | None) -> None:
        document = self.document
        view = self.document.view_to_restore
        if view is not None and (matches is None or matches.pattern != view.selection):
            view = None
        document.matches.set(None)
        document.all_matches.set(None)
        document.narrowing.set(None)
        document.all_matches.set(matches)
        document.current_match.set(
            min(view.current_match, len(matches) - 1) if view and matches else 0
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
        self._show_matches(None)
        self.document.pattern_problem.set(message)
