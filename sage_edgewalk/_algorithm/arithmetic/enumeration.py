"""
Vectors of one exact norm in a coset of a definite lattice.

This is Fincke and Pohst's enumeration on integral Gram-Schmidt data. PARI's uses floating
point, and here an empty answer is part of a proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.integer import Integer

from . import linalg
from .budget import Budget
from .forms import Form
from .linalg import ONE, ZERO, Vector

_NODES_PER_CHECK = 256


class DefiniteLattice:
    """The span of ``basis``, on which the form is positive definite."""

    def __init__(self, form: Form, basis: Sequence[Vector]) -> None:
        if len(basis) > 1:
            basis = linalg.lll(linalg.restricted(form.gram, basis), basis)
        self.basis = basis
        self._form = form
        self._minors = [ONE]
        self._coefficients: list[list[Integer]] = []
        for v in basis:
            *coefficients, minor = self._orthogonalise(v)
            self._coefficients.append(coefficients)
            self._minors.append(minor)

    def _orthogonalise(self, v: Vector) -> list[Integer]:
        """The Gram-Schmidt coefficients of ``v`` and the norm of what is left, times minors."""
        covector = self._form.covector(v)
        minors = self._minors
        row: list[Integer] = []
        for other, other_row in [*zip(self.basis, self._coefficients), (v, row)]:
            value = covector.dot_product(other)
            for i, coefficient in enumerate(other_row):
                value = (minors[i + 1] * value - row[i] * coefficient) // minors[i]
            row.append(value)
        return row

    def vectors(self, norm: Integer, offset: Vector, budget: Budget) -> Iterator[Vector]:
        """The vectors of this norm in ``offset + lattice``."""
        for chosen, centre, room in self._rows(norm, offset, budget):
            if room.is_square():
                for error in sorted({room.isqrt(), -room.isqrt()}):
                    chosen[0], remainder = (error - centre).quo_rem(self._minors[1])
                    if not remainder:
                        yield offset + linalg.combination(chosen, self.basis)

    def rows(self, bound: Integer, budget: Budget) -> Iterator[Vector]:
        """Vectors that, with multiples of ``basis[0]`` added, cover all of norm up to ``bound``."""
        for chosen, _, _ in self._rows(bound, self.basis[0] * ZERO, budget):
            yield linalg.combination(chosen, self.basis)

    def _rows(
        self, bound: Integer, offset: Vector, budget: Budget
    ) -> Iterator[tuple[list[Integer], Integer, Integer]]:
        """All coefficients but the first, ``z``, which needs ``(centre + z minor)^2 <= room``."""
        *centres, distance = self._orthogonalise(offset)
        minors, coefficients = self._minors, self._coefficients
        chosen = [ZERO] * len(centres)
        nodes = 0

        def descend(i: int, slack: Integer, centres: list[Integer]) -> Iterator[Any]:
            nonlocal nodes
            nodes += 1
            if not nodes % _NODES_PER_CHECK:
                budget.check()
            minor, centre = minors[i + 1], centres[i]
            if not i:
                yield chosen, centre, slack
                return
            room = minors[i] * slack
            reach = room.isqrt()
            z, last = -((reach + centre) // minor), (reach - centre) // minor
            while z <= last:
                chosen[i] = z
                error = centre + z * minor
                shifted = [c + z * m for c, m in zip(centres, coefficients[i])] if z else centres
                yield from descend(i - 1, (room - error * error) // minor, shifted)
                z += ONE

        if bound * minors[-1] >= distance:
            yield from descend(len(centres) - 1, bound * minors[-1] - distance, centres)
