"""The volume of a polyhedron in H^3, by orthoschemes and Lobachevsky's function [Mil1982]."""

from __future__ import annotations

from collections import Counter
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.real_arb import RealBallField

from ..._stopping import budget
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from ..walk.orbits import FiniteChamber, corner_images
from ..walk.traversal import Walk


def polyhedron_volume(walk: Walk, chamber: FiniteChamber, bits: int) -> Any:
    """
    Join the centre to its feet on each face and each edge, and to each corner.

    No angle is obtuse, so the feet lie inside their faces and the pieces do not overlap. The
    symmetries fix the centre, so one corner of each orbit is enough. The orbits are listed:
    if their sizes came from the group's order, the volume could not check that order.
    """
    form, centre = walk.roots, chamber.centre
    sizes = Counter(id(corner) for corner, _ in corner_images(walk.corners, chamber.generators))
    total = RealBallField(bits)(0)
    for corner in walk.corners:
        budget.check()
        for nodes in corner.edge_nodes():
            walls = [corner.roots[i] for i in nodes]
            on_edge = _foot(form, centre, walls)
            for wall in walls:
                vertices = [centre, _foot(form, centre, [wall]), on_edge, corner.vector]
                piece = _orthoscheme_volume(form.products(vertices), bits)
                total += sizes[id(corner)] * piece
    return total


def _foot(form: Form, point: Vector, walls: list[Vector]) -> Vector:
    products = form.products([point, *walls])
    weights = -products[1:, 1:].adjugate() * products[1:, 0]
    return form.combination([products[1:, 1:].det(), *weights.list()], [point, *walls])


def _orthoscheme_volume(vertex_gram: Matrix, bits: int) -> Any:
    """Lobachevsky's formula. Each angle comes from its exact squared tangent."""
    real, normals = RealBallField(bits), ~vertex_gram
    a, b, c = (normals[i, i + 1] ** 2 / (normals[i, i] * normals[i + 1, i + 1]) for i in range(3))

    def angle(squared_tangent: Any) -> Any:
        return real(squared_tangent).sqrt().arctan()

    def lobachevsky(x: Any) -> Any:
        return ComplexBallField(bits)(0, 2 * x).exp().polylog(2).imag() / 2

    of_delta = (b - (1 - a) * (1 - c)) / (a * c)
    delta = angle(of_delta)
    total = 2 * lobachevsky(real.pi() / 2 - delta)
    for sign, of_theta in ((1, (1 - a) / a), (1, (1 - c) / c), (-1, b / (1 - b))):
        theta = angle(of_theta)
        total += sign * lobachevsky(theta + delta)
        # At a cusp the angles are equal, and a ball around 0 would hold the branch point.
        if of_theta != of_delta:
            total -= sign * lobachevsky(theta - delta)
    return total / 4
