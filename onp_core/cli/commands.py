"""What each command does. Each returns whether its answer is whole."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from onp_core.analysis.families import exceptions
from onp_core.analysis.filters import Filter, passing
from onp_core.analysis.table import tabulate
from onp_core.cli.reading_options import BINNING_NAMES, reading_keywords
from onp_core.cli.terminal import Terminal
from onp_core.database import SequenceDatabase
from onp_core.discretize import Binning, discretize
from onp_core.export import derived, tables
from onp_core.files import refuse_overwriting
from onp_core.mining.matching import match
from onp_core.mining.request import mine_request
from onp_core.mining.settings import Request
from onp_core.reading.loading import read
from onp_core.reading.options import ReadOptions
from onp_core.words import counted


def _load(arguments: Namespace, terminal: Terminal) -> SequenceDatabase:
    if arguments.output:
        refuse_overwriting(arguments.input, arguments.output)
    keywords = reading_keywords(arguments)
    binning = Binning.of(**{name: keywords.pop(name, None) for name in BINNING_NAMES})
    data = read(arguments.input, ReadOptions.of(**keywords), binning.as_numbers, terminal.control)
    database = discretize(data, binning)
    terminal.preface = database.account()
    return database


def _given(arguments: Namespace, kind: Any) -> dict[str, Any]:
    """The fields of a dataclass that have an option of the same name, where one was given."""
    values = {part.name: getattr(arguments, part.name, None) for part in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def _mine(arguments: Namespace, terminal: Terminal) -> bool:
    request, wanted = Request(**_given(arguments, Request)), Filter(**_given(arguments, Filter))
    request.check()
    database, control = _load(arguments, terminal), terminal.control
    database.encode(filter(None, (wanted.present, wanted.negated)))
    result = mine_request(database, request, arguments.threads, control)
    control.check()
    table = tabulate(result, arguments.threads, control)
    chosen = passing(table, wanted, control)
    if arguments.table == "positions":
        sheet = derived.position_sheet(result, chosen)
    elif arguments.table == "features":
        sheet = derived.feature_sheet(result, chosen.nonzero()[0], control)
    else:
        sheet = tables.pattern_sheet(table, chosen.nonzero()[0])
    terminal.write(sheet, arguments.output)
    terminal.say(f"{result.summary()}; {counted(result.candidates, 'candidate')}.")
    terminal.say("" if chosen.all() else f"{int(chosen.sum()):,} of these pass the filters.")
    terminal.say(result.warning())
    return result.complete


def _match(arguments: Namespace, terminal: Terminal) -> bool:
    database = _load(arguments, terminal)
    if arguments.exceptions:
        found = exceptions(database, arguments.pattern)
    else:
        found = match(database, arguments.pattern, empty_gaps=arguments.empty_gaps)
    terminal.write(tables.occurrence_sheet(found), arguments.output)
    terminal.say(
        f"{found.pattern}: {'exceptions' if found.are_exceptions else 'support'} {len(found):,}."
    )
    return True


def _convert(arguments: Namespace, terminal: Terminal) -> bool:
    terminal.write(tables.symbol_sheet(_load(arguments, terminal)), arguments.output)
    terminal.say("")
    return True


COMMANDS: dict[str, Callable[[Namespace, Terminal], bool]] = {
    "mine": _mine,
    "match": _match,
    "convert": _convert,
}
