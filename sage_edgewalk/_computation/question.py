"""Which chamber is meant: the options that choose it, checked."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Key
from ..reading._exact import exact_number, shown
from .coordinates import Given, basis_coordinates


class Question(NamedTuple):
    """Which chamber is meant. Vectors are primitive, in the lattice's own basis."""

    root_norms: tuple[Integer, ...] | None = None
    corner: Key | None = None
    ample: Key | None = None

    @classmethod
    def checked(
        cls, given: Given, root_norms: Any, corner: Any = None, ample: Any = None
    ) -> Question:
        if corner is not None and ample is not None:
            raise ValueError("give either a corner or an ample vector, not both")
        if not given.is_rational:
            return given.question(root_norms, corner, ample)  # type: ignore[attr-defined]
        norms = signed_norms(root_norms)
        if norms and norms[0] < 0 < norms[-1] and given.gram.nrows() == 2:
            warnings.warn(
                "in rank 2 the roots of a chamber have one sign, so these norms are all taken as "
                "positive; for negative roots, give negative norms alone, or use twist(-1)",
                stacklevel=4,
            )
        return cls(
            absolute_norms(norms),
            _cone_vector(given, corner, "the corner", may_be_ideal=True),
            _cone_vector(given, ample, "the ample vector", may_be_ideal=False),
        )


def signed_norms(root_norms: Any) -> tuple[Integer, ...] | None:
    if root_norms is None:
        return None
    if isinstance(root_norms, numbers.Number):
        root_norms = [root_norms]
    if isinstance(root_norms, (str, bytes)) or not isinstance(root_norms, Iterable):
        raise TypeError(f"root_norms must be a list of integers, not {shown(root_norms)}")
    norms = [exact_number(n, "an entry of root_norms") for n in root_norms]
    for norm in norms:
        if not norm or norm.denominator() != 1:
            raise ValueError(f"root_norms must be nonzero integers, and {shown(norm)} is not")
    return tuple(sorted(set(map(Integer, norms))))


def absolute_norms(norms: Iterable[Integer] | None) -> tuple[Integer, ...] | None:
    return None if norms is None else tuple(sorted(set(map(abs, norms))))


def _cone_vector(given: Given, data: Any, what: str, may_be_ideal: bool) -> Key | None:
    if data is None:
        return None
    v, _ = basis_coordinates(given.lattice, data, what)
    if not v:
        raise ValueError(f"{what} is the zero vector")
    v = linalg.primitive(v)
    norm = (v * given.gram).dot_product(v)
    if norm * given.sign > 0 or not (norm or may_be_ideal):
        needed = ("negative" if given.sign > 0 else "positive") + " or zero" * may_be_ideal
        raise ValueError(
            f"{what} is not a point of hyperbolic space: its norm must be {needed}, "
            f"and its primitive multiple has norm {shown(norm)}"
        )
    return linalg.key(v)


def facing(given: Given, norms: Sequence[Integer] | None) -> Given:
    """In rank 2 either cone can be hyperbolic space, and negative norms choose the other one."""
    is_negative = given.is_rational and given.gram.nrows() == 2 and norms and max(norms) < 0
    return given._replace(sign=-1) if is_negative else given
