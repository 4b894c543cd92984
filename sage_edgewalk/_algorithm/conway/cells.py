"""
The tiles of Borcherds' method [Bor1987], [Shi2015], one in each orbit.

They are sections, cut down to the chamber, and may have many shapes. Only the isometries that
extend to II(25,1) keep the tiling. If those are not all, only roots of norm 2 make the chamber.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any, NamedTuple, Optional

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import TWO, ZERO, Matrix, Vector
from ..arithmetic.orbits import orbits
from ..paper.s2_roots import Roots
from ..paper.s5_diagrams import roots_of
from ..paper.s6_spherical_batch0 import spherical_batch0
from ..tiling.arrays import array_of, exact_product
from ..tiling.classes import Classes
from ..tiling.configurations import configuration_of
from ..tiling.facets import Inequalities
from ..tiling.stars import Stars
from ..tiling.tiles import BondIsometry, Join, Label, Tile, Tiling
from ..walk.mirrors import turned_towards
from ..walk.roots_through import roots_at_point
from ..walk.survey import generic_point
from ..walk.symmetries import up_to_sign
from .embedding import Embedding
from .extending import Extending
from .polytope import Polytope
from .sections import Place, Section, Sections

# A root, and the symmetry that carries it round a ridge: to a wall, or else to this last tile.
_Turn = tuple[Vector, Matrix, Optional[int]]


class Cell(NamedTuple):
    """What is kept of a tile's section: its marks, and the simple roots whose mirrors cut it."""

    marks: list[Vector]
    mirrors: list[Vector]


class ConwayTiling(Tiling):
    def __init__(self, roots: Roots, embedding: Embedding, near: Vector) -> None:
        super().__init__(roots if embedding.index == 1 else Roots(roots.gram, [TWO]))
        self.embedding, self._near = embedding, near
        self._sections = Sections(roots, embedding, near)
        self.inside: Vector | None = None
        self.cells: dict[int, Cell] = {}
        self.explored = 0
        self._places: dict[int, Place] = {}
        self._by_invariant: dict[int, dict[int, None]] = {}
        # Tiles have most of their normals in common.
        self._vectors: dict[tuple[int, ...], Vector] = {}
        self._transversal: list[Matrix] | None = None
        self._cosets: dict[Any, Label] = {}
        self._turned = 0
        self._ridges: dict[tuple[int, int, int | None], _Turn] = {}
        self._turns: dict[Matrix, Matrix] = {}
        self._polytopes: dict[int, Polytope] = {}
        self._stars, self._vertex_stars = Stars(self), Stars(self)

    def describe(self) -> str:
        if not self.tiles:
            return self._sections.faces.describe()
        vertices = sum(polytope.n_found() for polytope in self._polytopes.values())
        text = f"orbits of Borcherds' tiles: {len(self.tiles)} found, {self.explored} explored"
        return text + (f", with {vertices} orbits of vertices" if vertices else "")

    def run(self) -> None:
        if not self.tiles:
            self._sections.faces.run()
            self.inside, first = self._first_section()
            self._identify(first)
        while self.explored < len(self.tiles):
            self._explore(self.explored)
            self._places.pop(self.explored, None)
            self.explored += 1
        if self._transversal is None:
            self._transversal = self.embedding.transversal()
        for g in self._transversal[len(self._cosets) :]:
            back = linalg.inverse(g)[0]
            nearer = back * self.locate(self.inside * back).matrix
            self._cosets[self.embedding.coset_of(g)] = self.label(nearer)

    def _explore(self, index: int) -> None:
        tile = self.tiles[index]
        for exit, normal in enumerate(linalg.rows(tile.exits)):
            if exit not in tile.links:
                budget.check()
                if index not in self._places:
                    self._places[index] = self._sections.around(self._point_in(tile)).place
                target, label = self._identify(self._sections.across(self._places[index], normal))
                # The way back needs no search, if it represents its orbit.
                back = -normal * self.matrix(-label)
                for other, row in enumerate(linalg.rows(self.tiles[target].exits)):
                    if row == back and (target, other) != (index, exit):
                        self.tiles[target].links.setdefault(other, (index, -label))
                tile.links[exit] = target, label

    def _point_in(self, tile: Tile) -> Vector:
        return Inequalities(linalg.matrix(tile.roots + tile.vectors[:-1]) * self.roots.gram).inside

    def cosets(self) -> list[Label]:
        return list(self._cosets.values())

    def coset_of(self, g: Matrix) -> Label:
        return self._cosets.get(self.embedding.coset_of(linalg.inverse(g)[0]), 0)

    @resumable
    def _first_section(self) -> tuple[Vector, Section]:
        """With a point inside it that lies on no mirror."""
        random, roots = Random(0), self.roots
        inside = generic_point(roots, self._near)
        while True:
            section = self._sections.around(inside)
            if all(linalg.from_rows(section.normals) * roots.covector(inside)):
                return inside, section
            noise = linalg.vector([Integer(random.randint(-1, 1)) for _ in range(roots.rank)])
            moved = inside * 2 + noise
            while roots.norm(moved) >= ZERO or roots.dot(moved, inside) >= ZERO:
                moved += inside
            inside = generic_point(roots, moved)

    def _marked(self, marks: Matrix) -> Any:
        plain = configuration_of(self.roots.gram, marks, 0)
        return plain if self.embedding.index == 1 else Extending(plain, marks, self.embedding)

    def _configuration(self, index: int) -> tuple[Matrix, Any]:
        vectors = linalg.matrix(self.tiles[index].roots + self.tiles[index].vectors)
        return vectors, self._marked(vectors)

    def _identify(self, section: Section) -> tuple[int, int]:
        ours = self._marked(section.marks)
        rivals = self._by_invariant.get(ours.invariant(), {})
        for index in (index for index in rivals if index < len(self.tiles)):
            cell = self.cells[index]
            if (g := self._marked(linalg.matrix(cell.marks)).isometry_onto(ours)) is not None:
                return index, self.label(self._keeping_the_chamber(g, cell.mirrors))
        tile, mirrors, generators = self._tile(section, ours.symmetries().matrices)
        tile.stabilizer.extend({self.label(g): None for g in generators if not g.is_one()})
        self._places[len(self.tiles)] = section.place
        marks = list(map(self._shared, linalg.plain_rows(section.marks)))
        self.append(tile, Cell(marks, mirrors), ours.invariant())
        return len(self.tiles) - 1, 0

    def append(self, tile: Tile, cell: Cell, invariant: int | None = None) -> None:
        if invariant is None:
            invariant = self._marked(linalg.matrix(cell.marks)).invariant()
        self._by_invariant.setdefault(invariant, {})[len(self.tiles)] = None
        self.cells[len(self.tiles)] = cell
        self.tiles.append(tile)

    def _shared(self, entries: Sequence[int]) -> Vector:
        if (key := tuple(entries)) not in self._vectors:
            self._vectors[key] = linalg.vector(list(entries))
        return self._vectors[key]

    def _keeping_the_chamber(self, g: Matrix, mirrors: list[Vector]) -> Matrix:
        """After reflections in the mirrors that cut a section, which keep that section."""
        covector = self.roots.covector(self.inside)
        while facing := [r for r in mirrors if covector.dot_product(r * g) > ZERO]:
            g = self.roots.reflection(facing[0]) * g
        return g

    @resumable
    def _tile(
        self, section: Section, generators: list[Matrix]
    ) -> tuple[Tile, list[Vector], list[Matrix]]:
        """A mirror that cuts a section is a symmetry of it, and so passes through its point."""
        roots, point = self.roots, section.marks.row(0)
        spanning = linalg.independent(list(roots_at_point(roots, point))) if generators else []
        mirrors = turned_towards(roots, roots_of(spherical_batch0(roots, spanning)), self.inside)
        generators = [self._keeping_the_chamber(g, mirrors) for g in generators]
        normals = list(map(self._shared, section.normals))
        stacked = linalg.from_rows(section.normals)
        functions = stacked * roots.gram
        inequalities = Inequalities(functions)
        covectors, rows = array_of(functions), array_of(stacked)
        number = {linalg.key(normal): i for i, normal in enumerate(normals)}
        facing = (v for v in normals if all(roots.dot(v, root) <= ZERO for root in mirrors))
        walls, exits, leaders = list(mirrors), list[Vector](), list[Vector]()
        for alike in orbits(facing, generators):
            i = number[linalg.key(alike[0])]
            # A normal that has a positive product with no other is no sum of them.
            if (exact_product(covectors, rows[i]) > 0).sum() > 1 and not inequalities.is_facet(i):
                continue
            if roots.is_root(alike[0]):
                walls += alike
            else:
                exits, leaders = exits + alike, [*leaders, alike[0]]
        stacked = linalg.matrix([*leaders, point])[:-1]
        return Tile(point, walls, [*exits, point], [], stacked, {}), mirrors, generators

    def interior_point(self) -> Vector:
        return self.inside

    def _polytope(self, index: int) -> Polytope:
        if index not in self._polytopes:
            tile = self.tiles[index]
            generators = list(map(self.matrix, tile.stabilizer))
            facets = tile.roots + tile.vectors[:-1]
            centre = up_to_sign(self.roots, generators).average(self._point_in(tile))
            self._polytopes[index] = Polytope(self.roots, facets, centre, generators)
        self._polytopes[index].run()
        return self._polytopes[index]

    def cusps(self) -> list[Vector]:
        for index in range(len(self.tiles)):
            for cusp in self._polytope(index).cusps():
                self._stars.identify(index, cusp)
        return list(self._stars.centres)

    def corners(self) -> Iterator[tuple[Vector, list[Vector]]]:
        """The walls at a corner need not be facets of one tile, so its star supplies them."""
        stars = self._vertex_stars
        for index in range(len(self.tiles)):
            for point in self._polytope(index).points():
                stars.identify(index, point)
        for number, point in enumerate(stars.centres):
            if len(simple := stars.simple_roots(number)) == self.roots.rank - 1:
                yield point, simple

    def wall_joins(self, bond: BondIsometry | None = None) -> Iterator[Join]:
        yield from self._joins_in_tiling(bond)
        for root in self._wall_leaders if self._cosets else ():
            for g in map(self.matrix, self.cosets()):
                _, image, back = self.locate_root(root * g, self.inside)
                yield Join(root, image, g * back)

    @cached_property
    def _wall_leaders(self) -> list[Vector]:
        walls = (root for tile in self.tiles for root in tile.roots)
        return Classes(walls, self._joins_in_tiling(None), lambda _: 0).leaders

    def _joins_in_tiling(self, bond: BondIsometry | None) -> Iterator[Join]:
        """Two tiles on one wall may meet in a ridge alone, so turn about that, tile by tile."""
        yield from super().wall_joins(bond)
        while self._turned < len(self.tiles):
            budget.check()
            for root, total, index in self._ridges_of(self._turned):
                total.set_immutable()
                total = self._turns.setdefault(total, total)
                self._ridges[id(root), id(total), index] = root, total, index
            self._turned += 1
        seen = set()
        for root, total, index in budget.checked(self._ridges.values()):
            if index is None:
                yield Join(root, root * total, total)
            # At the far side of the ridge, the root need not be a facet of the tile.
            for other in self.tiles[index].roots if bond and index is not None else ():
                if bond and (key := (id(root), id(total), id(other))) not in seen:
                    seen.add(key)
                    if (g := bond(image := root * total, other)) is None:
                        continue
                    if image * g == other:
                        yield Join(root, other, total * g)
                    else:
                        yield Join(root, root, total * g * linalg.inverse(total)[0])

    def _ridges_of(self, index: int) -> Iterator[_Turn]:
        tile = self.tiles[index]
        norms = list(map(self.roots.norm, tile.roots))
        for exit, normal in enumerate(linalg.rows(tile.exits)):
            covector, (target, label) = self.roots.covector(normal), tile.links[exit]
            # A wall that both tiles have is joined already.
            beyond = self.tiles[target].roots
            beyond = [r * self.matrix(label) for r in beyond] if label else beyond
            norm, shared = covector.dot_product(normal), set(map(linalg.checksum, beyond))
            for root, own in zip(tile.roots, norms):
                is_shared = linalg.checksum(root) in shared and root in beyond
                if not is_shared and covector.dot_product(root) ** 2 < norm * own:
                    yield self._about_ridge(index, exit, root)

    def _about_ridge(self, index: int, exit: int | None, root: Vector) -> _Turn:
        total = self.matrix(0)
        while exit is not None:
            entry = self.exits(index).normals[exit]
            index, g = self.exits(index).crossing(exit)
            total, entry = total * g, -entry * g
            if (image := root * total) in self.tiles[index].roots:
                return root, total, None
            exit = self.exits(index).in_plane(linalg.matrix([image, entry]), entry)
        return root, total, index
