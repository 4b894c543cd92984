"""Small discriminant forms [Nik1979] and their isomorphisms, by listing their elements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from math import gcd, lcm, prod
from operator import mul
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer import Integer

from ..._stopping import budget, memory
from . import linalg
from .linalg import Matrix, Vector

Element = tuple[int, ...]
# The images of the generators.
Action = tuple[Element, ...]

_BYTES_OF_AN_ELEMENT = 500


class Discriminant:
    """The dual of an even lattice, modulo it. ``generators`` and values carry the exponent."""

    def __init__(self, gram: Matrix) -> None:
        _, change, diagonal = pari(gram).matsnf(1)
        self.orders = [int(diagonal[i, i]) for i in range(gram.nrows()) if diagonal[i, i] != 1]
        self.exponent = lcm(*self.orders)
        smith = linalg.from_pari(change).transpose()
        self._to_smith = linalg.inverse(smith)[0]
        steps = [self.exponent // order for order in self.orders]
        self.generators = [row * step for row, step in zip(linalg.rows(smith), steps)]
        self._gram = linalg.plain_rows(linalg.restricted(gram, self.generators)) if steps else []

    def key(self) -> list[int]:
        """Enough for ``units`` and ``moved``."""
        return self.orders

    def units(self) -> list[Element]:
        return [
            tuple(int(i == j) for j in range(len(self.orders))) for i in range(len(self.orders))
        ]

    def elements(self) -> Iterator[Element]:
        """For those who keep something for each."""
        memory.reserve(_BYTES_OF_AN_ELEMENT * prod(self.orders), "listing the discriminant group")
        return linalg.box(self.orders)

    def element_of(self, scaled: Vector) -> Element:
        """The class of a dual vector that is given times the exponent."""
        entries = (scaled * self._to_smith).list()
        return tuple(
            int(x) * order // self.exponent % order for x, order in zip(entries, self.orders)
        )

    def lift(self, x: Element) -> Vector:
        """A dual vector in this class, times the exponent."""
        return linalg.combination(map(Integer, x), self.generators)

    def moved(self, x: Element, images: Sequence[Element]) -> Element:
        """Its image here by the homomorphism that gives the generators these images."""
        return tuple([sum(map(mul, x, c)) % n for c, n in zip(zip(*images), self.orders)])

    def action(self, g: Matrix) -> Action:
        """That of an isometry of the lattice."""
        return tuple(self.element_of(v * g) for v in self.generators)

    def gluing(self, other: Discriminant) -> list[Element] | None:
        """An isomorphism that negates the form: it glues the lattices to a unimodular one."""
        return next(self.isometries(other, -1), None)

    def product(self, x: Element, y: Element) -> int:
        return sum(a * sum(map(mul, row, y)) for a, row in zip(x, self._gram)) // self.exponent

    def isometries(self, other: Discriminant, sign: int) -> Iterator[list[Element]]:
        """The images of the generators, for each map that multiplies the form by ``sign``."""
        return self._extensions(other, sign, []) if self.orders == other.orders else iter(())

    @cached_property
    def _by_kind(self) -> dict[tuple[int, int], list[Element]]:
        found: dict[tuple[int, int], list[Element]] = {}
        for x in budget.checked(self.elements()):
            order = lcm(*(n // gcd(n, a) for n, a in zip(self.orders, x)))
            found.setdefault((order, self.product(x, x) % (2 * self.exponent)), []).append(x)
        return found

    def _next_images(self, other: Discriminant, sign: int, images: list[Element]) -> list[Element]:
        budget.check()
        modulus, (*earlier, unit) = self.exponent, self.units()[: len(images) + 1]
        wanted = [sign * self.product(unit, x) % modulus for x in earlier]
        kind = self.orders[len(images)], sign * self.product(unit, unit) % (2 * modulus)
        return [
            x
            for x in other._by_kind.get(kind, [])
            if all(other.product(x, y) % modulus == b for y, b in zip(images, wanted))
        ]

    def _extensions(
        self, other: Discriminant, sign: int, images: list[Element]
    ) -> Iterator[list[Element]]:
        if len(images) == len(self.orders):
            yield images
            return
        for x in self._next_images(other, sign, images):
            yield from self._extensions(other, sign, [*images, x])

    def n_isometries(self) -> int:
        """The product of the orbits' lengths in a chain of stabilizers."""
        starts = (self.units()[:i] for i in range(len(self.orders)))
        return prod(
            sum(any(self._extensions(self, 1, [*own, x])) for x in self._next_images(self, 1, own))
            for own in starts
        )

    def subgroup(self, actions: Iterable[Action]) -> Subgroup:
        group = Subgroup(self)
        for action in actions:
            group.add(action)
        return group


class Subgroup:
    """Of the isometries of a discriminant form. It starts trivial, and grows."""

    def __init__(self, form: Discriminant) -> None:
        self._form, self._elements = form, list(form.elements())
        self._number = {x: i for i, x in enumerate(self._elements, 1)}
        self._group: Any = None

    def order(self) -> int:
        return 1 if self._group is None else int(self._group.Size())

    def _permutation(self, action: Action) -> Any:
        from sage.libs.gap.libgap import libgap

        return libgap.PermList([self._number[self._form.moved(x, action)] for x in self._elements])

    def add(self, action: Action) -> bool:
        """Say whether that made it larger."""
        before, permutation = self.order(), self._permutation(action)
        known = permutation.Group() if self._group is None else self._group
        self._group = known.ClosureGroup(permutation)
        return self.order() > before

    def coset(self, action: Action) -> Action:
        """The same member for all in one right coset."""
        if self._group is None:
            return action
        least = self._group.CanonicalRightCosetElement(self._permutation(action))
        images = least.ListPerm(len(self._elements))
        return tuple(
            self._elements[int(images[self._number[x] - 1]) - 1] for x in self._form.units()
        )
