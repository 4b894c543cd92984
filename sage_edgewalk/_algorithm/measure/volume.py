"""The volume of a polyhedron in H^3, as a sum over orthoschemes."""

from __future__ import annotations

from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_mpfr import RealField

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from ..walk.orbits import FiniteChamber
from ..walk.traversal import Walk

_GUARD_BITS = 64


def polyhedron_volume(walk: Walk, chamber: FiniteChamber, precision: int) -> Any:
    """
    Join the centre to its feet on each face and each edge, and to each corner.

    No angle is obtuse, so the feet lie inside their faces and the pieces do not overlap. The
    symmetries fix the centre, so one corner of each orbit is enough.
    """
    form, centre, bits = walk.roots, chamber.centre, precision + _GUARD_BITS
    total = RealField(bits)(0)
    for corner in walk.corners:
        for nodes in corner.edge_nodes():
            walls = [corner.roots[i] for i in nodes]
            on_edge = _foot(form, centre, walls)
            for wall in walls:
                vertices = [centre, _foot(form, centre, [wall]), on_edge, corner.vector]
                piece = _orthoscheme_volume(linalg.restricted(form.gram, vertices), bits)
                total += chamber.orbit_size(corner) * piece
    return RealField(precision)(total)


def _foot(form: Form, point: Vector, walls: list[Vector]) -> Vector:
    normals = linalg.matrix(walls)
    inverse, denominator = linalg.inverse(linalg.restricted(form.gram, walls))
    return point * denominator - point * form.gram * normals.transpose() * inverse * normals


def _orthoscheme_volume(vertex_gram: Matrix, bits: int) -> Any:
    """Lobachevsky's formula. Each angle comes from its exact squared tangent."""
    real, normals = RealField(bits), ~vertex_gram
    a, b, c = (normals[i, i + 1] ** 2 / (normals[i, i] * normals[i + 1, i + 1]) for i in range(3))

    def angle(squared_tangent: Any) -> Any:
        return real(squared_tangent).sqrt().arctan()

    def lobachevsky(x: Any) -> Any:
        return ComplexField(bits)(0, 2 * x).exp().dilog().imag() / 2 if x else x

    alpha, gamma, complement = angle((1 - a) / a), angle((1 - c) / c), angle(b / (1 - b))
    delta = angle((b - (1 - a) * (1 - c)) / (a * c))
    total = 2 * lobachevsky(real.pi() / 2 - delta)
    for sign, theta in ((1, alpha), (1, gamma), (-1, complement)):
        total += sign * (lobachevsky(theta + delta) - lobachevsky(theta - delta))
    return total / 4
