"""The data as it was known at some moment, and the patterns that could be mined from it."""

from dataclasses import replace

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.sequences import Sequences
from onp_core.results.frequencies import heaviest
from onp_core.symbols.discretize import as_own_cuts, discretize, fit_cuts
from onp_core.symbols.first_bins import LEVELS, few_whole_numbers, level_cuts

MOST_PATTERNS = 5_000


def rebinned(database: SequenceDatabase, is_known: Array) -> SequenceDatabase:
    """With computed cuts fitted on the known values alone."""
    binning = database.binning
    values = database.values
    if binning is None or values is None or binning.method in ("cuts", "trend"):
        return database
    is_auto = binning.method == "auto"
    # The values that were left out are gone, and cuts fitted without them would be other bins.
    if binning.leave_out or (is_auto and few_whole_numbers(values)):
        return database
    cuts = level_cuts(values[is_known]) if is_auto else fit_cuts(values[is_known], binning)
    own = as_own_cuts(binning, database)
    if len(cuts) != len(own.cuts):
        if binning.rename:
            return database
        own = replace(own, labels=LEVELS.get(len(cuts) + 1, ()) if is_auto else ())
    return discretize(Sequences(**database.layout()), replace(own, cuts=cuts))


def known_part(database: SequenceDatabase, is_known: Array) -> SequenceDatabase:
    """`is_known` flags a start of each sequence. Later symbols leave the alphabet too."""
    part = database.beginnings(is_known)
    declared = database.binning.alphabet if database.binning else ()
    stays = (part.counts > 0) | np.isin(part.alphabet, declared)
    alphabet = tuple(name for name, used in zip(part.alphabet, stays, strict=True) if used)
    return replace(part, codes=(stays.cumsum() - 1)[part.codes], alphabet=alphabet)


def up_to_time(database: SequenceDatabase, is_early: Array) -> Array:
    """Flags each sequence up to its first late place, even if a clock went back after it."""
    late_before = np.append(0, np.cumsum(~is_early))
    return late_before[1:] == np.repeat(late_before[database.offsets[:-1]], database.lengths)


def learn(history: SequenceDatabase, request: Request, control: Control) -> list[Pattern]:
    """The most frequent patterns of length two and more."""

    result = mine_request(
        history, request.renamed({name: name for name in history.alphabet}), control=control
    )
    control.check()
    if not result.complete:
        raise InputError(result.warning())
    rows = heaviest(np.flatnonzero(result.lengths > 1), result.supports, MOST_PATTERNS)
    return [result[row].pattern for row in rows]
