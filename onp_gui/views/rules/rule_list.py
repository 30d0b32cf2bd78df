"""The rules with their counts, in this file and in another."""

from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QPalette, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QMenu,
    QPushButton,
    QStackedWidget,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from onp_core.base.errors import InputError, readable
from onp_core.base.words import capitalised
from onp_core.rules.file.other_file import Counts
from onp_core.rules.named import NamedRule
from onp_core.rules.verdicts import BROKEN, KEPT, TOLERATED, RuleResult, summary_of
from onp_gui.base import theme
from onp_gui.base.problems import Problem
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.controls import button, silenced
from onp_gui.widgets.grid_model import Index, Role
from onp_gui.widgets.labels import ShortLabel, label, named, plain_tip
from onp_gui.widgets.layouts import as_widget, column, row
from onp_gui.widgets.list_table import GridTable
from onp_gui.widgets.notice import Notice

_OWN, _OTHER = 1, 3  # the first of each file's two columns
_LONGEST_NAME = 150
_APART = "   "
_NO_RULES = (
    "A rule says what should happen, so that next month's data can be checked against it.\n\n"
    "Learn the rules that hold in this data, write a new one, or select a finding or a pattern "
    "and choose “Keep as a rule” below."
)


class _Cells(QStyledItemDelegate):
    """A broken rule stays red when it is selected, and a status keeps its distance."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        cell: Any = option
        cell.palette.setColor(QPalette.ColorRole.HighlightedText, index.data(Role.ForegroundRole))
        cell.text = _APART + cell.text if index.column() in (_OWN + 1, _OTHER + 1) else cell.text


class RuleListPage(QWidget):
    edit_wanted = Signal(object)
    """With the rule, or None for a new one."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        state = self.state = document.rules
        self._stars: tuple[NamedRule, ...] = ()
        self._is_waiting = True
        """For a count of the current line, to show it below."""
        new = button("New rule…", lambda: self.edit_wanted.emit(None), "From the data's symbols.")
        learn = button("Learn", state.learning_wanted.emit, "Add the rules that hold in this data.")
        self.edit = button("Edit…", self._edit, "Change the rule, its name or its tolerance.")
        self.delete = button("Delete", self._delete, "Undo brings it back.")
        add = button("Import…", state.import_wanted.emit, "Add the rules of a .toml file.")
        self.export = button("Export…", state.export_wanted.emit, "A .toml file for `onp check`.")
        self.check = button(
            "Check another file…", state.other_file_wanted.emit, "It is read as this one was."
        )
        self.table = GridTable("Rules")
        self.table.setItemDelegate(_Cells(self.table))
        self._pages = named(QStackedWidget(), "No rules")
        empty = label(_NO_RULES, "faint", wrap=True)
        empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(as_widget(row(None, (empty, 3), None)))
        self._pages.addWidget(self.table)
        self._pages.setFocusProxy(new)
        self.summary, self.detail = ShortLabel("heading"), ShortLabel("faint", lines=2)
        self._of_the_other = self._other_buttons()
        self.setLayout(
            column(
                row(learn, new, self.edit, self.delete, None, add, self.export, self.check),
                Notice(shows=state.problem, can_close=True),
                row((self.summary, 1), self._of_the_other),
                (self._pages, 1),
                self.detail,
                margin=6,
                spacing=4,
            )
        )
        self.table.selectionModel().currentChanged.connect(self._show_current)
        self.table.clicked.connect(self._show_current)
        self.table.doubleClicked.connect(self._edit)
        for keys, act in (("Del", self._delete), ("Return", self._edit)):
            shortcut = QShortcut(QKeySequence(keys), self.table, act)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        document.selection.changed.connect(self._follow_selection)
        state.other_counts.changed.connect(self._turn_to_the_worst)
        watch(self._fill, document.stars, state.counts, state.other_counts, state.other_path)

    @property
    def picture(self) -> QWidget:
        return self.table if self._stars else self._pages

    def _other_buttons(self) -> QWidget:
        export, menu = named(QPushButton("Export the check"), "Export the check"), QMenu(self)
        for what, text in (
            ("rules", "The &counts…"),
            ("misses", "The &misses…"),
            ("report", "&Report…"),
        ):
            menu.addAction(text, partial(self.state.check_export_wanted.emit, what))
        export.setMenu(menu)
        close = button("Close", self._close_other, "Show only the counts of the open file.")
        return as_widget(row(export, close))

    def _close_other(self) -> None:
        self.state.other_path.set(None)
        self.state.visit.set(None)
        self._show_current()

    @property
    def _other_name(self) -> str:
        path = self.state.other_path()
        return readable(path.name) if path else ""

    def _counts(self, part: int) -> Counts | None:
        """The rule's own column goes with the other file, if there is one."""
        is_other = self._other_name and not _OWN <= part < _OTHER
        return self.state.other_counts() if is_other else self.state.counts()

    def _result(self, line: int, part: int) -> RuleResult | InputError | None:
        counts = self._counts(part)
        return None if counts is None else counts.of(self._stars[line])

    def _text(self, line: int, part: int) -> str:
        result = self._result(line, part)
        if part == 0:
            return " ".join(str(self._stars[line]).split())
        if not isinstance(result, RuleResult):
            return "" if result is None or part % 2 else "Does not apply"
        if part % 2:
            return f"{result.broken:,} of {result.out_of:,}" if result.out_of else ""
        return capitalised(result.status)

    def _colour(self, line: int, part: int) -> QColor:
        result, colours = self._result(line, part), theme.current()
        status = result.status if isinstance(result, RuleResult) else ""
        if part == 0 or status in (KEPT, TOLERATED):
            return QColor(colours.ink)
        return QColor(colours.absent if status == BROKEN else colours.faint)

    def _about(self, line: int, part: int) -> list[str]:
        star, result = self._stars[line], self._result(line, part)
        meaning = [f"{NamedRule(star.rule)}."] if star.name else []
        if isinstance(result, RuleResult):
            meaning += [result.figures, *result.notes]
        elif result is not None:
            meaning += [Problem.of(result), f"It meant: {star.legend}." * bool(star.legend)]
        return [each for each in (*meaning, star.note) if each]

    def _fill(self) -> None:
        line, part = self.table.currentIndex().row(), self.table.currentIndex().column()
        current = self._stars[line] if line >= 0 else None
        self._stars = self.document.stars()
        origin = self.document.origin()
        names = [origin.name, self._other_name] if origin and self._other_name else [""]
        titles = ["Rule"]
        for name in names:
            cut = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
            titles += [f"Broken in {cut}" if name else "Broken", f"{_APART}Status"]
        roles: dict[Role, Any] = {
            Role.ForegroundRole: self._colour,
            Role.ToolTipRole: lambda *cell: plain_tip(
                "\n".join([self._text(cell[0], 0), *self._about(*cell)])
            ),
        }
        self.table.grid.show(titles, len(self._stars), self._text, (_OWN, _OTHER), roles)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._pages.setCurrentIndex(bool(self._stars))
        for each in (self.edit, self.delete, self.export, self.check):
            each.setEnabled(bool(self._stars))
        self._show_summary()
        if current in self._stars:
            line = self._stars.index(current)
        elif (selected := self.document.star) is not None:
            line = self._stars.index(selected)
        else:
            self._is_waiting = True
        self._set_current(
            min(max(line, 0), len(self._stars) - 1), min(max(part, 0), len(titles) - 1)
        )

    def _show_summary(self) -> None:
        counts = self._counts(0)
        results = counts.results(self._stars) if counts else ()
        text = summary_of(results) if results else ""
        self.summary.setText(f"{self._other_name}, {text}" if text and self._other_name else text)
        self._of_the_other.setVisible(bool(self._other_name))

    def _set_current(self, line: int, part: int = 0) -> None:
        with silenced(self.table.selectionModel()):
            self.table.setCurrentIndex(self.table.grid.index(line, part))
        self.table.scrollTo(self.table.currentIndex())
        self.table.viewport().update()
        self._show_detail()
        if self._is_waiting and self.isVisible():
            self._show_current()

    def _turn_to_the_worst(self) -> None:
        """A file that has just been checked opens on its first broken rule."""
        counts = self.state.other_counts()
        if counts is None or self.state.visit() is not None:
            return
        self._fill()
        results = [counts.of(each) for each in self._stars]
        ranks = [
            (each.status == BROKEN, each.broken > 0)
            if isinstance(each, RuleResult)
            else (False, False)
            for each in results
        ]
        self._is_waiting = True
        self._set_current(ranks.index(max(ranks)) if ranks else -1)

    def go_to(self, star: NamedRule | None) -> None:
        self._is_waiting = True
        line = self._stars.index(star) if star in self._stars else self.table.currentIndex().row()
        self._set_current(line)
        self.picture.setFocus()

    def _follow_selection(self) -> None:
        """The selection stays. If it is one of the rules, that is the current line."""
        star, at = self.document.star, self.table.currentIndex()
        self._is_waiting = self.document.selection() is None
        if (
            star
            and star in self._stars
            and not (at.isValid() and self._stars[at.row()].rule == star.rule)
        ):
            self._set_current(self._stars.index(star), max(at.column(), 0))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_selection()
        if self._is_waiting or self._other_name:
            self._show_current()

    def _show_detail(self) -> None:
        at = self.table.currentIndex()
        self.detail.setText(" ".join(self._about(at.row(), at.column())) if at.isValid() else "")

    def _show_current(self, *_: QModelIndex) -> None:
        at = self.table.currentIndex()
        self._show_detail()
        result = self._result(at.row(), at.column()) if at.isValid() else None
        self._is_waiting = result is None
        if isinstance(result, RuleResult):
            is_other = self._counts(at.column()) is self.state.other_counts()
            self.document.show_result(result.checked, self._other_name * is_other)
        elif result is not None or not self._stars:
            self.state.visit.set(None)

    def _edit(self, *_: QModelIndex) -> None:
        if (line := self.table.currentIndex().row()) >= 0:
            self.edit_wanted.emit(self._stars[line])

    def _delete(self) -> None:
        if (line := self.table.currentIndex().row()) >= 0:
            self.document.remove_star(self._stars[line])
