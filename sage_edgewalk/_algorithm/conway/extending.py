"""Of the isometries between configurations, those that extend to II(25,1) [Shi2015]."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix
from ..arithmetic.orbits import permutations_of, schreier
from ..tiling.configurations import Configuration, FiniteGroup
from .embedding import Embedding


class Extending:
    """It stands in for the configuration of these ``vectors``."""

    def __init__(self, plain: Configuration, vectors: Matrix, embedding: Embedding) -> None:
        self._plain, self._vectors, self._embedding = plain, vectors, embedding
        self.invariant = plain.invariant

    def recoloured(self, values: Iterable[Any]) -> Extending:
        return Extending(self._plain.recoloured(values), self._vectors, self._embedding)

    def _orbit_of(self, coset: Any) -> tuple[dict[Any, Matrix], list[Matrix]]:
        return schreier(coset, self._plain.symmetries().matrices, self._embedding.moved_coset)

    def isometry_onto(self, other: Extending) -> Matrix | None:
        g, home = self._plain.isometry_onto(other._plain), self._embedding.identity_coset
        if g is None or (coset := self._embedding.coset_of(g)) == home:
            return g
        reached = other._orbit_of(coset)[0]
        return g * reached[home] if home in reached else None

    def symmetries(self) -> FiniteGroup:
        from sage.libs.gap.libgap import libgap

        reached, loops = self._orbit_of(self._embedding.identity_coset)
        if len(reached) == 1:
            return self._plain.symmetries()
        found = FiniteGroup([], [], self._plain.symmetries().order // len(reached))
        rows, group = linalg.rows(self._vectors), libgap.Group(libgap.PermList([]))
        for g in (g for g in loops if group.Size() < found.order):
            (images,) = permutations_of(rows, [g])
            if (permutation := libgap.PermList([i + 1 for i in images])) not in group:
                group = libgap.ClosureGroup(group, permutation)
                found.permutations.append(images)
                found.matrices.append(g)
        return found
