"""A short proof of infinite volume, from a little of the hull of docs/method.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import prod
from typing import Any

from ..._stopping import budget, resumable
from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix
from ..arithmetic.reduction import small_timelike_vector
from ..paper.s9_edge import Obstruction
from ..walk.first_corner import descend
from ..walk.mirrors import Reducer
from ..walk.survey import Survey, moved_inside
from ..walk.symmetries import NON_ELEMENTARY, Symmetries
from .traversal import Hull

_SMALL_ENOUGH, _ENOUGH_SYMMETRIES, _LINES, _MOST_CHECKS = 10**12, 12, 3, 6000


@resumable
def small_proof(survey: Survey, size: Callable[[Matrix], Any]) -> Obstruction:
    best = survey.proof_of_infinite_volume(size)
    is_hopeful = survey.kind == NON_ELEMENTARY and survey.roots.is_rational
    for source in (_from_hull, _from_lines) if is_hopeful else ():
        if size(best.symmetry) > _SMALL_ENOUGH:
            best = min([best, *source(survey, size)], key=lambda proof: size(proof.symmetry))
    return best


def _from_lines(survey: Survey, _size: Callable[[Matrix], Any]) -> Iterator[Obstruction]:
    """Translations along short lines that no mirror crosses."""
    roots, inside = survey.roots, survey.interior_point()
    reducer, ends = Reducer(roots, inside), []
    with budget.allowance(_MOST_CHECKS):
        for attempt in range(1, _LINES + 1):
            ends.append(descend(roots, attempt))
    return (moved_inside(roots, reducer, inside, e) for e in ends if isinstance(e, Obstruction))


def _from_hull(survey: Survey, size: Callable[[Matrix], Any]) -> Iterator[Obstruction]:
    """Walk a little of the hull by the origin, and reflect its symmetries into our chamber."""
    roots = survey.roots
    inside, origin = survey.interior_point(), small_timelike_vector(roots.gram)
    hull = Hull(roots, origin * -roots.dot(origin, inside).sign())
    with budget.allowance(_MOST_CHECKS):
        while len(hull.symmetries) < _ENOUGH_SYMMETRIES and hull.step():
            pass
    if not hull.tiles or len(hull.tiles[0].links) < hull.tiles[0].exits.nrows():
        return
    near = hull.interior_point()
    word = Reducer(roots, near).reduce(inside)[1]
    there = prod(map(roots.reflection, word), start=linalg.identity(roots.rank))
    back, group = linalg.inverse(there)[0], Symmetries(roots.gram)
    for g in hull.symmetries:
        group.add(there * g * back)
    if not group.is_finite():
        yield Obstruction("symmetry", near * back, group.small_element_of_infinite_order(size))
