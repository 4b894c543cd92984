"""Vinberg's algorithm as an iterator, in the user's coordinates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.paper.s2_roots import Roots
from .._algorithm.paper.s3_vinberg import Vinberg
from .._algorithm.paper.s3_vinberg.enumeration import NotBatch0
from .._computation.coordinates import basis_coordinates, scaled_norms
from .._computation.question import Question, absolute_norms, signed_norms
from .._computation.threads import main_thread_methods
from .._storage.versions import check_saved
from .._types import ExactNumber, LatticeVector
from ..reading import _exact
from ..reading._exact import checked_count
from ._work import Work


@main_thread_methods("batches_examined")
class VinbergRoots(SageObject):
    r"""
    An iterator over simple roots, in order of priority. See :func:`vinberg_roots`.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: roots = LorentzianLattice("I(2,1)").vinberg_roots((1, 0, 0)); roots
        Vinberg's algorithm, with 2 simple roots found in 0 batches after batch 0
        sage: list(roots)
        [(0, 0, -1), (0, -1, 1), (1, 1, 1)]
    """

    # Saved files name the public module.
    __module__ = "sage_edgewalk.vinberg"

    def __init__(
        self,
        vinberg: Vinberg,
        element: Callable[[Vector], Any],
        scale: Integer,
        bound: Any,
        max_batches: int | None,
    ) -> None:
        self._vinberg, self._element, self._scale = vinberg, element, scale
        self._bound, self._max_batches = bound, max_batches
        self._given = 0

    def _repr_(self) -> str:
        found = "infinitely many" if self._vinberg.endless else len(self._vinberg.accepted)
        return (
            f"Vinberg's algorithm, with {found} simple roots found "
            f"in {self.batches_examined()} batches after batch 0"
        )

    def __iter__(self) -> VinbergRoots:
        return self

    def __next__(self) -> LatticeVector:
        vinberg = self._vinberg
        while self._given == len(vinberg.accepted):
            if vinberg.endless is not None:
                for root in vinberg.endless:
                    return self._element(root)
                raise RuntimeError("an interrupt has ended this infinite batch; start again")
            if self._at_bound() or vinberg.is_finished():
                raise StopIteration
            vinberg.step()
        self._given += 1
        return self._element(vinberg.accepted[self._given - 1])

    def _at_bound(self) -> bool:
        if self._max_batches is not None and self.batches_examined() >= self._max_batches:
            return True
        return self._bound is not None and self._vinberg.is_past(self._bound**2 / self._scale)

    def batches_examined(self, norm: ExactNumber | None = None) -> Integer:
        r"""
        Return how many batches after batch 0 have been examined, in all or of one norm.

        A batch holds the vectors of one norm that have one product with the control vector.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: roots = LorentzianLattice("<1,-19>").vinberg_roots((0, 1))
            sage: list(roots), roots.batches_examined(38), roots.batches_examined()
            ([(-1, 0), (57, 13)], 13, 15)
        """
        examined = self._vinberg.examined
        if norm is None:
            return Integer(sum(examined.values()))
        return Integer(examined.get(abs(_exact.exact_number(norm, "the norm")) / self._scale, 0))

    def is_complete(self) -> bool:
        r"""
        Return whether the roots found so far are proved to be all.

        This tells an iterator that has finished from one that a bound has cut short.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: roots = LorentzianLattice("<1,-106>").vinberg_roots((0, 1), bound=100)
            sage: list(roots), roots.is_complete()
            ([(-1, 0)], False)
        """
        return self._vinberg.endless is None and self._vinberg.is_finished()


def in_lorentzian_lattice(
    work: Work, control_vector: Any, root_norms: Any, *options: Any
) -> VinbergRoots:
    """The ``options`` are ``batch0``, ``bound`` and ``max_batches``."""
    work, root_norms = work.for_norms(root_norms)
    computation = work.prepared(Question.checked(work.given, root_norms))
    coordinates, roots = computation.coordinates, computation.prepared().roots
    if roots.norm(coordinates.inner(control_vector, "the control vector")[0]) > 0:
        raise ValueError("the control vector must be timelike or lightlike, and is spacelike")
    return _iterator(
        roots, coordinates.inner, coordinates.element, coordinates.factor, control_vector, *options
    )


def _load(version: int, inner_products: Any, basis: Any) -> _Elements:
    """Saved files name this function, so it must stay where it is."""
    check_saved("definite lattice", version)
    return _Elements(IntegralLattice(matrix(QQ, inner_products), matrix(QQ, basis)))


class _Elements:
    """Of a definite lattice, saved as text: Sage's lattices do not load in another version."""

    def __init__(self, lattice: Any) -> None:
        self._lattice = lattice

    def __call__(self, v: Vector) -> Any:
        return self._lattice(v * self._lattice.basis_matrix())

    def __reduce__(self) -> tuple[Any, ...]:
        matrices = self._lattice.inner_product_matrix(), self._lattice.basis_matrix()
        return _load, (1, *([list(map(str, row)) for row in m.rows()] for m in matrices))


def in_definite_lattice(
    lattice: Any, gram: Matrix, control_vector: Any, root_norms: Any, *options: Any
) -> VinbergRoots:
    factor = gram.gcd() * gram[0, 0].sign()
    norms = scaled_norms(absolute_norms(signed_norms(root_norms)), factor)
    roots = Roots(linalg.divided_matrix(gram, factor), norms)

    def inner(data: Any, what: str) -> tuple[Vector, Integer]:
        return basis_coordinates(lattice, data, what)

    return _iterator(roots, inner, _Elements(lattice), factor, control_vector, *options)


def _iterator(
    roots: Roots,
    inner: Callable[[Any, str], tuple[Vector, Integer]],
    element: Callable[[Vector], Any],
    factor: Integer,
    control_vector: Any,
    batch0: Any,
    bound: Any,
    max_batches: Any,
) -> VinbergRoots:
    if bound is not None:
        bound = QQ(bound) if isinstance(bound, float) or hasattr(bound, "precision") else bound
        bound = _exact.exact_number(bound, "the bound")
        if bound < 0:
            raise ValueError("the bound must not be negative")
    max_batches = checked_count(max_batches, "max_batches")

    control, _ = inner(control_vector, "the control vector")
    if not control:
        raise ValueError("the control vector is the zero vector")
    given = None if batch0 is None else [inner(root, "a root of batch 0") for root in batch0]
    try:
        if given and any(denominator != 1 for _, denominator in given):
            raise NotBatch0
        simple = None if given is None else [v for v, _ in given]
        vinberg = Vinberg(roots, linalg.primitive(control), simple)
    except NotBatch0:
        raise ValueError(
            "batch0 is not a system of simple roots for the mirrors through the control vector"
        ) from None
    return VinbergRoots(vinberg, element, abs(factor), bound, max_batches)
