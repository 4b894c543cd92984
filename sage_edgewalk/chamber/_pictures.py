"""Pictures of a chamber."""

from __future__ import annotations

from functools import cached_property
from html import escape
from typing import Any

from sage.rings.infinity import Infinity

from .._algorithm import linalg
from .._algorithm.linalg import Vector
from .._algorithm.nearest_walls import nearest_images, walls_in_gaps
from .._algorithm.orbits import roots_at
from .._algorithm.symmetries import with_inverses
from .._computation import checked_count
from ._core import ChamberCore
from ._coxeter import bonds

_MOST_NODES = 100
_LOOKS = 3


class PictureMethods(ChamberCore):
    def _shown_walls(self, walls: Any, default: int) -> tuple[list[Vector], str | None]:
        """All walls if they are finitely many and no number is given, and else a caption too."""
        wanted = checked_count(walls, "walls")
        if self.is_reflective():
            total = len(self._roots)
            if wanted is None or wanted >= total:
                return self._roots, None
            return self._roots[:wanted], f"{wanted} of the {total} walls"
        nearest = self._nearest_walls(default if wanted is None else wanted)
        return nearest, f"{len(nearest)} of infinitely many walls" if nearest else "no known wall"

    def _nearest_walls(self, wanted: int) -> list[Vector]:
        form, corners, inside = self._form, self._walk.corners, self._inside()
        generators = with_inverses(self._generators()[:50])
        known = roots_at(corners) + self._survey.known_walls()
        nearest = nearest_images(form, inside, known, generators, wanted)
        # Walls of other components may lie nearer than those of the one walked.
        for _ in range(_LOOKS if not self._survey.is_whole() and form.rank <= 4 else 0):
            known += walls_in_gaps(form, inside, nearest, self._survey.budget)
            nearest = nearest_images(form, inside, known, generators, wanted)
        return nearest

    def _norms_of(self, walls: list[Vector]) -> list[Any]:
        return [self._form.norm(wall) * abs(self._coordinates.factor) for wall in walls]

    def _drawing(self, walls: Any, labels: str) -> Any:
        from .._plots.layout import Drawing

        if labels not in ("norms", "indices"):
            raise ValueError("labels must be 'norms' or 'indices'")
        shown, caption = self._shown_walls(walls, 12)
        if len(shown) > _MOST_NODES:
            raise ValueError(
                f"a diagram with {len(shown)} nodes is unreadable; "
                f"give walls=N, with N at most {_MOST_NODES}"
            )
        edges = list(bonds(linalg.restricted(self._form.gram, shown))) if shown else []
        texts = self._norms_of(shown) if labels == "norms" else range(len(shown))
        return Drawing(list(map(str, texts)), edges, [] if caption else self._permutations, caption)

    @cached_property
    def _permutations(self) -> list[tuple[int, ...]]:
        """The generators of a finite chamber's symmetries, on its simple roots."""
        number = {linalg.key(root): i for i, root in enumerate(self._roots)}
        return [tuple(number[linalg.key(r * g)] for r in self._roots) for g in self._generators()]

    def _scene(self, walls: Any, default: int, rank: int, what: str) -> Any:
        from .._plots.geometry import Scene

        if self._form.rank != rank:
            raise ValueError(f"{what} needs a lattice of rank {rank}, not {self._form.rank}")
        shown, caption = self._shown_walls(walls, default)
        return Scene(self._form, self._inside(), shown, self._norms_of(shown), caption)

    def plot(self, kind: str | None = None, **options: Any) -> Any:
        r"""
        Return a picture: by default the polygon in rank 3, and otherwise the Coxeter diagram.

        INPUT:

        - ``kind`` -- ``"diagram"``, ``"disk"``, ``"half-plane"``, ``"polyhedron"`` or ``"circles"``
        - ``options`` -- those of :meth:`plot_diagram`, :meth:`plot_polygon`,
          :meth:`plot_polyhedron` or :meth:`plot_circles`, and those of Sage's ``show``

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8").weyl_chamber().plot()
            Graphics object consisting of ... graphics primitives
        """
        kind = kind or ("disk" if self._form.rank == 3 else "diagram")
        if kind not in ("diagram", "disk", "half-plane", "polyhedron", "circles"):
            raise ValueError(
                "kind must be 'diagram', 'disk', 'half-plane', 'polyhedron' or 'circles'"
            )
        own = {key: options.pop(key) for key in ("walls", "labels", "tiling") if key in options}
        if kind in ("disk", "half-plane"):
            picture = self.plot_polygon(kind, **own)
        else:
            picture = getattr(self, f"plot_{kind}")(**own)
        picture._extra_kwds.update(options)
        return picture

    def plot_diagram(self, walls: Any = None, labels: str = "norms") -> Any:
        r"""
        Plot the Coxeter diagram, in a layout that shows a symmetry if one fits in the plane.

        Single, double and triple bonds are the angles `\pi/3`, `\pi/4` and `\pi/6`. A heavy
        bond joins parallel walls, and a dashed one ultraparallel walls.

        INPUT:

        - ``walls`` -- how many to show; by default all, or 12 of infinitely many
        - ``labels`` -- ``"norms"``, or ``"indices"`` into :meth:`simple_roots`

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_diagram(labels="indices")
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.diagram import diagram_graphics

        return diagram_graphics(self._drawing(walls, labels))

    def plot_polygon(self, model: str = "disk", tiling: bool = False, walls: Any = None) -> Any:
        r"""
        Plot a chamber of rank 3, with its walls coloured by norm and its cusps marked.

        INPUT:

        - ``model`` -- Poincaré's ``"disk"``, centred on the chamber, or the ``"half-plane"``,
          with a cusp at infinity if there is one
        - ``tiling`` -- whether to draw the images of the chamber as well
        - ``walls`` -- how many to show; by default all, or the nearest 40 of infinitely many

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A1").weyl_chamber().plot_polygon("half-plane")
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.polygon import polygon_graphics

        if model not in ("disk", "half-plane"):
            raise ValueError("model must be 'disk' or 'half-plane'")
        return polygon_graphics(self._scene(walls, 40, 3, "a polygon"), model, bool(tiling))

    def plot_polyhedron(self, walls: Any = None) -> Any:
        r"""
        Plot a chamber of rank 4 in Poincaré's ball, in 3D; by default 40 walls of an infinite one.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_polyhedron()
            Graphics3d Object
        """
        from .._plots.solid import polyhedron_graphics

        return polyhedron_graphics(self._scene(walls, 40, 4, "a polyhedron"))

    def plot_circles(self, walls: Any = None) -> Any:
        r"""
        Plot the circles in which the walls of a chamber of rank 4 meet the sphere at infinity.

        A cusp, if there is one, is put at infinity, and its walls become lines.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").weyl_chamber().plot_circles()
            Graphics object consisting of ... graphics primitives
        """
        from .._plots.solid import circle_graphics

        return circle_graphics(self._scene(walls, 40, 4, "a pattern of circles"))

    def _latex_(self) -> str:
        from sage.misc.latex import latex

        from .._plots.diagram import diagram_tikz

        latex.add_to_preamble(r"\usepackage{tikz}")
        many = self.is_reflective() and len(self._roots) > _MOST_NODES
        return diagram_tikz(self._drawing(30 if many else None, "norms"))

    def _repr_html_(self) -> str:
        facts: list[tuple[str, Any]] = [("Lattice", self.lattice())]
        if self.is_reflective():
            norms = self._norms_of(self._finite.simple_roots)
            counts = ", ".join(f"{norms.count(n)} of norm {n!s}" for n in sorted(set(norms)))
            facts += [("Simple roots", counts or "none"), ("Edges", self.n_edges())]
        order = self.symmetry_order()
        facts.append(("Symmetries", self.symmetry_type() if order is Infinity else order))
        cell = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {cell}>{k}</th><td {cell}>{escape(str(v))}</td></tr>" for k, v in facts
        )
        return f"<p><b>{escape(repr(self))}</b></p><table>{rows}</table>"
