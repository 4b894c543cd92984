"""The automorphism groups that no chamber's generators describe."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from sage.groups.matrix_gps.isometries import GroupOfIsometries
from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from .._algorithm.arithmetic.orbits import LARGEST_INDEX
from .._storage.versions import check_saved
from .._types import Limit


def _load(version: int, stored: Any) -> Trivial:
    """Saved files name this function, so it must stay where it is."""
    check_saved("group of Picard rank 1", version, latest=2)
    if version == 1:
        return Trivial(stored)
    form, basis = (matrix(QQ, rows) for rows in stored)
    return Trivial(IntegralLattice(form, basis))


class Trivial(GroupOfIsometries):
    """That of Picard rank 1, with the methods that our other groups have."""

    def __init__(self, lattice: Any) -> None:
        form = lattice.inner_product_matrix()
        super().__init__(
            lattice.degree(),
            QQ,
            [form.change_ring(QQ) ** 0],
            form,
            invariant_submodule=lattice,
            invariant_quotient_module=lattice.discriminant_group(),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Sage's own pickle of a lattice does not open in an older Sage.
        lattice = self._invariant_submodule
        parts = lattice.inner_product_matrix(), lattice.basis_matrix()
        return _load, (2, [[list(map(str, row)) for row in part] for part in parts])

    def as_finitely_presented_group(self, **_: Limit) -> Any:
        from sage.groups.free_group import FreeGroup

        free = FreeGroup(1)
        return free / free.gens()

    def abelian_invariants(self, **_: Limit) -> tuple[Integer, ...]:
        return ()

    def index(self, subgroup: Any, **_: Limit) -> Integer:
        if not all(g in self for g in (subgroup.gens() if hasattr(subgroup, "gens") else subgroup)):
            raise TypeError("the matrix is not in this group")
        return Integer(1)


class WithoutGenerators(SageObject):
    """A group of automorphisms that knows its members alone."""

    def __init__(self, is_member: Callable[[Any], bool], index: Integer) -> None:
        self._is_member, self._index = is_member, index

    def _repr_(self) -> str:
        return f"Infinite group of index {self._index} in the symmetries of the nef cone"

    def __contains__(self, g: Any) -> bool:
        return self._is_member(g)

    def order(self) -> Any:
        return Infinity

    def gens(self, *_: Any, **__: Any) -> NoReturn:
        raise ValueError(
            f"the index {self._index} is above the limit of {LARGEST_INDEX}, and the generators "
            "would be about as many; membership and orbits need none"
        )

    index = abelian_invariants = as_finitely_presented_group = gens
