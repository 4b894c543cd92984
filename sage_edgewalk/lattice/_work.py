"""What has been computed about one lattice, kept for later calls."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.rings.integer import Integer

from .._algorithm.paper.s2_roots import RootForm
from .._computation.coordinates import Coordinates, Given
from .._computation.limits import Limits
from .._computation.question import Question, facing, signed_norms
from .._computation.running import Computation
from ..chamber import WeylChamber
from ..partial import _reached

if TYPE_CHECKING:
    from .._algorithm.hull.comparison import Comparison


class Work:
    def __init__(self, given: Given) -> None:
        self.given = given
        # Its whole group is never computed again, whatever the limits.
        self.home = Computation(given, Question()).home
        self._computations = {(Question(), "edgewalk"): self.home}
        # The last unfinished comparison with another lattice, and the work on that one.
        self.comparison: tuple[Work, Comparison | None] | None = None
        self._opposite: Work | None = None
        self._finished: dict[tuple[Question, str], tuple[WeylChamber, Computation]] = {}

    def for_norms(self, root_norms: Any) -> tuple[Work, tuple[Integer, ...] | None]:
        """The work in the cone that these norms choose, and the norms as a tuple."""
        if not self.given.is_rational:
            return self, root_norms
        norms = signed_norms(root_norms)
        given = facing(self.given, norms)
        if given.sign == self.given.sign:
            return self, norms
        self._opposite = self._opposite or Work(given)
        return self._opposite, norms

    def _computation(self, question: Question, algorithm: str, limits: Limits) -> Computation:
        """The earlier work on this question. A finished walk is not used to dodge a limit."""
        earlier = self._computations.get((question, algorithm))
        if earlier is None or (limits.are_set() and earlier.survey and not earlier.was_stopped):
            self._computations[question, algorithm] = Computation(self.given, question, self.home)
        return self._computations[question, algorithm]

    def prepared(self, question: Question) -> Computation:
        computation = self._computation(question, "edgewalk", Limits())
        computation.prepared()
        return computation

    def form(self) -> tuple[Coordinates, RootForm]:
        """The form alone, which needs no factoring."""
        coordinates = self.prepared(Question(root_norms=())).coordinates
        return coordinates, RootForm(coordinates.gram)

    def verdict(self, question: Question, limits: Limits) -> bool:
        computation = self._computation(question, "edgewalk", limits)
        return _reached(computation, "verdict", limits)

    def finished(
        self, question: Question, limits: Limits, algorithm: str = "edgewalk"
    ) -> tuple[WeylChamber, Computation]:
        if limits.are_set() or (question, algorithm) not in self._finished:
            computation = self._computation(question, algorithm, limits)
            chamber = _reached(computation, algorithm, limits)
            self._finished[question, algorithm] = chamber, computation
        return self._finished[question, algorithm]
