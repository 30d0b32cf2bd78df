"""What is remembered between runs."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from platformdirs import user_state_path
from PySide6.QtCore import QSettings

from onp_core.base.errors import readable

_MOST_RECENT = 8
_ENCODED = "percent-encoded:"


def recall(key: str, default: Any) -> Any:
    return QSettings().value(key, default, type(default))


def remember(key: str, value: object) -> None:
    QSettings().setValue(key, value)


def state_folder() -> Path:
    """For the error log and the copies kept for recovery."""
    return Path(
        os.environ.get("ONP_STUDIO_STATE") or user_state_path("onp-studio", appauthor=False)
    )


def _as_text(path: Path) -> str:
    """Qt would drop the bytes of a name that are not UTF-8."""
    name = str(path)
    return name if name == readable(name) else _ENCODED + quote(name, errors="surrogatepass")


def _path_of(text: str) -> Path:
    if text.startswith(_ENCODED):
        return Path(unquote(text.removeprefix(_ENCODED), errors="surrogatepass"))
    return Path(text)


def recent_files() -> list[Path]:
    return [_path_of(name) for name in recall("recent", []) if isinstance(name, str)]


def add_recent(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    remember("recent", [_as_text(each) for each in paths][:_MOST_RECENT])
