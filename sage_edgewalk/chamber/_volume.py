"""Siegel's formulas for a lattice, the volume of a chamber, and the check of one by the other."""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.real_mpfr import RealField
from sage.structure.element import RingElement

from .._algorithm.arithmetic.mass import ClosedForm
from .._algorithm.chamber import Chamber
from .._computation.limits import only
from .._computation.running import Computation
from .._stopping import budget, guarded
from .._types import Count, Volume
from ..errors import UnprovedError
from ..reading._exact import checked_precision, shown

# Up to this conductor, more bits than were asked for cost next to nothing.
_SMALL_CONDUCTOR = 10**6
# Above this, one call into Arb can outlast a timeout.
_QUICK_BITS = 4000


class VolumeCheck(NamedTuple):
    r"""
    The outcome of :meth:`~sage_edgewalk.WeylChamber.check_volume`; true if the volumes agree.

    - ``volume`` -- the polyhedron's own: exact in even dimension, and a ball in dimension 3
    - ``covolume`` -- that of `O^+(L)`, by Siegel's formula
    - ``ratio`` -- their quotient, which is the index of the reflection group in `O^+(L)`. In
      dimension 3 it is the integer in a ball of radius below `2^{-64}`, or else that ball
    - ``symmetry_order`` -- what the ratio must be

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice
        sage: check = LorentzianLattice("U + A1^3").weyl_chamber(root_norms=[2]).check_volume()
        sage: bool(check), check.volume, check.covolume, check.ratio
        (True, 1/144*pi^2, 1/864*pi^2, 6)
    """

    volume: Volume
    covolume: Volume
    ratio: RingElement
    symmetry_order: Count

    def __bool__(self) -> bool:
        return bool(self.ratio == self.symmetry_order)

    def __eq__(self, other: object) -> bool:
        # A ball is not equal to itself.
        return isinstance(other, VolumeCheck) and list(map(str, self)) == list(map(str, other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(str(self.covolume))

    def __repr__(self) -> str:
        verdict, joint = ("agree", "and") if self else ("DISAGREE", "but")
        return (
            f"The volumes {verdict}: volume / covolume = {self.ratio}, "
            f"{joint} |Aut(C)| = {self.symmetry_order}"
        )


def covolume(computation: Computation, prec: Any, options: dict[str, Any]) -> Any:
    bits, limits = checked_precision(prec), only("timeout, progress", "covolume", options)
    if computation.given.gram.nrows() == 2:
        raise ValueError(
            "the covolume needs rank at least 3: in rank 2 it is infinite or a regulator, which "
            "the genus does not determine"
        )

    def task() -> Any:
        with computation.describing(lambda: "factoring the determinant for Siegel's formula"):
            budget.check()
            form = computation.covolume
        with computation.describing(lambda: "summing an L-series"):
            return _value(form, bits)

    return computation.limited(task, limits)


def mirror_density(computation: Computation, prec: Any, options: dict[str, Any]) -> Any:
    bits, limits = checked_precision(prec), only("timeout, progress", "mirror_density", options)
    if computation.given.gram.nrows() < 4:
        raise ValueError(
            "the density of mirrors needs rank at least 4: below that, a mirror's share can be "
            "infinite, and the genus does not determine it"
        )

    def task() -> Any:
        with computation.describing(lambda: "summing local densities"):
            budget.check()
            terms, divisor = computation.mirror_density
        with computation.describing(lambda: "summing an L-series"):
            # The terms are positive, so the sum loses no more than its roundings.
            finer = bits and bits + 4 + len(terms).bit_length()
            values = [_value(form, finer) for form in budget.checked([divisor, *terms])]
            total = sum(values[1:], 0 * values[0]) / values[0]
            return RealField(bits)(total) if bits else total.expand()

    return computation.limited(task, limits)


def volume(computation: Computation, chamber: Chamber, prec: Any, exact: Any) -> Any:
    bits, dimension = checked_precision(prec), chamber.form.rank - 1
    if exact not in (True, False):
        raise TypeError(f"exact must be True or False, not {shown(exact)}")
    if exact and bits:
        raise ValueError("give either prec or exact=True, not both")
    if not chamber.has_finite_volume():
        return Infinity
    if dimension in (1, 3) and not exact:
        bits = bits or 53
    if dimension == 1:
        return _length(chamber, bits)
    if not chamber.form.is_rational:
        return _own_volume(chamber, bits)
    return _value(computation.covolume.times(chamber.symmetry_order()), bits)


def _own_volume(chamber: Chamber, bits: int | None) -> Any:
    """Over a number field, with no formula of Siegel's."""
    from .._algorithm.measure.check import by_gauss_bonnet
    from .._algorithm.measure.volume import polyhedron_volume

    dimension = chamber.form.rank - 1
    if not dimension % 2:
        return _value(by_gauss_bonnet(chamber.sums, dimension), bits)
    if dimension > 3 or bits is None:
        raise UnprovedError(
            "over a number field, volume() is exact in even dimensions and a real number in "
            "dimension 3; otherwise it needs Siegel's formula, which is here only over Z"
        )
    balls = (polyhedron_volume(chamber.walk, chamber.finite, bits + (64 << i)) for i in count())
    return RealField(bits)(next(ball for ball in balls if ball.accuracy() > bits + 2).mid())


def check(computation: Computation, chamber: Chamber, options: dict[str, Any]) -> VolumeCheck:
    from .._algorithm.measure.check import by_gauss_bonnet, by_orthoschemes

    limits, dimension = only("timeout, progress", "check_volume", options), chamber.form.rank - 1
    chamber.need_finite_volume("the check of the volume")
    if dimension == 1:
        raise UnprovedError("in dimension 1 there is no Siegel's formula to compare with")
    if dimension % 2 and dimension != 3:
        raise UnprovedError(
            f"in dimension {dimension} the polyhedron has no volume formula of its own to compare "
            "with Siegel's; the check needs an even dimension, or 3"
        )

    def task() -> VolumeCheck:
        budget.check()
        siegel = computation.covolume
        if dimension == 3:
            own, ratio = by_orthoschemes(chamber.walk, chamber.finite, siegel)
        else:
            form = by_gauss_bonnet(chamber.sums, dimension)
            own, ratio = _value(form, None), form.rational / siegel.rational
        return VolumeCheck(own, _value(siegel, None), ratio, chamber.symmetry_order())

    return computation.doing("measuring the polyhedron", task, limits)


def _value(form: ClosedForm, bits: int | None) -> Any:
    """The expression, or a real number that is off by less than a unit in its last place."""
    if bits is None:
        from ._symbolic import expression

        return expression(form)
    from .._algorithm.measure.l_values import enclosure

    guard = 64 if abs(form.discriminant) < _SMALL_CONDUCTOR else 2
    return RealField(bits)(guarded(bits > _QUICK_BITS, enclosure, form, bits + guard).mid())


def _length(chamber: Chamber, bits: int | None) -> Any:
    gram = chamber.root_gram
    squared_sinh = gram[0, 1] ** 2 / (gram[0, 0] * gram[1, 1]) - 1
    if not chamber.form.is_rational:
        from sage.rings.qqbar import AA

        squared_sinh = AA(squared_sinh)
    if bits is None:
        from sage.symbolic.ring import SR

        return SR(squared_sinh).sqrt().arcsinh()
    return RealField(bits)(RealField(bits + 64)(squared_sinh).sqrt().arcsinh())
