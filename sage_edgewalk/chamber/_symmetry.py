"""The symmetries of a chamber, and its orbits."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from sage.rings.infinity import Infinity

from .._algorithm import linalg
from .._algorithm.linalg import Matrix, Vector
from .._algorithm.orbits import root_representatives, roots_at
from .._algorithm.symmetries import VIRTUALLY_CYCLIC, Symmetries, orbit
from .._computation import Limits
from ..corner import Corner
from ..errors import UnprovedError
from ._core import ChamberCore


class SymmetryMethods(ChamberCore):
    def symmetry_type(self) -> str:
        r"""
        Return the type of the group of all isometries of the lattice that preserve the chamber.

        OUTPUT:

        ``"finite"``; ``"parabolic"`` if it is infinite and fixes a lightlike vector;
        ``"virtually cyclic"`` if it is infinite and preserves a line; or ``"non-elementary"``.
        The answer is always proved.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: for n in (2, 4, 20, 22):
            ....:     C = LorentzianLattice(f"U + <{n}>").weyl_chamber(root_norms=[2])
            ....:     print(n, C.symmetry_type())
            2 finite
            4 parabolic
            20 non-elementary
            22 non-elementary
        """
        return self._survey.kind

    def symmetry_order(self) -> Any:
        r"""
        Return the number of isometries of the lattice that preserve the chamber.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2^5").weyl_chamber().symmetry_order()
            240
        """
        return self._finite.order if self.is_reflective() else Infinity

    def is_complete(self) -> bool:
        r"""
        Return whether the corners and symmetries found are proved to account for all.

        That is so unless the type of symmetry is non-elementary. Then the edge graph may be
        disconnected, and methods that describe the component walked say so in an
        :class:`~sage_edgewalk.IncompleteWarning`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + <4>").weyl_chamber(root_norms=[2]).is_complete()
            True
            sage: LorentzianLattice("U + <20>").weyl_chamber(root_norms=[2]).is_complete()
            False
        """
        return self._survey.is_whole()

    def symmetry_group(self, whole: bool = False, **limits: Any) -> Any:
        r"""
        Return the group of isometries of the lattice that preserve the chamber.

        It acts on the right, as Sage's ``orthogonal_group`` does.

        Unless :meth:`is_complete`, this is the stabilizer of one component of the edge graph,
        with a warning. With ``whole=True`` the rest is found by Voronoi's algorithm, which is
        slower, takes ``timeout`` and ``progress``, and works up to rank 8.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + D4").weyl_chamber(root_norms=[2])
            sage: G = C.symmetry_group(); G.order()
            6
            sage: all(r * g in C.simple_roots() for r in C.simple_roots() for g in G.gens())
            True
            sage: C = LorentzianLattice("<-31> + I3").weyl_chamber()
            sage: G = C.symmetry_group(whole=True)
            sage: all(C.interior_point() * g in C for g in G.gens())
            True
        """
        checked, generators = Limits.checked(**limits), self._generators()
        if not whole:
            self._warn_unless_whole("symmetries")
        elif not self.is_complete():
            generators = self._symmetries_among(self._computation.cells(checked).symmetries)

        def is_member(g: Matrix) -> bool:
            if self._modulo_reflections(g) != g:
                return False
            if not (whole or self.is_complete() or g == 1 or g in generators):
                raise UnprovedError("this is a symmetry, but may move the component walked")
            return True

        return self._group(generators, self.symmetry_order(), is_member)

    def _symmetries_among(self, isometries: Symmetries) -> list[Matrix]:
        symmetries = Symmetries(self._form.gram)
        for g in isometries.generators:
            symmetries.add(self._modulo_reflections(g))
        return symmetries.generators

    def _orthogonal_group(self, limits: Limits) -> Any:
        if self.is_complete():
            generators = [*map(self._form.reflection, self._root_orbits), *self._generators()]
        else:
            generators = self._computation.cells(limits).symmetries.generators
        order = Infinity
        if self.is_reflective() and not self.has_finite_volume():
            order = 2 * (1 + self.n_simple_roots()) * self.symmetry_order()
        minus_one = -linalg.identity(self._form.rank)
        return self._group([minus_one, *generators], order, lambda _: True)

    def corner_orbits(self) -> tuple[Corner, ...]:
        r"""
        Return one corner for each orbit of the symmetries.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("II(17,1)").weyl_chamber()
            sage: sorted(str(k.cartan_type()) for k in C.corner_orbits() if k.is_ideal())
            ['E8~xE8~', "['D', 16, 1]"]
        """
        self._warn_unless_whole("orbits of corners")
        return tuple(Corner(self._coordinates, corner) for corner in self._walk.corners)

    @cached_property
    def _root_orbits(self) -> list[Vector]:
        corners, symmetries = self._walk.corners, self._walk.symmetries
        if self.is_reflective():
            seen: set[tuple[Any, ...]] = set()
            leaders = []
            for root in self._roots:
                if tuple(root) not in seen:
                    seen.update(map(tuple, orbit([root], self._finite.generators)))
                    leaders.append(root)
            return leaders
        # A wall through the axis can have two chains of edges, but its orbit is finite.
        along_axis = []
        if self.symmetry_type() == VIRTUALLY_CYCLIC:
            products = symmetries.axis() * self._form.gram
            along_axis = [root for root in roots_at(corners) if not products * root]
        leaders = root_representatives(corners, symmetries.generators, along_axis)
        return leaders + self._survey.known_walls()

    def simple_root_orbits(self) -> tuple[Any, ...]:
        r"""
        Return one simple root for each orbit of the symmetries.

        Unless :meth:`is_complete`, orbits may be missing or repeated, and a warning says so.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: len(LorentzianLattice("II(17,1)").weyl_chamber().simple_root_orbits())
            10
        """
        self._warn_unless_whole("orbits of simple roots")
        return tuple(map(self._coordinates.element, self._root_orbits))

    def _iter_roots(self) -> Iterator[Vector]:
        if self.is_reflective():
            return iter(self._roots)
        walls = roots_at(self._walk.corners) + self._survey.known_walls()
        return orbit(walls, self._steps)

    def iter_simple_roots(self) -> Iterator[Any]:
        r"""
        Iterate over the simple roots, also if they are infinitely many.

        EXAMPLES::

            sage: from itertools import islice
            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + <4>").weyl_chamber(root_norms=[2])
            sage: roots = list(islice(C.iter_simple_roots(), 100))
            sage: max(r.inner_product(s) for r, s in Subsets(roots, 2))
            0
        """
        self._warn_unless_whole("simple roots")
        return map(self._coordinates.element, self._iter_roots())
