"""One tile in each orbit of a chamber's symmetries, and how they fit together, as in [Shi2015]."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import permutations
from typing import Any, NamedTuple, Optional

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..arithmetic.orbits import orbit_tree
from ..paper.s2_roots import Roots
from .configurations import Configuration, configuration_of

# A symmetry that was met: 0 is the identity, i is symmetry i - 1, and -i its inverse.
Label = int
# For two simple roots: an isometry that carries the first to one of them, or None.
BondIsometry = Callable[[Vector, Vector], Optional[Matrix]]


class Tile(NamedTuple):
    """
    The vectors of the future cone with no positive product with ``roots`` or with any exit.

    ``roots`` are simple roots of the chamber, and with ``vectors`` they span and determine the
    tile. ``exits`` has a row for each orbit of the stabilizer on the other facets, and
    ``links[row] = (i, label)`` says that the image of tile ``i`` lies beyond.
    """

    point: Vector
    roots: list[Vector]
    vectors: list[Vector]
    stabilizer: list[Label]
    exits: Matrix
    links: dict[int, tuple[int, Label]]


class Passage(NamedTuple):
    """The matrix carries the tile beyond an exit to the representative ``target``."""

    target: int
    matrix: Matrix


class Join(NamedTuple):
    """Two vectors that a symmetry relates: ``first * matrix == second``."""

    first: Vector
    second: Vector
    matrix: Matrix


class Located(NamedTuple):
    """``vector`` is the given one times ``matrix``, and lies in the tile."""

    tile: int
    vector: Vector
    matrix: Matrix


class _Exits:
    """All exits of a tile, each with the way from the representative of its orbit."""

    def __init__(self, tiling: Tiling, index: int) -> None:
        self._tiling, self._tile = tiling, tiling.tiles[index]
        starts, labels = linalg.rows(self._tile.exits), self._tile.stabilizer
        tree = orbit_tree(starts, labels, lambda v, label: v * tiling.matrix(label))
        self._tree = list(budget.checked(tree))
        self.normals = [normal for normal, _, _ in self._tree]

    def passage(self, i: int) -> tuple[int, Matrix, tuple[Label, ...]]:
        """As ``crossing``, with the labels whose product is its matrix."""
        labels = []
        while self._tree[i][2]:
            _, i, label = self._tree[i]
            labels.append(-label)
        target, label = self._tile.links[i]
        labels += [-label] * bool(label)
        g = self._tiling.matrix(0)
        for label in labels:
            g = g * self._tiling.matrix(label)
        return target, g, tuple(labels)

    def crossing(self, i: int) -> Passage:
        return Passage(*self.passage(i)[:2])

    def facing(self, v: Vector) -> int | None:
        """An exit that has this vector beyond it."""
        covector = self._tiling.roots.covector(v)
        products = [covector.dot_product(normal) for normal in self.normals]
        return products.index(max(products)) if max(products, default=ZERO) > ZERO else None

    @cached_property
    def _stacked(self) -> Matrix:
        return linalg.matrix(self.normals)

    def in_plane(self, plane: Matrix, entry: Vector) -> int | None:
        """The exit, other than ``entry``, whose normal lies in the span of two rows."""
        values = self._stacked * linalg.matrix(linalg.rational_kernel(plane)).transpose()
        inside = (i for i, value in enumerate(linalg.rows(values)) if not value)
        return next((i for i in inside if self.normals[i] != entry), None)


class Tiling:
    """The symmetries met generate all those of the chamber, once :meth:`run` has ended."""

    roots_are_independent = False

    def __init__(self, roots: Roots) -> None:
        self.roots = roots
        self.tiles: list[Tile] = []
        self.symmetries: list[Matrix] = []
        self._labels: dict[Matrix, Label] = {}
        self._inverses: dict[Label, Matrix] = {}
        self.exits = lru_cache(256)(lambda index: _Exits(self, index))
        self.configuration = lru_cache(256)(self._configuration)

    def run(self) -> None:
        raise NotImplementedError

    def describe(self) -> str:
        return f"orbits of tiles: {len(self.tiles)}"

    def cosets(self) -> list[Label]:
        """Each symmetry is one that keeps the tiling, perhaps after one of these."""
        return []

    def coset_of(self, g: Matrix) -> Label:
        """Which of those, or 0."""
        return 0

    def interior_point(self) -> Vector:
        """A point of the chamber on no mirror."""
        raise NotImplementedError

    def cusps(self) -> list[Vector]:
        """One primitive isotropic vector of the chamber in each orbit."""
        raise NotImplementedError

    def corners(self) -> Iterator[tuple[Vector, list[Vector]]]:
        """At least one ordinary corner in each orbit, with its simple roots."""
        raise NotImplementedError

    def wall_joins(self, bond: BondIsometry | None = None) -> Iterator[Join]:
        """Enough to connect the tiles' roots in each orbit, and the ``bond`` where two meet."""
        yield from self.joins([tile.roots for tile in self.tiles])
        seen = set()
        for tile in self.tiles:
            for root, other in budget.checked(permutations(tile.roots, 2) if bond else []):
                if bond and (id(root), id(other)) not in seen:
                    seen.add((id(root), id(other)))
                    if (g := bond(root, other)) is not None:
                        yield Join(root, root * g, g)

    def odd_bond(self, root: Vector, other: Vector) -> Matrix | None:
        """If two walls meet at the angle pi/3, a rotation that carries one root to the other."""
        roots = self.roots
        product = -2 * roots.dot(root, other)
        if product and product == roots.norm(root) == roots.norm(other):
            return roots.reflection(other) * roots.reflection(root)
        return None

    def joins(self, vectors: Sequence[list[Vector]]) -> Iterator[Join]:
        """Between the vectors that are given for each tile, in one tile or in adjacent ones."""
        for index, tile in enumerate(self.tiles):
            budget.check()
            own = set(map(linalg.key, vectors[index]))
            moves = {(index, label) for label in tile.stabilizer}.union(tile.links.values())
            for target, label in sorted(moves):
                if label > 0:
                    for v in vectors[target]:
                        if linalg.key(image := v * self.matrix(label)) in own:
                            yield Join(v, image, self.matrix(label))

    def label(self, g: Matrix) -> Label:
        if g.is_one():
            return 0
        g.set_immutable()
        if g not in self._labels:
            self.append_symmetry(g)
        return self._labels[g]

    def append_symmetry(self, g: Matrix) -> None:
        g.set_immutable()
        self.symmetries.append(g)
        self._labels[g] = len(self.symmetries)

    def matrix(self, label: Label) -> Matrix:
        if label >= 0:
            return self.symmetries[label - 1] if label else linalg.identity(self.roots.rank)
        if label not in self._inverses:
            self._inverses[label] = linalg.inverse(self.matrix(-label))[0]
        return self._inverses[label]

    def _configuration(self, index: int) -> tuple[Matrix, Configuration]:
        tile = self.tiles[index]
        vectors = linalg.matrix(tile.roots + tile.vectors)
        n_roots = len(tile.roots) if self.roots_are_independent else 0
        return vectors, configuration_of(self.roots.gram, vectors, n_roots)

    def descent(self, v: Vector) -> Iterator[tuple[int, Vector | None, Matrix]]:
        """
        The steps that bring a vector of the closed future cone into a representative.

        Each is the tile reached, the root reflected in or None, and the matrix applied.
        """
        index = 0
        while True:
            budget.check()
            covector = self.roots.covector(v)
            root = next(
                (r for r in self.tiles[index].roots if covector.dot_product(r) > ZERO), None
            )
            if root is None:
                if (exit := self.exits(index).facing(v)) is None:
                    return
                index, g = self.exits(index).crossing(exit)
            else:
                g = self.roots.reflection(root)
            v = v * g
            yield index, root, g

    @resumable
    def locate(self, v: Vector) -> Located:
        index, total = 0, self.matrix(0)
        for index, _, g in self.descent(v):  # noqa: B007
            total = total * g
        return Located(index, v * total, total)

    @resumable
    def reflections_into(self, v: Vector, allowed: frozenset[Any] | None = None) -> list[Vector]:
        """
        The simple roots whose reflections, in order, bring ``v`` into the chamber.

        With ``allowed`` norms, this is for the larger chamber of those roots alone.
        """
        word, back = [], self.matrix(0)
        for _, root, g in self.descent(v):
            if root is not None and (allowed is None or self.roots.norm(root) in allowed):
                word.append(root * back)
            else:
                back = linalg.inverse(g)[0] * back
        return word

    @resumable
    def locate_root(self, root: Vector, inside: Vector) -> Located:
        """On the way back from its mirror image, the point ``inside`` must cross this mirror."""
        total = self.matrix(0)
        for index, wall, g in self.descent(self.roots.reflect(inside, root)):
            if wall is not None and wall == root * total:
                return Located(index, wall, total)
            total = total * g
            if wall is not None and wall == root * total:
                return Located(index, wall, total)
        raise ArithmeticError("a mirror was never crossed")
