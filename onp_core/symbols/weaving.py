"""Several series, each binned by itself, as one database. `model.lanes` has a picture."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.notes import by_columns
from onp_core.base.words import listed
from onp_core.model.binning import Binning
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import codes_by_step, find_lane, some_steps, steps_of
from onp_core.model.sequences import AsRead, Lane, Sequences, offsets_of


def _edits_of(steps: Sequences, binning: Binning) -> dict[Lane, list[tuple[str, str]]]:
    """Changes to COLUMN:label, as changes to each column's labels. Leaving out gives ""."""
    edits: dict[Lane, list[tuple[str, str]]] = {lane: [] for lane in steps.lanes}
    for old, new in (*binning.rename, *((old, "") for old in binning.leave_out)):
        fitting = [lane for lane in steps.lanes if old.startswith(lane.name + ":")]
        if not fitting:
            raise InputError(
                Mention("rename" if new else "leave_out"),
                f" names {quote_for_message(old)}, but symbols are COLUMN:label, and the columns "
                f"are {listed([lane.name for lane in steps.lanes])}.",
            )
        lane = max(fitting, key=lambda each: len(each.name))
        edits[lane].append((old.removeprefix(lane.name + ":"), new.removeprefix(lane.name + ":")))
    return edits


def own_binnings(steps: Sequences, binning: Binning) -> list[Binning]:
    """For each lane. A column of numbers that was given no bins has those given for all."""
    own = dict.fromkeys(steps.lanes, Binning())
    for name, given in binning.columns:
        lane = find_lane(steps, name)
        earlier = own[lane]  # it may be named twice, by its name and by its number
        if not given.method:
            given = replace(earlier, labels=given.labels) if given.labels else given
        elif not earlier.method:
            given = replace(given, labels=given.labels or earlier.labels)
        own[lane] = given
    shared = replace(binning, columns=(), alphabet=(), rename=(), leave_out=())
    for lane, edits in _edits_of(steps, binning).items():
        each = own[lane]
        if lane.symbols == ():  # it is blank throughout
            own[lane] = Binning()
            continue
        if lane.symbols is None and each.method is None:
            each = replace(shared, labels=each.labels or shared.labels)
        if each.labels and each.method is None and lane.symbols:
            raise InputError(
                f"{quote_for_message(lane.name)} holds text, so it has no bins for ",
                Mention("labels"),
                ". Change its values with ",
                Mention("rename"),
                ".",
            )
        if each.method == "sax" and each.window > 1:
            raise InputError(
                "A window would take a column off the clock of the others. Leave it out of ",
                Mention("bins"),
                ", and average them all with ",
                Mention("every"),
                ".",
            )
        rename = tuple(pair for pair in edits if pair[1])
        leave_out = tuple(old for old, new in edits if not new)
        own[lane] = replace(each, rename=each.rename + rename, leave_out=each.leave_out + leave_out)
    return list(own.values())


def with_edits_in_full(binning: Binning) -> Binning:
    """With those of its columns too, as changes to COLUMN:label."""
    rename = [(f"{name}:{old}", new) for name, own in binning.columns for old, new in own.rename]
    leave_out = [f"{name}:{old}" for name, own in binning.columns for old in own.leave_out]
    return replace(
        binning, rename=(*binning.rename, *rename), leave_out=(*binning.leave_out, *leave_out)
    )


def _layout(steps: Sequences, counts: Array) -> dict[str, Any]:
    """For so many places at each step."""
    places = np.flatnonzero(counts)
    kept, counts = Sequences(**some_steps(steps, places)), counts[places]
    repeated = np.arange(len(places), dtype=np.int32).repeat(counts)
    layout = kept.layout() | kept.moments_at(repeated)
    if steps.instants is None:  # a gap across columns can only be a time
        layout["instants"] = (
            steps_of(kept).astype("datetime64[s]").astype("datetime64[us]")[repeated]
        )
    return layout | {
        "offsets": offsets_of(counts)[kept.offsets],
        "attributes": kept.attributes_of_part(repeated, np.arange(len(kept))),
        "as_read": AsRead(steps, places.astype(np.int32)[repeated]),
        "step": None,
    }


def _named(binned: Sequence[SequenceDatabase]) -> tuple[tuple[str, ...], Mapping[str, str]]:
    """The alphabet, and the labels."""
    alphabet = tuple(f"{each.quantity}:{name}" for each in binned for name in each.alphabet)
    if len(set(alphabet)) < len(alphabet):
        twice = next(name for name in alphabet if alphabet.count(name) > 1)
        raise InputError(f"Two columns give the symbol {quote_for_message(twice)}. Rename one.")
    return alphabet, {
        f"{each.quantity}:{name}": text
        if text.startswith(f"{each.quantity} = ")
        else f"{each.quantity}: {text}"
        for each in binned
        for name, text in each.labels.items()
    }


def woven(
    steps: Sequences, binned: Sequence[SequenceDatabase], binning: Binning
) -> SequenceDatabase:
    """Its `binning` names every column, and has each change to a symbol in its column."""
    alphabet, labels = _named(binned)
    codes = np.column_stack([codes_by_step(each) for each in binned])
    is_known = codes >= 0
    codes += offsets_of([len(each.alphabet) for each in binned])[:-1]
    layout = _layout(steps, is_known.sum(axis=1))
    layout["notes"] += tuple(by_columns({each.quantity: each.notes for each in binned}))
    columns = tuple((each.quantity, each.binning or Binning()) for each in binned)
    return SequenceDatabase(
        codes=codes[is_known],
        alphabet=alphabet,
        labels=labels,
        binned=tuple(binned),
        binning=replace(binning, columns=columns, rename=(), leave_out=()),
        **layout,
    )
