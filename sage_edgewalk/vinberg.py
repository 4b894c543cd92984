r"""
Vinberg's algorithm, as a lazy iterator (§3).

EXAMPLES:

It needs thousands of empty batches for a root that edgewalking reaches in a few steps::

    sage: from sage_edgewalk import LorentzianLattice
    sage: roots = LorentzianLattice("<1,-106>").vinberg_roots((0, 1))
    sage: list(roots)
    [(-1, 0), (41234, 4005)]
    sage: roots.batches_examined(106)
    4005
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import _sage  # noqa: F401

# isort: split
from sage.modules.free_quadratic_module_integer_symmetric import (
    FreeQuadraticModule_integer_symmetric,
    IntegralLattice,
)
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from . import _gram
from ._algorithm import linalg
from ._algorithm.budget import Budget
from ._algorithm.linalg import Vector
from ._algorithm.roots import Roots
from ._algorithm.vinberg import Vinberg
from ._algorithm.vinberg.enumeration import NotBatch0
from ._computation import Question, absolute_norms, checked_count, signed_norms
from ._coordinates import basis_coordinates, scaled_norms

__all__ = ["VinbergRoots", "vinberg_roots"]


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

    def __next__(self) -> Any:
        vinberg = self._vinberg
        while self._given == len(vinberg.accepted):
            if vinberg.endless is not None:
                for root in vinberg.endless:
                    return self._element(root)
                raise RuntimeError("an interrupt has ended this infinite batch; start again")
            if vinberg.is_finished() or self._at_bound():
                raise StopIteration
            vinberg.step()
        self._given += 1
        return self._element(vinberg.accepted[self._given - 1])

    def _at_bound(self) -> bool:
        if self._max_batches is not None and self.batches_examined() >= self._max_batches:
            return True
        priority = self._vinberg.next_priority() * self._scale
        return self._bound is not None and priority > self._bound**2

    def batches_examined(self, norm: Any = None) -> Integer:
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
        return Integer(examined.get(abs(_gram.exact_number(norm, "the norm")) / self._scale, 0))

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


def vinberg_roots(
    lattice: Any,
    control_vector: Any,
    root_norms: Any = None,
    *,
    batch0: Any = None,
    bound: Any = None,
    max_batches: Any = None,
) -> VinbergRoots:
    r"""
    Iterate over the simple roots of a chamber that contains ``control_vector``.

    INPUT:

    - ``lattice`` -- a Lorentzian or a definite lattice, in any form that
      :class:`~sage_edgewalk.LorentzianLattice` reads
    - ``control_vector`` -- timelike or lightlike; in a definite lattice, any nonzero vector
    - ``root_norms`` -- use only the roots of these norms, up to sign; by default all
    - ``batch0`` -- simple roots for the mirrors through the control vector; by default some
    - ``bound`` -- stop after this priority, `|k \cdot r| / \sqrt{|r \cdot r|}` for a root `r`
      and the primitive control vector `k`
    - ``max_batches`` -- stop once this many batches have been examined

    Without a bound the iterator ends only when the roots are proved complete, so on a lattice
    that is not reflective it runs for ever. At a lightlike vector that is no corner, the first
    batch that is not empty is infinite, and no later one is reached.

    EXAMPLES:

    The spherical case::

        sage: from sage_edgewalk import vinberg_roots
        sage: roots = list(vinberg_roots("D4", (1, 0, 0, 0)))
        sage: sorted(r.inner_product(r) for r in roots)
        [2, 2, 4, 4]

    Conway's Leech roots::

        sage: from sage_edgewalk import LorentzianLattice
        sage: L = LorentzianLattice("U + E8^3")
        sage: cartan = L.gram_matrix()[2:10, 2:10]
        sage: w = L([30, -31] + 3 * list(sum(cartan.inverse().rows())))
        sage: roots = L.vinberg_roots(w)
        sage: {(r.inner_product(r), r.inner_product(w)) for _, r in zip(range(100), roots)}
        {(2, -1)}
    """
    from .lattice import LorentzianLattice, _gram_of

    if bound is not None:
        bound = QQ(bound) if isinstance(bound, float) or hasattr(bound, "precision") else bound
        bound = _gram.exact_number(bound, "the bound")
        if bound < 0:
            raise ValueError("the bound must not be negative")
    max_batches = checked_count(max_batches, "max_batches")

    embedded = isinstance(lattice, FreeQuadraticModule_integer_symmetric)
    gram = _gram_of(lattice.gram_matrix() if embedded else lattice)
    if gram.base_ring() is ZZ and gram.det() and 0 in _gram.signature(gram):
        lattice = lattice if embedded else IntegralLattice(gram)
        factor = gram.gcd() * gram[0, 0].sign()
        norms = scaled_norms(absolute_norms(signed_norms(root_norms)), factor)
        roots = Roots(linalg.divided_matrix(gram, factor), norms, Budget())

        def inner(data: Any, what: str) -> tuple[Vector, Integer]:
            return basis_coordinates(lattice, data, what)

        def element(v: Vector) -> Any:
            return lattice(v * lattice.basis_matrix())

    else:
        lattice = lattice if isinstance(lattice, LorentzianLattice) else LorentzianLattice(lattice)
        computation = lattice._prepared(Question.checked(lattice, root_norms))
        coordinates, roots = computation.coordinates, computation.prepared().roots
        inner, element, factor = coordinates.inner, coordinates.element, coordinates.factor
        if roots.norm(inner(control_vector, "the control vector")[0]) > 0:
            raise ValueError("the control vector must be timelike or lightlike, and is spacelike")

    control, _ = inner(control_vector, "the control vector")
    if not control:
        raise ValueError("the control vector is the zero vector")
    given = None if batch0 is None else [inner(root, "a root of batch 0") for root in batch0]
    try:
        if given and any(denominator != 1 for _, denominator in given):
            raise NotBatch0
        simple = None if given is None else [v for v, _ in given]
        vinberg = Vinberg(roots, linalg.primitive(control), Budget(), simple)
    except NotBatch0:
        raise ValueError(
            "batch0 is not a system of simple roots for the mirrors through the control vector"
        ) from None
    return VinbergRoots(vinberg, element, abs(factor), bound, max_batches)
