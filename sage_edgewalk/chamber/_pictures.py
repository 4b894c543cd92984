"""What the pictures of a chamber show. Plotting is slow to load, so it waits until it is needed."""

from __future__ import annotations

from html import escape
from itertools import combinations
from math import comb
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic.linalg import Vector
from .._algorithm.chamber import Chamber
from .._algorithm.paper.s5_coxeter import bonds
from .._algorithm.walk.nearest_walls import nearest_images, walls_in_gaps
from .._algorithm.walk.symmetries import with_inverses
from .._computation.limits import Limits
from .._computation.running import Computation
from .._storage.integers import abbreviated
from ..reading._exact import checked_count
from ._quotient import quotient

_KINDS = ("diagram", "quotient", "disk", "half-plane", "polyhedron", "circles")
_OPTIONS = ["walls", "labels", "tiling", "flat", "ultraparallel"]
_OPTIONS += ["timeout", "max_corners", "checkpoint", "progress"]
_MOST_NODES = 100
_LONG_NORM = 6
# As many as a right-angled octagon has.
_FEW_DASHED = 20
_LOOKS = 3


def _shown_walls(chamber: Chamber, walls: Any, default: int) -> tuple[list[Vector], str | None]:
    """All walls if they are finitely many and no number is given, and else a caption too."""
    wanted = checked_count(walls, "walls")
    if chamber.is_reflective():
        total = len(chamber.roots)
        if wanted is None or wanted >= total:
            return chamber.roots, None
        return chamber.roots[:wanted], f"{wanted} of the {total} walls"
    nearest = _nearest_walls(chamber, default if wanted is None else wanted)
    return nearest, f"{len(nearest)} of infinitely many walls" if nearest else "no known wall"


def _nearest_walls(chamber: Chamber, wanted: int) -> list[Vector]:
    form, inside = chamber.form, chamber.inside()
    generators = with_inverses(chamber.generators()[:50])
    known = chamber.known_walls()
    nearest = nearest_images(form, inside, known, generators, wanted)
    # Walls of other components may lie nearer than those of the one walked.
    has_gaps = not chamber.survey.is_whole() and form.rank <= 4 and form.is_rational
    for _ in range(_LOOKS * has_gaps):
        known += walls_in_gaps(form, inside, nearest)
        nearest = nearest_images(form, inside, known, generators, wanted)
    return nearest


def _norms_of(chamber: Chamber, factor: Integer, walls: list[Vector]) -> list[Any]:
    return [chamber.form.norm(wall) * abs(factor) for wall in walls]


def _node_labels(
    chamber: Chamber, factor: Integer, walls: list[Vector], labels: str
) -> tuple[list[str], list[str]]:
    """The texts, and lines for the caption that give the norms too long for a node."""
    if labels == "indices":
        return list(map(str, range(len(walls)))), []
    norms = _norms_of(chamber, factor, walls)
    long = sorted({norm for norm in norms if len(abbreviated(norm)) > _LONG_NORM})
    names = {norm: f"N{i}" for i, norm in enumerate(long, 1)}
    key = [f"{name} = {abbreviated(norm)}" for norm, name in names.items()]
    return [names.get(norm) or str(norm) for norm in norms], key


def _check_labels(labels: str) -> None:
    if labels not in ("norms", "indices"):
        raise ValueError("labels must be 'norms' or 'indices'")


def _has_too_many_walls(chamber: Chamber) -> bool:
    """Whether a finite diagram is too large to draw, so that its quotient stands for it."""
    return chamber.is_reflective() and len(chamber.roots) > _MOST_NODES


def kind_and_options(
    chamber: Chamber, kind: str | None, options: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    """For ``plot``: which picture, and those of the options that are not for Sage's ``show``."""
    own = {key: options[key] for key in _OPTIONS if key in options}
    if not kind and chamber.form.rank == 3:
        kind = "disk"
    elif not kind:
        is_plain = own.get("walls") is None and own.get("ultraparallel") is None
        kind = "quotient" if is_plain and _has_too_many_walls(chamber) else "diagram"
    if kind not in _KINDS:
        raise ValueError(f"kind must be {', '.join(map(repr, _KINDS[:-1]))} or {_KINDS[-1]!r}")
    return kind, own


def add_options(picture: Any, options: dict[str, Any]) -> None:
    """A user's title goes above the caption, which says what the picture leaves out."""
    caption = picture._extra_kwds.get("title")
    picture._extra_kwds.update(options)
    if caption and options.get("title"):
        picture._extra_kwds["title"] = f"{options['title']}\n{caption}"


def drawing(
    chamber: Chamber, factor: Integer, walls: Any, labels: str, ultraparallel: Any = None
) -> Any:
    from .._plots.drawing import Drawing

    _check_labels(labels)
    if ultraparallel not in (None, True, False):
        raise ValueError("ultraparallel must be True, False or None")
    shown, part = _shown_walls(chamber, walls, 12)
    if len(shown) > _MOST_NODES:
        raise ValueError(
            f"a diagram with {len(shown)} nodes is unreadable; "
            f"plot the quotient, or give walls=N, with N at most {_MOST_NODES}"
        )
    edges = list(bonds(chamber.form.products(shown)))
    dashed = sum(strength > 4 for *_, strength in edges)
    if ultraparallel is None:
        ultraparallel = dashed <= max(_FEW_DASHED, len(shown))
    caption = [part] if part else []
    if dashed and not ultraparallel:
        caption.append(f"{dashed} ultraparallel bond{'s' * (dashed > 1)} left out")
        # A polygon has so few right angles that marking them restores all that is lost.
        if comb(len(shown), 2) - len(edges) <= len(shown):
            right = sorted({*combinations(range(len(shown)), 2)} - {edge[:2] for edge in edges})
            edges += [(i, j, 0) for i, j in right]
            caption += ["a square marks each right angle"] * bool(right)
    texts, key = _node_labels(chamber, factor, shown, labels)
    caption += key
    if labels == "indices" and shown and not chamber.is_reflective():
        caption.append("numbered for this picture only")
    return Drawing(texts, edges, [] if part else chamber.permutations, caption, ultraparallel)


def quotient_drawing(computation: Computation, labels: str, limits: Limits) -> Any:
    from .._plots.drawing import Drawing

    _check_labels(labels)
    chamber, (roots, edges, sizes) = computation.chamber(), quotient(computation, limits)
    if len(roots) > _MOST_NODES:
        raise ValueError(
            f"a quotient with {len(roots)} nodes is unreadable; quotient_diagram() has its graph"
        )
    order = chamber.symmetry_order()
    count = "infinitely many" if order is Infinity else order
    caption = [f"orbits of walls under {count} symmetr{'y' if order == 1 else 'ies'}"]
    caption.append("ultraparallel bonds left out" if roots else "there is no wall")
    texts, key = _node_labels(chamber, computation.coordinates.factor, roots, labels)
    notes = [f"×{size}" if size > 1 else "" for size in sizes or []]
    return Drawing(texts, edges, [], caption + key, notes=notes)


def scene(chamber: Chamber, factor: Integer, walls: Any, default: int, rank: int, what: str) -> Any:
    from .._plots.geometry import Scene

    if chamber.form.rank != rank:
        raise ValueError(f"{what} needs a lattice of rank {rank}, not {chamber.form.rank}")
    shown, caption = _shown_walls(chamber, walls, default)
    return Scene(chamber.form, chamber.inside(), shown, _norms_of(chamber, factor, shown), caption)


def tikz(
    computation: Computation, kind: Any, walls: Any, labels: str, ultraparallel: Any, limits: Limits
) -> str:
    from sage.misc.latex import latex

    from .._plots.diagram import diagram_tikz

    if kind not in (None, "diagram", "quotient"):
        raise ValueError("kind must be 'diagram' or 'quotient'")
    chamber, is_plain = computation.chamber(), walls is None and ultraparallel is None
    latex.add_to_preamble(r"\usepackage{tikz}")
    if kind == "quotient" or (kind is None and is_plain and _has_too_many_walls(chamber)):
        if not is_plain:
            raise ValueError("walls and ultraparallel are options of the diagram, not the quotient")
        return diagram_tikz(quotient_drawing(computation, labels, limits))
    factor = computation.coordinates.factor
    return diagram_tikz(drawing(chamber, factor, walls, labels, ultraparallel))


def html(chamber: Chamber, factor: Integer, title: str, lattice: Any) -> str:
    facts: list[tuple[str, Any]] = [("Lattice", lattice)]
    if chamber.is_reflective():
        norms = _norms_of(chamber, factor, chamber.finite.simple_roots)
        counts = ", ".join(f"{norms.count(n)} of norm {n!s}" for n in sorted(set(norms)))
        facts += [("Simple roots", counts or "none"), ("Edges", chamber.finite.n_edges())]
    order = chamber.symmetry_order()
    facts.append(("Symmetries", chamber.survey.kind if order is Infinity else order))
    cell = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {cell}>{k}</th><td {cell}>{escape(str(v))}</td></tr>" for k, v in facts
    )
    return f"<p><b>{escape(title)}</b></p><table>{rows}</table>"
