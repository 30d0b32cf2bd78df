"""The usual levels of a routine, a stream or an answer, as keys of its rule."""

from datetime import date, datetime, timedelta
from typing import Any

from onp_core.base.errors import InputError, quote_for_message
from onp_core.model.gaps import MICROSECOND, in_units
from onp_core.model.scheduled import Routine, Stream
from onp_core.rules.file import values
from onp_core.rules.file.values import Table, reading_key
from onp_core.rules.usual import HOURS_A_WEEK, Level, Response, Usual, at_least_every, longest_wait

OF_A_ROUTINE = ("measure", "levels")
OF_A_STREAM = ("every", "thin_edges", "levels", "week")
_LEVEL_KEYS = ("group", "of", "from", "usual", "limit")
_RESPONSE_KEYS = ("group", "cause", "usual", "limit")
_EPOCH = datetime(1970, 1, 1)


def _since(given: object, pattern: Routine | Stream) -> int:
    if isinstance(pattern, Routine) and pattern.period is not None:
        return int(values.as_number(given)) - 1
    if not isinstance(given, date) or getattr(given, "tzinfo", None):
        raise InputError(
            f"from is a date such as 2024-06-01, without quotes, not {quote_for_message(given)}."
        )
    moment = given if isinstance(given, datetime) else datetime(given.year, given.month, given.day)
    return (moment - _EPOCH) // (timedelta(1) if isinstance(pattern, Routine) else MICROSECOND)


def _since_value(since: int, pattern: Routine | Stream) -> int | date:
    if isinstance(pattern, Routine) and pattern.period is not None:
        return since + 1
    micros = since * (timedelta(1) // MICROSECOND if isinstance(pattern, Routine) else 1)
    least, most = ((each - _EPOCH) // MICROSECOND for each in (datetime.min, datetime.max))
    moment = _EPOCH + min(max(micros, least), most) * MICROSECOND
    return moment.date() if isinstance(pattern, Routine) else moment


def _level(given: object, pattern: Routine | Stream) -> Level:
    given = given if isinstance(given, dict) else {}
    values.refuse_unknown_keys(given, _LEVEL_KEYS)
    if not {"usual", "limit"} <= given.keys():
        raise InputError("Each level is like { usual = 6400, limit = 3200 }.")
    return Level(
        values.as_number(given["usual"]),
        values.as_number(given["limit"]),
        _since(given["from"], pattern) if "from" in given else None,
        *(values.as_text(given[key]) if key in given else None for key in ("group", "of")),
    )


def _week(given: object) -> tuple[float, ...]:
    hours = [
        values.as_number(each) for day in values.as_list(given) for each in values.as_list(day)
    ]
    if len(hours) != HOURS_A_WEEK or min(hours) < 0:
        raise InputError("It has 7 rows of 24 numbers, none below 0.")
    return tuple(hours)


def usual_in(table: Table, pattern: Routine | Stream) -> Usual | None:
    own = [key for key in (*OF_A_ROUTINE, *OF_A_STREAM) if key in table]
    if "every" in table:
        with reading_key("every"):
            if others := [key for key in own if key != "every"]:
                raise InputError(f"It does not go with '{others[0]}'.")
            if not (span := values.as_span(table["every"])):
                raise InputError("It must be longer than 0.")
        return at_least_every(span)
    if not own:
        return None
    with reading_key("levels"):
        if not (given := values.as_list(table.get("levels", []))):
            raise InputError("There must be at least one.")
        levels = tuple(_level(each, pattern) for each in given)
    with reading_key("measure"):
        measure = values.as_choice(table.get("measure", "level"), ("level", "rise"))
    with reading_key("week"):
        week = _week(table["week"]) if "week" in table else ()
    with reading_key("thin_edges"):
        has_thin_edges = values.as_switch(table.get("thin_edges", False))
    return Usual(levels, measure == "rise", week, has_thin_edges)


def _response(given: object) -> Response:
    given = given if isinstance(given, dict) else {}
    values.refuse_unknown_keys(given, _RESPONSE_KEYS)
    if not {"cause", "usual"} <= given.keys():
        raise InputError("Each level is like { cause = 8, usual = 1400, limit = 700 }.")
    return Response(
        values.as_number(given["cause"]),
        values.as_number(given["usual"]),
        values.as_number(given["limit"]) if "limit" in given else None,
        values.as_text(given["group"]) if "group" in given else None,
    )


def responses_in(table: Table) -> Usual | None:
    if "levels" not in table:
        return None
    with reading_key("levels"):
        if not (given := values.as_list(table["levels"])):
            raise InputError("There must be at least one.")
        return Usual(responses=tuple(map(_response, given)))


def response_keys(usual: Usual) -> Table:
    rows = (((key, getattr(each, key)) for key in _RESPONSE_KEYS) for each in usual.responses)
    return {
        "levels": [
            {key: part if key == "group" else _plain(part) for key, part in row if part is not None}
            for row in rows
        ]
    }


def _plain(value: float) -> float | int:
    return int(value) if value % 1 == 0 and abs(value) < 1e15 else value


def _level_table(level: Level, pattern: Routine | Stream) -> Table:
    since = None if level.since is None else _since_value(level.since, pattern)
    parts: list[Any] = [level.group, level.of, since, _plain(level.usual), _plain(level.limit)]
    return {key: part for key, part in zip(_LEVEL_KEYS, parts, strict=True) if part is not None}


def usual_keys(usual: Usual, pattern: Routine | Stream) -> Table:
    if isinstance(pattern, Stream) and (span := longest_wait(usual)):
        return {"every": "".join(in_units(span))}
    week = list(map(_plain, usual.week))
    return {
        "measure": "rise" if usual.is_rise else None,
        "thin_edges": usual.has_thin_edges,
        "levels": [_level_table(each, pattern) for each in usual.levels],
        "week": [week[start : start + 24] for start in range(0, len(week), 24)],
    }
