"""Light and dark colours, and the one colour that each symbol has everywhere."""

from itertools import cycle
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from onp_core.model import colours as palettes
from onp_core.model.database import SequenceDatabase


class Theme(NamedTuple):
    window: str
    paper: str
    button: str
    line: str
    ink: str
    faint: str
    accent: str
    on_accent: str
    selected: str
    absent: str
    error_paper: str
    warning_paper: str


LIGHT = Theme(
    "#f3f4f6", "#ffffff", "#fbfbfc", "#d3d7de", "#1b2230", "#5d6676",
    "#1f62d0", "#ffffff", "#dbe8fd", "#c42b3b", "#fde8ea", "#fff4d4",
)  # fmt: skip
DARK = Theme(
    "#23262d", "#191b20", "#32363f", "#434955", "#e7e9ee", "#a1a9b7",
    "#72a9ff", "#0d1524", "#2a3e60", "#ff8591", "#4a2329", "#453a18",
)  # fmt: skip

_colours: WeakKeyDictionary[SequenceDatabase, np.ndarray] = WeakKeyDictionary()
_current = LIGHT  # Views ask for it with every cell that they paint.


def current() -> Theme:
    return _current


def apply(choice: str = "system") -> None:
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = _current = (
        DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    )
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    for colour, roles in (
        (theme.paper, (role.AlternateBase, role.ToolTipBase)),
        # Fusion's outlines vanish in the dark, so fields stand out by their fill.
        (theme.button if theme is DARK else theme.paper, (role.Base,)),
        (theme.ink, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.faint, 0.6))
    if application.palette() != palette or not application.styleSheet():
        application.setPalette(palette)
        application.setStyleSheet(_style_sheet(theme))


def _style_sheet(theme: Theme) -> str:
    return f"""
    QLabel[role="faint"] {{ color: {theme.faint}; }}
    QLabel[role="heading"] {{ font-weight: 600; }}
    QLabel[role="source"] {{ background: {theme.warning_paper}; border-radius: 4px;
        padding: 1px 6px; font-weight: 600; }}
    QLabel[role="title"] {{ font-size: 24pt; font-weight: 600; }}
    QFrame[role="card"] {{ background: {theme.paper}; border: 1px solid {theme.line};
        border-radius: 6px; }}
    QWidget[role="paper"] {{ background: {theme.paper}; }}
    QFrame[role="error"] {{ background: {theme.error_paper}; border-radius: 4px; }}
    QFrame[role="warning"] {{ background: {theme.warning_paper}; border-radius: 4px; }}
    QFrame[role="info"] {{ background: {theme.selected}; border-radius: 4px; }}
    QWidget[at_fault="true"] {{ background-color: {theme.error_paper}; }}
    QPushButton[role="primary"] {{ background: {theme.accent}; color: {theme.on_accent};
        border: 2px solid {theme.accent}; border-radius: 4px; padding: 4px 18px;
        font-weight: 600; }}
    QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover
        {{ border-color: {theme.ink}; }}
    QPushButton[role="primary"]:disabled {{ background: {theme.line}; color: {theme.faint};
        border-color: {theme.line}; }}
    QPushButton[role="tab"] {{ border: none; padding: 4px 14px 7px; color: {theme.faint}; }}
    QPushButton[role="tab"]::menu-indicator {{ image: none; width: 0; }}
    QPushButton[role="tab"]:hover, QPushButton[role="tab"]:focus
        {{ background: {theme.selected}; }}
    QToolButton[role="choice"] {{ border: 1px solid {theme.line}; padding: 1px 4px;
        background: {theme.paper}; color: {theme.faint}; }}
    QToolButton[role="choice"]:checked {{ background: {theme.selected}; color: {theme.ink};
        border-color: {theme.accent}; }}
    QToolButton[role="choice"]:focus {{ border-color: {theme.ink}; }}
    QTabBar::tab {{ padding: 5px 14px; color: {theme.faint};
        border-bottom: 2px solid transparent; }}
    QTabBar[role="small"]::tab {{ padding: 3px 8px; }}
    QToolButton[role="link"] {{ border: none; padding: 0; color: {theme.accent};
        font-weight: 600; }}
    QToolButton[role="link"]:hover, QToolButton[role="link"]:focus
        {{ text-decoration: underline; }}
    QTabBar::tab:selected {{ color: {theme.ink}; border-bottom-color: {theme.accent}; }}
    QTabBar::tab:focus {{ background: {theme.selected}; }}
    QTableView {{ border: none; background: {theme.paper};
        selection-background-color: {theme.selected};
        selection-color: {theme.ink}; }}
    QHeaderView {{ background: {theme.paper}; }}
    QHeaderView::section {{ background: {theme.paper}; color: {theme.faint}; border: none;
        border-bottom: 1px solid {theme.line}; padding: 3px 6px; }}
    QHeaderView::up-arrow, QHeaderView::down-arrow {{ width: 0; height: 0; }}
    QScrollBar {{ background: transparent; border: none; }}
    QScrollBar:vertical {{ width: 11px; }}
    QScrollBar:horizontal {{ height: 11px; }}
    QScrollBar::handle {{ background: {theme.line}; border-radius: 3px; margin: 2px; }}
    QScrollBar::handle:vertical {{ min-height: 24px; }}
    QScrollBar::handle:horizontal {{ min-width: 24px; }}
    QScrollBar::handle:hover {{ background: {theme.faint}; }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
    QSplitter::handle {{ background: transparent; }}
    QStatusBar::item {{ border: none; }}
    """


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def blended(colour: QColor, strength: float) -> QColor:
    """Paled towards the paper, and still opaque, so that `ink_on` suits it."""
    top, under = colour, QColor(current().paper)
    parts = (top.red(), under.red()), (top.green(), under.green()), (top.blue(), under.blue())
    return QColor(*(round(own * strength + other * (1 - strength)) for own, other in parts))


def readable(colour: QColor) -> QColor:
    """The same hue, darkened or lightened until text in it stands out from the paper."""
    is_dark = current() is DARK
    for _ in range(20):
        if _brightness(colour) > 0.55 if is_dark else _brightness(colour) < 0.46:
            break
        colour = colour.lighter(110) if is_dark else colour.darker(108)
    return colour


def _brightness(colour: QColor) -> float:
    return 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF()


def ink_on(colour: QColor) -> QColor:
    return QColor(palettes.ink_on(colour.name()))


def ordered_colour(share: float) -> QColor:
    return QColor(palettes.ordered_colour(share))


def category_colour(index: int) -> QColor:
    return QColor(palettes.CATEGORIES[index % len(palettes.CATEGORIES)])


def bin_colour(database: SequenceDatabase, index: int) -> QColor:
    """One that is left out is grey."""
    return QColor(palettes.bin_colour(database, index) if database.bins[index] else current().line)


def symbol_colours(database: SequenceDatabase) -> np.ndarray:
    """ARGB by code."""
    if database not in _colours:
        opaque = [int(f"ff{name[1:]}", 16) for name in palettes.symbol_colours(database)]
        _colours[database] = np.array(opaque, np.uint32)
    return _colours[database]


def colour_like(database: SequenceDatabase, model: SequenceDatabase) -> None:
    """Gives its symbols the colours that they have in `model`, and new ones those left over."""
    known = dict(zip(model.alphabet, symbol_colours(model).tolist(), strict=True))
    palette = [int(f"ff{name[1:]}", 16) for name in palettes.CATEGORIES]
    spare = cycle([each for each in palette if each not in known.values()] or palette)
    if not database.bins:
        colours = [known.get(name) or next(spare) for name in database.alphabet]
        _colours[database] = np.array(colours, np.uint32)


def symbol_colour(database: SequenceDatabase, code: int) -> QColor:
    return QColor(int(symbol_colours(database)[code]))
