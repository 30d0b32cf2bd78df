"""The Findings tab: the outcome to choose, and the cards."""

from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QToolButton, QWidget

from onp_core.base.notes import plain_text
from onp_core.export.findings import SHEETS
from onp_core.export.tables import occurrence_sheet
from onp_core.findings.finding import USUAL_SHAPE, USUAL_SHAPE_IS
from onp_core.reading.clues import offers_more
from onp_core.results.outcome import outcome_choices
from onp_gui.base.problems import TOGETHER, worded_notes
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.views.findings.card import FindingCard
from onp_gui.views.findings.dismissed import DismissedFindings
from onp_gui.views.findings.worst_cases import WorstCases
from onp_gui.widgets.controls import button, combo, fill
from onp_gui.widgets.labels import ShortLabel, label, named
from onp_gui.widgets.layouts import as_widget, column, row, scrolling
from onp_gui.widgets.notice import Notice

_MORE = 10
_MOST = 50


class FindingsView(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        self.cards: list[FindingCard] = []
        self.outcome = combo(
            "Outcome", "List the absences that go with a column, such as a default.", width=22
        )
        self.notes = ShortLabel("faint", lines=2)
        self.export = named(QPushButton("Export"), "Export findings")
        exports = self._export_menu()
        self.export.setMenu(exports)
        self.exports = exports.actions()
        self.by_case = named(
            QPushButton("Worst cases", autoDefault=False),
            "Worst cases",
            "List the cases that break the most rules, in place of the findings.",
        )
        self.by_case.setCheckable(True)
        self.worst_cases = WorstCases(document, tasks)
        self._list = column(spacing=0)
        self.more = button("Show more", self._ask_for_more, "Look for further, weaker findings.")
        self.no_miss = label("", wrap=True)
        self.no_miss.setContentsMargins(10, 8, 10, 8)
        self.fold = named(QToolButton(autoRaise=True), USUAL_SHAPE, USUAL_SHAPE_IS)
        self.fold.setCheckable(True)
        self.fold.toggled.connect(self._show_fold)
        self._folded = column(spacing=0)
        self.small_print = label("", "faint", wrap=True)
        self.small_print.setContentsMargins(10, 4, 10, 4)
        parts = (self.no_miss, self._list, row(self.fold, None, margin=2), self._folded)
        self._cards = as_widget(
            column(
                *parts,
                DismissedFindings(document),
                row(None, self.more, None, margin=4),
                self.small_print,
                None,
                spacing=0,
            )
        )
        self._cards.setAccessibleName("Findings")
        self._scroll = scrolling(column(self._cards))
        self._cards.setProperty("role", "paper")
        self._state = Notice("info")
        self._pages = named(QStackedWidget(), "No findings")
        self._pages.setFocusProxy(self.outcome)
        self._pages.addWidget(self._scroll)
        self._pages.addWidget(as_widget(column(None, row(None, (self._state, 12), None), None)))
        self._pages.addWidget(self.worst_cases)
        self._outcome_row = as_widget(row("Outcome", self.outcome))
        top = row(self._outcome_row, (self.notes, 1), self.by_case, self.export, spacing=8)
        self.setLayout(column(top, (self._pages, 1), margin=6, spacing=4))
        self.outcome.activated.connect(lambda: document.outcome.set(self.outcome.currentData()))
        watch(self._list_outcomes, document.database, document.outcome)
        watch(self._show_findings, document.findings)
        watch(self._show_state, document.findings, document.findings_problem)
        watch(self._show_choice, document.selection)
        self.by_case.toggled.connect(self._show_state)
        document.data_shown.connect(lambda: self.by_case.setChecked(False))
        tasks.changed.connect(self._show_state)

    @property
    def picture(self) -> QWidget:
        """All the cards, also those that are scrolled out of sight; or else why there are none."""
        return self._cards if self._pages.currentWidget() is self._scroll else self._pages

    def _export_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("The f&indings…", partial(self._export, "findings", "findings"))
        menu.addAction("The misses of a&ll findings…", partial(self._export, "misses", "misses"))
        self._cases = menu.addAction("The cases of the chose&n finding…", self._export_cases)
        by_case = partial(self._export, "findings by case", "cases")
        menu.addAction("&Which case has which finding…", by_case)
        worst = partial(self._export, "worst cases", "worst")
        menu.addAction("The cases that &break most rules…", worst)
        return menu

    def _export(self, what: str, table: str) -> None:
        if findings := self.document.findings():
            self.document.export_wanted.emit(what, lambda job: SHEETS[table](findings))

    def _export_cases(self) -> None:
        if finding := self.document.selected_finding:
            self.document.export_wanted.emit(
                "cases", lambda job: occurrence_sheet(finding.occurrences)
            )

    def _ask_for_more(self) -> None:
        self.document.most_findings.set(self.document.most_findings() + _MORE)

    def _list_outcomes(self) -> None:
        database, chosen = self.document.database(), self.document.outcome()
        choices = [("none", None), *(outcome_choices(database) if database else ())]
        if all(text != chosen for _, text in choices):
            choices.append((str(chosen), chosen))
        fill(self.outcome, choices, chosen)
        self._outcome_row.setVisible(len(choices) > 1)

    def _show_findings(self) -> None:
        findings = self.document.findings()
        focused = [at for at, card in enumerate(self.cards) if card.hasFocus()]
        for card in self.cards:
            card.hide()
            card.deleteLater()
        self.cards = []
        for rank, finding in enumerate(findings or (), 1):
            card = self._add(FindingCard(finding, rank, self._rate_scale), len(self.cards))
            card.more.toggled.connect(partial(self._open, card))
            card.dismissed.connect(partial(self.document.set_dismissed, finding, True))
        self._cards.setFocusProxy(self.cards[0] if self.cards else self.outcome)
        self.export.setEnabled(bool(findings))
        for action in self.exports:
            action.setEnabled(bool(findings))
        # With only the usual shape to list, the notes say why nothing was missed.
        names_no_miss = bool(findings and findings[0].is_usual_shape)
        self.no_miss.setText(worded_notes(findings.notes) if findings and names_no_miss else "")
        self.no_miss.setVisible(names_no_miss)
        of_the_outcome = findings.outcome.notes if findings and findings.outcome else ()
        self.notes.setText(_summary(of_the_outcome) if findings else "")
        notes = findings.notes if findings and not names_no_miss else ()
        self.small_print.setText(
            worded_notes([each for each in notes if each not in of_the_outcome])
        )
        chosen = self.document.selected_finding
        self.fold.setChecked(names_no_miss or (chosen is not None and chosen.is_usual_shape))
        self._show_fold()
        self._show_choice()
        if focused and self.cards:
            self.cards[min(focused[0], len(self.cards) - 1)].setFocus()

    @property
    def _rate_scale(self) -> float:
        """One for all the cards, since their bars stand together."""
        findings = self.document.findings()
        listed = findings.by_rule.values() if findings else ()
        return max((rate.interval[1] for each in listed for rate in each.rates or ()), default=1)

    def _show_fold(self) -> None:
        findings, is_open = self.document.findings() or (), self.fold.isChecked()
        count = sum(each.is_usual_shape for each in findings)
        self.fold.setText(f"{'▾' if is_open else '▸'} {USUAL_SHAPE} ({count})")
        self.fold.setVisible(count > 0)
        for card in self.cards:
            card.setVisible(is_open or not card.finding.is_usual_shape)
        may_have_more = len(findings) == self.document.most_findings() < _MOST
        self.more.setVisible(may_have_more and (is_open or not count))

    def _add(self, card: FindingCard, at: int) -> FindingCard:
        self.cards.insert(at, card)
        if card.finding.is_usual_shape:
            self._folded.insertWidget(
                at - sum(not each.finding.is_usual_shape for each in self.cards), card
            )
        else:
            self._list.insertWidget(at, card)
        card.chosen.connect(lambda: self.document.choose_finding(card.finding))
        card.moved.connect(partial(self._move, card))
        return card

    def _open(self, card: FindingCard, is_open: bool) -> None:
        at = self.cards.index(card) + 1
        for offset, statement in enumerate(card.finding.similar):
            if is_open:
                self._add(FindingCard(statement, None, self._rate_scale), at + offset)
            else:
                closed = self.cards.pop(at)
                closed.hide()
                closed.deleteLater()
        self._show_choice()

    def _move(self, card: FindingCard, step: int) -> None:
        other = self.cards[min(max(self.cards.index(card) + step, 0), len(self.cards) - 1)]
        if other.finding.is_usual_shape:
            self.fold.setChecked(True)
        other.setFocus()
        self._scroll.ensureWidgetVisible(other, 0, 0)
        self.document.choose_finding(other.finding)

    def _show_choice(self) -> None:
        rule = self.document.selection()
        for card in self.cards:
            card.set_chosen(card.finding.rule == rule)
        self._cases.setEnabled(any(card.finding.rule == rule for card in self.cards))

    def _show_state(self) -> None:
        document = self.document
        findings = document.findings()
        has_cases = any(each.named_cases for each in findings or ())
        self.by_case.setVisible(has_cases)
        self.by_case.setText("Back to findings" if self.by_case.isChecked() else "Worst cases")
        if has_cases and self.by_case.isChecked():
            self._pages.setCurrentWidget(self.worst_cases)
        else:
            self._pages.setCurrentIndex(
                0 if findings is not None and (findings or findings.dismissed) else 1
            )
        if problem := document.findings_problem():
            self._state.say(problem, "No outcome", lambda: document.outcome.set(None))
        elif findings is not None:
            advice = "You can still mine the frequent patterns"
            if self.outcome.count() > 1 + (findings.outcome is not None):
                advice += f", or choose {'another' if findings.outcome else 'an'} outcome above"
            more = [f"{plain_text(each)}." for each in findings.database.notes if offers_more(each)]
            text = worded_notes([*more, *findings.notes, f"{advice}."], "\n")
            self._state.say(text, TOGETHER if more else "", document.more_series_wanted.emit)
        elif self.tasks.running("findings"):
            self._state.say("Looking for what fails to happen…")
        else:
            self._state.say("The search was stopped.", "Look again", document.findings_wanted.emit)


def _summary(notes_of_the_outcome: tuple[str, ...]) -> str:
    notes = worded_notes(notes_of_the_outcome).removeprefix("Outcome: ")
    return notes or "Click a finding to step through it below."
