"""Compiled loops. They check nothing: their callers hand them checked data.

Call one as `kernels.count_supports(...)`. numba is slow to import, and this is the one place
that puts it off: a kernel's file is imported when the kernel is first asked for.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_FILES = {
    "count_abreast": "abreast",
    "count_containment": "containment",
    "count_equals": "equal",
    "count_gaps_containing": "gaps",
    "count_on_lists": "families",
    "count_on_nettrees": "nettree",
    "count_supports": "count",
    "fill_bitsets": "filling",
    "find_moments": "search",
    "find_rows": "lookup",
    "insert_rows": "lookup",
    "join_pairs": "join",
    "joined_terms": "join",
    "shuffle_keeping_pairs": "shuffle",
    "shuffle_plainly": "shuffle",
}

# PyInstaller also finds the kernels by these statements.
if TYPE_CHECKING:
    from onp_core.kernels.abreast import count_abreast as count_abreast
    from onp_core.kernels.containment import count_containment as count_containment
    from onp_core.kernels.count import count_supports as count_supports
    from onp_core.kernels.equal import count_equals as count_equals
    from onp_core.kernels.families import count_on_lists as count_on_lists
    from onp_core.kernels.filling import fill_bitsets as fill_bitsets
    from onp_core.kernels.gaps import count_gaps_containing as count_gaps_containing
    from onp_core.kernels.join import join_pairs as join_pairs
    from onp_core.kernels.join import joined_terms as joined_terms
    from onp_core.kernels.lookup import find_rows as find_rows
    from onp_core.kernels.lookup import insert_rows as insert_rows
    from onp_core.kernels.nettree import count_on_nettrees as count_on_nettrees
    from onp_core.kernels.search import find_moments as find_moments
    from onp_core.kernels.shuffle import shuffle_keeping_pairs as shuffle_keeping_pairs
    from onp_core.kernels.shuffle import shuffle_plainly as shuffle_plainly
else:

    def __getattr__(name: str) -> object:
        if name not in _FILES:
            raise AttributeError(f"There is no kernel called {name!r}.")
        kernel = globals()[name] = getattr(import_module(f"{__name__}.{_FILES[name]}"), name)
        return kernel
