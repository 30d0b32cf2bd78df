"""From the arguments to the data and settings that a command works on."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.base.files import check_target, is_stream
from onp_core.base.setting import changed_keywords, from_keywords, settings_of
from onp_core.cli.spelling import flag_words, shell_line
from onp_core.cli.terminal import Terminal
from onp_core.export.report.subject import Subject
from onp_core.export.table_file import check_table_target
from onp_core.findings.telling_columns import with_telling_columns
from onp_core.mining.request import Request
from onp_core.model.binning import ALL_COLUMNS, BY_COLUMN, Binning, BinOptions, by_column
from onp_core.model.database import SequenceDatabase
from onp_core.project.model import Project
from onp_core.project.reader import is_project, read_project, source_has_changed
from onp_core.reading.clues import offers_more
from onp_core.reading.files.source import read_source
from onp_core.reading.guessing import read_by_guessing
from onp_core.reading.options import ReadOptions
from onp_core.reading.origin import Origin
from onp_core.reading.pipeline import read_database
from onp_core.reading.preview import Attempt
from onp_core.results.outcome import WEEKEND, column_of

Reading = tuple[SequenceDatabase, ReadOptions]
# `match` must read a file as `findings` does, to list the same misses.
_GUESSING = ("findings", "match", "learn")
_TABLE_OF_THE_REPORT = {"findings": "findings", "check": "rules"}


def wants_report(arguments: Namespace) -> bool:
    is_a_page = Path(arguments.output or "").suffix.lower() in (".html", ".htm")
    return is_a_page and arguments.command in _TABLE_OF_THE_REPORT


def check_output(arguments: Namespace, *sources: str | None) -> None:
    if arguments.output in (None, "-"):
        return
    if not wants_report(arguments):
        check_table_target(arguments.output, *sources)
    elif arguments.table != _TABLE_OF_THE_REPORT[arguments.command]:
        raise InputError(
            Mention("table", arguments.table), " is a table, and a name in .html is for the report."
        )
    else:
        check_target(arguments.output, *sources)


def _fill_in(given: dict[str, Any], project: Project) -> None:
    """Options that were not given take the project's values."""
    saved = changed_keywords(project.request) | changed_keywords(project.shuffling)
    if given.get("minsup") is not None or given.get("top") is not None:
        saved |= {"minsup": None, "top": None}
    saved["weights"] = project.weights
    saved["score"] = project.mined is not None and project.mined.table.scores is not None
    for keyword, value in saved.items():
        if given.get(keyword) is None:
            given[keyword] = value


def _from_project(arguments: Namespace, terminal: Terminal) -> Subject:
    given = vars(arguments)
    for each in (*settings_of(ReadOptions), *settings_of(BinOptions)):
        if given[each.keyword] is not None:
            raise InputError(
                "A project holds its data as read, so ", Mention(each.keyword), " does not apply."
            )
    project = read_project(arguments.input, terminal.control)
    check_output(arguments, project.origin.path)
    _fill_in(given, project)
    if arguments.command == "findings" and arguments.outcome is None:
        arguments.outcome = project.view.outcome
    terminal.preface = project.database.account()
    if source_has_changed(project.origin, arguments.input, terminal.control):
        name = quote_for_message(project.origin.name)
        warning = f"{name} has changed since; this is the data as it was saved."
        terminal.preface = f"{warning}\n{terminal.preface}"
    return Subject(
        origin=project.origin,
        database=project.database,
        stars=project.stars,
        dismissed=project.dismissed,
        request=from_keywords(Request, given),
        weights=project.weights,
        shuffling=project.shuffling,
        mined=None if project.mined is None else project.mined.table,
        arrangement=project.view.arrangement,
    )


def _with_outcome(
    read: Callable[[ReadOptions], Reading], options: ReadOptions, outcome: str | None
) -> Reading:
    """The outcome's column is kept, whether or not it is among the attributes."""
    column = column_of(outcome or "")
    if not column or {column, outcome} & set(options.attributes):
        return read(options)
    try:
        return read(replace(options, attributes=(*options.attributes, column)))
    except InputError:
        if column.casefold() != WEEKEND:
            raise
    return read(options)  # no column has that name, so it follows from the times


def guess_line(given: dict[str, Any], used: ReadOptions, database: SequenceDatabase) -> str:
    """All the reading options, to paste into another command, if any of them was guessed."""
    own = {keyword: by_column(keyword, given) for keyword in BY_COLUMN}
    keywords = changed_keywords(used) | {keyword: each for keyword, each in own.items() if each}
    keywords |= {each: given[each] for each in ("alphabet", "rename", "leave_out") if given[each]}
    binnings = (each.binning for each in database.binned or (database,))
    if ALL_COLUMNS not in own["bins"] and any(each and each.method == "auto" for each in binnings):
        keywords["bins"] = {ALL_COLUMNS: "auto"} | own["bins"]
    if all(given[keyword] is not None for keyword in keywords):
        return ""
    words = [word for keyword, value in keywords.items() for word in flag_words(keyword, value)]
    return f"Read with: {shell_line(words)}\n"


def _telling_series(
    arguments: Namespace, alone: SequenceDatabase, used: ReadOptions, terminal: Terminal
) -> ReadOptions | None:
    """The options to read all the series with, if the window would propose that."""
    given = vars(arguments)
    can_read_again = not is_stream(arguments.input)
    if given.get("outcome") or not (can_read_again and any(map(offers_more, alone.notes))):
        return None
    attempt = Attempt(read_source(arguments.input, terminal.control), used, database=alone)
    options = with_telling_columns(attempt, terminal.control).options
    # A pattern that names none of the columns is about the one series.
    is_meant = any(name in given.get("pattern", name) for name in options.values)
    return options if is_meant else None


def load_input(arguments: Namespace, terminal: Terminal) -> tuple[SequenceDatabase, Request]:
    subject = load_subject(arguments, terminal)
    return subject.database, subject.request


def load_subject(arguments: Namespace, terminal: Terminal) -> Subject:
    """The data and settings with all else that is known of them, such as a project's stars."""
    check_output(arguments, arguments.input)
    if is_project(arguments.input):
        return _from_project(arguments, terminal)
    given = vars(arguments)
    request = from_keywords(Request, given)
    if "gap" in given and not given["gap"]:
        raise InputError("Give the gap with ", Mention("gap"), " MIN MAX. `onp gaps` suggests one.")
    if "gap" in given and request.minsup is None and request.top is None:
        raise InputError(
            "Give ", Mention("minsup"), " N, or ", Mention("top"), " K for about K patterns."
        )
    request.check()
    binning = Binning.from_keywords(given)
    options = from_keywords(ReadOptions, given)

    def read(options: ReadOptions) -> Reading:
        if arguments.command in _GUESSING:
            # A pattern that is given says how its symbols are named.
            may_join = "+" in given.get("pattern", "+")
            return read_by_guessing(arguments.input, options, binning, terminal.control, may_join)
        return read_database(arguments.input, options, binning, terminal.control), options

    database, used = _with_outcome(read, options, given.get("outcome"))
    is_open = binning == Binning() and not (options.has_shape or options.split)
    if is_open and (together := _telling_series(arguments, database, used, terminal)):
        database, used = read(together)
    terminal.preface = database.account()
    if arguments.command in _GUESSING:
        terminal.preface = guess_line(given, used, database) + terminal.preface
    origin = Origin(Path(arguments.input).name, arguments.input, "", used)
    return Subject(origin=origin, database=database, request=request)
