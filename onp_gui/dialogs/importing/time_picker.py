"""The columns that tell the time: a date and a time of day, or year, month, day and so on."""

from onp_core.base.setting import setting_of
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.table import Table
from onp_gui.widgets.controls import combo, fill

TIME_ROWS = ("time", "time 2", "time 3", "time 4", "time 5", "time 6")

_FROM_A_YEAR = ("Month", "Day", "Hour", "Minute", "Second")
_FROM_A_DATE = ("Time of day", "Minute", "Second")


class TimePicker:
    """Each box appears once the one before it has a column."""

    def __init__(self) -> None:
        declared = setting_of(ReadOptions, "time")
        further = [combo(name, "A further column of the time.") for name in _FROM_A_YEAR]
        self.boxes = [combo(declared.label, declared.help), *further]
        self._years: set[str] = set()

    def _captions(self) -> tuple[str, ...]:
        parts = _FROM_A_YEAR if self.boxes[0].currentData() in self._years else _FROM_A_DATE
        return (self.boxes[0].accessibleName(), *parts)

    def chosen(self) -> tuple[str, ...]:
        names = [box.currentData() for box in self.boxes]
        return tuple(names[: [*names, None].index(None)])

    def shown_captions(self) -> dict[str, str]:
        """By row, for the boxes that have a column and for the next one."""
        count, captions = len(self.chosen()), self._captions()
        if count > len(captions):
            captions = (captions[0], *_FROM_A_YEAR)
        return dict(zip(TIME_ROWS[: count + 1], captions, strict=False))

    def show_columns(self, table: Table | None, chosen: list[str]) -> None:
        names = table.names if table else []
        self._years = {
            name
            for at, name in enumerate(names)
            if table and table.kinds[at] == "number" and _are_years(table.cells(at))
        }
        choices = [("None", None), *((name, name) for name in names)]
        for at, box in enumerate(self.boxes):
            fill(box, choices, chosen[at] if at < len(chosen) else None)


def _are_years(cells: list[str]) -> bool:
    """As opposed to day numbers, or dates like 20240131."""
    return all(len(cell.removesuffix(".0")) <= 4 for cell in cells[:20])
