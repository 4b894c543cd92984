"""O(L), from -1, the simple reflections and the chamber's symmetries [Vin1972]."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ..._stopping import guarded, memory, resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..arithmetic.reduction import small_timelike_vector
from ..chamber import Chamber
from ..conway.cells import ConwayTiling
from ..conway.embedding import Embedding, embedding
from ..genus.splittings import Splittings, has_plane
from ..hull.comparison import Comparison
from ..hull.timelike import vectors_in_tile
from ..hull.traversal import Hull
from ..paper.s2_roots import Roots
from ..tiling.classes import Classes
from ..tiling.one_tile import OneTile
from ..tiling.stars import Stars
from ..tiling.tiles import BondIsometry, Join, Tiling
from ..walk.survey import Survey
from .cusps import Cusps
from .words import GroupWord, Words, inverse_word, reduced_word

# From this rank on, the hull can be far larger than the edge graph, or than a genus of frames.
HIGH_RANK = 11
# Below this rank Borcherds' tiles have too many facets, and the hull is small.
BORCHERDS_RANK = 15


class _GeneratedChamber(NamedTuple):
    """
    A chamber: a point inside, a wall of each orbit, its symmetries, and the steps that
    bring a point into it, each a symmetry or the reflection in a simple root.
    """

    inside: Vector
    walls: list[Vector]
    words: Words
    steps_into: Callable[[Vector], Iterator[tuple[Vector | None, Matrix]]]


class Note(str):
    """A line of progress that does not change."""

    describe = str.__str__


@resumable
def _wall_joins(tiling: Tiling, bond: BondIsometry | None) -> list[Join]:
    """Thousands of tiles repeat a few of them."""
    found: dict[tuple[int, int], Join] = {}
    shared: dict[Any, Any] = {}
    for *ends, g in tiling.wall_joins(bond):
        if not g.is_one():
            g.set_immutable()
            first, second = (shared.setdefault(linalg.key(v), v) for v in ends)
            g = shared.setdefault(g, g)
            found.setdefault((id(first), id(g)), Join(first, second, g))
    return list(found.values())


@resumable
def _cusps(tiling: Tiling) -> list[Vector]:
    return tiling.cusps()


class Isometries:
    """
    ``survey`` is for all roots, and ``size`` measures a matrix as the user will see it.

    Every method may be stopped and called again, and no answer depends on earlier calls.
    """

    def __init__(
        self, survey: Survey, chamber: Callable[[], Chamber], size: Callable[[Matrix], Any]
    ) -> None:
        self.roots, self.size = survey.roots, size
        self._survey, self._chamber = survey, chamber
        self._start = small_timelike_vector(self.roots.gram)
        self.hull = Hull(self.roots, self._start)
        # By whether they had to be for all roots.
        self.conway: dict[bool, ConwayTiling] = {}
        self._needs_all_roots = False
        # The tiling or the genus that is being worked on, for the line of progress.
        self.active: Any = None
        self._last_stars: tuple[linalg.Key, Stars] = (), Stars(self.hull)
        self._orbits: dict[Integer, tuple[Stars, list[list[Vector]]]] = {}

    @cached_property
    def _chosen_tiling(self) -> Tiling:
        if self._survey.decide():
            self._survey.complete()
            return OneTile(self._survey.walk, self._chamber().finite)
        key = self._needs_all_roots
        if self.roots.rank >= BORCHERDS_RANK and key not in self.conway:
            self.active = Note("choosing an embedding in II(25,1)")
            if found := embedding(self.roots.gram, key):
                self.embed(key, found)
        return self.conway.get(key, self.hull)

    def embed(self, all_roots: bool, found: Embedding) -> None:
        self.conway[all_roots] = ConwayTiling(self.roots, found, self._start)

    def tiled_for(self, form: Roots) -> Isometries:
        """These, or the same again if their tiling lacks some of those roots."""
        if set(form.norms) <= set(self._chosen_tiling.roots.norms):
            return self
        self.active = self._with_all_roots._chosen_tiling  # noqa: SLF001
        return self._with_all_roots

    @cached_property
    def _with_all_roots(self) -> Isometries:
        other = Isometries(self._survey, self._chamber, self.size)
        other.hull, other.conway, other._needs_all_roots = self.hull, self.conway, True
        return other

    def has_tiled(self, root: Vector) -> bool:
        return self.roots.is_root(root) and self._chosen_tiling.roots.is_root(root)

    def _finished(self, tiling: Tiling) -> Tiling:
        self.active = tiling
        tiling.run()
        return tiling

    @cached_property
    def tiling(self) -> Tiling:
        return self._finished(self._chosen_tiling)

    @cached_property
    def inside(self) -> Vector:
        """A point of the chamber that is tiled."""
        return self.tiling.interior_point()

    @cached_property
    def _elementary(self) -> Chamber | None:
        """The edgewalk's chamber, where it is proved complete and spares the tiling."""
        survey = self._survey
        may_be_whole = survey.decide() or not 2 < self.roots.rank < HIGH_RANK
        return self._chamber() if may_be_whole and not survey.is_non_elementary() else None

    def wall_classes(self, bond: BondIsometry | None = None) -> Classes:
        walls = (root for tile in self.tiling.tiles for root in tile.roots)
        joins = _wall_joins(self.tiling, bond)
        return Classes(walls, joins, lambda r: self.size(self.roots.reflection(r)))

    @cached_property
    def walls(self) -> Classes:
        """The walls of the tiles, by their orbits under the chamber's symmetries."""
        return self.wall_classes()

    @cached_property
    def _root_classes(self) -> Classes:
        return self.wall_classes(self.tiling.odd_bond)

    @cached_property
    def symmetries(self) -> Words:
        """Those of the chamber that is tiled."""
        return Words(self.roots, self.tiling.symmetries, self.inside, self.size)

    @cached_property
    def _tiled(self) -> _GeneratedChamber:
        def steps_into(v: Vector) -> Iterator[tuple[Vector | None, Matrix]]:
            return (step[1:] for step in self.tiling.descent(v))

        return _GeneratedChamber(self.inside, self.walls.leaders, self.symmetries, steps_into)

    @cached_property
    def _source(self) -> _GeneratedChamber:
        if (chamber := self._elementary) is None:
            return self._tiled

        def steps_into(v: Vector) -> Iterator[tuple[Vector | None, Matrix]]:
            return ((root, self.roots.reflection(root)) for root in chamber.reducer.reduce(v)[1])

        words = Words(self.roots, chamber.generators(), chamber.inside(), self.size)
        return _GeneratedChamber(chamber.inside(), chamber.root_orbits, words, steps_into)

    def generators(self) -> list[Matrix]:
        reflections = map(self.roots.reflection, self._source.walls)
        return [-linalg.identity(self.roots.rank), *reflections, *self._source.words.generators()]

    def word(self, g: Matrix) -> GroupWord:
        # These are to be kept, so they are not left to a child process.
        self.generators()
        return self._word(g, False)

    def tiled_word(self, g: Matrix) -> GroupWord:
        """In -1, the reflections in ``walls.leaders``, and the generators of ``symmetries``."""
        return self._word(g, True)

    @resumable
    def _word(self, g: Matrix, is_tiled: bool) -> GroupWord:
        inside, walls, words, steps_into = self._tiled if is_tiled else self._source
        number = {linalg.key(wall): i for i, wall in enumerate(walls, 1)}

        def shifted(word: GroupWord) -> GroupWord:
            return [(1 + len(walls) + i, e) for i, e in word]

        sign: GroupWord = [(0, 1)] if self.roots.dot(inside * g, inside) > ZERO else []
        g = -g if sign else g
        steps: list[GroupWord] = []
        spelled: dict[Matrix, GroupWord] = {}
        for root, step in steps_into(inside * g):
            step.set_immutable()
            if step not in spelled and root is None:
                spelled[step] = shifted(words.word(step))
            elif step not in spelled:
                wall, there = words.word_moving(root, number)
                there = shifted(there)
                spelled[step] = [*there, (number[linalg.key(wall)], 1), *inverse_word(there)]
            g = g * step
            steps.append(spelled[step])
        length = sum(map(len, steps))
        memory.reserve(200 * length, f"a word of {length} letters")
        letters = sign + shifted(words.word(g)) + inverse_word([x for word in steps for x in word])
        others = enumerate(words.generators(), len(walls) + 1)
        involutions = {*range(len(walls) + 1), *(i for i, h in others if (h * h).is_one())}
        return reduced_word(letters, involutions)

    def _future(self, v: Vector) -> Matrix:
        return linalg.identity(self.roots.rank) * -self.roots.dot(v, self._start).sign()

    def _identified(self, v: Vector, stars: Stars) -> tuple[int, Matrix]:
        """For a primitive vector: the number of its orbit, and a map from the leader to it."""
        self.active = self.tiling
        if self.roots.norm(v) > ZERO:
            located = self.tiling.locate_root(v, self.inside)
            number, g = self._root_classes.identify(located.vector)
            return number, g * linalg.inverse(located.matrix)[0]
        sign = self._future(v)
        located = self.tiling.locate(v * sign)
        number, g = stars.identify(located.tile, located.vector)
        return number, g * linalg.inverse(located.matrix)[0] * sign

    def _stars_of(self, v: Vector) -> Stars:
        """Only the last vector's are kept, which is enough to go on after a limit."""
        if self._last_stars[0] != linalg.key(v):
            self._last_stars = linalg.key(v), Stars(self.tiling)
        return self._last_stars[1]

    def isometry_between(self, v: Vector, w: Vector) -> Matrix | None:
        """For primitive vectors of one norm that are roots or lie in the closed light cone."""
        (first, g), (second, h) = (self._identified(x, self._stars_of(v)) for x in (v, w))
        return linalg.inverse(g)[0] * h if first == second else None

    def stabilizer_parts(self, v: Vector) -> tuple[list[Matrix], list[Matrix], Vector]:
        """For a primitive vector of the cone: reflections, other generators, a point by it."""
        stars = self._stars_of(v)
        number, there = self._identified(v, stars)
        back = linalg.inverse(there)[0]
        reflections = [self.roots.reflection(r * there) for r in stars.simple_roots(number)]
        return (
            reflections,
            [back * g * there for g in stars.stabilizers[number]],
            self.inside * there,
        )

    def stabilizer(self, v: Vector) -> list[Matrix]:
        reflections, symmetries, near = self.stabilizer_parts(v)
        return reflections + Words(self.roots, symmetries, near, self.size).generators()

    @cached_property
    def splittings(self) -> Splittings | None:
        """Where arithmetic is to stand in for the hull."""
        gram = self.roots.gram
        is_possible = self.roots.rank >= HIGH_RANK and guarded(
            linalg.is_large(gram), has_plane, gram
        )
        return Splittings(gram, self._start) if is_possible else None

    def frames_found(self) -> list[Vector]:
        """Their isotropic vectors."""
        splittings = vars(self).get("splittings")
        return [known.matrix.row(0) for known in splittings.found()] if splittings else []

    @cached_property
    def arithmetic_cusps(self) -> Cusps | None:
        """Unless the edgewalk has them all."""
        if self.splittings is None or self._survey.decide():
            return None
        return Cusps(self.roots.gram, self._start, self.splittings)

    def _isotropic(self, cusps: Cusps) -> list[Vector]:
        self.active = cusps
        return [found.vector for found in cusps.orbits]

    @cached_property
    def cusps(self) -> list[Vector]:
        """One in each orbit, in the chamber that is tiled."""
        if self.arithmetic_cusps is None or self.tiling is self.hull:
            return _cusps(self.tiling)
        found, self.active = self._isotropic(self.arithmetic_cusps), self.tiling
        return [self.tiling.locate(v).vector for v in found]

    def discriminant_generators(self) -> list[Matrix]:
        """They act on the discriminant group as O(L) does."""
        if self.splittings is None or self.arithmetic_cusps is None:
            return self.generators()
        self.active = Note("finding isometries of the discriminant form")
        return self.splittings.discriminant_generators

    def isometry_from(self, gram: Matrix) -> Matrix | None:
        """From a reduced form in the same genus, if they are isometric."""
        near = small_timelike_vector(gram)
        if self.splittings is not None:
            self.active = self.splittings
            return self.splittings.isometry_from(gram, near)
        self.active = self.hull
        return Comparison(Hull(Roots(gram, None), near), self.hull).isometry()

    def vector_orbits(self, norm: Integer) -> list[Vector]:
        """One primitive vector in each orbit, for a norm that is not positive."""
        if norm:
            return self._timelike_orbits(norm)
        if self.arithmetic_cusps is not None:
            return self._isotropic(self.arithmetic_cusps)
        return self.cusps if self._elementary is None else self._elementary.cusps()

    def _timelike_orbits(self, norm: Integer) -> list[Vector]:
        hull = self._finished(self.hull)
        stars, waiting = self._orbits.setdefault(norm, (Stars(hull), []))
        for index in range(max(len(waiting) - 1, 0), len(hull.tiles)):
            if index == len(waiting):
                waiting.append(self._in_tile(index, norm)[::-1])
            while waiting[index]:
                stars.identify(index, waiting[index][-1])
                waiting[index].pop()
        return list(stars.centres)

    @resumable
    def _in_tile(self, index: int, norm: Integer) -> list[Vector]:
        return list(vectors_in_tile(self.roots, self.hull.tiles[index], norm))


def isometries_of(gram: Matrix) -> Isometries:
    """Of a primitive reduced form that no user sees."""

    def size(g: Matrix) -> Integer:
        return (g * g.transpose()).trace()

    survey = Survey(Roots(gram, None), None, None)
    return Isometries(survey, cache(lambda: Chamber(survey, lambda v: v, size)), size)
