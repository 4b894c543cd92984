"""
The one traversal ([All2021], §9): a corner for each orbit of the chamber's symmetries.

A lattice has finitely many orbits of corners, so the walk ends. The symmetries that it finds
generate the stabilizer of the component of the edge graph in which it started.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.linalg import Key, Matrix, Vector
from ..arithmetic.orbits import Permutation
from ..paper.s2_roots import Roots
from ..paper.s9_edge import Arrival, Departure, walk_edge
from .corners import InnerCorner, corner_of, frame_of
from .frames import Frame, Labels
from .symmetries import Symmetries
from .walls import KnownWalls

# From so many corners on, the first few symmetries are tried on an arrival before it is matched.
_MANY_CORNERS, _TRIED_SYMMETRIES = 16, 12


class Location(NamedTuple):
    """An arrival is the image of ``corner`` by ``symmetry``, and ``exit`` leads back."""

    corner: InnerCorner
    exit: int | None
    symmetry: Matrix | None


class Walk:
    """
    The corners found, of which the first ``explored`` have had all their edges walked.

    Corners and symmetries are only ever appended, and everything else follows from them, so
    an interrupt at any moment loses one edge at most.
    """

    def __init__(self, roots: Roots) -> None:
        self.roots = roots
        self.corners: list[InnerCorner] = []
        self.explored = 0
        self.symmetries = Symmetries(roots.gram)
        self.far_end: Callable[[Departure], Arrival] = self._far_end
        self._indexed = 0
        self._by_vector: dict[Key, InnerCorner] = {}
        self._by_labels: dict[Labels, dict[tuple[int, int], InnerCorner]] = {}
        self._inverses: list[tuple[Matrix, Matrix]] = []
        self._walls = KnownWalls(roots)

    def is_finished(self) -> bool:
        return self.explored == len(self.corners)

    def run(self, until_infinite: bool = False, until_explored: int = -1) -> None:
        while not self.is_finished() and self.explored != until_explored:
            corner = self.corners[self.explored]
            for exit in corner.exits:
                if exit not in corner.walked:
                    if until_infinite and not self.symmetries.is_finite():
                        return
                    walls = self._known_walls()
                    if not (walls and self._leads_to_known_corner(walls, exit)):
                        self.visit(self.far_end(corner.edge(exit)), walked=True)
                    corner.walked.add(exit)
                    self.roots.long_searches.clear()
            self.explored += 1

    def _known_walls(self) -> KnownWalls | None:
        """None in a polygon and at the first corner, where nearly every edge meets a new wall."""
        if self.roots.rank < 4 or not self.explored:
            return None
        self._walls.add_corners(self.corners)
        return self._walls

    def _leads_to_known_corner(self, walls: KnownWalls, exit: int) -> bool:
        """Two corners on all the walls of an edge are its ends."""
        found = walls.neighbour(self.explored, self.corners[self.explored].dropped(exit))
        if found:
            other = self.corners[found[0]]
            if (back := other.exit_dropping(found[1])) is not None:
                other.walked.add(back)
        return bool(found)

    def _far_end(self, edge: Departure) -> Arrival:
        budget.check()
        walls = self._known_walls()
        arrival = walls and walls.far_end(edge)
        if not arrival:
            arrival = walk_edge(self.roots, edge)
            if walls and arrival.new_root is not None:
                walls.add(arrival.new_root)
        return arrival

    def visit(self, arrival: Arrival, walked: bool = False) -> None:
        """Record a corner of the chamber; ``walked`` says that an edge led there."""
        location = self._locate(arrival, walked)
        if not isinstance(location, Location):
            budget.allow_corners(len(self.corners) + 1)
            corner = corner_of(self.roots, location)
            for g in corner.stabilizer:
                self.symmetries.add(g)
            self.corners.append(corner)
            location = Location(corner, corner.exit_towards(arrival) if walked else None, None)
        if location.symmetry is not None:
            self.symmetries.add(location.symmetry)
        if location.exit is not None:
            location.corner.walked.add(location.exit)

    def _locate(self, arrival: Arrival, walked: bool) -> Location | Frame:
        """Where the arrival belongs, or its frame if its orbit is new."""
        self._index()
        corner = self._by_vector.get(linalg.key(arrival.vector))
        if corner is not None:
            return Location(corner, corner.exit_towards(arrival) if walked else None, None)
        if walked and len(self.corners) >= _MANY_CORNERS:
            location = self._as_known_image(arrival)
            if location is not None:
                return location
        frame = frame_of(self.roots, arrival)
        match = self._match(frame)
        if match is None:
            return frame
        corner, index, symmetry, image = match
        exit = corner.exit_matching(index, arrival, frame, image) if walked else None
        return Location(corner, exit, symmetry)

    def _as_known_image(self, arrival: Arrival) -> Location | None:
        """A small group is soon known, and moving a vector is far cheaper than matching."""
        known = self._inverses
        if len(known) < min(self.symmetries.count(), _TRIED_SYMMETRIES):
            fresh = self.symmetries.generators[len(known) : _TRIED_SYMMETRIES]
            known += [(g, linalg.inverse(g)[0]) for g in fresh]
        for g, inverse in known:
            corner = self._by_vector.get(linalg.key(arrival.vector * inverse))
            if corner is not None:
                exit = corner.exit_towards(arrival, inverse)
                return None if exit is None else Location(corner, exit, g)
        return None

    def _match(self, frame: Frame) -> tuple[InnerCorner, int, Matrix, Permutation] | None:
        for (_, index), corner in self._by_labels.get(frame.labels(), {}).items():
            known = corner.frame(index)
            match = known.match(frame) if known.invariant == frame.invariant else None
            if match is not None:
                return corner, index, *match
        return None

    def _index(self) -> None:
        while self._indexed < len(self.corners):
            corner = self.corners[self._indexed]
            self._by_vector[linalg.key(corner.vector)] = corner
            for index, labels in enumerate(corner.frame_labels()):
                self._by_labels.setdefault(labels, {})[self._indexed, index] = corner
            self._indexed += 1

    def find(self, arrival: Arrival) -> Location | None:
        """The known corner that is equivalent to a corner of any chamber."""
        location = self._locate(arrival, walked=False)
        return location if isinstance(location, Location) else None

    def shares_a_corner_with(self, other: Walk) -> bool:
        """For a whole walk, and another form of this determinant: whether they are isometric."""
        self._index()
        return self._match(other.corners[0].frames[0]) is not None

    def interior_point(self) -> Vector:
        """A point on no mirror, between the first corner and its neighbours."""
        first = self.corners[0]
        total = first.vector
        for edge in first.independent_edges():
            total = total + self.far_end(edge).vector
        return linalg.primitive(total)
