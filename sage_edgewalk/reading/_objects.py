"""The Gram matrix of whatever a user gives for a lattice."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.quadratic_forms.binary_qf import BinaryQF
from sage.quadratic_forms.quadratic_form import QuadraticForm

from .._algorithm.arithmetic.linalg import Matrix
from . import _exact
from ._names import gram_of_name
from ._text import only_entry


def gram_of(data: Any, negative_roots: bool = False) -> Matrix:
    if isinstance(data, str):
        data = only_entry(data).data
        if isinstance(data, str):
            data = gram_of_name(data, negative_roots)
    elif isinstance(data, QuadraticForm):
        if data.base_ring().characteristic():
            raise TypeError(f"the quadratic form is over {data.base_ring()}, not the integers")
        data = data.matrix() / 2
    elif isinstance(data, BinaryQF):
        a, b, c = data
        data = [[a, b / 2], [b / 2, c]]
    return _exact.symmetric_matrix(data)


def sign_of(gram: Matrix, data: Any) -> int:
    """As ``lorentzian_sign``, with advice if ``data`` is a name as K3 geometers write it."""
    try:
        return _exact.lorentzian_sign(gram)
    except ValueError as error:
        if not isinstance(data, str) or len(data) > 200:
            raise
        cause = str(error)
    negated = re.sub(
        r"(?<![A-Za-z])[ADE]_?(?:[0-9]+|\{[0-9]+\}|[₀-₉]+)(?![0-9₀-₉]|\s*\([-−])",
        r"\g<0>(-1)",
        data,
    )
    with suppress(ValueError):
        other = gram_of(negated)
        if other.base_ring() is gram.base_ring() and _exact.lorentzian_sign(other):
            cause += f"; A, D and E are positive definite here, so write {negated.strip()!r}"
    raise ValueError(cause)
