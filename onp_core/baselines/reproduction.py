"""Sections 5.3 to 5.6 of the paper, run again, with its figures beside ours."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from onp_core.base.control import Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import cause_of, check_target
from onp_core.base.words import listed
from onp_core.baselines import published
from onp_core.baselines.comparison import first_symbols, run_plan
from onp_core.baselines.methods import FINISHED, GAPLESS, MethodRun, Plan
from onp_core.baselines.published import Experiment
from onp_core.export.charts import Panel, write_bar_charts
from onp_core.export.table_file import write_table
from onp_core.export.tables import small_sheet
from onp_core.mining.request import Request
from onp_core.mining.run import mine_request
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.reading.options import ReadOptions
from onp_core.reading.pipeline import read_database
from onp_core.results.positions import position_counts

_CASE_STUDY = "5.6-case-study"
_MEASURES = {"patterns": int, "positive": int, "negative": int, "candidates": int, "seconds": float}

Outcome = tuple[Experiment, MethodRun, dict[str, float]]


def _datasets(folder: Path) -> dict[str, SequenceDatabase]:
    files = {path.name.lower(): path for path in folder.glob("*")}
    wanted = dict.fromkeys(
        each.dataset
        for section in (*published.SECTIONS.values(), [published.CASE_STUDY])
        for each in section
    )
    if absent := [f"{name}.txt" for name in wanted if f"{name.lower()}.txt" not in files]:
        raise InputError(f"The folder {quote_for_message(folder, 200)} lacks {listed(absent, 11)}.")
    return {
        name: read_database(
            files[f"{name.lower()}.txt"],
            ReadOptions(format="characters"),
            Binning.of(alphabet=published.DECLARED.get(name)),
        )
        for name in wanted
    }


def _run_section(
    section: str, datasets: dict[str, SequenceDatabase], plan: Plan, control: Control
) -> Iterator[Outcome]:
    for experiment in published.SECTIONS[section]:
        minsup, *own = experiment.minsups
        chosen = replace(plan, methods=published.GAPPED)
        if own:
            chosen = replace(
                plan, methods=("ONP-Miner", *GAPLESS), nsp_minsup=own[0], rnsp_minsup=own[1]
            )
        database = datasets[experiment.dataset]
        database = first_symbols(database, experiment.symbols or database.size)
        *_, runs = run_plan(database, Request(gap=experiment.gap, minsup=minsup), chosen, control)
        for run in runs:
            yield (
                experiment,
                replace(run, frame=None),
                published.figures(section, experiment, run.method),
            )


def _stem(section: str) -> str:
    return section.lower().replace(" ", "-")


def _write_section(section: str, outcomes: list[Outcome], output: Path) -> None:
    stem = _stem(section)
    columns = {"data": str, "method": str, "status": str, "minsup": int}
    for measure, kind in _MEASURES.items():
        columns |= {measure: kind, f"published_{measure}": kind}
    rows = [
        [
            experiment.name,
            run.method,
            run.status,
            run.minsup,
            *(each for name in _MEASURES for each in (getattr(run, name), figures.get(name))),
            run.note,
        ]
        for experiment, run, figures in outcomes
    ]
    write_table(small_sheet(rows, **columns, note=str), output / f"{stem}.csv")
    panels = {
        name.capitalize(): [
            (experiment.name, run.method, getattr(run, name), figures.get(name))
            for experiment, run, figures in outcomes
        ]
        for name in _MEASURES
    }
    caption = "Published seconds are from another computer and program."
    write_bar_charts(output / f"{stem}.png", f"Section {section}. {caption}", panels)


def _case_study(database: SequenceDatabase, output: Path) -> None:
    study = published.CASE_STUDY
    result = mine_request(database, Request(gap=study.gap, minsup=study.minsups[0]))
    is_long = result.lengths == 3
    is_negative = result.negations > 0
    kinds = (
        result.lengths > 1,
        result.lengths == 2,
        is_long,
        is_long & ~is_negative,
        is_long & is_negative,
    )
    counts: Panel = [
        (name, "ONP-Miner", int(np.count_nonzero(kind)), figure)
        for (name, figure), kind in zip(published.CASE_STUDY_COUNTS.items(), kinds, strict=True)
    ]
    panels = {"Patterns": counts}
    for each in position_counts(result, 3, is_negative):
        figure = published.TABLE_5.get(each.spot.first, [{}] * 5)[each.spot.term].get(
            each.spot.symbol
        )
        label = f"{each.place}: {each.holds}"
        panels.setdefault(f"Table 5, first symbol {each.spot.first}", []).append(
            (label, "ONP-Miner", each.patterns, figure)
        )
    rows = [
        (title, label, ours, theirs)
        for title, panel in panels.items()
        for label, _, ours, theirs in panel
    ]
    write_table(
        small_sheet(rows, table=str, entry=str, patterns=int, published_patterns=int),
        output / f"{_CASE_STUDY}.csv",
    )
    write_bar_charts(output / f"{_CASE_STUDY}.png", "Section 5.6 Case study", panels)


def reproduce(folder: Path, output: Path, plan: Plan, control: Control) -> bool:
    """Writes a table and a chart for each section. Returns whether every run finished."""
    datasets = _datasets(folder)
    all_finished = True
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {quote_for_message(output, 200)}: {cause_of(error)}."
        ) from None
    for stem in (*map(_stem, published.SECTIONS), _CASE_STUDY):
        check_target(output / f"{stem}.csv")
        check_target(output / f"{stem}.png")
    for section in published.SECTIONS:
        outcomes = list(_run_section(section, datasets, plan, control))
        _write_section(section, outcomes, output)
        all_finished &= all(run.status == FINISHED for _, run, _ in outcomes)
    _case_study(datasets[published.CASE_STUDY.dataset], output)
    return all_finished
