"""The one call that reads and discretizes."""

import os
from collections.abc import Iterable
from typing import Any

from onp_core.control import Cancel, Control, ProgressCallback
from onp_core.database import SequenceDatabase, Sequences
from onp_core.discretize import Binning, discretize
from onp_core.reading.objects import open_object
from onp_core.reading.opening import open_source, to_sequences
from onp_core.reading.options import ReadOptions
from onp_core.reading.source import read_source


def read(source: Any, options: ReadOptions, as_numbers: bool | None, control: Control) -> Sequences:
    if isinstance(source, str | os.PathLike):
        opened = open_source(read_source(source, control), options, as_numbers, control)
    else:
        opened = open_object(source, options, as_numbers)
    return to_sequences(opened, options, as_numbers, control)


def load(
    source: Any,
    *,
    cuts: str | Iterable[float] | None = None,
    bins: str | None = None,
    labels: str | Iterable[str] | None = None,
    alphabet: str | Iterable[str] | None = None,
    progress: ProgressCallback | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> SequenceDatabase:
    """Read a file, list, NumPy array or data frame as sequences of symbols.

    The keywords are the reading options of `onp`, with _ for -. The database's `notes`
    say what was done to the data.
    """
    binning = Binning.of(cuts=cuts, bins=bins, labels=labels, alphabet=alphabet)
    data = read(source, ReadOptions.of(**options), binning.as_numbers, Control(progress, cancel))
    return discretize(data, binning)
