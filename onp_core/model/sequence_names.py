"""Giving each sequence a name of its own."""

from __future__ import annotations

from onp_core.base.late import pl


def unique_names(names: pl.Series) -> pl.Series:
    """The second "x" becomes "x (2)"."""
    name = pl.col("name")
    turn = pl.int_range(1, pl.len() + 1).over(name)
    while names.n_unique() < len(names):
        numbered = pl.when(turn > 1).then(pl.format("{} ({})", name, turn)).otherwise(name)
        names = names.to_frame("name").select(numbered).to_series()
    return names
