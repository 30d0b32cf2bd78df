"""Logs with several rows for one activity, such as its start and its completion."""

from __future__ import annotations

import re
from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.errors import quote_for_message
from onp_core.base.late import pl
from onp_core.base.notes import Note
from onp_core.base.words import listed
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.strays import data_rows
from onp_core.reading.tables.table import Table

_NAMED = ["^life.?cycle.?transition$"]
_STARTS = frozenset({"start", "started", "begin", "began"})
_ENDS = frozenset(
    {"complete", "completed", "end", "ended", "finish", "finished", "stop", "stopped"}
)
# The other transitions of the XES lifecycle model, and failures. None says that the work was done.
_ON_THE_WAY = re.compile(
    "schedule|assign|reassign|withdraw|suspend|resume|(pi|ate)_abort|abort_(activity|case)"
    "|(auto|manual)skip|fail(ed)?|error|abort(ed)?|cancell?(ed)?"
)
_MORE_STEPS = 1.5


def _plain(cell: str | None) -> str:
    return (cell or "").strip().lower()


def are_transitions(cells: list[str]) -> bool:
    """Whether they are words of the lifecycle, and not a process's own."""
    words = set(map(_plain, cells)) - {"", "unknown"}
    return bool(words) and all(map(_ON_THE_WAY.fullmatch, words - _STARTS - _ENDS))


def _transition_column(table: Table, options: ReadOptions) -> int | None:
    """One that is named so, or one in which the first rows pair starts with ends."""
    if options.values or options.columns or options.flags or options.milestones:
        return None
    texts = [at for at, kind in enumerate(table.kinds) if kind in ("text", "empty")]
    if (named := table.best_named(texts, _NAMED)) is not None:
        return named
    activity = [*table.group_indexes(options), *table.value_indexes(options)]
    for index in (at for at in texts if at not in activity):
        if not are_transitions(table.cells(index)):
            continue
        started, ended = (
            {tuple(row[at] for at in activity) for row in table.head if _plain(row[index]) in which}
            for which in (_STARTS, _ENDS)
        )
        if 2 * len(started & ended) > len(started | ended):
            return index
    return None


def _kept(transitions: list[str]) -> list[str]:
    """Those that make an activity count once: its end, or its start in a log with no ends."""
    words = set(map(_plain, transitions))
    if not (are_transitions(transitions) or {"start", "complete"} <= words):
        return transitions
    on_the_way = any(map(_ON_THE_WAY.fullmatch, words))
    if words & _ENDS and (words & _STARTS or on_the_way):
        return [each for each in transitions if _plain(each) in {*_ENDS, ""}]
    if words & _STARTS and on_the_way:
        return [each for each in transitions if _plain(each) in _STARTS]
    return transitions


def _events(table: Table, transition: int, activity: int, control: Control) -> pl.DataFrame:
    """The different pairs of `transition` and `activity`."""
    frame = data_rows(table.fetch([transition, activity], control), [])
    text = pl.all().cast(pl.String).str.strip_chars().fill_null("")
    pairs = frame.select(transition=str(transition), activity=str(activity))
    return pairs.unique(maintain_order=True).select(text).unique(maintain_order=True)


def with_one_row_an_activity(
    table: Table, options: ReadOptions, notes: list[str], control: Control
) -> ReadOptions:
    """With the conditions that keep an activity from counting at each of its transitions."""
    index, values = _transition_column(table, options), table.value_indexes(options)
    if index is None:
        return options
    name = table.names[index]
    if index in values[1:]:
        notes.append(
            Note("Each step is an activity together with its lifecycle transition", "value")
        )
    if index in table.used_by(options):
        return options
    events = _events(table, index, next(iter(values), index), control)
    present = events["transition"].unique(maintain_order=True).to_list()
    kept = _kept(present)
    if len(present) == 1:
        notes.append(f"Every event's lifecycle transition is {listed(present)}, so all stay")
    elif present and kept == present:
        notes.append(
            Note(
                f"Events of every lifecycle transition stay: {listed(present)}. "
                f"To choose, keep the rows where {quote_for_message(f'{name}={present[0]}')}",
                "where",
            )
        )
    if kept == present:
        return options
    others = [each for each in present if each not in kept]
    notes.append(
        Note(
            f"Only the lifecycle transition {listed(kept[:1])} is read, not {listed(others)}. For "
            f"others, give a condition like {name}={others[0]} for each",
            "where",
        )
    )
    done = set(events.filter(pl.col("transition").is_in(kept))["activity"])
    if values and (never := sorted(set(events["activity"]) - done - {""})):
        notes.append(f"Never completed, and so left out: {listed(never)}")
    where = (*options.where, *(f"{name}={each}" for each in kept))
    return replace(options, where=where, sampling=options.sampling or "events")


def with_telling_transitions(table: Table, options: ReadOptions, control: Control) -> ReadOptions:
    """Some logs have a few broad activities, and their real steps in the transition."""
    index, values = _transition_column(table, options), table.value_indexes(options)
    if index is None or len(values) != 1 or index in table.used_by(options):
        return options
    events = _events(table, index, values[0], control)
    present = events["transition"].unique().to_list()
    if _kept(present) != present or len(events) < _MORE_STEPS * events["activity"].n_unique():
        return options
    return replace(options, value=f"{options.value}+{table.names[index]}")
