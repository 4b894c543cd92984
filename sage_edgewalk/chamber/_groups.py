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

from .._algorithm.linalg import Matrix
from .._coordinates import Coordinates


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
