"""The command, or the Python, that repeats a project's analysis from its source file."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from onp_core.base.errors import InputError
from onp_core.base.setting import changed_keywords
from onp_core.cli.spelling import flag_words, shell_line
from onp_core.mining.request import Request
from onp_core.model.binning import typed_renames
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import ClockGap
from onp_core.project.model import Project
from onp_core.results.outcome import choose_outcome
from onp_core.symbols.weaving import with_edits_in_full


def _gap_as_typed(request: Request) -> tuple[int | str | None, ...]:
    gap = request.gap
    if isinstance(gap, ClockGap):
        return gap.texts[0], None if gap.high is None else gap.texts[1]
    return tuple(gap)


def _bins_of(database: SequenceDatabase) -> dict[str, Any]:
    binning = database.binning
    if binning is None or not binning.as_numbers:
        return {}
    own = {"cuts": binning.cuts} if binning.method == "cuts" else {"bins": binning.bins_text}
    return {**own, "labels": database.old_bins} if binning.labels else own


def _steps(project: Project) -> tuple[str, dict[str, Any], dict[str, Any], dict[str, Any]]:
    """The source, and the options for reading, mining and ranking."""
    if project.origin.path is None:
        raise InputError(
            "Pasted data has no file to name. Save the project and run `onp mine` on that."
        )
    reading = changed_keywords(project.origin.options)
    binning = project.database.binning
    if binning is not None and project.database.lanes:
        binning = with_edits_in_full(binning)
        for lane in project.database.binned:
            own = _bins_of(lane) or ({"bins": "categories"} if lane.size else {})
            for keyword, value in own.items():
                reading.setdefault(keyword, {})[lane.quantity] = value
    elif own := _bins_of(project.database):
        reading |= own
    elif project.origin.as_numbers is False:
        reading["bins"] = "categories"
    if binning is not None and binning.alphabet:
        reading["alphabet"] = binning.alphabet
    if binning is not None and binning.rename:
        reading["rename"] = typed_renames(binning.rename)
    if binning is not None and binning.leave_out:
        reading["leave_out"] = binning.leave_out
    request = project.request
    mined = project.mined
    if request.minsup is None and request.top is None:
        if (
            mined is None
            or mined.request != request
            or mined.table.result.database is not project.database
        ):
            raise InputError("Mine first, so that there is a support to name.")
        chosen = mined.table.result.settings
        request = replace(request, minsup=chosen.minsup, max_length=chosen.max_length)
    ranking: dict[str, Any] = {"weights": dict(project.weights)} if project.weights else {}
    if mined is not None and mined.table.scores is not None:
        ranking |= {"score": True, **changed_keywords(project.shuffling)}
    if project.view.outcome is not None:
        with suppress(InputError):  # an outcome that is refused adds no columns in the window
            choose_outcome(project.database, project.view.outcome)
            ranking["outcome"] = project.view.outcome
    return (
        project.origin.path,
        reading,
        {**changed_keywords(request), "gap": _gap_as_typed(request)},
        ranking,
    )


def command_line(project: Project) -> str:
    source, reading, mining, ranking = _steps(project)
    words = ["onp", "mine", source]
    for keyword, value in (reading | mining | ranking).items():
        words += flag_words(keyword, value)
    return shell_line([*words, "-o", "patterns.csv"])


def python_code(project: Project) -> str:
    source, *options = _steps(project)
    reading, mining, ranking = (
        [f"{name}={value!r}" for name, value in each.items()] for each in options
    )
    return (
        "import onp_core\n\n"
        f"db = onp_core.load({', '.join([repr(source), *reading])})\n"
        f"result = onp_core.mine({', '.join(['db', *mining])})\n"
        f"patterns = result.to_frame({', '.join(ranking)})\n"
    )
