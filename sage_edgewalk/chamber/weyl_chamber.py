"""The class ``WeylChamber``, with its methods by subject."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.sage_object import SageObject

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix
from .._computation.coordinates import Given
from .._computation.limits import Limits
from .._computation.running import Computation
from .._computation.threads import Loadable, main_thread_methods
from .._types import (
    AlgebraicReal,
    CartanMatrix,
    Count,
    CoxeterMatrix,
    Graph,
    Graphics,
    Graphics3d,
    IsometryGroup,
    Lattice,
    LatticeVector,
    Limit,
    Polyhedron,
    RationalFunction,
    VectorLike,
    Volume,
    Whole,
)
from ..corner import Corner, Edge, Face
from ..reading._exact import checked_count, only_over_integers
from . import _coxeter, _export, _k3, _listings, _orbits, _pictures, _quotient, _volume
from ._core import InfiniteVolumeProof
from ._k3 import EllipticFibration
from ._listings import Listing
from ._volume import VolumeCheck


def _load(lattice: Any, state: dict[str, Any]) -> WeylChamber:
    """Saved files name this function as a member of the package."""

    def initialise(chamber: WeylChamber) -> None:
        computation = Computation.from_state(Given.of(lattice), state)
        computation.prepared().complete()
        WeylChamber.__init__(chamber, computation)

    return WeylChamber._loaded(initialise)


_load.__module__ = __name__.rpartition(".")[0]


def _counted(count: Any, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


@main_thread_methods(
    "lattice",
    "dimension",
    "is_reflective",
    "has_finite_volume",
    "is_compact",
    "is_complete",
    "symmetry_type",
    "symmetry_order",
    "simple_roots",
    "gram_matrix",
    "n_simple_roots",
    "n_ordinary_corners",
    "n_ideal_corners",
    "n_edges",
    "corner_orbits",
)
class WeylChamber(SageObject, Loadable):
    r"""
    A fundamental domain for the reflections of a Lorentzian lattice.

    Get one from :meth:`~sage_edgewalk.LorentzianLattice.weyl_chamber`.

    If its symmetries are non-elementary, orbits and generators are computed when first asked for.
    The methods that may do so take that call's ``limits``: ``timeout``, ``checkpoint`` and so on.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: C = LorentzianLattice("U + E8").weyl_chamber(); C
        Weyl chamber of finite volume in H^9 with 10 simple roots, 9 ordinary corners and 1 cusp
        sage: loads(dumps(C)) == C
        True
        sage: LorentzianLattice("U + <4>").weyl_chamber(root_norms=[2])
        Weyl chamber of infinite volume in H^2 with parabolic symmetry and 1 orbit of corners
    """

    def __init__(self, computation: Computation) -> None:
        self._computation, self._coordinates = computation, computation.coordinates
        self._inner = computation.chamber()

    def _repr_(self) -> str:
        volume = "finite" if self.has_finite_volume() else "infinite"
        start = f"Weyl chamber of {volume} volume in H^{self.dimension()} with "
        if self.is_reflective():
            return (
                f"{start}{_counted(self.n_simple_roots(), 'simple root')}, "
                f"{_counted(self.n_ordinary_corners(), 'ordinary corner')} and "
                f"{_counted(self.n_ideal_corners(), 'cusp')}"
            )
        start += f"{self.symmetry_type()} symmetry"
        corners, form = self._inner.walk.corners, self._inner.form
        if not corners and (not form.norms or form.rank == 2):
            return f"{start} and no walls"
        if self._inner.survey.is_whole():
            return f"{start} and {_counted(len(corners), 'orbit')} of corners"
        return start

    def __reduce__(self) -> tuple[Any, ...]:
        return _load, (self.lattice(), self._computation.state())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeylChamber) or self._kind_of_roots() != other._kind_of_roots():
            return False
        point, _ = self._coordinates.inner(other.interior_point(), "a point")
        return _orbits.contains(self._computation, point)

    def __hash__(self) -> int:
        return hash(self._kind_of_roots())

    def _need_integers(self, method: str) -> None:
        if not self._inner.form.is_rational:
            raise only_over_integers(method)

    def _kind_of_roots(self) -> tuple[Any, ...]:
        return self.lattice(), self._computation.question.root_norms, self._computation.given.sign

    def _latex_(self) -> str:
        return self.to_tikz()

    def _repr_html_(self) -> str:
        return _pictures.html(self._inner, self._coordinates.factor, repr(self), self.lattice())

    # The verdict, and its proof

    def lattice(self) -> Lattice:
        r"""
        Return the lattice of which this is a Weyl chamber.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("U + A2")
            sage: L.weyl_chamber().lattice() is L
            True
        """
        return self._coordinates.lattice

    def dimension(self) -> Integer:
        r"""
        Return the dimension of the hyperbolic space, one less than the rank of the lattice.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().dimension()
            9
        """
        return Integer(self._inner.form.rank - 1)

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
        return self._inner.is_reflective()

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
        return self._inner.has_finite_volume()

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
        return self._inner.is_compact()

    def is_complete(self) -> bool:
        r"""
        Return ``True``: every list of orbits, and the group of symmetries, is proved to be whole.

        The exception is a chamber over a number field whose symmetries are non-elementary.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + <20>").weyl_chamber(root_norms=[2]).is_complete()
            True
        """
        return self._inner.form.is_rational or self._inner.survey.is_whole()

    def infinite_volume_proof(self, **limits: Limit) -> InfiniteVolumeProof:
        r"""
        Return a symmetry of infinite order, as an :class:`~sage_edgewalk.InfiniteVolumeProof`.

        If the walk's own has long entries, a shorter one is sought, which can take longer than
        the walk. :meth:`certificate`, :meth:`to_json` and :meth:`to_gap` use the same one.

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
        coordinates, checked = self._coordinates, Limits.checked(**limits)
        kind, point, symmetry = self._computation.proof_of_infinite_volume(checked)
        return InfiniteVolumeProof(
            kind, coordinates.point(point), coordinates.ambient_isometry(symmetry)
        )

    def certificate(self, **limits: Limit) -> dict[str, Any]:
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
        computation, checked = self._computation, Limits.checked(**limits)
        if not self.is_reflective():
            computation.proof_of_infinite_volume(checked)
            return computation.certificate()
        return _orbits.under_limits(computation, computation.certificate, checked)

    # Walls

    def simple_roots(self) -> tuple[LatticeVector, ...]:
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
        return tuple(map(self._coordinates.element, self._inner.roots))

    def n_simple_roots(self, **limits: Limit) -> Count:
        r"""
        Return the number of simple roots.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("II(17,1)").weyl_chamber().n_simple_roots()
            19
            sage: LorentzianLattice("U + <46>").weyl_chamber().n_simple_roots()
            +Infinity
        """
        return _orbits.n_simple_roots(self._computation, Limits.checked(**limits))

    def simple_root_orbits(self, **limits: Limit) -> tuple[LatticeVector, ...]:
        r"""
        Return one simple root for each orbit of the symmetries.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: len(LorentzianLattice("II(17,1)").weyl_chamber().simple_root_orbits())
            10
        """
        roots = _orbits.root_orbits(self._computation, Limits.checked(**limits))
        return tuple(map(self._coordinates.element, roots))

    def iter_simple_roots(self, **limits: Limit) -> Iterator[LatticeVector]:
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
        return map(
            self._coordinates.element, _orbits.roots(self._computation, Limits.checked(**limits))
        )

    def weyl_vector(self, **limits: Limit) -> LatticeVector | None:
        r"""
        Return a rational `\rho` with `\rho \cdot r = -r^2/2` for all simple roots, or ``None``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: rho = LorentzianLattice("U + E8").weyl_chamber().weyl_vector()
            sage: rho.inner_product(rho)
            -1240
            sage: rho = LorentzianLattice("U + <4>").weyl_chamber([2]).weyl_vector()
            sage: rho.inner_product(rho)
            0
            sage: LorentzianLattice("<-11,1,1,1>").weyl_chamber().weyl_vector() is None
            True
        """
        self._need_integers("weyl_vector")
        rho = _orbits.lattice_weyl_vector(self._computation, Limits.checked(**limits))
        if rho is None:
            return None
        denominator = Integer(rho.denominator())
        return self._coordinates.fraction(linalg.vector(list(rho * denominator)), denominator)

    # Corners, edges and faces

    def corners(self, **limits: Limit) -> Sequence[Corner]:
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
        images = partial(_orbits.corners, self._computation, Limits.checked(**limits))
        size = self.n_edges(**limits)
        if self.is_reflective():
            size = self.n_ordinary_corners() + self.n_ideal_corners()
        return Listing(
            lambda: _listings.corners(images(), self._coordinates), size, self, "corners"
        )

    def corner_orbits(self, **limits: Limit) -> tuple[Corner, ...]:
        r"""
        Return one corner for each orbit of the symmetries.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("II(17,1)").weyl_chamber()
            sage: sorted(str(k.cartan_type()) for k in C.corner_orbits() if k.is_ideal())
            ['E8~xE8~', "['D', 16, 1]"]
        """
        corners = _orbits.corner_orbits(self._computation, Limits.checked(**limits))
        return tuple(Corner(self._coordinates, corner) for corner in corners)

    def n_ordinary_corners(self, **limits: Limit) -> Count:
        r"""
        Return the number of corners inside hyperbolic space, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_ordinary_corners()
            89
        """
        return _orbits.n_corners(self._computation, False, Limits.checked(**limits))

    def n_ideal_corners(self, **limits: Limit) -> Count:
        r"""
        Return the number of corners at infinity, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_ideal_corners()
            5
        """
        return _orbits.n_corners(self._computation, True, Limits.checked(**limits))

    def edges(self, **limits: Limit) -> Sequence[Edge]:
        r"""
        Return the edges between corners, as a sequence that computes them on demand.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: edges = LorentzianLattice("U + A2").weyl_chamber().edges()
            sage: Graph([edge.corners() for edge in edges]).is_clique(), len(edges)
            (True, 6)
        """
        images = partial(_orbits.corners, self._computation, Limits.checked(**limits))
        size = self.n_edges(**limits)
        return Listing(lambda: _listings.edges(images(), self._coordinates), size, self, "edges")

    def n_edges(self, **limits: Limit) -> Count:
        r"""
        Return the number of edges between corners, without listing them.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().n_edges()
            704
        """
        return _orbits.n_edges(self._computation, Limits.checked(**limits))

    def faces(self, dimension: Whole) -> Sequence[Face]:
        r"""
        Return the faces of this dimension, as a sequence that computes them on demand.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(3,1)").weyl_chamber()
            sage: sorted(str(face.cartan_type()) for face in C.faces(1))
            ['A1xA1', 'A1xA1', 'A1xA1', "['A', 2]", "['B', 2]", "['B', 2]"]
        """
        self._inner.need_finite_volume("listing faces")
        dimension, top = checked_count(dimension, "the dimension"), self.dimension()
        if dimension is None or dimension > top:
            raise ValueError(f"the dimension must be from 0 to {top}")
        size = (*self.f_vector(), 1)[dimension]
        return Listing(
            lambda: _listings.faces(self._inner, self._coordinates, dimension),
            size,
            self,
            "faces",
            dimension,
        )

    def f_vector(self) -> tuple[Integer, ...]:
        r"""
        Return the numbers of faces of dimension `0` to `n-1`, with cusps counted as vertices.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<-2,1,1,1>").weyl_chamber().f_vector()
            (5, 8, 5)
        """
        self._inner.need_finite_volume("the f-vector")
        return self._inner.sums.f_vector()

    def polyhedron(self) -> Polyhedron:
        r"""
        Return the cone over the chamber, as a ``Polyhedron`` in the ambient space.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().polyhedron()
            A 4-dimensional polyhedron in QQ^4 defined as the convex hull of 1 vertex and 4 rays
        """
        return _coxeter.polyhedron(self._inner, self._coordinates)

    # Points

    def interior_point(self) -> LatticeVector:
        r"""
        Return a lattice vector inside the chamber, on no mirror.

        If the chamber has finitely many walls, all its symmetries fix this vector.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(4,1)").weyl_chamber()
            sage: all(r.inner_product(C.interior_point()) < 0 for r in C.simple_roots())
            True
        """
        return self._coordinates.point(self._inner.inside())

    def __contains__(self, v: Any) -> bool:
        try:
            inner, _ = self._coordinates.inner(v.vector() if hasattr(v, "is_ideal") else v, "v")
        except TypeError:
            return False
        return _orbits.contains(self._computation, inner)

    def reduce(
        self, v: VectorLike, **limits: Limit
    ) -> tuple[LatticeVector, tuple[LatticeVector, ...]]:
        r"""
        Move a vector of the chamber's closed light cone into the chamber.

        OUTPUT: the image, and the simple roots whose reflections give it, in the order applied

        This also works if the walls are infinitely many, and so does ``v in C``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(2,1)")
            sage: C, v = L.weyl_chamber(), L((5, 3, 4))
            sage: w, roots = C.reduce(v)
            sage: v in C, w in C
            (False, True)
            sage: v * prod(L.reflection(r) for r in roots) == w
            True
        """
        coordinates = self._coordinates
        inner, denominator = coordinates.inner(v, "the vector")
        if self._inner.form.norm(inner) > 0:
            raise ValueError("the vector is spacelike, and only the light cone meets the chambers")
        if not self._inner.in_future_cone(inner):
            raise ValueError("the vector lies in the opposite light cone; reduce its negative")
        image, word = _orbits.reduced(self._computation, inner, Limits.checked(**limits))
        return coordinates.fraction(image, denominator), word

    # Groups

    def reflections(self) -> tuple[Matrix, ...]:
        r"""
        Return the reflections in the simple roots, as matrices that act on the right.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: a, b, c = LorentzianLattice("I(2,1)").weyl_chamber().reflections()
            sage: (a * b)^4 == (b * c)^2 == 1
            True
        """
        return tuple(
            self._coordinates.ambient_isometry(self._inner.form.reflection(r))
            for r in self._inner.roots
        )

    def weyl_group(self) -> IsometryGroup:
        r"""
        Return the matrix group generated by :meth:`reflections`, which acts on the lattice.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + E8").weyl_chamber()
            sage: W = C.weyl_group(); W.ngens(), W.order()
            (10, +Infinity)
            sage: C.simple_roots()[0] * W.gen(0) == -C.simple_roots()[0]
            True
        """
        # Loading GAP takes a second, so it waits until a group is asked for.
        from ._groups import weyl_group

        return weyl_group(self._inner, self._coordinates, self)

    def symmetry_group(self, whole: bool = False, **limits: Limit) -> IsometryGroup:
        r"""
        Return the group of all isometries of the lattice that preserve the chamber.

        It acts on the right, as Sage's ``orthogonal_group`` does. ``whole`` has no effect.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + D4").weyl_chamber(root_norms=[2])
            sage: G = C.symmetry_group(); G.order()
            6
            sage: all(r * g in C.simple_roots() for r in C.simple_roots() for g in G.gens())
            True
            sage: C = LorentzianLattice("<-31> + I3").weyl_chamber()
            sage: all(C.interior_point() * g in C for g in C.symmetry_group().gens())
            True
        """
        checked = Limits.checked(**limits)
        from ._groups import symmetry_group

        return symmetry_group(self._computation, checked, self)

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
        return self._inner.survey.kind

    def symmetry_order(self) -> Count:
        r"""
        Return the number of isometries of the lattice that preserve the chamber.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2^5").weyl_chamber().symmetry_order()
            240
        """
        return self._inner.symmetry_order()

    # Matrices and diagrams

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
        return self._coordinates.scaled(self._inner.root_gram)

    def cartan_matrix(self) -> CartanMatrix:
        r"""
        Return the generalized ``CartanMatrix``, with entries `2 r_i \cdot r_j / r_i \cdot r_i`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().cartan_matrix()
            [ 2 -2 -2]
            [-1  2  0]
            [-2  0  2]
        """
        self._need_integers("cartan_matrix")
        return _coxeter.cartan_matrix(self._inner.root_gram)

    def coxeter_matrix(self, ultraparallel: str = "distance") -> CoxeterMatrix:
        r"""
        Return the ``CoxeterMatrix``, indexed from 0 like :meth:`simple_roots`.

        As in Sage, `-1` stands for `\infty`, and walls at distance `d` have the label
        `-\cosh d`. With ``ultraparallel="infinity"`` they too have `-1`.

        ``CoxeterGroup`` makes the same group of either, in which those walls have the label
        `\infty`. The distances are in the ``bilinear_form()`` of the matrix itself.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("<-3,1,1>").weyl_chamber()
            sage: C.coxeter_matrix()
            [1 4 2]
            [4 1 6]
            [2 6 1]
            sage: C = LorentzianLattice("<1,-2>").weyl_chamber()
            sage: C.coxeter_matrix()[0, 1], C.coxeter_matrix("infinity")[0, 1]
            (-1.414213562373095?, -1)
            sage: C.coxeter_matrix().bilinear_form()[0, 1], CoxeterGroup(C.coxeter_matrix()).order()
            (-1.414213562373095?, +Infinity)
        """
        from ._coxeter_matrix import coxeter_matrix

        return coxeter_matrix(self._inner.root_gram, ultraparallel)

    def coxeter_diagram(self, ultraparallel: str = "distance") -> Graph:
        r"""
        Return the Coxeter diagram as a ``Graph``, whose vertex ``i`` holds simple root ``i``.

        An edge's label is 3, 4 or 6, or ``Infinity`` for parallel walls, or as in
        :meth:`coxeter_matrix` for ultraparallel ones. Sage's ``CoxeterGroup`` takes the graph
        with ``ultraparallel="infinity"``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().coxeter_diagram().edges(sort=True)
            [(0, 1, 4), (0, 2, +Infinity)]
        """
        return _coxeter.coxeter_diagram(self._inner.root_gram, self.simple_roots(), ultraparallel)

    def quotient_diagram(self, **limits: Limit) -> Graph:
        r"""
        Return the Coxeter diagram modulo the symmetries, as a ``Graph``; also if it is infinite.

        Vertex ``i`` is the orbit of ``simple_root_orbits()[i]``, and holds that root. An edge
        labelled `m` = 3, 4 or 6 joins two orbits exactly if some wall of the one meets some wall
        of the other at the angle `\pi/m`, and one labelled ``Infinity`` if two are parallel. So
        there may be loops and multiple edges. Orthogonal and ultraparallel walls give no edge.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(14,1)").weyl_chamber()
            sage: C.n_simple_roots(), C.quotient_diagram()
            (17, Looped multi-graph on 9 vertices)
            sage: C = LorentzianLattice("U + <6>").weyl_chamber(root_norms=[2])
            sage: C.n_simple_roots(), C.quotient_diagram().edges(sort=True)
            (+Infinity, [(0, 0, 3)])
        """
        return _quotient.graph(self._computation, Limits.checked(**limits))

    # Volume and growth

    def volume(self, prec: Whole | None = None, *, exact: bool = False) -> Volume:
        r"""
        Return the hyperbolic volume, for the curvature `-1`.

        It is :meth:`~sage_edgewalk.LorentzianLattice.covolume` times :meth:`symmetry_order`: a
        symbolic expression, or with ``prec`` a real number of that many bits. In dimensions 1
        and 3 the default is a real number of 53 bits, and ``exact=True`` gives the expression.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(4,1)").weyl_chamber().volume()
            1/1440*pi^2
            sage: LorentzianLattice("U + E8").weyl_chamber().volume()
            1/22295347200*zeta(5)
            sage: C = LorentzianLattice("I(3,1)").weyl_chamber()
            sage: C.volume(prec=100), C.volume(exact=True)
            (0.076330466181434917921216959578, 1/12*dirichlet_L(2, -4))
            sage: LorentzianLattice("U + <46>").weyl_chamber().volume()
            +Infinity
        """
        return _volume.volume(self._computation, self._inner, prec, exact)

    def check_volume(self, **limits: Limit) -> VolumeCheck:
        r"""
        Compare the polyhedron's own volume with Siegel's covolume times :meth:`symmetry_order`.

        The first comes from the corners alone, and the covolume from the genus alone. If they
        agree, the reflections in the walls and the symmetries generate all of `O^+(L)`. The
        result is a :class:`~sage_edgewalk.VolumeCheck`, which is true just in that case.

        The polyhedron has a volume of its own in even dimensions and in dimension 3. In the
        others this raises :class:`~sage_edgewalk.UnprovedError`. ``limits`` are ``timeout``
        and ``progress``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(14,1)").weyl_chamber().check_volume()
            The volumes agree: volume / covolume = 2, and |Aut(C)| = 2
            sage: bool(LorentzianLattice("<-15,1,1,1>").weyl_chamber().check_volume())
            True
            sage: LorentzianLattice("U + E8").weyl_chamber().check_volume()
            Traceback (most recent call last):
            ...
            sage_edgewalk.errors.UnprovedError: in dimension 9 the polyhedron has no volume formula
            of its own to compare with Siegel's; the check needs an even dimension, or 3
        """
        self._need_integers("check_volume")
        return _volume.check(self._computation, self._inner, limits)

    def euler_characteristic(self) -> Rational:
        r"""
        Return the Euler characteristic of the reflection group, a rational number.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().euler_characteristic()
            -1/8
        """
        self._inner.need_finite_volume("the Euler characteristic")
        return self._inner.sums.euler_characteristic()

    def growth_series(self) -> RationalFunction:
        r"""
        Return the rational function whose coefficients count the group's elements by length.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: f = LorentzianLattice("U + A1").weyl_chamber().growth_series()
            sage: PowerSeriesRing(ZZ, "t", 6)(f)
            1 + 3*t + 5*t^2 + 7*t^3 + 9*t^4 + 12*t^5 + O(t^6)
        """
        self._inner.need_finite_volume("the growth series")
        return self._inner.sums.growth_series

    def growth_rate(self) -> AlgebraicReal:
        r"""
        Return the reciprocal of the radius of convergence of the growth series, in ``AA``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: rate = LorentzianLattice("U + A1").weyl_chamber().growth_rate()
            sage: rate, rate.minpoly()
            (1.324717957244746?, x^3 - x - 1)
        """
        from sage.rings.qqbar import AA

        factors = self.growth_series().denominator().reverse().factor()
        return max(root for factor, _ in factors for root in factor.roots(AA, multiplicities=False))

    # The nef cone of a K3 surface

    def minus_two_curves(self, **limits: Limit) -> tuple[LatticeVector, ...]:
        r"""
        Return the classes of the smooth rational curves, if they are finitely many.

        The K3 methods need an even lattice and ``root_norms=[2]``. They take the lattice to be
        the Picard lattice of a complex K3 surface, which they do not check.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("U + A1(-1)")
            sage: L.weyl_chamber(root_norms=[2], ample=(4, 3, -1)).minus_two_curves()
            ((-1, 1, 0), (0, 0, 1), (1, 0, -1))
        """
        self._need_integers("minus_two_curves")
        _k3.need_nef_cone(self._computation)
        return self.simple_roots() if self.n_simple_roots(**limits) else ()

    def dual_graph(self) -> Graph:
        r"""
        Return the graph of the `(-2)`-curves, with their intersection numbers as edge labels.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: G = LorentzianLattice("U + E8(-1)").weyl_chamber(root_norms=[2]).dual_graph()
            sage: G.order(), G.is_tree(), set(G.edge_labels())
            (10, True, {1})
        """
        self._need_integers("dual_graph")
        return _k3.dual_graph(self.minus_two_curves())

    def has_finite_automorphism_group(self) -> bool:
        r"""
        Return whether the K3 surface has finitely many automorphisms.

        By the Torelli theorem, that is so exactly if the nef cone has finitely many symmetries.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: cones = [LorentzianLattice(f"U + <{n}>").weyl_chamber([2]) for n in (-2, -4)]
            sage: [C.has_finite_automorphism_group() for C in cones]
            [True, False]
        """
        self._need_integers("has_finite_automorphism_group")
        _k3.need_nef_cone(self._computation)
        return self.is_reflective()

    def elliptic_fibrations(self, **limits: Limit) -> tuple[EllipticFibration, ...]:
        r"""
        Return one genus one fibration for each orbit of the symmetries, by Mordell--Weil rank.

        Orbits under the automorphisms of the surface can be smaller than these.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + E8(-1)^2").weyl_chamber(root_norms=[2])
            sage: C.elliptic_fibrations()
            (Fibration with a section and reducible fibres II*, II*,
             Fibration with a section and reducible fibres I12*; torsion Z/2)
            sage: LorentzianLattice("U + <-4>").weyl_chamber([2]).elliptic_fibrations()
            (Fibration with a section and no reducible fibre; Mordell-Weil rank 1,)
        """
        self._need_integers("elliptic_fibrations")
        _k3.need_nef_cone(self._computation)
        return _k3.fibrations(self._computation, Limits.checked(**limits))

    # Pictures

    def plot(self, kind: str | None = None, **options: Any) -> Graphics | Graphics3d:
        r"""
        Return a picture: by default the polygon in rank 3, and otherwise the Coxeter diagram.

        For a finite diagram of more than 100 nodes, the default is its quotient.

        INPUT:

        - ``kind`` -- ``"diagram"``, ``"quotient"``, ``"disk"``, ``"half-plane"``,
          ``"polyhedron"`` or ``"circles"``
        - ``options`` -- those of :meth:`plot_diagram`, :meth:`plot_quotient`, :meth:`plot_polygon`,
          :meth:`plot_polyhedron` or :meth:`plot_circles`, and those of Sage's ``show``

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().plot()
            Graphics object consisting of ... graphics primitives
        """
        kind, own = _pictures.kind_and_options(self._inner, kind, options)
        if kind in ("disk", "half-plane"):
            picture = self.plot_polygon(kind, **own)
        else:
            picture = getattr(self, f"plot_{kind}")(**own)
        _pictures.add_options(picture, {key: options[key] for key in options if key not in own})
        return picture

    def plot_diagram(
        self, walls: Whole | None = None, labels: str = "norms", ultraparallel: bool | None = None
    ) -> Graphics:
        r"""
        Plot the Coxeter diagram, with as much of the chamber's symmetry as fits in the plane.

        Single, double and triple bonds are the angles `\pi/3`, `\pi/4` and `\pi/6`. A heavy
        bond joins parallel walls, and a dashed one ultraparallel walls.

        INPUT:

        - ``walls`` -- how many to show; by default all, or 12 of infinitely many
        - ``labels`` -- ``"norms"``, or ``"indices"`` into :meth:`simple_roots` if that is finite
        - ``ultraparallel`` -- whether to draw the dashed bonds; by default, unless they are more
          than 20 and more than the nodes. The caption says how many are left out.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_diagram(labels="indices")
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.diagram import diagram_graphics

        return diagram_graphics(
            _pictures.drawing(self._inner, self._coordinates.factor, walls, labels, ultraparallel)
        )

    def plot_quotient(self, labels: str = "norms", **limits: Limit) -> Graphics:
        r"""
        Plot the :meth:`quotient_diagram`, with bonds as in :meth:`plot_diagram`.

        In a chamber with finitely many walls, a note such as ×12 gives the size of an orbit.
        ``labels`` are ``"norms"``, or ``"indices"`` into :meth:`simple_root_orbits`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + <46>").weyl_chamber().plot_quotient(timeout=60)
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.diagram import diagram_graphics

        return diagram_graphics(
            _pictures.quotient_drawing(self._computation, labels, Limits.checked(**limits))
        )

    def plot_polygon(
        self, model: str = "disk", tiling: bool = False, walls: Whole | None = None
    ) -> Graphics:
        r"""
        Plot a chamber of rank 3, with its walls coloured by norm and its cusps marked.

        INPUT:

        - ``model`` -- Poincaré's ``"disk"``, centred on the chamber, or the ``"half-plane"``,
          with a cusp at infinity if there is one
        - ``tiling`` -- whether to draw the images of the chamber as well
        - ``walls`` -- how many to show; by default all, or the nearest 40 of infinitely many

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A1").weyl_chamber().plot_polygon("half-plane")
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.polygon import polygon_graphics

        if model not in ("disk", "half-plane"):
            raise ValueError("model must be 'disk' or 'half-plane'")
        return polygon_graphics(
            _pictures.scene(self._inner, self._coordinates.factor, walls, 40, 3, "a polygon"),
            model,
            bool(tiling),
        )

    def plot_polyhedron(
        self, walls: Whole | None = None, flat: bool = False
    ) -> Graphics | Graphics3d:
        r"""
        Plot a chamber of rank 4 in Poincaré's ball, in 3D; by default 40 walls of an infinite one.

        With ``flat=True`` it is a plane picture of Klein's model, which can be saved as PDF or SVG.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_polyhedron()
            Graphics3d Object
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_polyhedron(flat=True)
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.solid import flat_graphics, polyhedron_graphics

        return (flat_graphics if flat else polyhedron_graphics)(
            _pictures.scene(self._inner, self._coordinates.factor, walls, 40, 4, "a polyhedron")
        )

    def plot_circles(self, walls: Whole | None = None) -> Graphics:
        r"""
        Plot the circles in which the walls of a chamber of rank 4 meet the sphere at infinity.

        A cusp, if there is one, is put at infinity, and its walls become lines.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_circles()
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.solid import circle_graphics

        return circle_graphics(
            _pictures.scene(
                self._inner, self._coordinates.factor, walls, 40, 4, "a pattern of circles"
            )
        )

    # Export

    def to_tikz(
        self,
        kind: str | None = None,
        walls: Whole | None = None,
        labels: str = "norms",
        ultraparallel: bool | None = None,
        **limits: Limit,
    ) -> str:
        r"""
        Return the ``"diagram"`` or its ``"quotient"`` as a ``tikzpicture``, laid out as plotted.

        The options are those of :meth:`plot_diagram` and :meth:`plot_quotient`. With none, this
        is ``latex(self)``: the diagram, or the quotient of a finite one with more than 100 nodes.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("<-30,1,1>").weyl_chamber()
            sage: "dashed" in C.to_tikz(), "dashed" in C.to_tikz(ultraparallel=False)
            (True, False)
        """
        checked = Limits.checked(**limits)
        return _pictures.tikz(self._computation, kind, walls, labels, ultraparallel, checked)

    def to_coxiter(self) -> str:
        r"""
        Return the Coxeter diagram in the graph format of R. Guglielmetti's CoxIter.

        Nodes count from 1. The weight 0 is a bold edge, and 1 a dotted one.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: print(LorentzianLattice("I(2,1)").weyl_chamber().to_coxiter())
            3 2
            1 2 4
            1 3 0
        """
        return _export.coxiter(self._inner.root_gram, self.dimension())

    def to_gap(self) -> str:
        r"""
        Return the record of :meth:`to_json` as a file for GAP's ``ReadAsFunction``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: print(LorentzianLattice("U + A1").weyl_chamber().to_gap())
            return rec(
              gram := [[0, 1, 0], [1, 0, 0], [0, 0, 2]],
              root_norms := fail,
              reflective := true,
            ...
        """
        return _export.gap_function(self._computation.record())

    def to_json(self) -> str:
        r"""
        Return the verdict, the invariants, and the simple roots or the proof, as one line of JSON.

        EXAMPLES::

            sage: import json
            sage: from sage_edgewalk import LorentzianLattice
            sage: record = json.loads(LorentzianLattice("U + A1").weyl_chamber().to_json())
            sage: record["norms"], record["f_vector"], record["euler_characteristic"]
            ([2, 2, 2], [3, 3], '-1/12')
        """
        return json.dumps(self._computation.record())
