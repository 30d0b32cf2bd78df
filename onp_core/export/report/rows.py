"""A few cases as rows of events, with the stretch shaded in which a symbol stayed away."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from onp_core.export.report.chips import Chips
from onp_core.export.report.examples import Example
from onp_core.export.report.lettering import BOLD, distinct_lines, width_of, wrapped
from onp_core.export.report.markup import picture, tag
from onp_core.export.report.row_layout import SPACE, Cell, Row, aligned_rows, whole_rows
from onp_core.export.report.style import WIDTH
from onp_core.model.colours import ink_on
from onp_core.rules.timeline import offset_text

_NAMES = 114  # the width of the column of the cases' names
_ROOM = WIDTH - _NAMES - SPACE
_PADDING = 4
_LINE = 12
_WIDEST_TILE = 98
_MOST_LINES = 3


class EventRows:
    def __init__(self, chips: Chips, examples: list[Example], columns: Sequence[str]) -> None:
        self._database = database = chips.database
        self._colours = chips.colours
        self._rows = rows = [Row(database, each) for each in examples]
        is_across = all(row.end - row.first == len(columns) for row in rows)
        texts = {self._label(place) for row in rows for place in (*row.needed, *row.wishes)}
        widest = max(map(width_of, [*texts, *(columns if is_across else ())])) + 2 * _PADDING
        self._tile = min(max(widest, 30 if database.instants is None else 66), _WIDEST_TILE)
        whole = whole_rows(rows, self._tile, _ROOM) if is_across else None
        # Room for an empty window would push a row out from under the columns' names.
        is_even = whole is not None and all(len(cells) == len(columns) for cells in whole)
        self._columns = columns if is_even else ()
        self._cells = whole or aligned_rows(rows, self._tile, _ROOM) or []
        drawn = [cell.start for cells in self._cells for cell in cells if cell.is_event]
        self._lines, self.key = distinct_lines(
            map(self._label, drawn), self._tile - 2 * _PADDING, _MOST_LINES
        )

    @property
    def is_crowded(self) -> bool:
        return not self._cells

    def _label(self, place: int) -> str:
        return self._database.label(self._database.alphabet[self._database.codes[place]])

    def picture(self, description: str) -> Element:
        height = max(map(len, self._lines.values())) * _LINE + 10
        shaded = height + (8 if self._database.instants is None else 20)
        parts = [
            tag("text.faint.middle", wrapped(name, self._tile, 1)[0], x=_middle(cell), y=10)
            for name, cell in zip(self._columns, self._cells[0], strict=False)
        ]
        top = 14 if parts else 0
        for row, cells in zip(self._rows, self._cells, strict=True):
            if row.example.is_contrast:
                words = "For comparison, a case in which it did come"
                parts += [
                    tag("path.rule", d=f"M0 {top + 2}H{WIDTH}", stroke_dasharray="3 3"),
                    tag("text.faint", words, x=0, y=top + 16),
                ]
                top += 22
            own = [
                *_name(row.example),
                *_shades(row, cells, shaded),
                *self._row(row, cells, height),
            ]
            parts.append(tag("g.case", *own, transform=f"translate(0 {top})"))
            top += shaded + 5
        return picture(WIDTH, top - 4, description, *parts)

    def _row(self, row: Row, cells: list[Cell], height: int) -> Iterator[Element]:
        middle = 4 + height / 2
        for cell in cells:
            if cell.is_event:
                yield self._event(row.example, cell, height)
            elif cell.start < cell.stop:
                count = f"{cell.stop - cell.start:,}"
                yield tag("text.fold.faint.middle", count, x=_middle(cell), y=middle - 1)
                yield tag("text.faint.middle", "more", x=_middle(cell), y=middle + 9)
        last, edges = cells[-1], self._database.case_edges
        is_fold = not last.is_event and last.start < last.stop
        is_over = edges is not None and edges[row.example.sequence, 1]
        if is_over and not is_fold and last.right + 22 <= _ROOM:
            yield tag("text.faint", "end", x=_NAMES + last.right + 8, y=middle + 4)

    def _event(self, example: Example, cell: Cell, height: int) -> Element:
        database, place = self._database, cell.start
        code = int(database.codes[place])
        colour = self._colours[code]
        absent = set(database.codes_of(*(each.symbol for each in example.stretches)))
        box = {"x": _NAMES + cell.left, "y": 4, "width": self._tile, "height": height, "rx": 4}
        if place in example.matched or place in example.intruders:
            tile, style, ink = tag("rect", fill=colour, **box), "", {"fill": ink_on(colour)}
        elif code in absent.difference(database.codes[example.matched].tolist()):
            tile, style, ink = (
                tag("rect", fill="#fff", stroke=colour, stroke_width=2, **box),
                "",
                {},
            )
        else:
            tile, style, ink = tag("rect.event", **box), ".faint", {}
        label = self._label(place)
        lines = self._lines[label]
        top = 4 + (height - len(lines) * _LINE) / 2 + 10
        parts = [
            tag(f"text.middle{style}", line, x=_middle(cell), y=top + at * _LINE, **ink)
            for at, line in enumerate(lines)
        ]
        if database.instants is not None and place != example.matched[0]:
            seconds = float(database.micros[place] - database.micros[example.matched[0]]) / 1e6
            when = offset_text(seconds) if seconds else "same time"
            parts.append(tag("text.faint.middle", when, x=_middle(cell), y=height + 16))
        return tag("g", tag("title", label), tile, *parts)


def _middle(cell: Cell) -> float:
    return _NAMES + (cell.left + cell.right) / 2


def _name(example: Example) -> Iterator[Element]:
    yield tag("title", example.name)
    room = _NAMES - SPACE
    lines = wrapped(example.name, room / BOLD, 1 if example.detail else 2)
    for at, line in enumerate(lines):
        yield tag("text.name", line, x=0, y=14 + at * _LINE)
    if example.detail:
        yield tag("text.faint", wrapped(example.detail, room, 1)[0], x=0, y=27)


def _shades(row: Row, cells: list[Cell], height: int) -> Iterator[Element]:
    for start, stop in row.windows:
        inside = [
            cell
            for cell in cells
            if start <= cell.start <= cell.stop <= stop
            and (cell.start < cell.stop or start == stop)
        ]
        left, right = inside[0].left - SPACE / 2, inside[-1].right + SPACE / 2
        yield tag("rect.window", x=_NAMES + left, y=0, width=right - left, height=height, rx=3)
