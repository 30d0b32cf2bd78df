"""A whole sequence written in one line or cell, as in "home > basket > pay"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from statistics import median

from onp_core.base.late import pl

# Not the > of a tag, a comparison or a range like ">5".
ARROW = r"\s+(?:-{0,2}>{1,2}|=>|[→»›])\s+|-{1,2}>|[→»]"
_BARE_ARROW = r"\w>[^\W\d]"
_BRACKETED = re.compile(r"\[[^\[\]{}]*\]")
_IN_BRACKETS = r"""^\[['"]?|['"]?,\s*['"]?|['"]?\]$"""


def arrow_in(texts: Sequence[str]) -> str | None:
    """A pattern for what parts the steps, if many of the texts have arrows."""
    spaced = sum(bool(re.search(ARROW, text)) for text in texts)
    bare = sum(bool(re.search(_BARE_ARROW, text)) and "<" not in text for text in texts)
    if 4 * max(spaced, bare) <= len(texts):
        return None
    return ARROW if spaced >= bare else ">"


def path_mark(cells: Sequence[str]) -> str | None:
    """As `arrow_in`, but cells may also hold lists in brackets, or long runs of a few words."""
    cells = [cell for cell in cells if cell]
    if not cells:
        return None
    words = [cell.split() for cell in cells]
    repeats = sum(len(each) - len(set(each)) for each in words)
    are_runs = median(map(len, words)) >= 5 and 4 * repeats > sum(map(len, words))
    if all(map(_BRACKETED.fullmatch, cells)):
        mark = _IN_BRACKETS
    else:
        mark = arrow_in(cells) or (r"\s+" if are_runs else "")
    return mark if mark and _are_journeys([re.split(mark, cell) for cell in cells]) else None


def _are_journeys(paths: list[list[str]]) -> bool:
    """Not pairs such as "Temp > 80", nor the branches of a tree such as "Home > Shoes > Boots"."""
    paths = [list(filter(None, path)) for path in paths]
    ways = {(step, *path[:at][-1:]) for path in paths for at, step in enumerate(path)}
    return max(map(len, paths)) > 2 and len(ways) > len({way[0] for way in ways})


def split_paths(cells: pl.Series, mark: str) -> pl.Series:
    steps = cells.str.replace_all(mark, "\x1f").str.split("\x1f")
    return steps.list.eval(pl.element().filter(pl.element().str.strip_chars() != ""))
