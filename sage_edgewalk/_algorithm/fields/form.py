"""A form over a totally real field, on its lattice over Z: the restriction of scalars [OMe1963]."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

import numpy
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from ..paper.s2_roots import RootForm
from .field import Field, Number


def restriction(field: Field, gram: Matrix) -> tuple[list[Matrix], list[Matrix]]:
    """
    For a matrix of integers of the field, in the basis of the products of its own basis with that
    of the field: the coordinates of the form, and the multiplications by the field's basis.
    """
    rank, degree = gram.nrows(), field.degree
    linalg.reserve_matrix(rank * degree, rank * degree**2)
    entries = linalg.plain_rows(linalg.matrix([field.coordinates(a)[0] for a in gram.list()]))
    coordinates = numpy.array(entries, dtype=object).reshape(rank, rank, degree)
    triples = [[linalg.plain_rows(a * c) for a in field.tables] for c in field.tables]
    products = numpy.tensordot(coordinates, numpy.array(triples, dtype=object), 1)
    forms = products.transpose(4, 0, 2, 1, 3).reshape(degree, rank * degree, -1)
    one: Any = numpy.eye(rank, dtype=int)
    actions = [numpy.kron(one, linalg.plain_rows(table)) for table in field.tables]
    return [linalg.from_rows(m.tolist()) for m in forms], [
        linalg.from_rows(m.tolist()) for m in actions
    ]


def traced(field: Field, forms: list[Matrix], a: Number) -> tuple[Matrix, Integer]:
    """The trace of ``a`` times the form, and its denominator."""
    traces, denominator = field.trace_form(a)
    return linalg.combination(traces.row(0).list(), forms), denominator


class Covector:
    """Inner products with one vector, by their coordinates."""

    def __init__(self, field: Field, parts: list[Vector]) -> None:
        self._field, self.parts = field, parts

    def dot_product(self, v: Vector) -> Number:
        return self._field.element([part.dot_product(v) for part in self.parts])

    def __neg__(self) -> Covector:
        return Covector(self._field, [-part for part in self.parts])


class FieldForm(RootForm):
    """
    It is Lorentzian at the field's place, and positive definite at the others. ``rank`` and
    all products are over the field, and ``gram`` is the trace of the form.
    """

    is_rational = False

    def __init__(self, field: Field, forms: list[Matrix], actions: list[Matrix]) -> None:
        super().__init__(traced(field, forms, field.inner(1))[0])
        self.field, self.forms, self.actions = field, forms, actions
        self.rank //= field.degree

    def covector(self, v: Vector) -> Covector:
        return Covector(self.field, [v * form for form in self.forms])

    def dot(self, v: Vector, w: Vector) -> Number:
        return self.covector(v).dot_product(w)

    def norm(self, v: Vector) -> Number:
        return self.dot(v, v)

    def products(self, vectors: Sequence[Vector]) -> Matrix:
        size, covectors = len(vectors), map(self.covector, vectors)
        linalg.reserve_matrix(size, size)
        entries = [covector.dot_product(v) for covector in covectors for v in vectors]
        return matrix(self.field.inner, size, size, entries)

    def column(self, v: Vector) -> Matrix:
        return linalg.matrix(self.covector(v).parts).transpose()

    def numbers(self, products: Matrix) -> list[Number]:
        entries, degree = products.list(), self.field.degree
        return [self.field.element(entries[i : i + degree]) for i in range(0, len(entries), degree)]

    def real(self, a: Number) -> Any:
        return self.field.real(a, 53)

    def multiples(self, v: Vector) -> list[Vector]:
        """By the field's basis."""
        return [v * action for action in self.actions]

    def _fraction(
        self, coefficients: Iterable[Number], vectors: Sequence[Vector]
    ) -> tuple[Vector, Integer]:
        terms = list(map(self.field.coordinates, coefficients))
        common = Integer(prod({denominator for _, denominator in terms}))
        whole = [x * (common // denominator) for c, denominator in terms for x in c.list()]
        return linalg.combination(whole, [w for v in vectors for w in self.multiples(v)]), common

    def combination(self, coefficients: Iterable[Number], vectors: Sequence[Vector]) -> Vector:
        total = self._fraction(coefficients, vectors)[0]
        return total and linalg.primitive(total)

    def times(self, v: Vector, a: Number) -> Vector | None:
        """None if the product leaves the lattice."""
        product, denominator = self._fraction([a], [v])
        return (
            None if linalg.content(product) % denominator else linalg.divided(product, denominator)
        )

    def reflect(self, v: Vector, root: Vector) -> Vector:
        covector = self.covector(root)
        return v - self.times(root, 2 * covector.dot_product(v) / covector.dot_product(root))

    def endomorphism(self, terms: Iterable[tuple[Vector, Number, Vector]]) -> Matrix | None:
        """The identity plus ``v -> (v.u) a w`` for each ``(u, a, w)``, if that is integral."""
        total, common = linalg.identity(self.gram.nrows()), linalg.ONE
        for u, a, w in terms:
            image, denominator = self._fraction([a], [w])
            term = self.column(u) * linalg.matrix(self.multiples(image))
            total, common = total * denominator + term * common, common * denominator
        return None if total.gcd() % common else linalg.divided_matrix(total, common)

    def reflection(self, root: Vector) -> Matrix:
        return self.endomorphism([(root, -2 / self.norm(root), root)])

    def orthogonal(self, vectors: Sequence[Vector], basis: Sequence[Vector]) -> list[Vector]:
        """A basis over Z of what is orthogonal to ``vectors`` in the span of ``basis``."""
        if not vectors:
            return list(basis)
        covectors = [part for v in vectors for part in self.covector(v).parts]
        values, changed = linalg.hermite_basis(covectors, basis)
        return changed[: len(basis) - len(values)]

    def independent(self, vectors: Iterable[Vector]) -> list[Vector]:
        """Those that are no combinations of earlier ones over the field."""
        found, normals = [], linalg.identity(self.gram.nrows())
        for v in vectors:
            if v * normals:
                found.append(v)
                if len(found) == self.rank:
                    break
                span = linalg.matrix([w for u in found for w in self.multiples(u)])
                normals = linalg.matrix(linalg.rational_kernel(span)).transpose()
        return found

    def complement(self, vectors: Sequence[Vector]) -> list[Vector]:
        """A basis over the field, which need not be one of the lattice."""
        parts = [part for v in vectors for part in self.covector(v).parts]
        return self.independent(linalg.kernel(parts, self.gram.nrows()))

    def trace(self, a: Number) -> tuple[Form, Integer]:
        """Of ``a`` times the form, times a denominator; and that."""
        gram, denominator = traced(self.field, self.forms, a)
        return Form(gram), denominator
