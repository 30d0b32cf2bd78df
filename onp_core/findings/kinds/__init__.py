"""The kinds of finding, in the order in which they are listed."""

from typing import Any

from onp_core.findings.finder import Finder
from onp_core.findings.kinds.avoided import AvoidedSymbols
from onp_core.findings.kinds.lapse import MissedRoutines
from onp_core.findings.kinds.missing import SkippedSteps
from onp_core.findings.kinds.outcome import OutcomeLinks
from onp_core.findings.kinds.silence import SilentStreams
from onp_core.findings.kinds.unanswered import UnansweredCauses

FINDERS: list[Finder[Any]] = [
    UnansweredCauses(),
    MissedRoutines(),
    SkippedSteps(),
    SilentStreams(),
    OutcomeLinks(),
    AvoidedSymbols(),
]
