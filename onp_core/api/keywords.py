"""Keywords that follow from the declared settings."""

import inspect
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, get_args

from onp_core.api.catalogue import settings_for
from onp_core.base.setting import Kind, Setting, refuse_unknown

P = ParamSpec("P")
T = TypeVar("T")


def _documented(declared: Setting) -> str:
    text = f"{declared.keyword}: {declared.help}"
    if declared.kind is Kind.CHOICE:
        text += f" One of {', '.join(map(repr, declared.choices))}."
    if declared.by_column:
        text += " With `values`, a dict gives each column its own."
    return textwrap.fill(text, 88, initial_indent=" " * 4, subsequent_indent=" " * 8)


def takes_settings(function: Callable[P, T]) -> Callable[P, T]:
    """For a function with `**settings: Unpack[SomeKeywords]`.

    Any other keyword is refused. For `help` and notebooks, each one is also written out in
    the signature, and in the docstring in place of the line that starts with `**settings`.
    """
    *named, rest = inspect.signature(function).parameters.values()
    (keywords,) = get_args(rest.annotation)
    settings = settings_for(keywords.__annotations__)
    declared = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=settings[name].default, annotation=kind)
        for name, kind in keywords.__annotations__.items()
    ]
    signature = inspect.signature(function).replace(parameters=[*named, *declared])

    @wraps(function)
    def checked(*arguments: P.args, **given: P.kwargs) -> T:
        refuse_unknown(given, signature.parameters)
        return function(*arguments, **given)

    listed = "\n".join(_documented(settings[each.name]) for each in declared)
    lines = inspect.cleandoc(function.__doc__ or "").splitlines()
    checked.__doc__ = "\n".join(
        listed if line.startswith("    **settings") else line for line in lines
    )
    checked.__signature__ = signature  # type: ignore[attr-defined]
    return checked
