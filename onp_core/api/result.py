"""A mining result as Python programs get it."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Self, Unpack

from onp_core.api.keywords import takes_settings
from onp_core.base.control import Cancel, Control, ProgressCallback
from onp_core.base.errors import InputError, Mention
from onp_core.base.late import pandas, pl
from onp_core.base.setting import from_keywords
from onp_core.export.tables import pattern_sheet
from onp_core.mining.result import FrequentPatterns
from onp_core.results.filters import Filter, FilterKeywords
from onp_core.results.selection import Selection
from onp_core.results.shuffling import Shuffling, ShufflingKeywords
from onp_core.results.utility import weights_of
from onp_core.rules.named import NamedRule


class FrameKeywords(FilterKeywords, ShufflingKeywords):
    pass


def _checked_stars(notes: object) -> list[NamedRule]:
    given = list(notes) if isinstance(notes, Iterable) else [notes]
    stars = [each for each in given if isinstance(each, NamedRule)]
    if len(stars) < len(given):
        raise InputError(Mention("notes"), " takes a project's stars: open_project(path).stars.")
    return stars


class MiningResult(FrequentPatterns):
    """Frequent patterns by length, then falling support, then symbols.

    It is a sequence of `Row`: it has a length, and can be indexed, sliced and looped over.

    Example:
        >>> result = onp_core.mine(onp_core.load(["abcabc"]), (0, 0), 2)
        >>> [str(row.pattern) for row in result[3:5]], result.complete
        (['a[0,0]b', 'b[0,0]c'], True)
    """

    @classmethod
    def of(cls, found: FrequentPatterns) -> Self:
        return cls(**{part.name: getattr(found, part.name) for part in fields(found)})

    @takes_settings
    def to_frame(
        self,
        *,
        score: bool = False,
        weights: Mapping[str, float] | None = None,
        outcome: str | None = None,
        sentences: bool = False,
        notes: Iterable[NamedRule] | None = None,
        threads: int | None = None,
        progress: ProgressCallback | None = None,
        cancel: Cancel | None = None,
        **settings: Unpack[FrameKeywords],
    ) -> "pl.DataFrame":
        """The rows and columns of `onp mine`, as a polars data frame.

        Args:
            score: Add the columns surprise and significant.
            weights: Add the column utility. Symbols that are not listed weigh 1.
            outcome: "column" or "column=value", as in `findings`. Adds its rate with each pattern
                and otherwise, with counts and 95% intervals.
            sentences: Add the column sentence, with the pattern in words.
            notes: A project's `stars`. Their notes go in the column note.
            threads: By default, one for each processor core.
            progress: Called now and then with a `Progress`.
            cancel: A `threading.Event`, or a function, that says when to stop.
            **settings: The filters and shuffles of `onp mine`, with _ for -.

        Returns:
            A row for each pattern that passes the filters.

        Example:
            >>> result = onp_core.mine(onp_core.load(["abcabc"]), (1, 1), 2)
            >>> result.to_frame(kind="negative")["pattern"].to_list()
            ['a[1,1]¬ac', 'a[1,1]¬cc']
        """
        selection = Selection(
            from_keywords(Filter, settings),
            weights_of(weights or {}),
            score,
            from_keywords(Shuffling, settings),
            outcome,
        )
        stars = None if notes is None else _checked_stars(notes)
        control = Control(progress, cancel)
        table, is_chosen = selection.apply(self, threads, control)
        sheet = pattern_sheet(table, is_chosen.nonzero()[0], sentences, stars)
        return pl.concat(list(sheet.watched(control))) if sentences else sheet.whole()

    @takes_settings
    def to_pandas(
        self,
        *,
        score: bool = False,
        weights: Mapping[str, float] | None = None,
        outcome: str | None = None,
        sentences: bool = False,
        notes: Iterable[NamedRule] | None = None,
        threads: int | None = None,
        progress: ProgressCallback | None = None,
        cancel: Cancel | None = None,
        **settings: Unpack[FrameKeywords],
    ) -> "pandas.DataFrame":
        """What `to_frame` gives, as a pandas data frame. It needs pandas, but not pyarrow.

        Args:
            score: Add the columns surprise and significant.
            weights: Add the column utility. Symbols that are not listed weigh 1.
            outcome: "column" or "column=value", as in `findings`. Adds its rate with each pattern
                and otherwise, with counts and 95% intervals.
            sentences: Add the column sentence, with the pattern in words.
            notes: A project's `stars`. Their notes go in the column note.
            threads: By default, one for each processor core.
            progress: Called now and then with a `Progress`.
            cancel: A `threading.Event`, or a function, that says when to stop.
            **settings: The filters and shuffles of `onp mine`, with _ for -.

        Returns:
            A row for each pattern that passes the filters.

        Example:
            >>> result = onp_core.mine(onp_core.load(["abcabc"]), (1, 1), 2)
            >>> result.to_pandas(min_length=2).support.tolist()
            [2, 2, 2]
        """
        try:
            make_frame = pandas.DataFrame
        except ImportError:
            raise InputError("to_pandas needs pandas. Install it, or use to_frame.") from None
        frame = self.to_frame(
            score=score,
            weights=weights,
            outcome=outcome,
            sentences=sentences,
            notes=notes,
            threads=threads,
            progress=progress,
            cancel=cancel,
            **settings,
        )
        return make_frame({column.name: column.to_numpy(writable=True) for column in frame})
