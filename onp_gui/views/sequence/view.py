"""The lower pane: the selected pattern in words, and its matches on the data."""

from onp_core.analysis import overview
from onp_core.analysis.sentence import sentence
from onp_gui.document import Document, watch
from onp_gui.stepper import Stepper
from onp_gui.views.sequence.plot import SequencePlot
from onp_gui.widgets import Card, Notice, ShortLabel, column, row


class SequenceView(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.sentence = ShortLabel(lines=2)
        self.stepper = Stepper(document.current_match, "Match")
        self.place = ShortLabel("faint")
        self.plot = SequencePlot(document)
        self.plot.hovered.connect(self._show_place)
        problem = Notice(shows=document.pattern_problem)
        controls = row(self.stepper, (self.place, 1))
        self.setLayout(
            column(self.sentence, controls, problem, (self.plot, 1), margin=8, spacing=3)
        )
        watch(self._show_matches, document.matches)
        watch(self._show_place, document.matches, document.current_match)

    def _show_matches(self) -> None:
        matches = self.document.matches()
        self.stepper.set_count(len(matches or ()), "Match")
        if matches is None:
            self.sentence.setText("Select a pattern to see where it occurs.")
        else:
            empty_gaps = self.document.request().empty_gaps
            self.sentence.setText(sentence(matches.database, matches.pattern, empty_gaps))

    def _show_place(self, hovered: str = "") -> None:
        database, places = self.document.database(), self.plot.tiles.current_match()
        start = overview.place_text(database, places[0]) if database and len(places) else ""
        self.place.setText(hovered or start)
