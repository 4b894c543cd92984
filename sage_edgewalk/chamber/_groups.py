"""Groups like those of Sage's ``orthogonal_group``, which know their order and their members."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.categories.groups import Groups
from sage.groups.matrix_gps.isometries import GroupOfIsometries
from sage.libs.gap.libgap import libgap
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.chamber import Chamber
from .._computation.coordinates import Coordinates
from .._computation.limits import Limits
from .._computation.running import Computation
from ..errors import UnprovedError


class _Isometries(GroupOfIsometries):
    """Sage's class takes every isometry of the rational form for a member."""

    def __init__(
        self,
        coordinates: Coordinates,
        generators: Sequence[Matrix],
        order: Any,
        is_member: Callable[[Matrix], bool],
    ) -> None:
        self._coordinates, self._is_member = coordinates, is_member
        lattice = coordinates.lattice
        super().__init__(
            lattice.degree(),
            QQ,
            [coordinates.ambient_isometry(g).change_ring(QQ) for g in generators],
            lattice.inner_product_matrix(),
            category=Groups().Infinite() if order is Infinity else Groups().Finite(),
            check=False,
            invariant_submodule=lattice,
            invariant_quotient_module=lattice.discriminant_group(),
        )
        self.gap().SetSize(libgap.eval("infinity") if order is Infinity else order)

    def __contains__(self, x: Any) -> bool:
        coordinates, size = self._coordinates, self.degree()
        basis = coordinates.lattice.basis_matrix()
        try:
            ambient = matrix(QQ, size, size, x.matrix() if hasattr(x, "gap") else x)
            g = coordinates.isometry_from_basis(basis.solve_left(basis * ambient).change_ring(ZZ))
        except (TypeError, ValueError):
            return False
        return (
            g * coordinates.gram * g.transpose() == coordinates.gram
            and coordinates.ambient_isometry(g) == ambient
            and self._is_member(g)
        )

    def _check_matrix(self, x: Matrix, *_: Any) -> None:
        if x not in self:
            raise TypeError("the matrix is not in this group")


def weyl_group(chamber: Chamber, coordinates: Coordinates) -> Any:
    reflections = list(map(chamber.form.reflection, chamber.roots))
    order = Infinity if len(reflections) > 1 else len(reflections) + 1
    return _Isometries(
        coordinates, reflections, order, lambda g: chamber.modulo_reflections(g) == 1
    )


def symmetry_group(computation: Computation, whole: bool, limits: Limits) -> Any:
    chamber = computation.chamber()
    generators, complete = chamber.generators(), chamber.survey.is_whole()
    if whole and not complete:
        generators = chamber.symmetries_among(computation.cells(limits).symmetries)

    def is_member(g: Matrix) -> bool:
        if chamber.modulo_reflections(g) != g:
            return False
        if not (whole or complete or g == 1 or g in generators):
            raise UnprovedError("this is a symmetry, but may move the component walked")
        return True

    return _Isometries(computation.coordinates, generators, chamber.symmetry_order(), is_member)


def orthogonal_group(computation: Computation, limits: Limits) -> Any:
    chamber = computation.chamber()
    if chamber.survey.is_whole():
        generators = [*map(chamber.form.reflection, chamber.root_orbits), *chamber.generators()]
    else:
        generators = computation.cells(limits).symmetries.generators
    order = Infinity
    if chamber.is_reflective() and not chamber.has_finite_volume():
        order = 2 * (1 + chamber.n_simple_roots()) * chamber.symmetry_order()
    minus_one = -linalg.identity(chamber.form.rank)
    return _Isometries(computation.coordinates, [minus_one, *generators], order, lambda _: True)
