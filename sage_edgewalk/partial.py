"""A walk that a limit or Ctrl-C has stopped."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Union

from . import _sage  # noqa: F401

# isort: split
from sage.structure.sage_object import SageObject

from ._algorithm.walk.orbits import roots_at
from ._algorithm.walk.survey import Survey
from ._computation.coordinates import Given
from ._computation.limits import Limits
from ._computation.running import Computation
from ._computation.threads import main_thread_methods
from ._types import FilePath, LatticeVector, Seconds, Whole
from .chamber import WeylChamber
from .corner import Corner

# What the stopped call would have returned.
Resumed = Union[WeylChamber, bool, SageObject, Sequence[Any]]


def _load(lattice: Any, state: dict[str, Any], goal: str) -> PartialWalk:
    """Saved files name this function, so it must stay where it is."""
    return PartialWalk(Computation.from_state(Given.of(lattice), state), goal, Limits())


@main_thread_methods()
class PartialWalk(SageObject):
    r"""
    What a stopped computation has found. It can be resumed, saved and loaded.

    It is not a chamber, and none of its lists is complete.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice, WalkStopped
        sage: try:
        ....:     LorentzianLattice("I(10,1)").weyl_chamber(max_corners=4)
        ....: except WalkStopped as stop:
        ....:     partial = stop.partial
        sage: partial
        Unfinished walk (orbits of corners: 4 found, 0 explored)
        sage: loads(dumps(partial)).resume().n_simple_roots()
        12
    """

    def __init__(
        self, computation: Computation, goal: str | Callable[[Limits], Any], limits: Limits
    ) -> None:
        # The goal is the "verdict", or the chamber by "edgewalk" or by "vinberg";
        # or it is a call that needs the whole group, and is saved as the "group" itself.
        self._computation, self._goal, self._limits = computation, goal, limits

    def _repr_(self) -> str:
        return f"Unfinished walk ({self._computation.describe()})"

    def __reduce__(self) -> tuple[Any, ...]:
        goal = self._goal if isinstance(self._goal, str) else "group"
        return _load, (self._computation.given.lattice, self._computation.state(), goal)

    def resume(
        self,
        *,
        timeout: Seconds | None = None,
        max_corners: Whole | None = None,
        checkpoint: FilePath | None = None,
        progress: bool | None = None,
    ) -> Resumed:
        r"""
        Go on, and return what the stopped call would have returned.

        The earlier limits no longer apply. The earlier checkpoint does, unless another is given.
        After ``save`` and ``load``, a call that needed the whole group gives that group.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice, WalkStopped
            sage: try:
            ....:     LorentzianLattice("I(10,1)").is_reflective(timeout=0)
            ....: except WalkStopped as stop:
            ....:     print(stop.partial.resume())
            True
        """
        path = self._limits.checkpoint if checkpoint is None else checkpoint
        limits = Limits.checked(timeout, max_corners, path, progress)
        return _reached(self._computation, self._goal, limits)

    def corners_found(self) -> tuple[Corner, ...]:
        r"""
        Return the corners found so far, no two of which are equivalent.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice, WalkStopped
            sage: try:
            ....:     LorentzianLattice("I(10,1)").weyl_chamber(max_corners=4)
            ....: except WalkStopped as stop:
            ....:     print(len(stop.partial.corners_found()))
            4
        """
        computation = self._computation
        return tuple(Corner(computation.coordinates, c) for c in computation.corners_found())

    def simple_roots_found(self) -> tuple[LatticeVector, ...]:
        r"""
        Return the simple roots at the corners found so far.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice, WalkStopped
            sage: try:
            ....:     LorentzianLattice("I(10,1)").weyl_chamber(max_corners=1)
            ....: except WalkStopped as stop:
            ....:     print(len(stop.partial.simple_roots_found()))
            10
        """
        computation = self._computation
        roots = roots_at(computation.corners_found())
        return tuple(computation.coordinates.element(root) for root in roots)


def _reached(computation: Computation, goal: str | Callable[[Limits], Any], limits: Limits) -> Any:
    """The goal of a walk, new or stopped earlier."""

    def partial() -> PartialWalk:
        return PartialWalk(computation, goal, limits)

    if callable(goal):
        return goal(limits)
    if goal == "group":
        from .chamber._groups import generated_whole_group

        generators = computation.with_isometries(lambda whole: whole.generators(), limits, partial)
        return generated_whole_group(computation.home.coordinates, generators)
    if goal == "verdict":
        return computation.verdict(limits, partial)
    if goal == "vinberg" and not computation.given.is_rational:
        raise TypeError("the algorithm 'vinberg' works only over Z")
    if goal == "vinberg" and limits.checkpoint is not None:
        raise ValueError("only the algorithm 'edgewalk' writes checkpoints")
    complete = computation.vinberg_task if goal == "vinberg" else Survey.complete

    def task(survey: Survey) -> None:
        complete(survey)
        # Each method of the chamber needs this, and few of them take limits.
        survey.is_whole()

    computation.run(task, limits, partial)
    return WeylChamber(computation)
