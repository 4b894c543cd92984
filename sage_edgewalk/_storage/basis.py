"""The lattice's own basis, in which files are written, against that of the algorithms."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.arithmetic.reduction import small_basis, timelike_vector
from .._algorithm.paper.s9_edge import Obstruction
from .._stopping import guarded
from . import integers


class Basis:
    """
    *Inner* coordinates refer to a reduced basis, for which ``gram`` is primitive and of
    signature (n,1). The lattice's own form is ``factor`` times that one.
    """

    def __init__(self, own: Matrix, sign: int) -> None:
        self.factor: Integer = own.gcd() * sign
        scaled = linalg.divided_matrix(own, self.factor)
        self._change, self.gram = guarded(linalg.is_large(scaled), _reduced, scaled)

    @cached_property
    def _change_back(self) -> Matrix:
        return linalg.inverse(self._change)[0]

    def to_basis(self, v: Vector) -> Vector:
        return v * self._change

    def from_basis(self, v: Vector) -> Vector:
        return v * self._change_back

    def isometry_to_basis(self, g: Matrix) -> Matrix:
        return self.isometry_onto(self, g)

    def isometry_from_basis(self, g: Matrix) -> Matrix:
        return self._change * g * self._change_back

    def size(self, g: Matrix) -> Integer:
        """The sum of the squares of the entries that the user sees."""
        own = self.isometry_to_basis(g)
        return (own * own.transpose()).trace()

    def stored_numbers(self, numbers: Iterable[Any]) -> list[int | str]:
        return integers.numbers(numbers)

    def stored_vector(self, v: Vector) -> list[int | str]:
        return integers.numbers(self.to_basis(v).list())

    def stored_isometry(self, g: Matrix) -> list[list[int | str]]:
        return integers.rows(self.isometry_to_basis(g))

    def stored_proof(self, proof: Obstruction) -> dict[str, Any]:
        point, symmetry = self.stored_vector(proof.point), self.stored_isometry(proof.symmetry)
        return {"kind": proof.kind, "point": point, "symmetry": symmetry}

    def isometry_onto(self, other: Basis, g: Matrix) -> Matrix:
        """A map from these inner coordinates to the other's, between the lattices' own bases."""
        return other.to_basis(self._change_back * g)

    def restored_vector(self, entries: list[int | str]) -> Vector:
        return self.from_basis(_vector(entries))

    def restored_isometry(self, rows: list[list[int | str]]) -> Matrix:
        return self.isometry_from_basis(linalg.matrix(list(map(_vector, rows))))


def _reduced(gram: Matrix) -> tuple[Matrix, Matrix]:
    """The rows of a reduced basis, and their Gram matrix."""
    change, reduced = small_basis(gram)
    # Of the two light cones, prefer the one whose vectors tend to start with a plus sign.
    leading = next(x for x in (timelike_vector(reduced) * change).list() if x)
    return change if leading > 0 else -change, reduced


def _vector(entries: list[int | str]) -> Vector:
    return linalg.vector(list(map(integers.integer, entries)))
