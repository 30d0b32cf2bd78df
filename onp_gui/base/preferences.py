"""What is remembered between runs."""

import os
from pathlib import Path
from typing import Any

from platformdirs import user_state_path
from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def recall(key: str, default: Any) -> Any:
    return QSettings().value(key, default, type(default))


def remember(key: str, value: object) -> None:
    QSettings().setValue(key, value)


def state_folder() -> Path:
    """For the error log and the copies kept for recovery."""
    return Path(
        os.environ.get("ONP_STUDIO_STATE") or user_state_path("onp-studio", appauthor=False)
    )


def recent_files() -> list[Path]:
    return [Path(name) for name in recall("recent", []) if isinstance(name, str)]


def add_recent(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    remember("recent", [str(each) for each in paths][:_MOST_RECENT])
