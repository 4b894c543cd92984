"""Integral symmetric bilinear forms, in the conventions of [All2021], §2."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer

from . import linalg
from .linalg import ZERO, Matrix, Vector
from .reduction import timelike_vector


class Form:
    """One over a number field has the same methods, with values in that field."""

    is_rational = True

    def __init__(self, gram: Matrix) -> None:
        self.gram = gram
        self.rank: int = gram.nrows()

    @cached_property
    def future(self) -> Vector:
        """For a Lorentzian form: a small timelike vector, whose cone is the preferred one."""
        return timelike_vector(self.gram)

    def covector(self, v: Vector) -> Vector:
        return v * self.gram

    def dot(self, v: Vector, w: Vector) -> Integer:
        return (v * self.gram).dot_product(w)

    def norm(self, v: Vector) -> Integer:
        return (v * self.gram).dot_product(v)

    def products(self, vectors: Sequence[Vector]) -> Matrix:
        return linalg.restricted(self.gram, vectors)

    def column(self, v: Vector) -> Matrix:
        """A matrix of rows times this has their products with ``v``, as :meth:`numbers` gives."""
        return linalg.matrix([self.covector(v)]).transpose()

    def numbers(self, products: Matrix) -> list[Integer]:
        return products.list()

    def real(self, x: Integer) -> Any:
        from sage.rings.real_mpfr import RealField

        return RealField(53)(x)

    def combination(self, coefficients: Iterable[Integer], vectors: Sequence[Vector]) -> Vector:
        """Up to a positive rational factor."""
        return linalg.combination(coefficients, vectors)

    def reduced(self, basis: Sequence[Vector]) -> list[Vector]:
        """For a positive definite span."""
        return linalg.lll(linalg.restricted(self.gram, basis), basis) if basis[1:] else list(basis)

    def approved(self, roots: Iterable[Vector], earlier: Sequence[Vector] = ()) -> list[Vector]:
        """Vinberg's test: ``earlier``, and each root with no positive product with one before."""
        result = list(earlier)
        for v in roots:
            covector = self.covector(v)
            if all(covector.dot_product(root) <= ZERO for root in reversed(result)):
                result.append(v)
        return result

    def complement(self, vectors: Sequence[Vector]) -> list[Vector]:
        """A basis of the lattice vectors orthogonal to ``vectors``."""
        return linalg.kernel([self.covector(v) for v in vectors], self.rank)

    def orthogonal_frame(self, first: Vector) -> list[Vector]:
        """An orthogonal basis of the rational span that starts with a timelike vector."""
        frame = [first]
        while len(frame) < self.rank:
            frame.append(self.complement(frame)[0])
        return frame
