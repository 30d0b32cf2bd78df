"""What to say when a table is given with no shape: a guess, tried before it is offered."""

import re
from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.notes import Note, plain_text
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import Sequences
from onp_core.reading.options import SHAPES, ReadOptions
from onp_core.reading.sequences.assembling import assemble
from onp_core.reading.tables.shapes import read_table
from onp_core.reading.tables.table import Table

_ASK = (
    "Say what to read with ",
    Mention("value"),
    ", ",
    Mention("columns"),
    ", ",
    Mention("milestones"),
    " or ",
    Mention("flags"),
    ". ",
)
_GUESSED = ("time", "group", *SHAPES, "every", "differences", "split", "missing")
_TWO_MEANINGS = ("date_order", "decimal")
_LONGEST_LIST = 6
_ENOUGH_TO_JUDGE = 30


def asking_for_a_shape(
    table: Table, given: ReadOptions, guess: ReadOptions, as_numbers: bool | None, control: Control
) -> InputError:
    """Its hint is what to add to `given`."""
    hint = [
        Mention(name, _as_typed(table, name, value))
        for name in _GUESSED
        if (value := getattr(guess, name)) != getattr(given, name)
    ]
    doubts: list[str | Mention] = []
    for note in table.notes:
        if isinstance(note, Note) and "sheet" in note.settings and not given.sheet:
            doubts += [f"{note.plain}; ", Mention("sheet"), " chooses another. "]
    if question := question_about(guess):
        doubts += [f"{plain_text(question)}. "]
    while True:
        try:
            readings = read_table(table, guess, as_numbers, [], control)
            data = assemble(readings, guess, [], control)
            if flaw := flaw_of(data):
                raise InputError(flaw)
            break
        except InputError as problem:
            choice = _way_out(problem, guess)
            if choice is None:
                return InputError(*_ASK, "The likeliest, ", *hint, ", fails: ", *problem.parts)
            guess = replace(guess, **{choice.setting: choice.value})  # type: ignore[arg-type]
            hint.append(choice)
            doubts += [*problem.parts, " "]
    if data.values is not None and as_numbers is None:
        hint.append(Mention("bins", "auto"))
    return InputError(*_ASK, *doubts, "Perhaps: ", *hint)


def flaw_of(data: Sequences) -> str | None:
    """Why data that could be read has no patterns to find, which shows a guess to be wrong."""
    if data.size < _ENOUGH_TO_JUDGE:
        return None
    if len(data) > 0.9 * data.size:
        return "Nearly every value would be a sequence by itself."
    if data.values is not None:
        return None if data.value_range[0] < data.value_range[1] else "Every value is the same."
    is_varied = isinstance(data, SequenceDatabase) and len(data.alphabet) > 0.9 * data.size
    return "Hardly any value comes twice." if is_varied else None


def question_about(guess: ReadOptions) -> str:
    """Columns like PAY_0 and PAY_6 may count up or back, and no file says which."""
    if not guess.columns or not all(
        re.fullmatch(r"[^\W\d]{2,}[-_ .]?\d\d?", name) for name in guess.columns
    ):
        return ""
    first, last = (quote_for_message(guess.columns[at]) for at in (0, -1))
    return Note(f"Does time run from {first} to {last}? If not, reverse the columns", "columns")


def _way_out(problem: InputError, options: ReadOptions) -> Mention | None:
    """The first of the choices that a file with two meanings leaves."""
    for part in problem.parts:
        is_choice = isinstance(part, Mention) and part.setting in _TWO_MEANINGS and part.value
        if is_choice and isinstance(part, Mention) and not getattr(options, part.setting):
            return part
    return None


def _as_typed(table: Table, setting: str, value: bool | str | tuple[str, ...]) -> object:
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return _one_line(value)
    if setting in SHAPES and len(value) > _LONGEST_LIST:
        value = _as_ranges(table, value)
    names = tuple(map(_one_line, value))
    return names[0] if len(names) == 1 and not {",", '"'} & set(names[0]) else names


def _as_ranges(table: Table, names: tuple[str, ...]) -> tuple[str, ...]:
    index_of = {name: at for at, name in enumerate(table.names)}
    runs: list[list[str]] = []
    for name in names:
        if runs and index_of[name] == index_of[runs[-1][-1]] + 1:
            runs[-1].append(name)
        else:
            runs.append([name])
    short: list[str] = []
    for run in runs:
        ends = f"{run[0]}:{run[-1]}"
        is_clear = len(run) > 2 and table.indexes([ends]) == [index_of[name] for name in run]
        short += [ends] if is_clear else run
    return tuple(short)


def _one_line(name: str) -> str:
    return " ".join(name.splitlines())
