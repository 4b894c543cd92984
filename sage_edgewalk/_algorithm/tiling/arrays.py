"""Integer matrices as NumPy's arrays [HMW2020], in machine words where they fit."""

from __future__ import annotations

from typing import Any

import numpy
from sage.libs.pari import pari

from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix


def array_of(m: Matrix) -> Any:
    if m.height().nbits() < 62:
        entries = numpy.array(linalg.by_columns(pari(m)), dtype=numpy.int64)
        return entries.reshape(m.ncols(), m.nrows()).T
    return numpy.array(linalg.plain_rows(m), dtype=object)


def exact_product(left: Any, right: Any) -> Any:
    bound = int(abs(left).max()) * int(abs(right).max()) * left.shape[-1]
    return left @ right if bound < 2**62 else left.astype(object) @ right.astype(object)


def wrapped(m: Matrix) -> Any:
    """Modulo 2^64."""
    entries = array_of(m)
    return (entries % 2**64 if entries.dtype == object else entries).astype(numpy.uint64)
