"""An embedding in II(25,1) by gluing [Nik1979], to a symmetric complement with many roots."""

from __future__ import annotations

from functools import cache
from itertools import groupby
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import resumable
from ..arithmetic import linalg
from ..arithmetic.discriminants import Action, Discriminant
from ..arithmetic.linalg import TWO, Matrix
from ..arithmetic.orbits import LARGEST_INDEX, schreier, span_modulo
from ..arithmetic.reduction import reduced_basis, timelike_vector
from ..genus.definite import DefiniteClass, GenusClasses
from ..genus.partners import partner
from ..genus.splittings import Splittings, beside, has_plane
from ..paper.s2_roots import Roots

# The discriminant group is listed. Long before this, the tiles are too many.
_LARGEST_DETERMINANT = 2**16
# Any complement will do, so the search for a good one need not find all.
_NEIGHBOURS = 3000


class Embedding:
    """
    Of the even sublattice. The rows of ``outward`` are the projections of a basis of II(25,1),
    times the exponent of the discriminant group, and ``inward`` is a multiple of the inclusion.

    The isometries that *extend* to II(25,1) have this ``index`` among those of that sublattice.
    """

    def __init__(self, gram: Matrix, unimodular: Matrix, outward: Matrix) -> None:
        self.unimodular, self.outward = Roots(unimodular, [TWO]), outward
        self.inverse = linalg.inverse(unimodular)[0]
        self.inward = gram * outward.transpose() * self.inverse
        self._even = _even_sublattice(gram)
        self._inner = self._even * gram * self._even.transpose()
        self._form = Discriminant(self._inner)
        basis = linalg.matrix(self.unimodular.complement(linalg.rows(self.inward)))
        complement = DefiniteClass(basis * unimodular * basis.transpose())
        basis = complement.basis * basis
        self.simple_roots = linalg.rows(linalg.matrix(complement.roots) * basis)
        self._extending = self._form.subgroup(self._glued_actions(complement, basis))
        self.index = self._form.n_isometries() // self._extending.order()
        self.identity_coset = self._extending.coset(tuple(self._form.units()))
        self._cosets: dict[Action, Action] = {}

    def _glued_actions(self, complement: DefiniteClass, basis: Matrix) -> list[Action]:
        own, other = self._form, Discriminant(complement.gram)
        ours = linalg.rows(_divided_by(self.outward, self._even))
        covectors = self.unimodular.gram * basis.transpose() * own.exponent
        theirs = linalg.rows(_divided_by(covectors, complement.gram))
        glue = (own.element_of(x) + other.element_of(y) for x, y in zip(ours, theirs))
        size = len(own.orders)
        there = {pair[:size]: pair[size:] for pair in span_modulo(glue, own.orders * 2)}
        back = {y: x for x, y in there.items()}
        actions = map(other.action, complement.symmetries())
        return [tuple(back[other.moved(there[x], a)] for x in own.units()) for a in actions]

    def moved_coset(self, coset: Action, g: Matrix) -> tuple[Action, Matrix]:
        """An isometry acts on the right cosets of those that extend."""
        action = self._form.action(_divided_by(self._even * g, self._even))
        product = tuple(self._form.moved(x, action) for x in coset)
        if product not in self._cosets:
            self._cosets[product] = self._extending.coset(product)
        return self._cosets[product], g

    def coset_of(self, g: Matrix) -> Action:
        return self.moved_coset(self.identity_coset, g)[0]

    @resumable
    def transversal(self) -> list[Matrix]:
        """An isometry that keeps the cone from each right coset, but that of the identity."""
        if self.index == 1:
            return []
        generators = Splittings(self._inner, timelike_vector(self._inner)).discriminant_generators
        back, denominator = linalg.inverse(self._even)

        def move(halves: frozenset[Any], g: Matrix) -> tuple[frozenset[Any], Matrix]:
            images = (linalg.vector(list(half)) * g for half in halves)
            return frozenset(tuple(x % denominator for x in v.list()) for v in images), g

        # The lattice is known by its classes modulo the even sublattice.
        halves = move(frozenset(map(linalg.key, linalg.rows(back))), linalg.identity(back.nrows()))
        keeping = (back * g * self._even for g in schreier(halves[0], generators, move)[1])
        generators = [linalg.divided_matrix(g, denominator) for g in keeping]
        return list(schreier(self.identity_coset, generators, self.moved_coset)[0].values())[1:]


def _divided_by(m: Matrix, square: Matrix) -> Matrix:
    inverse, denominator = linalg.inverse(square)
    return linalg.divided_matrix(m * inverse, denominator)


def embedding(gram: Matrix, all_extend: bool) -> Embedding | None:
    found = _best_embedding(gram, all_extend)
    return found and Embedding(gram, *found)


@resumable
def _best_embedding(gram: Matrix, all_extend: bool) -> tuple[Matrix, Matrix] | None:
    rank, even = gram.nrows(), _even_sublattice(gram)
    inner = even * gram * even.transpose()
    if rank > 25 or abs(linalg.determinant(inner)) > _LARGEST_DETERMINANT:
        return None
    if (first := partner(inner, 26 - rank, 0)) is None:
        return None
    largest = LARGEST_INDEX if has_plane(inner) and not all_extend else 1
    n_isometries = Discriminant(inner).n_isometries()

    @cache
    def index(complement: DefiniteClass) -> int:
        form = Discriminant(complement.gram)
        return n_isometries // form.subgroup(map(form.action, complement.symmetries())).order()

    # Tiles are few if the roots are many, and next if most isometries extend. Faces are large if
    # the roots' span has a large determinant, and few if the roots have few components.
    classes = [c for c in GenusClasses(first).classes(_NEIGHBOURS) if c.roots]
    classes.sort(
        key=lambda c: (-len(c.roots), -_span_determinant(c), len(c.components), -c.order())
    )
    for _, alike in groupby(classes, lambda c: len(c.roots)):
        if index(best := min(alike, key=index)) <= largest:
            return _glued(even, inner, best)
    return None


def _span_determinant(complement: DefiniteClass) -> Integer:
    return linalg.restricted(complement.gram, linalg.saturation(complement.roots)).det()


def _even_sublattice(gram: Matrix) -> Matrix:
    basis = linalg.standard_basis(gram.nrows())
    odd = [v for v, norm in zip(basis, gram.diagonal()) if norm % 2]
    return linalg.matrix([v + odd[0] if v in odd else v for v in basis])


def _glued(even: Matrix, inner: Matrix, complement: DefiniteClass) -> tuple[Matrix, Matrix]:
    own, other = Discriminant(inner), Discriminant(complement.gram)
    exponent, gluing = Integer(own.exponent), own.gluing(other)
    assert gluing is not None
    glue = [linalg.vector(v.list() + other.lift(x).list()) for v, x in zip(own.generators, gluing)]
    total = beside(inner, complement.gram)
    spanning = linalg.span_basis([*linalg.rows(linalg.identity(26) * exponent), *glue])
    basis = linalg.matrix(reduced_basis(total, spanning))
    gram = linalg.divided_matrix(basis * total * basis.transpose(), exponent**2)
    if abs(gram.det()) != 1 or any(norm % 2 for norm in gram.diagonal()):
        raise ArithmeticError("the glued lattice is not even and unimodular")
    return gram, basis[:, : inner.nrows()] * even
