"""What the figures of one row say, in sentences that agree with each other."""

from onp_core.base.words import counted, percent
from onp_core.results.table import Negation, PatternTable

UNSCORABLE = (
    "Shuffling cannot change its figure, as with short sequences, "
    "neighbours, or a symbol that is never near."
)
OLD_SCORES = (
    "These scores are of the old kind, which could take a gap that is seldom empty for an absence."
)


def held_words(support: int, out_of: int) -> str:
    if support > out_of:  # matches are taken from the left, so a negation can make room for more
        more = f"{support - out_of:,} more fit in, as the absence changes which symbols pair up"
        return f"on all {counted(out_of, 'occasion')}, and {more}"
    return f"on {support:,} of {counted(out_of, 'occasion')} ({percent(support / out_of)})"


def _held(table: PatternTable, row: int, negation: Negation) -> str:
    words = held_words(negation.support, negation.out_of)
    if table.result.negations[row] == 1:
        return f"Held {words}"
    return f"The absence in gap {negation.gap + 1} held {words}"


def _chance_words(held: float, chance: float) -> str:
    """With decimals where it would otherwise read the same as Held."""
    if percent(held) != percent(chance):
        return percent(chance)
    points = 100 * (held - chance)
    if abs(points) < 0.005:
        return "about the same"
    return f"{abs(points):.2f} points {'less' if points > 0 else 'more'}"


def evidence(table: PatternTable, row: int) -> str:
    scores = table.scores
    negation = table.shown_negation(row)
    seen = "" if negation is None else _held(table, row, negation)
    if scores is None or table.result.lengths[row] == 1:
        return seen and f"{seen}."
    if scores.are_old:
        return f"{seen}. Its score is of the old kind.".removeprefix(". ")
    if scores.is_empty[row]:
        return f"{seen}. No score. {UNSCORABLE}".removeprefix(". ")
    verdict = "Significant" if scores.significant[row] else "Not significant"
    if table.slight[row]:
        verdict += ", but slight"
    if negation is None:
        return f"Chance gives {scores.chance[row]:,.0f}. {verdict}."
    chance = _chance_words(min(negation.support / negation.out_of, 1), min(scores.chance[row], 1))
    return f"{seen}; chance gives {chance}. {verdict}."


def evidence_beside_exceptions(table: PatternTable, row: int, exceptions: int) -> str:
    """The same if the exceptions are as many as Held misses, and otherwise why they are not."""
    negation = table.shown_negation(row)
    if negation is None or exceptions == negation.out_of - negation.support:
        return evidence(table, row)
    if table.result.negations[row] > 1:
        return "Held counts differently: one negation, while the others hold."
    return "Held counts differently: it pairs the symbols afresh."
