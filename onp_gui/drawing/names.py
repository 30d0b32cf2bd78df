"""Fitting names into little room, so that no two of them look the same."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics

from onp_core.database import SequenceDatabase

_MOST_COMPARED = 100
_Elide = Qt.TextElideMode


def _wrapped(name: str, metrics: QFontMetrics, width: int) -> list[str]:
    lines: list[str] = []
    for word in name.split(" "):
        if lines and metrics.horizontalAdvance(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def symbol_texts(
    database: SequenceDatabase, codes: Iterable[int], font: QFont, width: int, lines: int = 1
) -> dict[str, str]:
    """By name. In a large alphabet, they differ only among the symbols with these codes."""
    names = database.alphabet
    if len(names) > _MOST_COMPARED:
        names = tuple(names[code] for code in sorted(set(codes)))
    return fitted_names(names, font, width, lines)


def _shared_length(name: str, other: str) -> int:
    pairs = enumerate(zip(name, other, strict=False))
    return next((at for at, (own, theirs) in pairs if own != theirs), min(len(name), len(other)))


def _forms(name: str, shared: int, metrics: QFontMetrics, width: int, lines: int) -> Iterator[str]:
    """The best first. The first `shared` characters are also those of another name."""
    wrapped = _wrapped(name, metrics, width)
    *first, rest = [*wrapped[: lines - 1], " ".join(wrapped[lines - 1 :])]
    for mode in (_Elide.ElideRight, _Elide.ElideMiddle):
        yield "\n".join(metrics.elidedText(line, mode, width) for line in (*first, rest) if line)
    for start in (name.rfind(" ", 0, shared + 1) + 1, shared):
        yield metrics.elidedText("…" * bool(start) + name[start:], _Elide.ElideRight, width)
    yield ""


def fitted_names(names: tuple[str, ...], font: QFont, width: int, lines: int = 1) -> dict[str, str]:
    """Whole if they fit, or else cut where they stay distinct. Too little room gives no text."""
    return _fitted(names, font.toString(), width, max(lines, 1))


@lru_cache(maxsize=16)
def _fitted(names: tuple[str, ...], font_name: str, width: int, lines: int) -> dict[str, str]:
    font = QFont()
    font.fromString(font_name)
    metrics = QFontMetrics(font)
    ordered = sorted(set(names))
    forms = {}
    for at, name in enumerate(ordered):
        neighbours = ordered[max(at - 1, 0) : at] + ordered[at + 1 : at + 2]
        shared = max((_shared_length(name, other) for other in neighbours), default=0)
        forms[name] = _forms(name, shared, metrics, width, lines)
    texts = {name: next(forms[name]) for name in ordered}
    while True:
        uses = Counter(texts.values())
        unclear = [
            name
            for name, text in texts.items()
            if text not in ("", name) and (uses[text] > 1 or not text.strip("…\n"))
        ]
        if not unclear:
            return texts
        texts |= {name: next(forms[name]) for name in unclear}
