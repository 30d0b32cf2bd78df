"""Several series on one clock, written as plainly as possible. Shares no code with the product.

A row is (time, a value or None for each column). Symbols are "COLUMN:value".
"""

from itertools import combinations, pairwise


def sequences_of(rows, columns):
    """Each is a list of (symbol, time). A row that is all blank ends one."""
    sequences = [[]]
    for time, *values in rows:
        events = [(f"{c}:{v}", time) for c, v in zip(columns, values, strict=True) if v is not None]
        if events:
            sequences[-1] += events
        elif sequences[-1]:
            sequences.append([])
    return [each for each in sequences if each]


def _in_window(events, own, absent, start, stop):
    """Whether one of the absent symbols "came", is "hidden" by a blank, or is "absent"."""
    inside = [
        (at, symbol, time) for at, (symbol, time) in enumerate(events) if start <= time <= stop
    ]
    if any(symbol in absent for at, symbol, _ in inside if at not in own):
        return "came"
    for time in {time for *_, time in inside}:
        known = {symbol.split(":")[0] for _, symbol, when in inside if when == time}
        if any(each.split(":")[0] not in known for each in absent):
            return "hidden"
    return "absent"


def _verdict(events, path, terms, before, after, gap):
    low, high = gap[0], float("inf") if gap[1] is None else gap[1]
    if any(events[at][0] not in term for at, term in zip(path, terms[::2], strict=True)):
        return None
    seen = set()
    for (here, there), absent in zip(pairwise(path), terms[1::2], strict=True):
        t, u = events[here][1], events[there][1]
        if not (u > t and low <= u - t <= high):
            return None
        seen.add(_in_window(events, (here, there), absent, t, u) if absent else "absent")
    for at, absent, direction in ((path[0], before, -1), (path[-1], after, 1)):
        if absent:
            start, stop = sorted(events[at][1] + direction * each for each in (low, high))
            seen.add(_in_window(events, (at,), absent, start, stop))
            if gap[1] is not None and not events[0][1] <= start <= stop <= events[-1][1]:
                seen.add("hidden")
    return "kept" if "came" in seen else "undecided" if "hidden" in seen else "broken"


def occasions(sequences, terms, before, after, gap, verdicts=("broken", "undecided", "kept")):
    """{verdict: [(sequence, positions)]}. Each term is a tuple of alternatives, or None."""
    found = {verdict: [] for verdict in verdicts}
    for number, events in enumerate(sequences, 1):
        used = set()
        for wanted, taken in found.items():
            for path in combinations(range(len(events)), len(terms) // 2 + 1):
                is_free = not used & set(path)
                if is_free and _verdict(events, path, terms, before, after, gap) == wanted:
                    used.update(path)
                    taken.append((number, tuple(at + 1 for at in path)))
    return found


def occurrences(sequences, pattern, gap, empty_gaps=False, strong=()):
    """As `oracle.mine` asks for them."""
    terms = [each and (each,) for each in pattern]
    return occasions(sequences, terms, None, None, gap, ["broken"])["broken"]


def stops(causes, effects, limit_of, lag, lasting):
    """(first, last) step of each miss. `limit_of(cause)` is None where nothing is due."""
    judged = [
        (step, effects[step], limit_of(causes[step - lag]))
        for step in range(lag, len(causes))
        if None not in (causes[step - lag], effects[step])
    ]
    least = min((limit for *_, limit in judged if limit is not None), default=float("inf"))
    spells = [[]]
    for step, effect, limit in judged:
        if limit is not None and effect < limit:
            spells[-1].append(step)
        elif effect >= least:
            spells.append([])
    stretches = []
    for spell in spells:
        for at, step in enumerate(spell):
            if at and step - spell[at - 1] - 1 <= 2 * len(spell):
                stretches[-1].append(step)
            else:
                stretches.append([step])
    known = [step for step, *_ in judged]

    def is_long(steps):
        rows = [known.index(step) for step in steps]
        in_a_row = any(
            b - a == lasting - 1 for a, b in zip(rows, rows[lasting - 1 :], strict=False)
        )
        return in_a_row if lasting > 3 else len(steps) >= lasting

    return [(each[0], each[-1]) for each in stretches if is_long(each)]
