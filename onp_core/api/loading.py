"""Getting data in: from a source, or from a saved project."""

from functools import cached_property
from typing import Any, Unpack

from onp_core.api.keywords import takes_settings
from onp_core.api.result import MiningResult
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.base.files import PathLike
from onp_core.base.setting import from_keywords
from onp_core.model.binning import BinKeywords, Binning
from onp_core.model.database import SequenceDatabase
from onp_core.project.model import Project
from onp_core.project.reader import read_project
from onp_core.reading.options import ReadKeywords, ReadOptions
from onp_core.reading.pipeline import read_database


class LoadKeywords(ReadKeywords, BinKeywords):
    pass


@takes_settings
def load(
    source: Any,
    *,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **settings: Unpack[LoadKeywords],
) -> SequenceDatabase:
    """Read a file, list, NumPy array or data frame as sequences of symbols.

    Args:
        source: A path, an open file, a list of values, strings, lists or records, a NumPy array,
            or a polars or pandas frame.
        progress: Called now and then with a `Progress`.
        cancel: A `threading.Event`, or a function, that says when to stop.
        **settings: The reading options of `onp`, with _ for -.

    Returns:
        The sequences. Their `notes` say what was done to the data.

    Example:
        >>> db = onp_core.load([3, 1, 8, 9], cuts=[5], labels=["low", "high"])
        >>> db.sequence(0)
        ['low', 'low', 'high', 'high']
    """
    options = from_keywords(ReadOptions, settings)
    binning = Binning.from_keywords(settings)
    return read_database(source, options, binning, Control(progress, cancel))


class OpenedProject(Project):
    @cached_property
    def result(self) -> MiningResult | None:
        return None if self.mined is None else MiningResult.of(self.mined.table.result)


def open_project(path: PathLike) -> OpenedProject:
    """Open work that was saved from the window.

    Args:
        path: A `.onp` file.

    Returns:
        The project, with its `database`, `result` (None if nothing was mined), `request`
        and `stars`.

    Example:
        >>> project = onp_core.open_project("study.onp")
        >>> project.result.complete
        True
    """
    return OpenedProject(**vars(read_project(path)))
