"""The tiles that contain a vector. They give its stabilizer and its orbit; see docs/method.md."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix, Vector
from ..arithmetic.orbits import orbit
from .configurations import Configuration
from .tiles import Located, Passage, Tiling


class Stars:
    """
    Vectors of the chamber, no two in one orbit, each with its images in the representatives.

    ``centres`` has the vectors, and ``stabilizers`` generators of the symmetries that fix each.
    """

    def __init__(self, tiling: Tiling) -> None:
        self._tiling = tiling
        self.centres: list[Vector] = []
        self.stabilizers: list[dict[Matrix, None]] = []
        # By tile and invariant: the number of a centre, and an image of that centre.
        self._images: dict[tuple[int, object], list[tuple[int, Located]]] = {}
        self._queue: list[tuple[int, Located]] = []
        self._explored = 0
        self._marked_by_key = lru_cache(256)(self._recoloured)
        self._firsts: dict[int, Located] = {}
        self._walls: dict[int, dict[linalg.Key, Vector]] = {}

    def _marked(self, tile: int, v: Vector) -> Configuration | None:
        """The tile with the vector in it, unless it has no symmetry."""
        return self._marked_by_key(tile, linalg.key(v))

    def _recoloured(self, tile: int, key: linalg.Key) -> Configuration | None:
        v = linalg.vector(list(key))
        if not self._tiling.tiles[tile].stabilizer:
            return None
        vectors, configuration = self._tiling.configuration(tile)
        return configuration.recoloured((vectors * self._tiling.roots.covector(v)).list())

    def _find(self, tile: int, v: Vector) -> tuple[tuple[int, object], tuple[int, Matrix] | None]:
        marked = self._marked(tile, v)
        key = tile, linalg.key(v) if marked is None else marked.invariant()
        for number, image in self._images.get(key, []):
            if image.vector == v:
                return key, (number, image.matrix)
            other = self._marked(tile, image.vector)
            if marked is not None and other is not None:
                g = other.isometry_onto(marked)
                if g is not None and image.vector * g == v:
                    return key, (number, image.matrix * g)
        return key, None

    def identify(self, tile: int, v: Vector) -> tuple[int, Matrix]:
        """For a vector in a representative: which centre, and the symmetry that carries it here."""
        self._explore()
        key, found = self._find(tile, v)
        if found is None:
            found = len(self.centres), self._tiling.matrix(0)
            self._add(key, found[0], Located(tile, v, found[1]))
            self._explore()
        return found

    def simple_roots(self, number: int) -> list[Vector]:
        """Those whose walls contain a centre. They are finitely many, at a cusp too."""
        seen = list(self._walls.get(number, {}).values())
        return list(orbit(seen, list(self.stabilizers[number])))

    def _add(self, key: tuple[int, object], number: int, image: Located) -> None:
        # The queue comes first, so that no interrupt can hide an image from exploration.
        self._queue.append((number, image))
        self._images.setdefault(key, []).append((number, image))

    def _explore(self) -> None:
        while self._explored < len(self._queue):
            number, image = self._queue[self._explored]
            self.stabilizers += [{} for _ in range(number + 1 - len(self.stabilizers))]
            self.centres += [image.vector] * (number + 1 - len(self.centres))
            for g in self._loops(number, image):
                g.set_immutable()
                self.stabilizers[number][g] = None
            self._explored += 1

    def _loops(self, number: int, image: Located) -> Iterator[Matrix]:
        """The elements of the stabilizer that are seen from one tile."""
        tiling, (tile, v, there) = self._tiling, image
        budget.check()
        back, covector = linalg.inverse(there)[0], tiling.roots.covector(v)
        marked = self._marked(tile, v)
        own = [] if marked is None else marked.symmetries().matrices
        yield from (there * g * back for g in own)
        for root in tiling.tiles[tile].roots:
            if not covector.dot_product(root):
                self._walls.setdefault(number, {})[linalg.key(root * back)] = root * back
        for target, g in self._passages(number, image, own):
            key, found = self._find(target, v * g)
            if found is None:
                self._add(key, number, Located(target, v * g, there * g))
            elif (beyond := there * g) != found[1]:
                yield beyond * linalg.inverse(found[1])[0]

    def _passages(self, number: int, image: Located, own: list[Matrix]) -> Iterator[Passage]:
        """To the other tiles at the vector, and for a centre to its images by the cosets."""
        tiling, covector = self._tiling, self._tiling.roots.covector(image.vector)
        exits, crossed = tiling.exits(image.tile), set[linalg.Key]()
        for i, normal in enumerate(exits.normals):
            if not covector.dot_product(normal) and linalg.key(normal) not in crossed:
                crossed.update(map(linalg.key, orbit([normal], own)))
                yield exits.crossing(i)
        if self._firsts.setdefault(number, image) is image:
            for g in map(tiling.matrix, tiling.cosets()):
                located = tiling.locate(image.vector * g)
                yield Passage(located.tile, g * located.matrix)
