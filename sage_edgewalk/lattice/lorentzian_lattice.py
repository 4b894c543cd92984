"""The class ``LorentzianLattice``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module import FreeQuadraticModule_generic
from sage.modules.free_quadratic_module_integer_symmetric import (
    FreeQuadraticModule_integer_symmetric,
)
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic import inertia
from .._algorithm.arithmetic.linalg import Matrix
from .._computation.coordinates import Given
from .._computation.limits import Limits, only
from .._computation.question import Question
from .._computation.threads import main_thread_methods
from .._sage import is_main_thread, need_main_thread
from .._storage.integers import abbreviated
from .._storage.versions import check_saved
from .._types import (
    Equivalence,
    ExactNumber,
    FieldLike,
    FilePath,
    IsometryGroup,
    Lattice,
    LatticeLike,
    LatticeVector,
    Limit,
    MatrixLike,
    RootNorms,
    Seconds,
    VectorLike,
    Volume,
    Whole,
)
from ..chamber import WeylChamber, _volume
from ..corner import Corner
from ..reading import _exact
from ..reading._objects import any_gram_of, gram_of, intersections_of, is_over_field, sign_of
from ..reading._spans import span_of
from . import _blocks, _group
from ._isometry import compare, warn_of_sign
from ._module import LazyLattice
from ._vinberg import VinbergRoots, in_lorentzian_lattice
from ._work import Work


def _load(version: int, inner_products: Any, basis: Any, spanning: Any = None) -> LorentzianLattice:
    """Saved files name this function as a member of the package. Any thread may call it."""
    check_saved("lattice", version, latest=2)

    def read(rows: Any) -> Matrix:
        m = matrix(QQ, [list(map(QQ, row)) for row in rows])
        return m.change_ring(ZZ) if m.denominator() == 1 else m

    form, rows = read(inner_products), read(basis)
    gram = (rows * form * rows.transpose()).change_ring(ZZ)
    found = (inertia.inertia if is_main_thread() else inertia.inertia_without_pari)(gram)
    lattice = LorentzianLattice.__new__(LorentzianLattice)
    sign = _exact.sign_of_signature(gram.nrows(), *found[:2])
    lattice._set_up(gram, sign, found.determinant, form, rows)
    lattice._spanning = spanning and read(spanning)
    return lattice


_load.__module__ = __name__.rpartition(".")[0]


def _checked_algorithm(algorithm: str) -> str:
    if algorithm not in ("edgewalk", "vinberg"):
        raise ValueError(
            f"algorithm must be 'edgewalk' or 'vinberg', not {_exact.shown(algorithm)}"
        )
    return algorithm


def _lorentzian_if_possible(module: Any) -> Any:
    if isinstance(module, LorentzianLattice):
        return module
    if isinstance(module, FreeQuadraticModule_integer_symmetric):
        with suppress(ValueError):
            return LorentzianLattice(module)
    return module


def _work_on(other: Any) -> Work | None:
    """None for a lattice or a matrix that no integral Lorentzian lattice is isometric to."""
    if isinstance(other, FreeQuadraticModule_integer_symmetric):
        other = _lorentzian_if_possible(other)
        if not isinstance(other, LorentzianLattice):
            return None
    elif not hasattr(other, "inner_product_matrix"):
        gram = gram_of(other)
        return Work(Given(gram, sign_of(gram, other))) if gram.base_ring() is ZZ else None
    else:
        other = LorentzianLattice(other)
    if not other._work.given.is_rational:
        raise _exact.only_over_integers("is_isometric")
    return other._work


def _stays_lorentzian(name: str) -> Callable[..., Any]:
    """Sage's method of this name, returning a LorentzianLattice whenever the result is one."""
    inherited = getattr(FreeQuadraticModule_integer_symmetric, name)

    def method(self: LorentzianLattice, *args: Any, **kwds: Any) -> Lattice:
        return _lorentzian_if_possible(inherited(self, *args, **kwds))

    method.__doc__ = (
        f"As Sage's ``{name}``, but the result is a :class:`LorentzianLattice` if it is Lorentzian."
    )
    method.__name__ = name
    return method


@main_thread_methods("determinant", "signature_pair")
class LorentzianLattice(LazyLattice):
    r"""
    An integral lattice of signature `(n,1)` or `(1,n)`.

    INPUT:

    - ``data`` -- one of

      - a Gram matrix: a Sage matrix, a list of rows or a NumPy array. If it is rational, it
        is scaled to an integral one, with a warning;
      - an ``IntegralLattice``, which keeps its ambient space and basis;
      - a ``QuadraticForm`` or ``BinaryQF`` `Q`, with `x \cdot x = Q(x)`;
      - a symmetrizable ``CartanMatrix`` or a crystallographic ``CoxeterMatrix``, for a lattice
        that its roots span;
      - a name such as ``"U + E8^2 + A2(3) + <-6>"``, ``"I(10,1)"`` or ``"II(17,1)"``, in
        which root lattices are positive definite;
      - a :meth:`label` of the catalogue, such as ``"R4.3.1"``;
      - the text of one matrix, in any form that :func:`~sage_edgewalk.read_lattices` reads.

    - ``field`` -- a totally real field, as Sage's or by a polynomial, in which the entries lie

    Entries in such a field, as in ``"<-phi,1,1,1>"``, give a lattice over its ring of integers.
    The form must then be Lorentzian at one real place, and definite at the others.

    The rank may be at most 64, and an entry may have at most 2000 digits.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: L = LorentzianLattice("U + A2"); L
        Lorentzian lattice of signature (3, 1) and determinant -3
        sage: L == LorentzianLattice(IntegralLattice("U").direct_sum(IntegralLattice("A2")))
        True
        sage: L.twist(-1)
        Lorentzian lattice of signature (1, 3) and determinant -3
        sage: LorentzianLattice("U + U")
        Traceback (most recent call last):
        ...
        ValueError: the signature is (2, 2), and a Lorentzian lattice has (3, 1) or (1, 3)
    """

    # The coordinates, in the basis, of the classes given to spanned_by.
    _spanning: Matrix | None = None

    def __init__(self, data: LatticeLike, field: FieldLike | None = None) -> None:
        need_main_thread("LorentzianLattice()")
        embedded = isinstance(data, FreeQuadraticModule_generic)
        if embedded and not data.rank():
            raise ValueError("the lattice has rank 0, and a Lorentzian one has rank at least 2")
        if (
            embedded
            and data.base_ring() is not ZZ
            and not hasattr(data.base_ring(), "ring_generators")
        ):
            raise TypeError(f"the module is over {data.base_ring()}, not the integers")
        given = any_gram_of(data, field)
        if is_over_field(given):
            from ._field_lattice import FieldLattice

            # Only the entries tell which class it is, and they are not to be read twice.
            self.__class__ = FieldLattice
            FieldLattice.__init__(self, given)
            return
        gram = _exact.made_integral(given, stacklevel=2)
        sign = sign_of(gram, data)
        form, basis = gram, None
        if embedded:
            form = (data.inner_product_matrix() * given.denominator()).dense_matrix()
            basis = data.basis_matrix().dense_matrix()
            basis = basis.change_ring(ZZ) if basis.denominator() == 1 else basis
        self._set_up(gram, sign, inertia.determinant(gram), form, basis)
        if isinstance(data, LorentzianLattice):
            self._spanning = data._spanning

    def _set_up(
        self, gram: Matrix, sign: int, determinant: Integer, form: Matrix, basis: Matrix | None
    ) -> None:
        gram.set_immutable()
        form.set_immutable()
        super().__init__(form, basis)
        self._determinant = determinant
        self._work = Work(Given(gram, sign, self, self._is_ambient))

    def _repr_(self) -> str:
        text = (
            f"Lorentzian lattice of signature {self.signature_pair()} "
            f"and determinant {abbreviated(self._determinant)}"
        )
        if self.basis_matrix().is_one():
            return text
        return f"{text}, with its own basis in a space of dimension {self.degree()}"

    def __reduce__(self) -> tuple[Any, ...]:
        def texts(m: Matrix) -> list[list[str]]:
            return [[str(x) for x in row] for row in m.rows()]

        matrices = texts(self.inner_product_matrix()), texts(self.basis_matrix())
        if self._spanning is None:
            return _load, (1, *matrices)
        return _load, (2, *matrices, texts(self._spanning))

    # The lattice

    @classmethod
    def spanned_by(cls, data: LatticeLike) -> LorentzianLattice:
        r"""
        Return the lattice spanned by classes with this intersection matrix, singular or not.

        That is the free module on the classes, modulo the kernel of the form.
        :meth:`spanning_vectors` gives the classes in it. If the first independent ones span
        the lattice, they are its basis.

        INPUT:

        - ``data`` -- a symmetric matrix with up to 2000 rows, or its text with up to 64. If it is
          rational, it is scaled to an integral one, with a warning

        EXAMPLES:

        A plane section of a quartic surface, a line in it, and the residual cubic::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice.spanned_by([[4, 1, 3], [1, -2, 3], [3, 3, 0]]); L
            Lorentzian lattice of signature (1, 1) and determinant -9
            sage: L.spanning_vectors()
            ((1, 0), (0, 1), (1, -1))
        """
        need_main_thread("spanned_by()")
        gram, classes = span_of(_exact.made_integral(intersections_of(data), stacklevel=2))
        lattice = cls(gram)
        lattice._spanning = classes
        return lattice

    def spanning_vectors(self) -> tuple[LatticeVector, ...]:
        r"""
        Return the classes that were given to :meth:`spanned_by`, and otherwise the basis.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: M = matrix([[0, 1, 1], [1, 0, 1], [1, 1, 2]])
            sage: classes = LorentzianLattice.spanned_by(M).spanning_vectors()
            sage: matrix([[v.inner_product(w) for w in classes] for v in classes]) == M
            True
        """
        rows = self.basis_matrix()
        return tuple(self._sequence(rows if self._spanning is None else self._spanning * rows))

    def determinant(self) -> Integer:
        r"""
        Return the determinant of the Gram matrix.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A2").determinant()
            -3
        """
        # Sage's own method is slow for long entries.
        return self.gram_matrix().base_ring()(self._determinant)

    def signature_pair(self) -> tuple[int, int]:
        r"""
        Return the numbers of positive and of negative squares.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + E8(-1)").signature_pair()
            (1, 9)
        """
        n = ZZ(self.rank() - 1)
        return (n, ZZ(1)) if self._work.given.sign > 0 else (ZZ(1), n)

    def label(self, **limits: Limit) -> str | None:
        r"""
        Return the label of the primitive form in the catalogue of reflective lattices, or None.

        A label holds the rank, the absolute determinant and a number. It does not depend on the
        basis, sign or scale, and :class:`LorentzianLattice` reads it. The catalogue starts at
        rank 3. ``limits`` are ``timeout`` and ``progress``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U(2) + E8(-2)").label()
            'R10.1.2'
            sage: LorentzianLattice("R10.1.2").is_isometric("U + E8")
            True
            sage: LorentzianLattice("I(20,1)").label() is None
            True
        """
        from ._catalogue import label_of

        return label_of(self._work.home, only("timeout, progress", "label", limits))

    # Chambers and volume

    def weyl_chamber(
        self,
        root_norms: RootNorms | None = None,
        corner: VectorLike | None = None,
        *,
        ample: VectorLike | None = None,
        algorithm: str = "edgewalk",
        timeout: Seconds | None = None,
        max_corners: Whole | None = None,
        checkpoint: FilePath | None = None,
        progress: bool | None = None,
    ) -> WeylChamber:
        r"""
        Return a Weyl chamber, found by walking its edges.

        The walk visits one corner in each orbit of the chamber's symmetries, so it ends
        even if the chamber has infinitely many walls.

        INPUT:

        - ``root_norms`` -- use only the roots of these norms, up to sign; by default all. In
          rank 2, negative norms mean the roots of negative norm
        - ``corner`` -- a timelike or lightlike vector that is to be a corner of the chamber
        - ``ample`` -- a timelike vector on no mirror that is to lie inside the chamber
        - ``algorithm`` -- ``"edgewalk"``, or ``"vinberg"`` for a reflective lattice
        - ``timeout`` -- stop after this many seconds
        - ``max_corners`` -- stop rather than find more orbits of corners than this
        - ``checkpoint`` -- a file in which to save the walk as it goes, and to resume from
        - ``progress`` -- whether to show progress; by default on long work, in a terminal
          or a notebook

        A limit raises :class:`~sage_edgewalk.WalkStopped`, and Ctrl-C raises
        :class:`~sage_edgewalk.WalkInterrupted`. Both carry the partial walk, and the same
        call goes on from there.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(10,1)").weyl_chamber()
            Weyl chamber of finite volume in H^10 with 12 simple roots, 17 ordinary corners
            and 2 cusps
            sage: LorentzianLattice("U + E8 + D4").weyl_chamber(root_norms=[2]).n_simple_roots()
            15
            sage: LorentzianLattice("I(2,1)").weyl_chamber(corner=(3, 1, 0))
            Traceback (most recent call last):
            ...
            ValueError: the vector is not a corner: the roots orthogonal to it have rank 1, not 2
        """
        work, root_norms = self._work.for_norms(root_norms)
        question = Question.checked(work.given, root_norms, corner, ample)
        limits = Limits.checked(timeout, max_corners, checkpoint, progress)
        return work.finished(question, limits, _checked_algorithm(algorithm))[0]

    def is_reflective(
        self,
        root_norms: RootNorms | None = None,
        corner: VectorLike | None = None,
        *,
        ample: VectorLike | None = None,
        algorithm: str = "edgewalk",
        timeout: Seconds | None = None,
        max_corners: Whole | None = None,
        checkpoint: FilePath | None = None,
        progress: bool | None = None,
    ) -> bool:
        r"""
        Return whether the reflections generate a subgroup of finite index in `O(L)`.

        The options are those of :meth:`weyl_chamber`. The computation stops at the first
        proof of either answer.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: [n for n in range(1, 20) if LorentzianLattice(f"<-{n}> + I3").is_reflective()]
            [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16, 17, 18]
            sage: L = LorentzianLattice("U + <4>")
            sage: L.is_reflective(), L.is_reflective(root_norms=[2])
            (True, False)
        """
        work, root_norms = self._work.for_norms(root_norms)
        question = Question.checked(work.given, root_norms, corner, ample)
        limits = Limits.checked(timeout, max_corners, checkpoint, progress)
        if algorithm != "edgewalk":
            return work.finished(question, limits, _checked_algorithm(algorithm))[0].is_reflective()
        return work.verdict(question, limits)

    def covolume(self, prec: Whole | None = None, **limits: Limit) -> Volume:
        r"""
        Return the volume of `H^n / O^+(L)` for the curvature `-1`, by Siegel's formula.

        `O^+(L)` is the group of the isometries that keep the future cone. The rank must be at
        least 3. No chamber is computed, but the determinant is factored.

        INPUT:

        - ``prec`` -- return a real number of this many bits, instead of a symbolic expression
        - ``limits`` -- ``timeout`` and ``progress``

        In the expression, ``dirichlet_L(s, D)`` is the L-function of the Kronecker symbol of the
        fundamental discriminant `D`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").covolume()
            1/4*pi
            sage: v = LorentzianLattice("U + E6").covolume(); v
            1/1720320*sqrt(3)*dirichlet_L(4, -3)
            sage: v.n(digits=20)
            9.4643568620879019984e-7
            sage: LorentzianLattice("II(17,1)").covolume(prec=30)
            1.0362260e-18
        """
        return _volume.covolume(self._work.home, prec, limits)

    def mirror_density(self, prec: Whole | None = None, **limits: Limit) -> Volume:
        r"""
        Return twice the area of the mirrors in a unit of volume of `H^n`, by Siegel's formula.

        For a reflective lattice this is the area of the chamber's walls over its volume, and is at
        least `n - 1`. The rank must be at least 4. The arguments are those of :meth:`covolume`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(3,1)")
            sage: L.mirror_density(), L.mirror_density(prec=30)
            (8*pi/dirichlet_L(2, -4), 27.438521)
            sage: L.mirror_density() * L.weyl_chamber().volume(exact=True)
            2/3*pi
            sage: LorentzianLattice("<-1009,1,1,1>").mirror_density(prec=20) < 2
            True
        """
        return _volume.mirror_density(self._work.home, prec, limits)

    # The whole group

    def orthogonal_group(
        self,
        gens: Iterable[MatrixLike] | None = None,
        is_finite: bool | None = None,
        **limits: Limit,
    ) -> IsometryGroup:
        r"""
        Return the group `O(L) = \pm W \rtimes \mathrm{Aut}(C)` of all isometries.

        The generators are `-1`, a reflection for each orbit of simple roots, and the symmetries
        of a chamber. With ``gens``, return the subgroup that they generate. ``limits``
        are the ``timeout``, ``max_corners``, ``checkpoint`` and ``progress`` of
        :meth:`weyl_chamber`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: G = LorentzianLattice("II(17,1)").orthogonal_group()
            sage: G.ngens(), G.order()
            (12, +Infinity)
            sage: LorentzianLattice("<-31,1,1,1,1>").orthogonal_group().ngens() < 12
            True
            sage: LorentzianLattice("U").orthogonal_group().order()
            4
        """
        if gens is not None:
            gens = list(gens)
            group = _group.subgroup(self, gens)
            return super().orthogonal_group(gens, is_finite) if group is None else group
        return _group.orthogonal_group(self._work.home, Limits.checked(**limits))

    automorphisms = orthogonal_group

    def special_orthogonal_group(self, **limits: Limit) -> IsometryGroup:
        r"""
        Return the group of the isometries of determinant 1.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + <2>").special_orthogonal_group().abelian_invariants()
            (2, 2)
        """
        return _group.special_orthogonal_group(self._work.home, Limits.checked(**limits))

    def stable_orthogonal_group(self, **limits: Limit) -> IsometryGroup:
        r"""
        Return the group of the isometries that act trivially on the discriminant group.

        If its index in `O(L)` is above 5000, it has membership, but no generators.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("U + <12>")
            sage: L.orthogonal_group().index(L.stable_orthogonal_group())
            4
        """
        return _group.stable_orthogonal_group(self._work.home, Limits.checked(**limits))

    def word(self, g: MatrixLike, **limits: Limit) -> list[tuple[int, int]]:
        r"""
        Return an isometry as a word in the generators of :meth:`orthogonal_group`.

        OUTPUT: pairs ``(i, e)``, such that ``g`` is the product of the ``gens()[i]^e``

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("<-31,1,1,1,1>")
            sage: g, G = L.reflection((1, 4, 4, 1, 0)), L.orthogonal_group()
            sage: prod(G.gen(i)^e for i, e in L.word(g)).matrix() == g
            True
            sage: L.word(2 * g)
            Traceback (most recent call last):
            ...
            ValueError: the matrix does not preserve the inner product
        """
        return _group.word(self._work.home, g, Limits.checked(**limits))

    def vector_orbits(self, norm: ExactNumber, **limits: Limit) -> tuple[LatticeVector, ...]:
        r"""
        Return one primitive vector of this norm in each orbit of `O(L)`.

        They are the classes of primitive solutions of `v^2 = norm`, which may have any sign.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: len(LorentzianLattice("II(17,1)").vector_orbits(0))
            2
            sage: L = LorentzianLattice("<-31,1,1,1,1>")
            sage: [len(L.vector_orbits(-n)) for n in range(4)]
            [2, 3, 7, 9]
            sage: len(LorentzianLattice("U + <2>").vector_orbits(290))
            6
        """
        return _group.vector_orbits(self._work, norm, Limits.checked(**limits))

    def is_equivalent(
        self, v: VectorLike, w: VectorLike, isometry: bool = False, **limits: Limit
    ) -> Equivalence:
        r"""
        Return whether an isometry of the lattice carries ``v`` to ``w``.

        With ``isometry``, return a pair: the answer, and ``None`` or a matrix ``g`` with
        ``v * g == w``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(9,1)")
            sage: v, w = L([1, 1] + [0] * 8), L([3, 2, 2, 1] + [0] * 6)
            sage: same, g = L.is_equivalent(v, w, isometry=True)
            sage: v * g == w, L.is_equivalent(v, [3] + [1] * 9)
            (True, False)
        """
        return _group.is_equivalent(self._work, v, w, isometry, Limits.checked(**limits))

    def stabilizer(self, v: VectorLike, **limits: Limit) -> IsometryGroup:
        r"""
        Return the group of the isometries that fix a vector.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("<-31,1,1,1,1>")
            sage: L.stabilizer((1, 0, 0, 0, 0)).order(), L.stabilizer((1, 5, 2, 1, 1)).order()
            (384, +Infinity)
        """
        return _group.stabilizer(self._work, v, Limits.checked(**limits))

    def is_isometric(
        self, other: LatticeLike, *, isometry: bool = False, **limits: Limit
    ) -> Equivalence:
        r"""
        Return whether this lattice is isometric to ``other``.

        INPUT:

        - ``other`` -- anything that :class:`LorentzianLattice` accepts
        - ``isometry`` -- if true, return a pair: the answer, and ``None`` or a matrix ``g`` with
          ``g * other.gram_matrix() * g.T == self.gram_matrix()``
        - ``limits`` -- ``timeout``, ``max_corners`` and ``progress``

        Either answer is proved: by the genus, or by walking both lattices' hulls until they
        have a vertex in common or one of them ends. If the lattices differ only in the sign of
        the form, the answer is ``False``, with a warning.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L, M = LorentzianLattice("U + E8^2"), LorentzianLattice("U + D16")
            sage: L.is_isometric(M)
            False
            sage: L, M = LorentzianLattice("U + E8 + A1"), LorentzianLattice("U + A1 + E8")
            sage: same, g = L.is_isometric(M, isometry=True)
            sage: g * M.gram_matrix() * g.T == L.gram_matrix()
            True
        """
        checked = only("timeout, max_corners, progress", "is_isometric", limits)
        second = self._work.home.limited(lambda: _work_on(other), checked)
        same, g = (
            (False, None) if second is None else compare(self._work, second, isometry, checked)
        )
        if second is not None and not same:
            warn_of_sign(self._work.given, second.given, checked)
        return (same, g) if isometry else same

    # The paper's building blocks

    def possible_root_norms(self) -> list[Integer]:
        r"""
        Return a list that contains the absolute norm of every root (§2).

        These are the divisors of twice the exponent of the discriminant group that pass a
        test at each prime. In ranks 2 and 3, some of them may belong to no root.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<-30,1,1>").possible_root_norms()
            [1, 2, 5, 6]
        """
        return _blocks.possible_root_norms(self._work)

    def constraint_lattice(self, norm: ExactNumber) -> LorentzianLattice:
        r"""
        Return `L_N = L \cap \frac{N}{2} L^*`, whose vectors of norm `N` are the almost-roots (§2).

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<1,-106>").constraint_lattice(106).basis()
            [(53, 0), (0, 1)]
        """
        return _blocks.constraint_lattice(self._work.given, norm)

    def is_root(self, v: VectorLike) -> bool:
        r"""
        Return whether ``v`` is a primitive spacelike vector whose reflection keeps the lattice.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(2,1)")
            sage: L.is_root((1, 1, 1)), L.is_root((2, 2, 2)), L.is_root((0, 1, 2))
            (True, False, False)
        """
        return _blocks.is_root(self._work, v)

    def is_almost_root(self, v: VectorLike) -> bool:
        r"""
        Return whether ``v`` is spacelike, with `v \cdot L \subseteq \frac{v^2}{2} \ZZ` (§2).

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(2,1)")
            sage: L.is_almost_root((2, 2, 2)), L.is_almost_root((0, 2, 2))
            (True, False)
        """
        return _blocks.is_almost_root(self._work, v)

    def reflection(self, root: VectorLike) -> Matrix:
        r"""
        Return the matrix of the reflection in a root, acting on the right.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").reflection((1, 1, 1))
            [ 3  2  2]
            [-2 -1 -2]
            [-2 -2 -1]
        """
        return _blocks.reflection(self._work, root)

    def spherical_batch0(
        self, roots: Iterable[VectorLike], root_norms: RootNorms | None = None
    ) -> list[LatticeVector]:
        r"""
        Return simple roots for all the roots in the definite span of ``roots`` (§6).

        The `m`-th one lies in the span of the first `m` independent roots given, on the side
        of the last. So simple roots come back unchanged.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").spherical_batch0([(0, 1, 0), (0, 0, 1)])
            [(0, 1, 0), (0, -1, 1)]
        """
        return _blocks.spherical_batch0(self._work, roots, root_norms)

    def cuspidal_batch0(
        self, cusp: VectorLike, roots: Iterable[VectorLike], root_norms: RootNorms | None = None
    ) -> list[LatticeVector]:
        r"""
        Return the other simple roots at a lightlike vector (§7).

        ``roots`` must be simple roots for a complement of ``cusp`` in its orthogonal space.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").cuspidal_batch0((1, 1, 0), [(0, 0, -1)])
            [(1, 1, 1)]
        """
        return _blocks.cuspidal_batch0(self._work, cusp, roots, root_norms)

    def walk_edge(
        self,
        corner: VectorLike,
        edge_roots: Iterable[VectorLike],
        leaving: VectorLike | None = None,
        root_norms: RootNorms | None = None,
    ) -> Corner:
        r"""
        Return the corner at the other end of an edge (§9).

        INPUT:

        - ``corner`` -- the vector where the edge starts
        - ``edge_roots`` -- the simple roots whose walls contain the edge
        - ``leaving`` -- the remaining simple root at an ordinary corner; none at a cusp

        EXAMPLES:

        The example at the end of §4::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("<1,-106,1,1>")
            sage: end = L.walk_edge((0, 1, 0, 0), [(0, 0, -1, 1), (0, 0, 0, -1)], (-1, 0, 0, 0))
            sage: end
            Ordinary corner (4005, 389, 0, 0) of type B2xA1
            sage: end.simple_roots()[-1]
            (41234, 4005, 0, 0)
        """
        return _blocks.walk_edge(self._work, corner, edge_roots, leaving, root_norms)

    def vinberg_roots(
        self,
        control_vector: VectorLike,
        root_norms: RootNorms | None = None,
        *,
        batch0: Iterable[VectorLike] | None = None,
        bound: ExactNumber | float | None = None,
        max_batches: Whole | None = None,
    ) -> VinbergRoots:
        r"""
        Iterate over simple roots by Vinberg's algorithm; see :func:`~sage_edgewalk.vinberg_roots`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: roots = LorentzianLattice("I(10,1)").vinberg_roots([1] + [0] * 10)
            sage: list(roots)[-2:]
            [(1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0), (3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1)]
        """
        return in_lorentzian_lattice(
            self._work, control_vector, root_norms, batch0, bound, max_batches
        )

    # Other lattices

    def twist(self, *args: Any, **kwds: Any) -> LorentzianLattice:
        r"""
        Return the lattice with its form multiplied by an integer, as Sage does.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("U + A1").twist(-3)
            Lorentzian lattice of signature (1, 2) and determinant 54
        """
        return self._twisted(*args, **kwds)

    def _twisted(self, s: Any, discard_basis: bool = False) -> LorentzianLattice:
        if s not in ZZ or not s:
            raise ValueError("the scaling factor must be a nonzero element of the base ring")
        s, (gram, sign, *_) = ZZ(s), self._work.given
        form, basis = (gram, None) if discard_basis else (self.inner_product_matrix(), self._rows)
        sign = 1 if self.rank() == 2 else sign * int(s.sign())
        twisted = LorentzianLattice.__new__(LorentzianLattice)
        twisted._set_up(gram * s, sign, self._determinant * s ** self.rank(), form * s, basis)
        twisted._spanning = self._spanning
        return twisted

    direct_sum = _stays_lorentzian("direct_sum")
    maximal_overlattice = _stays_lorentzian("maximal_overlattice")
    orthogonal_complement = _stays_lorentzian("orthogonal_complement")
    overlattice = _stays_lorentzian("overlattice")
    sublattice = _stays_lorentzian("sublattice")
    tensor_product = _stays_lorentzian("tensor_product")
