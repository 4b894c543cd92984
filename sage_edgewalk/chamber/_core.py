"""The simple roots, corners and edges of a chamber."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from .._algorithm import linalg
from .._algorithm.linalg import Matrix, Vector
from .._algorithm.mirrors import Reducer
from .._algorithm.orbits import FiniteChamber, corner_images, roots_at
from .._algorithm.symmetries import with_inverses
from .._certificate import certificate_of_finite_index, certificate_of_infinite_index
from .._computation import Computation
from ..corner import Corner, Edge, _Listing
from ..errors import IncompleteWarning, UnprovedError


class InfiniteVolumeProof(NamedTuple):
    r"""
    Why a lattice is not reflective.

    ``symmetry`` is an isometry of infinite order, acting on the right, that preserves the chamber,
    and no mirror crosses the segment from ``point`` to ``point * symmetry``. ``kind`` is

    - ``"symmetry"`` if the walk met it, as a map between two corners;
    - ``"line"`` if it is a translation along a line through ``point`` that no mirror crosses;
    - ``"cusp"`` if it is a translation at a cusp whose roots have too low a rank.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: proof = LorentzianLattice([[1, 0], [0, -2]]).weyl_chamber([5]).infinite_volume_proof()
        sage: proof.kind, proof.symmetry.trace()
        ('line', 6)
    """

    kind: str
    point: Any
    symmetry: Any


class ChamberCore(SageObject):
    def __init__(self, computation: Computation) -> None:
        self._computation = computation
        self._coordinates = computation.coordinates
        self._survey = computation.prepared()
        self._walk = self._survey.walk
        self._form = self._survey.roots

    @cached_property
    def _finite(self) -> FiniteChamber:
        return FiniteChamber(self._walk)

    @cached_property
    def _roots(self) -> list[Vector]:
        """All simple roots in inner coordinates, by their distance from the first corner."""
        self._need_finitely_many()
        covector = self._form.covector(self._walk.corners[0].vector)

        def place(root: Vector) -> tuple[Any, ...]:
            norm = self._form.norm(root)
            priority = covector.dot_product(root) ** 2 / norm
            return priority, norm, linalg.key(self._coordinates.to_basis(root))

        return sorted(self._finite.simple_roots, key=place)

    @cached_property
    def _root_gram(self) -> Matrix:
        """The inner products of the simple roots, in the inner sign and scale."""
        return linalg.restricted(self._form.gram, self._roots) if self._roots else matrix(ZZ, 0, 0)

    @cached_property
    def _reducer(self) -> Reducer:
        reducer = Reducer(self._form, self._inside(), self._survey.budget)
        if self.is_reflective():
            reducer.learn(self._roots, complete=True)
        else:
            reducer.learn(roots_at(self._walk.corners), complete=False)
        return reducer

    def _group(
        self, generators: list[Matrix], order: Any, is_member: Callable[[Matrix], bool]
    ) -> Any:
        # Loading GAP takes a second, so it waits until a group is asked for.
        from ._groups import _Isometries

        return _Isometries(self._coordinates, generators, order, is_member)

    def _modulo_reflections(self, g: Matrix) -> Matrix | None:
        """The symmetry of the chamber in the same coset of W; None if ``g`` swaps the cones."""
        image = self._inside() * g
        if self._form.dot(image, self._inside()) > 0:
            return None
        for wall in self._reducer.reduce(image)[1]:
            g = g * self._form.reflection(wall)
        return g

    def _generators(self) -> list[Matrix]:
        """Of the symmetries that the walk found."""
        return (self._finite if self.is_reflective() else self._walk.symmetries).generators

    @cached_property
    def _steps(self) -> list[Matrix]:
        """Symmetries whose products are all those that the walk found."""
        return self._generators() if self.is_reflective() else with_inverses(self._generators())

    def _need_finitely_many(self) -> None:
        if not self.is_reflective():
            raise ValueError(
                "the lattice is not reflective, so the simple roots are infinitely many, if any; "
                "call iter_simple_roots() or simple_root_orbits() instead"
            )

    def _need_finite_volume(self, what: str) -> None:
        if not self.has_finite_volume():
            raise ValueError(f"{what} needs a chamber of finite volume")

    def _warn_unless_whole(self, what: str) -> None:
        if not self._survey.is_whole():
            warnings.warn(
                f"these are the {what} of one component of the chamber's edge graph, under the "
                "stabilizer of that component; the chamber may have others"
                if self._walk.corners
                else f"no corner was found, so the chamber may have more {what} than these",
                IncompleteWarning,
                stacklevel=3,
            )

    def lattice(self) -> Any:
        r"""
        Return the lattice of which this is a Weyl chamber.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("U + A2")
            sage: L.weyl_chamber().lattice() is L
            True
        """
        return self._computation.lattice

    def dimension(self) -> Integer:
        r"""
        Return the dimension of the hyperbolic space, one less than the rank of the lattice.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().dimension()
            9
        """
        return Integer(self._form.rank - 1)

    def is_reflective(self) -> bool:
        r"""
        Return whether the reflections generate a subgroup of finite index in `O(L)`.

        From rank 3 on, that is the same as :meth:`has_finite_volume`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U").weyl_chamber()
            sage: C.is_reflective(), C.has_finite_volume()
            (True, False)
        """
        return self._survey.is_reflective()

    def has_finite_volume(self) -> bool:
        r"""
        Return whether the chamber has finite hyperbolic volume.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().has_finite_volume()
            True
            sage: LorentzianLattice("U + <46>").weyl_chamber().has_finite_volume()
            False
        """
        return self.is_reflective() if self._form.rank > 2 else self.is_compact()

    def is_compact(self) -> bool:
        r"""
        Return whether the chamber has finite volume and no cusp.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<-7,1,1>").weyl_chamber().is_compact()
            True
            sage: LorentzianLattice("<-1,1,1>").weyl_chamber().is_compact()
            False
        """
        return self.is_reflective() and not any(c.is_ideal for c in self._walk.corners)

    def infinite_volume_proof(self) -> InfiniteVolumeProof:
        r"""
        Return a symmetry of infinite order, as an :class:`~sage_edgewalk.InfiniteVolumeProof`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + <46>").weyl_chamber()
            sage: g = C.infinite_volume_proof().symmetry
            sage: G = C.lattice().gram_matrix()
            sage: g * G * g.T == G, g^12 == 1
            (True, False)
        """
        if self.has_finite_volume():
            raise ValueError("the chamber has finite volume")
        if self.is_reflective():
            raise ValueError(
                "the chamber has infinite length because it ends at an ideal point, "
                "but it has no symmetry of infinite order; see corners()"
            )
        kind, point, symmetry = self._survey.proof_of_infinite_volume()
        coordinates = self._coordinates
        return InfiniteVolumeProof(
            kind, coordinates.element(point), coordinates.ambient_isometry(symmetry)
        )

    def certificate(self) -> dict[str, Any]:
        r"""
        Return a proof of the verdict that others can check, as a dictionary ready for JSON.

        See :func:`~sage_edgewalk.verify_certificate`.

        EXAMPLES::

            sage: import json
            sage: from sage_edgewalk import LorentzianLattice, verify_certificate
            sage: text = json.dumps(LorentzianLattice("U + <46>").weyl_chamber().certificate())
            sage: json.loads(text)["reflective"], verify_certificate(json.loads(text))
            (False, True)
        """
        if self.is_reflective():
            return certificate_of_finite_index(self._computation, self._finite, self._roots)
        return certificate_of_infinite_index(self._computation)

    def interior_point(self) -> Any:
        r"""
        Return a lattice vector inside the chamber, on no mirror.

        If the chamber has finitely many walls, all its symmetries fix this vector.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(4,1)").weyl_chamber()
            sage: all(r.inner_product(C.interior_point()) < 0 for r in C.simple_roots())
            True
        """
        return self._coordinates.element(self._inside())

    def _inside(self) -> Vector:
        return self._finite.centre if self.is_reflective() else self._survey.interior_point()

    def simple_roots(self) -> tuple[Any, ...]:
        r"""
        Return the simple roots, as elements of the lattice.

        In signature `(n,1)` they have products `\leq 0` with the points of the chamber, and in
        signature `(1,n)` products `\geq 0`. Those nearest to the first corner come first.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<1,-106>").weyl_chamber(corner=(0, 1)).simple_roots()
            ((-1, 0), (41234, 4005))
            sage: LorentzianLattice("U + <46>").weyl_chamber().simple_roots()
            Traceback (most recent call last):
            ...
            ValueError: the lattice is not reflective, so the simple roots are infinitely many,
            if any; call iter_simple_roots() or simple_root_orbits() instead
        """
        return self._root_elements

    @cached_property
    def _root_elements(self) -> tuple[Any, ...]:
        return tuple(map(self._coordinates.element, self._roots))

    def n_simple_roots(self) -> Any:
        r"""
        Return the number of simple roots.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("II(17,1)").weyl_chamber().n_simple_roots()
            19
            sage: LorentzianLattice("U + <46>").weyl_chamber().n_simple_roots()
            +Infinity
        """
        if self.is_reflective():
            return Integer(len(self._finite.simple_roots))
        if self._walk.corners or self._survey.known_walls():
            return Infinity
        if self._form.norms and self._form.rank > 2:
            raise UnprovedError("no root was found: the simple roots are none or infinitely many")
        return Integer(0)

    def gram_matrix(self) -> Matrix:
        r"""
        Return the matrix of inner products of the simple roots.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().gram_matrix()
            [ 1 -1 -1]
            [-1  2  0]
            [-1  0  1]
        """
        return self._root_gram * self._coordinates.factor

    def _count(self, ideal: bool) -> Any:
        if self.is_reflective():
            return self._finite.n_corners(ideal)
        if any(corner.is_ideal == ideal for corner in self._walk.corners):
            return Infinity
        if not self._survey.is_whole() and self._form.norms:
            kind = "ideal" if ideal else "ordinary"
            raise UnprovedError(f"no {kind} corner was found: there are none or infinitely many")
        return Integer(0)

    def n_ordinary_corners(self) -> Any:
        r"""
        Return the number of corners inside hyperbolic space, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_ordinary_corners()
            89
        """
        return self._count(ideal=False)

    def n_ideal_corners(self) -> Any:
        r"""
        Return the number of corners at infinity, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_ideal_corners()
            5
        """
        return self._count(ideal=True)

    def n_edges(self) -> Any:
        r"""
        Return the number of edges between corners, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_edges()
            704
        """
        if self.is_reflective():
            return self._finite.n_edges()
        return Infinity if self._walk.corners else self._count(ideal=False)

    def _iter_corners(self) -> Iterator[Corner]:
        for corner, g in corner_images(self._walk.corners, self._steps):
            yield Corner(self._coordinates, corner, g)

    def _iter_edges(self) -> Iterator[Edge]:
        numbers: dict[linalg.Key, int] = {}
        one_end: dict[frozenset[int], Corner] = {}
        for corner in self._iter_corners():
            roots = [linalg.key(corner._moved(root)) for root in corner._corner.roots]
            labels = [numbers.setdefault(root, len(numbers)) for root in roots]
            for nodes in corner._corner.edge_nodes():
                walls = frozenset(labels[node] for node in nodes)
                if walls in one_end:
                    yield Edge(one_end.pop(walls), corner)
                else:
                    one_end[walls] = corner

    def corners(self) -> Sequence[Corner]:
        r"""
        Return the corners, as a sequence that computes them on demand.

        One corner of each orbit comes first, starting with the one where the walk began.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: corners = LorentzianLattice("I(14,1)").weyl_chamber().corners(); corners
            94 corners, listed on demand
            sage: corners[0]
            Ordinary corner (1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0) of type B14
        """
        self._warn_unless_whole("corners")
        size = Infinity if self._walk.corners else 0
        if self.is_reflective():
            size = self.n_ordinary_corners() + self.n_ideal_corners()
        return _Listing(self._iter_corners, size, "corners")

    def edges(self) -> Sequence[Edge]:
        r"""
        Return the edges between corners, as a sequence that computes them on demand.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: edges = LorentzianLattice("U + A2").weyl_chamber().edges()
            sage: Graph([edge.corners() for edge in edges]).is_clique(), len(edges)
            (True, 6)
        """
        self._warn_unless_whole("edges")
        return _Listing(self._iter_edges, self.n_edges() if self._walk.corners else 0, "edges")
