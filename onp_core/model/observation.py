"""When events were observed. A few stray dates, such as a mistyped year, do not move that."""

import numpy as np

from onp_core.model.attributes import Array

_LEAST_EVENTS = 100
# At most a thousandth of the events are strays, but in a small log a whole case can be.
_MOST_STRAYS = 0.001
_STRAYS_IN_A_SMALL_LOG = 5
_TAIL = 0.05


def observed_span(micros: Array) -> tuple[int, int]:
    """The first and the last time that is no stray."""
    rising = np.sort(micros)
    return -_last_before_strays(-rising[::-1]), _last_before_strays(rising)


def _last_before_strays(rising: Array) -> int:
    """Strays come after a silence that the log gives no other example of.

    It lasts longer than the twentieth of the events before it took, so a log that thins out has
    none. It is twice the longest in the body of the log, so a weekend is none either.
    """
    if len(rising) < _LEAST_EVENTS:
        return int(rising[-1])
    tail = int(_TAIL * len(rising))
    most = max(int(_MOST_STRAYS * len(rising)), _STRAYS_IN_A_SMALL_LOG)
    lasts = np.arange(len(rising) - 1 - most, len(rising) - 1)
    longest_lull = np.diff(rising[tail:-tail]).max()
    usual = np.maximum(rising[lasts] - rising[lasts - tail], 2 * longest_lull)
    is_far = (rising[lasts + 1] - rising[lasts] > usual) & (usual > 0)
    return int(rising[lasts[is_far][0] if is_far.any() else -1])
