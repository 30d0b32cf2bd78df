"""The controls that choose which patterns are listed."""

from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from onp_core.base.setting import setting_of
from onp_core.model.database import SequenceDatabase
from onp_core.results.evidence import OLD_SCORES
from onp_core.results.filters import Filter
from onp_core.results.positions import PositionCount
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.views.patterns.surprise_bar import SurpriseBar
from onp_gui.widgets.controls import (
    check_box,
    choose,
    combo,
    fill,
    line_edit,
    show_value,
    silenced,
    spin,
)
from onp_gui.widgets.fields import choices_of
from onp_gui.widgets.labels import named
from onp_gui.widgets.layouts import as_widget, column, row
from onp_gui.widgets.notice import Notice

_MOST_SYMBOLS_LISTED = 2000
_REDUCTION_TIP = (
    "Minimal: every negation lowers the support.\n"
    "Closed: no fuller pattern has the same support.\n"
    "Maximal: no fuller pattern is frequent.\n"
    "Distinct: no better pattern shares most of its occurrences."
)


def _label_and_tip(name: str) -> tuple[str, str]:
    declared = setting_of(Filter, name)
    return declared.label, declared.help


class FilterBar(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self._listed_for: SequenceDatabase | None = None
        self.search = line_edit(*_label_and_tip("text"), "Find a, !a, first:a, last:a")
        self.search.setClearButtonEnabled(True)
        self.kind = combo(*_label_and_tip("kind"), choices_of(setting_of(Filter, "kind")), 6)
        self.shortest = spin(*_label_and_tip("min_length"), 1, 9999)
        self.longest = spin("Greatest length", "Leave out longer patterns.", 0, 9999, "any")
        self.grouped = check_box("Group", "Fold near copies and families into one row.")
        self.more = named(QToolButton(autoRaise=True), "More filters")
        self.more.setCheckable(True)
        self.support = spin("Least support", "Leave out rarer patterns.", 0, at_least="any")
        self.present = combo(*_label_and_tip("present"), width=6)
        self.negated = combo(*_label_and_tip("negated"), width=6)
        self.spot = Notice("info")
        self.old_scores = Notice("info")
        for control in (self.shortest, self.longest):
            control.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        reduction = setting_of(Filter, "reduction")
        self.reduction = combo(
            reduction.label,
            f"{reduction.help}\n{_REDUCTION_TIP}",
            choices_of(reduction, "Everything"),
        )
        utility = setting_of(Filter, "min_utility")
        self.utility = spin(
            utility.label, f"{utility.help} Set weights under More settings.", at_least="any"
        )
        first = row(
            (self.search, 1),
            self.kind,
            "Length",
            self.shortest,
            "–",
            self.longest,
            self.grouped,
            SurpriseBar(document, tasks),
            self.more,
        )
        self._second = as_widget(
            row(
                reduction.label,
                self.reduction,
                "With",
                (self.present, 2),
                "Without",
                (self.negated, 2),
                "Support from",
                (self.support, 1),
                "Utility from",
                (self.utility, 1),
            )
        )
        self.setLayout(
            column(
                first,
                self._second,
                self.spot,
                self.old_scores,
                Notice("info", document.scoring_problem, can_close=True),
                spacing=4,
            )
        )
        self.more.toggled.connect(self._show_more)
        self.search.textChanged.connect(self._edit)
        self.grouped.clicked.connect(
            lambda: document.arrangement.update(grouped=self.grouped.isChecked())
        )
        for box in (self.kind, self.present, self.negated, self.reduction):
            box.activated.connect(self._edit)
        for number in (self.shortest, self.longest, self.support, self.utility):
            number.valueChanged.connect(self._edit)
        self._show_more(False)
        watch(self._show, document.arrangement, document.mined)

    def _edit(self) -> None:
        self.document.filter_by(
            text=self.search.text(),
            kind=self.kind.currentData(),
            min_length=self.shortest.value(),
            max_length=self.longest.value() or None,
            min_support=self.support.value(),
            present=self.present.currentData(),
            negated=self.negated.currentData(),
            reduction=self.reduction.currentData(),
            min_utility=self.utility.value() or None,
        )

    def _show_more(self, is_open: bool) -> None:
        self.more.setText("▾ More" if is_open else "▸ More")
        self._second.setVisible(is_open)

    def _list_symbols(self, database: SequenceDatabase | None, wanted: Filter) -> None:
        if database is not self._listed_for:
            self._listed_for = database
            codes = sorted((-database.counts).argsort()[:_MOST_SYMBOLS_LISTED]) if database else []
            names = [database.alphabet[code] for code in codes] if database else []
            for box in (self.present, self.negated):
                fill(box, [("any", None), *((name, name) for name in names)])
        for box, name in ((self.present, wanted.present), (self.negated, wanted.negated)):
            if name is not None and box.findData(name) < 0:
                box.addItem(name, name)
            choose(box, name)

    def _show(self) -> None:
        arrangement = self.document.arrangement()
        table = self.document.table
        wanted = arrangement.filter
        self._list_symbols(table.result.database if table else None, wanted)
        if self.search.text() != wanted.text:
            with silenced(self.search):
                self.search.setText(wanted.text)
        show_value(self.shortest, wanted.min_length)
        show_value(self.longest, wanted.max_length or 0)
        show_value(self.support, wanted.min_support)
        show_value(self.utility, int(wanted.min_utility or 0))
        choose(self.reduction, wanted.reduction)
        choose(self.kind, wanted.kind)
        self.grouped.setChecked(arrangement.grouped)
        if any(
            (
                wanted.min_support,
                wanted.present,
                wanted.negated,
                wanted.reduction,
                wanted.min_utility,
            )
        ):
            self.more.setChecked(True)  # a filter at work is never out of sight
        are_old = table is not None and table.scores is not None and table.scores.are_old
        self.old_scores.say(
            OLD_SCORES if are_old else "", "Score again", self.document.scoring_wanted.emit
        )
        text = ""
        if spot := wanted.spot:
            at = PositionCount(spot, 0)
            text = (
                f"Length {spot.length}, starting with “{spot.first}”, "
                f"with {at.holds} at {at.place}."
            )
        self.spot.say(text, "Clear", lambda: self.document.filter_by(spot=None))
