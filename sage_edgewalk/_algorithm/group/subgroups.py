"""Generators for the subgroups of finite index in O(L) that fix a point, by Schreier [HEO2005]."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import islice
from typing import Any

from ..._stopping import budget
from ..arithmetic.linalg import ZERO, Matrix
from ..arithmetic.orbits import LARGEST_INDEX, TooManyCosets, orbit, schreier
from .isometries import Isometries
from .words import Words


def stabilizer_in(
    whole: Isometries, point: Hashable, act: Callable[[Any, Matrix], Hashable]
) -> list[Matrix]:
    """``Words`` thins out those that keep the cone, and one that does not completes them."""
    form, generators = whole.roots, whole.generators()
    images = islice(budget.checked(orbit([point], generators, act, None)), LARGEST_INDEX, None)
    if any(True for _ in images):
        raise TooManyCosets(
            f"the index in the whole group is above the limit of {LARGEST_INDEX}, and the "
            "generators would be about as many; membership needs none"
        )

    def move(state: tuple[Hashable, bool], g: Matrix) -> tuple[tuple[Hashable, bool], Matrix]:
        return (act(state[0], g), state[1] ^ (form.dot(form.future * g, form.future) > ZERO)), g

    reached, loops = schreier((point, False), generators, move)
    swap = [reached[point, True]] if (point, True) in reached else []
    return swap + Words(form, loops, form.future, whole.size).generators()
