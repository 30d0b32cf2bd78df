"""Series, tiles and overview on one zoomable axis."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent

from onp_core.base.words import number
from onp_core.model import overview
from onp_core.model.database import SequenceDatabase
from onp_core.rules.timeline import time_in_sequence
from onp_gui.base import theme
from onp_gui.base.values import watch
from onp_gui.document import Document, Tab
from onp_gui.drawing.names import initials
from onp_gui.views.sequence.strips import OverviewStrip, SeriesStrip
from onp_gui.views.sequence.tiles import TileStrip
from onp_gui.views.sequence.view_keys import move_by_key

_AXIS_WIDTH = 52
_FIRST_SPAN = 48
_TILE_ROW_HEIGHT = 86
_USUAL_PIXELS = 760
_MOST_MEASURED = 40


class _PlaceAxis(pg.AxisItem):
    """Labels places with their dates, or else with their sequence and position."""

    def __init__(self, document: Document) -> None:
        super().__init__("bottom")
        self._document = document
        self._labels_each_event = False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        database = self._document.database()
        if database is None or not database.size or size < 1:
            return []
        least = (high - low) * 150 / size
        start, stop = max(math.ceil(low - 0.5), 0), min(int(high), database.size)
        self._labels_each_event = (
            database.has_timed_events
            and database.case_edges is not None
            and size / (high - low) > QFontMetrics(self.font()).horizontalAdvance("2000-00-00")
        )
        if self._labels_each_event:
            return [(1.0, [place + 0.5 for place in range(start, stop)])]
        first, last = database.sequence_at(start - 1) + 1, database.sequence_at(stop - 1) + 1
        ticks: list[int] = []
        if last - first >= 2:
            stride = math.ceil((last - first) / 200)
            for place in database.offsets[first - first % -stride : last : stride].tolist():
                if not ticks or place - ticks[-1] >= least:
                    ticks.append(place)
        if len(ticks) < 2:
            unit = 10 ** math.floor(math.log10(max(least, 1)))
            steps = (1, 2, 3, 6, 12) if database.step and unit == 1 else (1, 2, 5, 10)
            step = next(unit * each for each in steps if unit * each >= least)
            origin = int(database.offsets[database.sequence_at(start)])
            if database.times is None:
                origin -= 1  # so that positions, which count from 1, are round
            ticks = list(range(start + (origin - start) % step, stop, step))
        return [(1.0, [place + 0.5 for place in ticks])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        database = self._document.database()
        return [self._text(database, int(value)) for value in values] if database else []

    def _text(self, database: SequenceDatabase, place: int) -> str:
        if self._labels_each_event:
            return time_in_sequence(database, place)
        if database.times is not None:
            return overview.time_text(database, place)
        sequence = database.sequence_at(place)
        position = f"{place - database.offsets[sequence] + 1:,}"
        if len(database) == 1:
            return position
        name = database.name(sequence)[:14]
        if database.names is None:
            name = f"{database.noun} {sequence + 1:,}"
        return name if position == "1" else f"{name}: {position}"


class SequencePlot(pg.GraphicsLayoutWidget):
    hovered = Signal(str)
    clicked = Signal(int)

    def __init__(self, document: Document) -> None:
        self._is_built = False
        super().__init__()
        self.document = document
        self.setAccessibleName("Sequence")
        self.setAccessibleDescription("Arrow keys pan, plus and minus zoom, and 0 shows all.")
        self.ci.setContentsMargins(0, 2, 6, 0)
        self.ci.setSpacing(2)
        self._series = self._add_row(0)
        self._tiles = self._add_row(1, axisItems={"bottom": _PlaceAxis(document)})
        self._overview = self._add_row(2)
        self._overview.setFixedHeight(28)
        self._overview.setMouseEnabled(False, False)
        self._series.hideAxis("bottom")
        self._overview.hideAxis("bottom")
        for plot in (self._tiles, self._overview):
            plot.getAxis("left").setTicks([])
        self.box = self._tiles.vb
        self.tiles = TileStrip(self.box, document)
        self._strips = [
            self.tiles,
            SeriesStrip(self._series.vb, document),
            OverviewStrip(self._overview.vb, document),
        ]
        self._window = pg.LinearRegionItem(swapMode="block")
        self._overview.addItem(self._window)
        self._overview.vb.childGroup.setZValue(1)
        self._window.sigRegionChanged.connect(self._follow_window)
        self._series.vb.sigRangeChangedManually.connect(self._follow_series)
        self.box.sigXRangeChanged.connect(self._show_range)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._click)
        self._plotted: SequenceDatabase | None = None
        self._width_before_widening: float | None = None
        self._is_built = True
        self._is_predicting = False
        self._show_theme()
        watch(self._show_data, document.database)
        watch(self._show_match, document.matches, document.current_match)
        watch(self._follow_span, document.span)
        watch(self._show_point, document.point, document.tab)

    def _add_row(self, row: int, **options: Any) -> Any:
        plot = self.addPlot(row=row, col=0, enableMenu=False, **options)
        plot.hideButtons()
        plot.setMouseEnabled(True, False)
        plot.disableAutoRange()
        return plot

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self._is_built:
            self._show_theme()

    def _show_theme(self) -> None:
        colours = theme.current()
        self.setBackground(colours.paper)
        for axis in (self._series.getAxis("left"), self._tiles.getAxis("bottom")):
            axis.setPen(colours.line)
            axis.setTextPen(colours.faint)
        for plot in (self._tiles, self._overview):
            plot.getAxis("left").setPen(pg.mkPen(None))
        self._window.setBrush(theme.faded(colours.ink, 0.12))
        self._window.setHoverBrush(theme.faded(colours.ink, 0.2))
        for line in self._window.lines:
            line.setPen(colours.ink, width=1.5)
            line.setHoverPen(colours.accent, width=3)

    def _show_data(self) -> None:
        database = self.document.database()
        before = self._plotted
        self._plotted = database
        if database is None or not database.size:
            return
        has_values = database.values is not None
        self._series.setVisible(has_values)
        self._series.setMaximumHeight(10_000 if has_values else 0)
        self._tiles.setMinimumHeight(_TILE_ROW_HEIGHT)
        self._tiles.setMaximumHeight(_TILE_ROW_HEIGHT if has_values else 10_000)
        for plot in (self._series, self._tiles, self._overview):
            plot.getAxis("left").setWidth(_AXIS_WIDTH if has_values else 4)
            plot.setLimits(xMin=0, xMax=database.size, minXRange=min(4, database.size))
        self._overview.setXRange(0, database.size, padding=0)
        self._window.setBounds((0, database.size))
        if database.values is not None:
            self._series.setYRange(*database.value_range, padding=0.08)
        if before is None or before.offsets is not database.offsets:
            self.show_span(0, self._readable_width(database))
        self._redraw()

    def _readable_width(self, database: SequenceDatabase) -> int:
        """So many places that most names have room for their longest word."""
        commonest = (-database.counts).argsort()[:_MOST_MEASURED]
        words = [word for code in commonest for word in database.alphabet[code].split()]
        words = list(initials(database).values()) or words  # a series needs length to show a shape
        if max(map(len, words), default=0) < 2:
            return _FIRST_SPAN
        tile = max(map(self.fontMetrics().horizontalAdvance, words)) + 10
        return max((_USUAL_PIXELS - _AXIS_WIDTH * (database.values is not None)) // tile, 7)

    def show_span(self, start: float, stop: float) -> None:
        self.box.setXRange(start, stop, padding=0)
        self._show_range()

    def _show_match(self) -> None:
        places = self.tiles.current_match()
        database = self.document.database()
        if database is not None and len(places) and self.document.tab() is not Tab.WHAT_NEXT:
            self._bring_into_view(database, int(places[0]), int(places[-1]) + 1)
        self._redraw()

    def _bring_into_view(self, database: SequenceDatabase, first: int, last: int) -> None:
        left, right = self.box.viewRange()[0]
        usual = self._width_before_widening or right - left
        is_case = database.case_edges is not None
        if usual > max(400, 20 * (last - first)):
            usual = self._readable_width(database)
        width = max(usual, (1 if is_case else 1.3) * (last - first))
        # Open ends get the room that is left over.
        for stretch in reversed(self.tiles.stretches()):
            last = max(last, min(stretch.stop, int(first + width - 1)))
            first = min(first, max(stretch.start, int(last - width + 2)))
        start = (first + last - width) / 2
        if is_case:
            sequence = database.sequence_at(first)
            begins, ends = database.offsets[sequence : sequence + 2].tolist()
            start = max(min(max(math.floor(start), last - width), ends - width), begins)
        if is_case or first < left or last > right or not math.isclose(width, right - left):
            self.show_span(start, start + width)
            self._width_before_widening = usual

    def _show_point(self) -> None:
        left, right = self.box.viewRange()[0]
        place = self.document.place_of_point
        if self.document.tab() is Tab.WHAT_NEXT and not left <= place < right:
            self.centre_on(place)
        was_predicting = self._is_predicting
        self._is_predicting = self.document.tab() is Tab.WHAT_NEXT
        if was_predicting and not self._is_predicting:
            self._show_match()
        self._redraw()

    def _redraw(self) -> None:
        for strip in self._strips:
            strip.update()
        self._tiles.getAxis("bottom").picture = None

    def _show_range(self) -> None:
        self._width_before_widening = None
        span = self.box.viewRange()[0]
        self._series.setXRange(*span, padding=0)
        self._window.blockSignals(True)
        self._window.setRegion(span)
        self._window.blockSignals(False)
        self.document.span.set((float(span[0]), float(span[1])))

    def _follow_span(self) -> None:
        span = self.document.span()
        if span is not None and list(span) != self.box.viewRange()[0] and span[0] < span[1] < 1e12:
            self.show_span(*span)

    def _follow_window(self) -> None:
        self.show_span(*self._window.getRegion())

    def _follow_series(self) -> None:
        self.show_span(*self._series.vb.viewRange()[0])

    def zoom(self, factor: float) -> None:
        self.box.scaleBy(x=1 / factor)

    def show_all(self) -> None:
        self.show_span(*self._overview.vb.viewRange()[0])

    def _place_at(self, point: QPointF) -> int | None:
        database = self.document.database()
        is_overview = self._overview.sceneBoundingRect().contains(point)
        place = math.floor(
            (self._overview.vb if is_overview else self.box).mapSceneToView(point).x()
        )
        return place if database is not None and 0 <= place < database.size else None

    def _hover(self, point: QPointF) -> None:
        database = self.document.database()
        place = self._place_at(point)
        if database is None or place is None:
            self.hovered.emit("")
            return
        text = database.label(database.alphabet[database.codes[place]])
        if database.values is not None:
            text = f"{number(float(f'{database.values[place]:.7g}'))} ({text})"
        self.hovered.emit(f"{text} at {overview.place_text(database, place)}")

    def _click(self, event: Any) -> None:
        place = self._place_at(event.scenePos())
        if place is not None and self._overview.sceneBoundingRect().contains(event.scenePos()):
            self.centre_on(place)
        elif place is not None:
            self.clicked.emit(place)

    @property
    def first_place(self) -> int:
        return max(int(self.box.viewRange()[0][0]), 0)

    def centre_on(self, place: int) -> None:
        left, right = self.box.viewRange()[0]
        self.show_span(place - (right - left) / 2, place + (right - left) / 2)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit("")

    def pan(self, share: float) -> None:
        left, right = self.box.viewRange()[0]
        self.box.translateBy(x=(right - left) * share)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        move_by_key(self, event)
