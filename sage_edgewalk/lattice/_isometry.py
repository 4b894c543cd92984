"""Whether two Lorentzian lattices are isometric, with a proof of either answer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.budget import Budget
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import ONE, ZERO, Matrix
from .._algorithm.arithmetic.reduction import timelike_vector
from .._algorithm.group.isometries import Isometries
from .._algorithm.hull.comparison import Comparison
from .._algorithm.paper import s8_rank2 as rank2
from .._computation.coordinates import Given
from .._computation.limits import Limits
from .._computation.question import Question
from .._computation.running import Computation
from ._work import Work


def compare(
    first: Work, second: Work, constructive: bool, limits: Limits
) -> tuple[bool, Matrix | None]:
    """The answer, and if ``constructive`` the images of the first basis in the second."""
    gram, other = first.given.gram, second.given.gram
    if gram == other:
        return True, linalg.identity(gram.nrows())
    if (gram.nrows(), first.given.sign) != (other.nrows(), second.given.sign):
        return False, None
    if gram.elementary_divisors() != other.elementary_divisors():
        return False, None
    local = _by_genus(first.given, second.given, limits)
    if local is False or (local and not constructive):
        return local, None

    if gram.nrows() == 2 and not (-gram.det()).is_square():
        g = _within_limits(first.given, limits, lambda budget: _by_cycles(gram, other, budget))
        return g is not None, g
    return _by_hulls(first, second, limits)


def _by_hulls(first: Work, second: Work, limits: Limits) -> tuple[bool, Matrix | None]:
    if first.comparison is not None and first.comparison[0] == second.given.gram:
        second = first.comparison[1]

    def walk(ours: Isometries, theirs: Isometries) -> Matrix | None:
        if first.comparison is None or first.comparison[1] is not second:
            first.comparison = second.given.gram, second, Comparison(ours.hull, theirs.hull)
        ours.active, theirs.active = ours.hull, theirs.hull
        return first.comparison[2].isometry()

    # Each lattice's work answers to its own budget, so both get the limits.
    quiet = limits._replace(progress=False)
    g = first.home.with_isometries(
        lambda ours: second.home.with_isometries(lambda theirs: walk(ours, theirs), quiet), limits
    )
    first.comparison = None
    if g is None:
        return False, None
    return True, first.home.coordinates.isometry_onto(second.home.coordinates, g)


def _within_limits(given: Given, limits: Limits, work: Callable[[Budget], Any]) -> Any:
    """Run ``work`` with the lattice's timeout, Ctrl-C and progress handling."""
    computation = Computation(given, Question(root_norms=()))
    return computation.run(lambda _: work(computation.budget), limits, lambda: None)


def _by_genus(first: Given, second: Given, limits: Limits) -> bool | None:
    """The answer if local invariants settle it: from rank 3 on, a spinor genus is one class."""
    from sage.quadratic_forms.genera.genus import Genus

    def decide() -> bool | None:
        genus = Genus(first.gram)
        if genus != Genus(second.gram):
            return False
        return (
            True if first.gram.nrows() > 2 and not genus.spinor_generators(proper=False) else None
        )

    # Sage factors the determinant.
    may_be_long = first.gram.det().nbits() > 128
    return _within_limits(first, limits, lambda budget: budget.guarded(decide, may_be_long))


def _by_cycles(first: Matrix, second: Matrix, budget: Budget) -> Matrix | None:
    """For anisotropic planes: look for a reduced basis of the second in the cycle of the first."""

    def reduced(gram: Matrix, orientation: Any) -> rank2.State:
        # The search needs a spacelike start, which a timelike vector is for the opposite form.
        form, first = Form(-gram), timelike_vector(gram)
        (second,) = linalg.kernel([linalg.unit_functional(first)], 2)
        return rank2.Period(rank2.state_of(form, first, second * orientation)).first

    targets = {state[:3]: state for state in (reduced(second, ONE), reduced(second, -ONE))}
    start = state = reduced(first, ONE)
    while state[:3] not in targets:
        budget.check()
        state = rank2.advance(state, ZERO, 1)[1]
        if state[:3] == start[:3]:
            return None
    return rank2.map_between(state, targets[state[:3]])
