"""A totally real field with one chosen place, by Sage's and PARI's arithmetic [Coh1993]."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import count
from math import prod
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField

from ..._stopping import budget, guarded
from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix

# An element of ``Field.inner``, whose comparisons are exact, and refer to the chosen place.
Number = Any
# As PARI has it.
Ideal = Any


@lru_cache(maxsize=32)
def field_at(outer: Any, place: int) -> Field:
    return Field(outer, place)


@lru_cache(maxsize=32)
def pari_field(polynomial: Any) -> Any:
    bits = max(c.height().nbits() for c in polynomial.list())
    return pari(polynomial.list()).Polrev("y").nfinit(precision=128 + 4 * bits)


def signs(polynomial: Any, x: Any) -> list[int]:
    """At all places, in the order of the polynomial's roots."""
    if not x:
        return [0] * polynomial.degree()
    return list(map(int, pari_field(polynomial).nfeltsign(x)))


def _certified(polynomial: Any) -> Any:
    """Without the certificate, the classes and units rest on the Riemann hypothesis."""
    bnf = pari_field(polynomial).bnfinit(1)
    if not bnf.bnfcertify():
        raise ArithmeticError("PARI could not certify the class group and the units")
    return bnf


class Field:
    """``outer`` has a monic integral polynomial, and ``place`` counts its roots from the least."""

    def __init__(self, outer: Any, place: int) -> None:
        self.outer, self.place, self.polynomial = outer, place, outer.polynomial()
        self.degree: int = self.polynomial.degree()
        roots = sorted(self.polynomial.roots(AA, multiplicities=False))
        self.root = roots[place]
        self.inner = NumberField(self.polynomial, outer.variable_name(), embedding=self.root)
        # Rational numbers between the roots.
        self._gaps = list(map(_between, roots, roots[1:]))
        if sum(self.inner.gen() > gap for gap in self._gaps) != place:
            raise ArithmeticError("Sage does not tell the roots of this polynomial apart")
        self.nf = pari_field(self.polynomial)
        powers = [list(map(QQ, w.Vecrev(self.degree))) for w in self.nf.nf_get_zk()]
        self.basis: list[Number] = list(map(self.inner, powers))
        self._from_powers = linalg.rows((~matrix(QQ, powers)).change_ring(ZZ))
        # Row b of table a has the coordinates of the product of two elements of the basis.
        self.tables = [
            linalg.matrix([self.coordinates(a * b)[0] for b in self.basis]) for a in self.basis
        ]
        self._traces = [
            linalg.from_rows(
                [[Integer((a * b * c).trace()) for b in self.basis] for a in self.basis]
            )
            for c in self.basis
        ]
        self._idempotents: dict[int, Number] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return field_at, (self.outer, self.place)

    def inside(self, x: Any) -> Number:
        return x if self.outer is self.inner else self.inner(x.list())

    def outside(self, a: Number) -> Any:
        return a if self.outer is self.inner else self.outer(a.list())

    def element(self, coordinates: Sequence[Any]) -> Number:
        total = self.basis[0] * coordinates[0]
        for w, c in zip(self.basis[1:], coordinates[1:]):
            total += w * c
        return total

    def coordinates(self, a: Number) -> tuple[linalg.Vector, Integer]:
        """In the integral basis, with a common denominator that may not be the least."""
        entries = a.list()
        denominator = prod({x.denominator() for x in entries})
        whole = [x.numerator() * (denominator // x.denominator()) for x in entries]
        v = linalg.combination(whole, self._from_powers)
        common = linalg.content(v).gcd(denominator)
        return linalg.divided(v, common), denominator // common

    def trace_form(self, a: Number) -> tuple[Matrix, Integer]:
        """The traces of ``a`` times two elements of the basis, and their denominator."""
        v, denominator = self.coordinates(a)
        return linalg.combination(v.list(), self._traces), denominator

    def to_pari(self, a: Number) -> Any:
        return pari(a.list()).Polrev("y")

    def from_pari(self, x: Any) -> Number:
        return self.element(list(map(QQ, self.nf.nfalgtobasis(x))))

    def signs(self, a: Number) -> list[int]:
        return signs(self.polynomial, self.to_pari(a))

    def with_signs(self, wanted: Sequence[int]) -> Number:
        """An integer of the field with these signs."""
        x, changes = self.inner.gen(), zip(self._gaps, wanted, wanted[1:])
        factors = (x * gap.denominator() - gap.numerator() for gap, a, b in changes if a != b)
        return prod(factors, start=self.inner(wanted[-1]))

    def square_root(self, a: Number) -> Number | None:
        """The positive one, if it lies in the field."""
        roots = self.nf.nfroots(pari([-self.to_pari(a), 0, 1]).Polrev("x"))
        return max(map(self.from_pari, roots), default=None)

    def real(self, a: Number, bits: int) -> Any:
        """To so many significant bits, however much the terms cancel."""
        for precision in (bits + (64 << i) for i in count()):
            intervals = RealIntervalField(precision)
            value, x = intervals(0), self.root.interval(intervals)
            for coefficient in reversed(a.list()):
                value = value * x + intervals(coefficient)
            if not a or (not value.contains_zero() and value.relative_diameter() << bits < 1):
                return value.center().numerical_approx(prec=bits)

    def idempotent(self, bits: int) -> Number:
        """Within 2^-bits of 1 at the chosen place, and about as small at the others."""
        precision, x = bits, self.polynomial.parent().gen()
        while bits not in self._idempotents:
            near = self.real(self.inner.gen(), precision).exact_rational()
            quotient = self.polynomial // (x - near)
            # Powers of two keep the denominator short.
            scale = self.real(self.inner(1 / (quotient(near) or QQ(1))), precision).exact_rational()
            if abs((e := self.inner(quotient * scale)) - 1) * 2**bits < 1:
                self._idempotents[bits] = e
            precision += 16
        return self._idempotents[bits]

    @cached_property
    def bnf(self) -> Any:
        return guarded(self.nf.disc() > 10**6, _certified, self.polynomial)

    @cached_property
    def units(self) -> list[Number]:
        """Fundamental ones."""
        return list(map(self.from_pari, self.bnf.bnf_get_fu()))

    def generator(self, ideal: Ideal) -> Number | None:
        exponents, generator = self.bnf.bnfisprincipal(ideal, 3)
        return None if any(exponents) else self.from_pari(generator)

    def class_of(self, ideal: Ideal) -> tuple[int, ...]:
        return tuple(map(int, self.bnf.bnfisprincipal(ideal, 0)))

    @cached_property
    def least_ideals(self) -> dict[tuple[int, ...], Ideal]:
        """In each class: by the norm, and then by the Hermite form in the generator's powers."""
        found: dict[tuple[int, ...], Ideal] = {}
        for bound in (4**i for i in count()):
            for alike in self.nf.ideallist(bound):
                budget.check()
                for ideal in sorted(alike, key=self._hermite_form):
                    found.setdefault(self.class_of(ideal), ideal)
            if len(found) == self.bnf.bnf_get_no():
                break
        return found

    def _hermite_form(self, ideal: Ideal) -> list[Integer]:
        powers = matrix(QQ, [self.from_pari(column).list() for column in ideal])
        return (powers * self.polynomial.discriminant()).change_ring(ZZ).hermite_form().list()

    def positive_multiples(self, a: Number) -> Iterator[Number]:
        """The totally positive ones by units, up to their squares."""
        return (a * unit for unit in self._by_signs.get(tuple(self.signs(a)), []))

    @cached_property
    def _by_signs(self) -> dict[tuple[int, ...], list[Number]]:
        units = [self.inner(1), self.inner(-1)]
        for unit in self.units:
            units += [unit * other for other in units]
        found: dict[tuple[int, ...], list[Number]] = {}
        for unit in budget.checked(units):
            found.setdefault(tuple(self.signs(unit)), []).append(unit)
        return found

    def balancing_unit(self, a: Number) -> Number:
        """One whose square makes the conjugates of ``a`` about equally large."""
        best, steps = self.inner(1), [u for unit in self.units for u in (unit, ~unit)]

        def size(unit: Number) -> tuple[Any, ...]:
            return ((a * unit**2) ** 2).trace(), -abs(unit * unit * a)

        while (better := min([best, *(best * step for step in steps)], key=size)) != best:
            budget.check()
            best = better
        return abs(best)


def _between(low: Any, high: Any) -> Any:
    for denominator in (Integer(2) ** i for i in count()):
        if (middle := ((low * denominator).floor() + 1) / denominator) < high:
            return middle
