"""
The ways to write an even Lorentzian lattice as U + W, for a hyperbolic plane U [Nik1979].

The *frames* W are the classes of one definite genus. A Kneser neighbour of one is the frame of
another isotropic vector, so neighbours find them all inside the lattice, and two splittings with
isometric frames give an isometry. docs/method.md has the details.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from random import Random
from typing import Any

from sage.matrix.special import block_diagonal_matrix
from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.discriminants import Discriminant
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, TWO, Matrix, Vector
from ..arithmetic.reduction import isotropic_vector
from .definite import DefiniteClass, GenusClasses
from .partners import has_partner

PLANE = linalg.from_rows([[0, 1], [1, 0]])


def has_plane(gram: Matrix) -> bool:
    """Whether it is even and contains U. Then it is alone in its genus."""
    return not any(n % 2 for n in gram.diagonal()) and has_partner(gram, 0, gram.nrows() - 2)


def beside(first: Matrix, second: Matrix) -> Matrix:
    return block_diagonal_matrix([first, second], subdivide=False).dense_matrix()


@resumable
def _isotropic_of_divisor_one(gram: Matrix) -> Vector:
    """Every isotropic line is the second point of some secant through a given one."""
    form, random = Form(gram), Random(0)

    def divisor(v: Vector) -> Integer:
        return linalg.content(form.covector(v))

    basis = [v for v in linalg.standard_basis(form.rank) if not form.norm(v)]
    v = min(basis or [isotropic_vector(gram)], key=divisor)
    for attempt in count():
        if divisor(v) == ONE:
            break
        budget.check()
        bound = 1 + attempt // 20
        w = linalg.vector([Integer(random.randint(-bound, bound)) for _ in range(form.rank)])
        other = v * form.norm(w) - w * (2 * form.dot(v, w))
        if other and divisor(linalg.primitive(other)) < divisor(v):
            v = linalg.primitive(other)
    return v


class Splitting(DefiniteClass):
    """The rows of ``matrix`` are ``f``, an isotropic ``g`` with ``f.g = 1``, and a basis of W."""

    def __init__(self, gram: Matrix, f: Vector, near: Vector) -> None:
        form = Form(gram)
        f = f * -form.dot(f, near).sign()
        g = linalg.unit_functional(form.covector(f))
        g -= f * (form.norm(g) // TWO)
        frame = linalg.matrix(form.complement([f, g]))
        super().__init__(frame * gram * frame.transpose())
        rows = linalg.matrix([f, g]).stack(self.basis * frame)
        # Of all g, take one that is close to ``near``, or else entries grow with each neighbour.
        _, height, *along = (near * linalg.inverse(rows)[0]).list()
        shift = linalg.vector([(TWO * x + height) // (TWO * height) for x in along])
        self.matrix, self.size = transvection(self.gram, shift) * rows, -height

    def onto(self, other: Splitting, h: Matrix) -> Matrix:
        """The isometry that ``h`` gives, which is one of the frames."""
        return linalg.inverse(self.matrix)[0] * beside(linalg.identity(2), h) * other.matrix


def transvection(frame: Matrix, w: Vector) -> Matrix:
    """Eichler's, of U + W. It fixes ``f``, and adds ``w`` to ``g``, modulo ``f``."""
    covector, m = w * frame, linalg.identity(len(w) + 2).__copy__()
    m[1, 0] = -covector.dot_product(w) // TWO
    for i, (x, y) in enumerate(zip(w.list(), covector.list()), 2):
        m[1, i], m[i, 0] = x, -y
    return m


_splitting = resumable(Splitting)


class Splittings(GenusClasses):
    """One for each class of frames, with ``f`` in the cone of ``near``."""

    def __init__(self, gram: Matrix, near: Vector) -> None:
        self._gram, self._near = gram, near
        self.first = _splitting(gram, _isotropic_of_divisor_one(gram), near)
        super().__init__(self.first.gram)

    def _start(self) -> Splitting:
        return self.first

    def include(self, f: Vector) -> None:
        self._consider(_splitting(self._gram, f, self._near))

    def _neighbour(self, known: Any, v: Vector, p: Integer) -> Splitting:
        half_norm = (v * known.gram).dot_product(v) // TWO
        isotropic = linalg.vector([-half_norm // p, p, *v.list()]) * known.matrix
        return _splitting(self._gram, isotropic, self._near)

    def isometry_from(self, gram: Matrix, near: Vector) -> Matrix:
        """For a form in the same genus, and a timelike vector of it."""
        theirs = _splitting(gram, _isotropic_of_divisor_one(gram), near)
        classes = self.classes()
        if (found := self.find(theirs)) is None:
            raise ArithmeticError("the frame is of another genus")
        return linalg.inverse(classes[found[0]].onto(theirs, found[1]))[0]

    @cached_property
    def discriminant_generators(self) -> list[Matrix]:
        """Isometries that keep the cone, and induce all those of the discriminant form."""
        return _discriminant_generators(self._gram, self._near)

    def isometries_met(self) -> Iterator[Matrix]:
        """Without end: those of new frames, and those between frames that are met twice."""
        random = Random(0)
        new: Splitting | None = self.first
        while True:
            budget.check()
            if new is not None and (same := self.find(new)) is not None:
                yield self.found()[same[0]].onto(new, same[1])
            elif new is not None:
                self._consider(new)
                yield from (new.onto(new, h) for h in new.symmetries())
            known, p = random.choice(self.found()), random.choice(self._primes)
            v = known.isotropic_modulo(p, random)
            new = None if v is None else self._neighbour(known, v, p)


@resumable
def _discriminant_generators(gram: Matrix, near: Vector) -> list[Matrix]:
    form, met = Discriminant(gram), Splittings(gram, near).isometries_met()
    induced, wanted, kept = form.subgroup([]), form.n_isometries(), []
    while induced.order() < wanted:
        if induced.add(form.action(g := next(met))):
            kept.append(g)
    return kept
