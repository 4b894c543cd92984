"""The chamber of the roots of norm 2 as the nef cone of a K3 surface."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Vector
from .._algorithm.paper import s5_cartan_types as cartan_types
from .._algorithm.walk.roots_through import simple_roots_at_cusp
from .._computation.coordinates import Coordinates, Given, basis_coordinates
from .._computation.limits import Limits
from .._computation.running import Computation
from .._types import CartanType, Count, Lattice, LatticeVector
from . import _orbits


class EllipticFibration(NamedTuple):
    r"""
    A genus one fibration. It unpacks as these seven fields.

    - ``fibre_class`` -- the class of a fibre, an isotropic vector of the nef cone
    - ``reducible_fibres`` -- their affine Cartan types
    - ``kodaira_types`` -- their Kodaira symbols; the lattice cannot tell `I_2` from `III`,
      or `I_3` from `IV`
    - ``components`` -- for each of them, its `(-2)`-curves, as the nodes of its type
    - ``multisection_index`` -- the least degree of a divisor on a fibre; 1 if there is a section
    - ``torsion`` -- the invariants of the torsion in the Mordell--Weil group of the Jacobian
    - ``orbit_size`` -- the number of fibrations that the chamber's symmetries make of this one

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: C = LorentzianLattice("U + E8(-1)").weyl_chamber(root_norms=[2])
        sage: C.elliptic_fibrations()
        (Fibration with a section and reducible fibres II*,)
    """

    fibre_class: LatticeVector
    reducible_fibres: tuple[CartanType, ...]
    kodaira_types: tuple[str, ...]
    components: tuple[tuple[LatticeVector, ...], ...]
    multisection_index: Integer
    torsion: tuple[Integer, ...]
    orbit_size: Count

    @property
    def mordell_weil_rank(self) -> Integer:
        r"""
        The rank of the Mordell--Weil group of the Jacobian, by the formula of Shioda and Tate.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + <-4>").weyl_chamber(root_norms=[2])
            sage: [F.mordell_weil_rank for F in C.elliptic_fibrations()]
            [1]
        """
        in_fibres = sum(len(curves) - 1 for curves in self.components)
        return Integer(self.fibre_class.parent().rank() - 2 - in_fibres)

    @property
    def frame(self) -> Lattice:
        r"""
        The definite lattice `f^\perp / f` for the fibre class `f`, in a reduced basis.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("U + <-4>").weyl_chamber(root_norms=[2])
            sage: C.elliptic_fibrations()[0].frame.gram_matrix()
            [-4]
        """
        given = Given.of(self.fibre_class.parent())
        fibre, _ = basis_coordinates(given.lattice, self.fibre_class, "the fibre class")
        form = Form(given.gram * given.sign)
        _, basis = linalg.split_off(fibre, form.complement([fibre]))
        basis = form.reduced(basis)
        return IntegralLattice(linalg.restricted(given.gram, basis))

    @property
    def section(self) -> LatticeVector | None:
        r"""
        The class of a section, which is a `(-2)`-curve, or ``None`` if there is none.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: (F,) = K3Surface("U + <-4>").elliptic_fibrations()
            sage: F.section.inner_product(F.section), F.section.inner_product(F.fibre_class)
            (-2, 1)
        """
        if self.multisection_index != 1:
            return None
        fibre, given = self.fibre_class, Given.of(self.fibre_class.parent())
        # In rank 2 the lattice does not show its sign, and the geometers' is meant.
        sign = -1 if given.gram.nrows() == 2 else given.sign
        covector = basis_coordinates(given.lattice, fibre, "the fibre class")[0] * given.gram
        section = given.lattice.linear_combination_of_basis(
            linalg.unit_functional(covector * -sign)
        )
        if definite := [curve for curves in self.components for curve in curves[1:]]:
            # A translation by the fibres' roots spares all but a few of the reflections.
            rows = matrix(definite)
            covectors = rows * given.lattice.inner_product_matrix()
            weights = (covectors * rows.transpose()).solve_right(covectors * section)
            section -= sum(curve * x.round() for curve, x in zip(definite, weights))
        section += fibre * Integer(sign * section.inner_product(section) // 2 - 1)
        curves = [curve for curves in self.components for curve in curves]
        while facing := [c for c in curves if sign * c.inner_product(section) > 0]:
            section -= facing[0] * Integer(sign * facing[0].inner_product(section))
        return section

    def __repr__(self) -> str:
        index = self.multisection_index
        start = "Fibration with a section" if index == 1 else f"Fibration of index {index}"
        fibres = ", ".join(self.kodaira_types)
        text = f"{start} and " + (f"reducible fibres {fibres}" if fibres else "no reducible fibre")
        text += f"; Mordell-Weil rank {self.mordell_weil_rank}" * bool(self.mordell_weil_rank)
        return text + (
            f"; torsion {' x '.join(f'Z/{n}' for n in self.torsion)}" if self.torsion else ""
        )


def _kodaira(letter: str, nodes: int) -> str:
    if letter == "A":
        return {2: "I2/III", 3: "I3/IV"}.get(nodes, f"I{nodes}")
    return f"I{nodes - 5}*" if letter == "D" else {7: "IV*", 8: "III*", 9: "II*"}[nodes]


def need_nef_cone(computation: Computation) -> None:
    lattice, root_norms = computation.given.lattice, computation.question.root_norms
    if not lattice.is_even():
        raise ValueError("the Picard lattice of a K3 surface is even, and this one is odd")
    if root_norms != (2,):
        raise ValueError("the nef cone is the chamber of weyl_chamber(root_norms=[2])")
    if lattice.rank() == 2 and computation.given.sign > 0:
        warnings.warn(
            "in rank 2 the roots have norm +2, so this describes the surface whose Picard "
            "lattice is the negative of this one; for a Picard lattice, use K3Surface or "
            "root_norms=[-2], which need no twist",
            stacklevel=4,
        )


def dual_graph(curves: Sequence[Any]) -> Any:
    from sage.graphs.graph import Graph

    graph = Graph(len(curves))
    for (i, first), (j, second) in combinations(enumerate(curves), 2):
        if product := first.inner_product(second):
            graph.add_edge(i, j, abs(Integer(product)))
    graph.set_vertices(dict(enumerate(curves)))
    return graph


def fibrations(computation: Computation, limits: Limits) -> tuple[EllipticFibration, ...]:
    cusps = _orbits.cusps(computation, limits)
    return _orbits.under_limits(computation, lambda: _fibrations_at(computation, cusps), limits)


def _fibrations_at(computation: Computation, cusps: list[Vector]) -> tuple[EllipticFibration, ...]:
    chamber, coordinates = computation.chamber(), computation.coordinates
    corners = {linalg.key(k.vector): k for k in chamber.walk.corners if k.is_ideal}
    found = []
    for cusp in cusps:
        corner = corners.get(linalg.key(cusp))
        if corner is None:
            roots = simple_roots_at_cusp(chamber.form, cusp, chamber.inside())
            # Parabolic symmetries fix the one cusp that is no corner.
            size = Integer(1) if chamber.survey.is_whole() else Infinity
        else:
            roots = corner.roots
            size = chamber.finite.orbit_size(corner) if chamber.is_reflective() else Infinity
        found.append(fibration(coordinates, cusp, roots, size))
    return tuple(sorted(found, key=lambda fibration: fibration.mordell_weil_rank))


def fibration(
    coordinates: Coordinates, cusp: Vector, roots: list[Vector], orbit_size: Any
) -> EllipticFibration:
    types = cartan_types.component_types(linalg.restricted(coordinates.gram, roots))
    return EllipticFibration(
        coordinates.element(cusp),
        tuple(affine for affine, _ in types),
        tuple(_kodaira(affine.type(), len(nodes)) for affine, nodes in types),
        tuple(tuple(coordinates.element(roots[i]) for i in nodes) for _, nodes in types),
        linalg.content(cusp * coordinates.gram) * abs(coordinates.factor),
        tuple(d for d in linalg.matrix([cusp, *roots]).elementary_divisors() if d > 1),
        orbit_size,
    )
