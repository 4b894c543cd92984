"""The simple roots at a corner: batch 0, spherical (§6) and cuspidal (§7)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from . import linalg
from .budget import Budget
from .diagrams import Component
from .extensions import Extender, perpendicular_part
from .linalg import ZERO, Vector
from .roots import Roots


def spherical_batch0(roots: Roots, spanning: Sequence[Vector], budget: Budget) -> list[Component]:
    """Simple roots for all roots in the span of the independent roots ``spanning``."""
    return [[], *spherical_steps(roots, spanning, budget)][-1]


def spherical_steps(
    roots: Roots, spanning: Sequence[Vector], budget: Budget
) -> Iterator[list[Component]]:
    """The same for the first root, the first two, and so on."""
    components: list[Component] = []
    for given in spanning:
        budget.check()
        extender = Extender(roots, components)
        if components:
            components = _extend_towards(roots, extender, given)
        else:
            components = extender.extended(given, roots.norm(given), ())
        yield components


def _extend_towards(roots: Roots, extender: Extender, given: Vector) -> list[Component]:
    direction = perpendicular_part(roots, extender, given)
    direction_norm = roots.norm(direction)
    candidates = []
    for norm in roots.norms:
        table = extender.extensions(norm)
        whole = table.whole
        for cost in table.spherical_costs():
            # The orthogonal part, times the scale, is a whole multiple of the direction.
            square, remainder = (norm * (whole - cost) * extender.scale**2).quo_rem(
                whole * direction_norm
            )
            if not remainder and square.is_square():
                priority = (whole - cost) / whole
                candidates.append((priority, norm, square.isqrt(), table.costing(cost)))
    for _, norm, multiple, extensions in sorted(candidates, key=lambda c: c[:2]):
        residue = direction * multiple
        for extension in extensions:
            root = extender.root(residue, extension)
            if root is not None:
                return extender.extended(root, norm, extension)
    raise ArithmeticError("no simple root extends the diagram")


def cuspidal_batch0(
    roots: Roots, cusp: Vector, components: list[Component], budget: Budget
) -> list[Vector]:
    """The simple roots at ``cusp`` other than ``components``, those of an edge into it."""
    extender = Extender(roots, components)
    covector = roots.covector(cusp)
    candidates = []
    for norm in roots.norms:
        table = extender.extensions(norm)
        waiting = list(table.costing(int(table.whole)))
        if not waiting:
            continue
        # Almost-roots with given bonds differ by multiples of period * cusp, and their parts
        # along the cusp are multiples of that over the scale. One in two may be imprimitive.
        period = norm // norm.gcd(2 * linalg.content(covector))
        for multiple in range(1, 2 * extender.scale + 1):
            budget.check()
            height = period * multiple
            residue = cusp * height
            for extension in list(extender.plausible(linalg.checksum(residue), waiting)):
                root = extender.root(residue, extension)
                if root is not None:
                    candidates.append((height * height / norm, norm, root))
                    waiting.remove(extension)
            if not waiting:
                break
    approved: list[Vector] = []
    for _, _, root in sorted(candidates, key=lambda c: c[:2]):
        covector = roots.covector(root)
        if all(covector.dot_product(other) <= ZERO for other in approved):
            approved.append(root)
    return approved
