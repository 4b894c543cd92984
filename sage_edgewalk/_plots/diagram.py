"""A Coxeter diagram as Sage graphics and as TikZ."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy
from sage.plot.circle import circle
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.text import text

from .drawing import LOOP_RADIUS, NODE_RADIUS, Curve, Drawing
from .layout import DASHED, HEAVY, RIGHT, is_dense

_OFFSETS = {2: [-0.04, 0.04], 3: [-0.07, 0.0, 0.07]}
_MOST_INCHES, _MOST_CENTIMETRES = 9, 12
_PALE = {2: "#5b95d1", 3: "#3f9a68", HEAVY: "#e8b98a"}


def _strokes(drawing: Drawing) -> Iterator[tuple[Curve, int]]:
    """The curves, with each multiple bond as parallel ones, and a square on each right angle."""
    for curve, (*_, strength) in drawing.curves:
        normal = 1j * (curve.end - curve.start) / abs(curve.end - curve.start)
        for offset in _OFFSETS.get(strength, [0.0]):
            yield Curve(*(point + offset * normal for point in curve)), strength
        if strength == RIGHT:
            corners = curve.points(3)[1] + 0.07 * normal * (1 + 1j) * 1j ** numpy.arange(5)
            for start, end in zip(corners, corners[1:]):
                yield Curve(start, (start + end) / 2, end), strength


def _rings(drawing: Drawing) -> Iterator[tuple[complex, float, int]]:
    for centre, (*_, strength) in drawing.loops:
        for offset in _OFFSETS.get(strength, [0.0]):
            yield centre, LOOP_RADIUS + offset, strength


def _colours(drawing: Drawing) -> dict[int, str]:
    dense = is_dense(len(drawing.labels), [bond for _, bond in drawing.curves])
    return {RIGHT: "#999999", DASHED: "#999999", **(_PALE if dense else {})}


def _box(drawing: Drawing) -> tuple[Any, Any]:
    beside = [place for place, _ in drawing.loops + drawing.notes]
    curves = [curve.points(9) for curve, _ in drawing.curves if not curve.is_straight()]
    points = numpy.concatenate([drawing.positions if drawing.labels else [0j], beside, *curves])
    plane = numpy.column_stack([points.real, points.imag])
    return plane.min(0) - 0.4, plane.max(0) + 0.4


def _pair(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def diagram_graphics(drawing: Drawing) -> Any:
    (low, high), colours = _box(drawing), _colours(drawing)
    inches = min(0.8, _MOST_INCHES / (high - low).max())

    widths = {RIGHT: 1.0, 1: 2.6 if HEAVY in colours else 1.6, HEAVY: 4.5, DASHED: 1.0}

    def style(strength: int) -> dict[str, Any]:
        return {
            "color": colours.get(strength, "black"),
            "thickness": widths.get(strength, 1.6) * inches,
            "linestyle": "dashed" if strength == DASHED else "solid",
            "zorder": 6 - (strength or DASHED),
        }

    parts = [
        line2d(list(map(_pair, curve.points(2 if curve.is_straight() else 33))), **style(strength))
        for curve, strength in _strokes(drawing)
    ]
    parts += [circle(_pair(at), radius, **style(s)) for at, radius, s in _rings(drawing)]
    node = {"fill": True, "facecolor": "white", "edgecolor": "black", "thickness": 1.3 * inches}
    writing = {"color": "black", "zorder": 7, "vertical_alignment": "center"}
    for point, label in zip(drawing.positions, drawing.labels):
        parts.append(circle(_pair(point), NODE_RADIUS, zorder=6, **node))
        size = 72 * inches * min(0.24, 0.52 / len(label))
        parts.append(text(label, _pair(point), fontsize=size, **writing))
    parts += [text(note, _pair(at), fontsize=14 * inches, **writing) for at, note in drawing.notes]

    picture = Graphics()
    for (primitive,) in parts:
        # Adding graphics would copy all earlier parts each time.
        picture.add_primitive(primitive)
    picture.set_axes_range(low[0], high[0], low[1], high[1])
    picture.set_aspect_ratio(1)
    figure = (high - low) * inches + [0.3, 0.3 + 0.22 * len(drawing.caption)]
    picture._extra_kwds.update(axes=False, axes_pad=0, figsize=figure.tolist())
    if drawing.caption:
        picture._extra_kwds["title"] = "\n".join(drawing.caption)
    return picture


def diagram_tikz(drawing: Drawing) -> str:
    (low, high), colours = _box(drawing), _colours(drawing)
    scale = min(1, _MOST_CENTIMETRES / (high - low).max())

    def at(point: complex) -> str:
        return f"({point.real:.3f},{point.imag:.3f})"

    def draw(strength: int) -> str:
        options = {HEAVY: [f"line width={2.2 * scale:.2f}pt"], DASHED: ["dashed"]}.get(strength, [])
        if strength in colours:
            red, green, blue = bytes.fromhex(colours[strength][1:])
            options.append(f"color={{rgb,255:red,{red};green,{green};blue,{blue}}}")
        return r"\draw" + (f"[{','.join(options)}]" if options else "")

    def written(words: str) -> str:
        return words.replace("×", r"$\times$").replace("_", r"\_").replace("^", r"\^{}")

    lines = [r"\begin{tikzpicture}" + (f"[scale={scale:.3f}]" if scale < 1 else "")]
    for curve, strength in sorted(_strokes(drawing), key=lambda stroke: -stroke[1]):
        start, control, end = curve
        handles = f"{at((start + 2 * control) / 3)} and {at((end + 2 * control) / 3)}"
        path = "--" if curve.is_straight() else f".. controls {handles} .."
        lines.append(f"{draw(strength)} {at(start)} {path} {at(end)};")
    lines += [f"{draw(s)} {at(centre)} circle ({r:.2f});" for centre, r, s in _rings(drawing)]
    for point, label in zip(drawing.positions, drawing.labels):
        node = f"node[scale={scale * min(0.7, 1.8 / len(label)):.2f}] {{{written(label)}}}"
        lines.append(rf"\draw[fill=white] {at(point)} circle ({NODE_RADIUS}) {node};")
    for place, note in drawing.notes:
        lines.append(rf"\node[scale={0.55 * scale:.2f}] at {at(place)} {{{written(note)}}};")
    if drawing.caption:
        caption = written(r"\\ ".join(drawing.caption))
        below = r"\node[below=2mm,align=center] at (current bounding box.south)"
        lines.append(f"{below} {{{caption}}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])
