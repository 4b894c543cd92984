"""A certificate's lattice over Z, and the mirrors that meet a segment."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from math import gcd
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ


def need(condition: Any, failure: str) -> None:
    if not condition:
        raise ValueError(f"the certificate is not valid: {failure}") from None


def integers(entries: Any, length: int | None = None) -> list[Any]:
    need(isinstance(entries, (list, tuple)), "a list was expected")
    need(length in (None, len(entries)), "a vector or a matrix has the wrong size")
    for x in entries:
        digits = isinstance(x, str) and re.fullmatch("-?[0-9]+", x)
        if type(x) not in (int, type(ZZ(0))) and not digits:
            need(False, f"{repr(x)[:40]} stands for a number, and is not an integer")
    return [ZZ(x, 10) if isinstance(x, str) else ZZ(x) for x in entries]


def sign_changes(signs: Iterable[int]) -> int:
    """By Descartes' rule, these count the positive roots of a polynomial whose roots are real."""
    own = list(filter(None, signs))
    return sum(a != b for a, b in zip(own, own[1:]))


class Lattice:
    """The form, made primitive and of signature (n,1), and the allowed norms at that scale."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.rank = len(data["gram"])
        need(self.rank >= 2, "the rank is less than 2")
        gram = self.matrix(data["gram"])
        need(gram.is_symmetric() and gram.det(), "the Gram matrix is no nondegenerate form")
        negative, scale = self.negative_squares(gram), gram.gcd()
        need(negative in (1, self.rank - 1), "the lattice is not Lorentzian")
        norms = data["root_norms"]
        # In rank 2, version 2 is for the roots of negative norm.
        if data["version"] == 2:
            need(self.rank == 2 and max(integers(norms), default=0) < 0, "it has no negative norms")
        sign = 1 if negative == 1 and data["version"] == 1 else -1
        self.gram = (gram / (sign * scale)).change_ring(ZZ)
        self.allowed = None if norms is None else {abs(n) / scale for n in integers(norms)}

    def vector(self, entries: Any) -> Any:
        return vector(ZZ, integers(entries, self.rank))

    def matrix(self, rows: Any) -> Any:
        entries = [x for row in rows for x in integers(row, self.rank)]
        return matrix(ZZ, len(rows), self.rank, entries)

    def dot(self, v: Any, w: Any) -> Any:
        return (v * self.gram).dot_product(w)

    def isometry(self, rows: Any, future: Any) -> Any:
        g = self.matrix(rows)
        need(g * self.gram * g.transpose() == self.gram, "a symmetry is not an isometry")
        need(self.dot(future * g, future) < 0, "a symmetry exchanges the light cones")
        return g

    def is_root(self, v: Any) -> bool:
        norm = self.dot(v, v)
        allowed = norm > 0 and (self.allowed is None or norm in self.allowed)
        return allowed and gcd(*v) == 1 and 2 * gcd(*(v * self.gram)) % norm == 0

    def constraint_lattices(self, primes: Any) -> dict[Any, Any]:
        """For each divisor N of twice the exponent, a basis of the x with x.L in (N/2)Z."""
        smith, basis, _ = self.gram.smith_form()
        divisors = [abs(d) for d in smith.diagonal()]
        top = 2 * max(divisors)
        if self.allowed is None:
            norms = [ZZ(1)]
            for p in set(integers(primes)):
                need(p.is_prime(proof=True), f"{p!s} is not prime")
                norms = [n * p**a for n in norms for a in range(top.valuation(p) + 1)]
            need(top in norms, "a prime that divides twice the determinant is missing")
        else:
            norms = [ZZ(n) for n in self.allowed if n and n in ZZ and top % ZZ(n) == 0]
        return {
            n: matrix([b * (n // n.gcd(2 * d)) for b, d in zip(basis, divisors)]) for n in norms
        }

    def negative_squares(self, gram: Any) -> int:
        # The default, LinBox, gets some small matrices wrong in Sage 9.5.
        return sign_changes(c.sign() for c in (-gram).charpoly(algorithm="flint").list())

    def waypoints(self, x: Any, y: Any, bits: int) -> list[Any]:
        """Points of the segment, a bounded distance apart."""
        xx, xy, yy = self.dot(x, x), self.dot(x, y), self.dot(y, y)
        points, weight = [x], -xx
        # A mirror that misses the cusp y misses the points p with -p^2 > 4 (p.y)^2.
        while -yy * weight < xy**2 if yy else -self.dot(points[-1], points[-1]) <= 4 * xy**4:
            points.append(-xy * x + weight * y)
            weight *= 1 << bits
        return points + [y] * bool(yy)

    def mirrors_meeting(self, constraints: dict[Any, Any], x: Any, y: Any) -> Iterator[Any]:
        """The roots whose mirrors meet the segment; of parallel ones, those nearest to ``x``."""
        points = self.waypoints(x, y, max(2, 100 // self.rank**2))
        for norm, basis in constraints.items():
            for p, q in zip(points, points[1:]):
                # Definite, and at most -p.q times the norm on a root that separates p and q.
                u, w = basis * (p * self.gram), basis * (q * self.gram)
                size = -self.dot(p, q)
                form = size * basis * self.gram * basis.T + u.outer_product(w) + w.outer_product(u)
                change = matrix(ZZ, pari(form).qflllgram(1).sage()).transpose()
                need(change.is_square() and abs(change.det()) == 1, "PARI's reduction failed")
                basis = change * basis
                squares = pari(change * form * change.T).qfgaussred().sage()
                for row in rows_within(
                    [list(r) for r in squares], [ZZ(0)] * self.rank, size * norm
                ):
                    for root in self._in_row(norm, vector(ZZ, row) * basis, basis[0], x):
                        if self.dot(root, x) * self.dot(root, y) <= 0 and self.is_root(root):
                            yield root

    def _in_row(self, norm: Any, base: Any, step: Any, x: Any) -> list[Any]:
        """The vectors of this norm in base + Z step; if all, those with mirrors around x."""
        a, b, c = self.dot(step, step), self.dot(step, base), self.dot(base, base) - norm
        if a == b == c == 0:
            middle = -self.dot(base, x) // self.dot(step, x)
            return [base + (middle + i) * step for i in range(-2, 4)]
        return [base + z * step for z in integer_zeros(a, b, c)]


def rows_within(squares: list[list[Any]], shifts: list[Any], room: Any) -> Iterator[list[Any]]:
    """Each (0, z_1, ...) with sum of q_ii (z_i + sum of q_ij z_j, j > i)^2, i > 0, within room."""
    i = len(shifts) - 1
    if i == 0:
        yield [0]
        return
    reach = (room / squares[i][i]).floor().isqrt() + 1
    middle = (-shifts[i]).floor()
    for z in range(middle - reach + 1, middle + reach + 1):
        left = room - squares[i][i] * (z + shifts[i]) ** 2
        if left >= 0:
            below = [shifts[j] + z * squares[j][i] for j in range(i)] if z else shifts[:i]
            yield from ([*row, z] for row in rows_within(squares, below, left))


def integer_zeros(a: Any, b: Any, c: Any) -> list[Any]:
    """Of a z^2 + 2 b z + c."""
    if a and (b * b - a * c).is_square():
        zeros = [(sign * (b * b - a * c).sqrt() - b) / a for sign in (1, -1)]
    else:
        zeros = [-c / (2 * b)] if b and not a else []
    return [ZZ(z) for z in zeros if z.denominator() == 1]
