"""Several methods on the same data, and where their results differ."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.late import pl
from onp_core.baselines.methods import GAPLESS, MethodRun, Plan
from onp_core.baselines.running import run_method
from onp_core.export.tables import Sheet, small_sheet
from onp_core.mining.counting import counter_for
from onp_core.mining.match_rules import position_gap
from onp_core.mining.request import Request
from onp_core.mining.threshold import choose_settings
from onp_core.model.database import SequenceDatabase
from onp_core.results.texts import spans


def first_symbols(database: SequenceDatabase, count: int) -> SequenceDatabase:
    return (
        database
        if count >= database.size
        else database.beginnings(np.arange(database.size) < count)
    )


def run_plan(
    database: SequenceDatabase, request: Request, plan: Plan, control: Control = UNWATCHED
) -> Iterator[list[MethodRun]]:
    """All the runs so far, after each one. Every part is mined with the whole data's minsup."""
    position_gap(request.rules.gap, database, "The paper's other methods")
    request = replace(request, time_limit=None)  # the plan has one for each method
    request.check(database)
    settings = choose_settings(counter_for(database, request.rules), request, control)
    own_minsup = {"e-NSP": plan.nsp_minsup, "e-RNSP": plan.rnsp_minsup}
    earlier: list[MethodRun] = []
    for part in range(1, plan.parts + 1):
        data = first_symbols(database, -(-database.size * part // plan.parts))
        runs = []
        for method in plan.methods:
            own = replace(settings, minsup=own_minsup.get(method) or settings.minsup)
            runs.append(run_method(method, data, own, plan.time_limit, control))
            yield [*earlier, *runs]
        control.report("Comparing the results")
        space = "" if database.compact else " "
        runs = with_differences(runs, f"{settings.rules.gap}{space}")
        yield [*earlier, *runs]
        earlier += [replace(run, frame=None) for run in runs]


def with_differences(runs: list[MethodRun], gap_text: str) -> list[MethodRun]:
    """Marks what only one method finds, going by symbols and negations and ignoring the gap."""
    key = pl.col("pattern").str.replace_all(gap_text, "", literal=True)
    frames = {run.method: run.frame for run in runs if run.frame is not None}
    if not frames:
        return runs
    keys = pl.concat(frame.select(key) for frame in frames.values()).to_series()
    is_alone = keys.is_unique() & (len(frames) > 1)
    start = 0
    marked = []
    for run in runs:
        if run.frame is not None:
            frame = run.frame.with_columns(only_here=is_alone.slice(start, len(run.frame)))
            start += len(frame)
            note = run.note
            if "ONP-Miner" in frames and run.method not in ("ONP-Miner", *GAPLESS):
                note = _difference(frame, frames["ONP-Miner"])
            run = replace(run, frame=frame, note=note)
        marked.append(run)
    return marked


def _difference(frame: pl.DataFrame, reference: pl.DataFrame) -> str:
    both = frame.join(reference, on="pattern")
    counts = {
        "more": len(frame) - len(both),
        "fewer": len(reference) - len(both),
        "with another support": int((both["support"] != both["support_right"]).sum()),
    }
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    return f"Against ONP-Miner: {', '.join(parts)}." if parts else "Same as ONP-Miner."


def comparison_sheet(runs: list[MethodRun]) -> Sheet:
    columns = {
        "method": str,
        "status": str,
        "patterns": int,
        "positive": int,
        "negative": int,
        "candidates": int,
        "seconds": float,
        "symbols": int,
        "minsup": int,
        "note": str,
    }
    return small_sheet([[getattr(run, name) for name in columns] for run in runs], **columns)


def method_patterns_sheet(runs: list[MethodRun]) -> Sheet:
    frames = [
        run.frame.with_columns(method=pl.lit(run.method)) for run in runs if run.frame is not None
    ]
    whole = pl.concat(frames, how="diagonal") if frames else pl.DataFrame(schema={"pattern": str})
    return Sheet(len(whole), (whole[span] for span in spans(len(whole))))
