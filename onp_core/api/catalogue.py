"""Every declared setting by its keyword."""

from collections.abc import Collection

from onp_core.base.setting import Setting, settings_of
from onp_core.baselines.methods import Plan
from onp_core.mining.request import Request
from onp_core.model.binning import BinOptions
from onp_core.reading import formats  # noqa: F401 (they are the choices of a setting)
from onp_core.reading.options import ReadOptions
from onp_core.results.filters import Filter
from onp_core.results.shuffling import Shuffling

# `Plan` has a time limit of its own. Where a keyword is declared twice, the later group has it.
GROUPS = (Plan, ReadOptions, BinOptions, Request, Shuffling, Filter)
SETTINGS: dict[str, Setting] = {
    each.keyword: each for group in GROUPS for each in settings_of(group)
}


def settings_for(keywords: Collection[str]) -> dict[str, Setting]:
    """As a function with these keywords means them: one that takes a whole `Plan` has its own."""
    planned = {each.keyword: each for each in settings_of(Plan)}
    return SETTINGS | planned if planned.keys() <= set(keywords) else SETTINGS
