"""The volume of a chamber."""

from __future__ import annotations

from math import prod
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.real_mpfr import RealField

from .._algorithm.chamber import Chamber
from .._algorithm.measure.volume import polyhedron_volume
from ..reading._exact import checked_count


def volume(chamber: Chamber, prec: Any) -> Any:
    bits = checked_count(prec, "prec")
    if bits is not None and bits < 2:
        raise ValueError("prec must be at least 2 bits")
    if not chamber.has_finite_volume():
        return Infinity
    n, real = Integer(chamber.form.rank - 1), RealField((bits or 53) + 64)
    if n == 1:
        gram = chamber.root_gram
        sinh = real(gram[0, 1] ** 2 / (gram[0, 0] * gram[1, 1]) - 1).sqrt()
        return RealField(bits or 53)(sinh.arcsinh())
    if n == 3:
        return polyhedron_volume(chamber.walk, chamber.finite, bits or 53)
    if n % 2:
        raise NotImplementedError(
            f"the volume is implemented in even dimensions and in dimensions 1 and 3, not {n}"
        )
    multiple = chamber.sums.euler_characteristic() * (-2) ** (n // 2) / prod(range(1, n, 2))
    if bits is not None:
        return RealField(bits)(multiple * real.pi() ** (n // 2))
    from sage.symbolic.constants import pi

    return multiple * pi ** (n // 2)
