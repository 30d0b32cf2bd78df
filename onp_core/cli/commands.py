"""What each command but `mine` does. Each returns whether its answer is whole."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from onp_core.base.errors import InputError
from onp_core.base.setting import from_keywords
from onp_core.base.words import counted
from onp_core.baselines import comparison
from onp_core.baselines.methods import Plan
from onp_core.baselines.reproduction import reproduce
from onp_core.cli.inputs import load_input, load_subject, wants_report
from onp_core.cli.spelling import shell_line
from onp_core.cli.terminal import Terminal
from onp_core.export import derived, tables
from onp_core.export.findings import SHEETS
from onp_core.export.report.page import write_report
from onp_core.findings.search import find_findings
from onp_core.model.gaps import ClockGap
from onp_core.model.overview import stray_notes
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Scheduled
from onp_core.prediction.backtest import run_backtest
from onp_core.prediction.what_next import outlook, place_of
from onp_core.project.reader import is_project
from onp_core.results.circumstances import circumstances
from onp_core.results.gap_help import MOST_COUNTED, count_grid, suggest_clock_gap, suggest_gap
from onp_core.results.outcome import choose_outcome, likely_outcome
from onp_core.rules.check import check, more_with_empty_gaps, occurrences_of
from onp_core.rules.mostly import profile_of
from onp_core.rules.rule import Rule
from onp_core.rules.series.measured import TOO_LITTLE


def _findings(arguments: Namespace, terminal: Terminal) -> bool:
    subject = load_subject(arguments, terminal)
    found = find_findings(
        subject.database, arguments.most, arguments.outcome, terminal.control, subject.dismissed
    )
    # As in the window: short records say little until they have an outcome.
    is_guessed = subject.origin.options.attributes and not is_project(arguments.input)
    is_open = is_guessed and not (found or arguments.outcome or arguments.attributes)
    if is_open and (name := likely_outcome(subject.database)):
        found = find_findings(subject.database, arguments.most, name, terminal.control)
        terminal.preface += (
            f"\nNothing else stands out, so this took {shell_line(['--outcome', name])}."
        )
    if wants_report(arguments):
        write_report(arguments.output, subject, found, terminal.control)
        terminal.say(subject.remark)
    else:
        terminal.write(SHEETS[arguments.table](found), arguments.output)
    if found:
        terminal.say(f"{counted(len(found), 'finding')}.")
    terminal.say("\n".join(found.notes))
    return True


def _match(arguments: Namespace, terminal: Terminal) -> bool:
    database, request = load_input(arguments, terminal)
    pattern = Pattern.parse(arguments.pattern, database.code_of)
    outcome = None if arguments.outcome is None else choose_outcome(database, arguments.outcome)
    checked = check(Rule.matched_as(pattern, request.rules_for(pattern)), database)
    found = checked.misses
    if arguments.exceptions:
        found = occurrences_of(pattern, found.rules, database, are_exceptions=True)
    terminal.write(tables.occurrence_sheet(found), arguments.output)
    terminal.say(
        f"{found.pattern}: {'exceptions' if found.are_exceptions else 'support'} {len(found):,}."
    )
    if found.undecided:
        why = "the window runs past what was observed"
        why += ", or holds a blank" * bool(database.lanes)
        why = TOO_LITTLE if isinstance(pattern, Scheduled) else why
        terminal.say(f"{found.undecided:,} more undecided: {why}.")
    if checked.excused:
        terminal.say(f"{counted(checked.excused, 'occasion')} excused by its clauses.")
    if pattern.has_open_end and isinstance(pattern.gap, ClockGap) and pattern.gap.high is not None:
        terminal.say("\n".join(f"{note}." for note in stray_notes(database)))
    if more := more_with_empty_gaps(found):
        terminal.say(f"{more:,} more with --empty-gaps, where the symbols stand side by side.")
    listed = replace(checked, kept=found) if arguments.exceptions else checked
    if mostly := profile_of(listed, circumstances(database, outcome), arguments.exceptions).mostly:
        terminal.say(f"These are {mostly}.")
    if outcome is not None:
        terminal.say("\n".join([*outcome.notes, str(checked.rates(outcome))]))
    return True


def _convert(arguments: Namespace, terminal: Terminal) -> bool:
    terminal.write(tables.symbol_sheet(load_input(arguments, terminal)[0]), arguments.output)
    terminal.say("")
    return True


def _gaps(arguments: Namespace, terminal: Terminal) -> bool:
    database, request = load_input(arguments, terminal)
    arguments.clock |= bool(database.lanes)
    cells = count_grid(database, request, arguments.exact, terminal.control, arguments.clock)
    rows = [(str(cell.gap), cell.minsup, cell.patterns) for cell in cells]
    terminal.write(tables.small_sheet(rows, gap=str, minsup=int, patterns=int), arguments.output)
    gap, reason = (suggest_clock_gap if arguments.clock else suggest_gap)(database)
    terminal.say(f"An empty count is above {MOST_COUNTED:,}. Suggested gap: {gap}. {reason}")
    if database.has_timed_events and not arguments.clock:
        with suppress(InputError):  # all times may be tied
            gap, reason = suggest_clock_gap(database)
            terminal.say(f"In time: {gap}. {reason} --clock counts patterns for such gaps.")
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
    terminal.say(ahead.likeliest.sentence if ahead.likeliest else "")
    return True


def _backtest(arguments: Namespace, terminal: Terminal) -> bool:
    outcome = run_backtest(*load_input(arguments, terminal), arguments.earlier, terminal.control)
    terminal.write(derived.backtest_sheet(outcome), arguments.output)
    terminal.say(outcome.verdict)
    return True


def _compare(arguments: Namespace, terminal: Terminal) -> bool:
    plan = from_keywords(Plan, vars(arguments))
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
    plan = from_keywords(Plan, vars(arguments))
    is_whole = reproduce(Path(arguments.folder), Path(arguments.output), plan, terminal.control)
    terminal.say(f"Wrote a table and a chart for each section to {arguments.output}.")
    terminal.say("" if is_whole else "Some runs stopped at a limit; the tables say which.")
    return is_whole


COMMANDS: dict[str, Callable[[Namespace, Terminal], bool]] = {
    "findings": _findings,
    "match": _match,
    "convert": _convert,
    "gaps": _gaps,
    "predict": _predict,
    "backtest": _backtest,
    "compare": _compare,
    "reproduce": _reproduce,
}
