"""The one place where the user's sign, scale and basis meet those of the algorithms."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, identity_matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.paper.s2_roots import Roots
from .._stopping import resumable
from .._storage import integers
from .._storage.basis import Basis
from ..reading._exact import exact_vector, square_rows


class Given(NamedTuple):
    """
    An integral Gram matrix, which times ``sign`` has signature (n,1).

    Bulk work has no ``lattice``, which would only cost time. ``is_ambient`` says that the lattice
    is known to be all of its ambient module.
    """

    gram: Matrix
    sign: int
    lattice: Any = None
    is_ambient: bool = False

    @property
    def is_rational(self) -> bool:
        """A subclass is for number fields."""
        return True

    @classmethod
    def of(cls, lattice: Any) -> Given:
        """Of a ``LorentzianLattice``."""
        return lattice._work.given  # noqa: SLF001

    def coordinates(self) -> Coordinates:
        return Coordinates(self)


_roots = resumable(Roots)


def scaled_norms(norms: Sequence[Integer] | None, factor: Integer) -> list[Integer] | None:
    """The allowed norms, for the form divided by ``factor``."""
    return None if norms is None else [n // abs(factor) for n in norms if not n % factor]


class Coordinates(Basis):
    """Adds a third description of a vector: as an *element*, in ambient coordinates."""

    def __init__(self, given: Given) -> None:
        super().__init__(given.gram, given.sign)
        self.lattice = given.lattice
        if given.is_ambient:
            self._to_ambient = self._change

    @cached_property
    def form(self) -> Form:
        return Form(self.gram)

    def roots(self, norms: Sequence[Integer] | None, primes: Any) -> Roots:
        """For the norms as the user gives them, and any stored primes."""
        known = list(map(integers.integer, primes)) if primes else None
        return _roots(self.gram, scaled_norms(norms, self.factor), known)

    def scaled(self, products: Matrix) -> Matrix:
        """Inner products, as the user sees them."""
        return products * self.factor

    def chosen(self, key: Sequence[Integer]) -> Vector:
        """A vector of a question."""
        return self.from_basis(linalg.vector(list(key)))

    def point(self, v: Vector) -> Any:
        """The element for a point of hyperbolic space."""
        return self.element(v)

    @cached_property
    def _to_ambient(self) -> Matrix:
        return self._change * self.lattice.basis_matrix()

    def element(self, v: Vector) -> Any:
        result = self.lattice.element_class(self.lattice, (v * self._to_ambient).list())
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

    def inner_isometry(self, data: Any) -> Matrix:
        """An element of O(L), given as a matrix on the ambient space or as a group's element."""
        size, basis = self.lattice.degree(), self.lattice.basis_matrix()
        rows = data.matrix() if hasattr(data, "gap") else data
        ambient = matrix(QQ, square_rows(rows, size, "the isometry"))
        try:
            g = self.isometry_from_basis(basis.solve_left(basis * ambient).change_ring(ZZ))
        except (TypeError, ValueError):
            raise ValueError("the matrix does not map the lattice into itself") from None
        if g * self.gram * g.transpose() != self.gram:
            hint = "; matrices act on rows, so try its transpose"
            transposed = ambient.transpose() * self.lattice.inner_product_matrix() * ambient
            hint *= transposed == self.lattice.inner_product_matrix()
            raise ValueError(f"the matrix does not preserve the inner product{hint}")
        if self.ambient_isometry(g) != ambient:
            raise ValueError("the matrix is not the identity orthogonally to the lattice")
        return g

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
