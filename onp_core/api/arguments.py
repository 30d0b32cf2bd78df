"""Checking what a caller passes for the data, a pattern, a table and the settings."""

from collections.abc import Collection, Mapping

from onp_core.base.errors import InputError, Mention
from onp_core.base.setting import from_keywords
from onp_core.mining.request import Request
from onp_core.mining.result import Row
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import GapLimits, checked_gap
from onp_core.model.pattern import Pattern


def checked_database(db: object) -> SequenceDatabase:
    if not isinstance(db, SequenceDatabase):
        raise InputError(
            f"The data must be a SequenceDatabase, not a {type(db).__name__}. "
            "Read it first: db = onp_core.load(data)."
        )
    return db


def checked_pattern(db: SequenceDatabase, pattern: object) -> Pattern:
    if isinstance(pattern, str):
        return Pattern.parse(pattern, db.code_of)
    if isinstance(pattern, Row):
        return pattern.pattern
    if not isinstance(pattern, Pattern):
        raise InputError(
            "The pattern must be text, a Pattern or a row of a result, not a "
            f"{type(pattern).__name__}."
        )
    return pattern


def checked_table(table: object, known: Collection[str]) -> str:
    if not isinstance(table, str) or table not in known:
        raise InputError(Mention("table"), f" is one of {', '.join(known)}, not {table!r}.")
    return table


def request_of(gap: GapLimits, minsup: int | str | None, settings: Mapping[str, object]) -> Request:
    return from_keywords(Request, {"gap": checked_gap(gap), "minsup": minsup, **settings})
