"""Every declared setting by its keyword."""

from onp_core.analysis.filters import Filter
from onp_core.analysis.shuffling import Shuffling
from onp_core.baselines.methods import Plan
from onp_core.binning import BinOptions
from onp_core.mining.request import Request
from onp_core.reading.options import ReadOptions
from onp_core.setting import Setting, settings_of

GROUPS = (ReadOptions, BinOptions, Request, Shuffling, Filter, Plan)
SETTINGS: dict[str, Setting] = {
    each.keyword: each for group in GROUPS for each in settings_of(group)
}
