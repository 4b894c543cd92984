"""
Which of a cone's many inequalities are facets.

Least squares in floating point [LH1974] propose a proof of either answer, and integers check it.
Where that fails, an exact linear program decides.
"""

from __future__ import annotations

from typing import Any

import numpy
from sage.rings.integer import Integer

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.cones import Slice
from ..arithmetic.linalg import ONE, ZERO, Matrix, Vector
from .arrays import array_of

_NEGLIGIBLE, _BITS = 1e-9, 40


def _nearest(rows: Any, target: Any) -> Any:
    """The coefficients, none negative, of the combination that is nearest to the target."""
    from scipy.optimize import nnls

    try:
        return nnls(rows.T, target)[0]
    except (RuntimeError, ValueError):
        return numpy.zeros(len(rows))


def _rounded(point: Any) -> Vector:
    scaled = numpy.nan_to_num(point / (abs(point).max() or 1) * 2**_BITS)
    return linalg.vector([Integer(int(x)) for x in scaled])


class Inequalities:
    """No row of ``functions`` is positive on the cone, which has an interior and no line."""

    def __init__(self, functions: Matrix) -> None:
        size = functions.ncols()
        # In this basis the entries are small.
        basis = linalg.lll(functions.transpose() * functions, linalg.standard_basis(size))
        self._basis = linalg.matrix(basis)
        self._functions = functions * self._basis.transpose()
        self._columns, self._rows = self._functions.transpose(), linalg.rows(self._functions)
        exact = array_of(self._functions)
        floats = (exact / abs(exact).max(axis=1)[:, None]).astype(float)
        self._units = floats / numpy.linalg.norm(floats, axis=1)[:, None]
        self._is_kept: Any = numpy.ones(len(floats), dtype=bool)
        # The point of the rows' convex hull that is nearest to 0 has a positive product with each.
        lifted = numpy.column_stack([self._units, self._is_kept])
        self._inside = -_nearest(lifted, numpy.eye(size + 1)[-1]) @ self._units

    @property
    def inside(self) -> Vector:
        """A point on no facet."""
        point = _rounded(self._inside)
        if max(point * self._columns) >= ZERO:
            # With one more coordinate, which is 1, every function is to be at most -1.
            rows = (linalg.vector((-row).list() + [-ONE]) for row in self._rows)
            last = linalg.standard_basis(len(point) + 1)[-1]
            point = Slice(rows, last).highest(last)[:-1]  # type: ignore[index]
        return linalg.primitive(point * self._basis)

    def is_facet(self, i: int) -> bool:
        """No two rows may be parallel."""
        budget.check()
        self._is_kept[i] = False
        others = numpy.flatnonzero(self._is_kept)
        # The solver fails now and then, and the order of the rows decides when.
        orders = (numpy.roll(others[::step], turn) for turn in (0, 7) for step in (1, -1))
        proved = (answer for order in orders if (answer := self._proved(i, order)) is not None)
        if (answer := next(proved, None)) is None:
            beyond = Slice((-self._rows[k] for k in others), self._rows[i])
            answer = beyond.highest(self._rows[i]) is not None
        self._is_kept[i] = answer
        return answer

    def _proved(self, i: int, others: Any) -> bool | None:
        """By a point beyond this row alone, or by a sum of others that gives it."""
        own = self._units[i]
        weights = _nearest(self._units[others], own)
        rest = own - weights @ self._units[others]
        if abs(rest).max() < _NEGLIGIBLE:
            return False if self._is_a_sum(i, others[weights > _NEGLIGIBLE].tolist()) else None
        step = (own @ rest) / (2 * abs(own @ self._inside) + _NEGLIGIBLE)
        values = (_rounded(rest + step * self._inside) * self._columns).list()
        return values.pop(i) > ZERO >= max(values) or None

    def _is_a_sum(self, i: int, others: list[int]) -> bool:
        for relation in linalg.relations([self._rows[k] for k in [i, *others]]):
            first, *coefficients = relation.list()
            if first and all(c * first <= ZERO for c in coefficients):
                return True
        return False
