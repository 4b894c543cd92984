"""A chamber in the terms of Sage's Coxeter groups and polyhedra, and moving points into it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algorithm import linalg
from .._algorithm.linalg import Matrix, Vector
from .._algorithm.orbits import roots_at
from ..errors import UnprovedError
from ._core import ChamberCore

# The order of the product of two reflections, by four times the squared cosine of their angle.
_ORDERS = {0: 2, 1: 3, 2: 4, 3: 6}


def bonds(gram: Matrix) -> Iterator[tuple[int, int, Any]]:
    """The pairs of walls that are not orthogonal, with four times their squared cosine."""
    norms = gram.diagonal()
    for i, row in enumerate(linalg.rows(gram) if norms else []):
        for j, product in enumerate(row.list()[:i]):
            if product:
                yield j, i, 4 * product * product // (norms[i] * norms[j])


class CoxeterMethods(ChamberCore):
    def _coxeter_labels(self, ultraparallel: str) -> Iterator[tuple[int, int, Any]]:
        if ultraparallel not in ("distance", "infinity"):
            raise ValueError("ultraparallel must be 'distance' or 'infinity'")
        for i, j, strength in bonds(self._root_gram):
            if strength in _ORDERS:
                yield i, j, Integer(_ORDERS[strength])
            elif strength == 4 or ultraparallel == "infinity":
                yield i, j, Integer(-1)
            elif strength.is_square():
                yield i, j, -strength.isqrt() / 2
            else:
                from sage.rings.qqbar import AA

                yield i, j, -AA(strength).sqrt() / 2

    def coxeter_matrix(self, ultraparallel: str = "distance") -> Any:
        r"""
        Return the ``CoxeterMatrix``, indexed from 0 like :meth:`simple_roots`.

        As in Sage, `-1` stands for `\infty`, and walls at distance `d` have the label
        `-\cosh d`. With ``ultraparallel="infinity"`` they too have `-1`.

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
        """
        from sage.combinat.root_system.coxeter_matrix import CoxeterMatrix

        size = len(self._roots)
        entries = [[ZZ(1 if i == j else 2) for j in range(size)] for i in range(size)]
        for i, j, label in self._coxeter_labels(ultraparallel):
            entries[i][j] = entries[j][i] = (
                ZZ(label) if label.parent() is QQ and label in ZZ else label
            )
        return CoxeterMatrix(
            matrix(entries), index_set=tuple(range(size)), coxeter_type_check=False
        )

    def cartan_matrix(self) -> Any:
        r"""
        Return the generalized ``CartanMatrix``, with entries `2 r_i \cdot r_j / r_i \cdot r_i`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().cartan_matrix()
            [ 2 -2 -2]
            [-1  2  0]
            [-2  0  2]
        """
        from sage.combinat.root_system.cartan_matrix import CartanMatrix

        gram = self._root_gram
        entries = matrix(ZZ, [2 * row / gram[i, i] for i, row in enumerate(gram.rows())])
        return CartanMatrix(entries, index_set=tuple(range(gram.nrows())), cartan_type_check=False)

    def coxeter_diagram(self, ultraparallel: str = "distance") -> Any:
        r"""
        Return the Coxeter diagram as a ``Graph``, whose vertex ``i`` holds simple root ``i``.

        An edge's label is 3, 4 or 6, or ``Infinity`` for parallel walls, or as in
        :meth:`coxeter_matrix` for ultraparallel ones.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().coxeter_diagram().edges(sort=True)
            [(0, 1, 4), (0, 2, +Infinity)]
        """
        from sage.graphs.graph import Graph

        graph = Graph(len(self._roots))
        for i, j, label in self._coxeter_labels(ultraparallel):
            graph.add_edge(i, j, Infinity if label == -1 else label)
        graph.set_vertices(dict(enumerate(self.simple_roots())))
        return graph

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
            self._coordinates.ambient_isometry(self._form.reflection(r)) for r in self._roots
        )

    def weyl_group(self) -> Any:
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
        reflections = list(map(self._form.reflection, self._roots))
        order = Infinity if len(reflections) > 1 else len(reflections) + 1
        return self._group(reflections, order, lambda g: self._modulo_reflections(g) == 1)

    def polyhedron(self) -> Any:
        r"""
        Return the cone over the chamber, as a ``Polyhedron`` in the ambient space.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().polyhedron()
            A 4-dimensional polyhedron in QQ^4 defined as the convex hull of 1 vertex and 4 rays
        """
        from sage.geometry.polyhedron.constructor import Polyhedron

        self._need_finitely_many()
        if self.dimension() == 1:
            return Polyhedron(rays=[list(k.vector()) for k in self.corners()], base_ring=QQ)
        lattice = self.lattice()
        form = -self._coordinates.factor.sign() * lattice.inner_product_matrix()
        return Polyhedron(
            ieqs=[[0, *(vector(QQ, list(root)) * form)] for root in self.simple_roots()],
            eqns=[[0, *v] for v in lattice.basis_matrix().change_ring(QQ).right_kernel().basis()],
            base_ring=QQ,
        )

    def _in_future_cone(self, v: Vector) -> bool:
        return self._form.norm(v) <= 0 and self._form.dot(v, self._inside()) <= 0

    def __contains__(self, v: Any) -> bool:
        try:
            inner, _ = self._coordinates.inner(v.vector() if hasattr(v, "is_ideal") else v, "v")
        except TypeError:
            return False
        if not self._in_future_cone(inner):
            return False
        return not inner or self._reducer.wall_facing(inner) is None

    def reduce(self, v: Any) -> tuple[Any, tuple[Any, ...]]:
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
        if self._form.norm(inner) > 0:
            raise ValueError("the vector is spacelike, and only the light cone meets the chambers")
        if not self._in_future_cone(inner):
            raise ValueError("the vector lies in the opposite light cone; reduce its negative")
        image, word = self._reducer.reduce(inner) if inner else (inner, [])
        return coordinates.fraction(image, denominator), tuple(map(coordinates.element, word))

    def weyl_vector(self) -> Any:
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
        form, rank = self._form, self._form.rank
        walls = roots_at(self._walk.corners) + self._survey.known_walls()
        # The rows (r, r^2), and the span of their images under the symmetries.
        span = matrix(ZZ, len(walls), rank + 1, [[*wall, form.norm(wall)] for wall in walls])
        actions = [
            matrix.block_diagonal(g, matrix([[1]]), subdivide=False) for g in self._generators()
        ]
        size = -1
        while size < span.nrows():
            span = span.hermite_form(include_zero_rows=False)
            size = span.nrows()
            normals = span.right_kernel_matrix().transpose()
            moved = next((image for g in actions if (image := span * g) * normals), None)
            if moved is not None:
                span = span.stack(moved)
        try:
            rho = (span[:, :rank] * form.gram).change_ring(QQ).solve_right(-span.column(rank) / 2)
        except ValueError:
            return None
        if not self._survey.is_whole() and form.norms:
            raise UnprovedError("the known simple roots have a Weyl vector, but may not be all")
        denominator = Integer(rho.denominator())
        return self._coordinates.fraction(linalg.vector(list(rho * denominator)), denominator)
