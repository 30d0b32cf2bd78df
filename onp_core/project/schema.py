"""project.json. An array is given as the name of its member in the zip file.

These records, and the settings classes in them, are the file format. A new field needs a
default; any other change needs a new VERSION and a migration.
"""

from dataclasses import dataclass, field
from typing import Any

from onp_core.mining.request import Request
from onp_core.mining.result import Stop
from onp_core.mining.settings import Settings
from onp_core.model.binning import Binning
from onp_core.project.model import View
from onp_core.reading.origin import Origin
from onp_core.results.shuffling import Shuffling
from onp_core.results.utility import Weights
from onp_core.rules.file.writer import SeenFile
from onp_core.rules.usual import Usual
from onp_core.symbols.meanings import Meanings

FORMAT = "onp-studio-project"
VERSION = 8
MANIFEST = "project.json"


@dataclass(frozen=True, kw_only=True)
class SymbolsRecord:
    codes: str
    alphabet: tuple[str, ...]
    labels: dict[str, str]
    cuts: tuple[float, ...] | None
    bins: tuple[str, ...]
    ranges: tuple[str, ...] = ()
    binning: Binning | None
    fates: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, kw_only=True)
class AttributeRecord:
    name: str
    levels: tuple[str, ...]
    codes: str
    changes: bool
    is_ordered: bool
    distinct: int


@dataclass(frozen=True, kw_only=True)
class LaneRecord:
    name: str
    number: int
    values: str
    symbols: tuple[str, ...] | None


@dataclass(frozen=True, kw_only=True)
class WovenRecord:
    """The symbols of several series. The record that holds it is of their steps."""

    lanes: tuple[SymbolsRecord, ...]
    """Their codes are by step, with -1 where the column has no symbol."""
    alphabet: tuple[str, ...]
    binning: Binning
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class SequencesRecord:
    offsets: str
    values: str | None
    times: str | None
    instants: str | None = None
    """None where they are `times`."""
    case_edges: str | None = None
    names: str | None
    groups: tuple[str, str, str | None] | None = None
    """Codes, first steps and names."""
    attributes: tuple[AttributeRecord, ...] = ()
    step: float | None
    is_regular: bool | None = None
    """None in version 1."""
    sampling: str | None = None
    until: int | None = None
    row_span: tuple[int, int] | None = None
    quantity: str
    notes: tuple[str, ...]
    reading: dict[str, Any] | None = None
    """None before version 7, where the origin's options stand in."""
    symbols: SymbolsRecord | None
    lanes: tuple[LaneRecord, ...] = ()
    skips_blanks: bool = False
    woven: WovenRecord | None = None


@dataclass(frozen=True, kw_only=True)
class ResultRecord:
    database: int
    request: Request
    settings: Settings
    levels: tuple[tuple[str, str], ...]
    """Terms and supports."""
    candidates: int
    seconds: float
    stopped: Stop | None
    forms: str
    sequences: str
    out_of: str | None = None
    """What each negation's Held is a share of. If it is missing, it is counted on opening."""
    scores: tuple[str, str, str] | None
    weakest: str | None = None
    """Each pattern's least surprising negation. Scores without it are of the old kind."""


@dataclass(frozen=True)
class RuleRecord:
    pattern: str
    """As `onp match` takes it, with spaces."""
    empty_gaps: bool
    strong: tuple[str, ...]
    meanings: Meanings
    usual: Usual | None = None


@dataclass(frozen=True)
class StarRecord:
    rule: RuleRecord
    note: str
    name: str = ""
    tolerate: str = "0%"
    allow_chance: bool = False
    written: str = ""


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format: str
    version: int
    origin: Origin
    exact_path: str | None = None
    """The source's path, percent-encoded, where it is not UTF-8 and so no JSON text."""
    sequences: tuple[SequencesRecord, ...]
    data: int
    database: int
    """Both index `sequences`."""
    request: Request
    weights: Weights
    shuffling: Shuffling
    result: ResultRecord | None
    stars: tuple[StarRecord, ...]
    rules_file: SeenFile = field(default_factory=SeenFile)
    deadlines: tuple[RuleRecord, ...] = ()
    """Only in versions 3 to 6. They open as stars."""
    dismissed: tuple[RuleRecord, ...] = ()
    selection: RuleRecord | None = None
    view: View
