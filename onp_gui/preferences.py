"""What is remembered between runs."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings

_MOST_RECENT = 8


def recall(key: str, default: Any) -> Any:
    return QSettings().value(key, default, type(default))


def remember(key: str, value: object) -> None:
    QSettings().setValue(key, value)


def recent_files() -> list[Path]:
    return [Path(name) for name in recall("recent", []) if isinstance(name, str)]


def add_recent(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    remember("recent", [str(each) for each in paths][:_MOST_RECENT])
