"""What each command does. Each returns whether its answer is whole."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from onp_core.analysis.families import exceptions
from onp_core.analysis.filters import Filter, passing
from onp_core.analysis.gap_help import MOST_COUNTED, count_grid, suggest_gap
from onp_core.analysis.surprise import Shuffling, check_shuffleable, scored
from onp_core.analysis.table import UNSCORABLE, tabulate
from onp_core.analysis.utility import weighted, weights_of
from onp_core.baselines import comparison
from onp_core.baselines.methods import Plan
from onp_core.baselines.reproduction import reproduce
from onp_core.cli.inputs import given, load_input
from onp_core.cli.terminal import Terminal
from onp_core.export import derived, tables
from onp_core.mining.matching import match
from onp_core.mining.request import mine_request
from onp_core.prediction.backtest import run_backtest
from onp_core.prediction.what_next import outlook, place_of
from onp_core.words import counted


def _mine(arguments: Namespace, terminal: Terminal) -> bool:
    (database, request), control = load_input(arguments, terminal), terminal.control
    wanted, shuffling = Filter(**given(arguments, Filter)), Shuffling(**given(arguments, Shuffling))
    weights, wants_scores = (
        weights_of(arguments.weights or ""),
        arguments.score or wanted.significant_only,
    )
    database.encode(filter(None, (wanted.present, wanted.negated, *dict(weights))))
    if wants_scores:
        check_shuffleable(database, shuffling)
    result = mine_request(database, request, arguments.threads, control)
    control.check()
    table = weighted(tabulate(result, arguments.threads, control), weights)
    if wants_scores:
        table = scored(table, shuffling, arguments.threads, control)
    chosen = passing(table, wanted, control)
    if arguments.table == "positions":
        sheet = derived.position_sheet(result, chosen)
    elif arguments.table == "features":
        sheet = derived.feature_sheet(result, chosen.nonzero()[0], control)
    else:
        sheet = tables.pattern_sheet(table, chosen.nonzero()[0])
    terminal.write(sheet, arguments.output)
    minsup = "" if isinstance(request.minsup, int) else f" at minsup {result.settings.minsup:,}"
    terminal.say(f"{result.summary()}{minsup}; {counted(result.candidates, 'candidate')}.")
    if table.scores is not None:
        unscored = int((table.scores.is_empty & (result.lengths > 1)).sum())
        terminal.say(f"{int(table.scores.significant.sum()):,} significant at the 5% level.")
        terminal.say(f"{unscored:,} with no score. {UNSCORABLE}" * bool(unscored))
    terminal.say("" if chosen.all() else f"{int(chosen.sum()):,} of these pass the filters.")
    terminal.say(result.warning())
    return result.complete


def _match(arguments: Namespace, terminal: Terminal) -> bool:
    database, request = load_input(arguments, terminal)
    if arguments.exceptions:
        found = exceptions(database, arguments.pattern, strong=request.strong)
    else:
        found = match(
            database, arguments.pattern, empty_gaps=request.empty_gaps, strong=request.strong
        )
    terminal.write(tables.occurrence_sheet(found), arguments.output)
    terminal.say(
        f"{found.pattern}: {'exceptions' if found.are_exceptions else 'support'} {len(found):,}."
    )
    return True


def _convert(arguments: Namespace, terminal: Terminal) -> bool:
    terminal.write(tables.symbol_sheet(load_input(arguments, terminal)[0]), arguments.output)
    terminal.say("")
    return True


def _gaps(arguments: Namespace, terminal: Terminal) -> bool:
    database, request = load_input(arguments, terminal)
    cells = count_grid(database, request, arguments.exact, terminal.control)
    rows = [(str(cell.gap), cell.minsup, cell.patterns) for cell in cells]
    terminal.write(tables.small_sheet(rows, gap=str, minsup=int, patterns=int), arguments.output)
    gap, reason = suggest_gap(database)
    terminal.say(f"An empty count is above {MOST_COUNTED:,}. Suggested gap: {gap}. {reason}")
    return True


def _predict(arguments: Namespace, terminal: Terminal) -> bool:
    database, request = load_input(arguments, terminal)
    ahead = outlook(database, request, place_of(database, arguments.at), terminal.control)
    terminal.write(derived.prediction_sheet(ahead), arguments.output)
    under_way = counted(len(ahead.predictions), "pattern")
    terminal.say(
        f"{under_way} under way, learned from "
        f"{counted(ahead.history.size, 'symbol')} up to the point."
    )
    return True


def _backtest(arguments: Namespace, terminal: Terminal) -> bool:
    outcome = run_backtest(*load_input(arguments, terminal), arguments.earlier, terminal.control)
    terminal.write(derived.backtest_sheet(outcome), arguments.output)
    terminal.say(outcome.verdict)
    return True


def _compare(arguments: Namespace, terminal: Terminal) -> bool:
    plan = Plan(**given(arguments, Plan))
    *_, runs = comparison.run_plan(*load_input(arguments, terminal), plan, terminal.control)
    sheet = (
        comparison.method_patterns_sheet
        if arguments.table == "patterns"
        else comparison.comparison_sheet
    )
    terminal.write(sheet(runs), arguments.output)
    terminal.say(
        "\n".join(dict.fromkeys(f"{run.method}: {run.status}. {run.note}".rstrip() for run in runs))
    )
    return not any(run.status.startswith("stopped") for run in runs)


def _reproduce(arguments: Namespace, terminal: Terminal) -> bool:
    plan = Plan(**given(arguments, Plan))
    is_whole = reproduce(Path(arguments.folder), Path(arguments.output), plan, terminal.control)
    terminal.say(f"Wrote a table and a chart for each section to {arguments.output}.")
    terminal.say("" if is_whole else "Some runs stopped at a limit; the tables say which.")
    return is_whole


COMMANDS: dict[str, Callable[[Namespace, Terminal], bool]] = {
    "mine": _mine,
    "match": _match,
    "convert": _convert,
    "gaps": _gaps,
    "predict": _predict,
    "backtest": _backtest,
    "compare": _compare,
    "reproduce": _reproduce,
}
