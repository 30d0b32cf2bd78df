"""Numbers to symbols."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count as counting
from itertools import pairwise
from statistics import NormalDist

import numpy as np

from onp_core.base.errors import InputError, Mention, in_the_column, quote_for_message
from onp_core.base.words import counted, number
from onp_core.model.attributes import commonest
from onp_core.model.binning import Binning
from onp_core.model.database import Array, SequenceDatabase, check_alphabet_size
from onp_core.model.lanes import alone, find_lane, lane_index
from onp_core.model.sequences import Sequences, are_whole, offsets_of
from onp_core.symbols.first_bins import LEVELS, few_whole_numbers, level_cuts
from onp_core.symbols.symbol_edits import edited, with_edits_moved
from onp_core.symbols.weaving import own_binnings, woven

TRENDS = ("fall", "flat", "rise")
_NAMES_A_STEP = re.compile(
    r"(?i)(hour|day|week|month|quarter|year|period|step|time|lag|col(umn)?)$"
)


def bin_letters(index: int) -> str:
    """a to z, then aa, ab..."""
    return (bin_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


def fit_cuts(values: Array, binning: Binning) -> tuple[float, ...]:
    if binning.method == "cuts":
        return binning.cuts
    if binning.method == "auto":
        numbers = few_whole_numbers(values)
        return tuple(sum(pair) / 2 for pair in pairwise(numbers)) if numbers else level_cuts(values)
    low = float(values.min())
    high = float(values.max())
    count = binning.count
    if low == high or count == 1:
        return ()
    shares = np.arange(1, count) / count
    if binning.method == "sax":
        normal = NormalDist(float(values.mean()), float(values.std()) or 1)
        return tuple(sorted({normal.inv_cdf(share) for share in shares}))
    if binning.method == "quantile":
        cuts = np.quantile(values, shares)
        # Bins are closed on the right, so ties at the top need a cut just below them.
        cuts = np.where(cuts >= high, values.max(where=values < high, initial=low), cuts)
        return tuple(np.unique(cuts).tolist())
    if binning.method == "round":
        wanted = (high - low) / count
        steps = [each * 10.0 ** math.floor(math.log10(wanted)) for each in (1, 2, 2.5, 5, 10)]
        step = min(steps, key=lambda each: abs(math.log(each / wanted)))
        step = max(round(step), 1) if step < 10 and are_whole(values) else step
        cuts = np.arange(math.floor(low / step), math.ceil(high / step) + 1) * step
        cuts = cuts[cuts > low] if step != 1 or not are_whole(values) else cuts
    else:
        cuts = low + (high - low) * shares
    tidy = {float(f"{cut:.14g}") for cut in cuts}
    return tuple(sorted(cut for cut in tidy if low <= cut < high))


def bin_ranges(data: Sequences, cuts: Sequence[float]) -> list[str]:
    """Each bin's range in words: "1001–2000" for whole numbers, else like "1.5–2"."""
    low, high = data.value_range
    join = " to " if min([data.value_range[0], *cuts]) < 0 else "–"
    if cuts and low <= cuts[0] and cuts[-1] < high and data.has_whole_values:
        tops = [*map(math.floor, cuts), int(high)]
        spans = list(zip([int(low), *(top + 1 for top in tops[:-1])], tops, strict=True))
        if all(first <= last for first, last in spans):
            return [
                f"{first}" if first == last else f"{first}{join}{last}" for first, last in spans
            ]
    digits = next(
        (n for n in range(4, 17) if len({f"{cut:.{n}g}" for cut in cuts}) == len(cuts)), 17
    )
    edges = [number(cut if len(number(cut)) < 9 else float(f"{cut:.{digits}g}")) for cut in cuts]
    if not edges:
        return [number(low) if low == high else "any value"]
    return [f"≤ {edges[0]}", *(join.join(pair) for pair in pairwise(edges)), f"> {edges[-1]}"]


def averaged(data: Sequences, window: int) -> Sequences:
    """Means over windows within each sequence; a sequence's last window may be shorter."""
    assert data.values is not None
    counts = -(-data.lengths // window)
    offsets = offsets_of(counts)
    starts = (
        np.repeat(data.offsets[:-1] - offsets[:-1] * window, counts)
        + np.arange(offsets[-1]) * window
    )
    windows = np.append(starts, data.size)
    return replace(
        data,
        offsets=offsets,
        values=np.add.reduceat(data.values, starts) / np.diff(windows),
        attributes=tuple(
            replace(each, codes=commonest(each.codes, windows)) if each.changes else each
            for each in data.attributes
        ),
        **data.thinned_to(starts, np.arange(len(data))),
        step=None if data.step is None else data.step * window,
        notes=(*data.notes, f"Every {window:,} values were averaged into one"),
    )


def _trends(data: Sequences, tolerance: float) -> tuple[Sequences, Array]:
    assert data.values is not None
    has_change = np.ones(data.size, bool)
    has_change[data.offsets[:-1]] = False
    if not has_change.any():
        raise InputError("Rise, flat and fall need sequences of at least two values.")
    places = np.flatnonzero(has_change)
    values = data.values[places]
    changes = data.values[places] - data.values[places - 1]
    # 0.3 - 0.2 is not quite 0.1 in binary.
    rounding = 4 * np.spacing(np.abs(values) + tolerance) if tolerance > 0 else 0.0
    limit = tolerance + rounding
    stays = data.lengths > 1
    changed = replace(
        data,
        offsets=offsets_of(data.lengths[stays] - 1),
        values=values,
        case_edges=None,
        attributes=data.attributes_of_part(places, stays),
        **data.thinned_to(places, stays),
        names=None if data.names is None else data.names.filter(stays),
        notes=(*data.notes, "Each sequence's first value has no change, so it gives no symbol"),
    )
    # Fall is 0, flat is 1 and rise is 2: the number of these two borders that a change passes.
    return changed, np.add(changes >= -limit, changes > limit, dtype=np.int32)


def _bin_indexes(values: Array, cuts: tuple[float, ...]) -> Array:
    if len(cuts) > 16:
        return np.searchsorted(cuts, values, side="left")
    indexes = np.zeros(len(values), np.uint8)
    # Counting the cuts below each value is several times quicker than a binary search.
    for cut in cuts:
        indexes += values > cut
    return indexes


def as_categories(data: Sequences) -> SequenceDatabase:
    assert data.values is not None
    values, codes = np.unique(data.values, return_inverse=True)
    check_alphabet_size(len(values))
    layout = data.layout() | {"values": None}
    return SequenceDatabase.from_codes(codes, list(map(number, values)), **layout)


def _lane_by_lane(
    steps: Sequences, binning: Binning, bin_one: Callable[[Sequences, Binning], SequenceDatabase]
) -> SequenceDatabase:
    binned = []
    for lane, own in zip(steps.lanes, own_binnings(steps, binning), strict=True):
        data = alone(steps, lane)
        is_numbers_as_names = own.as_numbers is False and lane.symbols is None
        try:
            binned.append(bin_one(as_categories(data) if is_numbers_as_names else data, own))
        except InputError as error:
            if own.method is None and lane.symbols is None:  # it names the column itself
                raise
            raise in_the_column(lane.name, error) from None
    return woven(steps, binned, binning).declaring(binning.alphabet)


def discretize(data: Sequences, binning: Binning) -> SequenceDatabase:
    if data.lanes:
        return _lane_by_lane(data, binning, discretize)
    for name, _ in binning.columns:
        find_lane(data, name)
    return edited(_symbols(data, binning), binning).declaring(binning.alphabet)


def discretize_anew(data: Sequences, binning: Binning) -> SequenceDatabase:
    """For a binning that was made for other data. Changes to symbols that are gone are dropped."""
    lanes = {name: lane_index(data.lanes, name) for name, _ in binning.columns}
    fitting = tuple(
        (name, own)
        for name, own in binning.columns
        if (at := lanes[name]) is not None
        and not (own.as_numbers and data.lanes[at].symbols is not None)
    )
    binning = replace(binning, columns=fitting)
    if data.lanes:
        return _lane_by_lane(data, binning, discretize_anew)
    database = _symbols(data, binning)
    names = database.bins or database.alphabet
    binning = with_edits_moved(binning, {name: name for name in names}, names)
    return edited(replace(database, binning=binning), binning).declaring(binning.alphabet)


def _symbols(data: Sequences, binning: Binning) -> SequenceDatabase:
    if isinstance(data, SequenceDatabase):
        if binning.as_numbers:
            raise InputError(
                "The data is symbols already, so ",
                Mention("cuts"),
                " and ",
                Mention("bins"),
                " do not apply.",
            )
        return replace(data, binning=binning)
    if not binning.as_numbers:
        raise InputError(
            f"{quote_for_message(data.quantity) if data.quantity else 'The data'} holds numbers, "
            "which need "
            "bins. Add ",
            Mention("bins", "auto"),
            ", ",
            Mention("bins", "round:7"),
            " or your own ",
            Mention("cuts"),
            "; ",
            Mention("bins", "categories"),
            " keeps each number as a symbol.",
        )
    cuts: tuple[float, ...] | None = None
    if binning.method == "trend":
        data, indexes = _trends(data, binning.tolerance)
        ranges: list[str] = []
        defaults = wordings = list(TRENDS)
    else:
        assert data.values is not None
        cuts = fit_cuts(data.values, binning)
        if binning.method in ("width", "quantile", "sax") and len(cuts) + 1 < binning.count:
            few = f"Equal values leave {counted(len(cuts) + 1, 'bin')} of {binning.count}"
            data = replace(data, notes=(*data.notes, few))
        if binning.method == "sax" and binning.window > 1:
            data = averaged(data, binning.window)
        assert data.values is not None
        indexes = _bin_indexes(data.values, cuts)
        defaults, wordings, ranges = _described(data, cuts, binning)
    names = _bin_names(defaults, binning.labels)
    occurs = np.bincount(indexes, minlength=len(names)) > 0
    return SequenceDatabase(
        codes=indexes if occurs.all() else (occurs.cumsum(dtype=np.int32) - 1)[indexes],
        alphabet=tuple(name for name, used in zip(names, occurs, strict=True) if used),
        labels={
            name: text
            for name, default, text in zip(names, defaults, wordings, strict=True)
            if name == default and text
        },
        cuts=cuts,
        bins=names,
        ranges=tuple(ranges),
        binning=binning,
        **data.layout(),
    )


def _described(
    data: Sequences, cuts: tuple[float, ...], binning: Binning
) -> tuple[list[str], list[str], list[str]]:
    """Each bin's own name, what sentences call it if that name says too little, and its range."""
    assert data.values is not None
    ranges = bin_ranges(data, cuts)
    if binning.method == "auto" and (numbers := few_whole_numbers(data.values)):
        names = list(map(str, numbers))
        return names, [f"{_what_is_measured(data)} {name}" for name in names], names
    if binning.method == "auto" and cuts:
        return list(LEVELS[len(ranges)]), [""] * len(ranges), ranges
    return [bin_letters(index) for index in range(len(ranges))], ranges, ranges


def _what_is_measured(data: Sequences) -> str:
    """Such as "PAY =" for the columns "PAY_0 to PAY_6", to stand before a number."""
    first, _, last = data.quantity.partition(" to ")
    stems = {name.rstrip("0123456789_-. ") for name in (first, last)} if last else {first}
    stem = stems.pop()
    is_telling = not stems and len(stem) > 2 and not (last and _NAMES_A_STEP.search(stem))
    return f"{stem} =" if is_telling else "value"


def _bin_names(defaults: list[str], labels: tuple[str, ...]) -> tuple[str, ...]:
    if labels and len(labels) != len(defaults):
        raise InputError(
            Mention("labels"), f" gives {len(labels)} names, but there are {len(defaults)} bins."
        )
    names = tuple(
        label or default for label, default in zip(labels or defaults, defaults, strict=True)
    )
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"Two bins are called {quote_for_message(twice[0])}. Give each its own label."
        )
    return names


def as_own_cuts(binning: Binning, database: SequenceDatabase) -> Binning:
    """The database's bins, given by their edges. Levels keep their words; numbers get letters."""
    own = replace(binning, method="cuts", cuts=database.cuts or ())
    names = database.old_bins
    if database.cuts is None:
        return replace(own, labels=(), rename=(), leave_out=())
    if binning.method == "auto" and names != database.ranges:
        return replace(own, labels=names)
    lettered = _names_of(own)
    return with_edits_moved(own, dict(zip(names, lettered, strict=False)), lettered)


def _names_of(binning: Binning) -> list[str]:
    """Those of the bins between its own cuts."""
    count = len(binning.cuts) + 1
    labels = binning.labels if len(binning.labels) == count else [""] * count
    return [label or bin_letters(index) for index, label in enumerate(labels)]


def with_cuts(binning: Binning, cuts: tuple[float, ...]) -> Binning:
    """Bins keep their labels and changes if cuts only move, and otherwise if their edges stay."""
    labels = binning.labels
    places = {edges: place for place, edges in enumerate(pairwise((None, *binning.cuts, None)))}
    is_shifted = any(
        places.get(edges, place) != place
        for place, edges in enumerate(pairwise((None, *cuts, None)))
    )
    have_only_moved = not is_shifted and len(cuts) == len(binning.cuts)
    if len(labels) != len(binning.cuts) + 1:
        labels = ()
    elif not have_only_moved:
        by_edges = dict(zip(places, labels, strict=True))
        kept = [by_edges.get(edges, "") for edges in pairwise((None, *cuts, None))]
        # A bin whose letter is another's label needs a name of its own.
        spare = (name for name in map(bin_letters, counting(len(kept))) if name not in kept)
        labels = tuple(
            label or (next(spare) if bin_letters(index) in kept else "")
            for index, label in enumerate(kept)
        )
    recut = replace(binning, method="cuts", cuts=cuts, labels=labels if any(labels) else ())
    old_names, names = _names_of(binning), _names_of(recut)
    moves = {
        old_names[place if have_only_moved else places[edges]]: names[place]
        for place, edges in enumerate(pairwise((None, *cuts, None)))
        if have_only_moved or edges in places
    }
    return with_edits_moved(recut, moves, names)
