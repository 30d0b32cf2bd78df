"""Bar charts as PNG files, for the command line."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from typing import NamedTuple

from onp_core.base.files import PathLike, replacing
from onp_core.base.late import pil_draw, pil_font, pil_image
from onp_core.model.colours import CATEGORIES

Panel = list[tuple[str, str, float | None, float | None]]
"""Group, series, our figure, and the published one."""

_WIDTH = 1800
_LEFT = 130
_RIGHT = _WIDTH - 30
_HEAD = 130  # for the title and the legend
_PLOT = 280
_PANEL = _PLOT + 150
_MARK = 7
_INK, _FAINT, _LINE = "#1b2230", "#5d6676", "#e1e4e9"


class Axis(NamedTuple):
    ticks: list[float]
    is_logarithmic: bool

    @classmethod
    def over(cls, values: list[float]) -> Axis:
        """Logarithmic if the values differ a hundredfold."""
        sizes = [value for value in values if value > 0] or [1]
        least, most = min(sizes), max(sizes)
        if most > 100 * least:
            powers = range(math.ceil(math.log10(least)) - 1, math.ceil(math.log10(most)) + 1)
            return cls([10.0**power for power in powers], True)
        unit = 10.0 ** math.floor(math.log10(most / 5))
        step = next(unit * factor for factor in (1, 2, 5, 10) if most <= 5 * unit * factor)
        return cls([step * count for count in range(math.ceil(most / step) + 1)], False)

    def share(self, value: float) -> float:
        """How far up a value stands, from 0 to 1."""
        low, high = self.ticks[0], self.ticks[-1]
        if self.is_logarithmic:
            return math.log(max(value, low) / low) / math.log(high / low)
        return value / high


def _write(
    draw: pil_draw.ImageDraw,
    x: float,
    y: float,
    text: str,
    anchor: str,
    size: int = 19,
    colour: str = _FAINT,
) -> float:
    """Returns the text's width. Pillow's own font looks the same everywhere, but lacks ¬."""
    font = pil_font.load_default(size)
    text = text.replace("¬", "no ")
    draw.text((x, y), text, colour, font, anchor, align="center")
    return draw.textbbox((0, 0), text, font)[2]


def _mark(draw: pil_draw.ImageDraw, x: float, y: float) -> None:
    corners = [(x - _MARK, y), (x, y - _MARK), (x + _MARK, y), (x, y + _MARK)]
    draw.polygon(corners, _INK, "white")


def _draw_legend(draw: pil_draw.ImageDraw, colours: Mapping[str, str]) -> None:
    x: float = _LEFT
    y = _HEAD - 40
    for name, colour in colours.items():
        draw.rectangle((x, y - 9, x + 26, y + 9), colour)
        x += _write(draw, x + 34, y, name, "lm", colour=_INK) + 70
    _mark(draw, x + 13, y)
    _write(draw, x + 34, y, "published", "lm", colour=_INK)


def _draw_panel(
    draw: pil_draw.ImageDraw, top: int, measure: str, panel: Panel, colours: Mapping[str, str]
) -> None:
    axis = Axis.over([value for entry in panel for value in entry[2:] if value])
    floor = top + 50 + _PLOT
    title = f"{measure} (logarithmic)" if axis.is_logarithmic else measure
    _write(draw, _LEFT, top + 18, title, "lm", 23, _INK)
    for tick in axis.ticks:
        y = floor - _PLOT * axis.share(tick)
        draw.line((_LEFT, y, _RIGHT, y), _LINE, 2)
        _write(draw, _LEFT - 10, y, f"{tick:,.10g}", "rm")
    groups = list(dict.fromkeys(entry[0] for entry in panel))
    series = list(dict.fromkeys(entry[1] for entry in panel))
    room = (_RIGHT - _LEFT) / len(groups)
    width = 0.8 * room / len(series)
    for group, name, ours, published in panel:
        left = _LEFT + (groups.index(group) + 0.1) * room + series.index(name) * width
        if ours:
            height = _PLOT * axis.share(ours)
            draw.rectangle((left, floor - height, left + width - 1, floor), colours[name])
        if published is not None:
            _mark(draw, left + width / 2, floor - _PLOT * axis.share(published))
    for at, group in enumerate(groups):
        lines = textwrap.fill(group, max(int(room / 9.5), 8))
        _write(draw, _LEFT + (at + 0.5) * room, floor + 12, lines, "ma", 19 if room > 95 else 15)


def write_bar_charts(path: PathLike, title: str, panels: Mapping[str, Panel]) -> None:
    image = pil_image.new("RGB", (_WIDTH, _HEAD + _PANEL * len(panels)), "white")
    draw = pil_draw.Draw(image)
    _write(draw, _LEFT, 40, title, "lm", 28, _INK)
    series = dict.fromkeys(entry[1] for panel in panels.values() for entry in panel)
    colours = dict(zip(series, CATEGORIES, strict=False))
    _draw_legend(draw, colours)
    for at, (measure, panel) in enumerate(panels.items()):
        _draw_panel(draw, _HEAD + at * _PANEL, measure, panel, colours)
    with replacing(path) as stream:
        image.save(stream, "png")
