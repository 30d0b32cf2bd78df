"""The Rules tab: the list, or the form for one rule."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from onp_core.rules.named import NamedRule
from onp_gui.base.tasks import Tasks
from onp_gui.document import Document
from onp_gui.views.rules.form import RuleForm
from onp_gui.views.rules.rule_list import RuleListPage
from onp_gui.widgets.layouts import column
from onp_gui.widgets.notice import Notice


class RulesView(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.list = RuleListPage(document)
        self.form = RuleForm(document, tasks)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.list)
        self._pages.addWidget(self.form)
        problem = Notice(shows=document.rules.problem, can_close=True)
        self.setLayout(column(problem, (self._pages, 1), margin=6, spacing=4))
        self.list.edit_wanted.connect(self._edit)
        self.form.finished.connect(self._show_list)
        document.rules.form_wanted.connect(lambda: self._edit(None))
        for signal in (document.data_shown, document.rules.other_path.changed):
            signal.connect(lambda: self._pages.setCurrentWidget(self.list))

    @property
    def picture(self) -> QWidget:
        return self.form.picture if self._pages.currentWidget() is self.form else self.list.picture

    def _edit(self, star: NamedRule | None) -> None:
        self.form.start(star)
        self._pages.setCurrentWidget(self.form)
        self.form.setFocus()

    def _show_list(self, star: NamedRule | None) -> None:
        self._pages.setCurrentWidget(self.list)
        self.list.go_to(star)
