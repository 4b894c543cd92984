"""
The kinds of roots over a field, and their constraint lattices, after §2 of [All2021].

A mirror has one *root* up to sign: its coordinates generate the least ideal of their class, and
its norm is the chosen one among its multiples by squares of units.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.integer import Integer

from ..._stopping import budget, guarded
from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Matrix, Vector
from .field import Ideal, Number, pari_field
from .form import FieldForm


class Kind(NamedTuple):
    """
    The vectors of this ``norm`` in the span of ``basis`` have integral reflections. The roots are
    those whose coordinates generate an ideal of the norm ``content``. On them ``trace`` is the
    degree times ``scale``.
    """

    norm: Number
    content: Integer
    basis: list[Vector]
    trace: Form
    scale: Integer


def _elementary_divisors(polynomial: Any, gram: Any) -> list[tuple[Any, list[int]]]:
    """The primes of twice the determinant, each with the valuations of the divisors."""
    nf, ones = pari_field(polynomial), [1] * len(gram)
    divisors = nf.nfsnf([gram, ones, ones])
    primes = nf.idealfactor(nf.idealmul(2, divisors[0]))[0]
    return [(p, [int(nf.idealval(ideal, p)) for ideal in divisors]) for p in primes]


class FieldRoots(FieldForm):
    """
    ``own`` is the Gram matrix over the field. The norms that users see are ``factor`` times ours,
    and ``allowed`` ones are totally positive.
    """

    primes = None

    def __init__(
        self, form: FieldForm, own: Matrix, factor: Number, allowed: Sequence[Number] | None
    ) -> None:
        super().__init__(form.field, form.forms, form.actions)
        self._own, self._factor = own, factor
        self.allowed = None if allowed is None else frozenset(allowed)
        self.long_searches: dict[Any, Any] = {}
        field = self.field
        entries = pari.matrix(self.rank, self.rank, list(map(field.to_pari, own.list())))
        self.determinant = field.from_pari(entries.Mod(field.nf.nf_get_pol()).matdet())
        is_long = abs(self.determinant.norm()) > 10**30 or self.rank > 12
        self._divisors = guarded(is_long, _elementary_divisors, field.polynomial, entries)
        self.kinds = sorted(self._kinds(allowed), key=lambda kind: (kind.norm.norm(), kind[:2]))
        self.norms = [kind.norm for kind in self.kinds]

    def with_all_norms(self) -> FieldRoots:
        return FieldRoots(self, self._own, self._factor, None)

    def _kinds(self, allowed: Sequence[Number] | None) -> Iterator[Kind]:
        """At an odd prime, a root splits off, so its norm has the valuation of a divisor."""
        field, nf = self.field, self.field.nf
        choices = [
            range(min(own), max(own) + int(p.pr_get_e()) + 1)
            if p.pr_get_p() == 2
            else sorted({*own})
            for p, own in self._divisors
        ]
        for exponents, content in product(product(*choices), field.least_ideals.values()):
            budget.check()
            primes = [content, *(p for p, _ in self._divisors)]
            generator = field.generator(nf.idealfactorback(primes, [2, *exponents]))
            for norm in field.positive_multiples(generator) if generator else ():
                if allowed is None:
                    norm *= field.balancing_unit(norm * self._factor) ** 2
                else:
                    norm = next((n for n in allowed if self._unit_root(n / norm)), None)
                if norm and self._is_possible(kind := self._kind(norm, content), exponents):
                    yield kind

    def _unit_root(self, a: Number) -> Number | None:
        return self.field.square_root(a) if a.norm() == 1 and a.is_integral() else None

    def _kind(self, norm: Number, content: Ideal) -> Kind:
        field, size = self.field, self.gram.nrows()
        conditions = []
        for a in map(field.from_pari, content):
            # The products with the lattice, times 2a / norm, are integers.
            coordinates, denominator = field.coordinates(2 * a / norm)
            table = linalg.combination(coordinates.list(), field.tables).transpose()
            forms = [linalg.combination(row.list(), self.forms) for row in linalg.rows(table)]
            conditions += [(form, denominator) for form in forms]
        for a in map(field.from_pari, field.nf.idealinv(content)):
            coordinates, denominator = field.coordinates(a)
            conditions.append((linalg.combination(coordinates.list(), self.actions), denominator))
        modulus = Integer(1).lcm(pari([d for _, d in conditions]).lcm())
        columns = [pari(m * (modulus // d)) for m, d in conditions if d > 1] or [pari.matid(size)]
        inverse, denominator = linalg.inverse(
            linalg.from_pari(pari(columns).matconcat().mathnfmodid(modulus))
        )
        basis = linalg.rows(linalg.divided_matrix(inverse * modulus, denominator))
        return Kind(norm, Integer(field.nf.idealnorm(content)), basis, *self.trace(~norm))

    def _is_possible(self, kind: Kind, exponents: Sequence[int]) -> bool:
        """Two local tests. A kind that passes may still have no root."""
        field, nf = self.field, self.field.nf
        values = [self.norm(v) / kind.norm for v in kind.basis]
        for (p, valuations), exponent in zip(self._divisors, exponents):
            lowest = min(map(field.to_pari, values), key=lambda a: nf.idealval(a, p))
            if p.pr_get_p() == 2:
                # At the least scale, the norms of a basis generate those of all.
                if nf.idealval(lowest, p) > 0 and exponent <= min(valuations):
                    return False
            elif valuations.count(exponent) == 1 and not nf.nfislocalpower(p, lowest, 2):
                return False
        return True

    def content(self, v: Vector) -> Integer:
        """The norm of the ideal that the coordinates generate."""
        return Integer(pari(linalg.matrix(self.multiples(v))).mathnf().matdet())

    def root_on(self, v: Vector) -> Vector | None:
        if (norm := self.norm(v)) <= 0 or self.reflection(v) is None:
            return None
        for kind in self.kinds:
            ratio = self.field.square_root(kind.norm / norm)
            root = ratio and self.times(v, ratio)
            if root and self.content(root) == kind.content and _lies_in(root, kind.basis):
                return root
        return None

    def is_root(self, v: Vector) -> bool:
        root = self.root_on(v)
        return root is not None and bool(self._unit_root(self.norm(v) / self.norm(root)))

    def through(self, point: Vector) -> Iterator[Vector]:
        """All roots whose mirrors contain a timelike point."""
        for kind in self.kinds:
            budget.check()
            lattice = DefiniteLattice(kind.trace, self.orthogonal([point], kind.basis))
            for v in lattice.vectors(kind.scale * self.field.degree, point * linalg.ZERO):
                if self.has_kind(v, kind):
                    yield v

    def has_kind(self, v: Vector, kind: Kind) -> bool:
        """For a vector of its lattice."""
        return self.norm(v) == kind.norm and self.content(v) == kind.content


def _lies_in(v: Vector, basis: list[Vector]) -> bool:
    inverse, denominator = linalg.inverse(linalg.matrix(basis))
    return not linalg.content(v * inverse) % denominator
