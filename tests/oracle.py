"""The definitions, written as plainly as possible. Shares no code with the product.

A pattern is a tuple: symbol, absent symbol or None, symbol, ...
"""

from collections import Counter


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
    counts = Counter(symbol for sequence in sequences for symbol in sequence)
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
