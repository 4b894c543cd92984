"""Few vectors that determine a definite lattice, beside its simple roots, as in [PS1997]."""

from __future__ import annotations

from functools import cached_property
from itertools import groupby, islice

from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, ZERO, Matrix, Vector
from ..arithmetic.orbits import orbit
from ..tiling.configurations import Configuration, colouring, configuration_of

_MANY_VECTORS, _LARGE_CODE, _MANY_LIFTS = 100, 64, 1000


class ShortVectors(Configuration):
    """The ``simple`` ones of all ``roots``, and short vectors that are orthogonal to them."""

    def __init__(self, form: Form, roots: list[Vector], simple: list[Vector]) -> None:
        self._form, self._roots, self._simple = form, roots, simple
        self.complement = form.complement(simple)
        vectors = linalg.matrix(simple + _spanning(form, self.complement, simple))
        super().__init__(
            form.gram, vectors, len(simple), *colouring(form.gram, vectors, len(simple))
        )

    @cached_property
    def glued(self) -> Configuration:
        """With the vectors whose projections are short, which tie the two parts together."""
        vectors, count = linalg.rows(self._vectors), len(self._simple)
        # A complement of low rank has few symmetries, and trying each is quicker.
        if count and len(self.complement) > 3:
            known = set(map(linalg.key, vectors))
            vectors += [v for v in self._lifts() if linalg.key(v) not in known]
        return configuration_of(self._form.gram, linalg.matrix(vectors), count).glued

    def _lifts(self) -> list[Vector]:
        form, count = self._form, len(self._simple)
        covectors = list(map(form.covector, self.complement))
        products, basis = linalg.hermite_basis(covectors, linalg.standard_basis(form.rank))
        inverse = linalg.inverse(linalg.restricted(form.gram, self.complement))[0]
        projected = Form(linalg.restricted(inverse, products))
        codes = orbit([basis[0] * ZERO], basis[:count], lambda v, w: self._least(v + w))
        if len(code := list(islice(codes, _LARGE_CODE + 1))) > _LARGE_CODE:
            return []
        found = []
        for short in _spanning(projected, list(linalg.standard_basis(projected.rank)), []):
            lift = self._least(linalg.combination(short.list(), basis[count:]))
            lifts = [self._least(lift + word) for word in code]
            least = min(map(form.norm, lifts))
            found += [v for v in lifts if form.norm(v) == least]
        return found if len(found) <= _MANY_LIFTS else []

    @cached_property
    def _columns(self) -> Matrix:
        return linalg.matrix(self._roots).transpose()

    def _least(self, v: Vector) -> Vector:
        """Modulo the roots: the one shortest vector with no negative product with a simple root."""
        while True:
            covector = self._form.covector(v)
            products = (covector * self._columns).list()
            if (product := max(products)) > ONE:
                v -= self._roots[products.index(product)] * (product // 2)
            elif covector.dot_product(root := min(self._simple, key=covector.dot_product)) < ZERO:
                v += root
            else:
                return v


def _spanning(form: Form, rest: list[Vector], others: list[Vector]) -> list[Vector]:
    """Short vectors that span ``rest``, which is the complement of the ``others``."""
    short: list[Vector] = []
    while rest:
        short += _shortest(form, DefiniteLattice(form, rest))
        spanning = linalg.pivots(linalg.matrix(others + short))
        rest = form.complement([(others + short)[i] for i in spanning])
    return short


def _shortest(form: Form, lattice: DefiniteLattice) -> list[Vector]:
    """
    The vectors up to the norm at which they span. Those in a sublattice can be any number, so
    past twice the least norm, a search that has met many settles for their span.
    """
    bound, seen, rank, found = min(map(form.norm, lattice.basis)), 0, 0, list[Vector]()
    while True:
        vectors = sorted(lattice.up_to(bound), key=form.norm)
        for norm, alike in groupby(vectors[seen:], form.norm):
            if seen > _MANY_VECTORS and norm > 2 * form.norm(vectors[0]):
                return found
            seen += len(list(alike))
            if (wider := len(linalg.pivots(linalg.matrix(vectors[:seen])))) > rank:
                rank, found = wider, vectors[:seen]
            if rank == len(lattice.basis):
                return found
        bound += max(2, bound // 8)
