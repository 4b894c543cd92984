"""A corner ([All2021], §§6-7) with its stabilizer, and an *exit*, one edge, from each orbit."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import singledispatch
from itertools import product
from math import lcm, prod
from operator import attrgetter
from typing import Any

from sage.rings.integer import Integer

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ZERO, Matrix, Vector
from ..arithmetic.orbits import Permutation, least_in_orbit, moved_points, orbit
from ..paper.s2_roots import Roots
from ..paper.s5_diagrams import Component, Diagram, Pieces, classify, connected_parts, roots_of
from ..paper.s7_cuspidal_batch0 import cuspidal_batch0
from ..paper.s9_edge import Arrival, Departure
from .frames import Frame, Labels, flag_frame

# An edge at a cusp, as the nodes that it drops: one from each affine component.
Flag = frozenset[int]

# Up to this many edges at a cusp, listing them is cheaper than recognising their orbits.
_FEW_FLAGS = 4000


class InnerCorner:
    """What the walk needs of either kind of corner."""

    vector: Vector
    roots: list[Vector]
    is_ideal: bool
    frames: list[Frame]
    exits: list[int]
    n_edges: Integer
    stabilizer: list[Matrix]
    stabilizer_order: Integer
    walked: set[int]

    def edge(self, exit: int) -> Departure:
        raise NotImplementedError

    def independent_edges(self) -> list[Departure]:
        """As many edges as the dimension, that lie in no common wall."""
        raise NotImplementedError

    def edge_nodes(self) -> Iterator[list[int]]:
        """The nodes of every edge."""
        raise NotImplementedError

    def frame(self, index: int) -> Frame:
        """An ordinary corner has one, and a cusp has one for each exit."""
        return self.frames[index]

    def frame_labels(self) -> list[Labels]:
        return [self.frames[0].labels()]

    def dropped(self, exit: int) -> Flag:
        """The nodes whose walls do not contain this edge."""
        raise NotImplementedError

    def exit_dropping(self, nodes: Flag) -> int | None:
        """The exit in the orbit of the edge that drops these nodes, if known at once."""
        raise NotImplementedError

    def exit_towards(self, arrival: Arrival, onto: Matrix | None = None) -> int | None:
        """Likewise for the way back from an arrival at this corner, or one moved ``onto`` it."""
        raise NotImplementedError

    def exit_matching(self, frame: int, arrival: Arrival, other: Frame, image: Permutation) -> int:
        """The same for an equivalent corner, whose frame ``other`` is an image of ours."""
        raise NotImplementedError


class OrdinaryCorner(InnerCorner):
    is_ideal = False

    def __init__(self, frame: Frame) -> None:
        (self.vector,) = frame.heads
        self.roots = frame.roots
        self.frames = [frame]
        self.n_edges = Integer(len(self.roots))
        generators, self.stabilizer, self.stabilizer_order = frame.stabilizer()
        self._exit_of = self.exits = list(range(len(self.roots)))
        if generators:
            self._exit_of = least_in_orbit(len(self.roots), generators)
            self.exits = sorted(set(self._exit_of))
        self.walked = set()

    def edge(self, exit: int) -> Departure:
        components = self.frames[0].components
        for index, component in enumerate(components):
            if exit < component.shape.rank:
                if component.shape.rank == 1:
                    rest = components[:index] + components[index + 1 :]
                    return Departure(self.vector, -component.roots[0], rest)
                rest = components[:index] + component.without(exit) + components[index + 1 :]
                return Departure(self.vector, -component.weight(exit), rest)
            exit -= component.shape.rank
        raise IndexError("no such edge")

    def independent_edges(self) -> list[Departure]:
        return [self.edge(node) for node in range(len(self.roots))]

    def edge_nodes(self) -> Iterator[list[int]]:
        nodes = range(len(self.roots))
        return ([i for i in nodes if i != dropped] for dropped in nodes)

    def dropped(self, exit: int) -> Flag:
        return frozenset((exit,))

    def exit_dropping(self, nodes: Flag) -> int:
        return self._exit_of[min(nodes)]

    def exit_towards(self, arrival: Arrival, onto: Matrix | None = None) -> int:
        root = arrival.new_root if onto is None else arrival.new_root * onto
        return self._exit_of[self.roots.index(root)]

    def exit_matching(self, frame: int, arrival: Arrival, other: Frame, image: Permutation) -> int:
        return self._exit_of[image.index(other.roots.index(arrival.new_root))]


class Cusp(InnerCorner):
    """
    An ideal corner. Two of its edges are adjacent if they differ in one affine component.

    With few edges, the stabilizer is what matches the first one with others, and it permutes
    them all. But they can be too many to list (2^24). Then matching each orbit's neighbours with
    known orbits yields generators, and the sizes of the orbits, which add up to the number of
    edges, yield the order.
    """

    is_ideal = True

    def __init__(self, roots: Roots, frame: Frame) -> None:
        self._form = roots
        self.vector = frame.heads[-1]
        extending = cuspidal_batch0(roots, self.vector, frame.components)
        self.roots = frame.roots + extending
        self.diagram = Diagram(roots, self.roots)
        self.parts = connected_parts(range(len(self.roots)), self.diagram.neighbours)
        self._part_of = {node: part for part in self.parts for node in part}
        self._node_of = {linalg.key(root): node for node, root in enumerate(self.roots)}
        self._pieces: dict[int, Pieces] = {}
        self._remainders: dict[int, list[Component]] = {}
        self.n_edges = Integer(prod(map(len, self.parts)))
        self.base_direction, self.shifts = self._edge_directions(frame)

        self.frames, self.stabilizer, self.walked = [frame], [], set()
        self._frames = {0: frame}
        self._flags = [frozenset(range(len(frame.roots), len(self.roots)))]
        self._exit_of = {self._flags[0]: 0}
        if self.n_edges <= _FEW_FLAGS:
            self._list_edges()
        else:
            self._explore_edges()
        self.exits = list(range(len(self._flags)))

    def _edge_directions(self, frame: Frame) -> tuple[Vector, list[Vector]]:
        """A vector, and a shift for each node: those that an edge drops move it onto that edge."""
        form, base = self._form, frame.heads[0]
        if form.dot(base, self.vector) > ZERO:
            base = -base
        weights = [c.weight(node) for c in frame.components for node in range(c.shape.rank)]
        fractions = []
        for node, weight in enumerate(weights):
            covector = form.covector(self.roots[self._part_of[node][-1]])
            fractions.append(-covector.dot_product(base) / covector.dot_product(weight))
        common = Integer(lcm(*(int(f.denominator()) for f in fractions)))
        shifts = [weight * Integer(f * common) for weight, f in zip(weights, fractions)]
        return base * common, shifts + [base * ZERO] * len(self.parts)

    def components(self, flag: Flag) -> list[Component]:
        """The diagram of an edge."""
        return [component for node in sorted(flag) for component in self._remainder(node)]

    def _remainder(self, node: int) -> list[Component]:
        if node not in self._remainders:
            self._remainders[node] = self.diagram.components_of(self.pieces(node))
        return self._remainders[node]

    def pieces(self, node: int) -> Pieces:
        """What is left of this node's affine component without it."""
        if node not in self._pieces:
            rest = [i for i in self._part_of[node] if i != node]
            self._pieces[node] = classify(rest, self.diagram.neighbours, self.diagram.norms)
        return self._pieces[node]

    def _edge_of(self, flag: Flag) -> Departure:
        direction = self.base_direction
        for node in flag:
            direction = direction + self.shifts[node]
        return Departure(self.vector, direction, self.components(flag))

    def _neighbour(self, flag: Flag, node: int) -> Flag:
        return flag.difference(self._part_of[node]) | {node}

    def _nodes(self, flag: Flag) -> list[int]:
        """Those of an edge, in the order of its frame."""
        if flag == self._flags[0]:
            return list(range(len(self.frames[0].roots)))
        components = sorted(self.components(flag), key=attrgetter("label"))
        return [self._node_of[linalg.key(root)] for root in roots_of(components)]

    def _stabilizer_of(
        self, flag: Flag, frame: Frame
    ) -> tuple[list[Permutation], list[Matrix], Integer]:
        neighbours = self.diagram.neighbours
        return frame.stabilizer(
            [(len(self._part_of[i]), flag.isdisjoint(neighbours[i])) for i in self._nodes(flag)]
        )

    def _list_edges(self) -> None:
        first, frame = self._flags[0], self.frames[0]
        _, self.stabilizer, order = self._stabilizer_of(first, frame)
        permutations = list(map(self._permutation, self.stabilizer))
        images, settled = {first}, {first}
        for flag in self._flags_like_the_first():
            if flag not in settled and flag not in images:
                budget.check()
                other = flag_frame(self._form, *self._edge_of(flag))
                match = frame.match(other) if other.invariant == frame.invariant else None
                if match is None:
                    settled |= _orbit(flag, permutations)
                else:
                    self.stabilizer.append(match[0])
                    permutations.append(self._permutation(match[0]))
                    images = _orbit(first, permutations)
        self.stabilizer_order = order * len(images)

        self._exit_of = dict.fromkeys(images, 0)
        for flag in budget.checked(self._flags):
            if len(self._exit_of) == self.n_edges:
                break
            for neighbour in (self._neighbour(flag, node) for node in self._nodes(flag)):
                if neighbour not in self._exit_of:
                    alike = _orbit(neighbour, permutations)
                    self._exit_of.update(dict.fromkeys(alike, len(self._flags)))
                    self._flags.append(neighbour)

    def _flags_like_the_first(self) -> Iterator[Flag]:
        """Those that drop from each affine component what the first drops from a similar one."""
        kind = [_labels(self._remainder(node)) for node in range(len(self.roots))]
        kinds = sorted(kind[node] for node in self._flags[0])
        choices = [[node for node in part if kind[node] in kinds] for part in self.parts]
        for choice in product(*choices):
            if sorted(kind[node] for node in choice) == kinds:
                yield frozenset(choice)

    def _permutation(self, g: Matrix) -> Permutation:
        return tuple([self._node_of[linalg.key(root * g)] for root in self.roots])

    def _explore_edges(self) -> None:
        alike: dict[object, list[int]] = {}
        mass = Fraction(0)
        queue, seen = list(self._flags), set()
        for flag in queue:
            if flag in seen:
                continue
            seen.add(flag)
            budget.check()
            frame = flag_frame(self._form, *self._edge_of(flag)) if mass else self.frames[0]
            rivals = alike.setdefault(frame.invariant, [])
            for exit in rivals:
                match = self._frames[exit].match(frame)
                if match is not None:
                    self._exit_of[flag] = exit
                    self.stabilizer.append(match[0])
                    break
            else:
                if mass:
                    self._flags.append(flag)
                self._exit_of[flag] = exit = len(self._flags) - 1
                self._frames[exit] = frame
                rivals.append(exit)
                generators, matrices, order = self._stabilizer_of(flag, frame)
                self.stabilizer += matrices
                mass += Fraction(1, int(order))
                nodes = self._nodes(flag)
                for i in sorted(set(least_in_orbit(len(nodes), generators))):
                    queue.append(self._neighbour(flag, nodes[i]))
        self.stabilizer_order = Integer(self.n_edges * mass.denominator / mass.numerator)

    def frame(self, index: int) -> Frame:
        if index not in self._frames:
            self._frames[index] = flag_frame(self._form, *self.edge(index))
        return self._frames[index]

    def frame_labels(self) -> list[Labels]:
        return [_labels(self.components(flag)) for flag in self._flags]

    def edge(self, exit: int) -> Departure:
        return self._edge_of(self._flags[exit])

    def independent_edges(self) -> list[Departure]:
        first = self._flags[0]
        others = [self._neighbour(first, i) for i in range(len(self.roots)) if i not in first]
        return [self._edge_of(flag) for flag in [first, *others]]

    def edge_nodes(self) -> Iterator[list[int]]:
        nodes = range(len(self.roots))
        return ([i for i in nodes if i not in dropped] for dropped in product(*self.parts))

    def dropped(self, exit: int) -> Flag:
        return self._flags[exit]

    def exit_dropping(self, nodes: Flag) -> int | None:
        return self._exit_of.get(nodes)

    def exit_towards(self, arrival: Arrival, onto: Matrix | None = None) -> int | None:
        roots = roots_of(arrival.components)
        kept = {self._node_of[linalg.key(r if onto is None else r * onto)] for r in roots}
        return self.exit_dropping(frozenset(range(len(self.roots))) - kept)

    def exit_matching(self, frame: int, arrival: Arrival, other: Frame, image: Permutation) -> int:
        return frame


def _labels(components: list[Component]) -> Labels:
    return tuple(sorted([component.label for component in components]))


def _orbit(flag: Flag, permutations: list[Permutation]) -> set[Flag]:
    return set(orbit([flag], permutations, moved_points, None))


@singledispatch
def frame_of(form: Form, arrival: Arrival) -> Frame:
    if arrival.origin is None:
        return Frame(form, [arrival.vector], arrival.components)
    return flag_frame(form, arrival.vector, arrival.origin, arrival.components)


@singledispatch
def corner_of(roots: Any, frame: Frame) -> InnerCorner:
    return OrdinaryCorner(frame) if len(frame.heads) == 1 else _cusp(roots, frame)


@resumable
def _cusp(roots: Roots, frame: Frame) -> InnerCorner:
    return Cusp(roots, frame)
