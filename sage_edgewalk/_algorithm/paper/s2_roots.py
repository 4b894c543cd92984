"""Roots, their norms and their constraint lattices ([All2021], §2)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import Any

from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, THREE, ZERO, Matrix, Vector
from .s2_norms import LocalConditions, prime_divisors, small_odd_prime_divisors


class RootForm(Form):
    """A form, and the roots it has among the ``allowed`` norms."""

    def __init__(self, gram: Matrix, allowed: Sequence[Integer] | None = None) -> None:
        super().__init__(gram)
        self.allowed = None if allowed is None else frozenset(allowed)

    def is_root(self, v: Vector) -> bool:
        covector = v * self.gram
        norm = covector.dot_product(v)
        if norm <= ZERO or (self.allowed is not None and norm not in self.allowed):
            return False
        divisibility = linalg.content(covector)
        return not (divisibility + divisibility) % norm and linalg.content(v) == ONE

    def root_on(self, v: Vector) -> Vector | None:
        """The root in the direction of a primitive vector, if there is one."""
        return v if self.is_root(v) else None

    def reflect(self, v: Vector, root: Vector) -> Vector:
        covector = self.covector(root)
        product = covector.dot_product(v)
        return v - root * ((product + product) // covector.dot_product(root))

    def reflection(self, root: Vector) -> Matrix:
        covector = self.covector(root)
        coroot = linalg.divided(covector + covector, covector.dot_product(root))
        return linalg.identity(self.rank) - linalg.matrix([coroot]).transpose() * linalg.matrix(
            [root]
        )


class Roots(RootForm):
    """
    A form with the possible norms of its roots, and their constraint lattices.

    A Smith basis ``b_i`` has ``b_i / d_i`` as a basis of the dual lattice, so each constraint
    lattice is spanned by multiples of the ``b_i``. Those with equal ``d_i`` form a *layer*.
    """

    def __init__(
        self,
        gram: Matrix,
        allowed: Sequence[Integer] | None,
        primes: list[Integer] | None = None,
    ) -> None:
        super().__init__(gram, allowed)
        layers: dict[Integer, list[tuple[Vector, Vector]]] = {}
        for v in linalg.smith_basis(gram):
            covector = self.covector(v)
            layers.setdefault(linalg.content(covector), []).append((v, covector))
        divisors = sorted(layers)
        self.layers = [[v for v, _ in layers[d]] for d in divisors]
        self.layer_covectors = [[covector for _, covector in layers[d]] for d in divisors]
        smith_basis = [(d, covector.dot_product(v)) for d in divisors for v, covector in layers[d]]
        self.primes = primes
        if allowed is None:
            self.primes = primes or prime_divisors(divisors)
            local = LocalConditions(gram, smith_basis, self.primes[1:])
            self.norms = local.norms()
        else:
            # Chosen norms need no factoring.
            local = LocalConditions(gram, smith_basis, small_odd_prime_divisors(divisors[-1]))
            self.norms = sorted({n for n in allowed if not 2 * divisors[-1] % n and local.allow(n)})
        self._divisors = divisors
        self._multipliers: dict[Integer, list[Integer]] = {}
        # In rank 3: the norms of which two roots may meet at the angle π/3.
        self.norms_at_thirds: list[Integer] = []
        if self.rank == 3:
            # Away from 3 they span a Jordan component, whose scale is the middle Smith divisor.
            twice, determinant = smith_basis[1][0] << 1, -prod([d for d, _ in smith_basis])
            if local.allow_a2(twice, determinant):
                self.norms_at_thirds = [twice, twice * THREE] + [twice // 3] * (not twice % 3)

    def with_all_norms(self) -> Roots:
        return Roots(self.gram, None)

    @cached_property
    def long_searches(self) -> dict[Any, Any]:
        """Along lines, kept so that a resumed walk does not repeat them."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "long_searches": {}}

    def multipliers(self, norm: Integer) -> list[Integer]:
        """Of each layer, in the constraint lattice."""
        if norm not in self._multipliers:
            self._multipliers[norm] = [norm // norm.gcd(d + d) for d in self._divisors]
        return self._multipliers[norm]

    def constraint_basis(self, norm: Integer) -> list[Vector]:
        """A basis of the lattice whose vectors of this norm are the almost-roots."""
        return [v * c for c, layer in zip(self.multipliers(norm), self.layers) for v in layer]

    def constraint_complement(self, norm: Integer, vectors: Sequence[Vector]) -> list[Vector]:
        """A basis of the part of a constraint lattice that is orthogonal to ``vectors``."""
        basis = self.constraint_basis(norm)
        products = [
            linalg.vector([covector.dot_product(b) for b in basis])
            for covector in map(self.covector, vectors)
        ]
        return [linalg.combination(c.list(), basis) for c in linalg.kernel(products, self.rank)]
