"""The one colour that each symbol has, in the window and in files. Colours are "#rrggbb"."""

import numpy as np

from onp_core.model.database import SequenceDatabase

# Stops of viridis, whose lightness rises evenly, without its darkest end.
_ORDERED = ("#4b3d8f", "#38609a", "#27808e", "#1fa287", "#4fc46a", "#a5db36", "#f6e225")
# Okabe and Ito's colours, then Paul Tol's: both sets are safe for the colour-blind.
CATEGORIES = (
    "#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#0072b2", "#f0e442", "#d55e00", "#999933",
    "#44aa99", "#aa4499", "#ddcc77", "#6655bb", "#117733", "#cc6677", "#99ddff", "#882255",
    "#bbcc33", "#ffaabb", "#77aadd", "#aaaaaa",
)  # fmt: skip


def _parts(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def ordered_colour(share: float) -> str:
    place = min(max(share, 0), 1) * (len(_ORDERED) - 1)
    before = min(int(place), len(_ORDERED) - 2)
    onward = place - before
    pairs = zip(_parts(_ORDERED[before]), _parts(_ORDERED[before + 1]), strict=True)
    return "#" + bytes(round(high * onward + low * (1 - onward)) for low, high in pairs).hex()


def bin_colour(database: SequenceDatabase, index: int) -> str:
    """Merged bins have the colour of the lowest."""
    first = database.bins.index(database.bins[index]) if database.fates else index
    return ordered_colour(first / max(len(database.bins) - 1, 1))


def symbol_colours(database: SequenceDatabase) -> list[str]:
    """By code. The commonest categories get the most distinct colours."""
    if database.lanes:
        by_lane = [
            dict(zip(each.alphabet, symbol_colours(each), strict=True)) for each in database.binned
        ]
        parts = map(database.lane_and_label, database.alphabet)
        return [CATEGORIES[-1] if lane < 0 else by_lane[lane][label] for lane, label in parts]
    ranks = np.argsort(np.argsort(-database.counts, kind="stable"))
    colours = [CATEGORIES[rank] for rank in (ranks % len(CATEGORIES)).tolist()]
    for index, name in enumerate(database.bins):
        if name in database.code_of:
            colours[database.code_of[name]] = bin_colour(database, index)
    return colours


def ink_on(colour: str) -> str:
    red, green, blue = _parts(colour)
    return "#10141c" if 0.299 * red + 0.587 * green + 0.114 * blue > 0.53 * 255 else "#ffffff"
