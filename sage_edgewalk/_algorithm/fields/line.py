"""
The first mirror across a ray, by ellipsoids [FP1985] that slide along it.

Floating point chooses each ellipsoid. That it holds every root whose mirror crosses its piece of
the ray is checked exactly; see docs/fields.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from math import lgamma, log, log2, pi
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.ellipsoid import Ellipsoid
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.linalg import Matrix, Vector
from .field import Number
from .form import FieldForm
from .roots import FieldRoots, Kind

# The other places add at most this part of 1 to the value of an ellipsoid's form at a root.
_SPARE = 8
_SHORTEST_STEP, _LONGEST_STEP, _POINTS = 3, 48, 6


class Crossing(NamedTuple):
    """The mirror of ``root``, which faces the start, crosses at this multiple of the direction."""

    position: Number
    depth: Number
    root: Vector


class Ray:
    """The points ``start + t direction``, for a spacelike direction that is orthogonal to it."""

    def __init__(self, form: FieldForm, start: Vector, direction: Vector) -> None:
        self.form, self.start, self.direction = form, start, direction
        self.norms = form.norm(start), form.norm(direction)
        self.columns = form.column(start), form.column(direction)
        self._square_of_end = -self.norms[0] / self.norms[1]
        self._bits = 32
        self.position = cache(self._position)

    def _position(self, level: int) -> Any:
        """A rational ``t``, at a distance of about ``level`` times log(2) / 2 from the start."""
        end = self.form.field.real(self._square_of_end, level + 12).sqrt()
        t = (end * (2**level - 1) / (2**level + 1)).exact_rational()
        if self._square_of_end <= t * t:
            raise ArithmeticError("a point of a ray has left hyperbolic space")
        return t

    def point(self, level: int) -> Vector:
        t = self.position(level)
        return linalg.primitive(self.start * t.denominator() + self.direction * t.numerator())

    def weight(self, first: int, last: int, norm: Number) -> Number:
        """The ``c`` for which the trace of ``v^2 / norm + c (v.p)(v.q)`` suits the piece p, q."""
        field, (xx, uu) = self.form.field, self.norms
        s, t = self.position(first), self.position(last)
        pp, pq, qq = xx + uu * (s * s), xx + uu * (s * t), xx + uu * (t * t)
        best = field.real(pq * 2 / (xx * uu * norm * (t - s) ** 2), last - first + 12)
        while True:
            c = field.idempotent(self._bits) * best.exact_rational()
            # Its other conjugates are the squares of bounds for what those places add.
            error = (c * norm) ** 2 * pp * qq
            is_small = (error.trace() - error) * (field.degree * _SPARE**2) < 1
            if is_small and c > 0 and self._bits > last - first + 8:
                return c
            self._bits *= 2


class Slide:
    """
    A lattice whose basis is kept reduced for one piece of a ray after another. ``gram`` over
    ``scale`` is the trace of the form over ``norm``, and by default that of the ray's plane.
    """

    def __init__(
        self,
        ray: Ray,
        norm: Number,
        basis: list[Vector],
        gram: tuple[Matrix, Integer] | None = None,
    ) -> None:
        self._ray, self._norm, self.level = ray, norm, 0
        self.basis = linalg.matrix(basis)
        # The coordinates of the products with the start, and with the direction.
        self.products = [self.basis * column for column in ray.columns]
        self.gram, self.scale = gram or self._projected_form()

    def _projected_form(self) -> tuple[Matrix, Integer]:
        trace_form, (a, b) = self._ray.form.field.trace_form, self.products
        (first, m), (second, n) = (trace_form(~(own * self._norm)) for own in self._ray.norms)
        gram = a * first * a.transpose() * n + b * second * b.transpose() * m
        common = gram.gcd().gcd(m * n)
        return linalg.divided_matrix(gram, common), m * n // common

    def advance(self, levels: int) -> tuple[Matrix, Integer]:
        """The form for the next piece, in the new basis, and its denominator."""
        budget.check()
        ray, first, last, (a, b) = self._ray, self.level, self.level + levels, self.products
        s, t = ray.position(first), ray.position(last)
        traces, denominator = ray.form.field.trace_form(ray.weight(first, last, self._norm))
        p, q = (a * x.denominator() + b * x.numerator() for x in (s, t))
        mixed = p * traces * q.transpose()
        denominator *= 2 * s.denominator() * t.denominator()
        form = self.gram * denominator + (mixed + mixed.transpose()) * self.scale
        larger = _rounded(form, denominator * self.scale, 1)[0]
        change = linalg.matrix(linalg.lll(larger, linalg.standard_basis(form.nrows())))
        transposed = change.transpose()
        self.basis, self.products = change * self.basis, [change * a, change * b]
        self.gram, self.level = change * self.gram * transposed, last
        return change * form * transposed, denominator * self.scale


def _rounded(form: Matrix, unit: Integer, side: int) -> tuple[Matrix, Integer]:
    """
    A form that is a little larger or smaller, with far shorter entries, and what it was divided
    by. The errors of rounding make a form of less than the size times the identity.
    """
    shift = unit.nbits() - 2 * max(0, form.height().nbits() - unit.nbits()) - 32
    if shift <= 0:
        return form, linalg.ONE
    margin = linalg.identity(form.nrows()) * (side * form.nrows())
    return linalg.divided_matrix(form, linalg.ONE << shift) + margin, linalg.ONE << shift


class _Search:
    """For the roots of one kind: among their projections to the plane, or in their own lattice."""

    def __init__(self, ray: Ray, kind: Kind, is_projected: bool) -> None:
        self._ray, self._kind, self._roots = ray, kind, ray.form
        self._rest: list[Vector] = []
        if is_projected and ray.form.rank > 2:
            covectors = [c for column in ray.columns for c in linalg.rows(column.transpose())]
            basis = linalg.hermite_basis(covectors, kind.basis)[1]
            self._rest = basis[: -len(covectors)]
            self.slide = Slide(ray, kind.norm, basis[-len(covectors) :])
        else:
            gram = linalg.restricted(kind.trace.gram, kind.basis)
            self.slide = Slide(ray, kind.norm, kind.basis, (gram, kind.scale))
        self._levels = self._stride()

    def _stride(self) -> int:
        """So that an ellipsoid's volume is that of a few points."""
        size, degree = self.slide.gram.nrows(), self._roots.field.degree
        determinant = abs(linalg.determinant(self.slide.gram)).nbits()
        density = size * log2(int(self.slide.scale) * degree) - determinant
        ball = (size * log(pi) - 2 * lgamma(size / 2 + 1)) / log(2)
        return min(_LONGEST_STEP, max(_SHORTEST_STEP, int(2 * log2(2 * _POINTS) - ball - density)))

    @cached_property
    def _perpendicular(self) -> DefiniteLattice:
        return DefiniteLattice(self._kind.trace, self._rest)

    def next_piece(self, best: Crossing | None) -> Crossing | None:
        """The first of its crossings and that one."""
        roots: Any = self._roots
        kind, target = self._kind, self._kind.scale * roots.field.degree
        for position, depth, v in sorted(self._candidates(), key=lambda crossing: crossing[:2]):
            if best and best[:2] <= (position, depth):
                break
            lifts = self._perpendicular.vectors(target, v) if self._rest else [v]
            if (root := next((r for r in lifts if roots.has_kind(r, kind)), None)) is not None:
                return Crossing(position, depth, root)
        return best

    def _candidates(self) -> Iterator[Crossing]:
        ray, slide, field = self._ray, self.slide, self._roots.field
        first, (xx, uu), norm = ray.position(slide.level), ray.norms, self._kind.norm
        form, denominator = slide.advance(self._levels)
        smaller, divisor = _rounded(form, denominator, -1)
        if min((ellipsoid := Ellipsoid(linalg.plain_rows(smaller))).minors) <= 0:
            ellipsoid, divisor = Ellipsoid(linalg.plain_rows(form)), 1
        if min(ellipsoid.minors) <= 0:
            raise ArithmeticError("the form for a piece of a ray is not definite")
        bound = denominator * (field.degree * _SPARE + 1) // (_SPARE * divisor)
        last, target = ray.position(slide.level), field.degree * slide.scale
        for point in ellipsoid.points([0] * form.nrows(), -int(bound)):
            if next(filter(None, point), 0) <= 0:
                continue
            z = linalg.vector(point)
            trace = (z * slide.gram).dot_product(z)
            if trace == target or (self._rest and trace < target):
                a, b = (field.element((z * m).list()) for m in slide.products)
                is_inside = a and b and first <= (t := -a / b) <= last
                if is_inside and (not self._rest or a * a / xx + b * b / uu <= norm):
                    yield Crossing(t, a * a / norm, z * slide.basis if b > 0 else -z * slide.basis)


def first_crossing(
    ray: Ray, is_projected: bool, has_ended: Callable[[int], bool] = lambda _: False
) -> Crossing | None:
    """
    Of the mirrors that cross the ray first after its start, the one nearest to that. The search
    goes no further than a level at which the ray ``has_ended``.
    """
    roots: Any = ray.form
    searches, best = [_Search(ray, kind, is_projected) for kind in roots.kinds], None
    while searches:
        search = min(searches, key=lambda search: search.slide.level)
        level = search.slide.level
        if (best and best.position <= ray.position(level)) or has_ended(level):
            break
        best = search.next_piece(best)
    return best


def first_wall(roots: FieldRoots, inside: Vector, target: Vector) -> Vector | None:
    norm, product = roots.norm(inside), roots.dot(inside, target)
    direction = roots.combination([-norm, product], [target, inside])
    if not direction:
        return None
    ray = Ray(roots, inside, direction)
    end = roots.dot(direction, target) * norm / (ray.norms[1] * product)
    crossing = first_crossing(ray, False, lambda level: end <= ray.position(level))
    return crossing.root if crossing and crossing.position < end else None


def on_edge(roots: FieldRoots, root: Vector, walls: Sequence[Vector]) -> Vector:
    """Its image by the reflections in an edge's walls that has no positive product with them."""
    covectors = list(map(roots.covector, walls))
    while wall := next((w for w, c in zip(walls, covectors) if c.dot_product(root) > 0), None):
        root = roots.reflect(root, wall)
    return root
