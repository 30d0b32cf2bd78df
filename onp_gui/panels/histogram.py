"""The spread of the values, with cuts to drag."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt

from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.widgets.labels import named

_MOST_HANDLES = 40


class Histogram(pg.PlotWidget):
    def __init__(self, document: Document) -> None:
        self._is_built = False
        super().__init__(enableMenu=False)
        self.document = document
        self.handles: list[Any] = []
        named(self, "Histogram", "Drag a line to move a cut. Double-click to add or remove one.")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(92)
        plot = self.getPlotItem()
        plot.hideAxis("left")
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        self._bars = pg.BarGraphItem(x0=[0], x1=[1], height=[0])
        plot.addItem(self._bars)
        self.scene().sigMouseClicked.connect(self._click)
        self._is_built = True
        watch(self._show, document.database, document.bins.column)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self._is_built:
            self._show()

    def _show(self) -> None:
        database = self.document.bins.database()
        colours = theme.current()
        plot = self.getPlotItem()
        self.setVisible(database is not None and database.cuts is not None)
        if database is None or database.cuts is None:
            return
        self.setBackground(colours.paper)
        plot.getAxis("bottom").setPen(colours.line)
        plot.getAxis("bottom").setTextPen(colours.faint)
        counts, edges = database.histogram
        bins = np.searchsorted(database.cuts, (edges[1:] + edges[:-1]) / 2)
        brushes = [theme.bin_colour(database, index) for index in bins]
        heights = np.where(counts, np.maximum(counts / counts.max(), 0.03), 0)
        self._bars.setOpts(
            x0=edges[:-1], x1=edges[1:], height=heights, brushes=brushes, pen=pg.mkPen(None)
        )
        plot.setRange(xRange=(edges[0], edges[-1]), yRange=(0, 1.1), padding=0.02)
        cuts = database.cuts if len(database.cuts) <= _MOST_HANDLES else ()
        # Handles are reused, since one of them may be under the mouse right now.
        while len(self.handles) < len(cuts):
            handle = pg.InfiniteLine(movable=True)
            handle.addMarker("o", 0.95, 7)
            handle.setCursor(Qt.CursorShape.SizeHorCursor)
            handle.sigPositionChangeFinished.connect(self._drop)
            plot.addItem(handle)
            self.handles.append(handle)
        for index, handle in enumerate(self.handles):
            handle.setVisible(index < len(cuts))
            handle.setPen(theme.faded(colours.ink, 0.75), width=1)
            handle.setHoverPen(colours.accent, width=3)
            handle.setBounds((min((edges[0], *cuts)), max((edges[-1], *cuts))))
            if index < len(cuts):
                handle.setValue(cuts[index])

    def _rounded(self, value: float) -> float:
        """No finer than a pixel can mean."""
        return round(float(value), -math.ceil(math.log10(self.getViewBox().viewPixelSize()[0])))

    def _drop(self, handle: Any) -> None:
        database = self.document.bins.database()
        if database is not None and database.cuts is not None:
            cuts = list(database.cuts)
            cuts[self.handles.index(handle)] = self._rounded(handle.value())
            self._show()
            self.document.bins.set_cuts(cuts)

    def _click(self, event: Any) -> None:
        database = self.document.bins.database()
        box = self.getViewBox()
        if event.double() and database is not None and database.cuts is not None:
            value = box.mapSceneToView(event.scenePos()).x()
            others = [cut for cut in database.cuts if abs(cut - value) > 5 * box.viewPixelSize()[0]]
            self.document.bins.set_cuts(
                others if len(others) < len(database.cuts) else [*others, self._rounded(value)]
            )
