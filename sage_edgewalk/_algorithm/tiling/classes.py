"""The classes into which known symmetries join some vectors, with Schreier's trees [HEO2005]."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..arithmetic import linalg
from ..arithmetic.linalg import Key, Matrix, Vector
from .tiles import Join


class Classes:
    """``leaders`` has the member of least ``size`` from each class, the smallest first."""

    def __init__(
        self, vectors: Iterable[Vector], joins: Iterable[Join], size: Callable[[Vector], Any]
    ) -> None:
        members = {linalg.key(v): v for v in vectors}
        self._neighbours: dict[Key, dict[tuple[Key, Matrix, int], None]] = {k: {} for k in members}
        # The joins can be a million, so they share their keys.
        shared = {key: key for key in members}
        for *ends, g in joins:
            g.set_immutable()
            first, second = (shared[linalg.key(v)] for v in ends)
            self._neighbours[first][second, g, 1] = None
            self._neighbours[second][first, g, -1] = None
        self.leaders: list[Vector] = []
        self._number: dict[Key, int] = {}
        self._parent: dict[Key, tuple[Key, Matrix, int]] = {}
        for start in sorted(members, key=lambda key: (size(members[key]), key)):
            if start not in self._number:
                self._number[start], queue = len(self.leaders), [start]
                for key in queue:
                    for other, g, exponent in self._neighbours[key]:
                        if other not in self._number:
                            self._number[other] = len(self.leaders)
                            self._parent[other] = key, g, exponent
                            queue.append(other)
                self.leaders.append(members[start])

    def __contains__(self, v: Vector) -> bool:
        return linalg.key(v) in self._number

    def number(self, v: Vector) -> int:
        return self._number[linalg.key(v)]

    def identify(self, v: Vector) -> tuple[int, Matrix]:
        """The number of the class, and a symmetry that carries its leader to ``v``."""
        key, total = linalg.key(v), linalg.identity(len(v))
        while key in self._parent:
            key, g, exponent = self._parent[key]
            total = (g if exponent > 0 else linalg.inverse(g)[0]) * total
        return self._number[key], total

    def stabilizer(self, number: int) -> Iterator[Matrix]:
        """Schreier's generators for the symmetries that fix a leader."""
        paths = {linalg.key(self.leaders[number]): linalg.identity(len(self.leaders[number]))}
        for key in (key for key, own in self._number.items() if own == number):
            if key in self._parent:
                parent, g, exponent = self._parent[key]
                paths[key] = paths[parent] * (g if exponent > 0 else linalg.inverse(g)[0])
        back = {key: linalg.inverse(path)[0] for key, path in paths.items()}
        for key, path in paths.items():
            yield from (path * g * back[end] for end, g, e in self._neighbours[key] if e > 0)
