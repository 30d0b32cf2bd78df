"""The figure of a rule that is judged on numbers: a few of its misses, and the calendar of all."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from onp_core.export import miss_pictures
from onp_core.export.report.examples import SHOWN, evenly
from onp_core.export.report.lettering import SIZE, width_of
from onp_core.export.report.markup import picture, tag
from onp_core.export.report.style import WIDTH
from onp_core.export.scatter_picture import scatter_shapes
from onp_core.export.shapes import Area, Box, Dots, Frame, Lettering, Line, Shape, Text
from onp_core.model.database import Array
from onp_core.rules.series.measured import Measured
from onp_core.rules.series.unanswered import Unanswered

_LETTERING = Lettering(width_of, SIZE + 4)
_HEIGHT = 150
_BETWEEN = 18
_MOST_NAMED = 40


def _drawn(shapes: Iterable[Shape]) -> list[Element]:
    return [_element(each) for each in shapes if not isinstance(each, Dots) or each.points]


def _element(shape: Shape) -> Element:
    if isinstance(shape, Box):
        x, y, width, height = shape.frame
        return tag(f"rect.{shape.ink}", x=x, y=y, width=width, height=height)
    if isinstance(shape, Text):
        x, y = shape.start
        return tag(f"text.{shape.ink}{'.name' * shape.is_bold}", shape.text, x=x, y=y + 4)
    path = "M" + ("h0M" if isinstance(shape, Dots) else "L").join(
        f"{x:.1f} {y:.1f}" for x, y in shape.points
    )
    if isinstance(shape, Area):
        return tag(f"path.{shape.ink}", d=path + "Z")
    assert isinstance(shape, Line | Dots)
    style = f"stroke:var(--{shape.ink})"
    return tag("path.stroke", d=path + "h0", stroke_width=shape.thickness, style=style)


def _scatter(checked: Measured) -> Element | None:
    if not isinstance(checked, Unanswered):
        return None
    scatter, frame = checked.scatter(checked.leading), Frame(0, 0, WIDTH * 0.6, 1.5 * _HEIGHT)
    shapes = _drawn(scatter_shapes(scatter, frame, _LETTERING))
    return picture(WIDTH, frame.height + 8, " against ".join(scatter.names[::-1]), *shapes)


def misses_figure(checked: Measured, typical: Array) -> Element | None:
    """`typical` are the misses to choose the pictures from."""
    if not checked.broken:
        return None
    chosen = evenly(typical, SHOWN)
    if (leading := checked.leading) is not None and leading not in chosen:
        chosen = [leading, *chosen[1:]]
    shown = [checked.comparison(index) for index in chosen]
    scale, line = miss_pictures.value_range(shown), _LETTERING.height
    width = (WIDTH + _BETWEEN) / len(shown) - _BETWEEN
    shapes: list[Shape] = []
    for at, each in enumerate(shown):
        frame = Frame(at * (width + _BETWEEN), line, width, _HEIGHT - line)
        shapes.append(
            miss_pictures.title_shape(each.title, (frame.left, line / 2), width, _LETTERING)
        )
        own_scale = scale if checked.shares_a_scale else miss_pictures.value_range([each])
        shapes += miss_pictures.comparison_shapes(each, frame, own_scale, _LETTERING)
    shapes += miss_pictures.key_shapes(shown[0], 0, _HEIGHT + line * 0.8, _LETTERING)
    curves = picture(
        WIDTH,
        _HEIGHT + 2 * line,
        "; ".join(f"{each.title}: {each.caption}" for each in shown),
        *_drawn(shapes),
    )
    calendar = checked.calendar
    frame = Frame(0, 0, WIDTH, miss_pictures.calendar_height(calendar, _LETTERING))
    days = _drawn(miss_pictures.calendar_shapes(calendar, frame, _LETTERING))
    names = "; ".join(map(checked.name, range(min(checked.broken, _MOST_NAMED))))
    more = f"; and {checked.broken - _MOST_NAMED:,} more" if checked.broken > _MOST_NAMED else ""
    caption = tag("figcaption", f"The misses, in red on the calendar: {names}{more}.")
    return tag(
        "figure",
        curves,
        _scatter(checked),
        picture(WIDTH, frame.height, "Calendar of the misses", *days),
        caption,
    )
