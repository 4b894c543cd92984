"""Walking one edge ([All2021], §9)."""

from __future__ import annotations

from functools import singledispatch
from typing import NamedTuple

from sage.rings.integer import Integer

from ..._stopping import resumable
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from .s2_roots import Roots
from .s5_diagrams import Component, Diagram, roots_of
from .s5_extensions import Extender, Extension, extended
from .s9_line import Plane, line_along
from .s9_side import perpendicular_root, simple_root_beside

# The ratios of norms in a connected spherical diagram, times 6.
_SIXTHS = tuple(map(Integer, (2, 3, 6, 12, 18)))


class Departure(NamedTuple):
    """A ray in the mirrors of ``components``, which are simple roots for all that contain it."""

    start: Vector
    direction: Vector
    components: list[Component]


class Arrival(NamedTuple):
    """
    A corner, as an edge reaches it.

    At an ordinary corner ``components`` are its simple roots, and ``new_root`` is the one that
    ended the edge. At a cusp they are those of the edge, and ``origin`` is another point of it.
    """

    vector: Vector
    components: list[Component]
    new_root: Vector | None = None
    origin: Vector | None = None


def arrival_at(form: Form, corner: Vector, components: list[Component]) -> Arrival:
    """The corner with these simple roots, or the cusp with an edge that has them."""
    if form.norm(corner):
        return Arrival(corner, components)
    plane = form.complement(roots_of(components))
    return Arrival(corner, components, origin=next(v for v in plane if form.dot(v, corner)))


@singledispatch
def arrival_with(form: Form, corner: Vector, simple: list[Vector]) -> Arrival:
    return arrival_at(form, corner, Diagram(form, simple).components())


class Obstruction(NamedTuple):
    """
    A proof of infinite volume: ``symmetry`` has infinite order, and every mirror that meets
    the segment from the timelike ``point`` to its image contains that segment.
    """

    kind: str
    point: Vector
    symmetry: Matrix


@singledispatch
@resumable
def walk_edge(roots: Roots, edge: Departure) -> Arrival:
    """The other end of an edge that starts at a corner, which is again a corner."""
    end = follow_edge(roots, edge, may_be_endless=False)
    assert isinstance(end, Arrival)
    return end


def follow_edge(
    roots: Roots, edge: Departure, may_be_endless: bool = True
) -> Arrival | Obstruction:
    plane = Plane(roots, edge.start, edge.direction)
    is_isotropic = plane.is_isotropic()
    if roots.rank == 3:
        (side,) = edge.components
        # Only a wall of the same norm can come first and have no perpendicular at its corner.
        norms = [side.unit] if side.unit in roots.norms_at_thirds else []
        if (crossing := perpendicular_root(roots, plane)) is not None:
            root, norm, extension = simple_root_beside(roots, side, crossing[0])
            if not norms:
                return Arrival(crossing[1], extended([side], root, norm, extension), root)
            return search(roots, edge, plane, sorted({side.unit, norm}))
        if is_isotropic and norms:
            return search(roots, edge, plane, norms)
        if is_isotropic:
            return Arrival(plane.ideal_end(), edge.components, origin=edge.start)
    norms = _bonding(roots.norms, edge.components)
    # The roots of the other norms can only lie in the plane.
    river = not is_isotropic and len(roots.norms) - len(norms) > bool(norms)
    norms = norms if river else roots.norms
    return search(roots, edge, plane, norms, river, may_be_endless)


def _bonding(norms: list[Integer], components: list[Component]) -> list[Integer]:
    """Those that could have a bond in a spherical extension."""
    units = {component.unit for component in components}
    related = {unit * ratio for unit in units for ratio in _SIXTHS}
    return [norm for norm in norms if norm * _SIXTHS[2] in related]


def search(
    roots: Roots,
    edge: Departure,
    plane: Plane,
    norms: list[Integer],
    river: bool = False,
    may_be_endless: bool = False,
) -> Arrival | Obstruction:
    """The first mirror of one of these norms, or with ``river`` of any root in the plane."""
    extender = Extender(roots, edge.components)
    discriminant = plane.discriminant
    start_sum, direction_sum = linalg.checksum(edge.start), linalg.checksum(edge.direction)

    def lift(
        norm: Integer, x: Integer, y: Integer, rest: Integer
    ) -> tuple[Vector, Extension] | None:
        table = extender.extensions(norm)
        cost, remainder = (rest * table.whole).quo_rem(norm * discriminant)
        if remainder or not (extensions := table.costing(int(cost))):
            return None
        a, b = plane.coefficients(x * extender.scale, y * extender.scale)
        checksum = (a * start_sum + b * direction_sum) // discriminant
        for extension in extender.plausible(checksum, extensions):
            residue = linalg.divided(edge.start * a + edge.direction * b, discriminant)
            root = extender.root(residue, extension)
            if root is not None:
                return root, extension
        return None

    line = line_along(roots, plane, lift, norms, river)
    crossing = line.first_mirror(may_be_endless)
    if crossing is not None:
        root, extension = crossing.lifted
        components = extended(edge.components, root, crossing.norm, extension)
        return Arrival(plane.point(crossing.x, crossing.y), components, new_root=root)
    if line.translation is not None:
        return Obstruction("line", edge.start, line.translation)
    return Arrival(plane.ideal_end(), edge.components, origin=edge.start)
