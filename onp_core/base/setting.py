"""Declaring a setting once, as a field of a dataclass.

The command line, the Python keywords, the window's controls, the project record and
"Copy as command" all follow from the declaration.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from enum import Enum, auto
from functools import cache
from numbers import Integral
from typing import Any, TypeVar

from onp_core.base.errors import InputError, Mention, UnknownKeywordError, quote_for_message
from onp_core.base.words import name_list

T = TypeVar("T")


class Kind(Enum):
    """What a value looks like, which decides its flag's form and its control."""

    SWITCH = auto()
    WHOLE = auto()
    NUMBER = auto()
    TEXT = auto()
    CHOICE = auto()
    NAMES = auto()
    """A list, or text with commas between the names."""
    REPEATED = auto()
    """A list whose entries may hold commas, so its flag is given once for each."""
    PAIR = auto()
    """Two values after one flag."""


class Entries(tuple[str, ...]):
    """A flag's values, one for each time that it was given."""


@dataclass(frozen=True, kw_only=True)
class Setting:
    label: str
    """What the window calls it."""
    help: str
    """A sentence that suits every front."""
    kind: Kind = Kind.TEXT
    section: str = ""
    """Its heading in `--help`. The window makes controls for some sections by itself."""
    placeholder: str | tuple[str, str] = ""
    """What stands for the value in `--help`."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value with its label."""
    convert: Callable[[Any], Any] | None = None
    """From a value as typed or passed, where the kind does not say enough."""
    by_column: bool = False
    """Whether each of several columns may have its own: COLUMN=… as a flag, or a mapping."""
    keyword: str = ""
    """In Python; by default the field's name."""
    flag: str = ""
    """On the command line; by default made from the keyword."""
    name: str = ""
    default: Any = None

    def value_of(self, given: Any) -> Any:
        if self.convert is not None:
            return self.convert(given)
        if self.kind is Kind.REPEATED and isinstance(given, str):
            return (given,)
        if self.kind in (Kind.NAMES, Kind.REPEATED):
            return name_list(given)
        return str(given) if self.kind in (Kind.TEXT, Kind.CHOICE) else given


def setting(default: T, label: str, help: str, kind: Kind = Kind.TEXT, **more: Any) -> T:
    """A dataclass field that is a setting. `more` are the other fields of `Setting`."""
    declared = Setting(label=label, help=help, kind=kind, **more)
    return field(default=default, metadata={"setting": declared})


def flag_of(keyword: str) -> str:
    """A word that Python reserves has _ after it as a keyword, but not as a flag."""
    return "--" + keyword.removesuffix("_").replace("_", "-")


def settings_of(group: type) -> tuple[Setting, ...]:
    """Those that a dataclass declares, in order."""
    return _declared_by(group)


@cache
def _declared_by(group: type) -> tuple[Setting, ...]:
    declared = []
    for part in fields(group):
        if each := part.metadata.get("setting"):
            keyword = each.keyword or part.name
            flag = each.flag or flag_of(keyword)
            declared.append(
                replace(each, name=part.name, default=part.default, keyword=keyword, flag=flag)
            )
    return tuple(declared)


def setting_of(group: type, name: str) -> Setting:
    return next(each for each in settings_of(group) if each.name == name)


def refuse_unknown(given: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for keyword in given:
        if keyword not in known:
            close = get_close_matches(keyword, known, 1)
            hint = f" Did you mean {close[0]}?" if close else ""
            raise UnknownKeywordError(f"There is no keyword {quote_for_message(keyword)}.{hint}")


def from_keywords(group: type[T], given: Mapping[str, Any], **defaults: Any) -> T:
    """A group made from those of the keywords that are its own. None means "not given"."""
    values = {
        each.name: each.value_of(given[each.keyword])
        for each in settings_of(group)
        if given.get(each.keyword) is not None
    }
    return group(**defaults | values)


def changed_keywords(values: Any) -> dict[str, Any]:
    """The keywords that would make these values, leaving out the defaults."""
    return {
        each.keyword: getattr(values, each.name)
        for each in settings_of(type(values))
        if getattr(values, each.name) != each.default
    }


def check_choices(values: Any) -> None:
    for each in settings_of(type(values)):
        value = getattr(values, each.name)
        if each.kind is Kind.CHOICE and value != each.default and value not in each.choices:
            raise InputError(
                Mention(each.keyword),
                f" must be one of {' '.join(each.choices)}, not {quote_for_message(value)}.",
            )


def whole_number(
    value: object, name: str, least: int = 1, most: int | None = None, setting: str | None = None
) -> int:
    """`name` begins the message, and `setting` is the keyword at fault."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.", setting=setting)
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}.", setting=setting)
    if most is not None and int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value}.", setting=setting)
    return int(value)
