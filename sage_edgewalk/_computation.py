"""One question about one lattice, run under limits, with progress and checkpoints."""

from __future__ import annotations

import numbers
import os
import warnings
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from sage.rings.integer import Integer

from . import _json, _state
from ._algorithm import linalg
from ._algorithm.budget import Budget, LimitReached
from ._algorithm.corners import Corner
from ._algorithm.linalg import Key, Vector
from ._algorithm.roots import Roots
from ._algorithm.survey import NotACorner, OnAMirror, Survey
from ._algorithm.vinberg.chamber import VinbergTask
from ._algorithm.voronoi import LARGEST_RANK, Voronoi
from ._coordinates import Coordinates, basis_coordinates, scaled_norms
from ._gram import exact_number, shown
from ._progress import Progress
from .errors import UnprovedError, WalkInterrupted, WalkStopped

T = TypeVar("T")

_SAVE_SECONDS = 1.0
# Saving takes at most this part of the time.
_SAVE_SHARE = 0.05


class Question(NamedTuple):
    """Which chamber is meant. Vectors are primitive, in the lattice's own basis."""

    root_norms: tuple[Integer, ...] | None = None
    corner: Key | None = None
    ample: Key | None = None

    @classmethod
    def checked(
        cls, lattice: Any, root_norms: Any, corner: Any = None, ample: Any = None
    ) -> Question:
        if corner is not None and ample is not None:
            raise ValueError("give either a corner or an ample vector, not both")
        norms = signed_norms(root_norms)
        if norms and norms[0] < 0 and lattice._integral_gram.nrows() == 2:
            warnings.warn(
                "in rank 2 the roots have positive norm, and the signs of root_norms are ignored; "
                "for the roots of negative norm, change the sign of the form, as by twist(-1)",
                stacklevel=3,
            )
        return cls(
            absolute_norms(norms),
            _cone_vector(lattice, corner, "the corner", may_be_ideal=True),
            _cone_vector(lattice, ample, "the ample vector", may_be_ideal=False),
        )


def signed_norms(root_norms: Any) -> tuple[Integer, ...] | None:
    if root_norms is None:
        return None
    if isinstance(root_norms, numbers.Number):
        root_norms = [root_norms]
    if isinstance(root_norms, (str, bytes)) or not isinstance(root_norms, Iterable):
        raise TypeError(f"root_norms must be a list of integers, not {shown(root_norms)}")
    norms = [exact_number(n, "an entry of root_norms") for n in root_norms]
    for norm in norms:
        if not norm or norm.denominator() != 1:
            raise ValueError(f"root_norms must be nonzero integers, and {shown(norm)} is not")
    return tuple(sorted(set(map(Integer, norms))))


def absolute_norms(norms: Iterable[Integer] | None) -> tuple[Integer, ...] | None:
    return None if norms is None else tuple(sorted(set(map(abs, norms))))


def checked_count(value: Any, what: str) -> int | None:
    if value is None:
        return None
    count = exact_number(value, what)
    if count < 0 or count.denominator() != 1:
        raise ValueError(f"{what} must be a whole number, not {shown(value)}")
    return int(count)


def _cone_vector(lattice: Any, data: Any, what: str, may_be_ideal: bool) -> Key | None:
    if data is None:
        return None
    v, _ = basis_coordinates(lattice, data, what)
    if not v:
        raise ValueError(f"{what} is the zero vector")
    v = linalg.primitive(v)
    norm = (v * lattice._integral_gram).dot_product(v)
    if norm * lattice._sign > 0 or not (norm or may_be_ideal):
        needed = ("negative" if lattice._sign > 0 else "positive") + " or zero" * may_be_ideal
        raise ValueError(
            f"{what} is not a point of hyperbolic space: its norm must be {needed}, "
            f"and its primitive multiple has norm {shown(norm)}"
        )
    return linalg.key(v)


class Limits(NamedTuple):
    timeout: float | None = None
    max_corners: int | None = None
    checkpoint: Path | None = None
    progress: bool | None = None

    @classmethod
    def checked(
        cls,
        timeout: Any = None,
        max_corners: Any = None,
        checkpoint: Any = None,
        progress: Any = None,
    ) -> Limits:
        if timeout is not None:
            if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real):
                raise TypeError(f"timeout must be a number of seconds, not {shown(timeout)}")
            timeout = float(timeout)
            if not timeout >= 0:
                raise ValueError(f"timeout must not be negative, and it is {timeout}")
        max_corners = checked_count(max_corners, "max_corners")
        if checkpoint is not None and not isinstance(checkpoint, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be a path, not {shown(checkpoint)}")
        path = None if checkpoint is None else Path(checkpoint).expanduser()
        return cls(timeout, max_corners, path, None if progress is None else bool(progress))

    def are_set(self) -> bool:
        return (self.timeout, self.max_corners, self.checkpoint) != (None, None, None)


class Computation:
    def __init__(self, lattice: Any, question: Question, found: _state.State | None = None) -> None:
        self.lattice, self.question = lattice, question
        self.budget = Budget()
        self.survey: Survey | None = None
        self.was_stopped = False
        self._voronoi: Voronoi | None = None
        self.vinberg_task = VinbergTask()
        # Stored findings that the survey has yet to take in.
        self._stored = found

    @cached_property
    def coordinates(self) -> Coordinates:
        return Coordinates(self.lattice, self.budget)

    def run(self, task: Callable[[Survey], T], limits: Limits, partial: Callable[[], Any]) -> T:
        """Do ``task``; if it is stopped, raise an exception that carries ``partial()``."""
        saver = _Saver(self, limits.checkpoint)
        progress = Progress(limits.progress, self.describe)

        def heartbeat() -> None:
            progress.tick()
            saver.tick()

        self.budget.set_limits(limits.timeout, limits.max_corners, heartbeat)
        advice = "call again to go on"
        self.was_stopped = True
        try:
            result = task(self.prepared())
        except LimitReached as limit:
            saver.save()
            (name,) = limit.args
            advice = advice if name == "timeout" else "call again with a higher limit to go on"
            message = f"stopped by {name}={getattr(limits, name)} ({self.describe()}); {advice}"
            raise WalkStopped(message, name, partial()) from None
        except KeyboardInterrupt as interrupt:
            saver.save()
            if type(interrupt) is not KeyboardInterrupt:
                raise
            raise WalkInterrupted(f"{self.describe()}; {advice}", partial()) from None
        except NotACorner as error:
            raise ValueError(self._not_a_corner(*error.args)) from None
        except OnAMirror as error:
            root = self.coordinates.element(*error.args)
            raise ValueError(
                f"the vector is not ample: it is orthogonal to the root {root}"
            ) from None
        finally:
            self.budget.set_limits()
            progress.close()
        saver.save()
        self.was_stopped = False
        return result

    def prepared(self) -> Survey:
        if self.survey is None:
            self.budget.check()
            coordinates, question = self.coordinates, self.question
            primes = self._stored and self._stored["primes"]
            roots = Roots(
                coordinates.gram,
                scaled_norms(question.root_norms, coordinates.factor),
                self.budget,
                list(map(_json.integer, primes)) if primes else None,
            )
            self.survey = Survey(
                roots, self.budget, self._inner(question.corner), self._inner(question.ample)
            )
        if self._stored is not None:
            _state.restore(self.survey, self.coordinates, self._stored)
            self._stored = None
        return self.survey

    def cells(self, limits: Limits) -> Voronoi:
        """Voronoi's algorithm, run to its end. A limit keeps what it has found so far."""
        rank = self.lattice.rank()
        if rank > LARGEST_RANK:
            raise UnprovedError(
                "the chamber's symmetries are non-elementary, and above rank "
                f"{LARGEST_RANK} those found cannot be proved to be all"
            )
        voronoi = self._voronoi = self._voronoi or Voronoi(self.prepared().roots, self.budget)
        self.run(lambda _: voronoi.run(), limits._replace(checkpoint=None), lambda: None)
        return voronoi

    def corners_found(self) -> list[Corner]:
        if self.survey is None and self._stored is None:
            return []
        return self.prepared().walk.corners

    def _inner(self, key: Key | None) -> Vector | None:
        return None if key is None else self.coordinates.from_basis(linalg.vector(list(key)))

    def _not_a_corner(self, rank: int | None) -> str:
        needed = self.lattice.rank() - 1
        if rank is None:
            return (
                "the vector is not a corner: it is lightlike, and the roots orthogonal to it "
                f"have rank less than {needed - 1} modulo it"
            )
        return (
            f"the vector is not a corner: the roots orthogonal to it have rank {rank}, not {needed}"
        )

    def describe(self) -> str:
        if self.survey is None and "coordinates" not in vars(self):
            return "reducing the basis"
        if self.survey is None:
            return "finding the possible norms of roots"
        if self._voronoi is not None:
            return self._voronoi.describe()
        walk = self.survey.walk
        if self._stored is not None:
            return "reading the stored walk"
        if not walk.corners:
            return "looking for a first corner"
        return f"orbits of corners: {len(walk.corners)} found, {walk.explored} explored"

    def stated(self) -> _state.State:
        """The question, as files state it."""
        options = self.question._asdict().items()
        return {
            "gram": _json.rows(self.lattice._integral_gram),
            **{name: None if value is None else _json.numbers(value) for name, value in options},
        }

    def state(self) -> _state.State:
        found = self._stored
        if found is None and self.survey is not None:
            found = _state.findings(self.survey, self.coordinates)
        return {"format": _state.FORMAT, "version": _state.VERSION, **self.stated(), "found": found}

    @classmethod
    def from_state(cls, lattice: Any, state: _state.State) -> Computation:
        _state.check_version(state, "the saved walk")
        options = [
            None if state[name] is None else tuple(map(_json.integer, state[name]))
            for name in Question._fields
        ]
        return cls(lattice, Question(*options), state["found"])

    def adopt(self, found: _state.State) -> None:
        """Go on from a checkpoint's findings, unless more has been found here."""
        if self._stored is None and self.survey is not None:
            walk = self.survey.walk
            if walk.corners and walk.explored >= found["explored"]:
                return
        self.survey, self._stored = None, found


class _Saver:
    def __init__(self, computation: Computation, path: Path | None) -> None:
        self._computation, self._path = computation, path
        self._next = monotonic()
        self._saved: Any = None
        if path is not None:
            found = _state.read_checkpoint(path, computation.stated())
            if found is not None:
                computation.adopt(found)
                self._saved = self._progress() if computation.survey is None else None

    def _progress(self) -> Any:
        """Something that changes whenever there is more to save."""
        survey = self._computation.survey
        if survey is None or self._computation._stored is not None:
            return "nothing new"
        walk = survey.walk
        return (
            len(walk.corners),
            walk.explored,
            walk.symmetries.count(),
            survey.cornerless,
            bool(survey.obstruction),
        )

    def tick(self) -> None:
        if self._path is not None and monotonic() >= self._next:
            start = monotonic()
            self.save()
            self._next = monotonic() + max(_SAVE_SECONDS, (monotonic() - start) / _SAVE_SHARE)

    def save(self) -> None:
        if self._path is not None and self._progress() != self._saved:
            _state.write_checkpoint(self._path, self._computation.state())
            self._saved = self._progress()
