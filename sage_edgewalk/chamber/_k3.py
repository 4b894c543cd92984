"""The chamber of the roots of norm 2 as the nef cone of a K3 surface."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity

from .. import _cartan
from .._algorithm import linalg
from .._algorithm.corners import Corner as InnerCorner
from ..corner import Corner
from ._core import ChamberCore


class EllipticFibration(NamedTuple):
    r"""
    A genus one fibration whose Jacobian has Mordell--Weil rank 0.

    - ``fibre_class`` -- the class of a fibre, which is a cusp of the nef cone
    - ``reducible_fibres`` -- their affine Cartan types
    - ``kodaira_types`` -- their Kodaira symbols; the lattice cannot tell `I_2` from `III`,
      or `I_3` from `IV`
    - ``components`` -- for each of them, its `(-2)`-curves, as the nodes of its type
    - ``multisection_index`` -- the least degree of a divisor on a fibre; 1 if there is a section
    - ``torsion`` -- the invariants of the Mordell--Weil group of the Jacobian
    - ``orbit_size`` -- the number of fibrations that the chamber's symmetries make of this one

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: C = LorentzianLattice("U + E8(-1)").weyl_chamber(root_norms=[2])
        sage: C.elliptic_fibrations()
        (Fibration with a section and reducible fibres II*,)
    """

    fibre_class: Any
    reducible_fibres: tuple[Any, ...]
    kodaira_types: tuple[str, ...]
    components: tuple[tuple[Any, ...], ...]
    multisection_index: Any
    torsion: tuple[Any, ...]
    orbit_size: Any

    def __repr__(self) -> str:
        index = self.multisection_index
        start = "Fibration with a section" if index == 1 else f"Fibration of index {index}"
        fibres = ", ".join(self.kodaira_types)
        text = f"{start} and " + (f"reducible fibres {fibres}" if fibres else "no reducible fibre")
        return text + (
            f"; torsion {' x '.join(f'Z/{n}' for n in self.torsion)}" if self.torsion else ""
        )


def _kodaira(letter: str, nodes: int) -> str:
    if letter == "A":
        return {2: "I2/III", 3: "I3/IV"}.get(nodes, f"I{nodes}")
    return f"I{nodes - 5}*" if letter == "D" else {7: "IV*", 8: "III*", 9: "II*"}[nodes]


class K3Methods(ChamberCore):
    def _need_nef_cone(self) -> None:
        if not self.lattice().is_even():
            raise ValueError("the Picard lattice of a K3 surface is even, and this one is odd")
        if self._computation.question.root_norms != (2,):
            raise ValueError("the nef cone is the chamber of weyl_chamber(root_norms=[2])")
        if self.dimension() == 1:
            warnings.warn(
                "in rank 2 the roots have norm +2, so this describes the surface whose Picard "
                "lattice is the negative of this one; for a Picard lattice L, use L.twist(-1)",
                stacklevel=3,
            )

    def minus_two_curves(self) -> tuple[Any, ...]:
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
        self._need_nef_cone()
        return self.simple_roots()

    def dual_graph(self) -> Any:
        r"""
        Return the graph of the `(-2)`-curves, with their intersection numbers as edge labels.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: G = LorentzianLattice("U + E8(-1)").weyl_chamber(root_norms=[2]).dual_graph()
            sage: G.order(), G.is_tree(), set(G.edge_labels())
            (10, True, {1})
        """
        from sage.graphs.graph import Graph

        curves = self.minus_two_curves()
        gram, graph = self.gram_matrix(), Graph(len(curves))
        graph.add_edges((i, j, abs(gram[i, j])) for i, j in gram.nonzero_positions() if i < j)
        graph.set_vertices(dict(enumerate(curves)))
        return graph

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
        self._need_nef_cone()
        return self.is_reflective()

    def elliptic_fibrations(self) -> tuple[EllipticFibration, ...]:
        r"""
        Return the genus one fibrations at the cusps, one for each orbit of the symmetries.

        The cusps are exactly the fibrations whose Jacobian has Mordell--Weil rank 0. Those of
        positive rank are ideal points at which no edge ends, so the walk cannot see them. There
        are none if the automorphism group is finite, and exactly one if the symmetry type is
        parabolic. Orbits under the automorphisms of the surface can be smaller than these.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + E8(-1)^2").weyl_chamber(root_norms=[2])
            sage: C.elliptic_fibrations()
            (Fibration with a section and reducible fibres II*, II*,
             Fibration with a section and reducible fibres I12*; torsion Z/2)
        """
        self._need_nef_cone()
        self._warn_unless_whole("fibrations")
        return tuple(self._fibration(corner) for corner in self._walk.corners if corner.is_ideal)

    def _fibration(self, cusp: InnerCorner) -> EllipticFibration:
        coordinates, corner = self._coordinates, Corner(self._coordinates, cusp)
        types = _cartan.component_types(corner._gram())
        trivial = linalg.matrix([cusp.vector, *cusp.roots])
        return EllipticFibration(
            corner.vector(),
            tuple(affine for affine, _ in types),
            tuple(_kodaira(affine.type(), len(nodes)) for affine, nodes in types),
            tuple(tuple(coordinates.element(cusp.roots[i]) for i in nodes) for _, nodes in types),
            linalg.content(self._form.covector(cusp.vector)) * abs(coordinates.factor),
            tuple(d for d in trivial.elementary_divisors() if d > 1),
            self._finite.orbit_size(cusp) if self.is_reflective() else Infinity,
        )
