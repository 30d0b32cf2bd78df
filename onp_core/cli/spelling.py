"""Settings as they are typed on a command line."""

import os
import re
import shlex
from collections.abc import Mapping

from onp_core.api.catalogue import SETTINGS
from onp_core.base.errors import Mention, readable
from onp_core.base.setting import Kind, flag_of
from onp_core.base.words import joined_names

NO_MAXIMUM = "any"
_PROMPT_VARIABLES = ("CD", "DATE", "TIME", "RANDOM", "ERRORLEVEL")


def _as_typed(value: object) -> str:
    if isinstance(value, Mapping):
        return joined_names(f"{key}={each}" for key, each in value.items())
    if isinstance(value, tuple):
        return joined_names(map(str, value))
    return "tab" if value == "\t" else str(value)


def flag_words(keyword: str, value: object) -> list[str]:
    """The words that give a setting this value. With None, its flag alone."""
    declared = SETTINGS.get(keyword)
    flag = declared.flag if declared else flag_of(keyword)
    if value is None or value is True:
        return [flag]
    kind = declared.kind if declared else Kind.TEXT
    if kind is Kind.PAIR and isinstance(value, tuple):
        return [flag, *(NO_MAXIMUM if each is None else str(each) for each in value)]
    values = value if kind is Kind.REPEATED and isinstance(value, tuple | list) else [value]
    if declared and declared.by_column and isinstance(value, Mapping):
        values = [f"{column}={_as_typed(own)}" if column else own for column, own in value.items()]
    words = []
    for text in map(_as_typed, values):
        # Apart from its flag, a value that starts with a dash would be taken for another flag.
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _for_windows(word: str) -> str:
    """Quoted for the Command Prompt as well as for the program, which `list2cmdline` is not."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # A doubled quote, unlike \", leaves the prompt within quotes, where & | < > and ^ are plain.
    text = re.sub(r'(\\*)"', r'\1\1""', word)
    text = re.sub(r"(\\+)\Z", r"\1\1", text)

    def hidden(name: re.Match[str]) -> str:
        """%NAME% is replaced even within quotes, but %"NAME"% is no variable."""
        is_set = name[0].upper() in {*map(str.upper, os.environ), *_PROMPT_VARIABLES}
        return f'"{name[0]}"' if is_set else name[0]

    return '"' + re.sub(r"(?<=%)\w+(?=%)", hidden, text) + '"'


def _for_posix(word: str) -> str:
    if word == readable(word):
        return shlex.quote(word)
    # A name that is not UTF-8 cannot go on the clipboard as it is.
    escaped = (
        chr(byte) if 32 <= byte < 127 and byte not in b"'\\" else f"\\{byte:03o}"
        for byte in os.fsencode(word)
    )
    return f"$'{''.join(escaped)}'"


def shell_line(words: list[str], for_windows: bool = os.name == "nt") -> str:
    return " ".join(map(_for_windows if for_windows else _for_posix, words))


def as_flag(mention: Mention) -> str:
    return shell_line(flag_words(*mention))
