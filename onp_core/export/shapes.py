"""Pictures as plain shapes, which the window and the report each draw."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

Ink = Literal["ink", "faint", "line", "band", "window", "absent"]
Point = tuple[float, float]


class Frame(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


class Lettering(NamedTuple):
    width_of: Callable[[str], float]
    height: float


class Box(NamedTuple):
    frame: Frame
    ink: Ink
    miss: int | None = None
    """The index of the miss that it stands for."""


class Line(NamedTuple):
    """One point is a dot."""

    points: list[Point]
    ink: Ink
    thickness: float = 1


class Dots(NamedTuple):
    points: list[Point]
    ink: Ink
    thickness: float


class Area(NamedTuple):
    points: list[Point]
    ink: Ink


class Text(NamedTuple):
    """From the left end of its middle line."""

    start: Point
    text: str
    ink: Ink = "faint"
    is_bold: bool = False


Shape = Box | Line | Dots | Area | Text


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that is at least so large."""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * each for each in (1, 2, 5, 10, 20) if unit * each >= least)


def fitted(text: str, width: float, lettering: Lettering) -> str:
    if lettering.width_of(text) <= width:
        return text
    text = text[:200]
    while text and lettering.width_of(text + "…") > width:
        text = text[:-1]
    return text.rstrip() + "…" if text else ""


def labels_along(
    labels: list[tuple[float, str]], y: float, frame: Frame, lettering: Lettering
) -> list[Shape]:
    """Each centred at its x. One that would touch the label before it is left out."""
    texts: list[Shape] = []
    free = -math.inf
    for x, text in labels:
        width = lettering.width_of(text)
        left = min(max(x - width / 2, frame.left), frame.right - width)
        if left >= free:
            texts.append(Text((left, y), text))
            free = left + width + 6
    return texts
