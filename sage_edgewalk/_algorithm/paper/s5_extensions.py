"""
Spherical and cuspidal extensions of a normed diagram ([All2021], §5), without classifying them.

Bonds from a new node of norm ``N`` fix the projection of its root to the span of the diagram.
Call that projection's norm the *cost*. The extension is spherical if the cost is below ``N``
and cuspidal if it equals ``N``, and costs in different components add up.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, singledispatch
from math import lcm

from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ZERO, Vector
from .s2_roots import RootForm
from .s5_diagrams import Component, Shape, classify, neighbours_of, shape

# (component, node, m): the inner product with that node is -m * unit / 2.
Bond = tuple[int, int, int]
Extension = tuple[Bond, ...]
# A bond without its component.
LocalBond = tuple[int, int]

# Ratios of norms are kept in twelfths, which makes all that allow a bond whole.
_TWELVE = Integer(12)
_LARGEST_RATIO = Integer(12 * 12)


@lru_cache(maxsize=8192)
def _bond_options(shape: Shape, ratio: int, whole: int) -> dict[int, list[tuple[LocalBond, ...]]]:
    """The ways to join one component, or not to, by their cost; ``whole`` stands for ``N``."""
    options: dict[int, list[tuple[LocalBond, ...]]] = {0: [()]}
    unit_cost = 6 * whole // (int(shape.denominator) * ratio)
    for node, length in enumerate(shape.lengths):
        short, long = sorted((ratio, 12 * length))
        if long in (short, 2 * short, 3 * short, 4 * short):
            m = long // 12
            cost = m * m * int(shape.inverse_rows[node][node]) * unit_cost
            if cost <= whole:
                options.setdefault(cost, []).append(((node, m),))
    if shape.letter == "A" and ratio == 12:
        # Joining both ends closes a cycle; for one node, that is the unoriented heavy bond.
        cycle = ((0, 2),) if shape.rank == 1 else ((0, 1), (shape.rank - 1, 1))
        options.setdefault(whole, []).append(cycle)
    return options


class Extensions:
    """
    The extensions of one norm, listed on demand for each cost from 0 to ``whole``, which is ``N``.

    ``signature`` gives each component's shape and ``12 N / unit``, or 0 if no bond can exist.
    """

    def __init__(self, signature: tuple[tuple[Shape, int], ...]) -> None:
        whole = lcm(*(int(part.denominator) * ratio for part, ratio in signature if ratio))
        self.whole = Integer(whole)
        self._listed: dict[int, list[Extension]] = {}
        # For each component: its index, its options, and as bits, the costs of those before it.
        self._stages = []
        self._costs = 1
        for index, (part, ratio) in enumerate(signature):
            if ratio:
                options, before = _bond_options(part, ratio, whole), self._costs
                self._stages.append((index, options, before))
                for cost in options:
                    self._costs |= before << cost
                self._costs &= (2 << whole) - 1

    def spherical_costs(self) -> list[int]:
        return [
            cost for cost, bit in enumerate(bin(self._costs)[:1:-1][: self.whole]) if bit == "1"
        ]

    def costing(self, cost: int) -> list[Extension]:
        if not self._costs >> cost & 1:
            return []
        if cost not in self._listed:
            self._listed[cost] = self._list(cost, len(self._stages))
        return self._listed[cost]

    def _list(self, cost: int, stages: int) -> list[Extension]:
        if not cost:
            return [()]
        index, options, before = self._stages[stages - 1]
        extensions = []
        for spent, choices in options.items():
            if spent <= cost and before >> (cost - spent) & 1:
                others = self._list(cost - spent, stages - 1)
                for joins in choices:
                    bonds = tuple([(index, node, m) for node, m in joins])
                    extensions += [other + bonds for other in others] if bonds else others
        return extensions


_extensions = lru_cache(maxsize=4096)(Extensions)


@lru_cache(maxsize=4096)
def _ratio(norm: Integer, unit: Integer) -> int:
    quotient, remainder = (norm * _TWELVE).quo_rem(unit)
    return 0 if remainder or quotient > _LARGEST_RATIO else int(quotient)


class Extender:
    """Finds the roots that extend given simple roots, from their part orthogonal to those."""

    def __init__(self, form: RootForm, components: list[Component]) -> None:
        self._form = form
        self.components = components
        # This multiple of any lattice vector projects into the span of the roots.
        self.scale = Integer(lcm(*(int(c.shape.denominator) for c in components)))
        self._extensions: dict[Integer, Extensions] = {}
        self._bond_checksums: dict[Bond, Integer] = {}

    def extensions(self, norm: Integer) -> Extensions:
        if norm not in self._extensions:
            signature = tuple([(c.shape, _ratio(norm, c.unit)) for c in self.components])
            self._extensions[norm] = _extensions(signature)
        return self._extensions[norm]

    def plausible(self, checksum: Integer, extensions: list[Extension]) -> Iterator[Extension]:
        """Those that :meth:`root` might accept, judging by the scaled residue's checksum alone."""
        known = self._bond_checksums
        for extension in extensions:
            total = checksum
            for bond in extension:
                if bond not in known:
                    component = self.components[bond[0]]
                    known[bond] = component.weight_checksum(bond[1]) * self._multiple(bond)
                total -= known[bond]
            if not total % self.scale:
                yield extension

    def _multiple(self, bond: Bond) -> Integer:
        return self.scale // self.components[bond[0]].shape.denominator * bond[2]

    def root(self, scaled_residue: Vector, extension: Extension) -> Vector | None:
        """The root with these bonds whose orthogonal part is ``scaled_residue / scale``, if any."""
        total = scaled_residue
        for bond in extension:
            total = total - self.components[bond[0]].weight(bond[1]) * self._multiple(bond)
        # Equality also makes the root primitive, which matters when norms are restricted.
        if linalg.content(total) != self.scale:
            return None
        root = linalg.divided(total, self.scale)
        return root if self._form.is_root(root) else None


def extended(
    components: list[Component], root: Vector, norm: Integer, extension: Extension
) -> list[Component]:
    """The components once ``root`` has joined, by a spherical extension."""
    if not extension:
        return [*components, Component(shape("A", 1), norm, [root])]
    met = [components[index] for index, _, _ in extension]
    pattern = tuple([(c.shape, _ratio(norm, c.unit), bond[1]) for c, bond in zip(met, extension)])
    whole, order = _joined_shape(pattern)
    roots = [root] + [r for component in met for r in component.roots]
    unit = min([norm] + [component.unit for component in met])
    rest = [component for component in components if component not in met]
    return [*rest, Component(whole, unit, [roots[i] for i in order])]


@singledispatch
def joined(form: Form, components: list[Component], root: Vector) -> list[Component]:
    """The same for a root whose bonds are yet to be found."""
    covector = form.covector(root)
    bonds = []
    for index, component in enumerate(components):
        for node, other in enumerate(component.roots):
            if product := covector.dot_product(other):
                bonds.append((index, node, int(-(product + product) // component.unit)))
                break
    return extended(components, root, covector.dot_product(root), tuple(bonds))


@lru_cache(maxsize=8192)
def _joined_shape(pattern: tuple[tuple[Shape, int, int], ...]) -> tuple[Shape, list[int]]:
    """The shape made by joining a node, numbered 0, to one node of each of these."""
    norms = [12 * 144]
    bonds = []
    for part, ratio, node in pattern:
        offset = len(norms)
        norms += [144 * 144 * length // ratio for length in part.lengths]
        bonds += [(0, offset + node)] + [(offset + i, offset + j) for i, j in part.bonds]
    return classify(range(len(norms)), neighbours_of(len(norms), bonds), norms)[0]


def perpendicular_part(form: Form, extender: Extender, v: Vector) -> Vector:
    """A positive multiple of the part of ``v`` orthogonal to the extender's roots."""
    covector = form.covector(v)
    total = v * extender.scale
    for component in extender.components:
        multiple = 2 * extender.scale // component.shape.denominator
        for node, root in enumerate(component.roots):
            product = covector.dot_product(root)
            if product != ZERO:
                total = total - component.weight(node) * (product * multiple // component.unit)
    return linalg.primitive(total)
