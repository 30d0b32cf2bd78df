"""How numbers are to become symbols, and symbols are to be renamed, merged or left out."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypedDict, Unpack

from onp_core.base import limits
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.setting import Entries, Kind, from_keywords, setting, settings_of
from onp_core.base.words import joined_names, name_list, number

_FORMS = (
    "auto, width:7, round:7, quantile:5, sax:4, sax:4:WINDOW, trend, trend:TOLERANCE or categories"
)


_METHODS = ("cuts", "auto", "width", "round", "quantile", "sax", "trend", "categories")
_SECTION = "numbers to symbols"
_EDITING = "changing symbols"
# The first = that is not within quotes parts the old names from the new one.
_RENAMING = re.compile(r'((?:"[^"]*"|[^="])*)=(.*)', re.DOTALL)

Renames = tuple[tuple[str, str], ...]
"""Old names with their new ones."""


def _edges(given: object) -> tuple[float, ...]:
    try:
        return tuple(map(float, name_list(given)))
    except ValueError:
        raise InputError(
            Mention("cuts"), f" must be numbers like 0.5,2,10, not {quote_for_message(given)}."
        ) from None


def _split_rename(entry: object) -> tuple[tuple[str, ...], str]:
    found = _RENAMING.fullmatch(entry) if isinstance(entry, str) else None
    if found is None or not name_list(found[1]):
        raise InputError(
            Mention("rename"), f" must be like OLD=NEW or A,B=NEW, not {quote_for_message(entry)}."
        )
    return name_list(found[1]), found[2]


def _renames(given: object) -> Renames:
    """From entries like "A,B=NEW", or a mapping whose keys are names or tuples of names."""
    if isinstance(given, Mapping):
        groups = [
            (name_list([old] if isinstance(old, str) else old), "" if new is None else str(new))
            for old, new in given.items()
        ]
    else:
        groups = list(map(_split_rename, given if isinstance(given, list | tuple) else [given]))
    return tuple((old, new.strip()) for olds, new in groups for old in olds)


def typed_renames(renames: Renames) -> tuple[str, ...]:
    """The entries of the setting `rename` that give these."""
    groups: dict[str, list[str]] = {}
    for old, new in renames:
        quoted = joined_names([old])
        groups.setdefault(new, []).append(f'"{old}"' if "=" in old and quoted == old else quoted)
    return tuple(f"{','.join(olds)}={new}" for new, olds in groups.items())


class BinKeywords(TypedDict, total=False):
    """What an editor offers for `BinOptions`."""

    cuts: str | Iterable[float] | Iterable[str] | Mapping[Any, str | Iterable[float]] | None
    bins: str | Iterable[str] | Mapping[Any, str] | None
    labels: str | Iterable[str] | Mapping[Any, str | Iterable[str]] | None
    alphabet: str | Iterable[str] | None
    rename: str | list[str] | tuple[str, ...] | Mapping[Any, str] | None
    leave_out: str | Iterable[str] | None


@dataclass(frozen=True, kw_only=True)
class BinOptions:
    """A `Binning` as it is typed."""

    cuts: tuple[float, ...] | None = setting(
        None,
        "Cuts",
        "Your own edges between bins. A value equal to a cut goes in the lower bin.",
        Kind.NAMES,
        section=_SECTION,
        placeholder="X,Y,Z",
        convert=_edges,
        by_column=True,
    )
    bins: str | None = setting(
        None,
        "Binning",
        "auto, width:N, round:N, quantile:N, sax:N[:WINDOW], trend[:TOLERANCE] or categories.",
        section=_SECTION,
        placeholder="METHOD",
        by_column=True,
    )
    labels: tuple[str, ...] = setting(
        (),
        "Labels",
        "Names for the bins, from low to high.",
        Kind.NAMES,
        section=_SECTION,
        placeholder="A,B,C",
        by_column=True,
    )
    alphabet: tuple[str, ...] = setting(
        (),
        "Extra symbols",
        "Symbols that never occur but can be negated.",
        Kind.NAMES,
        section=_SECTION,
        placeholder="A,B,C",
    )
    rename: Renames = setting(
        (),
        "Rename",
        "A new name for a symbol, as OLD=NEW. Symbols that end up with one name are merged, as "
        "with A,B=NEW.",
        Kind.REPEATED,
        section=_EDITING,
        placeholder="OLD=NEW",
        convert=_renames,
    )
    leave_out: tuple[str, ...] = setting(
        (),
        "Leave out",
        "Symbols to take out of the data, by their old names. An event is dropped from its case; "
        "in a regular series, the hole ends the sequence.",
        Kind.NAMES,
        section=_EDITING,
        placeholder="A,B,C",
    )


BY_COLUMN = tuple(each.keyword for each in settings_of(BinOptions) if each.by_column)
ALL_COLUMNS = ""


def by_column(keyword: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """What is given for each column, and under ALL_COLUMNS for those that have nothing."""
    value = given.get(keyword)
    if value is None or isinstance(value, Mapping):
        return {str(column): own for column, own in (value or {}).items()}
    entries = value if isinstance(value, list | tuple) else Entries([value])
    # A label may hold a = itself, so it names a column only where there are several.
    may_name = keyword != "labels" or bool(given.get("values"))
    split = str.partition if keyword == "labels" else str.rpartition
    names_one = [may_name and isinstance(each, str) and "=" in each for each in entries]
    if not isinstance(entries, Entries) and not any(names_one):
        return {ALL_COLUMNS: value}
    parts = (
        split(each, "=") if is_named else (ALL_COLUMNS, "", each)
        for each, is_named in zip(entries, names_one, strict=True)
    )
    return {column.strip(): own for column, _, own in parts}


@dataclass(frozen=True, kw_only=True)
class Binning:
    method: str | None = None
    count: int = 7
    cuts: tuple[float, ...] = ()
    window: int = 1
    tolerance: float = 0.0
    labels: tuple[str, ...] = ()
    """Names for the bins, from low to high. An empty one keeps its letter."""
    alphabet: tuple[str, ...] = ()
    rename: Renames = ()
    leave_out: tuple[str, ...] = ()
    """Both go by the names that symbols have as read or binned."""
    columns: "tuple[tuple[str, Binning], ...]" = ()
    """Of several series on one clock, those that have their own, by name or number."""

    @classmethod
    def of(cls, **keywords: Unpack[BinKeywords]) -> "Binning":
        return cls.from_keywords(keywords)

    @classmethod
    def from_keywords(cls, given: Mapping[str, Any]) -> "Binning":
        """From those that are its own, which may stand among those of reading."""
        own: dict[str, dict[str, Any]] = {ALL_COLUMNS: {**given, **dict.fromkeys(BY_COLUMN)}}
        for keyword in BY_COLUMN:
            for column, value in by_column(keyword, given).items():
                own.setdefault(column, {})[keyword] = value
        made = {column: cls.from_options(from_keywords(BinOptions, own[column])) for column in own}
        return replace(made.pop(ALL_COLUMNS), columns=tuple(made.items()))

    @classmethod
    def from_options(cls, options: BinOptions) -> "Binning":
        binning = cls(
            labels=options.labels,
            alphabet=options.alphabet,
            rename=options.rename,
            leave_out=options.leave_out,
        )
        if options.cuts is not None and options.bins is not None:
            raise InputError("Give only one of ", Mention("cuts"), " and ", Mention("bins"), ".")
        if options.cuts is not None:
            return replace(binning, method="cuts", cuts=options.cuts)
        return binning if options.bins is None else replace(binning, **_parsed(options.bins))

    def __post_init__(self) -> None:
        if self.method not in (None, *_METHODS):
            raise InputError(Mention("bins"), f" must be one of {_FORMS}.")
        if not 1 <= self.count <= limits.BINS or len(self.cuts) >= limits.BINS:
            raise InputError(
                f"The number of bins must be from 1 to {limits.BINS:,}.", setting="bins"
            )
        if not all(map(math.isfinite, self.cuts)) or any(a >= b for a, b in pairwise(self.cuts)):
            raise InputError(
                Mention("cuts"), " must be finite numbers in rising order, each given once."
            )
        if not 1 <= self.window <= limits.SYMBOLS or not 0 <= self.tolerance < math.inf:
            raise InputError(
                "In ", Mention("bins"), ", a window is 1 or more and a tolerance is 0 or more."
            )
        self._check_edits()

    def _check_edits(self) -> None:
        fates = dict.fromkeys(self.leave_out, "")
        for old, new in self.rename:
            name = quote_for_message(old)
            if not new:
                raise InputError(Mention("rename"), f" gives {name} no new name.")
            if fates.setdefault(old, new) == "":
                raise InputError(
                    f"{name} is in both ", Mention("rename"), " and ", Mention("leave_out"), "."
                )
            if fates[old] != new:
                raise InputError(Mention("rename"), f" gives {name} two new names.")

    @property
    def as_numbers(self) -> bool | None:
        return None if self.method is None else self.method != "categories"

    def with_column(self, name: str, own: "Binning") -> "Binning":
        return replace(self, columns=tuple((dict(self.columns) | {name: own}).items()))

    @property
    def bins_text(self) -> str:
        """The value of the setting `bins` that gives this."""
        if self.method == "trend":
            return f"trend:{number(self.tolerance)}"
        if self.method in ("auto", "categories"):
            return self.method
        window = f":{self.window}" if self.method == "sax" and self.window > 1 else ""
        return f"{self.method}:{self.count}{window}"


def _parsed(text: str) -> dict[str, Any]:
    try:
        match text.strip().lower().split(":"):
            case ["auto" | "categories" | "trend" as method]:
                return {"method": method}
            case ["trend", tolerance]:
                return {"method": "trend", "tolerance": float(tolerance)}
            case ["width" | "round" | "quantile" | "sax" as method, count]:
                return {"method": method, "count": int(count)}
            case ["sax", count, window]:
                return {"method": "sax", "count": int(count), "window": int(window)}
    except ValueError:
        pass
    raise InputError(Mention("bins"), f" must be one of {_FORMS}; not {quote_for_message(text)}.")
