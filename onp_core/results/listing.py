"""Which rows of a table are shown, in what order, and how they fold into families."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from onp_core.base.control import UNWATCHED, Control
from onp_core.mining.result import FrequentPatterns
from onp_core.model.database import Array
from onp_core.model.sequences import offsets_of
from onp_core.results.filters import WITHOUT_SINGLES, Filter, filter_mask
from onp_core.results.folding import Fold, fold_family
from onp_core.results.table import PatternTable
from onp_core.results.telling import telling_among

BY_ABSENCE = "absence"
"""An order that is no column: the absences that say something, and then the rest by support."""
# A positive form has no telling value of these, so a family ranks by its best member.
RANKED_BY_BEST_MEMBER = ("negations", "held", "surprise", "significant")


@dataclass(frozen=True, kw_only=True)
class Arrangement:
    filter: Filter = WITHOUT_SINGLES
    sort_by: str = "support"
    descending: bool = True
    grouped: bool = True


ABSENCES_FIRST = Arrangement(sort_by=BY_ABSENCE)


@dataclass(frozen=True, eq=False)
class Listing:
    table: PatternTable
    arrangement: Arrangement
    rows: Array
    """The rows that pass the filter, in order."""
    heads: Array
    """The top lines: `rows`, or if grouped, `absences` and then positive forms."""
    absences: Array
    """In the order `BY_ABSENCE`: one row for each absence that says something."""
    parents: Array
    """For each row of the table, the head that it is listed under if grouped."""
    members: Array
    """Negative patterns, family after family."""
    member_starts: Array
    """Where each row's members begin; indexed by the row of the head."""

    leaders: Array
    """For each positive form, the row of its family that comes first in the order."""
    _families: dict[int, tuple[Array, dict[int, Fold]]] = field(default_factory=dict)

    def members_of(self, head: int) -> Array:
        return self.members[self.member_starts[head] : self.member_starts[head + 1]]

    def _family(self, head: int) -> tuple[Array, dict[int, Fold]]:
        """Worked out only for the families that are opened."""
        if head not in self._families:
            alone, folds = self.members_of(head), list[Fold]()
            if not self.table.result.negations[head]:
                alone, folds = fold_family(self.table, alone)
            by_line = {~int(fold.rows[0]): fold for fold in folds}
            self._families[head] = np.append(alone, np.array(list(by_line), np.int64)), by_line
        return self._families[head]

    def fold(self, line: int) -> Fold:
        return self._family(int(self.parents[~line]))[1][line]

    def lines_under(self, line: int) -> Array:
        """A line is a row, or for a fold the complement (~) of its first row. Folds come last."""
        return self.fold(line).rows if line < 0 else self._family(line)[0]

    def lines_above(self, row: int) -> list[int]:
        """What must be open for a row to be seen: its family, and its fold if it has one."""
        head = int(self.parents[row])
        if row not in self.members_of(head):
            return []
        return [head, *(line for line, fold in self._family(head)[1].items() if row in fold.rows)]

    def lines(self, expanded: Collection[int], among: Array | None = None) -> Array:
        """The heads, or these lines, each of the `expanded` ones followed by those under it."""
        lines = self.heads if among is None else among
        parts = []
        done = 0
        for at in np.flatnonzero(np.isin(lines, list(expanded))).tolist() if expanded else ():
            parts += [lines[done : at + 1], self.lines(expanded, self.lines_under(int(lines[at])))]
            done = at + 1
        return np.concatenate([*parts, lines[done:]]) if parts else lines

    def has_only_filler(self, can_be_scored: bool) -> bool:
        """Whether absences were to come first, and it is settled that none says anything."""
        is_settled = self.table.scores is not None or not can_be_scored
        lacks_absences = self.arrangement.sort_by == BY_ABSENCE and not len(self.absences)
        return is_settled and lacks_absences and len(self.of_kind(negative=True)) > 0

    def of_kind(self, negative: bool) -> Array:
        return self.rows[(self.table.result.negations[self.rows] > 0) == negative]


def arrange(table: PatternTable, arrangement: Arrangement, control: Control = UNWATCHED) -> Listing:
    rows = np.flatnonzero(filter_mask(table, arrangement.filter, control))
    control.check()
    rows = _sorted(table, rows, arrangement)
    absences, parents = rows[:0], table.forms
    if arrangement.sort_by == BY_ABSENCE:
        telling = telling_among(table, rows)
        rows = np.append(telling.rows, rows[~np.isin(rows, telling.rows)])
        absences = telling.rows[telling.rows == telling.leaders]
        parents = parents.copy()
        parents[telling.rows] = telling.leaders
    leaders = np.arange(len(table))
    if not arrangement.grouped:
        starts = np.zeros(len(table) + 1, np.int64)
        return Listing(table, arrangement, rows, rows, absences, parents, rows[:0], starts, leaders)
    above = parents[rows]
    first_lines = np.full(len(table), len(rows))
    np.minimum.at(first_lines, above, np.arange(len(rows)))
    heads = np.flatnonzero(first_lines < len(rows))
    if arrangement.sort_by in RANKED_BY_BEST_MEMBER:
        heads = heads[first_lines[heads].argsort()]
    else:
        heads = np.append(absences, _sorted(table, heads[~np.isin(heads, absences)], arrangement))
    lines = np.flatnonzero(above != rows)
    members = rows[np.sort(above[lines] * len(rows) + lines) % max(len(rows), 1)]
    starts = offsets_of(np.bincount(above[lines], minlength=len(table)))
    leaders[heads] = rows[first_lines[heads]]
    return Listing(table, arrangement, rows, heads, absences, parents, members, starts, leaders)


def _sorted(table: PatternTable, rows: Array, arrangement: Arrangement) -> Array:
    """Ties keep the result's order, and empty values come last either way."""
    if arrangement.sort_by == "pattern":
        order = np.lexsort([key[rows] for key in _symbol_keys(table.result)][::-1])
        return rows[order[::-1] if arrangement.descending else order]
    name = arrangement.sort_by if arrangement.sort_by in table.column_names else "support"
    values = table.column(name)[rows].astype(float)
    return rows[(-values if arrangement.descending else values).argsort(kind="stable")]


def _symbol_keys(result: FrequentPatterns) -> list[Array]:
    """Each pattern's terms packed into as few integers as will hold them."""
    bits = (len(result.database.alphabet) + 1).bit_length()
    per_key = 62 // bits
    keys = [np.zeros(len(result), np.int64) for _ in range(2 * len(result.levels) // per_key + 1)]
    weights = 1 << (bits * np.arange(per_key - 1, -1, -1))
    for level, start in zip(result.levels, result.level_starts, strict=False):
        for key, first in zip(keys, range(0, level.terms.shape[1], per_key), strict=False):
            terms = level.terms[:, first : first + per_key]
            used = weights[: terms.shape[1]]
            key[start : start + len(terms)] = terms @ used + 2 * used.sum()
    return keys
