"""
The isometries of the lattice that carry one finite set of vectors onto another.

Colours are refined by the inner products, as hashes modulo 2^64. Equivalent vectors always get
the same hash, and every isometry found is verified, so a collision can cost time only. The search
singles out and refines, as that for graphs does [MP2014].
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, TypeVar

import numpy
from sage.libs.pari import pari

from ..._stopping import budget, memory, resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix, Vector
from ..arithmetic.orbits import Permutation, least_in_orbit, span_modulo
from .arrays import wrapped

Hashes = Any
T = TypeVar("T")

_ODD = numpy.uint64(0x9E3779B97F4A7C15)
_SHIFT = numpy.uint64(29)
_PATIENCE, _FEW = 2, 6
_BLOCK = 2**18
_LARGEST_CODE, _MOST_WORDS = 2**14, 2000


def mixed(values: Hashes) -> Hashes:
    values = (values + _ODD) * _ODD
    values ^= values >> _SHIFT
    values *= _ODD
    return values ^ (values >> _SHIFT)


def hashed(numbers: Iterable[Any]) -> Hashes:
    return mixed(numpy.array([int(x) & 0xFFFFFFFFFFFFFFFF for x in numbers], dtype=numpy.uint64))


class FiniteGroup(NamedTuple):
    permutations: list[Permutation]
    matrices: list[Matrix]
    order: int


class _NotIntegral(Exception):
    """The inner products alone have led to too many maps that do not keep the lattice."""


class Configuration:
    """
    Coloured vectors that span, of which the first ``n_roots`` are independent roots.

    ``bonds`` are the hashes of their inner products.
    """

    def __init__(
        self, gram: Matrix, vectors: Matrix, n_roots: int, bonds: Hashes, colours: Hashes
    ) -> None:
        self._gram, self._vectors, self._n_roots = gram, vectors, n_roots
        self._size = vectors.nrows()
        self._bonds, self._colours = bonds, colours
        self._groups: dict[bytes, FiniteGroup] = {}
        self._words: Hashes = None
        self._failures = 0

    def key(self) -> tuple[Any, ...]:
        return (
            self._gram,
            self._vectors,
            self._n_roots,
            self._colours.tobytes(),
            self._words is None,
        )

    def recoloured(self, values: Iterable[Any]) -> Configuration:
        colours = mixed(self._colours + hashed(values))
        return Configuration(self._gram, self._vectors, self._n_roots, self._bonds, colours)

    def invariant(self) -> int:
        return int(self._refined(self._colours).sum())

    @resumable
    def isometry_onto(self, other: Configuration) -> Matrix | None:
        def search(a: Configuration, b: Configuration) -> Matrix | None:
            found = a._search(a._refined(a._colours), b, b._refined(b._colours))
            return found and found[1]

        try:
            return search(self, other)
        except _NotIntegral:
            return search(self.glued, other.glued)

    @resumable
    def symmetries(self) -> FiniteGroup:
        try:
            return self._group(self._refined(self._colours))
        except _NotIntegral:
            return self.glued.symmetries()

    def _refined(self, colours: Hashes) -> Hashes:
        classes, words = len(set(colours.tolist())), self._words
        while classes < self._size:
            seen = colours + self._bonds @ colours
            colours = mixed(seen if words is None else seen + mixed(words @ colours) @ words)
            before, classes = classes, len(set(colours.tolist()))
            if classes <= before:
                break
        return colours

    def _cell(self, colours: Hashes) -> list[int]:
        """A smallest set of several vectors of one colour."""
        cells: dict[int, list[int]] = {}
        for i, colour in enumerate(colours.tolist()):
            cells.setdefault(colour, []).append(i)
        several = [(len(cell), colour) for colour, cell in cells.items() if len(cell) > 1]
        return cells[min(several)[1]] if several else []

    def _singled_out(self, colours: Hashes, node: int) -> Hashes:
        colours = colours.copy()
        colours[node : node + 1] += _ODD
        return self._refined(mixed(colours))

    def _search(
        self, mine: Hashes, other: Configuration, theirs: Hashes
    ) -> tuple[Permutation, Matrix] | None:
        size = self._size
        if sorted(mine.tolist()) != sorted(theirs.tolist()):
            return None
        cell = self._cell(mine)
        if not cell:
            image = numpy.empty(size, dtype=int)
            image[mine.argsort()] = theirs.argsort()
            return self._verified(other, image.tolist())
        budget.check()
        finer, choices = self._singled_out(mine, cell[0]), other._cell(theirs)
        least: Sequence[int] = range(size)
        for tried, node in enumerate(choices):
            if tried == 1:
                least = least_in_orbit(size, other._group(theirs).permutations)
            if least[node] == node:
                found = self._search(finer, other, other._singled_out(theirs, node))
                if found is not None:
                    return found
        return None

    @cached_property
    def _frame(self) -> tuple[Sequence[int], Matrix, Any]:
        vectors = self._vectors
        rows = range(self._size) if vectors.is_square() else linalg.pivots(vectors)
        return rows, *linalg.scaled_inverse(vectors.matrix_from_rows(rows))

    def _verified(
        self, other: Configuration, image: list[int]
    ) -> tuple[Permutation, Matrix] | None:
        rows, inverse, denominator = self._frame
        g = inverse * other._vectors.matrix_from_rows([image[i] for i in rows])
        if not g.gcd() % denominator:
            g = linalg.divided_matrix(g, denominator)
            is_isometry = g * other._gram * g.transpose() == self._gram
            if is_isometry and self._vectors * g == other._vectors.matrix_from_rows(image):
                return tuple(image), g
        self._failures += 1
        if self._failures > _PATIENCE and self._words is None:
            raise _NotIntegral
        return None

    def _group(self, colours: Hashes) -> FiniteGroup:
        """By a chain of stabilizers."""
        cell = self._cell(colours)
        if not cell:
            return FiniteGroup([], [], 1)
        key = colours.tobytes()
        if key not in self._groups:
            finer = self._singled_out(colours, cell[0])
            inner = self._group(finer)
            permutations, matrices = list(inner.permutations), list(inner.matrices)
            least = least_in_orbit(self._size, permutations)
            for node in cell[1:]:
                if least[node] == node:
                    found = self._search(finer, self, self._singled_out(colours, node))
                    if found is not None:
                        permutations.append(found[0])
                        matrices.append(found[1])
                        least = least_in_orbit(self._size, permutations)
            self._groups[key] = FiniteGroup(
                permutations, matrices, inner.order * least.count(cell[0])
            )
        return self._groups[key]

    @cached_property
    def glued(self) -> Configuration:
        """With words that describe the lattice modulo the vectors. It is slower, but sees more."""
        colours = self._refined(self._colours)
        counts = Counter(colours.tolist())
        order = colours.argsort(kind="stable").tolist()
        fixed = [i for i in order if counts[int(colours[i])] == 1]
        moved = [i for i in order if counts[int(colours[i])] > 1]
        vectors = self._vectors
        if not vectors.is_square():
            # Only whole classes of vectors may be left out.
            if moved and len(linalg.pivots(vectors.matrix_from_rows(moved))) < len(moved):
                moved = [i for i in moved if i < self._n_roots]
            rows = vectors.matrix_from_rows(moved + fixed).pivot_rows()
            fixed = [fixed[i - len(moved)] for i in rows[len(moved) :]]
        glued = Configuration(self._gram, vectors, self._n_roots, self._bonds, colours)
        glued._words = numpy.zeros((0, self._size), dtype=numpy.uint64)
        if nodes := moved + fixed:
            words, kinds = _glue(vectors.matrix_from_rows(nodes), len(fixed), colours[nodes])
            memory.reserve(8 * len(words) * self._size, "the glue of a tile")
            glued._words = numpy.zeros((len(words), self._size), dtype=numpy.uint64)
            glued._words[:, nodes] = words
            glued._colours = colours + kinds @ glued._words
        return glued


def _glue(rows: Matrix, n_fixed: int, colours: Hashes) -> tuple[Hashes, Hashes]:
    """
    Words that generate the integral combinations of ``rows`` modulo 1, and their kinds.

    No symmetry moves the last ``n_fixed`` rows. So Hermite's form picks out cosets of the words
    that vanish on those, in a way that isometries respect. Of many, the rarer kinds are kept.
    """
    size = rows.nrows()
    inverse, exponent = linalg.inverse(linalg.from_pari(pari(rows).mathnf()))
    modulus, n_moved = int(exponent), size - n_fixed
    hermite = [list(map(int, c)) for c in pari(inverse).mattranspose().mathnfmodid(exponent)]
    code, cosets = hermite[:n_moved], hermite[n_moved:]
    cosets = [word for i, word in enumerate(cosets, n_moved) if word[i] < modulus]
    if prod(modulus // word[i] for i, word in enumerate(code)) > _LARGEST_CODE or modulus >> 62:
        return hashed([]).reshape(0, size), hashed([])
    span = numpy.array(span_modulo(code, [modulus] * size), dtype=numpy.int64)
    listed = numpy.vstack([span, *((span + word) % modulus for word in cosets)])
    words = mixed(listed.astype(numpy.uint64))
    kinds = mixed(words + colours).sum(1)
    if len(words) > _MOST_WORDS:
        values, counts = numpy.unique(kinds, return_counts=True)
        order = counts.argsort(kind="stable")
        kept = numpy.isin(kinds, values[order[counts[order].cumsum() <= _MOST_WORDS]])
        words, kinds = words[kept], kinds[kept]
    return words, kinds


def colouring(gram: Matrix, vectors: Matrix, n_roots: int) -> tuple[Hashes, Hashes]:
    """The hashes of the rows' inner products, and a first colour for each row."""
    covectors = vectors * gram
    bonds = _hashed_products(covectors, vectors)
    kinds = (
        2 * linalg.content(row) + (i < n_roots) for i, row in enumerate(linalg.rows(covectors))
    )
    return bonds, mixed(hashed(kinds) + bonds.diagonal())


def _hashed_products(covectors: Matrix, vectors: Matrix) -> Hashes:
    size, rank = vectors.nrows(), vectors.ncols()
    if size <= min(2 * rank, 16):
        return hashed((covectors * vectors.transpose()).list()).reshape(size, size)
    # Only the products modulo 2^64 count, so they need never be Sage's integers.
    memory.reserve(8 * size**2, f"comparing {size} vectors")
    left, right = wrapped(covectors), wrapped(vectors)
    bonds, step = numpy.empty((size, size), dtype=numpy.uint64), 1 + _BLOCK // size
    for start in range(0, size, step):
        bonds[start : start + step] = mixed(left[start : start + step] @ right.T)
    return bonds


def configuration_of(gram: Matrix, vectors: Matrix, n_roots: int) -> Configuration:
    return Configuration(gram, vectors, n_roots, *colouring(gram, vectors, n_roots))


def spanning_kinds(start: list[Vector], kinds: Iterable[list[Vector]]) -> list[Vector]:
    """
    ``start``, and the rarest kinds that widen its span. Many alike vectors that span only
    a sublattice can have far too many symmetries, so then the search goes on.
    """
    vectors, span = start, linalg.span_basis(start)
    for alike in sorted(kinds, key=len):
        if (wider := linalg.span_basis(span + alike)) != span:
            vectors, span = vectors + alike, wider
            if len(span) == len(span[0]) and (len(alike) <= _FEW or linalg.matrix(span).is_one()):
                break
    return vectors
