"""The steps of the walk of [All2021] that differ over a field. The rest is shared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Vector
from ..arithmetic.reduction import majorant, reduced_basis, small_timelike_vector
from ..paper import s5_extensions, s9_edge
from ..paper.s5_diagrams import Component, roots_of
from ..paper.s9_edge import Arrival, Departure, Obstruction
from ..walk import corners, first_corner, mirrors, roots_through
from ..walk.first_corner import Foothold
from . import line
from .corners import FieldCorner, FieldFrame, arrival_with, components_of
from .period import Period
from .roots import FieldRoots

s9_edge.arrival_with.register(FieldRoots, arrival_with)
mirrors.first_wall.register(FieldRoots, resumable(line.first_wall))
roots_through.roots_at_point.register(FieldRoots, FieldRoots.through)


@corners.frame_of.register(FieldRoots)
def _frame_of(roots: FieldRoots, arrival: Arrival) -> Any:
    return FieldFrame(roots, arrival.vector, arrival.components)


@corners.corner_of.register(FieldRoots)
def _corner_of(_: FieldRoots, frame: Any) -> FieldCorner:
    return FieldCorner(frame)


@s5_extensions.joined.register(FieldRoots)
def _joined(roots: FieldRoots, components: list[Component], root: Vector) -> list[Component]:
    return components_of(roots, [*roots_of(components), root])


def _point_on(ray: line.Ray, root: Vector) -> Vector:
    slope, depth = ray.form.dot(root, ray.direction), -ray.form.dot(root, ray.start)
    return ray.form.combination([slope, depth], [ray.start, ray.direction])


@s9_edge.walk_edge.register(FieldRoots)
@resumable
def _walk_edge(roots: FieldRoots, edge: Departure) -> Arrival:
    """The line repeats itself, and so does the mirror at its start; hence the search ends."""
    ray = line.Ray(roots, edge.start, edge.direction)
    crossing = line.first_crossing(ray, is_projected=True)
    assert crossing is not None
    root = line.on_edge(roots, crossing.root, roots_of(edge.components))
    return Arrival(_point_on(ray, root), _joined(roots, edge.components, root), root)


@first_corner.examine_point.register(FieldRoots)
def _examine_point(roots: FieldRoots, point: Vector) -> Arrival | Foothold:
    found = list(roots.through(point))
    if len(spanning := roots.independent(found)) < roots.rank - 1:
        return Foothold(point, spanning)
    # Vinberg's algorithm on the sphere, from a point in general position.
    random, heights = Random(0), [0]
    while not all(heights):
        covector = roots.covector(linalg.vector([Integer(random.getrandbits(20)) for _ in point]))
        heights = list(map(covector.dot_product, found))
    ranked = [(h * h / roots.norm(r), linalg.key(r), r) for h, r in zip(heights, found) if h < 0]
    return arrival_with(roots, point, roots.approved(root for *_, root in sorted(ranked)))


@first_corner.follow_line.register(FieldRoots)
@resumable
def _follow_line(
    roots: FieldRoots, start: Vector, direction: Vector, walls: list[Vector]
) -> Arrival | Obstruction | Foothold:
    """The ``walls`` span all mirrors through the start."""
    ray = line.Ray(roots, start, direction)
    period = Period(ray)
    crossing = line.first_crossing(ray, len(walls) == roots.rank - 2, period.has_ended)
    if crossing is None:
        return Obstruction("line", start, period.find())
    return _examine_point(roots, _point_on(ray, crossing.root))


def _small_point(roots: FieldRoots, basis: list[Vector]) -> Vector:
    small = small_timelike_vector(linalg.restricted(roots.gram, basis))
    return linalg.combination(small.list(), basis)


@first_corner.descent.register(FieldRoots)
def _descent(roots: FieldRoots, attempt: int) -> Iterator[list[Vector] | Arrival | Obstruction]:
    """A period grows with the plane's determinant, so even later attempts take small lines."""
    random, whole = Random(attempt), linalg.standard_basis(roots.gram.nrows())
    end: Any = Foothold(roots.future, [])
    while isinstance(end, Foothold):
        yield end.mirrors
        budget.check()
        basis = reduced_basis(roots.gram, roots.orthogonal(end.mirrors, whole))
        start, known = _small_point(roots, basis), len(end.mirrors)
        if attempt:
            aside = random.choice(roots.reduced(roots.orthogonal([start], basis)))
            far = mirrors.far_point(
                Form(roots.gram), start, aside * random.choice([-1, 1]), 1 + attempt
            )
            basis = Form(majorant(roots.gram, far)).reduced(basis)
            start = _small_point(roots, basis)
        end = _examine_point(roots, start)
        if isinstance(end, Foothold) and len(end.mirrors) == known:
            across = roots.independent(roots.reduced(roots.orthogonal([start], basis)))
            end = _follow_line(roots, start, across[attempt % len(across)], end.mirrors)
    yield end


@mirrors.far_point.register(FieldRoots)
def _far_point(roots: FieldRoots, start: Vector, direction: Vector, reach: int) -> Vector:
    return line.Ray(roots, start, direction).point(2 * reach.bit_length())


@mirrors.of_one_length.register(FieldRoots)
def _of_one_length(roots: FieldRoots, vectors: Sequence[Vector]) -> list[Vector]:
    bits = [int(roots.real(roots.norm(v)).log2()) // 2 for v in vectors]
    return [v * 2 ** (max(bits) - own) for v, own in zip(vectors, bits)]
