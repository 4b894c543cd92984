"""
Spherical diagrams over a totally real field, which may be H3, H4 or I2(m) [Hum1990].

The *strength* of a bond is four times the squared cosine of its angle.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix
from .s5_diagrams import Pieces, Shape, classify, neighbours_of, shape


def bonds(gram: Matrix) -> Iterator[tuple[int, int, Any]]:
    """The pairs of walls that are not orthogonal, with their strength."""
    norms = gram.diagonal()
    for i, row in enumerate(linalg.rows(gram) if norms else []):
        for j, product in enumerate(row.list()[:i]):
            if product:
                yield j, i, strength_of(product, norms[i] * norms[j])


def strength_of(product: Any, norms: Any) -> Any:
    """For roots it is an algebraic integer."""
    square = 4 * product * product
    return square // norms if isinstance(square, Integer) else square / norms


def order_of(strength: Any) -> int:
    """That of the product of two simple reflections; 0 if it is infinite."""
    if strength >= 4:
        return 0
    # Twice the cosines of the multiples of the rotation's angle.
    order, before, cosine = 1, 2, strength - 2
    while cosine != 2:
        order, before, cosine = order + 1, cosine, cosine * (strength - 2) - before
    return order


class Path(Shape):
    """A diagram of type H or I, with its one marked bond last, as in Sage."""

    def __init__(self, rank: int, mark: int) -> None:
        self.letter, self.rank, self.mark = "H" if rank > 2 else "I", rank, mark
        self.name = f"H{rank}" if rank > 2 else f"I2({mark})"
        self.degrees = {2: (2, mark), 3: (2, 6, 10), 4: (2, 12, 20, 30)}[rank]

    def __reduce__(self) -> tuple[Any, ...]:
        return _path, (self.rank, self.mark)

    def without(self, node: int) -> Pieces:
        marks = [(i, i + 1, self.mark if i + 2 == self.rank else 3) for i in range(self.rank - 1)]
        rest = [i for i in range(self.rank) if i != node]
        return _classified(self.rank, tuple(rest), tuple(marks))


@cache
def _path(rank: int, mark: int) -> Path:
    return Path(rank, mark)


def pieces_of(size: int, strengths: Sequence[tuple[int, int, Any]]) -> Pieces:
    """Of a spherical diagram with these bonds. Angles do not tell B from C, so both are B."""
    marks = tuple((i, j, order_of(strength)) for i, j, strength in strengths)
    return _classified(size, tuple(range(size)), marks)


@lru_cache(maxsize=4096)
def _classified(size: int, nodes: Sequence[int], marks: Sequence[tuple[int, int, int]]) -> Pieces:
    order = {frozenset(bond[:2]): bond[2] for bond in marks}
    neighbours = neighbours_of(size, [bond[:2] for bond in marks])
    pieces = []
    for plain, path in classify(nodes, neighbours, [1] * size):
        along = [order[frozenset(pair)] for pair in zip(path, path[1:] * (plain.letter == "A"))]
        rank, mark = len(path), max(along, default=3)
        if mark == 3:
            pieces.append((plain, path))
        elif mark == 6 or (mark == 4 and along[0] == along[-1] == 3):
            pieces.append((shape("G" if mark == 6 else "F", rank), path))
        else:
            marked = shape("B", rank) if mark == 4 else _path(rank, mark)
            pieces.append((marked, path if along[-1] == mark else path[::-1]))
    return pieces
