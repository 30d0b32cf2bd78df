"""Asking for a file, in the folder last used."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from onp_core.reading.files.packing import PACKED_SUFFIXES
from onp_core.reading.formats.registry import FORMATS
from onp_gui.base import preferences
from onp_gui.widgets.prompts import Answer, ask


def _readable_names() -> str:
    of_formats = [suffix for each in FORMATS.values() for suffix in each.suffixes]
    return " ".join(
        f"*{suffix}" for suffix in dict.fromkeys([".onp", *of_formats, *PACKED_SUFFIXES])
    )


def _chosen(name: str) -> Path | None:
    if name:
        preferences.remember("folder", str(Path(name).parent))
    return Path(name) if name else None


def to_open(parent: QWidget, title: str = "Open", kind: str = "") -> Path | None:
    """`kind` is like "Rules (*.toml)"."""
    kinds = f"{kind or f'Data and projects ({_readable_names()})'};;All files (*)"
    folder = preferences.recall("folder", "")
    return _chosen(QFileDialog.getOpenFileName(parent, title, folder, kinds)[0])


def to_save(parent: QWidget, title: str, stem: str, *suffixes: str) -> Path | None:
    start = Path(preferences.recall("folder", ""), f"{stem}.{suffixes[0]}")
    kinds = [f"{suffix.upper()} file (*.{suffix})" for suffix in suffixes]
    name, kind = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(kinds))
    path = _chosen(name)
    if path is None or path.name.lower().endswith(tuple(f".{each}" for each in suffixes)):
        return path
    # The dialog asked about replacing the name as typed, not this one.
    path = path.with_name(f"{path.name}.{suffixes[kinds.index(kind) if kind in kinds else 0]}")
    question = f"{path.name} exists already. Replace it?"
    return (
        path
        if not path.exists() or ask(parent, question, Answer.Yes | Answer.No) == Answer.Yes
        else None
    )
