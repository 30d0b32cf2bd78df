"""Running one method under a time limit, on one thread so that times compare methods."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import cache, partial

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import CancelledError
from onp_core.base.late import pl
from onp_core.baselines.containment import ContainmentMiner, Found
from onp_core.baselines.enumeration import BreadthFirst, DepthFirst, JoinWithoutPruning
from onp_core.baselines.methods import FINISHED, GAPLESS, MethodRun
from onp_core.baselines.nettree import NettreeCounter
from onp_core.mining.bitset_counting import BitsetCounter
from onp_core.mining.equal_sequences import FEWEST_SEQUENCES
from onp_core.mining.miner import LimitError, Miner
from onp_core.mining.request import Request
from onp_core.mining.result import FrequentPatterns
from onp_core.mining.settings import Settings
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import written
from onp_core.results.texts import pattern_texts, spans

_MINERS = {"ONP-ALL": JoinWithoutPruning, "ONP-BFS": BreadthFirst, "ONP-DFS": DepthFirst}
_COLUMNS = {"pattern": str, "support": int, "length": int, "negations": int}
_STOPS = {"patterns": "pattern limit", "memory": "memory limit", "cancelled": "time limit"}
_NEEDS_SEVERAL = (
    "e-NSP counts the sequences that contain a pattern, so with one sequence no support is "
    "above 1. Split the data into several."
)


def _mine(
    method: str, database: SequenceDatabase, settings: Settings, control: Control
) -> FrequentPatterns | ContainmentMiner:
    if method in GAPLESS:
        limits = settings.max_length, settings.max_patterns
        gapless = ContainmentMiner(database, settings.minsup, method == "e-RNSP", limits, control)
        gapless.run()
        return gapless
    counter = (NettreeCounter if method == "SRMP-N" else BitsetCounter)(
        database, settings.rules, threads=1
    )
    result = _MINERS.get(method, Miner)(counter, settings, control).run()
    if result.stopped is not None:
        raise LimitError(result.stopped)
    return result


@cache
def _compile(method: str) -> None:
    database = SequenceDatabase.from_sequences(["aba", "ab"] * FEWEST_SEQUENCES)
    _mine(method, database, Request().settings(FEWEST_SEQUENCES), UNWATCHED)


def run_method(
    method: str, database: SequenceDatabase, settings: Settings, time_limit: float, control: Control
) -> MethodRun:
    run = partial(MethodRun, method=method, symbols=database.size, minsup=settings.minsup)
    if method == "e-NSP" and len(database) < 2:
        return run(status="not run", note=_NEEDS_SEVERAL)
    control.report(f"{method}: starting")
    _compile(method)
    started = time.perf_counter()
    timed = Control(
        lambda progress: control.report(f"{method}: {progress.message}", *progress[1:]),
        lambda: time.perf_counter() - started > time_limit or control.cancelled(),
    )
    try:
        outcome = _mine(method, database, settings, timed)
    except (LimitError, CancelledError) as stop:
        control.check()
        return run(status=f"stopped at the {_STOPS[getattr(stop, 'limit', 'cancelled')]}")
    finished = run(
        status=FINISHED, seconds=time.perf_counter() - started, candidates=outcome.candidates
    )
    if isinstance(outcome, FrequentPatterns):
        pieces = (
            _gapped_frame(outcome, np.arange(span.start, span.stop)) for span in spans(len(outcome))
        )
    else:
        pieces = (_gapless_frame(database, found) for found in outcome.found)
    frames = [pl.DataFrame(schema=_COLUMNS)]
    for piece in pieces:
        control.report(f"{method}: listing the patterns")
        frames.append(piece)
    frame = pl.concat(frames).sort(
        "length", "support", descending=[False, True], maintain_order=True
    )
    least_length = 2
    note = ""
    if method == "e-NSP":
        least_length = 1
        note = "Positive patterns include single symbols, as in the paper."
    positive = frame.filter(pl.col("negations") == 0, pl.col("length") >= least_length)
    return replace(
        finished,
        positive=len(positive),
        negative=int((frame["negations"] > 0).sum()),
        frame=frame,
        note=note,
    )


def _gapped_frame(result: FrequentPatterns, rows: np.ndarray) -> pl.DataFrame:
    columns = (
        pattern_texts(result, rows),
        result.supports[rows],
        result.lengths[rows],
        result.negations[rows],
    )
    return pl.DataFrame(dict(zip(_COLUMNS, columns, strict=True)), _COLUMNS)


def _gapless_frame(database: SequenceDatabase, found: Found) -> pl.DataFrame:
    names = pl.Series([sign + written(name) for name in database.alphabet for sign in ("", "¬")])
    name_rows = 2 * found.symbols + np.where(found.is_negated, 1, 0)
    parts = [names.gather(codes) for codes in name_rows.T]
    texts = pl.select(pl.concat_str(parts, separator="" if database.compact else " ")).to_series()
    negations = found.is_negated.sum(axis=1)
    columns = (texts, found.supports, found.symbols.shape[1] - negations, negations)
    return pl.DataFrame(dict(zip(_COLUMNS, columns, strict=True)), _COLUMNS)
