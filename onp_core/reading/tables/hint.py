"""What to say when a table is given with no shape: a guess, tried before it is offered."""

from dataclasses import replace

from onp_core.base.control import Control
from onp_core.base.errors import InputError, Mention
from onp_core.reading.options import ReadOptions
from onp_core.reading.sequences.assembling import assemble
from onp_core.reading.tables.shapes import read_table
from onp_core.reading.tables.table import Table

_ASK = (
    "Say what to read with ",
    Mention("value"),
    ", ",
    Mention("columns"),
    " or ",
    Mention("flags"),
    ". ",
)
_GUESSED = ("time", "group", "value", "columns", "flags", "split", "missing")
_TWO_MEANINGS = ("date_order", "decimal")
_LONGEST_LIST = 6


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
    while True:
        try:
            readings = read_table(table, guess, as_numbers, [], control)
            assemble(readings, guess, [], control)
            break
        except InputError as problem:
            choice = _way_out(problem, guess)
            if choice is None:
                return InputError(*_ASK, "The likeliest, ", *hint, ", fails: ", *problem.parts)
            guess = replace(guess, **{choice.setting: choice.value})  # type: ignore[arg-type]
            hint.append(choice)
            doubts += [*problem.parts, " "]
    if readings.symbols is None and as_numbers is None:
        hint.append(Mention("bins", "auto"))
    return InputError(*_ASK, *doubts, "Perhaps: ", *hint)


def _way_out(problem: InputError, options: ReadOptions) -> Mention | None:
    """The first of the choices that a file with two meanings leaves."""
    for part in problem.parts:
        is_choice = isinstance(part, Mention) and part.setting in _TWO_MEANINGS and part.value
        if is_choice and isinstance(part, Mention) and not getattr(options, part.setting):
            return part
    return None


def _as_typed(table: Table, setting: str, value: str | tuple[str, ...]) -> object:
    if isinstance(value, str):
        return _one_line(value)
    if setting in ("columns", "flags") and len(value) > _LONGEST_LIST:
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
