"""The `[reading]` table: how new data is read and cut, so that it fits the rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.base.files import PathLike
from onp_core.base.notes import Note
from onp_core.base.setting import Kind, from_keywords, settings_of, whole_number
from onp_core.model.binning import ALL_COLUMNS, BY_COLUMN, Binning, BinOptions, by_column
from onp_core.model.database import SequenceDatabase
from onp_core.model.scheduled import Scheduled
from onp_core.model.sequences import Sequences, as_read
from onp_core.reading import formats  # noqa: F401 (they are the choices of a setting)
from onp_core.reading.clues import offers_more
from onp_core.reading.guessing import read_by_guessing
from onp_core.reading.options import AUTO, SHAPES, ReadOptions
from onp_core.rules.file import values
from onp_core.rules.file.values import Table, reading_key
from onp_core.rules.fitting import wanted_values
from onp_core.rules.named import NamedRule
from onp_core.symbols.discretize import averaged, discretize, discretize_anew
from onp_core.symbols.symbol_edits import edited
from onp_core.symbols.weaving import with_edits_in_full

Keywords = Mapping[str, Any]
"""Those of `load`; `window`, how many values are averaged into one; and `blank_percent`."""

_SETTINGS = {each.keyword: each for each in (*settings_of(ReadOptions), *settings_of(BinOptions))}
_KEYWORD_OF = {each.removesuffix("_"): each for each in (*_SETTINGS, "window", "blank_percent")}
_NO_CASES = Note("No column of cases found, so any event can answer any other", "group")


def _binning(keywords: Keywords) -> Binning:
    binning = Binning.from_keywords(keywords)
    return replace(binning, window=keywords.get("window", binning.window))


def _checked_value(keyword: str, given: object) -> object:
    if keyword == "window":
        return whole_number(given, "It")
    if keyword == "blank_percent":
        return whole_number(given, "It", 0, 100)
    kind = _SETTINGS[keyword].kind
    if kind is Kind.SWITCH:
        return values.as_switch(given)
    if isinstance(given, dict) and keyword in BY_COLUMN:
        if any(isinstance(own, dict) for own in given.values()):
            raise InputError("Put a column's name in quotes if it has a point.")
        return {column: _checked_value(keyword, own) for column, own in given.items()}
    if isinstance(given, dict) and keyword == "where":
        return [f"{name}={value}" for name in given for value in values.as_names(given[name])]
    if isinstance(given, dict) and keyword == "rename":
        return {old: values.as_text(new) for old, new in given.items()}
    if keyword in ("from_", "to", "until") and not isinstance(given, list | dict):
        return str(given)
    names = values.as_names(given)
    if not isinstance(given, list):
        return names[0]
    if kind not in (Kind.NAMES, Kind.REPEATED) and keyword != "group":
        raise InputError("It takes one value, and no list.")
    return [values.as_number(each) for each in given] if keyword == "cuts" else list(names)


def keywords_in(table: Table) -> dict[str, Any]:
    values.refuse_unknown_keys(table, _KEYWORD_OF)
    keywords: dict[str, Any] = {}
    for key, given in table.items():
        with reading_key(key):
            keywords[_KEYWORD_OF[key]] = _checked_value(_KEYWORD_OF[key], given)
            from_keywords(ReadOptions, keywords)
            _binning(keywords)
    return keywords


def reading_table(keywords: Keywords) -> Table:
    return {keyword.removesuffix("_"): value for keyword, value in keywords.items()}


def keywords_of(database: SequenceDatabase) -> dict[str, Any]:
    """Bins are given by their edges, so that they are not fitted again."""
    keywords, binning = dict(database.reading), database.binning or Binning()
    if database.cuts is not None:
        keywords |= {"cuts": database.cuts, "labels": database.old_bins}
        if binning.method == "sax" and binning.window > 1:
            keywords["window"] = binning.window
    elif binning.method == "trend" and not database.lanes:
        keywords |= {"bins": binning.bins_text, "labels": database.old_bins}
    for lane in database.binned:
        own = {"bins": "categories"} if lane.values is None and lane.size else {}
        for keyword, value in (own | keywords_of(lane)).items():
            if keyword in BY_COLUMN:
                keywords.setdefault(keyword, {})[lane.quantity] = value
    binning = with_edits_in_full(binning)
    edits = {"rename": dict(binning.rename), "leave_out": binning.leave_out}
    keywords |= {name: value for name, value in edits.items() if value}
    return {key: list(each) if isinstance(each, tuple) else each for key, each in keywords.items()}


def _bins_by_column(saved: Keywords, given: Keywords) -> dict[str, Any]:
    """A column that is given new bins loses its saved ones. The others keep theirs."""
    old, new = ({each: by_column(each, side) for each in BY_COLUMN} for side in (saved, given))
    recut = {*new["cuts"], *new["bins"]}
    for keyword, own in old.items():
        kept = (each for each in own.items() if recut.isdisjoint((each[0], ALL_COLUMNS)))
        new[keyword] = dict(kept) | new[keyword]
    return {keyword: own for keyword, own in new.items() if own or keyword in saved}


def overridden(saved: Keywords, given: Keywords) -> dict[str, Any]:
    """What is given wins, also over what it cannot be given with."""
    given = {key: value for key, value in given.items() if key in _SETTINGS and value is not None}
    dropped: set[str] = set()
    if given.keys() & set(SHAPES):
        dropped |= set(SHAPES)
    if "milestones" in given:
        dropped.add("time")
    if saved.get("values") and not dropped:
        return {**saved, **given, **_bins_by_column(saved, {"values": True} | given)}
    if saved.get("values"):  # its bins are those of other columns
        dropped |= set(BY_COLUMN)
    elif given.keys() & {"cuts", "bins"}:
        dropped |= {"cuts", "bins", "window"}
        if len(_binning(given).cuts) != len(_binning(saved).cuts):
            dropped.add("labels")
    return {key: value for key, value in saved.items() if key not in dropped} | given


def _lanes_cut_as(binning: Binning, own: Binning, database: SequenceDatabase) -> SequenceDatabase:
    if not (binning.method or binning.columns or binning.rename or binning.leave_out):
        return database
    columns = binning.columns if binning.method else (*own.columns, *binning.columns)
    return discretize_anew(as_read(database), replace(binning, columns=columns))


def cut_as(keywords: Keywords, database: SequenceDatabase) -> SequenceDatabase:
    """With these bins and names. A symbol that would be renamed need not occur."""
    binning = _binning(keywords)
    if database.lanes and database.binning is not None:
        return _lanes_cut_as(binning, database.binning, database)
    if binning.as_numbers:
        if database.values is None:
            raise InputError(
                "The rules are about numbers, and this data was read as symbols. Check ",
                Mention("value"),
                ".",
            )
        data = Sequences(**as_read(database).layout())
        if binning.method == "cuts" and binning.window > 1:
            data = averaged(data, binning.window)
        return discretize(data, binning)
    if database.fates:  # it was given names of its own
        return database
    present = set(database.bins or database.alphabet)
    rename = tuple(pair for pair in binning.rename if pair[0] in present)
    leave_out = tuple(name for name in binning.leave_out if name in present)
    if not (rename or leave_out):
        return database
    binning = replace(database.binning or binning, rename=rename, leave_out=leave_out)
    return edited(replace(database, binning=binning), binning)


def _refuse_if_mostly_blank(database: SequenceDatabase, keywords: Keywords) -> None:
    """The few rows that are left of a damaged export would keep every rule."""
    blank, usual = (each.get("blank_percent", 0) for each in (database.reading, keywords))
    if 2 * (100 - blank) < 100 - usual:
        raise InputError(
            f"{blank}% of the rows lack their time, case or event, so too little can be checked. "
            f"If that is usual, write blank_percent = {blank} under [reading] in the rules file."
        )


def read_for(
    rules: Sequence[NamedRule], keywords: Keywords, path: PathLike, control: Control
) -> tuple[SequenceDatabase, ReadOptions]:
    """What the keywords leave open is guessed. It also gives the options that were used."""
    options = from_keywords(ReadOptions, keywords)
    options = replace(options, attributes=options.attributes or (AUTO,))
    plain = replace(_binning(keywords), rename=(), leave_out=())
    mentions = {name for each in rules for name in each.rule.mentions}
    may_join = any("+" in name for name in mentions)
    is_guessed = not options.has_shape
    if wanted := wanted_values(each.rule for each in rules):
        if is_guessed:  # a column that is claimed as an attribute could not be the case
            options = read_by_guessing(path, options, plain, control, may_join, mentions)[1]
        attributes = dict.fromkeys([*(name for name, _ in wanted), *options.attributes])
        options = replace(options, attributes=tuple(attributes), wanted=wanted)
    database, used = read_by_guessing(path, options, plain, control, may_join, mentions)
    if is_guessed and database.has_timed_events and database.grouping.names is None:
        if used.split and "split" not in keywords:  # no deadline could run past midnight
            whole = replace(used, split=None)
            database, used = read_by_guessing(path, whole, plain, control, may_join, mentions)
        if not all(isinstance(each.pattern, Scheduled) for each in rules):
            database = replace(database, notes=(*database.notes, _NO_CASES))
    _refuse_if_mostly_blank(database, keywords)
    database = replace(
        database, notes=tuple(each for each in database.notes if not offers_more(each))
    )
    is_one_row = len(database) == 1 and "columns" in database.reading and not options.columns
    if is_one_row and database.values is None and mentions.isdisjoint(database.alphabet):
        raise InputError("The table has a header but no rows.")
    return cut_as(keywords, database), used
