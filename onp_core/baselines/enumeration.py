"""ONP-ALL, ONP-BFS and ONP-DFS: ONP-Miner's counting, with more candidates."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from onp_core.mining import candidates
from onp_core.mining.candidates import Batch, Candidates
from onp_core.mining.miner import Miner
from onp_core.mining.result import Level
from onp_core.model.database import NO_NEGATION, Array


class _Extending(Miner):
    def extensions(self, terms: Array, ids: Array, lasts: Array) -> Candidates:
        """Each pattern followed by each gap, plain or negated, and each of the last symbols."""
        gaps = np.append(NO_NEGATION, self.negatable)
        shape = (len(terms), len(gaps), len(lasts))
        total = len(terms) * len(gaps) * len(lasts)

        def batches(size: int) -> Iterator[Batch]:
            for start in range(0, total, size):
                row, gap, last = np.unravel_index(np.arange(start, min(start + size, total)), shape)
                extended = np.column_stack((terms[row], gaps[gap], lasts[last])).astype(np.int32)
                yield Batch(extended, np.column_stack((ids[row], last, last)))

        return Candidates(total, batches)

    @property
    def every_symbol(self) -> Array:
        return np.setdiff1d(np.arange(self.symbols), self.database.encode(self.settings.weak))


class JoinWithoutPruning(_Extending):
    def grow(self, level: Batch) -> tuple[Batch, Array]:
        if len(self.levels) == 1:
            offered = self.extensions(level.terms, np.arange(len(level.terms)), level.terms[:, 0])
        else:
            offered = self.step(candidates.join_all, level, self.symbols)
        return self.step(self.merged, [self.frequent(offered)])[:2]


class BreadthFirst(_Extending):
    def grow(self, level: Batch) -> tuple[Batch, Array]:
        terms = self.every_symbol[:, None] if len(self.levels) == 1 else level.terms
        return self.frequent(self.extensions(terms, np.arange(len(terms)), self.every_symbol))

    def finish(self, level: Batch, supports: Array) -> None:
        self.levels.append(self.step(_in_result_order, level.terms, supports))


class DepthFirst(BreadthFirst):
    """No level is finished before the end, so a stopped run keeps only single symbols."""

    def grow(self, level: Batch) -> tuple[Batch, Array]:
        found: defaultdict[int, list[Level]] = defaultdict(list)
        symbols = self.every_symbol
        waiting = list(symbols[::-1, None])
        while waiting:
            terms = waiting.pop()
            length = len(terms) // 2 + 2
            children, supports = self.frequent(
                self.extensions(terms[None], symbols[:1], symbols), length
            )
            if len(supports):
                found[length].append(Level(children.terms, supports))
                waiting += list(children.terms[::-1]) if length != self.settings.max_length else []
        for _, parts in sorted(found.items()):
            self.levels.append(_in_result_order(*map(np.concatenate, zip(*parts, strict=True))))
        return level, np.empty(0)


def _in_result_order(terms: Array, supports: Array) -> Level:
    order = np.lexsort((*terms.T[::-1], -supports))
    return Level(terms[order], supports[order])
