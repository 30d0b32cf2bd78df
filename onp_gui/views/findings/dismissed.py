"""The findings that were dismissed, folded away beneath the others."""

from functools import partial

from PySide6.QtWidgets import QWidget

from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.labels import label, named
from onp_gui.widgets.layouts import Fold, as_widget, column, row


class DismissedFindings(Fold):
    def __init__(self, document: Document) -> None:
        self._list = column(spacing=0)
        super().__init__("Dismissed", self._list)
        self.document = document
        self._lines: list[QWidget] = []
        self.setContentsMargins(2, 0, 8, 2)
        watch(self._show, document.findings)

    def _show(self) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()
        findings = self.document.findings()
        dismissed = () if findings is None else findings.dismissed
        self._lines = []
        for number, finding in enumerate(dismissed, 1):
            back = button("Bring back", partial(self.document.set_dismissed, finding, False))
            named(back, f"Bring back {number}", "List it among the findings again.")
            words = label(finding.brief, "faint", wrap=True)
            self._lines.append(as_widget(row((words, 1), back, margin=2)))
            self._lines[-1].setContentsMargins(32, 0, 0, 0)
            self._list.addWidget(self._lines[-1])
        self.set_title(f"Dismissed ({len(dismissed)})")
        if not dismissed or not findings:
            self.set_open(bool(dismissed))
        self.setHidden(not dismissed)
