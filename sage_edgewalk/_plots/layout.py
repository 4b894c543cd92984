"""
Where to put the nodes of a Coxeter diagram.

Nodes are placed so that distances in the plane match those along solid bonds, while keeping
clear of bonds. That is tried freely and under each kind of symmetry that a plane picture can
show, and the best picture wins. A bond that still grazes a node is bent.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from math import lcm
from typing import Any

import numpy
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path

Array = Any
Permutation = tuple[int, ...]

NODE_RADIUS = 0.2
_CLEARANCE = 0.42
_DASHED = 5


class Drawing:
    """``bonds`` are ``(i, j, strength)``: 1 to 3 lines, 4 for heavy, more for dashed."""

    def __init__(
        self,
        labels: list[str],
        bonds: Sequence[tuple[int, int, Any]],
        symmetries: Sequence[Permutation],
        caption: str | None,
    ) -> None:
        self.labels, self.caption, self._symmetries = labels, caption, symmetries
        self.bonds = [(i, j, int(min(strength, _DASHED))) for i, j, strength in bonds]

    @cached_property
    def positions(self) -> Array:
        size = len(self.labels)
        if size < 3:
            return numpy.array([[1.5 * i, 0.0] for i in range(size)]).reshape(size, 2)
        energy = _Energy(size, self.bonds)
        random = numpy.random.RandomState(0)
        attempts: list[tuple[float, int, Array]] = []
        for merit, project in _plane_symmetries(size, self._symmetries):
            for _ in range(4 if size < 50 else 1):
                points = energy.minimised(energy.start(random), project)
                # A symmetric picture may be somewhat worse in other respects.
                attempts.append(
                    ((energy.ugliness(points) + 0.5) / merit**0.6, len(attempts), points)
                )
        return _levelled(min(attempts)[2])

    def curves(self) -> Iterator[tuple[Array, Array, Array, int]]:
        """Each bond as a quadratic Bézier curve: start, control point, end, and strength."""
        points = self.positions
        for i, j, strength in self.bonds:
            start, end = points[i], points[j]
            others = numpy.delete(points, [i, j], axis=0)
            middle, normal = (start + end) / 2, (end - start)[::-1] * [-1, 1]
            normal *= (1 if normal @ middle >= 0 else -1) / numpy.linalg.norm(normal)
            best = (-1.0, middle)
            for bend in (0, *(s * b for b in numpy.arange(0.2, 3.1, 0.2) for s in (1, -1))):
                control = middle + bend * normal
                gaps = numpy.linalg.norm(bezier(start, control, end)[:, None] - others, axis=2)
                best = max(best, (gaps.min(initial=9.0), control), key=lambda option: option[0])
                if best[0] > NODE_RADIUS + 0.09:
                    break
            yield start, best[1], end, strength


def bezier(start: Array, control: Array, end: Array) -> Array:
    t = numpy.linspace(0, 1, 65)[:, None]
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


def _plane_symmetries(size: int, generators: Sequence[Permutation]) -> Iterator[tuple[float, Any]]:
    """Projections onto layouts with no symmetry, a mirror or a rotation, each with its merit."""
    yield 1, lambda points: points
    elements = [tuple(range(size))]
    seen = set(elements)
    for element in islice(elements, 300):
        fresh = sorted({tuple(g[i] for i in element) for g in generators} - seen)
        seen.update(fresh)
        elements += fresh
    kinds: dict[Permutation, Permutation] = {}
    for element in elements[1:300]:
        kinds.setdefault(tuple(sorted(_cycle_length(element, i) for i in range(size))), element)
    for lengths, element in kinds.items():
        order = lcm(*lengths)
        if order == 2:
            yield 2.5, _projection(element, order, numpy.diag([-1.0, 1.0]))
        if lengths[1] == order:
            c, s = numpy.cos(2 * numpy.pi / order), numpy.sin(2 * numpy.pi / order)
            yield order, _projection(element, order, numpy.array([[c, s], [-s, c]]))


def _cycle_length(permutation: Permutation, start: int) -> int:
    length, point = 1, permutation[start]
    while point != start:
        length, point = length + 1, permutation[point]
    return length


def _projection(permutation: Permutation, order: int, motion: Array) -> Any:
    def project(points: Array) -> Array:
        total = moved = points
        for _ in range(order - 1):
            moved = moved[list(permutation)] @ motion
            total = total + moved
        return total / order

    return project


class _Energy:
    def __init__(self, size: int, bonds: Sequence[tuple[int, int, int]]) -> None:
        degrees = numpy.bincount([node for bond in bonds for node in bond[:2]], minlength=size)
        lengths = numpy.zeros((size, size))
        for i, j, strength in bonds:
            # Nodes with many bonds need room for them.
            length = max(1, (degrees[i] + degrees[j]) / 8)
            lengths[i, j] = lengths[j, i] = length if strength < _DASHED else 1.5 * length + 1
        solid = [(i, j) for i, j, strength in bonds if strength < _DASHED]
        self._distances = shortest_path(lengths)
        self._distances[numpy.isinf(self._distances)] = 2
        self._weights = (self._distances + numpy.eye(size)) ** -2.0 - numpy.eye(size)
        self._solid = numpy.array(solid, dtype=int).reshape(-1, 2)
        self._far_from_bond = numpy.ones((size, len(solid)))
        for index, ends in enumerate(solid):
            self._far_from_bond[list(ends), index] = 0

    def start(self, random: Any) -> Array:
        """A random view of the leading axes of classical scaling."""
        squares = self._distances**2
        centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
        values, axes = numpy.linalg.eigh(-centred / 2)
        leading = axes[:, -3:] * numpy.sqrt(numpy.abs(values[-3:]))
        view, _ = numpy.linalg.qr(random.normal(size=(3, 2)))
        return leading @ view + random.normal(scale=0.2, size=(len(squares), 2))

    def __call__(self, points: Array, repulsion: float) -> tuple[float, Array]:
        apart = points[:, None] - points
        gaps = numpy.linalg.norm(apart, axis=2) + numpy.eye(len(points)) + 1e-9
        error = gaps - self._distances
        crowding = numpy.maximum(0.85 - gaps, 0)
        value = (self._weights * error**2 + repulsion * crowding**2).sum() / 2
        gradient = 2 * (
            ((self._weights * error - repulsion * crowding) / gaps)[..., None] * apart
        ).sum(1)

        first, second = self._solid.T
        along, offset = points[second] - points[first], points[:, None] - points[first]
        share = numpy.clip((offset * along).sum(2) / ((along**2).sum(1) + 1e-9), 0, 1)[..., None]
        away = offset - share * along
        gaps = numpy.linalg.norm(away, axis=2) + 1e-9
        grazing = numpy.maximum(_CLEARANCE - gaps, 0) * self._far_from_bond
        push = (-2 * repulsion * grazing / gaps)[..., None] * away
        gradient += push.sum(1)
        numpy.subtract.at(gradient, first, (push * (1 - share)).sum(0))
        numpy.subtract.at(gradient, second, (push * share).sum(0))
        return value + repulsion * (grazing**2).sum(), gradient

    def minimised(self, points: Array, project: Any) -> Array:
        def objective(flat: Array, repulsion: float) -> tuple[float, Array]:
            value, gradient = self(project(flat.reshape(-1, 2)), repulsion)
            return value, project(gradient).ravel()

        for repulsion in (0.0, 20.0):
            result = minimize(
                objective,
                points.ravel(),
                (repulsion,),
                "L-BFGS-B",
                jac=True,
                tol=1e-11,
                options={"maxiter": 300},
            )
            points = project(result.x.reshape(-1, 2))
        return points

    def ugliness(self, points: Array) -> float:
        start, end = points[self._solid[:, 0]], points[self._solid[:, 1]]

        def sides(of: Array) -> Array:
            along, offset = (end - start)[:, None], of - start[:, None]
            return along[..., 0] * offset[..., 1] - along[..., 1] * offset[..., 0]

        straddles = sides(start) * sides(end) < -1e-9
        return self(points, 60.0)[0] + 0.15 * (straddles & straddles.T).sum()


def _levelled(points: Array) -> Array:
    """Turn the long axis level. For a mirror-symmetric layout, the mirror stays on an axis."""
    points = points - points.mean(0)
    values, axes = numpy.linalg.eigh(points.T @ points)
    if values[1] > 1.01 * values[0]:
        points = points @ axes[:, ::-1]
    gaps = numpy.linalg.norm(points[:, None] - points, axis=2) + numpy.eye(len(points))
    return points * min(3, max(1, 0.7 / gaps.min()))
