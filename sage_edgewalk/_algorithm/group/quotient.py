"""
The Coxeter diagram modulo the chamber's symmetries: which orbits of walls meet, and how.

Each function looks at one pair from every orbit of pairs of walls that meet, in hyperbolic space
or at infinity. By [And1970] and docs/method.md, none is missed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Key, Matrix, Vector
from ..arithmetic.orbits import orbit
from ..chamber import Chamber
from ..paper.s2_roots import Roots
from ..paper.s5_coxeter import strength_of
from ..tiling.classes import Classes
from ..tiling.stars import Stars
from ..tiling.tiles import Join, Tiling
from ..walk.orbits import roots_at
from ..walk.symmetries import PARABOLIC
from .whole_chamber import WholeChamber

# The numbers of two orbits, the lesser first, and the strength of their bond, which is at most 4.
OrbitBond = tuple[int, int, Any]


class Quotient(NamedTuple):
    """``sizes`` are those of the orbits, in a chamber with finitely many walls."""

    roots: list[Vector]
    bonds: list[OrbitBond]
    sizes: list[int] | None = None


def _bonds(
    form: Form, first: Vector, second: Vector, number: Callable[[Vector], int]
) -> Iterator[OrbitBond]:
    """The bond of two different simple roots, if they have one and it is not dashed."""
    product = form.dot(first, second)
    if product and product**2 <= (norms := form.norm(first) * form.norm(second)):
        i, j = sorted((number(first), number(second)))
        yield i, j, strength_of(product, norms)


def finite_quotient(chamber: Chamber) -> Quotient:
    leaders = chamber.root_orbits
    return Quotient(leaders, *_finite_bonds(chamber.form, leaders, chamber.generators()))


@resumable
def _finite_bonds(
    form: Form, leaders: list[Vector], generators: list[Matrix]
) -> tuple[list[OrbitBond], list[int]]:
    orbits = [list(budget.checked(orbit([leader], generators))) for leader in leaders]
    numbers = {linalg.key(root): i for i, roots in enumerate(orbits) for root in roots}
    found: set[OrbitBond] = set()
    for i, leader in enumerate(leaders):
        budget.check()
        for root in budget.checked(r for roots in orbits[i:] for r in roots if r != leader):
            found.update(_bonds(form, leader, root, lambda r: numbers[linalg.key(r)]))
    return sorted(found), list(map(len, orbits))


def elementary_quotient(chamber: Chamber) -> Quotient:
    """For parabolic or virtually cyclic symmetries."""
    return Quotient(chamber.root_orbits, _elementary_bonds(chamber))


@resumable
def _elementary_bonds(chamber: Chamber) -> list[OrbitBond]:
    """Walls that meet share a corner, or else both contain the cusp or line that is preserved."""
    form, corners, symmetries = chamber.form, chamber.walk.corners, chamber.walk.symmetries
    if not corners:
        return []
    is_parabolic = chamber.survey.kind == PARABOLIC
    preserved = linalg.matrix([symmetries.fixed_cusp()]) if is_parabolic else symmetries.axis()
    products, known = preserved * form.gram, roots_at(corners)
    through = list(orbit([root for root in known if not products * root], symmetries.generators))
    walls = {linalg.key(root): root for root in known + through}
    stacked, joins = linalg.matrix(list(walls.values())), []
    for g in symmetries.generators:
        budget.check()
        pairs = zip(walls.values(), linalg.rows(stacked * g))
        joins += [Join(root, image, g) for root, image in pairs if linalg.key(image) in walls]
    classes = Classes([*walls.values(), *chamber.root_orbits], joins, linalg.key)
    numbers = {classes.number(root): i for i, root in enumerate(chamber.root_orbits)}
    found: set[OrbitBond] = set()
    for roots in [through, *(corner.roots for corner in corners)]:
        budget.check()
        for first, second in combinations(roots, 2):
            found.update(_bonds(form, first, second, lambda r: numbers[classes.number(r)]))
    return sorted(found)


def tiled_quotient(whole: WholeChamber, form: Roots) -> Quotient:
    """For non-elementary symmetries. ``form`` tells which roots are allowed."""
    group, leaders = whole.isometries, whole.root_orbits
    if not leaders:
        return Quotient([], [])
    walls = form, group.tiling, group.walls, group.inside
    return Quotient(leaders, _tiled_bonds(*walls, group.cusps))


@resumable
def _tiled_bonds(
    form: Roots, tiling: Tiling, walls: Classes, inside: Vector, cusps: Sequence[Vector]
) -> list[OrbitBond]:
    """The tiling is that of the chamber of all roots, which lies in the chamber of ``form``."""
    allowed = [i for i, root in enumerate(walls.leaders) if form.is_root(root)]
    numbers: dict[Key, int] = {}
    found: set[OrbitBond] = set()

    def number(root: Vector) -> int:
        if (key := linalg.key(root)) not in numbers:
            known = root if root in walls else tiling.locate_root(root, inside).vector
            numbers[key] = allowed.index(walls.number(known))
        return numbers[key]

    def meet(roots: Sequence[Vector]) -> None:
        """At a point on these walls, the reflections in the excluded ones make further walls."""
        kept = [root for root in roots if form.is_root(root)]
        excluded = [form.reflection(root) for root in roots if kept and not form.is_root(root)]
        origins = {linalg.key(r): root for root in kept for r in orbit([root], excluded)}
        for first, second in combinations(orbit(kept, excluded), 2):
            found.update(_bonds(form, first, second, lambda r: number(origins[linalg.key(r)])))

    def look_at(root: Vector, other: Vector) -> None:
        product = form.dot(root, other)
        if product and product**2 < form.norm(root) * form.norm(other):
            meet([root, other])

    # The tiling shows each pair of walls at a ridge to this function.
    for _ in tiling.wall_joins(look_at):
        pass
    stars = Stars(tiling)
    for cusp in cusps:
        located = tiling.locate(cusp)
        meet(stars.simple_roots(stars.identify(located.tile, located.vector)[0]))
    return sorted(found)
