"""Mine one-off negative sequential patterns with gap limits.

The names in `__all__` are the public interface. Each is imported when it is first used, so that
the command starts with no more than it needs.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from onp_core.base.moved import keep_old_paths
from onp_core.base.version import __version__ as __version__

__all__ = [
    "CancelledError",
    "ClockGap",
    "Finding",
    "Findings",
    "Gap",
    "InputError",
    "MiningResult",
    "NamedRule",
    "Occurrence",
    "Occurrences",
    "Pattern",
    "Progress",
    "Row",
    "RuleResult",
    "RuleResults",
    "Rules",
    "SequenceDatabase",
    "backtest",
    "check",
    "compare",
    "exceptions",
    "findings",
    "learn",
    "likeliest",
    "load",
    "match",
    "mine",
    "open_project",
    "predict",
    "read_rules",
    "suggest_gap",
]

_NAMES = {
    "api.checking": "RuleResults Rules check learn read_rules",
    "api.finding": "Findings findings",
    "api.loading": "load open_project",
    "api.mining": "compare exceptions match mine suggest_gap",
    "api.predicting": "backtest likeliest predict",
    "api.result": "MiningResult",
    "base.control": "Progress",
    "model.database": "SequenceDatabase",
    "findings.finding": "Finding",
    "base.errors": "CancelledError InputError",
    "model.gaps": "ClockGap Gap",
    "mining.matching": "Occurrence Occurrences",
    "mining.result": "Row",
    "model.pattern": "Pattern",
    "rules.named": "NamedRule",
    "rules.verdicts": "RuleResult",
}

if TYPE_CHECKING:
    from onp_core.api.checking import RuleResults, Rules, check, learn, read_rules
    from onp_core.api.finding import Findings, findings
    from onp_core.api.loading import load, open_project
    from onp_core.api.mining import compare, exceptions, match, mine, suggest_gap
    from onp_core.api.predicting import backtest, likeliest, predict
    from onp_core.api.result import MiningResult
    from onp_core.base.control import Progress
    from onp_core.base.errors import CancelledError, InputError
    from onp_core.findings.finding import Finding
    from onp_core.mining.matching import Occurrence, Occurrences
    from onp_core.mining.result import Row
    from onp_core.model.database import SequenceDatabase
    from onp_core.model.gaps import ClockGap, Gap
    from onp_core.model.pattern import Pattern
    from onp_core.rules.named import NamedRule
    from onp_core.rules.verdicts import RuleResult
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES.items():
            if name in names.split():
                value = globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    class _Package(ModuleType):
        def __setattr__(self, name: str, value: object) -> None:
            # Importing the folder `findings` would otherwise hide the call of that name.
            if not (name in __all__ and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[__name__].__class__ = _Package
    keep_old_paths()
