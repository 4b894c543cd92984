"""
Corners over a field, which are never ideal ([All2021], §6), and their equivalence.

A corner's vector is a rational multiple of the cross product of its simple roots. So an isometry
that carries one corner to another carries its vector to the other's too.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import combinations
from operator import attrgetter
from typing import Any

import numpy
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix, Vector
from ..arithmetic.orbits import Permutation
from ..paper.s5_coxeter import pieces_of, strength_of
from ..paper.s5_diagrams import Component, Shape, roots_of
from ..paper.s9_edge import Arrival, Departure
from ..tiling.configurations import Configuration, hashed, mixed
from ..walk.corners import OrdinaryCorner
from .field import Number
from .roots import FieldRoots

Products = tuple[tuple[Number, ...], ...]


class FieldComponent(Component):
    """With the inner ``products`` of its roots."""

    def __init__(self, shape: Shape, roots: list[Vector], products: Products) -> None:
        norms = tuple(sorted(row[i] for i, row in enumerate(products)))
        super().__init__(shape, norms, roots)
        self.products = products

    def without(self, node: int) -> list[Component]:
        if node not in self._parts:
            self._parts[node] = _parts(self.shape.without(node), self.roots, self.products)
        return self._parts[node]


def _parts(pieces: Any, roots: Sequence[Vector], products: Any) -> list[Component]:
    return [
        FieldComponent(
            shape, [roots[i] for i in own], tuple(tuple(products[i][j] for j in own) for i in own)
        )
        for shape, own in pieces
    ]


def components_of(form: FieldRoots, simple: Sequence[Vector]) -> list[Component]:
    stacked = linalg.matrix(simple)
    products = [form.numbers(stacked * form.column(root)) for root in simple]
    strengths = [
        (i, j, strength_of(products[i][j], products[i][i] * products[j][j]))
        for i, j in combinations(range(len(simple)), 2)
        if products[i][j]
    ]
    return _parts(pieces_of(len(simple), strengths), simple, products)


@lru_cache(maxsize=1024)
def _inverse(field: Any, products: Products) -> Matrix:
    return ~matrix(field, products)


def arrival_with(form: FieldRoots, point: Vector, simple: list[Vector]) -> Arrival:
    """For any multiples of the corner and of its simple roots."""
    simple = list(map(form.root_on, simple))
    square = form.determinant * form.products(simple).det() / form.norm(point)
    vector = form.combination([form.field.square_root(square)], [point])
    return Arrival(vector, components_of(form, simple))


class FieldFrame:
    """As ``Frame``. It is compared over Z, by all multiples of its vectors by the field's basis."""

    def __init__(self, form: FieldRoots, vector: Vector, components: Iterable[Component]) -> None:
        self.form, self.heads = form, [vector]
        self.components: list[Any] = sorted(components, key=attrgetter("label"))
        self.roots = roots_of(self.components)
        self.invariant = form.norm(vector)

    def labels(self) -> tuple[Any, ...]:
        return tuple(component.label for component in self.components)

    @cached_property
    def _configuration(self) -> Configuration:
        size, degree = self.form.rank, self.form.field.degree
        products: Any = numpy.zeros((size, size), dtype=numpy.uint64)
        start = 0
        for own in self.components:
            end = start + len(own.roots)
            values = hashed(_hash(a) for row in own.products for a in row)
            products[start:end, start:end], start = values.reshape(end - start, -1), end
        products += mixed(numpy.eye(size, dtype=numpy.uint64))
        places = hashed(range(degree * degree)).reshape(degree, degree)
        bonds = mixed(products[:, None, :, None] + places[None, :, None, :]).reshape(
            size * degree, -1
        )
        vectors = linalg.matrix(
            [w for v in self.roots + self.heads for w in self.form.multiples(v)]
        )
        return Configuration(self.form.gram, vectors, 0, bonds, bonds.diagonal().copy())

    def _permutation(self, other: FieldFrame, g: Matrix) -> Permutation:
        if any(g * action != action * g for action in self.form.actions[1:]):
            raise ArithmeticError("an isometry between corners is not linear over the field")
        return tuple(other.roots.index(root * g) for root in self.roots)

    def match(self, other: FieldFrame) -> tuple[Matrix, Permutation] | None:
        g = self._configuration.isometry_onto(other._configuration)
        return None if g is None else (g, self._permutation(other, g))

    def stabilizer(self) -> tuple[list[Permutation], list[Matrix], Integer]:
        _, matrices, order = self._configuration.symmetries()
        return [self._permutation(self, g) for g in matrices], matrices, Integer(order)


def _hash(a: Number) -> int:
    """Python's own has hash(-1) == hash(-2)."""
    return hash(tuple((abs(x), x < 0) for x in a.list()))


class FieldCorner(OrdinaryCorner):
    def edge(self, exit: int) -> Departure:
        """Its direction is a rational multiple of a dual root, as the cross products require."""
        frame: Any = self.frames[0]
        for index, own in enumerate(frame.components):
            if exit < own.shape.rank:
                weights = -_inverse(frame.form.field.inner, own.products).row(exit)
                rest = frame.components[:index] + own.without(exit) + frame.components[index + 1 :]
                return Departure(self.vector, frame.form.combination(weights, own.roots), rest)
            exit -= own.shape.rank
        raise IndexError("no such edge")
