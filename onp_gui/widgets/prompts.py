"""Opening a dialog, and asking a question."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QMessageBox,
    QWidget,
)

from onp_gui.widgets.screen import fit_to_screen

Answer = QMessageBox.StandardButton


def open_dialog(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    fit_to_screen(dialog)
    dialog.open()


def ask(parent: QWidget, question: str, answers: Answer) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, "ONP Studio", question, answers, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = box.exec()
    box.deleteLater()
    return answer
