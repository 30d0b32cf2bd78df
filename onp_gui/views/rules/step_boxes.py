"""The boxes that say "after this, expect that"."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QWidget

from onp_core.base.errors import InputError
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import (
    LONGEST_SPAN,
    NO_TIME,
    UNITS,
    AnyGap,
    ClockGap,
    Gap,
    reaching,
    shared_unit,
)
from onp_core.model.pattern import BY_CASE, BY_COUNT, Pattern, any_of, names_in
from onp_core.model.qualified import Excuse, Qualified, qualified
from onp_core.rules.expectation import Expected
from onp_gui.drawing.chips import symbol_choices
from onp_gui.widgets.controls import choose, combo, fill, show_value, spin
from onp_gui.widgets.labels import named, plain_tip
from onp_gui.widgets.layouts import row

_STEPS, _WITHIN, _EVER = "", "within", "ever"
_WHEN = (
    ("within", _WITHIN),
    ("at any time", _EVER),
    ("anywhere in the case", BY_CASE),
    ("as often in the case", BY_COUNT),
)
_MOST_IN_A_MENU = 60


def _entry(text: str) -> str:
    return " ".join(text.split())[:80].replace("&", "&&")


class _SymbolBox(QComboBox):
    """Its terms stay in Python, since Qt would make plain text of alternatives."""

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        named(self, name, tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self._terms: list[str | None] = []

    def offer(self, choices: list[tuple[str, Any]], term: str | None) -> None:
        if term not in [each for _, each in choices]:  # too rare to be listed, or not in the data
            choices = [*choices, (" or ".join(names_in(term or "")), term)]
        self._terms = [each for _, each in choices]
        fill(self, ((text, at) for at, (text, _) in enumerate(choices)), self._terms.index(term))

    @property
    def term(self) -> str | None:
        return self._terms[self.currentIndex()]


class CaseButton(QPushButton):
    """Which cases count, by the values of their attributes."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__(autoDefault=False)
        named(self, "Cases")
        self.clauses: dict[str, tuple[Excuse, ...]] = {}
        self.setMenu(QMenu(self))

    def offer(self, database: SequenceDatabase, pattern: Pattern) -> None:
        self.clauses = {key: getattr(pattern, key, ()) for key in ("where", "unless")}
        words = pattern.case_words if isinstance(pattern, Qualified) else ""
        self.setText(_entry(words[:28] + "…" * (len(words) > 28)) or "All cases")
        self.setToolTip(plain_tip(words or "Choose the cases that count, or excuse some."))
        self.setEnabled(bool(database.attributes or words))
        menu = self.menu()
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        menu.addAction("All cases", self._clear)
        for key, title in (("where", "Only where"), ("unless", "Unless")):
            clause, chosen = menu.addMenu(title), dict(self.clauses[key])
            for attribute in database.attributes:
                values = clause.addMenu(_entry(attribute.name))
                for level in attribute.levels:
                    action = values.addAction(_entry(level))
                    action.setCheckable(True)
                    action.setChecked(level in chosen.get(attribute.name, ()))
                    action.triggered.connect(partial(self._toggle, key, attribute.name, level))

    def _clear(self) -> None:
        self.clauses = dict.fromkeys(self.clauses, ())
        self.edited.emit()

    def _toggle(self, key: str, name: str, level: str, *_: object) -> None:
        chosen = dict(self.clauses[key])
        chosen[name] = tuple(sorted({*chosen.get(name, ())} ^ {level}))
        self.clauses[key] = tuple(Excuse(*each) for each in chosen.items() if each[1])
        self.edited.emit()


class StepBoxes(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._shown: Pattern | None = None
        self._in_time = False
        self._others: tuple[str, ...] = ()
        self.after = _SymbolBox("After", "What calls for the step.")
        self.expect = _SymbolBox("Expect", "The step that should come.")
        self.others = named(
            QPushButton(autoDefault=False), "Or", "Further steps that keep the rule."
        )
        self.others.setMenu(QMenu(self))
        self.before = _SymbolBox("Before", "What the step should come before.")
        self.when = combo("When", "Where the step may stand.", _WHEN)
        self.when.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.limit = spin("Deadline", "The longest delay that is still in time.", 1)
        self.unit = combo("Deadline unit", "What the deadline is measured in.", width=3)
        self.cases = CaseButton()
        """For the owner to place."""
        self.setLayout(
            row(
                *("After", (self.after, 5), "expect", (self.expect, 5), self.others),
                *("before", (self.before, 5), self.when, (self.limit, 1), self.unit),
            )
        )
        self.setFocusProxy(self.after)
        for box in (self.after, self.expect, self.before, self.when, self.unit):
            box.activated.connect(self.edited)
        self.limit.valueChanged.connect(self.edited)
        self.cases.edited.connect(self.edited)

    def offer(self, database: SequenceDatabase, expected: Expected, pattern: Pattern) -> None:
        self._shown, self._in_time = pattern, database.instants is not None
        symbols = symbol_choices(database)
        first, *others = names_in(expected.expect)
        self.after.offer([("–", None), *symbols], expected.after)
        self.expect.offer(symbols, first)
        self.before.offer([("–", None), *symbols], expected.before)
        self._offer_others([name for _, name in symbols if name != first], tuple(others))
        self.cases.offer(database, pattern)
        has_limit = expected.gap.high is not None
        choose(self.when, pattern.by or (_WITHIN if has_limit else _EVER))
        units = [(unit, unit) for unit in UNITS] if self._in_time else []
        usual = self.unit.currentData() if self.unit.count() == len(units) + 1 else None
        usual = ("d" if database.has_timed_events else _STEPS) if usual is None else usual
        fill(self.unit, [*units, ("steps", _STEPS)], usual)
        for each in (self.limit, self.unit):
            each.setVisible(has_limit)
        if has_limit and expected.gap != self._deadline():
            self._show_deadline(expected.gap)

    def _offer_others(self, symbols: list[str], others: tuple[str, ...]) -> None:
        self._others = others
        self.others.setText(f"or {len(others)} more" if others else "or…")
        menu = self.others.menu()
        menu.clear()
        for name in dict.fromkeys([*symbols[:_MOST_IN_A_MENU], *others]):
            action = menu.addAction(_entry(name))
            action.setCheckable(True)
            action.setChecked(name in others)
            action.triggered.connect(partial(self._toggle, name))

    def _toggle(self, name: str, *_: object) -> None:
        rest = tuple(each for each in self._others if each != name)
        self._others = rest if name in self._others else (*rest, name)
        self.edited.emit()

    def _show_deadline(self, deadline: AnyGap) -> None:
        if isinstance(deadline, ClockGap):
            unit = shared_unit(deadline)
            choose(self.unit, unit)
            show_value(self.limit, (deadline.high or NO_TIME) // UNITS[unit])
        else:
            choose(self.unit, _STEPS)
            show_value(self.limit, (deadline.high or 0) + 1)

    def _deadline(self) -> AnyGap:
        unit = self.unit.currentData()
        if unit == _STEPS:
            return Gap(0, self.limit.value() - 1)
        count = min(self.limit.value(), LONGEST_SPAN // UNITS[unit])
        return ClockGap(NO_TIME, count * UNITS[unit], ("", unit))

    def pattern(self, deadline: AnyGap | None = None) -> Pattern:
        """What the boxes cannot show, such as the room at the edges of the data, stays."""
        shown, when = self._shown, self.when.currentData()
        assert shown is not None and self.expect.term is not None
        gap = shown.gap if shown.gap.high is None else reaching(None, self._in_time)
        if when == _WITHIN:
            gap = deadline or self._deadline()
        expect = any_of([self.expect.term, *self._others])
        plain = Expected(expect, self.after.term, self.before.term, gap).pattern
        clauses: dict[str, Any] = {"by": when if when in (BY_CASE, BY_COUNT) else ""}
        clauses["in_a_row"] = getattr(shown, "in_a_row", 0)
        if clauses["by"] and plain.length > 1:
            raise InputError("For a whole case, choose only one of “After” and “before”.")
        for side in ("allowing_before", "allowing_after") if gap.high is None else ():
            clauses[side] = getattr(shown, side, NO_TIME)
        return qualified(plain, **clauses, **self.cases.clauses)
