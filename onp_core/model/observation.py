"""When events were observed. A few stray dates, such as a mistyped year, do not move that."""

import numpy as np

from onp_core.model.attributes import Array

_LEAST_EVENTS = 100  # fewer do not show how long a lull can be
_TAIL = 0.05  # more events than this, after any silence, are the log going on
_FEW_EVENTS = 5  # or this share of a large log; more after a mere pause are the log going on too
_FEW_SHARE = 0.001


def observed_span(micros: Array) -> tuple[int, int]:
    """The first and the last time that is no stray."""
    rising = np.sort(micros)
    return -_last_before_strays(-rising[::-1]), _last_before_strays(rising)


def _last_before_strays(rising: Array) -> int:
    """Strays come after a silence that the log gives no other example of.

    It lasts longer than the twentieth of the events before it took, so a log that thins out has
    none. It is twice the longest in the body of the log, so a weekend is none either. That allows
    a few strays, and a silence ten times as long allows ten times as many.
    """
    if len(rising) < _LEAST_EVENTS:
        return int(rising[-1])
    tail = int(_TAIL * len(rising))
    later = np.arange(tail, 0, -1)
    lasts = len(rising) - 1 - later
    longest_lull = np.diff(rising[tail:-tail]).max()
    usual = np.maximum(rising[lasts] - rising[lasts - tail], 2 * longest_lull)
    needed = usual * np.maximum(later / max(_FEW_SHARE * len(rising), _FEW_EVENTS), 1)
    is_far = (rising[lasts + 1] - rising[lasts] > needed) & (usual > 0)
    return int(rising[lasts[is_far][0] if is_far.any() else -1])
