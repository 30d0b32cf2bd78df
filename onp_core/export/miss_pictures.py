"""The two pictures of a measured miss: a curve against the usual band, and a calendar."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from onp_core.base.words import MONTHS, number
from onp_core.export.shapes import (
    Area,
    Box,
    Frame,
    Lettering,
    Line,
    Shape,
    Text,
    fitted,
    labels_along,
    round_step,
)
from onp_core.model.database import Array
from onp_core.model.scheduled import runs_of
from onp_core.rules.series.measured import Calendar, Comparison

_SWATCH = 12
_MOST_MONTHS = 14
_MOST_ROWS = 30
_TALLEST_CELL = 22
_NARROWEST_MISS = 3
_MOST_MISSES_DRAWN = 5_000
BOLD = 1.1


def value_range(comparisons: list[Comparison]) -> tuple[float, float]:
    """One scale for pictures that stand together."""
    values = np.concatenate(
        [part for each in comparisons for part in (each.seen, each.low, each.high)]
    )
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.06 * (high - low) or abs(high) * 0.1 or 1
    return (0 if 0 <= low < high / 3 else low - margin), high + margin


def value_ticks(low: float, high: float, most: int) -> dict[float, str]:
    step = round_step((high - low) / max(most, 1))
    values = (step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return {
        value: f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else number(float(f"{value:.9g}"))
        for value in values
    }


def key_shapes(comparison: Comparison, left: float, y: float, lettering: Lettering) -> list[Shape]:
    seen, usual = comparison.names
    second = left + lettering.width_of(seen) + 2 * _SWATCH + 4
    shapes: list[Shape] = [
        Line([(left, y), (left + _SWATCH, y)], "ink", 2),
        Text((left + _SWATCH + 4, y), seen),
    ]
    if np.isfinite(comparison.low).any():
        shapes.append(Box(Frame(second, y - 5, _SWATCH, 10), "band"))
        shapes.append(Text((second + _SWATCH + 4, y), usual))
    return shapes


def key_width(comparison: Comparison, lettering: Lettering) -> float:
    return sum(map(lettering.width_of, comparison.names)) + 3 * _SWATCH + 10


def comparison_shapes(
    comparison: Comparison, frame: Frame, scale: tuple[float, float], lettering: Lettering
) -> Iterator[Shape]:
    """Under a line for the caption, and above one for the times."""
    low, high = scale
    line = lettering.height
    height = max(frame.height - 2 * line - 2, 1)
    ticks = value_ticks(low, high, min(int(height / line / 1.3), 4))
    margin = max(map(lettering.width_of, ticks.values()), default=0) + 6
    plot = Frame(frame.left + margin, frame.top + line, max(frame.width - margin, 1), height)

    def x(point: float) -> float:
        return plot.left + (point + 0.5) / len(comparison.seen) * plot.width

    def y(value: float) -> float:
        return plot.bottom - (value - low) / (high - low) * plot.height

    def pieces(values: Array) -> list[list[int]]:
        return runs_of(np.flatnonzero(~np.isnan(values)).tolist())

    start, stop = map(x, comparison.window)
    yield Box(
        Frame(start, plot.top, max(stop - start, 2), plot.height),
        "window" if comparison.is_missed else "line",
    )
    for value, text in ticks.items():
        yield Line([(plot.left, y(value)), (plot.right, y(value))], "line")
        yield Text((plot.left - 5 - lettering.width_of(text), y(value)), text)
    for run in pieces(comparison.low):
        upper = [(x(at), y(comparison.high[at]) - 1.5) for at in run]
        yield Area(upper + [(x(at), y(comparison.low[at]) + 1.5) for at in run[::-1]], "band")
    for run in pieces(comparison.seen):
        yield Line([(x(at), y(comparison.seen[at])) for at in run], "ink", 2 if run[1:] else 4)
    caption = fitted(comparison.caption, frame.width, lettering)
    left = min(
        max((start + stop - lettering.width_of(caption)) / 2, frame.left),
        frame.right - lettering.width_of(caption),
    )
    yield Text((left, frame.top + line / 2), caption, "absent" if comparison.is_missed else "faint")
    labels = [(x(at), text) for at, text in comparison.ticks]
    yield from (Line([(at, plot.bottom), (at, plot.bottom + 3)], "faint") for at, _ in labels)
    yield from labels_along(labels, frame.bottom - line / 2 + 1, frame, lettering)


def title_shape(title: str, start: tuple[float, float], width: float, lettering: Lettering) -> Text:
    return Text(start, fitted(title, width / BOLD, lettering), "ink", is_bold=True)


class _Grid(NamedTuple):
    """A calendar's rows: months, years or runs of cycles."""

    starts: Array
    """The first day of each row."""
    labels: list[str]
    columns: int
    ticks: list[tuple[float, str]]


def _grid_of(calendar: Calendar) -> _Grid:
    days = np.append(calendar.kept, calendar.missed)
    if not calendar.has_dates:
        weeks = max(math.ceil((days.max() + 1) / calendar.week / 10), 4)
        starts = np.arange(0, days.max() + 1, weeks * calendar.week)
        columns = weeks * calendar.week
        ticks = [(at + 0.5, f"+{at:,}") for at in range(0, columns, calendar.week * -(-weeks // 5))]
        return _Grid(starts, [f"{start + 1:,}" for start in starts], columns, ticks)
    first, last = np.array([days.min(), days.max()]).astype("datetime64[D]")
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
    if len(months) <= _MOST_MONTHS:
        labels = [f"{MONTHS[int(text[-2:]) - 1][:3]} {text[:-3]}" for text in months.astype(str)]
        ticks = [(day - 0.5, str(day)) for day in (1, 5, 10, 15, 20, 25, 30)]
        return _Grid(months.astype("datetime64[D]").view(np.int64), labels, 31, ticks)
    years = np.unique(days.astype("datetime64[D]").astype("datetime64[Y]"))
    ticks = [(30.5 * at + 15, name[:3]) for at, name in enumerate(MONTHS)]
    return _Grid(
        years.astype("datetime64[D]").view(np.int64), years.astype(str).tolist(), 366, ticks
    )


def calendar_height(calendar: Calendar, lettering: Lettering) -> float:
    """What it needs to label every row, within reason."""
    return (min(len(_grid_of(calendar).starts), _MOST_ROWS) + 1) * lettering.height + 2


def calendar_shapes(calendar: Calendar, frame: Frame, lettering: Lettering) -> Iterator[Shape]:
    """Days that were judged are grey, and misses are red and taller."""
    grid, line = _grid_of(calendar), lettering.height
    margin = max(map(lettering.width_of, grid.labels)) + 6
    left, width = frame.left + margin, (frame.width - margin) / grid.columns
    height = min((frame.height - line - 2) / len(grid.starts), _TALLEST_CELL)
    space = 1 if width >= 5 else 0

    def cells(first: int, last: int, inset: float) -> Iterator[Frame]:
        rows = grid.starts.searchsorted([first, last], "right") - 1
        for row in range(rows[0], rows[1] + 1):
            start = int(grid.starts[row])
            end = (
                min([last + 1, start + grid.columns, *grid.starts[row + 1 : row + 2].tolist()])
                - start
            )
            begin = max(first - start, 0)
            top = frame.top + (row + inset) * height
            yield Frame(
                left + begin * width, top, (end - begin) * width - space, height * (1 - 2 * inset)
            )

    # Where a day is too narrow to see, the weekends between weekdays would only make stripes.
    apart = 0 if space else max(calendar.week, 2 / width)
    breaks = np.flatnonzero(np.diff(calendar.kept) > apart) + 1
    for run in np.split(calendar.kept, breaks) if len(calendar.kept) else ():
        yield from (Box(each, "line") for each in cells(int(run[0]), int(run[-1]), 0.22))
    _, misses = np.unique(calendar.missed, axis=0, return_index=True)
    for miss in misses[:: -(-len(misses) // _MOST_MISSES_DRAWN) or 1].tolist():
        for cell in cells(int(calendar.missed[miss, 0]), int(calendar.missed[miss, 1]), 0.06):
            wider = max(_NARROWEST_MISS - cell.width, 0)
            yield Box(
                cell._replace(left=cell.left - wider / 2, width=cell.width + wider), "absent", miss
            )
    for row in range(0, len(grid.starts), math.ceil(0.85 * line / max(height, 0.01))):
        yield Text((frame.left, frame.top + (row + 0.5) * height), grid.labels[row])
    ticks = [(left + at * width, text) for at, text in grid.ticks]
    yield from labels_along(
        ticks, frame.top + len(grid.starts) * height + line / 2 + 2, frame, lettering
    )
