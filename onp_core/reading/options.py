"""How to read a source. None means: detect it."""

from dataclasses import dataclass, fields
from typing import Any

from onp_core.errors import InputError, shown
from onp_core.words import name_list

CHOICES = {
    "format": ("table", "characters", "words", "numbers", "fasta", "spmf", "workbook", "parquet"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "sampling": ("regular", "events"),
    "holes": ("break", "skip", "fill"),
}
PERIODS = ("day", "week", "month")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _repeated(given: object) -> tuple[str, ...]:
    if isinstance(given, dict):
        return tuple(f"{column}={value}" for column, value in given.items())
    return (given,) if isinstance(given, str) else name_list(given)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header: int | None = None
    """The header's row, from 1; 0 for none."""
    flatten: bool = False
    decimal: str | None = None
    date_order: str | None = None
    time_format: str | None = None
    timezone: str | None = None
    value: str | None = None
    columns: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    time: tuple[str, ...] = ()
    group: str | None = None
    split: str | None = None
    where: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    sampling: str | None = None
    holes: str = "break"

    @classmethod
    def of(cls, **given: Any) -> "ReadOptions":
        """From values as they are typed on the command line or passed from Python."""
        if unknown := given.keys() - {part.name for part in fields(cls)}:
            raise InputError(f"There is no reading option called {shown(min(unknown))}.")
        values = {name: value for name, value in given.items() if value is not None}
        for name, value in values.items():
            if name in ("columns", "flags", "time"):
                values[name] = name_list(value)
            elif name in ("where", "missing"):
                values[name] = _repeated(value)
            elif name == "separator":
                values[name] = _SEPARATORS.get(value, value)
            elif name == "header":
                values[name] = _header_row(value)
            elif name != "flatten":
                values[name] = str(value)
        return cls(**values)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    f"--{name.replace('_', '-')} must be one of {' '.join(choices)}, "
                    f"not {shown(getattr(self, name))}."
                )
        if sum(map(bool, (self.value, self.columns, self.flags))) > 1:
            raise InputError("Give only one of --value, --columns and --flags.")
        mark = self.separator
        if mark is not None and (len(mark.encode()) != 1 or mark in '"\r\n'):
            raise InputError(f"--separator must be one character, tab or space, not {shown(mark)}.")
        if self.split not in (None, *PERIODS) and not self.split_length:
            raise InputError(
                f"--split must be day, week, month or a number from 1, not {shown(self.split)}."
            )
        if any("=" not in condition for condition in self.where):
            raise InputError("--where must look like COLUMN=VALUE.")

    @property
    def split_length(self) -> int:
        return (
            int(self.split) if self.split and self.split.isdecimal() and len(self.split) < 18 else 0
        )

    @property
    def named_columns(self) -> list[str]:
        filtered = [condition.partition("=")[0] for condition in self.where]
        named = [self.value, *self.columns, *self.flags, *self.time, self.group, *filtered]
        return [name for name in named if name]


def _header_row(given: object) -> int:
    text = str(given).lower()
    if text in ("none", "false", "true"):
        return int(text == "true")
    if not text.isdecimal():
        raise InputError(f"--header must be a row number or none, not {shown(given)}.")
    return int(text)
