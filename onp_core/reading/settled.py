"""The options with which another file is read as this one was.

One day of data may show too little to detect again what a year of it did, such as the order of day
and month. So what was detected is kept too.
"""

from collections.abc import Iterable
from typing import Any

from onp_core.base.notes import Note
from onp_core.base.setting import changed_keywords
from onp_core.model.database import SequenceDatabase, alphabet_order
from onp_core.model.sequences import Sequences
from onp_core.reading.options import ReadOptions

_OF_ONE_FILE = ("from_", "to", "until", "attributes")
_TOLD_BY_THE_LINES = ("words", "characters", "numbers")
_OFTEN_BLANK = 25  # percent of the rows


def settled_keywords(
    options: ReadOptions,
    data: Sequences,
    notes: Iterable[str] = (),
    format: str = "",
    blank_percent: int = 0,
) -> dict[str, Any]:
    told = [each for each in notes if isinstance(each, Note)]
    keywords: dict[str, Any] = {each.settings[0]: each.chosen for each in told if each.chosen}
    if format in _TOLD_BY_THE_LINES:
        keywords["format"] = format
    if blank_percent >= _OFTEN_BLANK:
        keywords["blank_percent"] = blank_percent
    if isinstance(data, SequenceDatabase):
        if data.has_timed_events and not data.is_regular:
            keywords["sampling"] = "events"
        has_numbers = not all(alphabet_order(name)[0] for name in data.alphabet)
        were_paths = any("bins" in each.settings for each in told)
        if has_numbers and not were_paths and (options.has_shape or format == "numbers"):
            keywords["bins"] = "categories"
    if data.lanes and data.has_timed_events and not data.is_regular:
        keywords["sampling"] = "events"
    given = changed_keywords(options)
    return {name: given[name] for name in given if name not in _OF_ONE_FILE} | {
        name: value for name, value in keywords.items() if name not in given
    }
