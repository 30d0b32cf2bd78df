"""Where data came from and how it was read."""

from dataclasses import dataclass

from onp_core.base.errors import readable
from onp_core.reading.options import ReadOptions


@dataclass(frozen=True)
class Origin:
    name: str
    path: str | None
    """None for pasted data."""
    digest: str
    options: ReadOptions
    as_numbers: bool | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", readable(self.name))
