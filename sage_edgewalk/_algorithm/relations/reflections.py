"""Presentations of O(L) and of the symmetries of chambers, which are semidirect products."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..._stopping import budget
from ..arithmetic import linalg
from ..arithmetic.forms import Form
from ..arithmetic.linalg import Key, Matrix, Vector
from ..chamber import Chamber
from ..group.isometries import Isometries
from ..group.whole_chamber import WholeChamber
from ..paper.s5_coxeter import order_of, strength_of
from .cycles import presentation_by_tiles
from .presentations import (
    Presentation,
    Word,
    commutator,
    inverse,
    rebased,
    spelled_out,
    substituted,
    tidied,
)


def _order(form: Form, first: Vector, second: Vector) -> int:
    """0 if it is infinite."""
    return order_of(strength_of(form.dot(first, second), form.norm(first) * form.norm(second)))


def of_weyl_group(chamber: Chamber) -> Presentation:
    """Coxeter's, for finitely many simple roots."""
    form, roots = chamber.form, chamber.roots
    number = {linalg.key(root): i for i, root in enumerate(roots, 1)}
    relators: list[Word] = [(i, i) for i in number.values()]
    for i, root in enumerate(roots, 1):
        budget.check()
        relators += [(j, i) * _order(form, root, r) for j, r in enumerate(roots[: i - 1], 1)]

    def word(g: Matrix) -> Word:
        walls = chamber.reducer.reduce(chamber.inside() * g)[1]
        return tuple(number[linalg.key(wall)] for wall in reversed(walls))

    return Presentation(list(map(form.reflection, roots)), tidied(relators), word)


def _with_walls(whole: Isometries, kept: list[int]) -> Presentation:
    """
    The symmetries of the tiled chamber, and the reflections in its walls of these classes.

    Each of those commutes with its wall's stabilizer, and two that meet obey Coxeter's relation.
    """
    form, walls, tiling, words = whole.roots, whole.walls, whole.tiling, whole.symmetries
    by_tiles = presentation_by_tiles(tiling, words.generators())
    symmetries = rebased(by_tiles, words.generators(), lambda g: spelled_out(words.word(g)))

    def symmetry(word: Word) -> Word:
        return substituted(word, lambda i: (i + len(kept),))

    @cache
    def reflection(key: Key) -> Word:
        """Empty for a wall that is not kept."""
        root, back = linalg.vector(list(key)), linalg.identity(form.rank)
        if root not in walls:
            _, root, back = tiling.locate_root(root, whole.inside)
        number, g = walls.identify(root)
        there = symmetry(symmetries.word(g * linalg.inverse(back)[0]))
        return (*inverse(there), kept.index(number) + 1, *there) if number in kept else ()

    def relators() -> Iterator[Word]:
        yield from map(symmetry, symmetries.relators)
        for letter, number in enumerate(kept, 1):
            yield letter, letter
            for g in {tuple(g.list()): g for g in walls.stabilizer(number)}.values():
                budget.check()
                yield commutator((letter,), symmetry(symmetries.word(g)))
        pairs: dict[tuple[Key, Key], int] = {}

        def note(root: Vector, other: Vector) -> None:
            pairs[linalg.key(root), linalg.key(other)] = _order(form, root, other)

        for _ in tiling.wall_joins(note) if kept else ():
            pass
        for (first, second), order in budget.checked(pairs.items()):
            if order and reflection(first) and reflection(second):
                yield (reflection(first) + reflection(second)) * order

    # In the words of O(L), -1 comes first, then all walls, and then the symmetries.
    places = [number + 2 for number in kept]
    places += range(len(walls.leaders) + 2, len(walls.leaders) + 2 + len(symmetries.generators))

    def word(g: Matrix) -> Word:
        return substituted(spelled_out(whole.tiled_word(g)), lambda i: (places.index(i) + 1,))

    generators = [form.reflection(walls.leaders[number]) for number in kept]
    return Presentation(generators + symmetries.generators, tidied(relators()), word)


def of_whole_group(whole: Isometries) -> Presentation:
    positive = _with_walls(whole, list(range(len(whole.walls.leaders))))
    relators = [substituted(relator, lambda i: (i + 1,)) for relator in positive.relators]
    relators += [(1, 1), *(commutator((1,), (i + 2,)) for i in range(len(positive.generators)))]
    generators = [-linalg.identity(whole.roots.rank), *positive.generators]
    tiled = Presentation(generators, tidied(relators), lambda g: spelled_out(whole.tiled_word(g)))
    return rebased(tiled, whole.generators(), lambda g: spelled_out(whole.word(g)))


def of_symmetries(chamber: WholeChamber) -> Presentation:
    """On any generators."""
    whole, back = chamber.isometries, chamber.back
    leaders, there = enumerate(whole.walls.leaders), linalg.inverse(back)[0]
    tiled = _with_walls(whole, [i for i, root in leaders if not chamber.form.is_root(root)])
    generators = [there * g * back for g in tiled.generators]
    return Presentation(generators, tiled.relators, lambda g: tiled.word(back * g * there))
