"""The one place where the user's sign, scale and basis meet those of the algorithms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from . import _json
from ._algorithm import linalg
from ._algorithm.budget import Budget
from ._algorithm.linalg import Matrix, Vector
from ._algorithm.reduction import small_basis, timelike_vector
from ._gram import exact_vector


class Coordinates:
    """
    Three descriptions of a vector: as an *element* of the lattice, in ambient coordinates;
    in the lattice's own *basis*, as files store it; and *inner*, in a reduced basis for which
    ``gram`` is primitive and of signature (n,1). The user's form is ``factor`` times that one.
    """

    def __init__(self, lattice: Any, budget: Budget) -> None:
        self.lattice = lattice
        own = lattice._integral_gram
        self.factor: Integer = own.gcd() * lattice._sign
        scaled = linalg.divided_matrix(own, self.factor)
        change = budget.guarded(lambda: small_basis(scaled), linalg.is_large(scaled))
        self.gram: Matrix = change * scaled * change.transpose()
        # Of the two light cones, prefer the one whose vectors tend to start with a plus sign.
        leading = next(x for x in (timelike_vector(self.gram) * change).list() if x)
        self._change = change if leading > 0 else -change

    @cached_property
    def _change_back(self) -> Matrix:
        return linalg.inverse(self._change)[0]

    @cached_property
    def _to_ambient(self) -> Matrix:
        return self._change * self.lattice.basis_matrix()

    def to_basis(self, v: Vector) -> Vector:
        return v * self._change

    def from_basis(self, v: Vector) -> Vector:
        return v * self._change_back

    def isometry_to_basis(self, g: Matrix) -> Matrix:
        return self.isometry_onto(self, g)

    def isometry_from_basis(self, g: Matrix) -> Matrix:
        return self._change * g * self._change_back

    def stored_vector(self, v: Vector) -> list[int | str]:
        return _json.numbers(self.to_basis(v).list())

    def stored_isometry(self, g: Matrix) -> list[list[int | str]]:
        return _json.rows(self.isometry_to_basis(g))

    def isometry_onto(self, other: Coordinates, g: Matrix) -> Matrix:
        """A map from these inner coordinates to the other's, between the lattices' own bases."""
        return self._change_back * g * other._change

    def element(self, v: Vector) -> Any:
        result = self.lattice((v * self._to_ambient).list(), check=False)
        result.set_immutable()
        return result

    def fraction(self, v: Vector, denominator: Integer) -> Any:
        """``v / denominator``: an element if it is one, and else a vector of the ambient space."""
        if not linalg.content(v) % denominator:
            return self.element(linalg.divided(v, denominator))
        return self.lattice.ambient_vector_space()((v * self._to_ambient / denominator).list())

    def inner(self, data: Any, what: str) -> tuple[Vector, Integer]:
        """A vector of the lattice's rational span, as inner coordinates and their denominator."""
        v, denominator = basis_coordinates(self.lattice, data, what)
        return self.from_basis(v), denominator

    def ambient_isometry(self, g: Matrix) -> Matrix:
        """``g`` on the ambient space, as the identity off the lattice's span."""
        lattice = self.lattice
        basis = lattice.basis_matrix()
        result = self.isometry_to_basis(g)
        if not basis.is_one():
            rest = (lattice.inner_product_matrix() * basis.transpose()).change_ring(QQ).kernel()
            frame = matrix(QQ, basis.rows() + list(rest.basis()))
            result = ~frame * block_diagonal_matrix(result, identity_matrix(rest.rank())) * frame
        result.set_immutable()
        return result


def scaled_norms(norms: Sequence[Integer] | None, factor: Integer) -> list[Integer] | None:
    """The allowed norms, for the form divided by ``factor``."""
    return None if norms is None else [n // abs(factor) for n in norms if not n % factor]


def basis_coordinates(lattice: Any, data: Any, what: str) -> tuple[Vector, Integer]:
    """An ambient vector in the lattice's own basis, as integers and their denominator."""
    v = vector(QQ, exact_vector(data, lattice.degree(), what))
    if not lattice.basis_matrix().is_one():
        try:
            v = lattice.basis_matrix().solve_left(v)
        except ValueError:
            raise ValueError(f"{what} does not lie in the span of the lattice") from None
    denominator = Integer(v.denominator())
    return linalg.vector([Integer(x * denominator) for x in v]), denominator
