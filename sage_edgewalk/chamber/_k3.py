"""The chamber of the roots of norm 2 as the nef cone of a K3 surface."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.chamber import Chamber
from .._algorithm.paper import s5_cartan_types as cartan_types
from .._algorithm.walk.corners import Corner as InnerCorner
from .._computation.coordinates import Coordinates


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


def need_nef_cone(lattice: Any, root_norms: Sequence[Integer] | None) -> None:
    if not lattice.is_even():
        raise ValueError("the Picard lattice of a K3 surface is even, and this one is odd")
    if root_norms != (2,):
        raise ValueError("the nef cone is the chamber of weyl_chamber(root_norms=[2])")
    if lattice.rank() == 2:
        warnings.warn(
            "in rank 2 the roots have norm +2, so this describes the surface whose Picard "
            "lattice is the negative of this one; for a Picard lattice L, use L.twist(-1)",
            stacklevel=3,
        )


def dual_graph(curves: Sequence[Any], gram: Matrix) -> Any:
    from sage.graphs.graph import Graph

    graph = Graph(len(curves))
    graph.add_edges((i, j, abs(gram[i, j])) for i, j in gram.nonzero_positions() if i < j)
    graph.set_vertices(dict(enumerate(curves)))
    return graph


def fibration(chamber: Chamber, coordinates: Coordinates, cusp: InnerCorner) -> EllipticFibration:
    types = cartan_types.component_types(linalg.restricted(chamber.form.gram, cusp.roots))
    trivial = linalg.matrix([cusp.vector, *cusp.roots])
    return EllipticFibration(
        coordinates.element(cusp.vector),
        tuple(affine for affine, _ in types),
        tuple(_kodaira(affine.type(), len(nodes)) for affine, nodes in types),
        tuple(tuple(coordinates.element(cusp.roots[i]) for i in nodes) for _, nodes in types),
        linalg.content(chamber.form.covector(cusp.vector)) * abs(coordinates.factor),
        tuple(d for d in trivial.elementary_divisors() if d > 1),
        chamber.finite.orbit_size(cusp) if chamber.is_reflective() else Infinity,
    )
