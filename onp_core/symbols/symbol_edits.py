"""Renaming, merging and leaving out symbols."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.late import pl
from onp_core.base.words import counted, listed
from onp_core.model.binning import Binning
from onp_core.model.database import Array, SequenceDatabase, alphabet_order
from onp_core.model.sequence_names import unique_names
from onp_core.model.sequences import as_read


def _fates(names: Sequence[str], binning: Binning) -> dict[str, str]:
    fates = {name: name for name in names}
    # A list as typed cannot hold a line break, or a space at the end of a name.
    as_typed = {" ".join(name.splitlines()).strip(): name for name in names} | fates
    for old, new in (*binning.rename, *((old, "") for old in binning.leave_out)):
        if old not in as_typed:
            raise InputError(
                Mention("rename" if new else "leave_out"),
                f" names {quote_for_message(old)}, which is no symbol of the data; it has "
                f"{listed(names)}.",
            )
        fates[as_typed[old]] = new
    return fates


def _case_edges(database: SequenceDatabase, places: Array, starts: Array) -> Array | None:
    """Of the pieces. What lies beyond a hole is no longer observed."""
    if database.case_edges is None:
        return None
    sequences = database.sequence_at(places[starts])
    edges = database.case_edges[sequences]
    if database.is_regular:
        edges[:, 0] &= places[starts] == database.offsets[sequences]
        lasts = places[np.append(starts[1:], len(places)) - 1]
        edges[:, 1] &= lasts + 1 == database.offsets[sequences + 1]
    return edges


def _layout_of(database: SequenceDatabase, places: Array) -> dict[str, Any]:
    """For only these places, as keywords for a constructor."""
    owners = database.sequence_at(places)
    is_cut = np.diff(owners) > 0
    if database.is_regular:
        is_cut |= np.diff(places) > 1
    starts = np.flatnonzero(np.append(True, is_cut))
    sequences = owners[starts]
    names = database.names
    if not np.array_equal(sequences, np.arange(len(database))):
        # Numbered sequences keep their numbers, too.
        own = pl.Series(sequences + 1).cast(pl.String) if names is None else names.gather(sequences)
        names = unique_names(own)
    return {
        "offsets": np.append(starts, len(places)),
        "names": names,
        "values": None if database.values is None else database.values[places],
        "case_edges": _case_edges(database, places, starts),
        "attributes": database.attributes_of_part(places, sequences),
        **database.thinned_to(places, sequences),
    }


def _left_out_note(database: SequenceDatabase, names: Sequence[str], places: Array) -> str:
    if as_read(database).lanes:
        blanks = counted(database.size - len(places), "blank")
        return f"Left out {listed(names)}, which leaves {blanks}"
    count = counted(database.size - len(places), "value" if database.is_regular else "event")
    note = f"Left out {listed(names)}: {count}"
    if database.is_regular:
        note += ", where sequences now end"
    if emptied := np.count_nonzero(np.diff(places.searchsorted(database.offsets)) == 0):
        note += f", and {counted(int(emptied), 'sequence')} with nothing else"
    return note


def edited(database: SequenceDatabase, binning: Binning) -> SequenceDatabase:
    """With the symbols that `binning` names renamed, merged or left out."""
    if not binning.rename and not binning.leave_out:
        return database
    fates = _fates(database.bins or database.alphabet, binning)
    names = dict.fromkeys(filter(None, (fates[name] for name in database.alphabet)))
    if not names:
        raise InputError(Mention("leave_out"), " would leave no symbol.")
    bins = tuple(fates[name] for name in database.bins)
    alphabet = tuple(sorted(names, key=bins.index if bins else alphabet_order))
    code_of = {name: code for code, name in enumerate(alphabet)}
    new_codes = np.array([code_of.get(fates[name], -1) for name in database.alphabet], np.int32)
    codes = new_codes[database.codes]
    layout: dict[str, Any] = {}
    notes = list(database.notes)
    if new_codes.min() < 0:
        places = np.flatnonzero(codes >= 0)
        codes, layout = codes[places], _layout_of(database, places)
        notes.append(_left_out_note(database, [old for old in fates if not fates[old]], places))
    changed = {name for old, new in fates.items() if old != new for name in (old, new)}
    result = replace(
        database,
        codes=codes,
        alphabet=alphabet,
        bins=bins,
        fates=fates,
        labels={name: text for name, text in database.labels.items() if name not in changed},
        **layout,
    )
    notes += [
        f"Merged {listed(olds)} into {quote_for_message(new)}"
        for new, olds in result.members.items()
        if new and len(olds) > 1
    ]
    return replace(result, notes=tuple(notes))


def with_fate(binning: Binning, olds: Iterable[str], new: str | None) -> Binning:
    """With these symbols called `new`, or left out if that is empty. None is for no change."""
    changed = dict.fromkeys(olds)
    rename = [pair for pair in binning.rename if pair[0] not in changed]
    leave_out = [old for old in binning.leave_out if old not in changed]
    if new == "":
        leave_out += changed
    elif new is not None and list(changed) != [new]:
        rename += [(old, new) for old in changed]
    return replace(binning, rename=tuple(rename), leave_out=tuple(leave_out))


def with_edits_moved(binning: Binning, moves: Mapping[str, str], names: Iterable[str]) -> Binning:
    """For data with these names. `moves` leads to them from the names that the edits go by.

    A new name that another symbol has now is given up, or the two would be merged.
    """
    rename = {moves[old]: new for old, new in binning.rename if old in moves}
    leave_out = tuple(moves[old] for old in binning.leave_out if old in moves)
    present = set(names)
    while taken := present.difference(rename, leave_out).intersection(rename.values()):
        rename = {old: new for old, new in rename.items() if new not in taken}
    return replace(binning, rename=tuple(rename.items()), leave_out=leave_out)
