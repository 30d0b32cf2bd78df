"""The data in an order of its own, so that the same data gives the same findings.

Finders shuffle with a fixed seed, draw samples and break ties, and all of that goes by order. So
symbols, sequences and tied events are first put in an order that follows from what they hold, and
not from their names or their place in the file.
"""

from dataclasses import replace

import numpy as np

from onp_core.model.database import Array, SequenceDatabase

_ROUNDS = 2


def _mixed(keys: Array, others: Array) -> Array:
    """A hash of each pair. Sums of hashes go by what is summed, and not by its order."""
    mixed = keys * np.uint64(0x9E3779B97F4A7C15) + others.astype(np.uint64)
    mixed ^= mixed >> np.uint64(31)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    return mixed ^ (mixed >> np.uint64(29))


def _turns(database: SequenceDatabase) -> Array:
    """Each place's turn in its sequence. Events of one time share theirs."""
    turns = np.arange(database.size)
    if database.instants is not None:
        turns = np.append(0, np.cumsum(np.diff(database.micros) != 0))
    return turns - turns[database.offsets[:-1]].repeat(database.lengths)


def in_canonical_order(database: SequenceDatabase) -> SequenceDatabase:
    """Bins keep their order. Only symbols that nothing tells apart are left to their names."""
    if not database.lengths.all():
        database = database.beginnings(np.ones(database.size, bool))
    codes, starts, symbols = database.codes, database.offsets[:-1], len(database.alphabet)
    turns = _turns(database)
    facts = turns.astype(np.uint64)
    for each in (database.instants, database.values):
        facts = facts if each is None else _mixed(facts, each.view(np.uint64))
    # A symbol is known by the sequences that hold it, and a sequence by the symbols in it.
    symbol_keys = np.arange(symbols) if database.bins else database.counts
    for _ in range(1 if database.bins else _ROUNDS):
        events = _mixed(facts, symbol_keys[codes])
        sequence_keys = np.add.reduceat(events, starts)
        symbol_keys = np.zeros(symbols, np.uint64)
        np.add.at(symbol_keys, codes, _mixed(events, sequence_keys.repeat(database.lengths)))
    attribute_keys = np.zeros(len(database), np.uint64)
    for attribute in database.attributes:
        own = attribute.codes
        own = np.add.reduceat(_mixed(events, own), starts) if attribute.changes else own
        attribute_keys = _mixed(attribute_keys, own)
    beginnings = [] if database.instants is None else [database.micros[starts]]
    order = np.lexsort((attribute_keys, sequence_keys, *beginnings))
    if not database.bins:
        ranked = np.lexsort((symbol_keys, np.bincount(codes, turns, symbols), -database.counts))
        alphabet = tuple(database.alphabet[code] for code in ranked)
        database = replace(database, codes=ranked.argsort()[codes], alphabet=alphabet)
    return database.pieces(starts[order], database.lengths[order]).with_ties_sorted()
