"""
Sums over all faces of a chamber of finite volume, without listing the faces.

The faces that reach inside hyperbolic space are the spherical subdiagrams [Vin1967]. Under a
generic linear function each has one lowest vertex. The faces lowest at a vertex are the subdiagrams
there that contain certain *forced* nodes, and a sum over those factors over the components.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count, product
from math import prod
from random import Random
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..paper.s5_coxeter import Path
from ..paper.s5_diagrams import Shape
from ..walk.corners import Cusp, InnerCorner
from ..walk.orbits import FiniteChamber, corner_images
from ..walk.traversal import Walk

# For each component, its shape and its forced nodes as bits.
Interval = tuple[tuple[Shape, int], ...]


class _Tie(Exception):
    """The linear function is not generic."""


def intervals(walk: Walk, chamber: FiniteChamber) -> Counter[Interval]:
    """How often each interval of subdiagrams occurs, in a partition of all spherical ones."""
    form = walk.roots
    slopes = {id(corner): _slopes(form, corner, chamber.centre) for corner in walk.corners}
    for seed in count():
        random = Random(seed)
        function = form.column(
            linalg.vector([Integer(random.getrandbits(40)) for _ in chamber.centre])
        )
        tally: Counter[Interval] = Counter()
        try:
            for corner, g in budget.checked(corner_images(walk.corners, chamber.generators)):
                values = form.numbers(slopes[id(corner)] * (g * function))
                tally.update(
                    _at_cusp(corner, values)
                    if isinstance(corner, Cusp)
                    else _at_point(corner, values)
                )
            break
        except _Tie:
            continue
    return tally


def _slopes(form: Form, corner: InnerCorner, centre: Vector) -> Matrix:
    """Rows on which a linear function has the sign of its slope, in the chart at ``centre``."""
    if isinstance(corner, Cusp):
        directions = [*corner.shifts, corner.base_direction]
    else:
        directions = [edge.direction for edge in corner.independent_edges()]
    v, covector = corner.vector, form.covector(centre)
    depth = -covector.dot_product(v)
    return linalg.matrix(
        [form.combination([depth, covector.dot_product(d)], [d, v]) for d in directions]
    )


def _at_point(corner: InnerCorner, slopes: list[Integer]) -> Iterator[Interval]:
    """A face has this corner lowest if it lies in the wall that each downward edge leaves."""
    if not all(slopes):
        raise _Tie
    interval, start = [], 0
    for component in corner.frames[0].components:
        rank = component.shape.rank
        forced = sum(1 << i for i in range(rank) if slopes[start + i] < ZERO)
        interval.append((component.shape, forced))
        start += rank
    yield tuple(interval)


def _at_cusp(cusp: Cusp, slopes: list[Integer]) -> Iterator[Interval]:
    """Sort the faces by their edge of least slope; the cusp is lowest if that slope is positive."""
    options = []
    for part in cusp.parts:
        if len({slopes[node] for node in part}) < len(part):
            raise _Tie
        choices = []
        for dropped in part:
            pieces = tuple(
                (
                    shape,
                    sum(1 << i for i, node in enumerate(nodes) if slopes[node] < slopes[dropped]),
                )
                for shape, nodes in cusp.pieces(dropped)
            )
            choices.append((slopes[dropped], pieces))
        options.append(choices)
    for choice in product(*options):
        slope = sum([value for value, _ in choice], slopes[-1])
        if not slope:
            raise _Tie
        if slope > ZERO:
            yield tuple(piece for _, pieces in choice for piece in pieces)


def component_sums(weight: Callable[[Shape], Any]) -> Callable[[Shape, int], Any]:
    """The sum, over subdiagrams with the forced nodes, of their components' product of weights."""

    @cache
    def total(shape: Shape, forced: int) -> Any:
        free = next((i for i in range(shape.rank) if not forced >> i & 1), None)
        if free is None:
            return weight(shape)
        return total(shape, forced | 1 << free) + prod(
            total(part, sum((forced >> node & 1) << i for i, node in enumerate(nodes)))
            for part, nodes in shape.without(free)
        )

    return total


def degrees(shape: Shape) -> Sequence[int]:
    """The degrees of the basic invariants of the finite Weyl group."""
    if isinstance(shape, Path):
        return shape.degrees
    n = shape.rank
    exceptional = {
        "E6": (2, 5, 6, 8, 9, 12),
        "E7": (2, 6, 8, 10, 12, 14, 18),
        "E8": (2, 8, 12, 14, 18, 20, 24, 30),
        "F4": (2, 6, 8, 12),
        "G2": (2, 6),
    }
    if shape.name in exceptional:
        return exceptional[shape.name]
    if shape.letter == "A":
        return range(2, n + 2)
    return [*range(2, 2 * n, 2), n if shape.letter == "D" else 2 * n]
