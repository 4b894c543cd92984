"""
Orbits of a group that is given by generators, and subgroups of a finite abelian group.

An orbit is searched breadth first, which is the orbit algorithm of [HEO2005], section 4.1.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from operator import mul
from typing import Any, TypeVar

from ..._stopping import budget, memory
from . import linalg
from .linalg import Matrix, Vector

T = TypeVar("T")
Permutation = tuple[int, ...]
Act = Callable[[T, Any], T]
# A hashable stand-in for a point, or None if the point is its own.
KeyOf = Any

# Of a subgroup whose cosets are listed.
LARGEST_INDEX = 5000
_WATCHED, _BYTES_OF_A_WORD = 256, 500


class TooManyCosets(ValueError):
    """For the generators of a subgroup to be listed."""


def orbit_tree(
    starts: Iterable[T], generators: Sequence[Any], act: Act[T] = mul, key: KeyOf = linalg.key
) -> Iterator[tuple[T, int, Any]]:
    """
    Each image once, shortest words first, with the number of an earlier one and the generator
    that carries that to it. A start has -1 and None. By default, matrices act on vectors.
    """
    seen = {x if key is None else key(x): x for x in starts}
    queue = list(seen.values())
    yield from ((x, -1, None) for x in seen.values())
    for parent, x in enumerate(queue):
        if parent % _WATCHED == _WATCHED - 1:
            memory.watch()
        for g in generators:
            image = act(x, g)
            if (name := image if key is None else key(image)) not in seen:
                seen[name] = image
                queue.append(image)
                yield image, parent, g


def orbit(
    starts: Iterable[T], generators: Sequence[Any], act: Act[T] = mul, key: KeyOf = linalg.key
) -> Iterator[T]:
    return (x for x, _, _ in orbit_tree(starts, generators, act, key))


def orbits(
    points: Iterable[T], generators: Sequence[Any], act: Act[T] = mul, key: KeyOf = linalg.key
) -> Iterator[list[T]]:
    """Those that meet ``points``, each beginning with its first among them."""
    seen: set[Hashable] = set()
    for x in points:
        if (x if key is None else key(x)) not in seen:
            found = list(orbit([x], generators, act, key)) if generators else [x]
            seen.update(found if key is None else map(key, found))
            yield found


def schreier(
    start: T, generators: Sequence[Matrix], move: Callable[[T, Matrix], tuple[T, Matrix]]
) -> tuple[dict[T, Matrix], list[Matrix]]:
    """
    An orbit, with an element that leads to each point, and generators of the start's stabilizer.

    ``move`` gives an image and the element that it used, which may go on to a normal form.
    """
    if not generators:
        return {start: None}, []
    reached, queue, loops = {start: generators[0] ** 0}, [start], dict[Matrix, None]()
    inverses: dict[T, Matrix] = {}
    for point in queue:
        budget.check()
        for image, g in (move(point, generator) for generator in generators):
            if image not in reached:
                reached[image] = reached[point] * g
                queue.append(image)
                continue
            if image not in inverses:
                inverses[image] = linalg.inverse(reached[image])[0]
            if not (loop := reached[point] * g * inverses[image]).is_one():
                loop.set_immutable()
                loops[loop] = None
    return reached, list(loops)


def moved_point(point: int, permutation: Permutation) -> int:
    return permutation[point]


def moved_points(points: Any, permutation: Permutation) -> Any:
    """A tuple or a frozen set of them. On a permutation, this is the product."""
    return type(points)([permutation[i] for i in points])


def least_in_orbit(size: int, generators: Sequence[Permutation]) -> list[int]:
    """For each point, the least one in its orbit."""
    least = list(range(size))
    moved = [i for i, images in enumerate(zip(*generators)) if images.count(i) < len(images)]
    for first, *others in orbits(moved, generators, moved_point, None):
        for point in others:
            least[point] = first
    return least


def permutations_of(vectors: Sequence[Vector], generators: Sequence[Matrix]) -> list[Permutation]:
    number = {linalg.key(v): i for i, v in enumerate(vectors)}
    return [tuple([number[linalg.key(v * g)] for v in vectors]) for g in generators]


def enlarge(subgroup: dict[T, None], plus: Callable[[T], T]) -> None:
    """Add to a subgroup, whose keys are its elements, the element that ``plus`` adds."""
    coset = list(subgroup)
    while plus(coset[0]) not in subgroup:
        memory.reserve(len(coset) * _BYTES_OF_A_WORD, "a group of glue")
        coset = list(map(plus, coset))
        subgroup.update(dict.fromkeys(coset))


def span_modulo(
    generators: Iterable[Sequence[int]], moduli: Sequence[int]
) -> list[tuple[int, ...]]:
    """The subgroup that they generate in a product of cyclic groups, with 0 first."""
    span = dict.fromkeys([(0,) * len(moduli)])
    for word in generators:
        enlarge(span, lambda w: tuple([(x + y) % m for x, y, m in zip(w, word, moduli)]))  # noqa: B023
    return list(span)
