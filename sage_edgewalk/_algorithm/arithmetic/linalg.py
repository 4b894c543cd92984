"""Integer vectors and matrices [Coh1993], by the cheapest routes through Sage and PARI."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, wraps
from random import Random
from typing import Any, TypeVar

from sage.libs.pari import pari
from sage.matrix.matrix_integer_dense import Matrix_integer_dense
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module import FreeModule
from sage.modules.vector_integer_dense import Vector_integer_dense
from sage.rings.integer import GCD_list, Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, Vector

from ..._sage import need_main_thread
from ..._stopping import guarded, memory

T = TypeVar("T")
_Work = Callable[[Matrix], T]
Key = tuple[Integer, ...]

# Arithmetic that mixes in Python's int goes through coercion, and is three times slower.
ZERO, ONE, TWO, THREE = map(Integer, range(4))

# The cube of the size times the bits of an entry, at which a call may take a tenth of a second.
_LONG_REDUCTION, _LONG_ELIMINATION = 1_000_000, 10_000_000
# Up to this many, vectors are quicker one by one than as a matrix that is not square.
_FEW_VECTORS = 5
_MANY_ROWS = 10_000
_BYTES_OF_AN_INTEGER = 100
_WORD_BITS = pari(sys.maxsize.bit_length() - 1)


@cache
def _module(rank: int) -> Any:
    return FreeModule(ZZ, rank)


@cache
def _matrix_space(nrows: int, ncols: int) -> Any:
    return MatrixSpace(ZZ, nrows, ncols)


def vector(entries: list[Integer]) -> Vector:
    return Vector_integer_dense(_module(len(entries)), entries, False, False)


def matrix(rows: Sequence[Vector]) -> Matrix:
    if len(rows) > _MANY_ROWS:
        reserve_matrix(len(rows), 2 * len(rows[0]))
    entries: list[Integer] = []
    for row in rows:
        entries += row.list()
    return Matrix_integer_dense(_matrix_space(len(rows), len(rows[0])), entries)


@cache
def identity(rank: int) -> Matrix:
    return _matrix_space(rank, rank).one()


@cache
def standard_basis(rank: int) -> tuple[Vector, ...]:
    return tuple(_module(rank).basis())


def rows(m: Matrix) -> list[Vector]:
    return [m.row(i) for i in range(m.nrows())] if m.ncols() else []


def key(v: Vector) -> Key:
    """A hashable copy of ``v``."""
    return tuple(v.list())


@cache
def _checksum_weights(rank: int) -> Vector:
    random = Random(rank)
    return vector([Integer(random.getrandbits(16)) for _ in range(rank)])


def checksum(v: Vector) -> Integer:
    """A fixed linear function. What does not divide it does not divide ``v``."""
    return v.dot_product(_checksum_weights(len(v)))


def content(v: Vector) -> Integer:
    return GCD_list(v.list())


def divided(v: Vector, divisor: Integer) -> Vector:
    """``v / divisor``, which must be integral."""
    if divisor == ONE:
        return v
    return Vector_integer_dense(v.parent(), [x // divisor for x in v.list()], False, False)


def divided_matrix(m: Matrix, divisor: Integer) -> Matrix:
    if divisor == ONE:
        return m
    return Matrix_integer_dense(m.parent(), [x // divisor for x in m.list()])


def primitive(v: Vector) -> Vector:
    entries = v.list()
    divisor = GCD_list(entries)
    if divisor == ONE:
        return v
    return Vector_integer_dense(v.parent(), [x // divisor for x in entries], False, False)


def combination(coefficients: Iterable[Integer], vectors: Sequence[Vector]) -> Vector:
    total = None
    for c, v in zip(coefficients, vectors):
        if c:
            term = v if c == ONE else v * c
            total = term if total is None else total + term
    return vectors[0] * ZERO if total is None else total


def is_large(m: Matrix) -> bool:
    """Whether reducing ``m`` could take more than a moment."""
    return m.nrows() ** 2 * m.height().nbits() > 20_000


def _is_long(size: int, bits: int, ease: int = 1) -> bool:
    return size**3 * bits * (1 + bits // 1000) > _LONG_REDUCTION * ease


def _is_long_lll(size: int, bits: int) -> bool:
    """A small form is quick to reduce, and a child process for each would cost far more."""
    return _is_long(size, bits, 20 if size <= 6 else 1)


def _stoppable(is_long: Callable[[Matrix], bool]) -> Callable[[_Work[T]], _Work[T]]:
    def decorate(work: _Work[T]) -> _Work[T]:
        @wraps(work)
        def guarded_work(m: Matrix) -> T:
            need_main_thread()
            return guarded(is_long(m), work, m)

        return guarded_work

    return decorate


def _is_long_to_eliminate(m: Matrix) -> bool:
    less, more = sorted((m.nrows(), m.ncols()))
    return less * less * more * m.height().nbits() > _LONG_ELIMINATION


# For a library's reduction or normal form, and for work as quick as Gaussian elimination.
reducing = _stoppable(lambda m: _is_long(max(m.nrows(), m.ncols()), m.height().nbits()))
eliminating = _stoppable(_is_long_to_eliminate)


@eliminating
def determinant(m: Matrix) -> Integer:
    return m.determinant()


@eliminating
def inverse(m: Matrix) -> tuple[Matrix, Integer]:
    """The inverse, as an integer matrix and its least positive denominator."""
    numerator, denominator = m._invert_flint()
    common = numerator.gcd().gcd(denominator) * denominator.sign()
    return divided_matrix(numerator, common), denominator // common


@eliminating
def scaled_inverse(m: Matrix) -> tuple[Matrix, Integer]:
    """The same with any denominator, which is quicker."""
    if m.nrows() <= _FEW_VECTORS and (denominator := m.determinant()):
        # Sage's method reads the processor's clock, which takes longer than this.
        return from_pari(pari(m).matadjoint()), denominator
    return m._invert_flint()


@eliminating
def pivots(m: Matrix) -> list[int]:
    """The numbers of some rows that are a basis for the span of all."""
    return [int(i) - 1 for i in pari(m).matindexrank()[0]]


def columns(pari_matrix: Any) -> list[Vector]:
    entries, width = by_columns(pari_matrix), len(pari_matrix)
    height = len(entries) // max(width, 1)
    module, starts = _module(height), [i * height for i in range(width)]
    return [Vector_integer_dense(module, entries[i : i + height], False, False) for i in starts]


def by_columns(pari_matrix: Any) -> list[Any]:
    """The entries. Machine words, where they fit, spare an object from PARI for each."""
    if not len(pari_matrix):
        return []
    entries = pari_matrix.Vec().concat()
    if entries.exponent() < _WORD_BITS:
        return entries.Vecsmall().python_list_small()
    return list(map(Integer, entries))


def kernel(covectors: Sequence[Vector], rank: int) -> list[Vector]:
    """A basis of the integer vectors on which all ``covectors`` vanish."""
    if not covectors:
        return list(standard_basis(rank))
    return _kernel(matrix(covectors))


@reducing
def _kernel(m: Matrix) -> list[Vector]:
    return columns(pari(m).matkerint())


@reducing
def hermite_transformation(m: Matrix) -> tuple[Matrix, Matrix]:
    """The Hermite form of the columns, and a unimodular matrix whose last columns give it."""
    hermite, change = pari(m).mathnf(1)
    return from_pari(hermite), from_pari(change)


def hermite_basis(
    covectors: Sequence[Vector], basis: Sequence[Vector]
) -> tuple[list[Vector], list[Vector]]:
    """The same for the values of ``covectors`` on ``basis``: the columns, and the new basis."""
    values = from_entries(len(covectors), [c.dot_product(v) for c in covectors for v in basis])
    is_long = _is_long(len(basis), values.height().nbits())
    return guarded(is_long, _hermite_basis, values, basis)


def _hermite_basis(values: Matrix, basis: Sequence[Vector]) -> tuple[list[Vector], list[Vector]]:
    hermite, change = pari(values).mathnf(1)
    return columns(hermite), _combined(basis, change)


@_stoppable(is_large)
def smith_basis(gram: Matrix) -> list[Vector]:
    """A basis ``b_i`` such that some ``b_i / d_i`` are a basis of the dual lattice."""
    return columns(pari(gram).matsnf(1)[1])


@eliminating
def rational_kernel(m: Matrix) -> list[Vector]:
    """Integer vectors that span ``{x: m x = 0}`` over Q. For long entries this is far quicker."""
    return [primitive(v) for v in columns(pari(m).matker(1))]


def relations(vectors: Sequence[Vector]) -> list[Vector]:
    """Likewise, the coefficients of the combinations of ``vectors`` that vanish."""
    return _relations(matrix(vectors))


@eliminating
def _relations(m: Matrix) -> list[Vector]:
    return [primitive(v) for v in columns(pari(m).mattranspose().matker(1))]


def independent(vectors: Sequence[Vector]) -> list[Vector]:
    """Those of ``vectors`` that are not combinations of earlier ones."""
    if not vectors:
        return []
    if len(vectors) == 1:
        return [v for v in vectors if v]
    return [vectors[i] for i in _first_pivots(matrix(vectors))]


@eliminating
def _first_pivots(m: Matrix) -> tuple[int, ...]:
    return m.pivot_rows()


def reserve_matrix(nrows: int, ncols: int) -> None:
    """Room for a matrix, and for its entries as objects."""
    memory.reserve(_BYTES_OF_AN_INTEGER * nrows * ncols, f"a {nrows} by {ncols} matrix")


def restricted(gram: Matrix, basis: Sequence[Vector]) -> Matrix:
    """The Gram matrix of ``basis``."""
    if not basis:
        return identity(0)
    if len(basis) <= _FEW_VECTORS:
        covectors = [v * gram for v in basis]
        return from_entries(len(basis), [c.dot_product(v) for c in covectors for v in basis])
    reserve_matrix(len(basis), len(basis))
    m = matrix(basis)
    return m * gram * m.transpose()


def lll(definite_gram: Matrix, basis: Sequence[Vector]) -> list[Vector]:
    """Reduce ``basis``, whose Gram matrix is given. No answer depends on how well."""
    if len(basis) < 2:
        return list(basis)
    need_main_thread()
    is_long = _is_long_lll(len(basis), definite_gram.height().nbits())
    return guarded(is_long, _lll, definite_gram, basis)


def _lll(definite_gram: Matrix, basis: Sequence[Vector]) -> list[Vector]:
    change = pari(definite_gram).qflllgram(1)
    if change.ncols() != len(basis):
        return list(basis)
    if basis is standard_basis(len(basis)):
        return columns(change)
    return _combined(basis, change)


def _combined(basis: Sequence[Vector], change: Any) -> list[Vector]:
    """The combinations whose coefficients are the columns of PARI's square matrix."""
    if (size := len(basis)) > 3:
        return columns(pari(matrix(basis)).mattranspose() * change)
    entries = list(map(Integer, by_columns(change)))
    return [combination(entries[i : i + size], basis) for i in range(0, size * size, size)]


def unit_functional(v: Vector) -> Vector:
    """An integer vector whose coordinatewise product with the primitive ``v`` is 1."""
    gcd = ZERO
    result = [ZERO] * len(v)
    for i, x in enumerate(v.list()):
        if x:
            gcd, old, new = gcd.xgcd(x)
            result = [old * y for y in result]
            result[i] = new
            if gcd == ONE:
                break
    return vector(result)


def split_off(v: Vector, basis: Sequence[Vector]) -> tuple[Vector, list[Vector]]:
    """A new basis of the span of ``basis``: a positive multiple of ``v``, and the others."""
    (relation,) = relations([*basis, v])
    *others, last = relation.list()
    coordinates = primitive(vector(others)) * -last.sign()
    rest = kernel([unit_functional(coordinates)], len(basis))
    return combination(coordinates.list(), basis), [combination(c.list(), basis) for c in rest]


def plain_rows(m: Matrix) -> list[list[int]]:
    """With Python's integers, for inner loops on small numbers."""
    entries, width = list(map(int, m.list())), m.ncols()
    return [entries[i : i + width] for i in range(0, len(entries), width)]


def from_entries(nrows: int, entries: list[int]) -> Matrix:
    return Matrix_integer_dense(_matrix_space(nrows, len(entries) // nrows), entries)


def from_rows(entries: Sequence[Sequence[int]]) -> Matrix:
    return from_entries(len(entries), [x for row in entries for x in row])


def from_pari(m: Any) -> Matrix:
    space = _matrix_space(*map(int, m.matsize()))
    return Matrix_integer_dense(space, by_columns(m.mattranspose()))


def plain_lll(gram: list[list[int]]) -> tuple[list[list[int]], list[list[int]]]:
    """The rows of a reduced basis for a definite form, and their Gram matrix."""
    bits = int(max((row[i] for i, row in enumerate(gram)), default=0)).bit_length()
    return guarded(_is_long_lll(len(gram), bits), _plain_lll, gram)


def _plain_lll(gram: list[list[int]]) -> tuple[list[list[int]], list[list[int]]]:
    size = len(gram)
    form = pari.matrix(size, size, [x for row in gram for x in row])
    change = form.qflllgram(1)
    if change.ncols() != size:
        change = pari.matid(size)
    reduced = change.mattranspose() * form * change
    return [list(map(int, c)) for c in change], [list(map(int, c)) for c in reduced]


def span_basis(vectors: Sequence[Vector]) -> list[Vector]:
    """Hermite's basis of their integral span."""
    return columns(pari(matrix(vectors).transpose()).mathnf())


def saturation(vectors: Sequence[Vector]) -> list[Vector]:
    """A basis of the integer vectors in the span of independent ones."""
    return _saturation(matrix(vectors))


@reducing
def _saturation(m: Matrix) -> list[Vector]:
    numerator, denominator = inverse(from_pari(pari(m).mathnf()))
    return rows(divided_matrix(numerator * m, denominator))


@reducing
def charpoly(m: Matrix) -> Any:
    """Sage's default is LinBox, which in Sage 9.5 gets some small matrices wrong."""
    return m.charpoly(algorithm="flint")


def box(sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The product of ranges, which ``itertools`` would first write out."""
    if not sizes:
        return iter([()])
    return ((*start, last) for start in box(sizes[:-1]) for last in range(sizes[-1]))
