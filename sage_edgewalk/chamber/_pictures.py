"""What the pictures of a chamber show. Plotting is slow to load, so it waits until it is needed."""

from __future__ import annotations

from html import escape
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Vector
from .._algorithm.chamber import Chamber
from .._algorithm.walk.nearest_walls import nearest_images, walls_in_gaps
from .._algorithm.walk.symmetries import with_inverses
from ..reading._exact import checked_count
from ._coxeter import bonds

_MOST_NODES = 100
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
    for _ in range(_LOOKS if not chamber.survey.is_whole() and form.rank <= 4 else 0):
        known += walls_in_gaps(form, inside, nearest, chamber.survey.budget)
        nearest = nearest_images(form, inside, known, generators, wanted)
    return nearest


def _norms_of(chamber: Chamber, factor: Integer, walls: list[Vector]) -> list[Any]:
    return [chamber.form.norm(wall) * abs(factor) for wall in walls]


def drawing(chamber: Chamber, factor: Integer, walls: Any, labels: str) -> Any:
    from .._plots.layout import Drawing

    if labels not in ("norms", "indices"):
        raise ValueError("labels must be 'norms' or 'indices'")
    shown, caption = _shown_walls(chamber, walls, 12)
    if len(shown) > _MOST_NODES:
        raise ValueError(
            f"a diagram with {len(shown)} nodes is unreadable; "
            f"give walls=N, with N at most {_MOST_NODES}"
        )
    edges = list(bonds(linalg.restricted(chamber.form.gram, shown)))
    texts = _norms_of(chamber, factor, shown) if labels == "norms" else range(len(shown))
    return Drawing(list(map(str, texts)), edges, [] if caption else chamber.permutations, caption)


def scene(chamber: Chamber, factor: Integer, walls: Any, default: int, rank: int, what: str) -> Any:
    from .._plots.geometry import Scene

    if chamber.form.rank != rank:
        raise ValueError(f"{what} needs a lattice of rank {rank}, not {chamber.form.rank}")
    shown, caption = _shown_walls(chamber, walls, default)
    return Scene(chamber.form, chamber.inside(), shown, _norms_of(chamber, factor, shown), caption)


def tikz(chamber: Chamber, factor: Integer) -> str:
    from sage.misc.latex import latex

    from .._plots.diagram import diagram_tikz

    latex.add_to_preamble(r"\usepackage{tikz}")
    many = chamber.is_reflective() and len(chamber.roots) > _MOST_NODES
    return diagram_tikz(drawing(chamber, factor, 30 if many else None, "norms"))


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
