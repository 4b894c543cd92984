"""The Gram matrix of whatever a user gives for a lattice."""

from __future__ import annotations

import operator
import re
import warnings
from contextlib import suppress
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.modules.free_quadratic_module import FreeQuadraticModule_generic
from sage.quadratic_forms.binary_qf import BinaryQF
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from .._algorithm.arithmetic.linalg import Matrix
from . import _exact
from ._limits import MAX_CLASSES
from ._meaning import gram_of_name
from ._root_lattices import gram_of_cartan, gram_of_coxeter, is_cartan
from ._text import only_entry


def gram_of(data: Any, negative_roots: bool = False) -> Matrix:
    """Over Z or Q."""
    gram = any_gram_of(data, None, negative_roots)
    if is_over_field(gram):
        raise TypeError("this works only over Z, and the lattice is over a number field")
    return gram


def is_over_field(gram: Matrix) -> bool:
    return gram.base_ring() is not ZZ and gram.base_ring() is not QQ


def any_gram_of(data: Any, field: Any = None, negative_roots: bool = False) -> Matrix:
    entries = _matrix_of(data, negative_roots, field)
    try:
        given = _exact.square_matrix(entries) if field is None else None
    except _exact.NotRational:
        given = None
    if given is None:
        # Number fields are slow to load.
        from ._field_objects import gram_over

        return gram_over(_exact.rows_of_square(entries), field)
    if not given.is_symmetric() and is_cartan(rows := _exact.rows_of(given)):
        given = _exact.square_matrix(gram_of_cartan(rows))
        warnings.warn(
            "the matrix is not symmetric, so it is read as a Cartan matrix, for its root lattice",
            stacklevel=3,
        )
    return _exact.checked_symmetric(given)


def intersections_of(data: Any) -> Matrix:
    """Of classes that may be far more than the rank."""
    if _is_coxeter_matrix(data):
        raise TypeError("a Coxeter matrix holds no inner products; give it to LorentzianLattice")
    return _exact.checked_symmetric(_exact.square_matrix(_matrix_of(data), MAX_CLASSES))


def _is_coxeter_matrix(data: Any) -> bool:
    return hasattr(data, "coxeter_graph") and hasattr(data, "_matrix_")


def _labels_of(data: Any) -> list[list[Any]]:
    """Exact numbers; the distances in a chamber's own Coxeter matrix are square roots."""
    _exact.check_rank(data.rank())
    return [
        [
            label if hasattr(label, "exactify") else _exact.exact_number(label, "a label")
            for label in row
        ]
        for row in data._matrix_().rows()
    ]


def _matrix_of(data: Any, negative_roots: bool = False, field: Any = None) -> Any:
    if type(data) is list:
        return data
    if isinstance(data, str):
        data = only_entry(data, field).data
        if isinstance(data, str):
            data = gram_of_name(data, negative_roots)
    elif isinstance(data, FreeQuadraticModule_generic):
        data = data.gram_matrix()
    elif isinstance(data, QuadraticForm):
        if data.base_ring().characteristic():
            raise TypeError(f"the quadratic form is over {data.base_ring()}, not the integers")
        data = data.matrix() / 2
    elif isinstance(data, BinaryQF):
        a, b, c = data
        data = [[a, b / 2], [b / 2, c]]
    elif type(data).__name__ == "TernaryQF":
        data = data.matrix() / 2
    elif _is_coxeter_matrix(data):
        data = gram_of_coxeter(_labels_of(data))
    elif hasattr(data, "symmetrized_matrix") and not data.is_symmetric():
        if not data.is_symmetrizable():
            raise ValueError("the Cartan matrix is not symmetrizable, so it has no root lattice")
        data = data.symmetrized_matrix()
    elif isinstance(data, Element) and hasattr(data, "variables") and not hasattr(data, "nrows"):
        data = _half_hessian(data)
    return data


def _half_hessian(form: Any) -> list[list[Any]]:
    """Of a polynomial or a symbolic expression. Differentiating, unlike expanding, is quick."""
    if not hasattr(form, "derivative") or hasattr(form, "prec"):
        raise TypeError(f"{_exact.shown(form)} is not a polynomial, but in {form.parent()}")
    if form.parent().characteristic():
        raise TypeError(f"the polynomial is over {form.base_ring()}, not the integers")
    variables = list(form.variables())
    is_symbolic = hasattr(form, "pyobject")
    refusal = f"{_exact.shown(form)} is not a quadratic form: every term must have degree 2"
    if is_symbolic and form.is_relational():
        if form.operator() is not operator.eq:
            raise ValueError(f"{_exact.shown(form)} is not a quadratic form, but an inequality")
        form, refusal = form.lhs() - form.rhs(), f"the equation {refusal}"
    if is_symbolic and hasattr(form.parent(), "arguments"):
        variables, form = list(form.arguments()), form(*form.arguments())
    elif is_symbolic:
        variables = sorted(variables, key=lambda x: _name_and_index(str(x)))
    else:
        variables.sort(key=form.parent().gens().index)
    _exact.check_rank(len(variables))
    if not variables:
        raise ValueError(refusal)
    gradient = [form.derivative(x) for x in variables]
    hessian = [[partial.derivative(x) for x in variables] for partial in gradient]
    if any(entry.variables() for row in hessian for entry in row):
        raise ValueError(refusal)
    origin = dict.fromkeys(variables, 0)
    if any(part.subs(origin) != 0 for part in [form, *gradient]):
        raise ValueError(refusal)
    return [
        [_halved(x if is_symbolic else x.constant_coefficient()) for x in row] for row in hessian
    ]


def _halved(coefficient: Any) -> Any:
    try:
        return _exact.exact_number(coefficient, "a coefficient") / 2
    except _exact.NotRational:
        return coefficient / 2


def _name_and_index(name: str) -> tuple[str, int]:
    letters = name.rstrip("0123456789")
    return letters.rstrip("_"), int(name[len(letters) :] or -1)


def sign_of(gram: Matrix, data: Any) -> int:
    """As ``lorentzian_sign``, with advice if ``data`` is a name as K3 geometers write it."""
    try:
        return _exact.lorentzian_sign(gram)
    except ValueError as error:
        if _is_coxeter_matrix(data):
            raise ValueError(
                f"the Coxeter group is no reflection group of a hyperbolic space: {error}"
            ) from None
        if not isinstance(data, str) or len(data) > 200:
            raise
        cause = str(error)
    negated = re.sub(
        r"(?<![-−A-Za-z])(?:[ADET]_?(?:[0-9]+|[{(][0-9,]+[})]|[₀-₉]+)(?:\^\+|\^\{\+\})?|N\b|Leech)"
        r"(?![0-9₀-₉]|\^\{?\+|\s*\([-−])",
        r"\g<0>(-1)",
        data,
    )
    with suppress(ValueError):
        other = gram_of(negated)
        if other.base_ring() is gram.base_ring() and _exact.lorentzian_sign(other):
            cause += f"; A, D and E are positive definite here, so write {negated.strip()!r}"
    raise ValueError(cause)
