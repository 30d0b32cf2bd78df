"""How to read a source. None means: detect it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, TypedDict

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.setting import (
    Kind,
    check_choices,
    from_keywords,
    refuse_unknown,
    setting,
    settings_of,
)
from onp_core.base.words import joined_names, name_list
from onp_core.reading.every import Every

CONTENT = "what to read (columns go by name or number)"
FILE_FORMAT = "file format (detected unless given)"
AUTO = "auto"
"""Among the attributes, it stands for all the columns that suit."""
PERIODS = ("day", "week", "month")
SHAPES = ("value", "values", "columns", "flags", "milestones")
"""The options that say what a row is. Only one can be given."""
FORMAT_LABELS: dict[str, str] = {}
"""Filled as the formats register themselves."""

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}

ColumnName = str | int


def _conditions(given: object) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        return tuple(f"{column}={value}" for column, value in given.items())
    return (given,) if isinstance(given, str) else name_list(given)


def group_text(names: Sequence[str]) -> str | None:
    """The value of `group` for these columns. A lone name needs no quotes."""
    return joined_names(names) if len(names) > 1 else next(iter(names), None)


def _group(given: object) -> str:
    """One text, since only the table can tell a name with a comma from two names."""
    return joined_names(name_list(given)) if isinstance(given, list | tuple) else str(given)


def _header_row(given: object) -> int:
    text = str(given).lower()
    if text in ("none", "false", "true"):
        return int(text == "true")
    if not text.isdecimal():
        raise InputError(
            Mention("header"), f" must be a row number or none, not {quote_for_message(given)}."
        )
    return int(text)


class ReadKeywords(TypedDict, total=False):
    """What an editor offers for `ReadOptions`."""

    value: ColumnName | None
    values: str | Iterable[ColumnName] | None
    columns: str | Iterable[ColumnName] | None
    flags: str | Iterable[ColumnName] | None
    milestones: str | Iterable[ColumnName] | None
    time: ColumnName | Iterable[ColumnName] | None
    group: ColumnName | list[ColumnName] | tuple[ColumnName, ...] | None
    attributes: str | Iterable[ColumnName] | None
    split: str | int | None
    where: str | Iterable[str] | Mapping[str, object] | None
    from_: str | date | None
    to: str | date | None
    every: str | None
    differences: bool
    missing: str | float | Iterable[str | float] | None
    sampling: str | None
    holes: str | None
    until: str | date | None
    flatten: bool
    format: str | None
    encoding: str | None
    separator: str | None
    decimal: str | None
    header: int | str | None
    every_row: bool
    sheet: str | int | None
    date_order: str | None
    time_format: str | None
    timezone: str | None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    value: str | None = setting(
        None,
        "Value",
        "The column to find patterns in, with one value a row. A+B joins two into one symbol.",
        section=CONTENT,
        placeholder="COL[+COL]",
    )
    values: tuple[str, ...] = setting(
        (),
        "Series",
        "Several series on one clock, a column each. Their symbols are COLUMN:label.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="A,B,C",
    )
    columns: tuple[str, ...] = setting(
        (),
        "Columns",
        "One sequence a row, from these columns. FIRST:LAST is a range.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="A,B,C",
    )
    flags: tuple[str, ...] = setting(
        (),
        "Yes/no answers",
        "One sequence a row: the names of those of these columns that say yes.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="A,B,C",
    )
    milestones: tuple[str, ...] = setting(
        (),
        "Steps",
        "One case a row, with the date of each step in one of these columns. An empty cell is a "
        "step that did not happen.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="A,B,C",
    )
    time: tuple[str, ...] = setting(
        (),
        "Time",
        "Rows are put in order of this column. A second one gives the time of day; three to six "
        "are year, month, day, hour, minute and second.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="COL[,COL]",
    )
    group: str | None = setting(
        None,
        "Group by",
        "One sequence for each case, customer or sensor in this column, or for each pair in two.",
        section=CONTENT,
        placeholder="COL[,COL]",
        convert=_group,
    )
    attributes: tuple[str, ...] = setting(
        (),
        "Attributes",
        "Further columns to keep with the data, such as a channel or an outcome. auto takes "
        "those that suit.",
        Kind.NAMES,
        section=CONTENT,
        placeholder="A,B|auto",
    )
    split: str | None = setting(
        None,
        "New sequence",
        "Start a new sequence at each day, week or month, or every so many values.",
        section=CONTENT,
        placeholder="day|week|month|N",
    )
    where: tuple[str, ...] = setting(
        (),
        "Only rows where",
        "Keep only the rows with a given value in a column.",
        Kind.REPEATED,
        section=CONTENT,
        placeholder="COL=VALUE",
        convert=_conditions,
    )
    from_: str | None = setting(
        None,
        "From",
        "Keep only the rows from this time on: 2024-06-01 or 2024-06-01 08:00.",
        section=CONTENT,
        placeholder="TIME",
    )
    to: str | None = setting(
        None,
        "To",
        "Keep only the rows up to this time. A date alone includes its whole day.",
        section=CONTENT,
        placeholder="TIME",
    )
    every: str | None = setting(
        None,
        "One value every",
        "One value a period, by the local clock: 15min, 1h, 1d, 1w or 1mo, and then :mean, :sum, "
        ":min, :max, :last or :count. An empty period is a hole, or a count of 0.",
        section=CONTENT,
        placeholder="PERIOD[:HOW]",
    )
    differences: bool = setting(
        False,
        "Values are running totals",
        "Take each value less the one before, as for a meter's running total. A reset is a hole.",
        Kind.SWITCH,
        section=CONTENT,
    )
    missing: tuple[str, ...] = setting(
        (),
        "Unknown values",
        "Values that mean unknown, such as -200.",
        Kind.REPEATED,
        section=CONTENT,
        placeholder="VALUE",
    )
    sampling: str | None = setting(
        None,
        "Sampling",
        "A regular series has one value a time step. With events, every row stays, and skipped "
        "steps are looked for.",
        Kind.CHOICE,
        section=CONTENT,
        choices={"regular": "Regular series", "events": "Events"},
    )
    holes: str = setting(
        "break",
        "Holes",
        "What a missing step or an unknown value does. It could be the very symbol that a pattern "
        "says is absent.",
        Kind.CHOICE,
        section=CONTENT,
        choices={"break": "End the sequence", "skip": "Skip them", "fill": "Fill them in"},
    )
    until: str | None = setting(
        None,
        "Observed until",
        "When observation ended, if not at the last event: 2024-06-30 for the end of that day, or "
        "2024-06-30 18:00. A window that runs past it is undecided.",
        section=CONTENT,
        placeholder="TIME",
    )
    flatten: bool = setting(
        False,
        "Flatten itemsets",
        "Put the items of an itemset one after another.",
        Kind.SWITCH,
        section=CONTENT,
    )
    format: str | None = setting(
        None,
        "Format",
        "How the file is laid out.",
        Kind.CHOICE,
        section=FILE_FORMAT,
        choices=FORMAT_LABELS,
    )
    encoding: str | None = setting(
        None,
        "Encoding",
        "Such as utf-8, cp1252 or cp1251.",
        section=FILE_FORMAT,
        placeholder="NAME",
    )
    separator: str | None = setting(
        None,
        "Separator",
        "What stands between two cells: one character, or tab, space, comma or semicolon.",
        section=FILE_FORMAT,
        placeholder="CHAR",
        convert=lambda given: _SEPARATORS.get(given, given),
    )
    decimal: str | None = setting(
        None,
        "Decimal mark",
        "The mark before a fraction.",
        Kind.CHOICE,
        section=FILE_FORMAT,
        placeholder="MARK",
        choices={".": "1,234.5", ",": "1.234,5"},
    )
    header: int | None = setting(
        None,
        "Header row",
        "The row with the column names, from 1; 0 for none.",
        section=FILE_FORMAT,
        placeholder="ROW",
        convert=_header_row,
    )
    every_row: bool = setting(
        False,
        "Keep every row",
        "Take totals, footers, comments, repeated headers and placeholder dates for data too.",
        Kind.SWITCH,
        section=FILE_FORMAT,
    )
    sheet: str | None = setting(
        None,
        "Sheet",
        "A workbook's sheet, or one of several tables in a file, by name or number.",
        section=FILE_FORMAT,
        placeholder="NAME",
    )
    date_order: str | None = setting(
        None,
        "Date order",
        "For dates like 01/02/24.",
        Kind.CHOICE,
        section=FILE_FORMAT,
        choices={"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    )
    time_format: str | None = setting(
        None,
        "Time format",
        "serial, unix, number, or a format like %d.%m.%Y %H:%M.",
        section=FILE_FORMAT,
        placeholder="FORMAT",
    )
    timezone: str | None = setting(
        None,
        "Time zone",
        "Such as Europe/Paris, to allow for clock changes.",
        section=FILE_FORMAT,
        placeholder="ZONE",
    )
    wanted: tuple[tuple[str, str], ...] = ()
    """Attributes, each with a value or range that rules name, so that it is not pooled."""
    are_numbers: tuple[tuple[str, bool], ...] = ()
    """Those of `values` whose own bins say whether they are numbers."""

    @classmethod
    def of(cls, **given: Any) -> "ReadOptions":
        """From values as they are typed or passed."""
        refuse_unknown(given, [each.keyword for each in settings_of(cls)])
        return from_keywords(cls, given)

    def __post_init__(self) -> None:
        check_choices(self)
        shapes = [Mention(name) for name in SHAPES if getattr(self, name)]
        if len(shapes) > 1:
            raise InputError("Give only one of ", shapes[0], " and ", shapes[1], ".")
        if self.milestones and self.time:
            raise InputError(
                Mention("milestones"), " holds the times, so ", Mention("time"), " does not apply."
            )
        if self.period and (self.columns or self.flags):
            raise InputError(
                Mention("every"), " needs one value or event a row, and not ", shapes[0], "."
            )
        if self.counts_rows and self.differences:
            raise InputError(
                "A count of rows is no running total, so ",
                Mention("differences"),
                " does not apply.",
            )
        mark = self.separator
        if mark is not None and (len(mark.encode()) != 1 or mark in '"\r\n'):
            raise InputError(
                Mention("separator"),
                f" must be one character, tab or space, not {quote_for_message(mark)}.",
            )
        if self.split not in (None, *PERIODS) and not self.split_length:
            raise InputError(
                Mention("split"),
                " must be day, week, month or a number from 1, not "
                f"{quote_for_message(self.split)}.",
            )
        if any("=" not in condition for condition in self.where):
            raise InputError(Mention("where"), " must look like COLUMN=VALUE.")

    @property
    def period(self) -> Every | None:
        return None if self.every is None else Every.parse(self.every)

    @property
    def counts_rows(self) -> bool:
        return self.period is not None and self.period.summary == "count"

    @property
    def computes(self) -> bool:
        """Whether the values are worked out from numbers, and not taken as they are."""
        return self.differences or (
            self.period is not None and self.period.summary not in (None, "last")
        )

    @property
    def reshapes(self) -> bool:
        return bool(self.every or self.differences or self.from_ or self.to)

    @property
    def has_shape(self) -> bool:
        return self.counts_rows or any(getattr(self, name) for name in SHAPES)

    @property
    def split_length(self) -> int:
        is_number = self.split is not None and self.split.isdecimal() and len(self.split) < 18
        return int(str(self.split)) if is_number else 0

    @property
    def named_attributes(self) -> list[str]:
        return [name for name in self.attributes if name != AUTO]

    @property
    def named_columns(self) -> list[str]:
        """Those that shape the sequences, which attributes never do."""
        filtered = [condition.partition("=")[0] for condition in self.where]
        of_rows = [*self.values, *self.columns, *self.flags, *self.milestones]
        named = [self.value, *of_rows, *self.time, self.group, *filtered]
        return [name for name in named if name]
