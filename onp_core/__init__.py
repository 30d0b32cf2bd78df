"""Mine one-off negative sequential patterns with gap limits.

The names in `__all__` are the public interface. Each is imported when it is first used, so that
the command starts with no more than it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from onp_core.version import __version__ as __version__

__all__ = [
    "CancelledError",
    "ClockGap",
    "Finding",
    "Findings",
    "Gap",
    "InputError",
    "MiningResult",
    "Occurrence",
    "Occurrences",
    "Pattern",
    "Progress",
    "Row",
    "SequenceDatabase",
    "backtest",
    "compare",
    "exceptions",
    "findings",
    "load",
    "match",
    "mine",
    "open_project",
    "predict",
    "suggest_gap",
]

_NAMES = {
    "api.finding": "findings",
    "api.loading": "load open_project",
    "api.mining": "compare exceptions match mine suggest_gap",
    "api.predicting": "backtest predict",
    "api.result": "MiningResult",
    "control": "Progress",
    "database": "SequenceDatabase",
    "discovery.finding": "Finding Findings",
    "errors": "CancelledError InputError",
    "gaps": "ClockGap Gap",
    "mining.matching": "Occurrence Occurrences",
    "mining.result": "Row",
    "pattern": "Pattern",
}

if TYPE_CHECKING:
    from onp_core.api.finding import findings
    from onp_core.api.loading import load, open_project
    from onp_core.api.mining import compare, exceptions, match, mine, suggest_gap
    from onp_core.api.predicting import backtest, predict
    from onp_core.api.result import MiningResult
    from onp_core.control import Progress
    from onp_core.database import SequenceDatabase
    from onp_core.discovery.finding import Finding, Findings
    from onp_core.errors import CancelledError, InputError
    from onp_core.gaps import ClockGap, Gap
    from onp_core.mining.matching import Occurrence, Occurrences
    from onp_core.mining.result import Row
    from onp_core.pattern import Pattern
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES.items():
            if name in names.split():
                value = globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
