"""
From a Gram matrix to a verdict, and on to all that the walk of [All2021] can learn of the chamber.

docs/method.md proves what is used here: when the symmetries of one component of the edge graph
are finite, parabolic or virtually cyclic, there is no other component, except that in rank 3
a second one may lie beyond the axis.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count
from random import Random
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..arithmetic.reduction import small_timelike_vector, timelike_vector
from ..paper.s2_roots import Roots
from ..paper.s9_edge import Arrival, Obstruction, arrival_at
from .first_corner import Foothold, descend, examine_cusp, examine_point, follow_line, some_root
from .mirrors import Reducer, far_point, first_wall, of_one_length
from .roots_through import roots_at_point
from .symmetries import FINITE, NON_ELEMENTARY, VIRTUALLY_CYCLIC, Symmetries
from .traversal import Walk

# Descents to try before describing an infinite chamber without any of its corners.
_DESCENTS = 6
_FAR = 100


class NotACorner(ValueError):
    """The argument is the rank of the roots there."""


class OnAMirror(ValueError):
    """The argument is a root whose mirror contains the point."""


class Survey:
    """
    The chamber at ``corner``, or around the point ``inside``, or else wherever is convenient.

    Both methods may be stopped at any moment and called again.
    """

    def __init__(self, roots: Roots, corner: Vector | None, inside: Vector | None) -> None:
        self.roots = roots
        self.walk = Walk(roots)
        self.inside = inside
        # The proof of infinite volume, while no corner is known.
        self.obstruction: Obstruction | None = None
        # Whether the search for a corner has been given up.
        self.cornerless = False
        # Whether a finished walk was restored, whose chamber must stay the one that it was.
        self.is_settled = False
        self._lone_walls: list[Vector] | None = None
        self.chosen_corner = corner
        self._obstructions: list[Obstruction] = []
        self._complete = self._is_non_elementary = False

    def decide(self) -> bool:
        """Whether the reflections have finite index, stopping at the first proof."""
        if not self.walk.corners and self.obstruction is None:
            self._start()
        if not self.walk.corners:
            return False
        if self.roots.rank == 2:
            # The line is isotropic, or else its translations repeat the mirror that was found.
            return True
        self.walk.run(until_infinite=True)
        return self.walk.symmetries.is_finite()

    def choose_chamber(self) -> None:
        """Until then, the walk may move to another."""
        if not self.walk.corners and self.obstruction is None:
            self._start()
        if not self.walk.corners and not self.cornerless:
            self._seek_corner()
        self._come_near()

    def is_non_elementary(self) -> bool:
        """The first symmetries mostly show that, long before the walk ends."""
        self.choose_chamber()
        while not self._is_non_elementary and not self.walk.is_finished():
            self.walk.run(until_explored=2 * self.walk.explored + 1)
            self._is_non_elementary = self.walk.symmetries.kind() == NON_ELEMENTARY
        if not self._is_non_elementary:
            self.complete()
        return self._is_non_elementary or not self.is_whole()

    def complete(self) -> None:
        if self._complete:
            return
        self.choose_chamber()
        self.walk.run()
        if self.roots.rank == 3 and self.walk.corners and not self.walk.symmetries.is_finite():
            self._look_beyond_axis()
            self.walk.run()
        self._complete = True

    @cached_property
    def kind(self) -> str:
        """The type of the whole group of symmetries, once the survey is complete."""
        if self.walk.corners:
            return self.walk.symmetries.kind()
        return VIRTUALLY_CYCLIC if self.roots.rank == 2 else NON_ELEMENTARY

    def is_whole(self) -> bool:
        """Whether the corners and symmetries found are proved to be all."""
        return self.kind != NON_ELEMENTARY

    def is_reflective(self) -> bool:
        return self.kind == FINITE

    def interior_point(self) -> Vector:
        if self.inside is None:
            self.inside = self.walk.interior_point()
        return self.inside

    def proof_of_infinite_volume(self, size: Callable[[Matrix], Any]) -> Obstruction:
        if not self.walk.corners:
            assert self.obstruction is not None
            return self.obstruction
        symmetry = self.walk.symmetries.small_element_of_infinite_order(size)
        return Obstruction("symmetry", self.interior_point(), symmetry)

    def known_walls(self) -> list[Vector]:
        """Simple roots that pass through no known corner."""
        if self._lone_walls is None:
            self._lone_walls = self._find_a_wall() if self.cornerless else []
        return self._lone_walls

    def _find_a_wall(self) -> list[Vector]:
        """Any root on the lines of the descents leads to a simple one."""
        roots, inside = self.roots, self.interior_point()
        for attempt in range(_DESCENTS if roots.norms and roots.rank > 2 else 0):
            root = some_root(roots, attempt)
            if root is not None:
                return [first_wall(roots, inside, roots.reflect(inside, root))]
        return []

    def check_inside(self) -> None:
        if self.inside is not None:
            root = _root_through(self.roots, self.inside)
            if root is not None:
                raise OnAMirror(root)

    def _start(self) -> None:
        roots, chosen = self.roots, self.chosen_corner
        if chosen is not None:
            self.walk.visit(self._examine_chosen(chosen))
            return
        self.check_inside()
        end = descend(roots)
        if isinstance(end, Obstruction):
            self.obstruction = end
        else:
            self._begin_at(end)

    def _examine_chosen(self, corner: Vector) -> Arrival:
        roots = self.roots
        if roots.norm(corner):
            at_point = examine_point(roots, corner)
            if isinstance(at_point, Foothold):
                raise NotACorner(len(at_point.mirrors))
            return at_point
        near = roots.future
        at_cusp = examine_cusp(roots, corner, near * -roots.dot(near, corner).sign())
        if isinstance(at_cusp, Obstruction):
            raise NotACorner(None)
        return at_cusp

    def _come_near(self) -> None:
        """If any infinite chamber will do, take one by the origin, whose symmetries are small."""
        roots, corners = self.roots, self.walk.corners
        if (
            not corners
            or self.is_settled
            or self.inside is not None
            or self.chosen_corner is not None
        ):
            return
        first = corners[0]
        if linalg.matrix([first.vector, *first.roots]).height() < _FAR or self.decide():
            return
        inside, walk = (
            generic_point(roots, small_timelike_vector(roots.gram)),
            Walk(roots),
        )
        arrival = arrival_at(roots, first.vector, first.frames[0].components)
        walk.visit(Reducer(roots, inside).corner_inside(arrival))
        self.walk, self.inside = walk, inside

    def _begin_at(self, arrival: Arrival) -> None:
        if self.inside is not None:
            arrival = Reducer(self.roots, self.inside).corner_inside(arrival)
        elif self.roots.dot(arrival.vector, self.roots.future) > ZERO:
            arrival = arrival._replace(vector=-arrival.vector)
        self.walk.visit(arrival)

    def _seek_corner(self) -> None:
        """
        Descend along other lines, until one ends at a corner or the proofs met on the way
        generate a non-elementary group. A chamber with a smaller group has corners.
        """
        roots, found = self.roots, self._obstructions
        assert self.obstruction is not None
        hopeful = roots.rank > 2 and bool(roots.norms)
        if not found:
            found.append(self.obstruction)
        while hopeful and len(found) < _DESCENTS:
            if self._descend_again():
                return
        inside = (
            generic_point(roots, small_timelike_vector(roots.gram))
            if self.inside is None
            else self.inside
        )
        reducer = Reducer(roots, inside)
        group, moved = Symmetries(roots.gram), []
        for index in count():
            if index == len(found):
                if not hopeful or group.kind() == NON_ELEMENTARY:
                    break
                if self._descend_again():
                    return
            moved.append(moved_inside(roots, reducer, inside, found[index]))
            group.add(moved[-1].symmetry)
        for g in group.generators + self._excluded_reflections():
            self.walk.symmetries.add(g)
        self.obstruction = min(moved, key=lambda proof: proof.symmetry.height())
        self.inside, self.cornerless = inside, True

    def _descend_again(self) -> bool:
        end = descend(self.roots, len(self._obstructions))
        if isinstance(end, Obstruction):
            self._obstructions.append(end)
            return False
        self._begin_at(end)
        return True

    def _excluded_reflections(self) -> list[Matrix]:
        """On a line without mirrors, a reflection in a root of an excluded norm is a symmetry."""
        if self.roots.rank > 2 or self.roots.allowed is None:
            return []
        everything = self.roots.with_all_norms()
        end = descend(everything)
        if isinstance(end, Obstruction):
            return []
        return [everything.reflection(end.components[0].roots[0])]

    def _look_beyond_axis(self) -> None:
        """A chain of edges keeps to one side of its axis: find what bounds the other side."""
        roots, walk = self.roots, self.walk
        if walk.symmetries.kind() != VIRTUALLY_CYCLIC:
            return
        axis = linalg.rows(walk.symmetries.axis())
        (normal,) = roots.complement(axis)
        first = walk.corners[0].vector
        normal *= -roots.dot(normal, first).sign()
        if any(normal * g != normal for g in walk.symmetries.generators):
            return
        if any(roots.dot(normal, corner.vector) > ZERO for corner in walk.corners):
            return
        if (wall := roots.root_on(normal)) is not None:
            self._lone_walls = [wall]
            return

        start = _small_point(roots, axis, first)
        end: Arrival | Obstruction | Foothold
        end = examine_point(roots, self._boundary_point(start, normal))
        if isinstance(end, Foothold):
            along = roots.complement([end.point, *end.mirrors])[0]
            end = follow_line(roots, end.point, along, end.mirrors)
        if isinstance(end, Obstruction):
            walk.symmetries.add(end.symmetry)
        else:
            assert isinstance(end, Arrival)
            walk.visit(Reducer(roots, start).corner_inside(end))

    @resumable
    def _boundary_point(self, start: Vector, normal: Vector) -> Vector:
        """Where some ray from a point of the axis leaves the chamber, on the side of ``normal``."""
        roots, random = self.roots, Random(0)
        (tangent,) = roots.complement([start, normal])
        normal, tangent = of_one_length(roots, [normal, tangent])
        direction, reach = normal, 2**16
        while True:
            # Only a closed set of directions never meets a wall.
            target = far_point(roots, start, direction, reach)
            wall = first_wall(roots, start, target)
            if wall is not None:
                weights = roots.dot(wall, target), -roots.dot(wall, start)
                return linalg.primitive(roots.combination(weights, [start, target]))
            direction = normal * random.randint(1, reach) + tangent * random.randint(-reach, reach)
            reach *= 16


@resumable
def _root_through(roots: Roots, point: Vector) -> Vector | None:
    return next(roots_at_point(roots, point), None)


def _small_point(roots: Roots, plane: Sequence[Vector], future: Vector) -> Vector:
    from_plane = timelike_vector(linalg.restricted(roots.gram, plane))
    point = linalg.primitive(linalg.combination(from_plane.list(), plane))
    return point * -roots.dot(point, future).sign()


@resumable
def moved_inside(roots: Roots, reducer: Reducer, inside: Vector, proof: Obstruction) -> Obstruction:
    """The same proof for the chamber around ``inside``."""
    point, word = reducer.reduce(proof.point * -roots.dot(proof.point, inside).sign())
    symmetry = proof.symmetry
    for wall in word:
        reflection = roots.reflection(wall)
        symmetry = reflection * symmetry * reflection
    return Obstruction(proof.kind, point, symmetry)


@resumable
def generic_point(roots: Roots, near: Vector) -> Vector:
    """A future point on no mirror."""
    random = Random(0)
    if roots.dot(near, roots.future) > ZERO:
        near = -near
    point = near
    for size in count(1):
        is_future = roots.norm(point) < ZERO and roots.dot(point, near) < ZERO
        if is_future and next(roots_at_point(roots, point), None) is None:
            break
        noise = [Integer(random.randint(-size, size)) for _ in near]
        point = near * Integer(size * size) + linalg.vector(noise)
    return linalg.primitive(point)
