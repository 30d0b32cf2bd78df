"""A read-only Qt table over a function that gives each cell's text."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from onp_gui.widgets.labels import plain_tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Cell = Callable[[int, int], Any]


class GridModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self._titles: Sequence[str] = ()
        self._rows = 0
        self._roles: dict[int, Cell] = {}
        self._numbers: Sequence[int] = ()

    def show(
        self,
        titles: Sequence[str],
        rows: int,
        text: Cell,
        numbers: Sequence[int] = (),
        roles: Mapping[Role, Cell] | None = None,
    ) -> None:
        """`numbers` are the columns to align on the right."""
        self.beginResetModel()
        self._titles = titles
        self._rows = rows
        self._numbers = numbers
        self._roles = {
            Role.DisplayRole: text,
            Role.ToolTipRole: lambda row, column: plain_tip(text(row, column)),
            Role.TextAlignmentRole: lambda row, column: self._alignment(column),
        }
        self._roles.update((roles or {}).items())
        self.endResetModel()

    def clear(self) -> None:
        self.show((), 0, lambda row, column: "")

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = (
            Qt.AlignmentFlag.AlignRight if column in self._numbers else Qt.AlignmentFlag.AlignLeft
        )
        return side | Qt.AlignmentFlag.AlignVCenter

    def rowCount(self, parent: Index | None = None) -> int:
        return self._rows

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._titles)

    def data(self, index: Index, role: int = 0) -> Any:
        cell = self._roles.get(role)
        return None if cell is None else cell(index.row(), index.column())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self._titles):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        return self._titles[section] if role == Role.DisplayRole else None
