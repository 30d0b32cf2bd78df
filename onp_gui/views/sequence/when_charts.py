"""The matches' shares by hour, weekday, period and attribute, as small bar charts."""

import math

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import QWidget

from onp_core.base.words import percent
from onp_core.results.circumstances import Order
from onp_core.rules.mostly import Breakdown, Profile
from onp_core.rules.narrowing import Narrowing
from onp_gui.base import theme
from onp_gui.drawing.canvas import CENTRE, RIGHT, Picture, Target, write
from onp_gui.drawing.names import fitted_names
from onp_gui.views.sequence.legend import draw_key, noun_for

_LEAST_WIDTH = 290
_BETWEEN = 26
_MOST_LYING = 6
_LINES = 8.4  # the height of a chart, in lines of text


def _others_colour() -> QColor:
    return theme.blended(QColor(theme.current().faint), 0.45)


class _Chart:
    """A target's value is the `Narrowing` to its matches."""

    def __init__(self, breakdown: Breakdown, profile: Profile) -> None:
        self._breakdown = breakdown
        self._profile = profile
        self._names = breakdown.circumstance.levels
        self._own = (breakdown.own / max(breakdown.own.sum(), 1)).tolist()
        self._others = (breakdown.others / max(breakdown.others.sum(), 1)).tolist()
        self._marked = breakdown.concentration.levels if breakdown.concentration else []

    @property
    def rank(self) -> tuple[bool, float]:
        """The clear ones keep their order, and the rest go by how far their bars differ."""
        if self._marked:
            return False, 0
        return True, -math.dist(self._own, self._others)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        line = painter.fontMetrics().height()
        title = QRectF(area.left(), area.top(), area.width(), line + 2)
        plot = area.adjusted(0, line + 5, 0, 0)
        is_ordered = self._breakdown.circumstance.order is not Order.NONE
        if is_ordered and len(self._names) > _MOST_LYING:
            return self._draw_title(painter, title) + self._draw_standing(painter, plot)
        return self._draw_title(painter, title) + self._draw_lying(painter, plot)

    def _draw_title(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        name, best = self._breakdown.circumstance.name, self._breakdown.concentration
        verdict = "no clear difference"
        if best is not None:
            verdict = f"{percent(best.share)}; {percent(best.otherwise)} otherwise"
        width = painter.fontMetrics().horizontalAdvance(verdict) + 12
        box = QRectF(area.right() - width, area.top(), width, area.height())
        if best is not None:
            painter.fillRect(box, QColor(colours.selected))
        write(painter, box, verdict, colours.faint if best is None else colours.ink, CENTRE)
        plain = painter.font()
        bold = QFont(plain)
        bold.setWeight(QFont.Weight.DemiBold)
        painter.setFont(bold)
        write(painter, area.adjusted(0, 0, -width - 4, 0), name, colours.ink)
        painter.setFont(plain)
        if best is None:
            return []
        narrowing = Narrowing(self._breakdown.circumstance, tuple(best.levels))
        return [Target(box, narrowing, f"{name}: {best.words}")]

    def _target(self, area: QRectF, level: int) -> Target:
        breakdown = self._breakdown
        circumstance = breakdown.circumstance
        own = f"{breakdown.own[level]:,} of {breakdown.own.sum():,}"
        others = f"{breakdown.others[level]:,} of {breakdown.others.sum():,}"
        noun = noun_for(self._profile.found, breakdown.own.sum())
        tip = (
            f"{own} {noun} ({percent(self._own[level])}) {circumstance.phrase([level])}.\n"
            f"Of {self._profile.against}: {others} ({percent(self._others[level])})."
        )
        return Target(area, Narrowing(circumstance, (level,)), tip)

    def _draw_standing(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        metrics = painter.fontMetrics()
        line = metrics.height()
        tallest = max(*self._own, *self._others, 0.01)
        top = min(math.ceil(tallest * 20 - 1e-9) / 20, 1)
        plot = area.adjusted(metrics.horizontalAdvance(percent(top)) + 5, line / 2, 0, -line - 2)
        width = plot.width() / len(self._names)
        slots = [
            QRectF(plot.left() + level * width, plot.top(), width, plot.height())
            for level in range(len(self._names))
        ]
        for level in self._marked:
            painter.fillRect(slots[level].toAlignedRect(), QColor(colours.selected))
        for y, share in ((plot.top(), top), (plot.bottom(), 0)):
            painter.fillRect(QRectF(plot.left(), round(y), plot.width(), 1), QColor(colours.line))
            beside = QRectF(area.left() - 4, y - line / 2, plot.left() - area.left(), line)
            beside.translate(0, 0 if share else -3)  # clear of the first level's name
            write(painter, beside, percent(share), colours.faint, RIGHT)
        thickness = min(0.42 * width, 14)
        for slot, own, other in zip(slots, self._own, self._others, strict=True):
            for share, left, colour in (
                (own, slot.center().x() - thickness, QColor(colours.accent)),
                (other, slot.center().x(), _others_colour()),
            ):
                height = max(share / top * plot.height(), 1) if share else 0
                painter.fillRect(
                    QRectF(left, round(plot.bottom()) - height, thickness, height), colour
                )
        self._name_slots(painter, slots, area)
        return [self._target(slot, level) for level, slot in enumerate(slots)]

    def _name_slots(self, painter: QPainter, slots: list[QRectF], area: QRectF) -> None:
        colours = theme.current()
        metrics = painter.fontMetrics()
        widths = [min(metrics.horizontalAdvance(name) + 4, 110) for name in self._names]
        needed = (max(widths) + 2) / slots[0].width()
        stride = next((each for each in (1, 2, 3, 4, 6) if each >= needed), math.ceil(needed))
        taken: list[QRectF] = []
        # The ends of the marked run have first claim to the room.
        for level in (*self._marked[:1], *self._marked[-1:], *range(0, len(slots), stride)):
            x, y = slots[level].center().x(), slots[level].bottom()
            left = max(min(x - widths[level] / 2, area.right() + 8 - widths[level]), area.left())
            box = QRectF(left, y + 2, widths[level], metrics.height())
            if not any(box.adjusted(-1, 0, 1, 0).intersects(other) for other in taken):
                colour = colours.ink if level in self._marked else colours.faint
                write(painter, box, self._names[level], colour, CENTRE)
                if stride > 1:
                    painter.drawLine(QLineF(x, y + 1, x, y + 3))
                taken.append(box)

    def _lying_levels(self) -> list[int]:
        """In their order if they have one, and else those with most matches first."""
        levels = [at for at in range(len(self._names)) if self._own[at] or self._others[at]]
        if self._breakdown.circumstance.order is not Order.NONE:
            return levels
        return sorted(
            levels, key=lambda at: (at not in self._marked, -self._own[at], -self._others[at])
        )

    def _draw_lying(self, painter: QPainter, area: QRectF) -> list[Target]:
        colours = theme.current()
        metrics = painter.fontMetrics()
        levels = self._lying_levels()
        rest = levels[_MOST_LYING - 1 :] if len(levels) > _MOST_LYING else []
        levels = levels[: len(levels) - len(rest)]
        lines = [(self._names[at], self._own[at], self._others[at]) for at in levels]
        if rest:
            shares = (sum(each[at] for at in rest) for each in (self._own, self._others))
            lines.append((f"{len(rest)} more", next(shares), next(shares)))
        if not lines:
            return []
        names = tuple(name for name, _, _ in lines)
        room = min(max(map(metrics.horizontalAdvance, names)) + 2, int(0.45 * area.width()))
        texts = fitted_names(names, painter.font(), room)
        longest = max(max(own, other) for _, own, other in lines)
        scale = (area.width() - room - metrics.horizontalAdvance("100%") - 20) / longest
        height = min(area.height() // len(lines), 1.7 * metrics.height())
        thickness = int(0.36 * height)
        targets = []
        for at, (name, own, other) in enumerate(lines):
            slot = QRectF(area.left(), area.top() + at * height, area.width(), height)
            is_marked = at < len(levels) and levels[at] in self._marked
            if is_marked:
                painter.fillRect(slot.toAlignedRect(), QColor(colours.selected))
            colour = colours.ink if is_marked else colours.faint
            write(
                painter,
                QRectF(slot.left() + 3, slot.top(), room, height),
                texts[name],
                colour,
                RIGHT,
            )
            left, middle = slot.left() + room + 9, round(slot.center().y())
            for share, top, fill in (
                (own, middle - thickness, QColor(colours.accent)),
                (other, middle, _others_colour()),
            ):
                painter.fillRect(
                    QRectF(left, top, max(share * scale, 1) if share else 0, thickness), fill
                )
            write(painter, slot.adjusted(0, 0, -3, 0), percent(own), colour, RIGHT)
            if at < len(levels):
                targets.append(self._target(slot, levels[at]))
            else:
                targets.append(self._target_for_rest(slot, rest))
        return targets

    def _target_for_rest(self, area: QRectF, levels: list[int]) -> Target:
        counts = self._breakdown.own
        tip = "\n".join(f"{self._names[level]}: {counts[level]:,}" for level in levels)
        return Target(area, Narrowing(self._breakdown.circumstance, tuple(levels)), tip)


class WhenCharts(Picture):
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        charts = [_Chart(each, profile) for each in profile.breakdowns]
        self._charts = sorted(charts, key=lambda chart: chart.rank)

    def _columns(self, width: float) -> int:
        fitting = int((width + _BETWEEN) // (_LEAST_WIDTH + _BETWEEN))
        return max(min(fitting, max(len(self._charts), 2)), 1)

    def height_for(self, width: int, line: int) -> int:
        return line + 8 + math.ceil(len(self._charts) / self._columns(width)) * int(_LINES * line)

    def draw(self, painter: QPainter, area: QRectF) -> list[Target]:
        line = painter.fontMetrics().height()
        columns = self._columns(area.width())
        area = area.adjusted(4, 2, -8, 0)
        self._draw_key(painter, QRectF(area.left(), area.top(), area.width(), line))
        area.setTop(area.top() + line + 6)
        width = (area.width() + _BETWEEN) // columns
        height = min(area.height() // math.ceil(len(self._charts) / columns), 14 * line)
        targets = []
        for at, chart in enumerate(self._charts):
            left, top = area.left() + at % columns * width, area.top() + at // columns * height
            targets += chart.draw(painter, QRectF(left, top, width - _BETWEEN, height - 8))
        return targets

    def _draw_key(self, painter: QPainter, area: QRectF) -> None:
        colours = theme.current()
        found = self.profile.found
        entries = [
            (f"Share of the {len(found):,} {noun_for(found, len(found))}", QColor(colours.accent)),
            (f"Share of {self.profile.against}", _others_colour()),
        ]
        if any(each.concentration for each in self.profile.breakdowns):
            entries.append(("Where they are concentrated", QColor(colours.selected)))
        rest = draw_key(painter, area, entries)
        if isinstance(painter.device(), QWidget):  # an exported picture cannot be clicked
            write(painter, rest, "Click a bar to step through just those.", colours.faint, RIGHT)
