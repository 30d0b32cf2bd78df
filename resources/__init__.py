"""The icon, the synthetic samples and the manual. Installed as the package `onp_resources`."""

import json
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent


class Sample(NamedTuple):
    file: str
    title: str
    about: str
    reading: dict[str, str]
    binning: dict[str, str]
    gap: list[int]
    minsup: int
    planted: str

    @property
    def path(self) -> Path:
        return FOLDER / "samples" / self.file


def samples() -> list[Sample]:
    listing = json.loads((FOLDER / "samples" / "samples.json").read_bytes())
    return [Sample(**entry) for entry in listing]


def manual() -> Path:
    """Inside the package once installed; in a checkout, the docs folder."""
    return FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"
