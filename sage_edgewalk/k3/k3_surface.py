"""The class ``K3Surface``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

from sage.libs.gap.libgap import libgap
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.sage_object import SageObject

from .._algorithm.arithmetic import inertia, linalg
from .._algorithm.arithmetic.linalg import TWO, ZERO, Matrix, Vector
from .._algorithm.arithmetic.orbits import LARGEST_INDEX
from .._algorithm.genus.definite import GenusClasses
from .._algorithm.group.isometries import Isometries
from .._algorithm.walk.roots_through import roots_at_point, simple_roots_at_cusp
from .._algorithm.walk.survey import Survey
from .._computation.coordinates import Given
from .._computation.limits import Limits
from .._computation.question import Question
from .._computation.running import Computation
from .._computation.threads import Loadable, main_thread_methods
from .._sage import need_main_thread
from .._storage import integers
from .._storage.versions import check_saved
from .._types import (
    IsometryGroup,
    Lattice,
    LatticeLike,
    LatticeVector,
    Limit,
    MatrixLike,
    Polyhedron,
    Polynomial,
    RealNumber,
    VectorLike,
    Whole,
)
from ..chamber import EllipticFibration, WeylChamber
from ..chamber._groups import matrix_group
from ..chamber._k3 import fibration
from ..chamber._orbits import contains, under_limits
from ..errors import WalkStopped
from ..reading._exact import checked_count, checked_precision, exact_vector, square_rows
from . import _picard
from ._groups import Trivial, WithoutGenerators
from ._nef import NefCone
from ._orbits import Orbits
from ._table import FibrationTable
from ._transcendental import checked_transcendental, picard_gram, transcendental_gram

T = TypeVar("T")

# A check can need the primes of a huge number. After this long it is left to the first method.
_CHECK_SECONDS = 4.0


def _load(
    version: int, lattice: Any, hodge: Any, state: Any, ample: Any, transcendental: Any = None
) -> K3Surface:
    """Saved files name this function as a member of the package."""
    check_saved("surface", version, latest=2)

    def initialise(surface: K3Surface) -> None:
        K3Surface.__init__(surface, lattice, ample)
        surface._restore(hodge, state, transcendental)  # noqa: SLF001

    return K3Surface._loaded(initialise)


_load.__module__ = __name__.rpartition(".")[0]


@main_thread_methods("picard_lattice")
class K3Surface(SageObject, Loadable):
    r"""
    A very general complex K3 surface with a given Picard lattice.

    INPUT:

    - ``data`` -- anything that :class:`LorentzianLattice` reads, of signature `(1,n)`, or from
      rank 3 on also `(n,1)`. In a name, `A_n`, `D_n` and `E_n` are negative definite
    - ``ample`` -- a class that is to be ample
    - ``hodge_isometries`` -- more Hodge isometries of the transcendental lattice than `\pm 1`,
      by their action on the discriminant group: elements of its ``orthogonal_group()``, or
      isometries of the Picard lattice that act in the same way

    In rank 20 the transcendental lattice decides its Hodge isometries, and those are the default.
    The ``limits`` of the methods are ``timeout``, ``progress`` and ``checkpoint``.

    EXAMPLES::

        sage: from sage_edgewalk import K3Surface
        sage: X = K3Surface("U + E8 + <-4>"); X
        Very general K3 surface of Picard rank 11 and determinant 4, whose automorphisms act as
        ±1 on the discriminant group
        sage: len(X.curve_orbits()), len(X.elliptic_fibrations())
        (10, 2)
        sage: K3Surface("U(2) + E8(2) + A1^2")
        Traceback (most recent call last):
        ...
        ValueError: no K3 surface has this Picard lattice: its discriminant group needs 12
        generators, and the transcendental lattice has rank 10
    """

    def __init__(
        self,
        data: LatticeLike,
        ample: VectorLike | None = None,
        *,
        hodge_isometries: Iterable[MatrixLike] | None = None,
    ) -> None:
        need_main_thread("K3Surface()")
        lattice = self._lattice = _picard.picard_lattice(data)
        gram = self._gram = lattice.gram_matrix().change_ring(ZZ)
        self._ample = (
            None if ample is None else exact_vector(ample, lattice.degree(), "the ample class")
        )
        self._hodge: list[Matrix] = []
        self._is_chosen = hodge_isometries is not None
        self._transcendental: Matrix | None = None
        self._orbits: Orbits | None = None
        self._genus: list[GenusClasses | None] = []
        self._unfinished: list[Callable[[], None]] = []
        if self._ample is not None and not any(self._ample):
            raise ValueError("the ample class is the zero vector")
        if lattice.rank() == 1:
            return
        given = Given(gram, -1, lattice)
        self._computation = Computation(given, Question.checked(given, [TWO], ample=self._ample))
        self._unfinished.append(lambda: _picard.check_embedding(gram))
        if hodge_isometries is not None:
            chosen = _picard.listed_isometries(hodge_isometries)
            self._unfinished.append(lambda: self._choose_hodge(chosen))
        if ample is not None:
            self._unfinished.append(lambda: self._computation.prepared().check_inside())
        with suppress(WalkStopped):
            self._checked(Limits().within(_CHECK_SECONDS))

    def _choose_hodge(self, chosen: list[Any]) -> None:
        self._hodge = list(_picard.hodge_isometries(self._computation, chosen))

    def _checked(self, limits: Limits) -> Computation:
        """The computation, after the checks that were too slow for the constructor."""

        def finish() -> None:
            while self._unfinished:
                self._unfinished[0]()
                del self._unfinished[0]

        if self._unfinished:
            self._computation.doing("checking that the surface exists", finish, limits)
        return self._computation

    def _restore(self, hodge: Any, state: Any, transcendental: Any) -> None:
        def restored(rows: Any) -> Matrix:
            return linalg.from_rows([list(map(integers.integer, row)) for row in rows])

        if hodge is not None:
            self._hodge, self._is_chosen = list(map(restored, hodge)), True
        if state is not None:
            self._computation.adopt(state)
        self._transcendental = transcendental and restored(transcendental)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_chosen and self._unfinished:
            self._checked(Limits())
        hodge = list(map(integers.rows, self._hodge)) if self._is_chosen else None
        parts: tuple[Any, ...] = self._gram, hodge, None, self._ample
        if self._lattice.rank() > 1:
            parts = self._lattice, hodge, self._computation.state(), self._ample
        if self._transcendental is None:
            return _load, (1, *parts)
        return _load, (2, *parts, integers.rows(self._transcendental))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, K3Surface) and self._definition() == other._definition()

    def __hash__(self) -> int:
        return hash(self._lattice)

    def _definition(self) -> tuple[Any, ...]:
        if self._is_chosen and self._unfinished:
            self._checked(Limits())
        may_rotate = not self._is_chosen and _picard.may_rotate(self._gram)
        return self._lattice, self._ample, self._hodge, may_rotate, self._transcendental

    def _repr_(self) -> str:
        rank, determinant = (
            self._lattice.rank(),
            integers.abbreviated(inertia.determinant(self._gram)),
        )
        kind = "Singular" if rank == 20 else "Special" if self._is_chosen else "Very general"
        action = "±1"
        if self._is_chosen:
            action = "the given Hodge isometries"
        elif _picard.may_rotate(self._gram) and _picard.is_slow_to_check(self._gram):
            action = "the Hodge isometries of the transcendental lattice"
        elif rotating := _picard.rotating_lattice(self._gram):
            action = f"the rotations of the transcendental lattice {rotating[0]}"
        return (
            f"{kind} K3 surface of Picard rank {rank} and determinant {determinant}, "
            f"whose automorphisms act as {action} on the discriminant group"
        )

    def _walked(self, limits: Limits) -> Computation:
        self._checked(limits).run(Survey.complete, limits.unsaved())
        return self._computation

    @cached_property
    def _cone(self) -> NefCone:
        return NefCone(self._computation)

    def _with_cone(self, task: Callable[[NefCone], T], limits: Limits) -> T:
        return self._checked(limits).run(lambda _: task(self._cone), limits.unsaved())

    def _with_orbits(self, task: Callable[[Orbits], T], limits: Limits) -> T:
        def work(group: Isometries) -> T:
            if self._orbits is None:
                hodge = self._hodge if self._is_chosen else _picard.rotations(self._gram)
                self._orbits = Orbits(self._computation, group, self._cone, hodge)
            return task(self._orbits)

        # Nothing can stop GAP's start, so that is better done early in a timeout than late.
        libgap.PermList([])
        return self._checked(limits).with_isometries(work, limits)

    def _inner(self, data: Any) -> tuple[Vector, Any]:
        """A class as a primitive vector, and the multiple of that which it is."""
        v, denominator = self._computation.coordinates.inner(data, "the class")
        return (linalg.primitive(v) if v else v), linalg.content(v) / denominator

    def _degree(self, data: Any) -> Any:
        """In rank 1, a class's coordinate, with the sign that is ample."""
        return exact_vector(data, 1, "the class")[0] * self.ample_class()[0]

    def _classes(self, task: Callable[[Orbits], list[Any]], limits: Limits) -> tuple[Any, ...]:
        vectors = self._with_orbits(task, limits)
        return tuple(map(self._computation.coordinates.element, vectors))

    def _is_automorphism(self, g: Matrix) -> bool:
        if not contains(self._computation, self._computation.chamber().inside() * g):
            return False
        return self._with_orbits(lambda orbits: orbits.whole_image.is_allowed(g), Limits())

    def _has_member(self, g: Any) -> bool:
        try:
            inner = self._computation.coordinates.inner_isometry(g)
        except (TypeError, ValueError):
            return False
        return self._is_automorphism(inner)

    @classmethod
    def from_transcendental(cls, data: LatticeLike, ample: VectorLike | None = None) -> K3Surface:
        r"""
        Return the very general surface with this transcendental lattice.

        That has signature `(2,k)`, or else `(k,2)` and is negated. It must determine the Picard
        lattice, as it does from Picard rank 12 on. Summands `U` and `E_8` come first in the basis.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface.from_transcendental([[2, 1], [1, 6]])
            Singular K3 surface of Picard rank 20 and determinant -11, whose automorphisms act as
            ±1 on the discriminant group
            sage: X = K3Surface.from_transcendental("U^2 + E8")
            sage: X.picard_lattice().is_isometric("U + E8(-1)")
            True
        """
        need_main_thread("K3Surface.from_transcendental()")
        gram = checked_transcendental(data)
        surface = cls(picard_gram(gram), ample)
        surface._transcendental = gram
        return surface

    def transcendental_lattice(self, **limits: Limit) -> Lattice:
        r"""
        Return the transcendental lattice, in signature `(2,k)`.

        The Picard lattice gives only its genus, and a genus of several classes is an error.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + E8^2 + A1^2").transcendental_lattice().gram_matrix()
            [2 0]
            [0 2]
        """
        checked, gram = Limits.checked(**limits), self._transcendental
        if gram is None and self._lattice.rank() == 1:
            gram = transcendental_gram(self._gram)
        elif gram is None:
            task = partial(transcendental_gram, self._gram)
            gram = self._checked(checked).doing("finding the transcendental lattice", task, checked)
        return IntegralLattice(gram)

    def picard_lattice(self) -> Lattice:
        r"""
        Return the Picard lattice, in signature `(1,n)`.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + A2").picard_lattice()
            Lorentzian lattice of signature (1, 3) and determinant -3
        """
        return self._lattice

    def nef_cone(self, **limits: Limit) -> WeylChamber | Polyhedron:
        r"""
        Return the nef cone, as a :class:`WeylChamber`; in rank 1, as a ``Polyhedron``.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + E8").nef_cone().n_simple_roots()
            10
        """
        if self._lattice.rank() == 1:
            from sage.geometry.polyhedron.constructor import Polyhedron

            return Polyhedron(rays=[list(self.ample_class())])
        return WeylChamber(self._walked(Limits.checked(**limits)))

    def ample_class(self, **limits: Limit) -> LatticeVector:
        r"""
        Return a primitive ample class, in the direction of ``ample`` if that was given.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + A1", ample=(4, 3, -1)).ample_class()
            (4, 3, -1)
        """
        checked = Limits.checked(**limits)
        if self._lattice.rank() == 1:
            return self._lattice.gen(0) * (self._ample[0].sign() if self._ample else 1)
        computation = self._walked(checked)
        chamber = computation.chamber()
        inside = (
            chamber.survey.inside
            if self._ample
            else under_limits(computation, chamber.inside, checked)
        )
        return computation.coordinates.element(inside)

    def is_nef(self, v: VectorLike, **limits: Limit) -> bool:
        r"""
        Return whether a class has no negative degree on any curve.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("U + A1", ample=(4, 3, -1))
            sage: X.is_nef((2, 1, 0)), X.is_nef((1, 2, 0)), X.is_nef((-2, -1, 0))
            (True, False, False)
        """
        checked = Limits.checked(**limits)
        if self._lattice.rank() == 1:
            return self._degree(v) >= 0
        return self._with_cone(lambda cone: cone.contains(self._inner(v)[0]), checked)

    def is_ample(self, v: VectorLike, **limits: Limit) -> bool:
        r"""
        Return whether a class has a positive square, and a positive degree on every curve.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("U + A1", ample=(4, 3, -1))
            sage: X.is_ample((5, 3, -1)), X.is_ample((2, 1, 0))
            (True, False)
        """
        checked = Limits.checked(**limits)
        if self._lattice.rank() == 1:
            return self._degree(v) > 0

        def task(cone: NefCone) -> bool:
            h, _ = self._inner(v)
            is_big = cone.form.norm(h) < ZERO and cone.contains(h)
            return is_big and not any(roots_at_point(cone.form, h))

        return self._with_cone(task, checked)

    def has_finite_automorphism_group(self, **limits: Limit) -> bool:
        r"""
        Return whether the surface has finitely many automorphisms.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("[2 4; 4 2]").has_finite_automorphism_group()
            False
        """
        checked = Limits.checked(**limits)
        if self._lattice.rank() == 1:
            return True
        return self._checked(checked).run(Survey.decide, checked.unsaved())

    def automorphism_index(self, **limits: Limit) -> Integer:
        r"""
        Return the index of the automorphisms in the symmetries of the nef cone.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U(2) + E8(2)").automorphism_index()
            46998591897600
        """
        if self._lattice.rank() == 1:
            return Integer(1)
        return self._with_orbits(lambda orbits: orbits.image.index, Limits.checked(**limits))

    def automorphism_group(self, **limits: Limit) -> IsometryGroup:
        r"""
        Return the automorphisms as they act on the Picard lattice, on the right.

        If the discriminant group is 2-elementary, one involution acts trivially, and is not seen.
        An infinite group whose :meth:`automorphism_index` is above 5000 has membership, but
        no generators.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: G = K3Surface("[0 2 2; 2 0 2; 2 2 0]").automorphism_group()
            sage: G.order(), G.ngens(), matrix([[0, 1, 0], [1, 0, 0], [0, 0, 1]]) in G
            (+Infinity, 3, False)
        """
        if self._lattice.rank() == 1:
            return Trivial(self._lattice)

        def task(orbits: Orbits) -> Any:
            index = orbits.whole_image.index
            if index > LARGEST_INDEX and not self._computation.chamber().is_reflective():
                return WithoutGenerators(self._has_member, index)
            coordinates = self._computation.coordinates
            return matrix_group(
                coordinates,
                *orbits.generators_and_order(),
                self._is_automorphism,
                ("automorphism_group", self),
            )

        return self._with_orbits(task, Limits.checked(**limits))

    def salem_factor(self, g: MatrixLike) -> Polynomial:
        r"""
        Return the factor of an isometry's characteristic polynomial that is not cyclotomic, or 1.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("[4 2; 2 -4]")
            sage: X.salem_factor(X.automorphism_group().gen(0))
            x^2 - 18*x + 1
        """
        if self._lattice.rank() == 1:
            inner = matrix(
                QQ, square_rows(g.matrix() if hasattr(g, "gap") else g, 1, "the isometry")
            )
            if inner**2 != 1:
                raise ValueError("the matrix does not preserve the inner product")
        else:
            inner = self._computation.coordinates.inner_isometry(g)
        polynomial = linalg.charpoly(inner.change_ring(ZZ))
        factors = [factor for factor, _ in polynomial.factor() if not pari(factor).poliscyclo()]
        return factors[0] if factors else polynomial.parent().one()

    def entropy(self, g: MatrixLike, prec: Whole = 53) -> RealNumber:
        r"""
        Return the topological entropy: the logarithm of the largest root of :meth:`salem_factor`.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("[4 2; 2 -4]")
            sage: X.entropy(X.automorphism_group().gen(0))
            2.88727095035762
        """
        bits = checked_precision(prec or 0) or 0
        radius = max(map(abs, self.salem_factor(g).roots(AA, multiplicities=False)), default=AA(1))
        return RealField(bits)(RealField(bits + 32)(radius).log())

    def curve_orbits(self, **limits: Limit) -> tuple[LatticeVector, ...]:
        r"""
        Return one smooth rational curve in each orbit of the automorphisms.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: len(K3Surface("U + D4").curve_orbits()), K3Surface("[2 4; 4 2]").curve_orbits()
            (6, ())
        """
        if self._lattice.rank() == 1:
            return ()
        return self._classes(lambda orbits: orbits.curves, Limits.checked(**limits))

    def polarizations(self, degree: Whole, **limits: Limit) -> tuple[LatticeVector, ...]:
        r"""
        Return one primitive nef class of this square in each orbit of the automorphisms.

        One is ample if it has no :meth:`contracted_curves`.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("U + E8")
            sage: [len(X.contracted_curves(h)) for h in X.polarizations(2)]
            [9]
        """
        square = checked_count(degree, "the degree")
        if not square:
            raise ValueError("the degree must be positive; elliptic_fibrations() has the square 0")
        if self._lattice.rank() == 1:
            return (self.ample_class(),) * (square == self._gram[0, 0])
        norm, remainder = Integer(-square).quo_rem(self._gram.gcd())
        return self._classes(
            lambda orbits: [] if remainder else orbits.polarizations(norm), Limits.checked(**limits)
        )

    def contracted_curves(self, h: VectorLike) -> tuple[LatticeVector, ...]:
        r"""
        Return the smooth rational curves on which a nef class of positive square has degree 0.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("U + A1", ample=(4, 3, -1))
            sage: X.contracted_curves((2, 1, 0))
            ((0, 0, 1),)
        """
        return self.rational_curves(h, 0)

    def rational_curves(
        self, h: VectorLike, degree: Whole, **limits: Limit
    ) -> tuple[LatticeVector, ...]:
        r"""
        Return all smooth rational curves of this degree on a nef class of positive square.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: X = K3Surface("U + A1", ample=(4, 3, -1))
            sage: [X.rational_curves((4, 3, -1), degree) for degree in range(4)]
            [(), ((1, 0, -1), (-1, 1, 0)), ((0, 0, 1),), ()]
        """
        checked, wanted = Limits.checked(**limits), checked_count(degree, "the degree")
        refusal = "the class must be nef, with a positive square"
        if wanted is None:
            raise TypeError("the degree must be a whole number, not None")
        if self._lattice.rank() == 1:
            if self._degree(h) <= 0:
                raise ValueError(refusal)
            return ()

        def task(cone: NefCone) -> list[Vector]:
            v, multiple = self._inner(h)
            if cone.form.norm(v) >= ZERO or not cone.contains(v):
                advice = "; K3Surface(..., ample=v) chooses the nef cone" * (self._ample is None)
                raise ValueError(refusal + advice * (cone.form.norm(v) < ZERO))
            inner = wanted / (multiple * self._gram.gcd())
            with self._computation.describing(lambda: "listing curves by their degree"):
                return cone.curves(v, Integer(inner)) if inner.denominator() == 1 else []

        curves = self._with_cone(task, checked)
        return tuple(sorted(map(self._computation.coordinates.element, curves), reverse=True))

    def fibration(self, f: VectorLike, **limits: Limit) -> EllipticFibration:
        r"""
        Return the genus one fibration of a primitive class of square 0.

        If the class is not nef, a sign and reflections in curves first make it so.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: F = K3Surface("U + A1", ample=(4, 3, -1)).fibration((1, 4, 2))
            sage: F, F.fibre_class
            (Fibration with a section and reducible fibres I2/III, (1, 0, 0))
        """
        checked = Limits.checked(**limits)
        refusal = "the class of a fibre must be primitive, and have the square 0"
        if self._lattice.rank() == 1:
            raise ValueError(refusal)

        def task(cone: NefCone) -> EllipticFibration:
            v, multiple = self._inner(f)
            if multiple != 1 or cone.form.norm(v):
                raise ValueError(refusal)
            v *= cone.isometry_into(v)
            roots = simple_roots_at_cusp(cone.form, v, cone.inside)
            return fibration(self._computation.coordinates, v, roots, cone.orbit_size(v))

        return self._with_cone(task, checked)

    def elliptic_fibrations(self, **limits: Limit) -> tuple[EllipticFibration, ...]:
        r"""
        Return one genus one fibration in each orbit of the automorphisms, by increasing index.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + E7 + A1").elliptic_fibrations()
            (Fibration with a section and reducible fibres III*, I2/III,
             Fibration of index 2 and reducible fibres II*)
        """
        if self._lattice.rank() == 1:
            return ()
        return self._with_orbits(lambda orbits: orbits.fibrations, Limits.checked(**limits))

    def fibration_table(self, **limits: Limit) -> FibrationTable:
        r"""
        Return :meth:`elliptic_fibrations` as a :class:`~sage_edgewalk.k3.FibrationTable`.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: K3Surface("U + <-12>").fibration_table()
            Reducible fibres  Roots  MW rank  Torsion  Index  Orbits
            none              none   1        none     1      2
        """
        return FibrationTable(self.elliptic_fibrations(**limits))

    def frames(self, **limits: Limit) -> tuple[Lattice, ...]:
        r"""
        Return one frame in each isometry class, among the fibrations with a section.

        They are the classes of a definite genus, which are found without the automorphisms.

        EXAMPLES::

            sage: from sage_edgewalk import K3Surface
            sage: len(K3Surface("U + E8^2 + A2").frames())
            6
        """
        checked = Limits.checked(**limits)
        if self._lattice.rank() <= 2:
            is_plane = self._lattice.rank() == 2 and self._gram.det() == -1
            return (IntegralLattice(linalg.identity(0)),) * is_plane
        computation = self._checked(checked)

        def task() -> list[Matrix]:
            with computation.describing(lambda: "finding a first frame"):
                self._genus = self._genus or [_picard.frame_genus(self._gram)]
            if self._genus[0] is None:
                return []
            with computation.describing(self._genus[0].describe):
                return [known.gram for known in self._genus[0].classes()]

        grams = computation.limited(task, checked.unsaved())
        return tuple(IntegralLattice(-gram) for gram in grams)
