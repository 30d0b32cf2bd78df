"""The core's errors as the window words them: a setting goes by the name of its control."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Self

from onp_core.api.catalogue import SETTINGS
from onp_core.base.errors import InputError, Mention
from onp_core.base.notes import Note

VALUES_ARE = "Values are"
"""The import dialog's box for numbers or categories, which is no setting of its own."""
TOGETHER = "Read the series together…"


class Problem(str):
    """A message ready to show, with the keywords of the settings that would mend it."""

    settings: tuple[str, ...] = ()

    @classmethod
    def of(cls, error: InputError) -> Self:
        problem = cls(error.spelled(as_control))
        problem.settings = error.settings
        return problem


@contextmanager
def refusal_to(say: Callable[[str], object]) -> Iterator[None]:
    """An InputError ends the block, and `say` gets it as a `Problem`."""
    try:
        yield
    except InputError as error:
        say(Problem.of(error))


def settings_at_fault(message: str) -> tuple[str, ...]:
    return message.settings if isinstance(message, Problem) else ()


def as_control(mention: Mention) -> str:
    values = mention.value.values() if isinstance(mention.value, dict) else [mention.value]
    if mention.setting == "bins" and "categories" in values:
        return f"“{VALUES_ARE}” set to “Categories”"
    declared = SETTINGS.get(mention.setting)
    control = f"“{declared.label if declared else mention.setting}”"
    if mention.value is None or mention.value is True:
        return control
    if isinstance(mention.value, tuple | list):
        value = ", ".join(map(str, mention.value))
    else:
        value = str(mention.value)
    return f"{control} set to “{declared.choices.get(value, value) if declared else value}”"


def worded_notes(notes: Iterable[str], between: str = " ") -> str:
    """Sentences that end as "… (--until)." point to the control instead."""
    worded = []
    for text in notes:
        note = Note.from_stored(text.removesuffix("."))
        controls = " or ".join(as_control(Mention(name)) for name in note.settings)
        worded.append(f"{note.plain} (see {controls} in Import options)." if controls else text)
    return between.join(worded)
