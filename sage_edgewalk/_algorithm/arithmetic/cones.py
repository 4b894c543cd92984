"""Polyhedral cones, by the Parma Polyhedra Library."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.integer import Integer

from . import linalg
from .linalg import Vector


class Cone:
    """At first the whole space."""

    def __init__(self, rank: int) -> None:
        from ppl import C_Polyhedron

        self._polyhedron = C_Polyhedron(rank, "universe")

    def cut(self, functions: Iterable[Vector]) -> None:
        """Keep the part where these linear functions are not negative."""
        from ppl import Linear_Expression

        for function in functions:
            self._polyhedron.add_constraint(Linear_Expression(function.list(), 0) >= 0)

    def rays(self) -> list[Vector]:
        """Generators of the cone; a line in it gives two."""
        rays = []
        for generator in self._polyhedron.minimized_generators():
            if not generator.is_point():
                rays.append(linalg.vector([Integer(x) for x in generator.coefficients()]))
                rays += [-rays[-1]] if generator.is_line() else []
        return rays
