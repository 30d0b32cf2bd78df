"""Settings as they are typed on a command line."""

import os
import shlex
import subprocess
from collections.abc import Mapping

from onp_core.catalogue import SETTINGS
from onp_core.errors import Mention
from onp_core.setting import Kind
from onp_core.words import joined_names

NO_MAXIMUM = "any"


def _as_typed(value: object) -> str:
    if isinstance(value, Mapping):
        return joined_names(f"{key}={each}" for key, each in value.items())
    if isinstance(value, tuple):
        return joined_names(map(str, value))
    return "tab" if value == "\t" else str(value)


def flag_words(keyword: str, value: object) -> list[str]:
    """The words that give a setting this value. With None, its flag alone."""
    declared = SETTINGS.get(keyword)
    flag = declared.flag if declared else "--" + keyword.replace("_", "-")
    if value is None or value is True:
        return [flag]
    kind = declared.kind if declared else Kind.TEXT
    if kind is Kind.PAIR and isinstance(value, tuple):
        return [flag, *(NO_MAXIMUM if each is None else str(each) for each in value)]
    values = value if kind is Kind.REPEATED and isinstance(value, tuple) else [value]
    words = []
    for text in map(_as_typed, values):
        # Apart from its flag, a value that starts with a dash would be taken for another flag.
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def shell_line(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def as_flag(mention: Mention) -> str:
    return shell_line(flag_words(*mention))
