"""A pattern drawn as coloured chips, with each absent symbol outlined and named "no …"."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from onp_core.model.database import Array, SequenceDatabase
from onp_core.results.evidence import evidence
from onp_core.results.sentence import sentence
from onp_core.results.table import PatternTable
from onp_gui.base import theme
from onp_gui.drawing.names import short_name

PADDING = 7
LINK = 6
_PLAIN_GAP = 26
SWATCH = 11
_LEAST_TEXT = 24
_MOST_TERMS = 199
_MOST_CHOICES = 2000


def chip_text(database: SequenceDatabase, code: int) -> str:
    name = database.alphabet[code]
    label = database.label(name)
    return name if f" {label}".endswith(f" {name}") else f"{name} · {label}"


def symbol_choices(database: SequenceDatabase) -> list[tuple[str, str]]:
    """For a combo box: the commonest symbols, in the alphabet's order."""
    codes = sorted((-database.counts).argsort()[:_MOST_CHOICES])
    return [(chip_text(database, code), database.alphabet[code]) for code in codes]


def pattern_tip(table: PatternTable, row: int) -> str:
    result = table.result
    pattern, support = result[row]
    words = sentence(result.database, pattern, result.settings.rules)
    return f"{words}\n{pattern}\nSupport {support:,}. {evidence(table, row)}"


def _trimmings(terms: list[int], metrics: QFontMetrics) -> int:
    """The width of all but the names."""
    negated = len([code for code in terms[1::2] if code >= 0])
    plain = (len(terms) // 2 + 1) * 2 * PADDING + (len(terms) // 2 - negated) * _PLAIN_GAP
    return plain + negated * (2 * PADDING + 2 * LINK + SWATCH + metrics.horizontalAdvance("no "))


def named_width(database: SequenceDatabase, terms: Array, metrics: QFontMetrics) -> int:
    """What a pattern needs to show every name whole."""
    codes = terms[:_MOST_TERMS].tolist()
    names = (database.alphabet[code] for code in codes if code >= 0)
    return _trimmings(codes, metrics) + sum(map(metrics.horizontalAdvance, names)) + 2


def fitted_texts(
    database: SequenceDatabase, terms: list[int], metrics: QFontMetrics, width: float
) -> list[str]:
    """Labels if they fit, else names, the longest of them cut first but never so that two agree."""
    width -= _trimmings(terms, metrics)
    texts = [chip_text(database, code) if code >= 0 else "" for code in terms]
    if sum(map(metrics.horizontalAdvance, texts)) <= width:
        return texts
    names = [database.alphabet[code] if code >= 0 else "" for code in terms]
    # Those that cannot be cut to their share go first, so that the others make up for them.
    share = width / sum(map(bool, names))
    excess = [
        metrics.horizontalAdvance(short_name(database, name, metrics, share)) > share
        for name in names
    ]
    order = sorted(
        (at for at, name in enumerate(names) if name),
        key=lambda at: (not excess[at], metrics.horizontalAdvance(names[at])),
    )
    for done, at in enumerate(order):
        share = max(width / (len(order) - done), _LEAST_TEXT)
        names[at] = short_name(database, names[at], metrics, share)
        width -= metrics.horizontalAdvance(names[at])
    return names


def draw_pattern(
    painter: QPainter, area: QRectF, database: SequenceDatabase, terms: Array
) -> float:
    """Returns where it ends. A pattern that is too long even so ends in an ellipsis."""
    colours = theme.current()
    metrics = painter.fontMetrics()
    codes = terms[:_MOST_TERMS].tolist()
    texts = fitted_texts(database, codes, metrics, area.width() - 2)
    painter.save()
    if _trimmings(codes, metrics) + sum(map(metrics.horizontalAdvance, texts)) > area.width():
        painter.setPen(QColor(colours.ink))
        painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, "…")
        area = area.adjusted(0, 0, -metrics.horizontalAdvance("…"), 0)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    height = min(area.height() - 4, metrics.height() + 5)
    left = area.left() + 1
    middle = area.center().y()
    for at, text in enumerate(texts):
        if left > area.right():
            break
        if codes[at] < 0:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.faint))
            for share in (0.28, 0.5, 0.72):
                painter.drawEllipse(QPointF(left + share * _PLAIN_GAP, middle), 1.3, 1.3)
            left += _PLAIN_GAP
            continue
        colour = theme.symbol_colour(database, codes[at])
        width = metrics.horizontalAdvance(f"no {text}" if at % 2 else text) + 2 * PADDING
        if at % 2:
            chip = QRectF(left + LINK, middle - height / 2, width + SWATCH, height)
            draw_absent(painter, chip, text, colour)
            left = chip.right() + LINK
        else:
            chip = QRectF(left, middle - height / 2, width, height)
            draw_chip(painter, chip, text, colour)
            left = chip.right()
    painter.restore()
    return min(left, area.right())


def draw_chip(painter: QPainter, chip: QRectF, text: str, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(chip, 4, 4)
    painter.setPen(theme.ink_on(colour))
    painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, text)


def draw_absent(
    painter: QPainter, chip: QRectF, text: str, colour: QColor, lack: str = "no"
) -> None:
    middle = chip.center().y()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QPointF(chip.left() + PADDING + 3, middle), 4, 4)
    painter.setPen(QPen(QColor(theme.current().absent), 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(chip, chip.height() / 2, chip.height() / 2)
    painter.drawLine(QPointF(chip.left() - LINK, middle), QPointF(chip.left(), middle))
    painter.drawLine(QPointF(chip.right(), middle), QPointF(chip.right() + LINK, middle))
    painter.drawText(chip.adjusted(SWATCH, 0, 0, 0), Qt.AlignmentFlag.AlignCenter, f"{lack} {text}")
