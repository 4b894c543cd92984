"""
Edges that end on walls met earlier, and so need no search.

Simple roots whose mirrors share a point of hyperbolic space, or of its boundary, meet in a face
of the chamber [And1970]. So a known wall that crosses the line of an edge ends that edge.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ZERO, Key, Vector
from ..paper.s5_extensions import joined
from ..paper.s9_edge import Arrival, Departure
from .corners import InnerCorner

# Trying this many walls for each dimension costs a small part of one search.
_TRIED_PER_RANK = 8


class KnownWalls:
    """Simple roots of one chamber, and which of some corners lie on each."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._numbers: dict[Key, int] = {}
        self._tried: dict[int, tuple[Vector, Vector]] = {}
        # The corners' numbers are bits.
        self._corners_on: dict[int, int] = {}
        self._walls_at: list[list[int]] = []

    def add(self, root: Vector) -> int:
        number = self._numbers.setdefault(linalg.key(root), len(self._numbers))
        if number not in self._tried and number < _TRIED_PER_RANK * self._form.rank:
            self._tried[number] = self._form.covector(root), root
        return number

    def add_corners(self, corners: Sequence[InnerCorner]) -> None:
        """Those that have been appended since the last call."""
        for index in range(len(self._walls_at), len(corners)):
            walls = list(map(self.add, corners[index].roots))
            for wall in walls:
                self._corners_on[wall] = self._corners_on.get(wall, 0) | 1 << index
            self._walls_at.append(walls)

    def neighbour(self, index: int, dropped: Collection[int]) -> tuple[int, frozenset[int]] | None:
        """The other known corner on the edge that drops these nodes, and those dropped there."""
        kept = {wall for node, wall in enumerate(self._walls_at[index]) if node not in dropped}
        others = ~(1 << index)
        for wall in kept:
            others &= self._corners_on[wall]
        if others <= 0:
            return None
        other = others.bit_length() - 1
        return other, frozenset(i for i, w in enumerate(self._walls_at[other]) if w not in kept)

    def far_end(self, edge: Departure) -> Arrival | None:
        return end_on_walls(self._form, edge, self._tried.values())


def end_on_walls(
    form: Form, edge: Departure, walls: Iterable[tuple[Vector, Vector]]
) -> Arrival | None:
    """The far end, if one of these simple roots, each after its covector, passes through it."""
    back, direction = -edge.start, edge.direction
    nearest, x, y = None, ZERO, ZERO
    for covector, root in walls:
        if depth := covector.dot_product(back):
            slope = covector.dot_product(direction)
            if nearest is None or slope * x > y * depth:
                nearest, x, y = root, depth, slope
    if nearest is None:
        return None
    end = form.combination([y, x], [edge.start, direction])
    covector = form.covector(end)
    norm = covector.dot_product(end)
    if norm > ZERO or covector.dot_product(back) <= ZERO:
        return None
    if norm:
        components = joined(form, edge.components, nearest)
        return Arrival(linalg.primitive(end), components, new_root=nearest)
    return Arrival(linalg.primitive(end), edge.components, origin=edge.start)
