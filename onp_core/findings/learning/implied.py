"""Which rules others imply: if a leads to b and b to c, then "a leads to c" says nothing new."""

from collections import defaultdict
from collections.abc import Hashable


class Implications:
    def __init__(self) -> None:
        self._reached: dict[Hashable, set[Hashable]] = defaultdict(set)
        self._direct: dict[Hashable, list[Hashable]] = defaultdict(list)

    def reached_from(self, first: Hashable) -> set[Hashable]:
        return self._reached.get(first, set())

    def has(self, first: Hashable, second: Hashable) -> bool:
        return second in self.reached_from(first)

    def add(self, first: Hashable, second: Hashable) -> None:
        self._direct[first].append(second)
        gained = {second, *self.reached_from(second)}
        self._reached[first] |= gained
        for reached in self._reached.values():
            if first in reached:
                reached |= gained

    def is_needless(self, first: Hashable, second: Hashable) -> bool:
        """Whether rules that were added later have come to imply this one."""
        return any(
            self.has(other, second) and not self.has(other, first) and not self.has(second, other)
            for other in self._direct[first]
            if other != second
        )
