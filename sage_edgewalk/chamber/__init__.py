"""The Weyl chamber of a Lorentzian lattice."""

from __future__ import annotations

from typing import Any

from .. import _sage  # noqa: F401
from .._computation import Computation
from ._core import InfiniteVolumeProof
from ._coxeter import CoxeterMethods
from ._export import ExportMethods
from ._invariants import InvariantMethods
from ._k3 import EllipticFibration, K3Methods
from ._pictures import PictureMethods
from ._symmetry import SymmetryMethods

__all__ = ["EllipticFibration", "InfiniteVolumeProof", "WeylChamber"]


def _load(lattice: Any, state: dict[str, Any]) -> WeylChamber:
    """Saved files name this function, so it must stay where it is."""
    computation = Computation.from_state(lattice, state)
    computation.prepared().complete()
    return WeylChamber(computation)


def _counted(count: Any, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


class WeylChamber(
    SymmetryMethods, CoxeterMethods, InvariantMethods, K3Methods, PictureMethods, ExportMethods
):
    r"""
    A fundamental domain for the reflections of a Lorentzian lattice.

    Get one from :meth:`~sage_edgewalk.LorentzianLattice.weyl_chamber`.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: C = LorentzianLattice("U + E8").weyl_chamber(); C
        Weyl chamber of finite volume in H^9 with 10 simple roots, 9 ordinary corners and 1 cusp
        sage: loads(dumps(C)) == C
        True
        sage: LorentzianLattice("U + <4>").weyl_chamber(root_norms=[2])
        Weyl chamber of infinite volume in H^2 with parabolic symmetry and 1 orbit of corners
    """

    def _repr_(self) -> str:
        volume = "finite" if self.has_finite_volume() else "infinite"
        start = f"Weyl chamber of {volume} volume in H^{self.dimension()} with "
        if self.is_reflective():
            return (
                f"{start}{_counted(self.n_simple_roots(), 'simple root')}, "
                f"{_counted(self.n_ordinary_corners(), 'ordinary corner')} and "
                f"{_counted(self.n_ideal_corners(), 'cusp')}"
            )
        start += f"{self.symmetry_type()} symmetry and "
        if not self._walk.corners:
            rootless = not self._form.norms or self._form.rank == 2
            return start + ("no walls" if rootless else "no known corner")
        orbits = f"{_counted(len(self._walk.corners), 'orbit')} of corners"
        return start + orbits + ("" if self.is_complete() else " in the component walked")

    def __reduce__(self) -> tuple[Any, ...]:
        return _load, (self.lattice(), self._computation.state())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeylChamber) or self._kind_of_roots() != other._kind_of_roots():
            return False
        point, _ = self._coordinates.inner(other.interior_point(), "a point")
        return self._form.dot(point, self._inside()) < 0 and (
            self._reducer.wall_facing(point) is None
        )

    def __hash__(self) -> int:
        return hash(self._kind_of_roots())

    def _kind_of_roots(self) -> tuple[Any, ...]:
        return self.lattice(), self._computation.question.root_norms
