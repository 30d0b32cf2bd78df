"""The rules with their counts, in this file and in another."""

from dataclasses import replace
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
from onp_gui.document import Document, Tab
from onp_gui.widgets.controls import button, silenced
from onp_gui.widgets.grid_model import Index, Role
from onp_gui.widgets.labels import ShortLabel, label, named, plain_tip
from onp_gui.widgets.layouts import as_widget, column, row
from onp_gui.widgets.list_table import GridTable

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
        self._line, self._part = -1, 0
        """The chosen cell. It outlasts the table's own, which goes whenever that is filled."""
        self._is_waiting = False
        """For the chosen cell's count, to show it below."""
        self._is_showing = False
        self._is_new_file = True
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
                row((self.summary, 1), self._of_the_other),
                (self._pages, 1),
                self.detail,
                spacing=4,
            )
        )
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        for signal in (self.table.selectionModel().currentChanged, self.table.clicked):
            signal.connect(lambda at, *_: self._choose(at.row(), at.column()))
        self.table.doubleClicked.connect(self._edit)
        for keys, act in (("Del", self._delete), ("Return", self._edit), ("Enter", self._edit)):
            shortcut = QShortcut(QKeySequence(keys), self.table, act)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        document.selection.changed.connect(self._follow_selection)
        state.other_path.changed.connect(lambda: self._choose(self._line))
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
        close = button("Close", lambda: self.state.other_path.set(None), "Show only this file.")
        return as_widget(row(export, close))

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

    def _as_now(self, line: int) -> NamedRule:
        """Under today's names, which differ if its symbols were merged with others."""
        star, database = self._stars[line], self.document.database()
        return replace(star, rule=(database and star.rule.applied_to(database)) or star.rule)

    def _text(self, line: int, part: int) -> str:
        result = self._result(line, part)
        if part == 0:
            return " ".join(str(self._as_now(line)).split())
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
        star, result = self._as_now(line), self._result(line, part)
        meaning = [f"{NamedRule(star.rule)}."] if star.name else []
        if isinstance(result, RuleResult):
            meaning += [result.figures, *result.notes]
        elif result is not None:
            meaning += [Problem.of(result), f"It meant: {star.legend}." * bool(star.legend)]
        return [each for each in (*meaning, star.note) if each]

    def _fill(self) -> None:
        self._follow_stars()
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
        for each in (self.export, self.check):
            each.setEnabled(bool(self._stars))
        self._show_summary()
        self._show_choice()

    def _follow_stars(self) -> None:
        """The chosen rule stays so. Otherwise the first new one is, or a deleted one's next."""
        old, new = ([each.rule for each in own] for own in (self._stars, self.document.stars()))
        self._stars = self.document.stars()
        if old == new:
            return
        chosen, known = old[self._line] if self._line >= 0 else None, set(old)
        added = [line for line, rule in enumerate(new) if rule not in known]
        if chosen is not None and chosen in new:
            self._line = new.index(chosen)
        elif (selected := self.document.star) is not None:
            self._line = self._stars.index(selected)
        elif not self.document.is_following_up:
            self._line = added[0] if added else min(self._line, len(new) - 1)
            self._is_waiting = self.document.tab() is Tab.RULES
        self._line = min(self._line, len(new) - 1)
        if not new:
            self.state.visit.set(None)

    def _follow_selection(self) -> None:
        if self._is_showing:
            return
        star = self.document.star
        self._line = self._stars.index(star) if star and star in self._stars else -1
        self._is_waiting = False
        self._show_choice()

    def _turn_to_the_worst(self) -> None:
        """A file that has just been checked opens on its first broken rule."""
        counts = self.state.other_counts()
        if counts is not None and self._stars and self._is_new_file:
            results = [counts.of(each) for each in self._stars]
            ranks = [
                (each.status == BROKEN, each.broken > 0) if isinstance(each, RuleResult) else ()
                for each in results
            ]
            self._choose(ranks.index(max(ranks)))
        self._is_new_file = counts is None

    def go_to(self, star: NamedRule | None) -> None:
        self._choose(self._stars.index(star) if star and star in self._stars else self._line)
        self.picture.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if self.document.selection() is None or (self._other_name and self._line >= 0):
            self._choose(max(self._line, 0), self._part)

    def _choose(self, line: int, part: int = 0) -> None:
        self._line, self._part = min(line, len(self._stars) - 1), max(part, 0)
        self._is_waiting = True
        self._show_choice()

    def _show_summary(self) -> None:
        counts = self._counts(0)
        results = counts.results(self._stars) if counts else ()
        uncounted = sum(
            isinstance(self._result(at, 0), InputError) for at in range(len(self._stars))
        )
        text = summary_of(results, uncounted) if results or uncounted else ""
        self.summary.setText(f"{self._other_name}, {text}" if text and self._other_name else text)
        self._of_the_other.setVisible(bool(self._other_name))

    def _show_choice(self) -> None:
        line, part = self._line, min(self._part, self.table.grid.columnCount() - 1)
        if self.table.currentIndex() != (at := self.table.grid.index(line, part)):
            with silenced(self.table.selectionModel()):
                self.table.setCurrentIndex(at)
            self.table.scrollTo(at)
            self.table.viewport().update()
        for each in (self.edit, self.delete):
            each.setEnabled(line >= 0)
        self.detail.setText(" ".join(self._about(line, part)) if line >= 0 else "")
        result = self._result(line, part) if line >= 0 else None
        if self._is_waiting and result is not None and self.isVisible():
            source = self._other_name * (self._counts(part) is self.state.other_counts())
            checked = result.checked if isinstance(result, RuleResult) else None
            self._is_waiting, self._is_showing = False, True
            self.document.show_result(self._stars[line].rule, checked, source)
            self._is_showing = False

    def _edit(self, *_: QModelIndex) -> None:
        if self._line >= 0:
            self.edit_wanted.emit(self._stars[self._line])

    def _delete(self) -> None:
        if self._line >= 0:
            self.document.remove_star(self._stars[self._line])
