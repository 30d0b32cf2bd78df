"""Taking values of the right kind from a table of TOML."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from difflib import get_close_matches
from typing import Any

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import number
from onp_core.model.gaps import UNIT_NOUNS, ClockGap, checked_gap
from onp_core.model.pattern import any_of

Table = dict[str, Any]

_SPAN = re.compile(r"\s*(\d+(?:[.,]\d+)?)\s*([^\W\d]*)\s*")


class KeyFault(InputError):
    """Something is wrong with one key, whose line can then be named."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@contextmanager
def reading_key(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        said = error.spelled(lambda mention: mention.setting)
        raise KeyFault(key, f"{quote_for_message(key)} is wrong. {said}") from None


def refuse_unknown_keys(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in (key for key in table if key not in known):
        close = get_close_matches(key.casefold().replace("-", "_"), known, 1)
        hint = f"Did you mean '{close[0]}'?" if close else f"The keys are {', '.join(known)}."
        raise KeyFault(key, f"There is no key {quote_for_message(key)}. {hint}")


def _refusal(wanted: str, given: object) -> InputError:
    return InputError(f"It must be {wanted}, not {quote_for_message(given)}.")


def as_text(given: object) -> str:
    if not isinstance(given, str):
        raise _refusal("text in quotes", given)
    return given


def as_switch(given: object) -> bool:
    if not isinstance(given, bool):
        raise _refusal("true or false, without quotes", given)
    return given


def as_number(given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not abs(given) < 1e300:
        raise _refusal("a number", given)
    return float(given)


def as_choice(given: object, choices: tuple[str, ...]) -> str:
    if given not in choices:
        raise _refusal(" or ".join(f'"{each}"' for each in choices), given)
    return str(given)


def as_list(given: object) -> list[Any]:
    return given if isinstance(given, list) else [given]


def as_names(given: object) -> tuple[str, ...]:
    """One or a list. Numbers need no quotes."""
    names = []
    for each in as_list(given):
        if isinstance(each, float) and math.isfinite(each):
            names.append(number(each))
        elif isinstance(each, str | int) and each != "":
            names.append(str(each).lower() if isinstance(each, bool) else str(each))
        else:
            raise _refusal("a name in quotes, or a list of them", each)
    return tuple(names)


def as_term(given: object) -> str:
    if not (names := as_names(given)):
        raise InputError("It needs at least one symbol.")
    return any_of(names)


def _nearest_span(text: str) -> str:
    """From "2 hours" or "30m" to how it is written."""
    found = _SPAN.fullmatch(text)
    if not found or not found[2] or found[2].casefold().startswith(("mo", "ms", "mil")):
        return ""
    units = [unit for unit in UNIT_NOUNS if unit[0] == found[2][0].casefold()]
    return f' Did you mean "{found[1].replace(",", ".")}{units[0]}"?' if units else ""


def as_clock_gap(given: object) -> ClockGap:
    """From 0 to that time."""
    found = _SPAN.fullmatch(given) if isinstance(given, str) else None
    if not found or found[2] not in UNIT_NOUNS or "," in found[1]:
        hint = _nearest_span(given) if isinstance(given, str) else ""
        raise InputError(
            f'{quote_for_message(given)} is no time such as "90min" or "2d". The units are s, min, '
            f"h, d and w.{hint}"
        )
    gap = checked_gap((0, found[1] + found[2]))
    assert isinstance(gap, ClockGap)
    return gap


def as_span(given: object) -> timedelta:
    return as_clock_gap(given).high or timedelta(0)
