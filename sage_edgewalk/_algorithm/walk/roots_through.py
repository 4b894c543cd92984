"""The mirrors through a given point, by enumeration [FP1985]."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.linalg import ONE, ZERO, Vector
from ..paper.s2_roots import Roots
from ..paper.s5_diagrams import roots_of
from ..paper.s6_spherical_batch0 import spherical_batch0
from ..paper.s7_cuspidal_batch0 import cuspidal_batch0
from .mirrors import turned_towards


@singledispatch
def roots_at_point(roots: Roots, point: Vector) -> Iterator[Vector]:
    """All roots whose mirrors pass through a timelike point."""
    for norm in roots.norms:
        budget.check()
        lattice = DefiniteLattice(roots, roots.constraint_complement(norm, [point]))
        for v in lattice.vectors(norm, point * ZERO):
            if linalg.content(v) == ONE:
                yield v


def roots_at_cusp(roots: Roots, cusp: Vector, near: Vector) -> Iterator[Vector]:
    """A root for each family of parallel mirrors through ``cusp``, close to the point ``near``."""
    if roots.rank == 2:
        return
    covector = roots.covector(near)
    for norm in roots.norms:
        budget.check()
        period, rest = linalg.split_off(cusp, roots.constraint_complement(norm, [cusp]))
        lattice = DefiniteLattice(roots, rest)
        for v in lattice.vectors(norm, cusp * ZERO):
            v = v - period * (covector.dot_product(v) // covector.dot_product(period))
            for candidate in (v, v - period):
                if linalg.content(candidate) == ONE:
                    yield candidate
                    break


def mirrors_at_cusp(roots: Roots, cusp: Vector, near: Vector) -> list[Vector]:
    """Roots that are a basis, modulo the cusp, for the span of all those through it."""
    return linalg.independent([cusp, *roots_at_cusp(roots, cusp, near)])[1:]


@resumable
def has_a_bare_cusp(roots: Roots) -> bool:
    """Whether the first isotropic vector of the basis has too few mirrors for a finite volume."""
    diagonal = roots.gram.list()[:: roots.rank + 1]
    if roots.rank < 3 or all(diagonal):
        return False
    cusp = linalg.standard_basis(roots.rank)[diagonal.index(ZERO)]
    return len(mirrors_at_cusp(roots, cusp, roots.future)) < roots.rank - 2


@resumable
def simple_roots_at_cusp(roots: Roots, cusp: Vector, inside: Vector) -> list[Vector]:
    """For the chamber around ``inside``, at any isotropic vector of it, corner or not."""
    spanning = mirrors_at_cusp(roots, cusp, inside)
    components = spherical_batch0(roots, spanning)
    simple = roots_of(components) + cuspidal_batch0(roots, cusp, components)
    return turned_towards(roots, simple, inside)


@resumable
def simple_roots_at_point(roots: Roots, point: Vector, inside: Vector) -> list[Vector]:
    """Likewise at a timelike vector."""
    spanning = linalg.independent(list(roots_at_point(roots, point)))
    return turned_towards(roots, roots_of(spherical_batch0(roots, spanning)), inside)
