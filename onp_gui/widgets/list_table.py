"""The look of every table."""

from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
)

from onp_gui.widgets.grid_model import GridModel


def list_table(view: QTableView, name: str, row_height: int = 22) -> QTableView:
    """Set a table up as a list of whole rows that stays quick with millions of them."""
    view.setAccessibleName(name)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(1)
    view.verticalHeader().setDefaultSectionSize(max(row_height, view.fontMetrics().height() + 4))
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setMinimumSectionSize(20)
    return view


class GridTable(QTableView):
    """A list table with a `GridModel` of its own."""

    def __init__(self, name: str, row_height: int = 22) -> None:
        super().__init__()
        list_table(self, name, row_height)
        self.grid = GridModel()
        self.setModel(self.grid)
