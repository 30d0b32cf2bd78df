"""The line under the sentence: how often, mostly when, and where the current match is."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from onp_core.base.words import capitalised, counted
from onp_core.mining.matching import Occurrences
from onp_core.model.scheduled import Scheduled
from onp_core.results.evidence import evidence, evidence_beside_exceptions
from onp_core.rules.series.measured import TOO_LITTLE
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.views.sequence.legend import noun_for
from onp_gui.widgets.labels import ShortLabel, named, plain_tip
from onp_gui.widgets.layouts import row

_SPACE = 6


def _how_often(matches: Occurrences) -> str:
    if isinstance(matches.pattern, Scheduled):
        text = f"{len(matches):,} {noun_for(matches, len(matches))}."
        return text + (
            f" {matches.undecided:,} undecided: {TOO_LITTLE}." if matches.undecided else ""
        )
    count = len(matches.by_sequence[0])
    times = f"in {counted(count, matches.database.noun)}"
    if len(matches.database) == 1:
        times = counted(len(matches), "time")
    elif count < len(matches):
        times = f"{counted(len(matches), 'time')} {times}"
    text = f"The absent symbol showed up {times}." if matches.are_exceptions else f"Occurs {times}."
    if not len(matches):
        text = "There is no exception." if matches.are_exceptions else "Occurs 0 times."
    if matches.undecided and matches.pattern.before is None:
        text += f" {matches.undecided:,} more may still come."
    elif matches.undecided:
        text += f" {matches.undecided:,} more undecided: the window runs past the data."
    return text


def _as_sentence(clauses: list[str]) -> str:
    text = "; ".join(clauses)
    return f"{capitalised(text)}." if text else ""


class _Narrowed(QFrame):
    """Says that only some of the matches are stepped through."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "info")
        self.words = ShortLabel()
        self.export = self._link("Export them…", "Export these matches", "A row for each.")
        back = self._link("Back to all", "Back to all", "Step through all of them again.")
        layout = row((self.words, 1), self.export, back, spacing=10)
        layout.setContentsMargins(_SPACE, 0, _SPACE, 0)
        self.setLayout(layout)
        self.export.clicked.connect(document.export_matches)
        back.clicked.connect(lambda: document.narrowing.set(None))

    def _link(self, text: str, name: str, tip: str) -> QToolButton:
        link = named(QToolButton(), name, tip)
        link.setText(text)
        link.setProperty("role", "link")
        link.setCursor(Qt.CursorShape.PointingHandCursor)
        return link


class EvidenceLine(QWidget):
    """It is one line high, so its parts give way to each other."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.evidence = ShortLabel("faint")
        self.mostly = ShortLabel()
        self.place = ShortLabel("faint")
        self.place.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.narrowed = _Narrowed(document)
        self._is_pointed_at = False
        for part in (self.evidence, self.mostly, self.place, self.narrowed):
            part.setParent(self)
        self.setFixedHeight(self.evidence.sizeHint().height())
        watch(self._show, document.matches, document.mined)
        watch(self._arrange, document.profile)

    def show_place(self, text: str, is_pointed_at: bool) -> None:
        self._is_pointed_at = is_pointed_at
        self.place.setText(text)
        self._arrange()

    def _show(self) -> None:
        document = self.document
        whole, part, narrowing = document.all_matches(), document.matches(), document.narrowing()
        is_narrowed = whole is not None and part is not None and part is not whole
        self.narrowed.setVisible(is_narrowed)
        self.evidence.setVisible(not is_narrowed)
        self.mostly.setVisible(not is_narrowed)
        if whole is None or part is None:
            self.evidence.setText("Drag to pan and scroll to zoom.")
        elif narrowing is not None and is_narrowed:
            total = f"{len(whole):,} {noun_for(whole, len(whole))}"
            which = f"Only {len(part):,}" if len(part) < len(whole) else "All"
            self.narrowed.words.setText(f"{which} of the {total}: {narrowing.words}.")
        else:
            self.evidence.setText(_how_often(whole) + self._as_mined(whole))
        self._arrange()

    def _as_mined(self, matches: Occurrences) -> str:
        table = self.document.table
        checked = self.document.checked()
        pattern = matches.pattern
        if table is None or table.result.database is not matches.database or not pattern.is_minable:
            return ""
        line = table.row_of(pattern)
        if line is None:
            return (
                "" if self.document.is_selection_fixed() else " It is not among the mined patterns."
            )
        if checked is None or not checked.rule.counts_as(table.result.settings.rules):
            return " The table's figures are from other settings."
        if matches.are_exceptions:
            return " " + evidence_beside_exceptions(table, line, len(matches))
        return " " + evidence(table, line)

    def _width_of(self, text: str) -> int:
        return self.fontMetrics().horizontalAdvance(text) + _SPACE if text else 0

    def _arrange(self) -> None:
        """The figures and the clearest "mostly" go before the place, unless that is pointed at."""
        profile = self.document.profile()
        clauses = [each.words for each in profile.named] if profile else []
        width, height = self.width(), self.height()
        place = self._width_of(self.place.text()) + 2 * _SPACE
        evidence = min(self._width_of(self.evidence.text()), width)
        shown = list(clauses)
        while len(shown) > 1 and evidence + self._width_of(_as_sentence(shown)) + place > width:
            shown.pop()
        self.mostly.setText(_as_sentence(shown))
        self.mostly.setToolTip(plain_tip(_as_sentence(clauses)))
        mostly = self._width_of(self.mostly.text())
        if evidence + mostly > width:  # without its figures, which When and the tooltip have
            self.mostly.setText(_as_sentence([each.rpartition(" (")[0] for each in shown]))
            mostly = self._width_of(self.mostly.text())
        if evidence + mostly > width:  # a stump would tell nothing
            mostly = 0
        used = evidence + mostly
        if not self.narrowed.isHidden():
            links = self.narrowed.minimumSizeHint().width()
            used = min(self._width_of(self.narrowed.words.text()) + links + _SPACE, width)
        elif self._is_pointed_at:
            used = max(min(used, width - place), 0)
        self.narrowed.setGeometry(0, 0, used, height)
        self.evidence.setGeometry(0, 0, min(evidence, used), height)
        self.mostly.setGeometry(evidence, 0, max(used - evidence, 0), height)
        # A stump of the place would tell nothing.
        rest = width - used if width - used >= min(place, 130) else 0
        self.place.setGeometry(width - rest + _SPACE, 0, max(rest - _SPACE, 0), height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
