"""The controls that choose which patterns are listed."""

from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from onp_core.analysis.filters import KINDS, Filter
from onp_core.analysis.positions import PositionCount
from onp_core.database import SequenceDatabase
from onp_gui import widgets
from onp_gui.document import Document, watch
from onp_gui.widgets import Notice, check_box, column, combo, label, row, spin

_MOST_SYMBOLS_LISTED = 2000


class FilterBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._listed_for: SequenceDatabase | None = None
        self.search = widgets.line_edit(
            "Find",
            "Symbol names, !name for a negated one, or part of a pattern.",
            "Find a symbol, or !symbol",
        )
        self.search.setClearButtonEnabled(True)
        self.kind = combo(
            "Kind",
            "Negative patterns name an absent symbol.",
            [("All kinds" if kind == "all" else kind.capitalize(), kind) for kind in KINDS],
            6,
        )
        self.shortest = spin("Least length", "Single symbols have length 1.", 1, 9999)
        self.longest = spin("Greatest length", "Leave out longer patterns.", 0, 9999, "any")
        self.grouped = check_box("Group", "One row a family, opening to its negative patterns.")
        self.more = widgets.named(QToolButton(autoRaise=True), "More filters")
        self.more.setCheckable(True)
        self.count = label(role="faint")
        self.support = spin("Least support", "Leave out rarer patterns.", 0, at_least="any")
        self.present = combo("Symbol present", "Only patterns that have this symbol.", width=6)
        self.negated = combo(
            "Symbol negated", "Only patterns that say this symbol is absent.", width=6
        )
        self.spot = Notice("info")
        for control in (self.shortest, self.longest):
            control.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        first = row(
            (self.search, 1),
            self.kind,
            "Length",
            self.shortest,
            "–",
            self.longest,
            self.grouped,
            self.more,
            self.count,
        )
        self._second = widgets.holding(
            row(
                "Support from",
                (self.support, 1),
                "With",
                (self.present, 2),
                "Without",
                (self.negated, 2),
            )
        )
        self.setLayout(column(first, self._second, self.spot, spacing=4))
        self.more.toggled.connect(self._show_more)
        self.search.textChanged.connect(self._edit)
        self.grouped.clicked.connect(
            lambda: document.arrangement.update(grouped=self.grouped.isChecked())
        )
        for box in (self.kind, self.present, self.negated):
            box.activated.connect(self._edit)
        for number in (self.shortest, self.longest, self.support):
            number.valueChanged.connect(self._edit)
        self._show_more(False)
        watch(self._show, document.arrangement, document.mined)
        watch(self._show_count, document.listing)

    def _edit(self) -> None:
        self.document.filter_by(
            text=self.search.text(),
            kind=self.kind.currentData(),
            min_length=self.shortest.value(),
            max_length=self.longest.value() or None,
            min_support=self.support.value(),
            present=self.present.currentData(),
            negated=self.negated.currentData(),
        )

    def _show_more(self, is_open: bool) -> None:
        self.more.setText("▾ More" if is_open else "▸ More")
        self._second.setVisible(is_open)

    def _show_count(self) -> None:
        listing = self.document.listing()
        text = f"{len(listing.rows):,} shown" if listing else ""
        if listing and listing.arrangement.grouped:
            text += (
                f" in {len(listing.heads):,} {'family' if len(listing.heads) == 1 else 'families'}"
            )
        self.count.setText(text)

    def _list_symbols(self, database: SequenceDatabase | None, wanted: Filter) -> None:
        if database is not self._listed_for:
            self._listed_for = database
            codes = sorted((-database.counts).argsort()[:_MOST_SYMBOLS_LISTED]) if database else []
            names = [database.alphabet[code] for code in codes] if database else []
            for box in (self.present, self.negated):
                widgets.fill(box, [("any", None), *((name, name) for name in names)])
        for box, name in ((self.present, wanted.present), (self.negated, wanted.negated)):
            if name is not None and box.findData(name) < 0:
                box.addItem(name, name)
            widgets.choose(box, name)

    def _show(self) -> None:
        arrangement, table = self.document.arrangement(), self.document.table
        wanted = arrangement.filter
        self._list_symbols(table.result.database if table else None, wanted)
        with widgets.silenced(self.search, self.shortest, self.longest, self.support):
            if self.search.text() != wanted.text:
                self.search.setText(wanted.text)
            self.shortest.setValue(wanted.min_length)
            self.longest.setValue(wanted.max_length or 0)
            self.support.setValue(wanted.min_support)
        widgets.choose(self.kind, wanted.kind)
        self.grouped.setChecked(arrangement.grouped)
        if wanted.min_support or wanted.present or wanted.negated:
            self.more.setChecked(True)  # a filter at work is never out of sight
        text = ""
        if spot := wanted.spot:
            at = PositionCount(spot, 0)
            text = (
                f"Length {spot.length}, starting with “{spot.first}”, "
                f"with {at.holds} at {at.place}."
            )
        self.spot.say(text, "Clear", lambda: self.document.filter_by(spot=None))
