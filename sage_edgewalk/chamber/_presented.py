"""The methods of our groups that need words or relations."""
# ruff: noqa: SLF001

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sage.libs.gap.libgap import libgap
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.arithmetic.orbits import orbit
from .._algorithm.relations.presentations import (
    Word,
    abelian_invariants,
    finite_relators,
    index_of,
    subgroup_relators,
)
from .._algorithm.walk.symmetries import with_inverses
from .._computation.limits import only
from .._types import Count, Limit
from ..errors import UnprovedError
from ..reading._exact import shown

# So many of a subgroup's elements are searched for a member.
_SHORT_WORDS = 2000
_UNSETTLED = "the enumeration of cosets did not end; they may be infinitely many, or just too many"


class Presented:
    """A part of our two classes of groups, so it reads their private attributes."""

    _relators: list[Word] | None = None

    def _words(self: Any) -> Iterator[Matrix]:
        """Each element once, the shortest words first."""
        one = self._coordinates.gram**0
        return orbit([one], with_inverses(self._spanning), key=lambda g: tuple(g.list()))

    def _is_a_short_word(self: Any, g: Matrix) -> bool:
        """For an infinite subgroup."""
        if self._coordinates.ambient_isometry(g) not in self._ambient:
            return False
        if any(h == g for h in islice(self._words(), _SHORT_WORDS)):
            return True
        raise UnprovedError(
            "the isometry is no short word in the generators of this infinite subgroup, "
            "and whether it is a long one is not known"
        )

    def _may_contain(self: Any, x: Any) -> bool:
        """Where membership is unknown, the caller is believed."""
        try:
            return x in self
        except UnprovedError:
            return True

    def _asked(
        self: Any, name: str, question: Callable[..., Any], lists: Any, limits: dict[str, Any]
    ) -> Sequence[Any]:
        """Of each list of generators, in a presented group that contains this one."""
        from . import _relations

        root, checked = self, only("timeout, progress", name, limits)
        while root._origin[0] == "subgroup":
            root = root._ambient
        computation = _relations.computation_of(self._invariant_submodule, root._origin)

        def moved(group: Any, generators: list[Matrix]) -> list[Matrix]:
            own = map(group._coordinates.isometry_to_basis, generators)
            return list(map(computation.coordinates.isometry_from_basis, own))

        def task() -> Sequence[Any]:
            if self.is_finite():
                return [finite_relators(self._coordinates.gram, self._spanning)]
            fixing = moved(root, root._spanning) if root._origin[0] == "stabilizer" else []
            asked = [moved(self, generators) for generators in lists]
            return _relations.answers(computation, root._origin, fixing, question, asked)

        # Nothing can stop GAP's start, so that is better done early in a timeout than late.
        libgap.PermList([])
        return computation.doing("finding relations, and listing cosets", task, checked)

    def _find_relators(self: Any, name: str, limits: dict[str, Any]) -> list[Word]:
        if self.ngens() == 1 and not self.is_finite():
            return []
        if self._relators is None:
            (self._relators,) = self._asked(name, subgroup_relators, [self._spanning], limits)
        if self._relators is None:
            raise UnprovedError(f"{name}() needs a subgroup of finite index, and {_UNSETTLED}")
        return self._relators

    def as_finitely_presented_group(self: Any, **limits: Limit) -> Any:
        r"""
        Return an isomorphic group with a finite presentation, on generators that match ``gens()``.

        ``limits`` are ``timeout`` and ``progress``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: G = LorentzianLattice("U + <2>").weyl_chamber().weyl_group()
            sage: sorted(len(r.Tietze()) for r in G.as_finitely_presented_group().relations())
            [2, 2, 2, 4, 6]
        """
        from sage.groups.free_group import FreeGroup

        relators, free = (
            self._find_relators("as_finitely_presented_group", limits),
            FreeGroup(self.ngens()),
        )
        return free / [free(list(relator)) for relator in relators]

    def abelian_invariants(self: Any, **limits: Limit) -> tuple[Integer, ...]:
        r"""
        Return the orders of the abelianization's cyclic factors: 0 if infinite, or a prime's power.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + <2>").orthogonal_group().abelian_invariants()
            (2, 2, 2)
        """
        relators = self._find_relators("abelian_invariants", limits)
        return tuple(map(Integer, abelian_invariants(self.ngens(), relators)))

    def index(self: Any, subgroup: Any, **limits: Limit) -> Count:
        r"""
        Return the index of a subgroup, which may be given by a list of generators.

        If both groups are infinite and the cosets cannot be listed, it raises ``UnprovedError``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("II(17,1)")
            sage: G, W = L.orthogonal_group(), L.weyl_chamber().weyl_group()
            sage: G.index(W), G.index(L.special_orthogonal_group())
            (4, 2)
        """
        given = subgroup.gens() if hasattr(subgroup, "gens") else subgroup
        if not isinstance(given, Iterable):
            raise TypeError(f"expected a subgroup or a list of matrices, not {shown(subgroup)}")
        part = self.subgroup(given)
        if self.is_finite() or part.is_finite():
            if not all(g.matrix() in self for g in part.gens()):
                raise TypeError("the matrix is not in this group")
            return self.order() // part.order() if self.is_finite() else Infinity

        ours, theirs = self._spanning, part._spanning
        # Whether a subgroup has a member is known only from its cosets.
        lists = [ours, theirs] + [ours + theirs] * (self._origin[0] == "subgroup")
        own, index, *joint = self._asked("index", index_of, lists, limits)
        if own is None or index is None:
            raise UnprovedError(f"the index is not known: {_UNSETTLED}")
        if joint not in ([], [own]):
            raise TypeError("the matrix is not in this group")
        return Integer(index // own)
