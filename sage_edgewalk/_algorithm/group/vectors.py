"""
Orbits and stabilizers of primitive vectors that are not isotropic, by their complements [Nik1979].

Let v have the complement K, and let n be the index of their sum in the lattice. Then one *glue* t
in K, modulo n K, makes (v + t) / n a lattice vector. The pair of K and t determines the orbit.
In low rank, timelike vectors and roots are left to the tiling, which is quicker there.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.discriminants import Discriminant
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, ZERO, Key, Matrix, Vector
from ..arithmetic.orbits import orbits, schreier
from ..arithmetic.reduction import small_basis
from ..genus.definite import DefiniteClass, GenusClasses
from ..genus.listing import lattices_of
from ..genus.local import genus_invariant
from ..genus.splittings import beside
from ..paper.s2_roots import RootForm
from .isometries import HIGH_RANK, Isometries, Note, isometries_of
from .subgroups import stabilizer_in


class _Definite:
    """``basis`` is reduced, and the rest refers to it."""

    def __init__(self, known: DefiniteClass) -> None:
        self.known, self.basis, self.gram = known, known.basis, known.gram

    def discriminant_generators(self) -> list[Matrix]:
        return self.known.symmetries()

    def isometry_onto(self, other: Any) -> Matrix | None:
        return self.known.configuration.isometry_onto(other.known.configuration)

    def stabilizer(self, glue: Key, move: Any) -> list[Matrix]:
        reflections = map(RootForm(self.gram).reflection, self.known.roots)
        return [*reflections, *schreier(glue, self.known.symmetries(), move)[1]]


class _Lorentzian:
    def __init__(self, gram: Matrix) -> None:
        self.basis, self.gram = small_basis(gram)

    @cached_property
    def isometries(self) -> Isometries:
        return isometries_of(linalg.divided_matrix(self.gram, self.gram.gcd()))

    def discriminant_generators(self) -> list[Matrix]:
        """Those of a multiple need the whole group."""
        group = self.isometries
        return group.discriminant_generators() if self.gram.gcd() == ONE else group.generators()

    def isometry_onto(self, other: Any) -> Matrix | None:
        if genus_invariant(self.gram) != genus_invariant(other.gram):
            return None
        return other.isometries.isometry_from(self.isometries.roots.gram)

    def stabilizer(self, glue: Key, move: Any) -> list[Matrix]:
        return stabilizer_in(self.isometries, glue, lambda t, g: move(t, g)[0])


class Complement:
    """The rows of ``frame`` are the vector and a basis of its complement, which is ``lattice``."""

    def __init__(self, form: Form, v: Vector) -> None:
        basis = linalg.matrix(form.complement([v]))
        gram, norm = basis * form.gram * basis.transpose(), form.norm(v)
        self.lattice = _Lorentzian(gram) if norm > ZERO else _Definite(DefiniteClass(gram))
        self.frame = linalg.matrix([v]).stack(self.lattice.basis * basis)
        self._inverse, self._index = linalg.inverse(self.frame)
        nearest = linalg.unit_functional(linalg.primitive(form.covector(v))) * norm.sign()
        self.glue = _reduced((nearest * self._inverse)[1:], self._index)

    def move(self, glue: Key, h: Matrix) -> tuple[Key, Matrix]:
        return _reduced(linalg.vector(list(glue)) * h, self._index), h

    def onto(self, other: Complement, h: Matrix) -> Matrix:
        """The isometry that ``h`` gives, which carries one glue to the other."""
        image = self._inverse * beside(linalg.identity(1), h) * other.frame
        return linalg.divided_matrix(image, self._index)


def _reduced(t: Vector, index: Integer) -> Key:
    return tuple([x % index for x in t.list()])


def _is_tiled(whole: Isometries, v: Vector) -> bool:
    norm, is_low = whole.roots.norm(v), whole.roots.rank < HIGH_RANK
    return not norm or (whole.has_tiled(v) if norm > ZERO else is_low)


def isometry_between(whole: Isometries, v: Vector, w: Vector) -> Matrix | None:
    form = whole.roots
    if v == w or len({(form.norm(x), linalg.content(form.covector(x))) for x in (v, w)}) > 1:
        return linalg.identity(form.rank) if v == w else None
    if _is_tiled(whole, v):
        return whole.isometry_between(v, w)
    whole.active = Note("comparing the vectors' complements")
    return _by_complements(form, v, w)


@resumable
def _by_complements(form: Form, v: Vector, w: Vector) -> Matrix | None:
    ours, theirs = Complement(form, v), Complement(form, w)
    if (h := ours.lattice.isometry_onto(theirs.lattice)) is None:
        return None
    glue = ours.move(ours.glue, h)[0]
    reached = schreier(glue, [-linalg.identity(h.nrows())], theirs.move)[0]
    if theirs.glue not in reached:
        reached = schreier(glue, theirs.lattice.discriminant_generators(), theirs.move)[0]
    return ours.onto(theirs, h * reached[theirs.glue]) if theirs.glue in reached else None


def stabilizer(whole: Isometries, v: Vector) -> list[Matrix]:
    if whole.roots.norm(v) <= ZERO and _is_tiled(whole, v):
        return whole.stabilizer(v)
    whole.active = Note("finding the group of the vector's complement")
    return _stabilizer_by_complement(whole.roots, v)


@resumable
def _stabilizer_by_complement(form: Form, v: Vector) -> list[Matrix]:
    own = Complement(form, v)
    return [own.onto(own, h) for h in own.lattice.stabilizer(own.glue, own.move)]


def whole_stabilizer(whole: Isometries, v: Vector) -> list[Matrix]:
    """As ``stabilizer``, for a vector of the light cone, with no time spent on few generators."""
    if not _is_tiled(whole, v):
        return _stabilizer_by_complement(whole.roots, v)
    reflections, symmetries, _ = whole.stabilizer_parts(v)
    return reflections + symmetries


def vector_orbits(whole: Isometries, norm: Integer) -> list[Vector]:
    """One in each orbit. If the norm is positive, the rank must be at least 3."""
    if not norm or (norm < ZERO and whole.splittings is None):
        return whole.vector_orbits(norm)
    if whole.splittings is not None:
        # These are to be kept, so they are not left to a child process.
        whole.active = whole.splittings
        whole.splittings.classes()
    return _orbits_by_complements(whole, norm)


@resumable
def _orbits_by_complements(whole: Isometries, norm: Integer) -> list[Vector]:
    form, found = whole.roots, []
    genus = genus_invariant(form.gram)
    candidates = _lorentzian_complements if norm > ZERO else _definite_complements
    for index, lattice in candidates(whole, norm):
        budget.check()
        glued = dict(_glued(lattice.gram, norm, index, genus))

        def moved(t: Key, h: Matrix, index: Integer = index) -> Key:
            return _reduced(linalg.vector(list(t)) * h, index)

        # If negation leaves one orbit, that spares the complement's group.
        generators = [-linalg.identity(form.rank - 1)]
        if len(list(orbits(glued, generators, moved, None))) > 1:
            generators += lattice.discriminant_generators()
        for glue, *_ in orbits(glued, generators, moved, None):
            gram, v = glued[glue]
            if (there := whole.isometry_from(gram)) is not None:
                v *= there
                found.append(-v if norm < ZERO < form.dot(v, form.future) else v)
    return found


def _glued(
    complement: Matrix, norm: Integer, index: Integer, genus: Hashable
) -> Iterator[tuple[Key, tuple[Matrix, Vector]]]:
    """Each glue that gives a lattice of this genus: with its reduced form, and the vector in it."""
    basis, total = linalg.smith_basis(complement), beside(linalg.from_rows([[norm]]), complement)
    orders = [linalg.content(b * complement).gcd(index) for b in basis]
    steps = [b * (index // order) for b, order in zip(basis, orders)]
    multiples = linalg.rows(linalg.identity(total.nrows()) * index)
    for choice in budget.checked(linalg.box(orders)):
        t = linalg.combination(map(Integer, choice), steps)
        if ((t * complement).dot_product(t) + norm) % index**2 or linalg.content(t).gcd(index) > 1:
            continue
        rows = linalg.matrix(linalg.span_basis([*multiples, linalg.vector([ONE, *t.list()])]))
        gram = linalg.divided_matrix(rows * total * rows.transpose(), index**2)
        if genus_invariant(gram) == genus:
            change, gram = small_basis(gram)
            yield (
                _reduced(t, index),
                (gram, linalg.primitive(linalg.inverse(change * rows)[0].row(0))),
            )


def _lorentzian_complements(whole: Isometries, norm: Integer) -> Iterator[tuple[Integer, Any]]:
    gram = whole.roots.gram
    is_even = not any(n % 2 for n in gram.diagonal())
    for divisor in norm.gcd(linalg.inverse(gram)[1]).divisors():
        order = -gram.det() // divisor * (norm // divisor)
        for _, rows in lattices_of(gram.nrows() - 1, int(order), is_even and not norm % 2):
            whole.active = Note(f"gluing the complements of determinant {-order}")
            yield norm // divisor, _Lorentzian(linalg.from_rows(rows))


def _definite_complements(whole: Isometries, norm: Integer) -> Iterator[tuple[Integer, Any]]:
    """The class of the vector over its divisor, in the discriminant group, gives their genus."""
    first, form = whole.splittings.first, whole.roots  # type: ignore[union-attr]
    group, genera = Discriminant(first.gram), dict[Hashable, tuple[Integer, Matrix]]()
    for x in budget.checked(group.elements()):
        lift = group.lift(x) if x else first.gram.row(0) * ZERO
        divisor = group.exponent // linalg.content(lift).gcd(group.exponent)
        w = linalg.divided(lift, group.exponent // divisor)
        multiple, remainder = (norm - (w * first.gram).dot_product(w)).quo_rem(2 * divisor**2)
        if not remainder:
            v = linalg.vector([divisor * multiple, divisor, *w.list()]) * first.matrix
            gram = linalg.restricted(form.gram, form.complement([v]))
            genera.setdefault(genus_invariant(gram), (-norm // divisor, gram))
    for index, gram in genera.values():
        whole.active = classes = GenusClasses(gram)
        yield from ((index, _Definite(known)) for known in classes.classes())
