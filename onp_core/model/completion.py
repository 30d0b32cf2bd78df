"""Completing the name that is being typed in a pattern."""

import re
from collections.abc import Sequence
from typing import NamedTuple

# What is finished: quoted names, gaps, negation signs, ( and |. The rest may start a name.
_FINISHED = re.compile(r'(?:[^"\[!¬(|]*+(?:"(?:[^"]|"")*+"|\[[^\]]*+\]|[!¬(|]))*+\s*')
_MOST_OFFERED = 50
_MOST_WORDS = 12


class Completion(NamedTuple):
    start: int
    """Where the text that a name would replace begins."""
    names: list[str]


def completion(typed: str, alphabet: Sequence[str]) -> Completion:
    """Names that begin as the end of the text does, and then those with a later word that does."""
    finished = _FINISHED.match(typed)
    assert finished is not None
    rest = typed[finished.end() :]
    if "[" in rest.partition('"')[0]:
        return Completion(len(typed), [])
    if '"' in rest:
        starts = [finished.end() + rest.index('"')]
    else:
        starts = [finished.end() + word.start() for word in re.finditer(r"\S+", rest)]
    for start in starts[-_MOST_WORDS:]:
        wanted = typed[start:].removeprefix('"').replace('""', '"').casefold()
        fitting = [name for name in alphabet if f" {wanted}" in f" {name.casefold()}"]
        if fitting:
            fitting.sort(key=lambda name: not name.casefold().startswith(wanted))
            return Completion(start, fitting[:_MOST_OFFERED])
    return Completion(len(typed), [])
