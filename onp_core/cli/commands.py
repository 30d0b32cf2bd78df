"""What each command does. Each returns whether its answer is whole."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields

from onp_core.analysis.table import tabulate
from onp_core.cli.reading_options import BINNING_NAMES, reading_keywords
from onp_core.cli.terminal import Terminal
from onp_core.database import SequenceDatabase
from onp_core.discretize import Binning, discretize
from onp_core.export import tables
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


def _mine(arguments: Namespace, terminal: Terminal) -> bool:
    given = {part.name: getattr(arguments, part.name, None) for part in fields(Request)}
    request = Request(**{name: value for name, value in given.items() if value is not None})
    result = mine_request(_load(arguments, terminal), request, arguments.threads, terminal.control)
    terminal.control.check()
    table = tabulate(result, arguments.threads, terminal.control)
    terminal.write(tables.pattern_sheet(table), arguments.output)
    terminal.say(f"{result.summary()}; {counted(result.candidates, 'candidate')}.")
    terminal.say(result.warning())
    return result.complete


def _match(arguments: Namespace, terminal: Terminal) -> bool:
    found = match(_load(arguments, terminal), arguments.pattern, empty_gaps=arguments.empty_gaps)
    terminal.write(tables.occurrence_sheet(found), arguments.output)
    terminal.say(f"{found.pattern}: support {len(found):,}.")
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
