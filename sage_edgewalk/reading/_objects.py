"""The Gram matrix of whatever a user gives for a lattice."""

from __future__ import annotations

from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.quadratic_forms.binary_qf import BinaryQF
from sage.quadratic_forms.quadratic_form import QuadraticForm

from .._algorithm.arithmetic.linalg import Matrix
from . import _exact
from ._names import gram_of_name
from ._text import only_entry


def gram_of(data: Any) -> Matrix:
    if isinstance(data, str):
        data = only_entry(data).data
        if isinstance(data, str):
            data = gram_of_name(data)
    elif isinstance(data, QuadraticForm):
        if data.base_ring().characteristic():
            raise TypeError(f"the quadratic form is over {data.base_ring()}, not the integers")
        data = data.matrix() / 2
    elif isinstance(data, BinaryQF):
        a, b, c = data
        data = [[a, b / 2], [b / 2, c]]
    return _exact.symmetric_matrix(data)
