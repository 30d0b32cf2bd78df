"""Fitting names into little room, so that no two of them look the same."""

import sys
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from os.path import commonprefix
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics

from onp_core.model.database import SequenceDatabase

_MOST_COMPARED = 100
_LONG_BEGINNING = 8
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


def initials(database: SequenceDatabase) -> dict[str, str]:
    """By name, such as VL for "very low". Only for bins in words that differ in them."""
    names = database.alphabet
    if not database.bins or not all(name[0].isalpha() and len(name) > 2 for name in names):
        return {}
    short = {name: "".join(word[0] for word in name.split()).upper() for name in names}
    return short if len(set(short.values())) == len(names) else {}


def _shared_length(ordered: list[str], at: int) -> int:
    """Of the longest beginning that this name has in common with another."""
    neighbours = ordered[max(at - 1, 0) : at] + ordered[at + 1 : at + 2]
    shared = (commonprefix([ordered[at], other]) for other in neighbours)  # noqa: RUF071 (no paths)
    return max(map(len, shared), default=0)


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
    forms = {
        name: _forms(name, _shared_length(ordered, at), metrics, width, lines)
        for at, name in enumerate(ordered)
    }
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


class ShortNames:
    """Cuts a name only so far that no other symbol could be meant.

    So texts differ even if each was given its own width, as the chips of a table are.
    """

    def __init__(self, alphabet: Iterable[str]) -> None:
        self._ordered = sorted(alphabet)
        self._is_clear: dict[str, bool] = {}

    def _means_one(self, text: str) -> bool:
        if text not in self._is_clear:
            head, *middles, tail = text.split("…")
            start = bisect_left(self._ordered, head)
            stop = bisect_left(self._ordered, head + chr(sys.maxunicode))
            matching = (
                name
                for name in self._ordered[start:stop]
                if name.endswith(tail) and all(middle in name for middle in middles)
            )
            self._is_clear[text] = bool(text.strip("… ")) and len(list(islice(matching, 2))) == 1
        return self._is_clear[text]

    def fitted(self, name: str, metrics: QFontMetrics, width: int) -> str:
        """It is wider than asked for if nothing clear fits."""
        shared = _shared_length(self._ordered, bisect_left(self._ordered, name))
        while width < metrics.horizontalAdvance(name):
            # A name reads best from its start, so other cuts are for long shared beginnings.
            forms = _forms(name, shared, metrics, width, 1)
            for text in forms if shared >= _LONG_BEGINNING else [next(forms)]:
                for cut in (text.replace(" …", "…"), text):
                    if "…" in cut and self._means_one(cut):
                        return cut
            width += max(width // 8, 4)
        return name


_short_names: WeakKeyDictionary[SequenceDatabase, ShortNames] = WeakKeyDictionary()


def short_name(database: SequenceDatabase, name: str, metrics: QFontMetrics, width: float) -> str:
    if metrics.horizontalAdvance(name) <= width:
        return name
    if database not in _short_names:
        _short_names[database] = ShortNames(database.alphabet)
    return _short_names[database].fitted(name, metrics, max(int(width), 1))
