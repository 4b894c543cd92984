"""
The symmetries of the nef cone, as they act on the discriminant group.

By the Torelli theorem [Huy2016], the automorphisms are those that act as a Hodge isometry does.
So an orbit of the symmetries with stabilizer S falls into one orbit for each double coset of S and
the Hodge isometries in this finite image.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.libs.gap.libgap import libgap
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.discriminants import Action, Discriminant, Element
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.arithmetic.orbits import orbit, orbit_tree, orbits, permutations_of
from .._algorithm.walk.symmetries import with_inverses
from .._stopping import budget, guarded, resumable
from .._storage.basis import Basis

MOST_ORBITS = 200_000


def _permutation(images: Iterable[int]) -> Any:
    return libgap.PermList([i + 1 for i in images])


def _group(generators: Iterable[Any]) -> Any:
    return libgap.Group(list(generators), libgap.PermList([]))


@resumable
def _orbit_of(form: Discriminant, actions: list[Action]) -> tuple[list[Element], list[list[int]]]:
    """What the actions make of the generators, and for each action the numbers of the images."""
    points = list(budget.checked(orbit(form.units(), actions, form.moved, None)))
    number = {x: i for i, x in enumerate(points)}
    return points, [[number[form.moved(x, a)] for x in budget.checked(points)] for a in actions]


class Image:
    """``hodge`` has the images of the dual basis, in the given basis and times the exponent."""

    def __init__(
        self, gram: Matrix, basis: Basis, generators: list[Matrix], hodge: list[Matrix]
    ) -> None:
        self._form = guarded(linalg.is_large(gram), Discriminant, gram)
        self._basis = basis
        self._generators, self._one = generators, linalg.identity(gram.nrows())
        self._duals = list(map(basis.from_basis, self._form.generators))
        covectors = [
            linalg.divided(v * gram, Integer(self._form.exponent)) for v in self._form.generators
        ]
        allowed = [tuple(self._form.element_of(c * m) for c in covectors) for m in hodge]
        allowed.append(self._action(-self._one))
        actions = [*map(self._action, generators), *allowed]
        self._points, images = _orbit_of(self._form, actions)
        self._number = {x: i for i, x in enumerate(self._points)}
        self._permutations = dict(zip(actions, map(_permutation, images)))
        self._whole = _group(map(self.of, generators))
        self._hodge = libgap.Intersection(_group(map(self._of_action, allowed)), self._whole)
        self.index = Integer(self._whole.Size()) // Integer(self._hodge.Size())

    def _action(self, g: Matrix) -> Action:
        return tuple(self._form.element_of(self._basis.to_basis(v * g)) for v in self._duals)

    def _of_action(self, action: Action) -> Any:
        if action not in self._permutations:
            images = [
                self._number[self._form.moved(x, action)] for x in budget.checked(self._points)
            ]
            self._permutations[action] = _permutation(images)
        return self._permutations[action]

    def of(self, g: Matrix) -> Any:
        """For any isometry that keeps the cone, since reflections in curves act trivially."""
        return self._of_action(self._action(g))

    def few(self, isometries: Iterable[Matrix]) -> list[Matrix]:
        """One for each action."""
        return list({self._action(g): g for g in budget.checked(isometries)}.values())

    def is_allowed(self, g: Matrix) -> bool:
        return self.of(g) in self._hodge

    def _cosets(self, subgroup: Any) -> tuple[dict[Any, int], list[tuple[Any, Matrix]]]:
        """The right cosets, each with a short word that lies in it."""
        steps = [(self.of(g), g) for g in with_inverses(self._generators)]
        first = libgap.CanonicalRightCosetElement(subgroup, libgap.PermList([]))

        def act(element: Any, step: tuple[Any, Matrix]) -> Any:
            return libgap.CanonicalRightCosetElement(subgroup, element * step[0])

        cosets: list[tuple[Any, Matrix]] = []
        for element, parent, step in orbit_tree([first], steps, act, self._key):
            budget.check()
            cosets.append((element, cosets[parent][1] * step[1] if step else self._one))
        return {self._key(element): i for i, (element, _) in enumerate(cosets)}, cosets

    def _key(self, permutation: Any) -> str:
        return str(libgap.ListPerm(permutation, len(self._duals)))

    def _coset_of(self, subgroup: Any, element: Any) -> str:
        return self._key(libgap.CanonicalRightCosetElement(subgroup, element))

    @resumable
    def split(self, stabilizer: list[Matrix]) -> list[Matrix]:
        """Symmetries that carry a vector to one in each orbit of the automorphisms."""
        subgroup = _group([])
        for permutation in map(self.of, budget.checked(stabilizer)):
            subgroup = libgap.ClosureGroup(subgroup, permutation)
        count = Integer(self._whole.Size()) // Integer(subgroup.Size())
        if count > MOST_ORBITS:
            least = count // Integer(self._hodge.Size())
            raise ValueError(f"there are at least {least} orbits, which is too many to list")
        (number, cosets), allowed = self._cosets(subgroup), list(self._hodge.GeneratorsOfGroup())

        def act(i: int, h: Any) -> int:
            return number[self._coset_of(subgroup, cosets[i][0] * h)]

        numbers = budget.checked(range(len(cosets)))
        return [cosets[alike[0]][1] for alike in orbits(numbers, allowed, act, None)]

    @resumable
    def schreier_generators(self) -> list[Matrix]:
        number, cosets = self._cosets(self._hodge)
        back = [linalg.inverse(word)[0] for _, word in cosets]
        steps = [(self.of(g), g) for g in self._generators]
        return [
            word * g * back[number[self._coset_of(self._hodge, element * permutation)]]
            for element, word in budget.checked(cosets)
            for permutation, g in steps
        ]

    def finite_preimage(self, spanning: list[Vector]) -> tuple[list[Matrix], Integer]:
        """Generators and the order, for a finite group, which permutes vectors that span."""
        vectors = list(orbit(spanning, self._generators))
        moves = list(map(_permutation, permutations_of(vectors, self._generators)))
        images = list(map(self.of, self._generators))
        action = libgap.GroupHomomorphismByImagesNC(_group(moves), self._whole, moves, images)
        group = libgap.PreImage(action, self._hodge)
        rows = linalg.pivots(linalg.matrix(vectors))
        inverse, denominator = linalg.inverse(linalg.matrix([vectors[i] for i in rows]))
        generators = []
        for permutation in group.GeneratorsOfGroup():
            moved = libgap.ListPerm(permutation, len(vectors)).sage()
            g = inverse * linalg.matrix([vectors[moved[i] - 1] for i in rows])
            generators.append(linalg.divided_matrix(g, denominator))
        return generators, Integer(group.Size())
