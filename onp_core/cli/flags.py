"""Flags that follow from the declared settings."""

import argparse
from typing import Any

from onp_core.base.setting import Entries, Kind, Setting, settings_of
from onp_core.cli.spelling import NO_MAXIMUM

_FORMS: dict[Kind, dict[str, Any]] = {
    Kind.WHOLE: {"type": int},
    Kind.NUMBER: {"type": float},
    Kind.REPEATED: {"action": "append"},
    Kind.PAIR: {"nargs": 2},
}


class _Collecting(argparse.Action):
    def __call__(self, parser: Any, arguments: Any, value: Any, flag: str | None = None) -> None:
        setattr(arguments, self.dest, Entries((*(getattr(arguments, self.dest) or ()), value)))


def _help(declared: Setting) -> str:
    text = declared.help.replace("%", "%%")
    if declared.by_column:
        return f"{text} With --values, COL={declared.placeholder} is for one column; repeat it."
    if declared.kind is Kind.REPEATED:
        return f"{text} May be repeated."
    if declared.kind is Kind.PAIR:
        return f"{text} The second may be '{NO_MAXIMUM}'."
    if declared.kind in (Kind.WHOLE, Kind.NUMBER, Kind.CHOICE) and declared.default is not None:
        return f"{text} Default: {declared.default}."
    return text


def add_setting(parser: Any, declared: Setting) -> None:
    """One that is not given is None, so that a project's own value can fill it in."""
    form = _FORMS.get(declared.kind, {}) | {
        "metavar": declared.placeholder or "|".join(declared.choices)
    }
    if declared.kind is Kind.SWITCH:
        form = {"action": "store_true", "default": None}
    if declared.by_column:
        form["action"] = _Collecting
    parser.add_argument(declared.flag, dest=declared.keyword, help=_help(declared), **form)


def add_settings(
    parser: argparse.ArgumentParser, *groups: type, section: str | None = None
) -> None:
    """All that these dataclasses declare, or one section of them."""
    headings: dict[str, Any] = {}
    added: set[str] = set()
    for declared in (each for group in groups for each in settings_of(group)):
        # Of two groups that declare one keyword, the first has the flag.
        if section in (None, declared.section) and declared.keyword not in added:
            added.add(declared.keyword)
            if declared.section not in headings:
                headings[declared.section] = parser.add_argument_group(declared.section)
            add_setting(headings[declared.section], declared)
