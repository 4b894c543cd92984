"""A Coxeter diagram in the plane: nodes, and bonds that pass no node but their own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy

from .._algorithm.paper.s5_coxeter import order_of
from .layout import DASHED, HEAVY, RIGHT, DrawnBond, from_segments, is_dense, layout
from .plane_groups import Array, Permutation

NODE_RADIUS, LOOP_RADIUS = 0.2, 0.25
_LEAST_GAP, _CLEARANCE = 0.7, NODE_RADIUS + 0.1
_LOOP_REACH, _NOTE_REACH = 0.38, 0.48
# Of the control point, the least first.
_BENDS = numpy.outer(numpy.arange(0.15, 3.1, 0.15), [1, -1]).ravel()


class Curve(NamedTuple):
    """A quadratic Bézier curve."""

    start: complex
    control: complex
    end: complex

    def points(self, count: int) -> Array:
        t = numpy.linspace(0, 1, count)
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end

    def is_straight(self) -> bool:
        return abs(self.start + self.end - 2 * self.control) < 1e-9


class _Marked(int):
    """A single line, with the order of the bond written beside it."""

    order: int


def _lines(strength: Any) -> int:
    if strength > HEAVY or strength in range(HEAVY + 1):
        return DASHED if strength > HEAVY else int(strength)
    line = _Marked(1)
    line.order = order_of(strength)
    return line


class Drawing:
    """
    ``bonds`` may repeat a pair of nodes, or join a node to itself. ``curves`` has a ``Curve`` for
    each of the first kind, and ``loops`` the centre of a circle for each of the second, both with
    the bond. ``notes`` are texts beside the nodes, with their places.
    """

    def __init__(
        self,
        labels: list[str],
        bonds: Sequence[tuple[int, int, Any]],
        symmetries: Sequence[Permutation],
        caption: Sequence[str],
        dashed: bool = True,
        notes: Sequence[str] = (),
    ) -> None:
        self.labels, self.caption = labels, caption
        every = [(i, j, _lines(strength)) for i, j, strength in bonds]
        shown = [bond for bond in every if dashed or bond[2] < DASHED]
        points = layout(
            len(labels), [bond for bond in every if bond[2] != RIGHT], shown, symmetries
        )
        looped = [bond for bond in shown if bond[0] == bond[1]]
        gaps = abs(points[:, None] - points)[~numpy.eye(len(points), dtype=bool)]
        least = _LEAST_GAP + (0.6 if looped or any(notes) else 0.3 * is_dense(len(labels), shown))
        points = points * max(1, least / gaps.min(initial=least))
        # The nodes keep their size, so a large enough picture has room for every bond.
        while (curves := _routed(points, [b for b in shown if b[0] != b[1]])) is None:
            points = points * 1.15
        self.positions, self.curves = points, curves

        noted = [node for node, note in enumerate(notes) if note]
        wanted = [(bond[0], _LOOP_REACH) for bond in looped] + [(i, _NOTE_REACH) for i in noted]
        places = _beside(points, [curve.points(40) for curve, _ in curves], wanted)
        self.loops = list(zip(places, looped))
        self.notes = list(zip(places[len(looped) :], filter(None, notes)))
        for curve, (*_, lines) in curves:
            if isinstance(lines, _Marked):
                aside = 0.2j * (curve.end - curve.start) / abs(curve.end - curve.start)
                self.notes.append((curve.points(3)[1] + aside, str(lines.order)))
        self.notes += [(at, str(b[2].order)) for at, b in self.loops if isinstance(b[2], _Marked)]


def _routed(points: Array, bonds: Sequence[DrawnBond]) -> list[tuple[Curve, DrawnBond]] | None:
    """Bends depend on the geometry alone, so that they keep the layout's rotations."""
    bundles = defaultdict(list)
    for bond in bonds:
        bundles[bond[:2]].append(bond)
    curves: list[tuple[Curve, DrawnBond]] = []
    for pair, bundle in bundles.items():
        start, end = sorted(points[list(pair)], key=abs)
        middle, normal = (start + end) / 2, 1j * (end - start) / abs(end - start)
        if (normal.conjugate() * middle).real < -1e-6:
            normal = -normal
        others: Array = numpy.delete(points, pair)[:, None]
        fan = 0.5 * (numpy.arange(len(bundle)) - (len(bundle) - 1) / 2)
        for bend in (0, *_BENDS * max(1, abs(end - start) / 7)):
            tried = [Curve(start, middle + (bend + shift) * normal, end) for shift in fan]
            paths = numpy.array(
                [c.points(2 if c.is_straight() and not fan[0] else 17) for c in tried]
            )
            away, _ = from_segments(others, paths[:, :-1].ravel(), paths[:, 1:].ravel())
            if abs(away).min(initial=1) > _CLEARANCE:
                curves += zip(tried, bundle)
                break
        else:
            return None
    return curves


def _beside(
    points: Array, paths: list[Array], wanted: Sequence[tuple[int, float]]
) -> list[complex]:
    """For each node and distance, a place that is free of nodes, paths and the other places."""
    around = numpy.exp(2j * numpy.pi * (numpy.arange(24) + 6) / 24)
    on_paths = numpy.concatenate([points[:0], *paths])
    options, rooms = [], []
    for node, reach in wanted:
        options.append(points[node] + reach * around)
        visible = on_paths[abs(on_paths - points[node]) > NODE_RADIUS]
        to_nodes = abs(options[-1][:, None] - numpy.delete(points, node)).min(1, initial=9)
        to_paths = abs(options[-1][:, None] - visible).min(1, initial=0.45)
        rooms.append(numpy.minimum(to_paths, to_nodes - NODE_RADIUS))
    places = numpy.full(len(wanted), 1e9 + 0j)
    # In the later rounds, the first places make way for the last.
    for index in list(range(len(wanted))) * 4:
        to_others = abs(options[index][:, None] - numpy.delete(places, index)).min(1, initial=9)
        room = numpy.minimum(rooms[index], to_others - LOOP_RADIUS)
        places[index] = options[index][room.round(6).argmax()]
    return places.tolist()
