"""The command, or the Python, that repeats a project's analysis from its source file."""

import os
import shlex
import subprocess
from dataclasses import fields, replace
from typing import Any

from onp_core.errors import InputError
from onp_core.project.model import Project
from onp_core.words import joined_names

_FLAGS = {"max_memory_mb": "max-memory"}


def _changed(settings: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    values = {part.name: getattr(settings, part.name) for part in fields(settings)}
    return {
        part.name: values[part.name]
        for part in fields(settings)
        if values[part.name] != part.default
    }


def _steps(project: Project) -> tuple[str, dict[str, Any], dict[str, Any], dict[str, Any]]:
    """The source, and the options for reading, mining and ranking."""
    if project.origin.path is None:
        raise InputError(
            "Pasted data has no file to name. Save the project and run `onp mine` on that."
        )
    reading, binning = _changed(project.origin.options), project.database.binning
    if binning is not None and binning.as_numbers:
        reading |= (
            {"cuts": binning.cuts} if binning.method == "cuts" else {"bins": binning.bins_text}
        )
        reading |= {"labels": project.database.bins} if binning.labels else {}
    elif project.origin.as_numbers is False:
        reading["bins"] = "categories"
    if binning is not None and binning.alphabet:
        reading["alphabet"] = binning.alphabet
    request, mined = project.request, project.mined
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
        ranking |= {"score": True, **_changed(project.shuffling)}
    return project.origin.path, reading, {**_changed(request), "gap": tuple(request.gap)}, ranking


def _as_typed(value: object) -> str:
    if isinstance(value, dict):
        return joined_names(f"{key}={each}" for key, each in value.items())
    if isinstance(value, tuple):
        return joined_names(map(str, value))
    return "tab" if value == "\t" else str(value)


def command_line(project: Project) -> str:
    source, reading, mining, ranking = _steps(project)
    low, high = mining.pop("gap")
    words = ["onp", "mine", source, "--gap", str(low), "any" if high is None else str(high)]
    for name, value in (reading | mining | ranking).items():
        flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
        if value is True:
            words.append(flag)
        elif name in ("where", "missing"):
            words += [f"{flag}={each}" for each in value]
        else:
            words.append(f"{flag}={_as_typed(value)}")
    words += ["-o", "patterns.csv"]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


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
