"""The lower pane: the selected pattern in words, and its matches on the data."""

import numpy as np

from onp_core.analysis import overview
from onp_core.analysis.sentence import sentence
from onp_core.errors import InputError
from onp_core.mining.matching import Occurrences
from onp_core.mining.trace import Trace, explain
from onp_core.pattern import Pattern
from onp_core.words import counted
from onp_gui.base.problems import Problem
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.dialogs.explain import ExplainDialog
from onp_gui.dialogs.pattern_builder import PatternBuilder
from onp_gui.document import Document, Tab
from onp_gui.views.sequence.plot import SequencePlot
from onp_gui.views.sequence.sequence_list import SequenceList
from onp_gui.views.sequence.star_bar import StarBar
from onp_gui.widgets.controls import button, check_box, line_edit
from onp_gui.widgets.labels import ShortLabel
from onp_gui.widgets.layouts import Card, column, row
from onp_gui.widgets.notice import Notice
from onp_gui.widgets.prompts import open_dialog
from onp_gui.widgets.stepper import Stepper

_LONGEST_EXPLAINED = 200


class SequenceView(Card):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self.sentence = ShortLabel("heading", lines=2)
        self.evidence = ShortLabel("faint")
        self.place = ShortLabel("faint")
        self.stepper = Stepper(document.current_match, "Match")
        self.exceptions = check_box(
            "Exceptions", "Step through the places where the absent symbol did show up."
        )
        self.explain = button("Explain…", self._explain, "Watch how these matches are found.")
        self.ask = line_edit(
            "Ask about a pattern",
            "Type ! for an absent symbol, then press Enter.",
            "Ask: a[0,2]!b c",
        )
        self.ask.setFixedWidth(190)
        build = button("Build…", self._build, "Click a pattern together.")
        self.plot = SequencePlot(document)
        self.sequences = SequenceList(document)
        problem = Notice(shows=document.pattern_problem)
        controls = row(
            self.stepper, self.exceptions, (self.place, 1), self.explain, self.ask, build
        )
        self.star_bar = StarBar(document)
        words = row((column(self.sentence, self.evidence, spacing=0), 1), self.star_bar)
        self.setLayout(
            column(
                words,
                controls,
                problem,
                (row((self.plot, 1), self.sequences), 1),
                margin=7,
                spacing=2,
            )
        )
        self.plot.hovered.connect(self._show_place)
        self.plot.clicked.connect(self._go_near)
        self.sequences.place_wanted.connect(self.plot.centre_on)
        self.exceptions.clicked.connect(
            lambda: document.shows_exceptions.set(self.exceptions.isChecked())
        )
        self.ask.returnPressed.connect(self._ask)
        watch(self._show_matches, document.matches)
        watch(self._show_evidence, document.matches, document.mined, document.shows_exceptions)
        watch(self._show_place, document.matches, document.current_match)

    def _show_matches(self) -> None:
        matches = self.document.matches()
        noun = "Exception" if matches is not None and matches.are_exceptions else "Match"
        self.stepper.set_count(len(matches or ()), noun)
        self.explain.setEnabled(
            matches is not None
            and not matches.are_exceptions
            and matches.pattern.length <= _LONGEST_EXPLAINED
        )
        if matches is None:
            self.sentence.setText("Select a pattern to see where it occurs.")
            return
        self.sentence.setText(sentence(matches.database, matches.pattern, matches.rules))
        if not self.ask.hasFocus():
            self.ask.setText(str(matches.pattern))
            self.ask.setCursorPosition(0)

    def _show_evidence(self) -> None:
        matches = self.document.matches()
        table = self.document.table
        pattern = self.document.selection()
        # Going by the selection, which outlasts the moment with no matches, keeps the focus here.
        self.exceptions.setEnabled(pattern is not None and pattern.negations > 0)
        self.exceptions.setChecked(self.document.shows_exceptions())
        if matches is None:
            self.evidence.setText("Drag to pan and scroll to zoom.")
            return
        times = (
            f"{counted(len(matches), 'time')} in {counted(len(matches.by_sequence[0]), 'sequence')}"
        )
        text = (
            f"The absent symbol showed up {times}."
            if matches.are_exceptions
            else f"Occurs {times}."
        )
        if table is not None and table.result.database is matches.database:
            line = table.row_of(matches.pattern)
            text += (
                " It is not among the mined patterns."
                if line is None
                else " " + table.evidence(line)
            )
        self.evidence.setText(text)

    def _show_place(self, hovered: str = "") -> None:
        database = self.document.database()
        places = self.plot.tiles.current_match()
        start = overview.place_text(database, places[0]) if database and len(places) else ""
        self.place.setText(hovered or start)

    def _go_near(self, place: int) -> None:
        matches = self.document.matches()
        if self.document.tab() is Tab.WHAT_NEXT:
            self.document.point.set(place)
        elif matches is not None:
            first = int(matches.ends.searchsorted(place))
            matches_there = np.flatnonzero(
                (matches.places[first : first + 1000] == place).any(axis=1)
            )
            if len(matches_there):
                self.document.current_match.set(first + int(matches_there[0]))

    def _ask(self) -> None:
        database = self.document.database()
        try:
            pattern = Pattern.parse(self.ask.text(), database.code_of if database else None)
        except InputError as error:
            self.document.pattern_problem.set(Problem.of(error))
            self.ask.setCursorPosition(getattr(error, "column", 1) - 1)
        else:
            self.document.pattern_problem.set("")
            self.document.selection.set(pattern)

    def _build(self) -> None:
        database = self.document.database()
        if database is not None:
            builder = PatternBuilder(self, database, self.document.request())
            builder.accepted.connect(lambda: self.document.selection.set(builder.pattern()))
            open_dialog(builder)

    def _explain(self) -> None:
        found = self.document.matches()
        index = self.document.current_match()
        assert isinstance(found, Occurrences)
        near = self.plot.first_place

        def show(trace: Trace) -> None:
            open_dialog(ExplainDialog(self, found, trace))

        failed = self.document.pattern_problem.set
        self.tasks.start("explain", lambda job: explain(found, index, near), show, failed)
