"""From the arguments to the data and settings that a command works on."""

from argparse import Namespace
from dataclasses import asdict, fields
from typing import Any

from onp_core.cli.reading_options import BINNING_NAMES, reading_keywords
from onp_core.cli.terminal import Terminal
from onp_core.database import SequenceDatabase
from onp_core.discretize import Binning, discretize
from onp_core.errors import InputError, shown
from onp_core.files import refuse_overwriting
from onp_core.mining.settings import Request
from onp_core.project.opening import is_project, read_project, source_has_changed
from onp_core.reading.loading import read
from onp_core.reading.options import ReadOptions


def given(arguments: Namespace, kind: Any) -> dict[str, Any]:
    """The fields of a dataclass that have an option of the same name, where one was given."""
    values = {part.name: getattr(arguments, part.name, None) for part in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def _from_project(arguments: Namespace, terminal: Terminal) -> tuple[SequenceDatabase, Request]:
    """Options that were not given are filled in from the project."""
    if keywords := reading_keywords(arguments):
        raise InputError(
            "A project holds its data as read, so "
            f"--{min(keywords).replace('_', '-')} does not apply."
        )
    project = read_project(arguments.input, terminal.control)
    saved = asdict(project.request) | asdict(project.shuffling)
    if (
        getattr(arguments, "minsup", None) is not None
        or getattr(arguments, "top", None) is not None
    ):
        saved |= {"minsup": None, "top": None}
    saved["weights"] = project.weights
    saved["score"] = project.mined is not None and project.mined.table.scores is not None
    for name, value in saved.items():
        if getattr(arguments, name, None) is None:
            setattr(arguments, name, value)
    has_changed = source_has_changed(project.origin, arguments.input, terminal.control)
    warning = f"{shown(project.origin.name)} has changed since; this is the data as it was saved.\n"
    terminal.preface = warning * has_changed + project.database.account()
    return project.database, Request.of(**given(arguments, Request))


def load_input(arguments: Namespace, terminal: Terminal) -> tuple[SequenceDatabase, Request]:
    if arguments.output:
        refuse_overwriting(arguments.input, arguments.output)
    if is_project(arguments.input):
        return _from_project(arguments, terminal)
    request = Request.of(**given(arguments, Request))
    if "gap" in arguments and not arguments.gap:
        raise InputError("Give the gap with --gap MIN MAX. `onp gaps` suggests one.")
    if "gap" in arguments and request.minsup is None and request.top is None:
        raise InputError("Give --minsup N, or --top K for about K patterns.")
    request.check()
    keywords = reading_keywords(arguments)
    binning = Binning.of(**{name: keywords.pop(name, None) for name in BINNING_NAMES})
    data = read(arguments.input, ReadOptions.of(**keywords), binning.as_numbers, terminal.control)
    database = discretize(data, binning)
    terminal.preface = database.account()
    return database, request
