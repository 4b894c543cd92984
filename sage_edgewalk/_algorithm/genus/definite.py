"""The classes in a genus of even definite lattices, by neighbours [Kne1957] and mass [CS1988]."""

from __future__ import annotations

from functools import cached_property
from math import inf, prod
from random import Random
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.integer import Integer

from ..._stopping import budget, guarded, resumable
from ..arithmetic import linalg
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.forms import Form
from ..arithmetic.jordan import jordan_blocks
from ..arithmetic.linalg import ONE, TWO, ZERO, Matrix, Vector
from ..arithmetic.mass import definite_mass
from ..arithmetic.neighbours import neighbour_basis
from ..measure.faces import degrees
from ..paper.s2_norms import prime_divisors
from ..paper.s5_diagrams import Diagram
from .short import ShortVectors


class DefiniteClass:
    """
    A lattice is known by its simple ``roots`` of norm 2, and short vectors that span the rest.

    They refer to a reduced ``basis``, whose rows are in the given one.
    """

    # Of two that are isometric, a list of classes keeps the smaller.
    size = ZERO

    def __init__(self, gram: Matrix) -> None:
        self.basis = linalg.matrix(linalg.lll(gram, linalg.standard_basis(gram.nrows())))
        self.gram = self.basis * gram * self.basis.transpose()
        form = self._form = Form(self.gram)
        zero = linalg.standard_basis(form.rank)[0] * ZERO
        roots = list(DefiniteLattice(form, linalg.standard_basis(form.rank)).vectors(TWO, zero))
        # In the lexicographic order, a positive root that is not simple follows one that it meets.
        positive = (root for root in roots if linalg.key(root) > linalg.key(zero))
        simple = self.roots = form.approved(sorted(positive, key=linalg.key))
        self.components = Diagram(form, simple).components()
        self.configuration = ShortVectors(form, roots, simple)

    def symmetries(self) -> list[Matrix]:
        """With the roots' reflections, which fix the discriminant group, they generate all."""
        return self.configuration.symmetries().matrices

    def order(self) -> Integer:
        weyl = prod(degree for part in self.components for degree in degrees(part.shape))
        return Integer(weyl * self.configuration.symmetries().order)

    @cached_property
    def _weights(self) -> list[Vector]:
        weights = [c.weight(node) for c in self.components for node in range(c.shape.rank)]
        return [*map(linalg.primitive, weights), *self.configuration.complement]

    def isotropic_modulo(self, p: Integer, random: Random) -> Vector | None:
        """Sums of few weights keep most roots, and so reach the classes of little mass too."""
        form, basis = self._form, linalg.standard_basis(self._form.rank)
        terms = random.choices(self._weights, k=random.choice([1, 2, 2, 3, 3, 4, 6]))
        terms += random.choices(basis, k=random.choice([0, 0, 0, 1, form.rank]))
        v = linalg.combination([Integer(random.randrange(1, p)) for _ in terms], terms)
        v = linalg.vector([(x + p // 2) % p - p // 2 for x in v.list()])
        return v if v and not form.norm(v) % p else None


@resumable
def _class_of(gram: Matrix) -> DefiniteClass:
    return DefiniteClass(gram)


def _mass_of(gram: Matrix) -> Any:
    if gram.nrows() == 1:
        return ONE / TWO
    primes = prime_divisors([linalg.determinant(gram)])
    return definite_mass({p: jordan_blocks(gram, p) for p in primes})


class _Found(NamedTuple):
    known: Any
    invariant: int
    order: Integer


class GenusClasses:
    """Complete once the masses add up, which proves it. It may be stopped and run again."""

    def __init__(self, gram: Matrix) -> None:
        determinant = linalg.determinant(gram)
        self._first, self._mass = gram, guarded(determinant.nbits() > 16, _mass_of, gram)
        self._found: list[_Found] = []
        self.attempts = 0
        primes = (Integer(p) for p in pari.primes(40)[1:] if determinant % Integer(p))
        # A few primes connect all spinor genera, and the least is tried most.
        self._primes = [next(primes)] * 6 + list(primes)

    def _missing(self) -> Any:
        return self._mass - sum(ONE / found.order for found in self._found)

    def describe(self) -> str:
        share = float(1 - self._missing() / self._mass)
        return f"classes in the genus: {len(self._found)}, with {share:.6%} of its mass"

    def found(self) -> list[Any]:
        return [found.known for found in self._found]

    def classes(self, attempts: float = inf) -> list[Any]:
        """All, unless so many neighbours do not suffice."""
        if not self._found:
            self._consider(self._start())
        while (missing := self._missing()) > ZERO and self.attempts < attempts:
            known = len(self._found)
            # The missing classes have groups of at least this order, and so have their neighbours.
            least = ONE / missing
            alike = sorted(range(known), key=lambda i: _ratio(self._found[i].order, least))
            while len(self._found) == known and self.attempts < attempts:
                self._try_a_neighbour(alike)
        if missing < ZERO:
            raise ArithmeticError("the classes found exceed the mass of their genus")
        return self.found()

    def _try_a_neighbour(self, parents: list[int]) -> None:
        budget.check()
        random = Random(self.attempts)
        p = random.choice(self._primes[: 7 + self.attempts // 5000])
        known = self._found[parents[int(len(parents) * random.random() ** 2)]].known
        if (v := known.isotropic_modulo(p, random)) is not None:
            self._consider(self._neighbour(known, v, p))
        self.attempts += 1

    def _start(self) -> DefiniteClass:
        return _class_of(self._first)

    def _neighbour(self, known: Any, v: Vector, p: Integer) -> DefiniteClass:
        rows = neighbour_basis(linalg.plain_rows(known.gram), list(map(int, v.list())), int(p))
        hermite = linalg.span_basis(linalg.rows(rows))
        return _class_of(linalg.divided_matrix(linalg.restricted(known.gram, hermite), p * p))

    def find(self, new: DefiniteClass) -> tuple[int, Matrix] | None:
        """The number of the known class that is isometric to this one, and a map from it."""
        invariant = new.configuration.invariant()
        for number in (i for i, found in enumerate(self._found) if found.invariant == invariant):
            g = self._found[number].known.configuration.isometry_onto(new.configuration)
            if g is not None:
                return number, g
        return None

    def _consider(self, new: DefiniteClass) -> None:
        if (same := self.find(new)) is None:
            self._found.append(_Found(new, new.configuration.invariant(), new.order()))
        elif new.size < self._found[same[0]].known.size:
            self._found[same[0]] = self._found[same[0]]._replace(known=new)


def _ratio(first: Any, second: Any) -> Any:
    return max(first / second, second / first)
