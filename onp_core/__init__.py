"""Mine one-off negative sequential patterns with gap limits.

The names in `__all__` are the public interface. They load on first use, so that
importing the package, and `onp --help`, stay quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from onp_core.analysis.families import exceptions
    from onp_core.analysis.gap_help import suggest_gap
    from onp_core.baselines.comparison import compare
    from onp_core.control import Progress
    from onp_core.database import SequenceDatabase
    from onp_core.errors import CancelledError, InputError
    from onp_core.mining.matching import Occurrence, Occurrences, match
    from onp_core.mining.request import mine
    from onp_core.mining.result import MiningResult, Row
    from onp_core.pattern import Gap, Pattern
    from onp_core.prediction.calls import backtest, predict
    from onp_core.project.opening import open_project
    from onp_core.reading.loading import load

__version__ = "1.0.0"

_MODULES = {
    "analysis.families": ["exceptions"],
    "analysis.gap_help": ["suggest_gap"],
    "baselines.comparison": ["compare"],
    "control": ["Progress"],
    "database": ["SequenceDatabase"],
    "errors": ["CancelledError", "InputError"],
    "mining.matching": ["Occurrence", "Occurrences", "match"],
    "mining.request": ["mine"],
    "mining.result": ["MiningResult", "Row"],
    "pattern": ["Gap", "Pattern"],
    "prediction.calls": ["backtest", "predict"],
    "project.opening": ["open_project"],
    "reading.loading": ["load"],
}

__all__ = [
    "CancelledError",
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
    "load",
    "match",
    "mine",
    "open_project",
    "predict",
    "suggest_gap",
]


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
