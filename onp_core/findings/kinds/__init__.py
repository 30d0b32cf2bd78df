"""The kinds of finding, in the order in which they are listed."""

from typing import Any

from onp_core.findings.finder import Finder
from onp_core.findings.kinds.avoided import AvoidedSymbols
from onp_core.findings.kinds.missing import SkippedSteps
from onp_core.findings.kinds.outcome import OutcomeLinks

FINDERS: list[Finder[Any]] = [
    SkippedSteps(),
    OutcomeLinks(),
    AvoidedSymbols(),
]
