r"""
How slow Vinberg's algorithm can be (§4).

The lattice is the ring of integers of `\QQ(\sqrt n)`, with its norm form. With the control
vector `\sqrt n` and the simple root `-1`, there is one other simple root `\alpha`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _sage  # noqa: F401

# isort: split
from sage.libs.pari import pari
from sage.misc.table import table
from sage.rings.integer import Integer

from . import _gram
from ._algorithm import linalg, rank2
from ._algorithm.line import Plane
from .lattice import LorentzianLattice

__all__ = ["slowness_plot", "slowness_table"]

_PAPER = (2, 3, 5, 6, 7, 19, 67, 73, 97, 193, 241, 337, 409, 601, 769)
_LARGEST = 10**12


class _Row(NamedTuple):
    n: Integer
    norm: Integer
    rational_part: Any
    radical_part: Any
    batch: Integer


def _checked(ns: Any) -> list[Integer]:
    values = [_gram.exact_number(n, "n") for n in (ns if isinstance(ns, Iterable) else [ns])]
    for n in values:
        if n.denominator() != 1 or n < 2:
            raise ValueError(f"n must be an integer, at least 2, and {_gram.shown(n)} is not")
        if n > _LARGEST:
            raise ValueError(f"n = {_gram.shown(n)} is above the limit of 10^12")
        if not Integer(n).is_squarefree():
            raise ValueError(f"n must be square-free, and {n} = {n.factor()} is not")
    return list(map(Integer, values))


def _row(n: Integer, x: Integer, y: Integer) -> _Row:
    """For the root x + y w, where w is sqrt(n), or (1 + sqrt(n)) / 2 if that is integral."""
    a, b = (x + y / 2, y / 2) if n % 4 == 1 else (x, y)
    return _Row(n, Integer(a * a - n * b * b), a, b, y)


def _by_unit(n: Integer) -> _Row:
    unit = pari.quadunit(n if n % 4 == 1 else 4 * n)
    multiple = 1 + (unit if unit.norm() == 1 else unit * unit)
    x, y = Integer(multiple.real()), Integer(multiple.imag())
    return _row(n, x // x.gcd(y), y // x.gcd(y))


def _walked(n: Integer) -> tuple[Any, Any]:
    """The chamber, and the simple root other than -1."""
    # Twice the norm form, if the form itself is not integral.
    gram, corner = (
        ([[2, 1], [1, (1 - n) // 2]], (-1, 2)) if n % 4 == 1 else ([[1, 0], [0, -n]], (0, 1))
    )
    lattice = LorentzianLattice(gram)
    chamber = lattice.weyl_chamber(corner=corner)
    first, second = chamber.simple_roots()
    return chamber, second if first[0] < 0 else second * lattice.reflection(first)


def slowness_table(ns: Any = None) -> Any:
    r"""
    Return a ``table`` of the root `\alpha` and the batch of its norm in which Vinberg finds it.

    Each row is computed twice, from PARI's fundamental unit by the theorem of §4 and by
    edgewalking, and a disagreement is an error.

    INPUT:

    - ``ns`` -- square-free integers from 2 to `10^{12}`; by default those of the paper's table

    EXAMPLES::

        sage: from sage_edgewalk import slowness_table
        sage: slowness_table([5, 106, 241])
          n     norm   coefficient of 1   coefficient of sqrt(n)   batch number
        ...
          5     5      5/2                1/2                      1
          106   106    41234              4005                     4005
          241   241    1102388225         71011068                 142022136
        sage: slowness_table([12])
        Traceback (most recent call last):
        ...
        ValueError: n must be square-free, and 12 = 2^2 * 3 is not
    """
    header = ["n", "norm", "coefficient of 1", "coefficient of sqrt(n)", "batch number"]
    rows = [list(_agreed(n)[0]) for n in _checked(_PAPER if ns is None else ns)]
    return table([header, *rows], header_row=True)


def _agreed(n: Integer) -> tuple[_Row, Any]:
    chamber, root = _walked(n)
    row = _row(n, *root)
    if row != _by_unit(n):
        raise ArithmeticError(f"for n = {n}, edgewalking and PARI's unit give different roots")
    return row, chamber


def _steps(chamber: Any) -> int:
    """The steps of the rank-2 search among the vectors of the second root's norm."""
    roots, root = chamber._form, chamber._roots[1]
    norm, plane = roots.norm(root), Plane(roots, *chamber._walk.corners[0].edge(0)[:2])
    pairs = [plane.coordinates(roots.covector(v)) for v in roots.constraint_basis(norm)]
    state, steps = plane.first_state(*rank2.hermite_form(pairs)), 0
    goal = linalg.vector(list(plane.coordinates(roots.covector(root))))
    while state[3] * goal[1] != state[4] * goal[0]:
        state, steps = rank2.advance(state, norm * plane.discriminant, 1)[1], steps + 1
    return steps


def slowness_plot(ns: Any = None) -> Any:
    r"""
    Plot Vinberg's batches and the walk's steps against `n`, on a logarithmic scale.

    Both count the work among the vectors of the norm of `\alpha`. A step is one run to the right
    and one to the left in the search of §8.

    INPUT:

    - ``ns`` -- square-free integers; by default all from 2 to 800

    EXAMPLES::

        sage: from sage_edgewalk import slowness_plot
        sage: slowness_plot([2, 3, 106])
        Graphics object consisting of 2 graphics primitives
    """
    from sage.plot.point import point2d

    if ns is None:
        ns = [n for n in range(2, 801) if Integer(n).is_squarefree()]
    results = [_agreed(n) for n in _checked(ns)]
    # Logarithms, because the numbers of batches soon exceed any float.
    batches = [(row.n, row.batch.n().log10()) for row, _ in results]
    steps = [(row.n, Integer(_steps(chamber)).n().log10()) for row, chamber in results]
    return point2d(batches, color="#b2432f", size=14, legend_label="Vinberg: batches") + point2d(
        steps,
        color="#1f5fa8",
        size=14,
        legend_label="edgewalking: steps",
        frame=True,
        axes=False,
        axes_labels=["$n$", r"$\log_{10}$ of the count"],
        axes_labels_size=1.2,
    )
