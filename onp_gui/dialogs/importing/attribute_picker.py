"""Ticking the further columns to keep. Until the user does, the list follows what suits."""

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from onp_core.base.setting import setting_of
from onp_core.model.attributes import Attribute
from onp_core.reading.options import AUTO, ReadOptions
from onp_core.reading.tables.attribute_choice import as_option, named_indexes
from onp_core.reading.tables.table import Table
from onp_gui.widgets.controls import button, silenced
from onp_gui.widgets.labels import label, plain_tip
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.tick_list import TickList

_ABOUT = "Further columns to keep with the data, such as a channel or an outcome."


class AttributePicker(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.list = TickList(setting_of(ReadOptions, "attributes").label, _ABOUT)
        self.list.setFixedHeight(110)
        self._count = label(role="faint")
        suitable = button("Suitable", self._suggest, "Tick the columns that suit.")
        none = button("None", self._untick_all, "Keep no further column.")
        self.setLayout(
            column(self.list, row((self._count, 1), suitable, none, spacing=2), spacing=2)
        )
        self.list.itemChanged.connect(self._take_over)
        self._table: Table | None = None
        self._is_automatic = False

    def chosen(self) -> tuple[str, ...]:
        if self._is_automatic:
            return (AUTO,)
        return as_option(self._table, self._kept()) if self._table else ()

    def _kept(self) -> list[str]:
        offered = {line.text() for line in self.list.lines() if not line.isHidden()}
        return [name for name in self.list.ticked() if name in offered]

    def show_columns(self, table: Table | None, options: ReadOptions) -> None:
        self._table = table
        self._is_automatic = AUTO in options.attributes
        if table is None:
            self.list.show_names((), ())
            return
        named = {table.names[index] for index in named_indexes(table, options.named_attributes)}
        self.list.show_names(table.names, named)
        self._count.clear()

    def hide_mined(self, names: Collection[str]) -> None:
        for line in self.list.lines():
            line.setHidden(line.text() in names)

    def show_read(self, attributes: tuple[Attribute, ...]) -> None:
        about = {each.name: each.describe() for each in attributes}
        if self._is_automatic:
            self.list.tick_only(about)
        with silenced(self.list):
            for line in self.list.lines():
                line.setToolTip(plain_tip(about.get(line.text(), "")))
        self._count.setText(f"{len(attributes)} kept")

    def _take_over(self) -> None:
        self._is_automatic = False
        self.edited.emit()

    def _untick_all(self) -> None:
        self.list.tick_only(())
        self._take_over()

    def _suggest(self) -> None:
        self._is_automatic = True
        self.edited.emit()
