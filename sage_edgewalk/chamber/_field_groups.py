"""Groups of matrices over a number field, which know their order and their members."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from sage.categories.groups import Groups
from sage.groups.matrix_gps.finitely_generated import FinitelyGeneratedMatrixGroup_generic
from sage.libs.gap.libgap import libgap
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.walk.symmetries import up_to_sign
from .._storage.versions import check_saved
from ._presented import Presented


def _load(version: int, method: str, owner: Any, generators: list[Any]) -> FieldIsometries:
    """Saved files name this function, so it must stay where it is."""
    check_saved("group over a number field", version)
    return owner.subgroup(generators) if method == "subgroup" else getattr(owner, method)()


class FieldIsometries(Presented, FinitelyGeneratedMatrixGroup_generic):
    """The arguments are those of ``matrix_group``."""

    def __init__(
        self,
        coordinates: Any,
        generators: Sequence[Matrix],
        order: Any,
        is_member: Callable[[Matrix], bool] | None,
        origin: tuple[str, Any],
    ) -> None:
        self._coordinates, self._invariant_submodule = coordinates, coordinates.lattice
        self._spanning = list(generators) or [coordinates.gram**0]
        self._order, self._origin = order, origin
        self._is_member = is_member or self._is_generated
        FinitelyGeneratedMatrixGroup_generic.__init__(
            self,
            Integer(coordinates.form.rank),
            coordinates.field.outer,
            list(map(coordinates.ambient_isometry, self._spanning)),
            category=Groups().Infinite() if order is Infinity else Groups().Finite(),
        )
        self._ambient = origin[1] if origin[0] == "subgroup" else None

    def __reduce__(self) -> tuple[Any, ...]:
        return _load, (
            1,
            *self._origin,
            list(map(self._coordinates.stored_isometry, self._spanning)),
        )

    @cached_property
    def _over_integers(self) -> Any:
        return libgap.Group(self._spanning)

    def is_finite(self) -> bool:
        """Return whether the group is finite."""
        return self._order is not Infinity

    def order(self) -> Any:
        """Return the number of elements."""
        return Integer(self._over_integers.Size()) if self._order is None else self._order

    cardinality = order

    def __contains__(self, x: Any) -> bool:
        try:
            g = self._coordinates.inner_isometry(x)
        except (TypeError, ValueError):
            return False
        return g in self._spanning or self._is_member(g)

    def _is_generated(self, g: Matrix) -> bool:
        if self.is_finite():
            return libgap(g) in self._over_integers
        return self._is_a_short_word(g)

    def __iter__(self) -> Iterator[Any]:
        matrices = map(self._coordinates.ambient_isometry, self._words())
        return (self.element_class(self, g, check=False) for g in matrices)

    def subgroup(self, generators: Iterable[Any], check: bool = True) -> FieldIsometries:
        """Return the subgroup with these generators."""
        coordinates, listed = self._coordinates, list(generators)
        if not all(self._may_contain(g) for g in listed):
            raise TypeError("the matrix is not in this group")
        inner = list(map(coordinates.inner_isometry, listed))
        order = None if up_to_sign(Form(coordinates.gram), inner).is_finite() else Infinity
        return FieldIsometries(coordinates, inner, order, None, ("subgroup", self))
