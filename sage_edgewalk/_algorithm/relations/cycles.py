"""
The relations among a chamber's symmetries, from the cycles of tiles about its ridges [Bro1984].

The generators are the tiling's labels. A walk from tile to tile that comes back to its start has
multiplied out to an element of that tile's stabilizer, and that is a relation.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import count, product
from random import Random

from sage.rings.integer import Integer

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..arithmetic.orbits import orbits
from ..tiling.tiles import Tiling
from ..walk.symmetries import spanning_orbits
from .presentations import Presentation, Word, finite_presentation, inverse, substituted


class _Cycles:
    def __init__(self, tiling: Tiling) -> None:
        self._tiling, self._form = tiling, tiling.roots
        self._stabilizer = cache(self._present_stabilizer)

    def _present_stabilizer(self, index: int) -> Presentation:
        generators = list(map(self._tiling.matrix, self._tiling.tiles[index].stabilizer))
        return finite_presentation(
            generators, generators and spanning_orbits(self._form, generators)
        )

    def _in_labels(self, index: int, word: Word) -> Word:
        labels = self._tiling.tiles[index].stabilizer
        return substituted(word, lambda i: (labels[i - 1],) * bool(labels[i - 1]))

    def _fixing(self, index: int, g: Matrix) -> Word:
        return () if g.is_one() else self._in_labels(index, self._stabilizer(index).word(g))

    def relators(self) -> Iterator[Word]:
        tiling = self._tiling
        for index, tile in enumerate(tiling.tiles):
            budget.check()
            yield from (self._in_labels(index, r) for r in self._stabilizer(index).relators)
            normals = tiling.exits(index).normals
            for exit, normal in enumerate(linalg.rows(tile.exits)):
                vectors, configuration = tiling.configuration(index)
                marked = configuration.recoloured((vectors * self._form.covector(normal)).list())
                fixing = marked.symmetries().matrices if tile.stabilizer else []
                target, g, there = tiling.exits(index).passage(exit)
                for h in fixing:
                    beyond = self._fixing(target, linalg.inverse(g)[0] * h * g)
                    yield inverse(there) + self._fixing(index, h) + there + inverse(beyond)
                way_back = tiling.exits(target).normals.index(-normal * g)
                _, h, back = tiling.exits(target).passage(way_back)
                yield there + back + inverse(self._fixing(index, g * h))
                for other, *_ in orbits(budget.checked(normals), fixing):
                    if linalg.restricted(self._form.gram, [normal, other]).det() > ZERO:
                        yield self._about_ridge(index, exit, linalg.matrix([normal, other]))

    def _about_ridge(self, start: int, exit: int, plane: Matrix) -> Word:
        """Empty if no cycle of tiles has its normals in this plane."""
        tiling, index, word = self._tiling, start, Word()
        point, total, seen = tiling.tiles[start].point, tiling.matrix(0), set()
        while (place := (index, linalg.key(point * total))) not in seen:
            seen.add(place)
            entry = -tiling.exits(index).normals[exit]
            index, g, letters = tiling.exits(index).passage(exit)
            total, word = total * g, word + letters
            if index == start and point * total == point:
                return word + inverse(self._fixing(start, total))
            onward = tiling.exits(index).in_plane(plane * total, entry * g)
            if onward is None:
                break
            exit = onward
        return ()

    def _descent(self, v: Vector) -> tuple[int, Matrix, Word]:
        """For a point of the chamber."""
        index, total, word = 0, self._tiling.matrix(0), Word()
        while (exit := self._tiling.exits(index).facing(v * total)) is not None:
            budget.check()
            index, g, letters = self._tiling.exits(index).passage(exit)
            total, word = total * g, word + letters
        return index, total, word

    def generic_point(self) -> Vector:
        """A point of the chamber that lies in one tile only."""
        tiling, form, random = self._tiling, self._form, Random(0)
        for size in count(4):
            noise = linalg.vector([Integer(random.randint(-size, size)) for _ in range(form.rank)])
            point = tiling.interior_point() * 2**size + noise
            if form.norm(point) < ZERO > form.dot(point, tiling.interior_point()):
                index, image, _ = tiling.locate(point)
                facets = tiling.tiles[index].roots + tiling.exits(index).normals
                if all(form.dot(image, v) for v in facets) and not tiling.reflections_into(point):
                    break
        return point

    def word(self, point: Vector, g: Matrix) -> Word:
        coset = self._tiling.coset_of(g)
        g = self._tiling.matrix(-coset) * g
        (index, first, there), (_, second, back) = self._descent(point), self._descent(point * g)
        fixing = self._fixing(index, linalg.inverse(first)[0] * g * second)
        return (coset,) * bool(coset) + there + fixing + inverse(back)


def presentation_by_tiles(tiling: Tiling, generators: list[Matrix]) -> Presentation:
    """Where some symmetries do not keep the tiling, it holds once rebased on ``generators``."""
    cycles = _Cycles(tiling)
    word, relators = partial(cycles.word, cycles.generic_point()), list(cycles.relators())
    for coset, g in product(tiling.cosets(), generators):
        relators.append((*word(g), coset, *inverse(word(g * tiling.matrix(coset)))))
    return Presentation(list(tiling.symmetries), list(dict.fromkeys(relators)), word)
