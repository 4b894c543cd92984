"""
A first corner, by descent: follow a line inside the mirrors found so far until it meets another.

Every line ends. It meets a mirror, or reaches a cusp, or repeats itself; the last, and a cusp
with too few mirrors, prove that the volume is infinite. See docs/method.md, "The first corner".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatch
from random import Random
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.linalg import ONE, TWO, ZERO, Vector
from ..arithmetic.reduction import reduced_basis, small_timelike_vector, timelike_vector
from ..paper.s2_roots import Roots
from ..paper.s6_spherical_batch0 import spherical_batch0
from ..paper.s8_rank2 import Period
from ..paper.s9_edge import Arrival, Departure, Obstruction, arrival_at, follow_edge
from ..paper.s9_line import Plane, line_along, translation_along
from .mirrors import first_wall, stride
from .roots_through import mirrors_at_cusp, roots_at_point

_LARGE_DISCRIMINANT, _DENSE_PLANE = 200, 2**15
_SHORT_PERIOD = 16


class Foothold(NamedTuple):
    """A timelike point, and independent mirrors through it that are too few for a corner."""

    point: Vector
    mirrors: list[Vector]


@resumable
def descend(roots: Roots, attempt: int = 0) -> Arrival | Obstruction:
    """A corner of some chamber, or a proof of infinite volume. Later attempts take other lines."""
    *_, end = descent(roots, attempt)
    assert not isinstance(end, list)
    return end


@resumable
def some_root(roots: Roots, attempt: int) -> Vector | None:
    """The first root that a descent meets."""
    steps = descent(roots, attempt)
    return next((step[0] for step in steps if isinstance(step, list) and step), None)


@singledispatch
def descent(roots: Any, attempt: int) -> Iterator[list[Vector] | Arrival | Obstruction]:
    """The growing list of mirrors, and then the end."""
    random = Random(attempt) if attempt else None
    mirrors = [] if attempt else _obvious_roots(roots)
    while len(mirrors) < roots.rank - 1:
        yield mirrors
        budget.check()
        basis = roots.complement(mirrors)
        if mirrors:
            basis = reduced_basis(roots.gram, basis)
        start, direction = _small_line(roots, basis)
        if random is not None and len(basis) > 2:
            start = linalg.combination(
                small_timelike_vector(linalg.restricted(roots.gram, basis)).list(), basis
            )
            start, direction = _random_line(roots, basis, start, random, 1 + attempt // 4)
        end = follow_line(roots, start, direction, mirrors)
        if not isinstance(end, Foothold):
            yield end
            return
        mirrors = end.mirrors
    yield arrival_at(roots, roots.complement(mirrors)[0], spherical_batch0(roots, mirrors))


@singledispatch
@resumable
def follow_line(
    roots: Roots, start: Vector, direction: Vector, mirrors: list[Vector]
) -> Arrival | Obstruction | Foothold:
    """Go along a ray inside ``mirrors`` to the next mirror, or to its end."""
    if len(mirrors) == roots.rank - 2:
        edge = Departure(start, direction, spherical_batch0(roots, mirrors))
        return follow_edge(roots, edge)
    plane = Plane(roots, start, direction)
    if (
        plane.discriminant >= _LARGE_DISCRIMINANT
        and stride(roots) * plane.discriminant >= _DENSE_PLANE
    ):
        return _follow_in_strides(roots, plane, mirrors)
    line = line_along(roots, plane, _AnyRoot(roots, plane), roots.norms, False)
    crossing = line.first_mirror(may_be_endless=True)
    if crossing is not None:
        return Foothold(plane.point(crossing.x, crossing.y), [*mirrors, crossing.lifted])
    if line.translation is not None:
        return Obstruction("line", start, line.translation)
    return examine_cusp(roots, plane.ideal_end(), start)


def _follow_in_strides(
    roots: Roots, plane: Plane, mirrors: list[Vector]
) -> Arrival | Obstruction | Foothold:
    """In a sparse lattice the plane has many short vectors, and hardly any lifts to a root."""
    start = plane.start
    for root in roots_at_point(roots, start):
        if roots.dot(root, plane.direction):
            return Foothold(start, [*mirrors, root])
    translation = None if plane.is_isotropic() else translation_along(roots, plane)
    end = plane.ideal_end() if translation is None else start * translation
    root = first_wall(roots, start, end)
    if root is not None:
        crossing = start * roots.dot(root, end) - end * roots.dot(root, start)
        return Foothold(linalg.primitive(crossing), [*mirrors, root])
    if translation is None:
        return examine_cusp(roots, end, start)
    return Obstruction("line", start, translation)


@singledispatch
@resumable
def examine_point(roots: Roots, point: Vector) -> Arrival | Foothold:
    mirrors = linalg.independent(list(roots_at_point(roots, point)))
    if len(mirrors) < roots.rank - 1:
        return Foothold(point, mirrors)
    return arrival_at(roots, point, spherical_batch0(roots, mirrors))


@resumable
def examine_cusp(roots: Roots, cusp: Vector, near: Vector) -> Arrival | Obstruction:
    mirrors = mirrors_at_cusp(roots, cusp, near)
    if len(mirrors) < roots.rank - 2:
        return _translation_at_cusp(roots, cusp, near, mirrors)
    return arrival_at(roots, cusp, spherical_batch0(roots, mirrors))


def _translation_at_cusp(
    roots: Roots, cusp: Vector, near: Vector, mirrors: list[Vector]
) -> Obstruction:
    """An Eichler transvection along the mirrors through the cusp, and a point past all others."""
    free = [v for v in roots.complement([cusp, *mirrors]) if roots.norm(v)]
    shift = min(free, key=roots.norm)
    height = roots.dot(near, cusp)
    shift = shift - cusp * (roots.dot(shift, near) // height)
    if roots.norm(shift) % TWO:
        shift = shift * TWO
    half_norm = roots.norm(shift) // TWO
    images = []
    for v in linalg.standard_basis(roots.rank):
        along = roots.dot(v, cusp)
        images.append(v + shift * along - cusp * (roots.dot(v, shift) + half_norm * along))
    # A root of norm N off the cusp has a product of at least N/2 with it, so its mirror
    # misses the horoball of the points x with -x^2 N > 4 (x.cusp)^2.
    point = near
    if roots.norms:
        deficit = 4 * height * height // roots.norms[0] + roots.norm(near)
        point = near + cusp * max(ZERO, deficit // (-TWO * height) + ONE)
    return Obstruction("cusp", linalg.primitive(point), linalg.matrix(images))


def _obvious_roots(roots: Roots) -> list[Vector]:
    """The roots in a reduced basis orthogonal to a small point. They save most of the lines."""
    basis = roots.complement([roots.future])
    return [v for v in roots.reduced(basis) if roots.is_root(v)]


def _small_line(roots: Roots, basis: Sequence[Vector]) -> tuple[Vector, Vector]:
    """A plane of small discriminant in the span of a reduced basis, with a timelike start."""
    timelike = timelike_vector(linalg.restricted(roots.gram, basis))
    vectors = [*basis, linalg.combination(timelike.list(), basis)]
    covectors = list(map(roots.covector, vectors))
    norms = [covector.dot_product(v) for covector, v in zip(covectors, vectors)]
    _, i, j = min(
        (discriminant, i, j)
        for i, covector in enumerate(covectors)
        for j in range(i)
        if (discriminant := covector.dot_product(vectors[j]) ** 2 - norms[i] * norms[j]) > ZERO
    )
    pair = [vectors[j], vectors[i]]
    x, y = timelike_vector(linalg.restricted(roots.gram, pair)).list()
    return linalg.combination([x, y], pair), pair[1] if x else pair[0]


def _random_line(
    roots: Roots, basis: Sequence[Vector], timelike: Vector, random: Random, size: int
) -> tuple[Vector, Vector]:
    """One with a short period. Most lines have very long ones if the determinant is large."""

    def sample() -> Vector:
        chosen = random.sample(basis, min(len(basis), size + 1))
        return linalg.combination([Integer(random.randint(-size, size)) for _ in chosen], chosen)

    steps = _SHORT_PERIOD
    while True:
        budget.check()
        start, direction = sample(), sample()
        while roots.norm(start) >= ZERO:
            start = start + timelike
        plane = Plane(roots, start, direction)
        if plane.discriminant:
            if plane.is_isotropic() or Period(plane.projection()).advance(steps):
                return linalg.primitive(start), linalg.primitive(direction)
            steps += 1 + steps // 16


class _AnyRoot:
    """Lifts a vector of the plane to a root, by a close-vector search in the plane's complement."""

    def __init__(self, roots: Roots, plane: Plane) -> None:
        self._roots, self._plane = roots, plane
        self._prepared: dict[Integer, tuple[list[Integer], Vector, Vector, DefiniteLattice]] = {}

    def __call__(self, norm: Integer, x: Integer, y: Integer, _rest: Integer) -> Vector | None:
        if norm not in self._prepared:
            self._prepared[norm] = self._prepare(norm)
        (a, b, c), first, second, complement = self._prepared[norm]
        times = y // c
        offset = first * ((x - times * b) // a) + second * times
        for v in complement.vectors(norm, offset):
            if linalg.content(v) == ONE:
                return v
        return None

    def _prepare(self, norm: Integer) -> tuple[list[Integer], Vector, Vector, DefiniteLattice]:
        """Vectors of the constraint lattice over (a, 0) and (b, c), and those over (0, 0)."""
        roots = self._roots
        axes = [roots.covector(-self._plane.start), roots.covector(self._plane.direction)]
        hermite, basis = linalg.hermite_basis(axes, roots.constraint_basis(norm))
        *kernel, first, second = basis
        triangle = [hermite[0][0], *hermite[1].list()]
        return triangle, first, second, DefiniteLattice(roots, kernel)
