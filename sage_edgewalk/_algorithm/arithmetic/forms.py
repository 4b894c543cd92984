"""Integral symmetric bilinear forms."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.integer import Integer

from . import linalg
from .linalg import Matrix, Vector


class Form:
    def __init__(self, gram: Matrix) -> None:
        self.gram = gram
        self.rank: int = gram.nrows()
        self._rows = linalg.rows(gram)

    def covector(self, v: Vector) -> Vector:
        return linalg.vector([v.dot_product(row) for row in self._rows])

    def dot(self, v: Vector, w: Vector) -> Integer:
        return self.covector(v).dot_product(w)

    def norm(self, v: Vector) -> Integer:
        return self.dot(v, v)

    def complement(self, vectors: Sequence[Vector]) -> list[Vector]:
        """A basis of the lattice vectors orthogonal to ``vectors``."""
        return linalg.kernel([self.covector(v) for v in vectors], self.rank)

    def orthogonal_frame(self, first: Vector) -> list[Vector]:
        """An orthogonal basis of the rational span that starts with a timelike vector."""
        frame = [first]
        while len(frame) < self.rank:
            frame.append(self.complement(frame)[0])
        return frame
