"""Groups like those of Sage's ``orthogonal_group``, which know their order and their members."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.categories.groups import Groups
from sage.groups.matrix_gps.isometries import GroupOfIsometries
from sage.libs.gap.libgap import libgap
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.chamber import Chamber
from .._algorithm.group.isometries import Isometries
from .._computation.coordinates import Coordinates
from .._computation.limits import Limits
from .._computation.running import Computation
from ._orbits import contains, symmetry_generators


class MatrixIsometries(GroupOfIsometries):
    """Sage's class takes every isometry of the rational form for a member."""

    def __init__(
        self,
        coordinates: Coordinates,
        generators: Sequence[Matrix],
        order: Any,
        is_member: Callable[[Matrix], bool],
    ) -> None:
        # An order of None is finite, and left to GAP.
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
        if order is not None:
            self.gap().SetSize(libgap.eval("infinity") if order is Infinity else order)

    def __contains__(self, x: Any) -> bool:
        try:
            g = self._coordinates.inner_isometry(x)
        except (TypeError, ValueError):
            return False
        return self._is_member(g)

    def _check_matrix(self, x: Matrix, *_: Any) -> None:
        if x not in self:
            raise TypeError("the matrix is not in this group")


def weyl_group(chamber: Chamber, coordinates: Coordinates) -> Any:
    reflections = list(map(chamber.form.reflection, chamber.roots))
    order = Infinity if len(reflections) > 1 else len(reflections) + 1
    return MatrixIsometries(
        coordinates, reflections, order, lambda g: chamber.modulo_reflections(g) == 1
    )


def symmetry_group(computation: Computation, limits: Limits) -> Any:
    chamber = computation.chamber()

    def is_member(g: Matrix) -> bool:
        image = chamber.inside() * g
        return chamber.in_future_cone(image) and contains(computation, image)

    generators = symmetry_generators(computation, limits)
    return MatrixIsometries(
        computation.coordinates, generators, chamber.symmetry_order(), is_member
    )


def orthogonal_group(whole: Isometries, coordinates: Coordinates) -> Any:
    return MatrixIsometries(
        coordinates, whole.generators(), whole.order() or Infinity, lambda _: True
    )
