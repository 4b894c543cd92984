"""A certificate's lattice over a totally real field, and the mirrors that meet a segment."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count, product
from math import prod
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField

from ._integers import Lattice, integer_zeros, need, rows_within, sign_changes

_TERM = r"(?:([0-9]+(?:/[1-9][0-9]*)?)(\*x(?:\^([0-9]{1,2}))?)?|(x)(?:\^([0-9]{1,2}))?)"
_LARGEST_DEGREE = 12


def _polynomial(text: Any) -> Any:
    is_plain = isinstance(text, str) and re.fullmatch(rf"-?{_TERM}(?:[-+]{_TERM})*", text)
    need(is_plain, f"{repr(text)[:40]} stands for a number, and is no polynomial in x")
    x, terms = QQ["x"].gen(), re.findall(rf"(-?){_TERM}", text)
    return sum(
        QQ(sign + (factor or "1")) * x ** (int(power or own or 1) if times or bare else 0)
        for sign, factor, times, power, bare, own in terms
    )


class FieldLattice(Lattice):
    """The field is embedded at the Lorentzian place, and the form has signature (n,1) there."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        polynomial, self.rank = _polynomial(data["field"]), len(data["gram"])
        need(self.rank >= 2, "the rank is less than 2")
        need(2 <= polynomial.degree() <= _LARGEST_DEGREE, "the field's degree is out of range")
        need(polynomial.is_monic() and polynomial.denominator() == 1, "x is no algebraic integer")
        self._places = polynomial.roots(AA, multiplicities=False)
        is_real = polynomial.is_irreducible() and len(self._places) == polynomial.degree()
        need(is_real, "the polynomial gives no totally real field")
        self._field = NumberField(polynomial, "x")
        gram = self.matrix(data["gram"])
        need(gram.is_symmetric() and gram.det(), "the Gram matrix is no nondegenerate form")
        counts = list(map(sign_changes, zip(*map(self._signs, (-gram).charpoly().list()))))
        indefinite = [i for i, count in enumerate(counts) if 0 < count < self.rank]
        need(len(indefinite) == 1, "the form is not indefinite at exactly one place")
        negative = counts.pop(place := indefinite[0])
        need(negative in (1, self.rank - 1), "the lattice is not Lorentzian")
        sign = 1 if negative == 1 and (self.rank > 2 or 0 in counts) else -1
        self._signs_of_norms = [-sign if count else sign for count in counts]
        self._signs_of_norms.insert(place, 1)
        self._root = self._places[place]
        self._field = NumberField(polynomial, "x", embedding=self._root)
        self.gram, norms = sign * self.matrix(data["gram"]), data["root_norms"]
        self.allowed = None if norms is None else set(map(abs, self._numbers(norms, None)))

    def _signs(self, a: Any) -> list[int]:
        return [a.polynomial()(root).sign() for root in self._places]

    def _numbers(self, entries: Any, length: int | None) -> list[Any]:
        need(isinstance(entries, (list, tuple)), "a list was expected")
        need(length in (None, len(entries)), "a vector or a matrix has the wrong size")
        numbers = [self._field(_polynomial(text)) for text in entries]
        need(all(a.is_integral() for a in numbers), "a number is not an algebraic integer")
        return numbers

    def vector(self, entries: Any) -> Any:
        return vector(self._field, self._numbers(entries, self.rank))

    def matrix(self, rows: Any) -> Any:
        entries = [a for row in rows for a in self._numbers(row, self.rank)]
        return matrix(self._field, len(rows), self.rank, entries)

    def negative_squares(self, gram: Any) -> int:
        return sign_changes([c.sign() for c in (-gram).charpoly().list()])

    def is_root(self, v: Any) -> bool:
        norm = self.dot(v, v)
        if norm <= 0 or not all((2 * a * b / norm).is_integral() for a in v * self.gram for b in v):
            return False
        if self.allowed is None:
            return True
        ratios = (n / norm for n in self.allowed)
        is_allowed = any(a.norm() == 1 and a.is_integral() and a.is_square() for a in ratios)
        return is_allowed and self._field.ideal(v.list()) in self._least_ideals

    @cached_property
    def _least_ideals(self) -> list[Any]:
        field = self._field
        classes, found = field.class_group(proof=True), dict[Any, Any]()

        def hermite_form(ideal: Any) -> list[Any]:
            rows = matrix(QQ, [a.list() for a in ideal.basis()]) * field.polynomial().discriminant()
            return rows.change_ring(ZZ).hermite_form().list()

        for norm in count(1):
            for ideal in sorted(field.ideals_of_bdd_norm(norm)[norm], key=hermite_form):
                found.setdefault(classes(ideal).exponents(), ideal)
            if len(found) == classes.order():
                break
        return list(found.values())

    def constraint_lattices(self, primes: Any) -> dict[Any, Any]:
        """
        For a norm and the ideal of a root's coordinates, a basis over Z of the lattice that has
        such roots. The norm over the ideal's square divides twice the exponent.
        """
        field, dual = self._field, ~self.gram
        units = [field(u) for u in field.unit_group(proof=True).gens_values()]
        signed = [(u, self._signs(u)) for u in map(prod, product(*((field(1), u) for u in units)))]
        powers = [[p**k for k in range(e + 1)] for p, e in (2 / field.ideal(dual.list())).factor()]

        def span(ideal: Any, rows: Any) -> Any:
            spanning = [
                [c for x in a * row for c in x.list()] for a in ideal.basis() for row in rows
            ]
            return matrix(QQ, spanning).row_module(ZZ)

        found = {}
        for content, *factors in product(self._least_ideals, *powers):
            if not (ideal := content**2 * prod(factors)).is_principal(proof=True):
                continue
            generator = ideal.gens_reduced(proof=True)[0]
            wanted = [a * b for a, b in zip(self._signs(generator), self._signs_of_norms)]
            both = span(content, dual**0).intersection(span(generator / (2 * content), dual))
            numbers = [
                field(own.list())
                for own in matrix(QQ, both.basis_matrix().list(), ncols=field.degree())
            ]
            for unit in (unit for unit, signs in signed if signs == wanted):
                found[generator * unit, content] = matrix(field, numbers, ncols=self.rank)
        return found

    def mirrors_meeting(self, constraints: dict[Any, Any], x: Any, y: Any) -> Iterator[Any]:
        points, degree = self.waypoints(x, y, 2), self._field.degree()
        pieces = [
            (p * self.gram, q * self.gram, self._weight(p, q)) for p, q in zip(points, points[1:])
        ]
        for (norm, _), basis in constraints.items():
            traces = (basis * self.gram * basis.T / norm).apply_map(lambda a: a.trace(), QQ)
            change = traces.change_ring(QQ) ** 0
            for *covectors, own in pieces:
                weight = own / norm
                u, w = (matrix(QQ, [a.list() for a in basis * v]) for v in covectors)
                powers = [(weight * self._field.gen() ** k).trace() for k in range(2 * degree)]
                mixed = u * matrix(QQ, [powers[k : k + degree] for k in range(degree)]) * w.T
                form = traces + (mixed + mixed.T) / 2
                reduced = change * form * change.T
                step = pari(reduced * reduced.denominator()).qflllgram(1).mattranspose()
                need(step.nrows() == step.ncols() and abs(step.matdet()) == 1, "a reduction failed")
                change = matrix(ZZ, step.sage()) * change
                for z in _with_trace(change * form * change.T, change * traces * change.T, degree):
                    root = z * change * basis
                    if self.dot(root, x) * self.dot(root, y) <= 0 and self.is_root(root):
                        yield root

    def _weight(self, p: Any, q: Any) -> Any:
        """About -2 / p.q at the Lorentzian place, and so small at the others that they add 1/8."""
        polynomial, product = self._field.polynomial(), self.dot(p, q)
        for bits in (64 << i for i in count()):
            near = self._root.interval(RealIntervalField(bits)).center().exact_rational()
            quotient = polynomial // (polynomial.parent().gen() - near)
            weight = self._field(quotient / quotient(near)) * -2 / product.polynomial()(near)
            error = weight**2 * self.dot(p, p) * self.dot(q, q)
            if abs(weight * product + 2) < QQ(2) ** -20 and (error.trace() - error) * 1024 < 1:
                return weight


def _with_trace(form: Any, traces: Any, degree: int) -> Iterator[Any]:
    """The vectors with this trace, among those where the form is at most 1/8 more."""
    size, scale = form.nrows(), 2**24
    # Rounding and then subtracting the size makes the form smaller, and its numbers short.
    while min((squares := _squares(form, scale)).diagonal()) <= 0:
        need(scale.bit_length() < 2**16, "a form that should be definite is not")
        scale *= scale
    first = vector(ZZ, size, {0: 1}).dense_vector()
    room = scale * (degree + QQ(1) / 8)
    for row in rows_within([list(r) for r in squares], [ZZ(0)] * size, room):
        base = vector(ZZ, row)
        a, b, c = traces[0, 0], traces[0] * base, base * traces * base - degree
        if a or b or c:
            yield from (base + z * first for z in integer_zeros(a, b, c))
        else:
            middle, reach = -(squares[0] * base).floor(), (room / squares[0, 0]).floor().isqrt() + 2
            yield from (base + z * first for z in range(middle - reach, middle + reach))


def _squares(form: Any, scale: int) -> Any:
    rounded = (form * scale).apply_map(lambda a: a.floor(), ZZ) - form.nrows()
    return pari(rounded).qfgaussred().sage()
