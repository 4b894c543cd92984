"""Walls in Klein's model, centred on the chamber."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy
from sage.plot.line import line2d

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Vector
from .._storage.integers import abbreviated
from .colours import palette
from .plane_groups import Array

_WIDTH, _HEIGHT = 7, 6
_LEGEND_ROWS = 16


class Scene:
    """
    ``normals`` are unit vectors ``(t, x)``, and the chamber is where ``x . point <= t``.

    ``cusps`` are the points of the unit sphere where the walls shown close up.
    """

    def __init__(
        self,
        form: Form,
        inside: Vector,
        walls: Sequence[Vector],
        norms: Sequence[Any],
        caption: str | None,
    ) -> None:
        self.norms, self.caption = norms, caption
        distinct = sorted(set(norms))
        self.colours = list(map(dict(zip(distinct, palette(len(distinct)))).__getitem__, norms))
        cusps = _cusps(form, inside, walls) if form.is_rational else []
        coordinates = _orthonormal(form, inside, [*walls, *cusps])
        # Far walls of an infinite chamber would pull the centre towards their limit.
        boost = _boost_to_centre(coordinates[: min(len(walls), 8) if caption else len(walls)])
        self.normals = coordinates[: len(walls)] @ boost
        rays = coordinates[len(walls) :] @ boost
        self.cusps = rays[:, 1:] / rays[:, :1]

    def move(self, motion: Array) -> None:
        """Apply an isometry, which acts on rows ``(t, x)``."""
        self.normals = self.normals @ motion
        self.cusps = moved(self.cusps, motion)

    def legend(self) -> Any:
        """Empty lines that name the colours."""
        entries = sorted(set(zip(self.norms, self.colours)))
        return sum(
            line2d(
                [(0, 0), (0, 0)],
                color=colour,
                thickness=2,
                legend_label=f"norm {abbreviated(norm)}",
            )
            for norm, colour in entries
        )

    def framed(self, picture: Any, box: Sequence[float]) -> Any:
        """The picture with its legend beside it, its caption, and no axes."""
        if self.norms:
            picture += self.legend()
            picture.set_legend_options(
                loc="center left",
                bbox_to_anchor=(1.0, 0.5),
                shadow=False,
                font_weight="normal",
                back_color="white",
                handlelength=1.2,
                labelspacing=0.4,
                ncol=1 + (len(set(self.norms)) - 1) // _LEGEND_ROWS,
            )
        picture.set_axes_range(*map(float, box))
        picture.set_aspect_ratio(1)
        width, height = float(box[1] - box[0]), float(box[3] - box[2])
        inches = min(_WIDTH / width, _HEIGHT / height)
        # Matplotlib takes the legend and the caption out of the figure's own room.
        legend = 1.5 * -(-len(set(self.norms)) // _LEGEND_ROWS)
        rows = 0.24 * min(len(set(self.norms)), _LEGEND_ROWS)
        figure = [inches * width + legend, max(inches * height, rows) + 0.6]
        picture._extra_kwds.update(axes=False, figsize=figure, axes_pad=0)
        if self.caption:
            picture._extra_kwds["title"] = self.caption
        return picture


def _cusps(form: Form, inside: Vector, walls: Sequence[Vector]) -> list[Vector]:
    """In ranks 3 and 4, a cusp lies on two parallel walls, or on an affine triple."""
    linalg.reserve_matrix(len(walls), len(walls))
    covectors = [form.covector(wall) for wall in walls]
    gram = [[c.dot_product(wall) for wall in walls] for c in covectors]
    cusps = {}
    for size in range(2, form.rank):
        for nodes in combinations(range(len(walls)), size):
            if any(gram[i][j] ** 2 > gram[i][i] * gram[j][j] for i, j in combinations(nodes, 2)):
                continue
            radical = linalg.kernel(
                [linalg.vector([gram[i][j] for j in nodes]) for i in nodes], size
            )
            if radical:
                v = linalg.primitive(
                    linalg.combination(radical[0].list(), [walls[i] for i in nodes])
                )
                v *= -form.dot(v, inside).sign()
                cusps[linalg.key(v)] = v
    return list(cusps.values())


def _orthonormal(form: Form, inside: Vector, vectors: Sequence[Vector]) -> Array:
    """Coordinates in an exactly orthogonal frame, so that huge entries cancel before rounding."""
    frame = form.orthogonal_frame(inside)
    real = form.real
    rows = []
    for v in vectors:
        row = [real(form.dot(v, axis)) / real(abs(form.norm(axis))).sqrt() for axis in frame]
        row[0] = -row[0]
        length = real(form.norm(v)).sqrt() or row[0]
        # A wall this far away is drawn as a point anyway.
        length = max(length, abs(row[0]) / 10**12)
        rows.append([float(x / length) for x in row])
    return numpy.array(rows).reshape(len(vectors), form.rank)


def boost_from(step: Array) -> Array:
    """The translation that brings to the origin the point of the hyperboloid above ``step``."""
    time = numpy.sqrt(1 + step @ step)
    space = numpy.eye(len(step)) + numpy.outer(step, step) / (1 + time)
    return numpy.block([[time, -step], [-step[:, None], space]])


def moved(points: Array, motion: Array) -> Array:
    rays = numpy.column_stack([numpy.ones(len(points)), points]) @ motion
    return rays[:, 1:] / rays[:, :1]


def box_around(points: Array, margin: float) -> list[float]:
    """The margin is a share of the longer side."""
    low, high = points.min(0), points.max(0)
    low, high = (low - margin * (high - low).max(), high + margin * (high - low).max())
    return [low[0], high[0], low[1], high[1]]


def _boost_to_centre(normals: Array) -> Array:
    """The motion that brings to the origin the point with the least sum of cosh(distance)."""
    size = normals.shape[1]
    motion = numpy.eye(size)
    for _ in range(200 if len(normals) >= size else 0):
        seen = normals @ motion
        weights = seen[:, 0] / numpy.sqrt(1 + seen[:, 0] ** 2)
        step = weights @ seen[:, 1:] / numpy.sqrt(1 + seen[:, 0] ** 2).sum() / 2
        boost = boost_from(step)
        if (seen @ boost)[:, 0].min() <= 0:
            break
        motion = motion @ boost
    return motion


def clipped(polygon: Array, normals: Array) -> Array:
    """The part of a convex polygon on the chamber's side of these walls."""
    for normal in normals:
        heights = polygon @ normal[1:] - normal[0]
        kept = []
        for i, point in enumerate(polygon):
            before = heights[i - 1]
            if (before <= 0) != (heights[i] <= 0):
                kept.append((polygon[i - 1] * heights[i] - point * before) / (heights[i] - before))
            if heights[i] <= 0:
                kept.append(point)
        polygon = numpy.array(kept).reshape(len(kept), polygon.shape[1])
    return polygon


def sampled(start: Array, end: Array, count: int) -> Array:
    """Points of a segment, dense at its ends, where Poincaré's model stretches it."""
    t = (1 - numpy.cos(numpy.linspace(0, numpy.pi, count)))[:, None] / 2
    return start * (1 - t) + end * t


def outline(polygon: Array, count: int) -> Array:
    sides = zip(polygon, numpy.roll(polygon, -1, axis=0))
    return numpy.vstack(
        [
            [a] if _on_sphere((a + b) / 2) and _on_sphere(a) else sampled(a, b, count)[:-1]
            for a, b in sides
        ]
    )


def _on_sphere(point: Array) -> bool:
    return bool(point @ point > 0.999)


def poincare(klein: Array) -> Array:
    squares = (klein**2).sum(-1, keepdims=True)
    return klein / (
        numpy.maximum(numpy.sqrt(squares), 1) + numpy.sqrt(numpy.maximum(1 - squares, 0))
    )


def spaced(points: Array, gap: float) -> list[list[float]]:
    """Those of the points whose markers do not cover an earlier one."""
    kept: list[list[float]] = []
    for point in points:
        if all(numpy.linalg.norm(point - other) > gap for other in kept):
            kept.append(point.tolist())
    return kept


def unit_circle(count: int) -> Array:
    angles = numpy.linspace(0, 2 * numpy.pi, count, endpoint=False)
    return numpy.column_stack([numpy.cos(angles), numpy.sin(angles)])
