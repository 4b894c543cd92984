"""A Coxeter diagram as Sage graphics and as TikZ."""

from __future__ import annotations

from typing import Any

import numpy
from sage.plot.circle import circle
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.text import text

from .layout import NODE_RADIUS, Drawing, bezier

_OFFSETS = {1: [0.0], 2: [-0.045, 0.045], 3: [-0.08, 0.0, 0.08]}


def _strokes(drawing: Drawing) -> list[tuple[Any, ...]]:
    """The curves, with each multiple bond as parallel ones."""
    strokes = []
    for start, control, end, strength in drawing.curves():
        normal = (end - start)[::-1] * [-1, 1] / numpy.linalg.norm(end - start)
        for offset in _OFFSETS.get(strength, [0.0]):
            strokes.append((*(p + offset * normal for p in (start, control, end)), strength))
    return strokes


def _short(label: str) -> str:
    return label if len(label) <= 6 else f"{label[0]}e{len(label) - 1}"


def diagram_graphics(drawing: Drawing) -> Any:
    points, strokes = drawing.positions, _strokes(drawing)
    curves = [bezier(*stroke[:3]) for stroke in strokes]
    everything = numpy.vstack([points, *curves, numpy.zeros((0 if len(points) else 1, 2))])
    low, high = everything.min(0) - 0.35, everything.max(0) + 0.35
    inches = min(0.8, 11 / (high - low).max())

    picture = Graphics()
    for curve, (*_, strength) in zip(curves, strokes):
        style: dict[str, Any] = {"color": "black", "thickness": 1.5 * inches, "zorder": 2}
        if strength == 4:
            style["thickness"] *= 3
        elif strength > 4:
            style.update(color="#999999", thickness=0.8 * inches, linestyle="dashed", zorder=1)
        picture += line2d(curve.tolist(), **style)
    for point, label in zip(points.tolist(), map(_short, drawing.labels)):
        picture += circle(
            point,
            NODE_RADIUS,
            fill=True,
            facecolor="white",
            edgecolor="black",
            thickness=1.3 * inches,
            zorder=3,
        )
        size = 72 * inches * min(0.22, 0.52 / len(label))
        picture += text(
            label, point, color="black", fontsize=size, zorder=4, vertical_alignment="center"
        )
    picture.set_axes_range(low[0], high[0], low[1], high[1])
    picture.set_aspect_ratio(1)
    picture._extra_kwds.update(axes=False, figsize=((high - low) * inches + 0.3).tolist())
    if drawing.caption:
        picture._extra_kwds["title"] = drawing.caption
    return picture


def diagram_tikz(drawing: Drawing) -> str:
    def at(point: Any) -> str:
        return f"({point[0]:.3f},{point[1]:.3f})"

    lines = [r"\begin{tikzpicture}"]
    for start, control, end, strength in _strokes(drawing):
        style = "[line width=2.2pt]" if strength == 4 else "[dashed,gray]" * (strength > 4)
        path = "--"
        if not numpy.allclose(2 * control, start + end):
            path = (
                f".. controls {at((start + 2 * control) / 3)} and {at((end + 2 * control) / 3)} .."
            )
        lines.append(rf"\draw{style} {at(start)} {path} {at(end)};")
    for point, label in zip(drawing.positions, map(_short, drawing.labels)):
        scale = min(0.7, 1.8 / len(label))
        node = f"node[scale={scale:.2f}] {{{label}}}"
        lines.append(rf"\draw[fill=white] {at(point)} circle ({NODE_RADIUS}) {node};")
    if drawing.caption:
        lines.append(rf"\node[below=2mm] at (current bounding box.south) {{{drawing.caption}}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])
