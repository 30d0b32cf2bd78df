"""The definitions, written as plainly as possible. Shares no code with the product.

A pattern is a tuple: symbol, absent symbol or None, symbol, ...
"""

from collections import Counter
from itertools import combinations, pairwise


def completions(sequence, pattern, gap, path, used, empty_gaps, strong):
    """Every occurrence that begins with `path`, smallest first."""
    if 2 * len(path) > len(pattern):
        yield tuple(path)
        return
    low, high = gap
    for position in range(path[-1] + 1 if path else 0, len(sequence)):
        if sequence[position] != pattern[2 * len(path)] or position in used:
            continue
        if path:
            between = sequence[path[-1] + 1 : position]
            absent = pattern[2 * len(path) - 1]
            if high is not None and len(between) > high:
                return
            if len(between) < low or any(symbol in between for symbol in strong):
                continue
            if absent is not None and (absent in between or not (between or empty_gaps)):
                continue
        yield from completions(sequence, pattern, gap, [*path, position], used, empty_gaps, strong)


def occurrences(sequences, pattern, gap, empty_gaps=False, strong=()):
    """(sequence, positions), both from 1."""
    found = []
    for number, sequence in enumerate(map(list, sequences), 1):
        used = set()
        while path := next(completions(sequence, pattern, gap, [], used, empty_gaps, strong), None):
            used.update(path)
            found.append((number, tuple(position + 1 for position in path)))
    return found


def positive_form(pattern):
    return tuple(None if at % 2 else part for at, part in enumerate(pattern))


def mine(
    sequences,
    alphabet,
    gap,
    minsup,
    empty_gaps=False,
    max_length=None,
    weak=(),
    strong=(),
    negatable=None,
    prune=True,
    find=occurrences,
):
    """({pattern: support}, number of candidates)."""
    events = [event for sequence in sequences for event in sequence]
    counts = Counter(event[0] if isinstance(event, tuple) else event for event in events)
    level = {(s,): n for s, n in counts.items() if n >= minsup and s not in weak}
    result, candidates, length = {}, 0, 1

    def frequent(patterns):
        nonlocal candidates
        candidates += len(patterns)
        supports = {p: len(find(sequences, p, gap, empty_gaps, strong)) for p in patterns}
        return {p: support for p, support in supports.items() if support >= minsup}

    while level:
        result.update(level)
        if length == max_length:
            break
        if length == 1:
            gaps = [None, *(alphabet if negatable is None else negatable)]
            joined = [(*p, absent, *q) for p in level for q in level for absent in gaps]
        else:
            joined = [p + q[-2:] for p in level for q in level if p[2:] == q[:-2]]
        level = frequent([p for p in joined if p == positive_form(p)])
        negatives = [p for p in joined if p != positive_form(p)]
        level |= frequent([p for p in negatives if not prune or positive_form(p) in level])
        length += 1
    return result, candidates


# With clock gaps a sequence is a list of (symbol, time), and a gap's limits are times too.


def _may_follow(events, here, there, gap, barred):
    (_, t), (_, u) = events[here], events[there]
    if u <= t or u - t < gap[0] or (gap[1] is not None and u - t > gap[1]):
        return False
    others = [event for at, event in enumerate(events) if at not in (here, there)]
    return not any(symbol in barred and t <= time <= u for symbol, time in others)


def clock_completions(events, pattern, gap, path, used, strong):
    if 2 * len(path) > len(pattern):
        yield tuple(path)
        return
    for position, (symbol, _) in enumerate(events):
        if symbol != pattern[2 * len(path)] or position in used:
            continue
        barred = (pattern[2 * len(path) - 1], *strong)
        if not path or _may_follow(events, path[-1], position, gap, barred):
            yield from clock_completions(events, pattern, gap, [*path, position], used, strong)


def clock_occurrences(sequences, pattern, gap, empty_gaps=False, strong=()):
    found = []
    for number, events in enumerate(sequences, 1):
        used = set()
        while path := next(clock_completions(events, pattern, gap, [], used, strong), None):
            used.update(path)
            found.append((number, tuple(position + 1 for position in path)))
    return found


def open_end_verdict(events, position, symbol, direction, gap, observed):
    """Broken, undecided or holds. Without `observed`, the gap counts positions."""
    low, high = gap
    if observed is None:
        times, observed = range(len(events)), (0, len(events) - 1)
        low, high = low + 1, None if high is None else high + 1
    else:
        times = [time for _, time in events]
    for at, (other, _) in enumerate(events):
        distance = (times[at] - times[position]) * direction
        is_in_window = low <= distance and (high is None or distance <= high)
        if at != position and other == symbol and is_in_window:
            return "broken"
    if high is None or observed[0] <= times[position] + direction * high <= observed[1]:
        return "holds"
    return "undecided"


def open_occurrences(sequences, pattern, before, after, gap, observed, empty_gaps=False, strong=()):
    """(occurrences, number undecided). `observed` has a pair of times or None for each sequence."""
    found, undecided = [], 0
    for number, (events, seen) in enumerate(zip(sequences, observed, strict=True), 1):
        used = set()
        symbols = [symbol for symbol, _ in events]
        for allowed in ({"holds"}, {"holds", "undecided"}):
            if seen is None:
                paths = completions(symbols, pattern, gap, [], set(), empty_gaps, strong)
            else:
                paths = clock_completions(events, pattern, gap, [], set(), strong)
            for path in paths:
                ends = [(path[0], before, -1), (path[-1], after, 1)]
                verdicts = {open_end_verdict(events, *end, gap, seen) for end in ends if end[1]}
                if verdicts <= allowed and not used & set(path):
                    used.update(path)
                    if "undecided" in allowed:
                        undecided += 1
                    else:
                        found.append((number, tuple(position + 1 for position in path)))
    return found, undecided


def held(sequences, pattern, at, gap, empty_gaps=False, strong=(), find=occurrences):
    """Of the negation that is the pattern's part number `at`."""
    relaxed = (*pattern[:at], "never occurs", *pattern[at + 1 :])
    support, out_of = (len(find(sequences, p, gap, empty_gaps, strong)) for p in (pattern, relaxed))
    return support / out_of if out_of else 1


def negations(pattern):
    return [at for at in range(1, len(pattern), 2) if pattern[at] is not None]


def occasions(sequences, terms, before, after, gap, observed, empty_gaps=True, strong=()):
    """{verdict: [(sequence, positions)]} of a rule. Each term is a string of alternatives or None.

    Every choice of positions is looked at, smallest first, once for each verdict.
    """
    found = {"broken": [], "undecided": [], "kept": []}
    for number, (events, seen) in enumerate(zip(sequences, observed, strict=True), 1):

        def verdict(path, events=events, seen=seen):
            if any(events[at][0] not in term for at, term in zip(path, terms[::2], strict=True)):
                return None
            verdicts = set()
            for (here, there), absent in zip(pairwise(path), terms[1::2], strict=True):
                if seen is None:
                    between = [symbol for symbol, _ in events[here + 1 : there]]
                    fits = gap[0] <= len(between) and (gap[1] is None or len(between) <= gap[1])
                    if not fits or set(strong) & set(between):
                        return None
                    if absent and not (between or empty_gaps):
                        return None
                    came = set(absent or "") & set(between)
                else:
                    if not _may_follow(events, here, there, gap, strong):
                        return None
                    came = not _may_follow(events, here, there, gap, list(absent or ""))
                verdicts.add("broken" if came else "holds")
            for at, term, direction in ((path[0], before, -1), (path[-1], after, 1)):
                for symbol in term or "":
                    verdicts.add(open_end_verdict(events, at, symbol, direction, gap, seen))
            # A rule is kept where its pattern's negation is broken.
            if "broken" in verdicts:
                return "kept"
            return "undecided" if "undecided" in verdicts else "broken"

        used = set()
        for wanted, taken in found.items():
            for path in combinations(range(len(events)), len(terms) // 2 + 1):
                if not used & set(path) and verdict(path) == wanted:
                    used.update(path)
                    taken.append((number, tuple(position + 1 for position in path)))
    return found


def by_case(sequences, present, absent, by_count):
    """{verdict: [sequence]} where each sequence with a present symbol is one occasion."""
    found = {"broken": [], "kept": []}
    for number, events in enumerate(sequences, 1):
        due, came = (sum(symbol in term for symbol, _ in events) for term in (present, absent))
        if due:
            found["broken" if came < (due if by_count else 1) else "kept"].append(number)
    return found
