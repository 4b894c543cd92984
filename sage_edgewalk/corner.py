"""The corners, edges and faces of a Weyl chamber."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import total_ordering
from typing import Any

from . import _sage  # noqa: F401

# isort: split
from sage.structure.sage_object import SageObject

from ._algorithm.arithmetic.linalg import Matrix, Vector
from ._algorithm.paper import s5_cartan_types as cartan_types
from ._algorithm.paper.s9_edge import arrival_with
from ._algorithm.walk.corners import InnerCorner, corner_of, frame_of
from ._computation import earlier_names  # noqa: F401
from ._computation.coordinates import Coordinates, Given
from ._storage.versions import check_saved
from ._types import CartanType, Count, CoxeterType, LatticeVector


def _load(version: int, lattice: Any, roots: list[Any], own: Any) -> Corner | Face:
    """Over a number field, with a corner's vector or a face's dimension. Saved files name this."""
    check_saved("corner or face", version)
    coordinates = Given.of(lattice).coordinates()
    simple = list(map(coordinates.restored_vector, roots))
    if not isinstance(own, list):
        return Face(coordinates, simple, own)
    norms = coordinates.scaled(coordinates.form.products(simple)).diagonal()
    form = coordinates.roots(norms, None)
    arrival = arrival_with(form, coordinates.restored_vector(own), simple)
    return Corner(coordinates, corner_of(form, frame_of(form, arrival)))


def _saved(coordinates: Coordinates, roots: Iterable[Vector], own: Any) -> tuple[Any, ...]:
    return _load, (1, coordinates.lattice, list(map(coordinates.stored_vector, roots)), own)


@total_ordering
class Corner(SageObject):
    r"""
    A vertex of a Weyl chamber: an ordinary point of hyperbolic space, or a cusp.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: sorted(LorentzianLattice("I(2,1)").weyl_chamber().corners(), key=str)
        [Ideal corner (1, ...) of type A1~,
         Ordinary corner (1, 0, 0) of type B2,
         Ordinary corner (2, ...) of type A1xA1]
    """

    def __init__(
        self, coordinates: Coordinates, corner: InnerCorner, symmetry: Matrix | None = None
    ) -> None:
        self._coordinates, self._corner, self._symmetry = coordinates, corner, symmetry

    def __reduce_ex__(self, protocol: Any) -> Any:
        coordinates, corner = self._coordinates, self._corner
        if coordinates.form.is_rational:
            return super().__reduce_ex__(protocol)
        vector = coordinates.stored_vector(self._moved(corner.vector))
        return _saved(coordinates, map(self._moved, corner.roots), vector)

    def _moved(self, v: Vector) -> Vector:
        return v if self._symmetry is None else v * self._symmetry

    def _gram(self) -> Matrix:
        return self._coordinates.form.products(self._corner.roots)

    def _repr_(self) -> str:
        kind = "Ideal" if self.is_ideal() else "Ordinary"
        name = cartan_types.name(self._gram())
        return f"{kind} corner {self.vector()} " + (f"of type {name}" if name else "on no wall")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Corner)
            and self._coordinates.lattice == other._coordinates.lattice
            and self.vector() == other.vector()
            and set(self.simple_roots()) == set(other.simple_roots())
        )

    def __hash__(self) -> int:
        return hash(self.vector())

    def __lt__(self, other: object) -> bool:
        """Sage sorts the vertices of a graph, as for its adjacency matrix."""
        if not isinstance(other, Corner):
            return NotImplemented
        return self._sort_key() < other._sort_key()

    def _sort_key(self) -> tuple[Any, ...]:
        return list(self.vector()), sorted(map(list, self.simple_roots()))

    def vector(self) -> LatticeVector:
        r"""
        Return the primitive lattice vector that represents this corner.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("<1,-106>").weyl_chamber(corner=(0, 1))
            sage: [corner.vector() for corner in C.corners()]
            [(0, 1), (4005, 389)]
        """
        return self._coordinates.point(self._moved(self._corner.vector))

    def is_ideal(self) -> bool:
        r"""
        Return whether this corner is a cusp.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + E8").weyl_chamber()
            sage: sum(corner.is_ideal() for corner in C.corners())
            1
        """
        return self._corner.is_ideal

    def simple_roots(self) -> tuple[LatticeVector, ...]:
        r"""
        Return the simple roots at this corner, in the order of the nodes of :meth:`cartan_type`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(2,1)").weyl_chamber(corner=(1, 0, 0))
            sage: [r.inner_product(r) for r in C.corners()[0].simple_roots()]
            [2, 1]
        """
        roots = self._corner.roots
        return tuple(
            self._coordinates.element(self._moved(roots[node]))
            for _, nodes in cartan_types.component_types(self._gram())
            for node in nodes
        )

    def cartan_type(self) -> CartanType:
        r"""
        Return the Cartan type of the roots at this corner: finite, or affine at a cusp.

        The type is that of the roots, not of their reflections, so it tells `B_n` from `C_n`
        and twisted from untwisted. The ideal end of a line is on no wall, and has type `A_0`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: def at(name, corner):
            ....:     C = LorentzianLattice(name).weyl_chamber(corner=corner)
            ....:     return C.corners()[0].cartan_type()
            sage: at("I(3,1)", (1, 0, 0, 0)), at("<-2> + A3", (1, 0, 0, 0))
            (['B', 3], ['C', 3])
            sage: at("U + A2", (1, 0, 0, 0)), at("U(3) + A2", (1, 0, 0, 0))
            (['G', 2, 1]^*, ['G', 2, 1])
        """
        return cartan_types.cartan_type(self._gram())

    def coxeter_type(self) -> CoxeterType:
        r"""
        Return the type of the reflection group at this corner, as Sage's ``CoxeterType``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("<-phi,1,1>").weyl_chamber()
            sage: max((corner.coxeter_type() for corner in C.corners()), key=str)
            Coxeter type of ['I', 5]
        """
        from sage.combinat.root_system.coxeter_type import CoxeterType

        return CoxeterType(self.cartan_type())

    def stabilizer_order(self) -> Count:
        r"""
        Return the number of symmetries of the chamber that fix this corner.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + D4").weyl_chamber(root_norms=[2])
            sage: sorted(corner.stabilizer_order() for corner in C.corner_orbits())
            [2, 6, 6, 6]
        """
        return self._corner.stabilizer_order


class Edge(SageObject):
    r"""
    An edge of a Weyl chamber. It unpacks as its two corners.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: C = LorentzianLattice("<1,-106>").weyl_chamber(corner=(0, 1))
        sage: list(C.edges())
        [Edge from (0, 1) to (4005, 389)]
    """

    def __init__(self, start: Corner, end: Corner) -> None:
        self._corners = (start, end)

    def _repr_(self) -> str:
        return "Edge from {} to {}".format(*(corner.vector() for corner in self._corners))

    def __iter__(self) -> Iterator[Corner]:
        return iter(self._corners)

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: Any) -> Any:
        return self._corners[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Edge) and set(self) == set(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def corners(self) -> tuple[Corner, Corner]:
        r"""
        Return the two ends.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("<1,-106>").weyl_chamber(corner=(0, 1))
            sage: C.edges()[0].corners()
            (Ordinary corner (0, 1) of type A1, Ordinary corner (4005, 389) of type A1)
        """
        return self._corners

    def simple_roots(self) -> tuple[LatticeVector, ...]:
        r"""
        Return the simple roots whose walls contain this edge.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: len(LorentzianLattice("U + E8").weyl_chamber().edges()[0].simple_roots())
            8
        """
        start, end = self._corners
        at_end = set(end.simple_roots())
        return tuple(root for root in start.simple_roots() if root in at_end)


class Face(SageObject):
    r"""
    A face of a Weyl chamber of finite volume.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: LorentzianLattice("U + E8").weyl_chamber().faces(8)[0]
        Face of dimension 8 and type A1
    """

    def __init__(self, coordinates: Coordinates, roots: list[Vector], dimension: int) -> None:
        self._coordinates, self._roots, self._dimension = coordinates, roots, dimension

    def __reduce_ex__(self, protocol: Any) -> Any:
        if self._coordinates.form.is_rational:
            return super().__reduce_ex__(protocol)
        return _saved(self._coordinates, self._roots, int(self._dimension))

    def _repr_(self) -> str:
        name = cartan_types.name(self._coordinates.form.products(self._roots)) or "A0"
        return f"Face of dimension {self._dimension} and type {name}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Face) and self.simple_roots() == other.simple_roots()

    def __hash__(self) -> int:
        return hash(self.simple_roots())

    def dimension(self) -> int:
        r"""
        Return the dimension.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().faces(2)[0].dimension()
            2
        """
        return self._dimension

    def simple_roots(self) -> tuple[LatticeVector, ...]:
        r"""
        Return the simple roots whose walls contain this face.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: len(LorentzianLattice("U + E8").weyl_chamber().faces(6)[0].simple_roots())
            3
        """
        return tuple(map(self._coordinates.element, self._roots))

    def cartan_type(self) -> CartanType:
        r"""
        Return the Cartan type of those roots, which is affine only for a cusp.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().faces(8)[0].cartan_type()
            ['A', 1]
        """
        return cartan_types.cartan_type(self._coordinates.form.products(self._roots))
