"""Moving points into a chamber of which only an inner point is known, by ellipsoids [FP1985]."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatch
from math import prod

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, ZERO, Vector
from ..paper.s2_roots import Roots
from ..paper.s5_diagrams import roots_of
from ..paper.s7_cuspidal_batch0 import cuspidal_batch0
from ..paper.s9_edge import Arrival, arrival_with

_LONG_BITS = 64


def stride(roots: Roots) -> Integer:
    """
    The factor between the weights of waypoints; its fourth root is the growth of the ellipsoid.

    Where the lattice is sparse for every norm, even a large ellipsoid holds few points.
    """
    determinant = abs(linalg.determinant(roots.gram))

    def sparseness(norm: Integer) -> Integer:
        index = prod(m ** len(layer) for m, layer in zip(roots.multipliers(norm), roots.layers))
        return determinant * index**2 // norm**roots.rank

    return max(Integer(4), min(map(sparseness, roots.norms), default=ZERO) ** 2 >> 16)


def _waypoints(roots: Roots, start: Vector, end: Vector) -> Iterator[Vector]:
    """Points of the segment, a bounded distance apart, up to the last mirror that can cross it."""
    start_norm, product, end_norm = roots.norm(start), roots.dot(start, end), roots.norm(end)
    yield start
    factor = stride(roots)
    plane: list[Vector] = []
    weight = -start_norm * factor // 4
    while True:
        point = start * -product + end * weight
        if end_norm and -end_norm * weight >= product * product:
            yield end
            return
        # Past this horosphere about a cusp, all mirrors pass through the cusp.
        if not end_norm and -roots.norm(point) * roots.norms[0] > 4 * product**4:
            yield linalg.primitive(point)
            return
        if end_norm and (weight * product).nbits() > _LONG_BITS:
            plane = plane or linalg.saturation([start, end])
            plane, point = _rounded_on_line(roots, plane, point)
        yield linalg.primitive(point)
        weight *= factor


def _rounded_on_line(form: Form, plane: list[Vector], point: Vector) -> tuple[list[Vector], Vector]:
    """A reduced basis of the plane at this point, and a point of small norm close to it."""
    covector, depth = form.covector(point), -form.norm(point)
    heights = linalg.matrix([linalg.vector([covector.dot_product(v) for v in plane])])
    majorant = linalg.restricted(form.gram, plane) * depth + heights.transpose() * heights * 2
    plane = linalg.lll(majorant, plane)
    gram = linalg.restricted(form.gram, plane)
    exact = linalg.vector([covector.dot_product(v) for v in plane]) * linalg.inverse(gram)[0]
    excess = max(abs(x) for x in exact.list()).nbits() - gram.height().nbits() - 8
    rounded = linalg.combination([x >> max(excess, 0) for x in exact.list()], plane)
    return plane, rounded if form.norm(rounded) < ZERO > covector.dot_product(rounded) else point


def _of_norm_in_row(
    form: Form, norm: Integer, base: Vector, step: Vector, viewpoint: Vector
) -> list[Vector]:
    """
    The vectors ``base + z step`` of this norm. Deep in a cusp a row is very long, and may
    consist of parallel mirrors; then only those next to the covector ``viewpoint`` are given.
    """
    covector = form.covector(step)
    a, b, c = covector.dot_product(step), covector.dot_product(base), form.norm(base) - norm
    if a:
        discriminant = b * b - a * c
        root = discriminant.isqrt() if discriminant.is_square() else None
        solutions = [] if root is None else [(root - b) / a, (-root - b) / a]
    elif b or c:
        solutions = [-c / (b + b)] if b else []
    else:
        nearest = -viewpoint.dot_product(base) // viewpoint.dot_product(step)
        solutions = [nearest + i for i in range(-2, 3)]
    return [base + step * Integer(z) for z in solutions if z.denominator() == 1]


@singledispatch
@resumable
def first_wall(roots: Roots, inside: Vector, target: Vector) -> Vector | None:
    """A simple root of the chamber around ``inside`` that has ``target`` strictly outside."""
    if not roots.norms:
        return None
    from_inside, to_target = roots.covector(inside), roots.covector(target)
    points = _waypoints(roots, inside, target)
    near = next(points)
    # Each basis is nearly reduced for the next ellipsoid too.
    bases = {norm: roots.constraint_basis(norm) for norm in roots.norms}
    for far in points:
        # A root with (root.near)(root.far) <= 0 is short for this positive definite form.
        a, b = linalg.matrix([roots.covector(near)]), linalg.matrix([roots.covector(far)])
        scale = -roots.dot(near, far)
        ellipsoid = Form(roots.gram * scale + a.transpose() * b + b.transpose() * a)
        to_far = roots.covector(far)
        crossings = []
        for norm in roots.norms:
            budget.check()
            lattice = DefiniteLattice(ellipsoid, bases[norm])
            bases[norm] = list(lattice.basis)
            for base in lattice.rows(norm * scale):
                for v in _of_norm_in_row(roots, norm, base, lattice.basis[0], from_inside):
                    depth, beyond = -from_inside.dot_product(v), to_target.dot_product(v)
                    crosses = depth > ZERO and beyond > ZERO and to_far.dot_product(v) >= ZERO
                    if crosses and linalg.content(v) == ONE:
                        crossings.append((depth / beyond, depth * depth / norm, v))
        if crossings:
            return min(crossings, key=lambda crossing: crossing[:2])[2]
        near = far
    return None


@singledispatch
def far_point(form: Form, start: Vector, direction: Vector, reach: int) -> Vector:
    """A timelike point of the ray in an orthogonal direction, the farther the larger ``reach``."""
    depth = -form.norm(start)
    height = (reach * reach * form.norm(direction) * depth).isqrt() + 1
    return start * height + direction * (reach * depth)


@singledispatch
def of_one_length(form: Form, vectors: Sequence[Vector]) -> list[Vector]:
    """Multiples of spacelike vectors that differ in length by less than a factor 2."""
    lengths = [form.norm(v).isqrt() for v in vectors]
    return [v * (prod(lengths) // length) for v, length in zip(vectors, lengths)]


@resumable
def turned_towards(roots: Roots, simple: list[Vector], inside: Vector) -> list[Vector]:
    """The image of a spherical or affine simple system whose chamber has this point."""
    covector = roots.covector(inside)
    while (facing := next((r for r in simple if covector.dot_product(r) > ZERO), None)) is not None:
        budget.check()
        simple = linalg.rows(linalg.matrix(simple) * roots.reflection(facing))
    return simple


class Reducer:
    """Reflects points into the chamber around ``inside``, learning its walls on the way."""

    def __init__(self, roots: Roots, inside: Vector) -> None:
        self._roots, self._inside = roots, inside
        self._walls: list[tuple[Vector, Vector]] = []
        self._complete = False

    def key(self) -> tuple[Roots, Vector, bool]:
        return self._roots, self._inside, self._complete

    def learn(self, walls: list[Vector], complete: bool) -> None:
        self._walls += [(wall, self._roots.covector(wall)) for wall in walls]
        self._complete = complete

    def wall_facing(self, v: Vector) -> Vector | None:
        """A simple root that has ``v``, in the closed future cone, strictly outside."""
        for wall, covector in self._walls:
            if covector.dot_product(v) > ZERO:
                return wall
        if self._complete:
            return None
        wall = first_wall(self._roots, self._inside, v)
        if wall is not None:
            self.learn([wall], complete=False)
        return wall

    @resumable
    def reduce(self, v: Vector) -> tuple[Vector, list[Vector]]:
        """The image of ``v`` in the chamber, and the simple roots reflected in, in order."""
        word = []
        while (wall := self.wall_facing(v)) is not None:
            budget.check()
            v = self._roots.reflect(v, wall)
            word.append(wall)
        return v, word

    def carried(self, v: Vector, word: list[Vector]) -> Vector:
        for wall in word:
            v = self._roots.reflect(v, wall)
        return v

    @resumable
    def corner_inside(self, arrival: Arrival) -> Arrival:
        """The corner of this chamber that is an image of the given one."""
        roots = self._roots
        sign = -roots.dot(arrival.vector, self._inside).sign()
        corner, word = self.reduce(arrival.vector * sign)
        simple = roots_of(arrival.components)
        count = len(simple)
        if arrival.origin is not None:
            simple += cuspidal_batch0(roots, arrival.vector, arrival.components)
        simple = [self.carried(root * sign, word) for root in simple]
        simple = turned_towards(roots, simple, self._inside)
        return arrival_with(roots, corner, simple[:count])
