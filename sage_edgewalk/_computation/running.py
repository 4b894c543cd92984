"""One question about one lattice, run under limits, with progress and checkpoints."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Key, Vector
from .._algorithm.arithmetic.mass import ClosedForm
from .._algorithm.chamber import Chamber
from .._algorithm.measure.few_mirrors import has_too_few_mirrors
from .._algorithm.measure.siegel import covolume, mirror_density
from .._algorithm.paper.s9_edge import Obstruction
from .._algorithm.walk.by_vinberg import VinbergTask
from .._algorithm.walk.corners import InnerCorner
from .._algorithm.walk.roots_through import has_a_bare_cusp
from .._algorithm.walk.survey import NotACorner, OnAMirror, Survey
from .._sage import need_main_thread
from .._stopping import Budget, LimitReached, budget, resumable
from .._storage import checkpoint, group, integers
from .._storage.certificate import certificate_of
from .._storage.record import chamber_record
from ..errors import OutOfMemory, UnprovedError, WalkInterrupted, WalkStopped
from .coordinates import Coordinates, Given, scaled_norms
from .limits import Limits
from .progress import Progress
from .question import Question, absolute_norms, facing

if TYPE_CHECKING:
    from .._algorithm.group.isometries import Isometries
    from .._algorithm.group.whole_chamber import WholeChamber

T = TypeVar("T")

_SAVE_SECONDS = 1.0
# Saving takes at most this part of the time.
_SAVE_SHARE = 0.05


class Computation:
    def __init__(self, given: Given, question: Question, home: Computation | None = None) -> None:
        self.given, self.question = given, question
        self._budget = Budget()
        self.survey: Survey | None = None
        self.was_stopped = self._is_running = False
        self._home = home
        self._describe: Callable[[], str] | None = None
        self._isometries: Isometries | None = None
        self._whole: WholeChamber | None = None
        self._chamber: Chamber | None = None
        self.vinberg_task = VinbergTask()
        # Stored findings that the survey has yet to take in.
        self._stored: checkpoint.Stored | None = None
        self._stored_group: checkpoint.Stored | None = None

    @cached_property
    def coordinates(self) -> Coordinates:
        home = self._home
        return self.given.coordinates() if home is None or home is self else home.coordinates

    @cached_property
    def covolume(self) -> ClosedForm:
        """Of O+(L), from rank 3 on. It needs no walk."""
        home = self._home
        if home is not None and home is not self:
            return home.covolume
        return covolume(self.coordinates.gram)

    @cached_property
    def mirror_density(self) -> tuple[list[ClosedForm], ClosedForm]:
        return mirror_density(self.coordinates.gram)

    def run(
        self, task: Callable[[Survey], T], limits: Limits, partial: Callable[[], Any] = lambda: None
    ) -> T:
        """Do ``task``; if it is stopped, raise an exception that carries ``partial()``."""
        return self._walking(lambda: task(self.prepared()), limits, partial)

    def _walking(self, task: Callable[[], T], limits: Limits, partial: Callable[[], Any]) -> T:
        result = self.limited(task, limits, partial)
        self.was_stopped = self._is_running
        return result

    def verdict(self, limits: Limits, partial: Callable[[], Any]) -> bool:
        """Only a walk checks a corner or an ample vector, and has a proof for a checkpoint."""

        def decide() -> bool:
            _, corner, ample = self.question
            has_begun = self._stored or (self.survey and self.survey.walk.corners)
            needs_walk = (
                has_begun or corner or ample or limits.checkpoint or not self.given.is_rational
            )
            return bool(needs_walk or not self._is_ruled_out()) and self.prepared().decide()

        return self._walking(decide, limits, partial)

    def _is_ruled_out(self) -> bool:
        gram = self.given.gram
        factor = gram.gcd() * self.given.sign
        with self.describing(lambda: "summing local densities"):
            norms = scaled_norms(self.question.root_norms, factor)
            if gram.nrows() > 3 and has_too_few_mirrors(linalg.divided_matrix(gram, factor), norms):
                return True
        return has_a_bare_cusp(self.prepared().roots)

    def limited(
        self, task: Callable[[], T], limits: Limits, partial: Callable[[], Any] = lambda: None
    ) -> T:
        """Likewise, for a task that may not need the survey."""
        if self._is_running:
            # One call's steps share its limits.
            return task()
        need_main_thread()
        limits = limits.from_now() if limits.deadline is None else limits
        saver = _Saver(self, limits.checkpoint)
        progress = Progress(limits.progress, self.describe)

        def heartbeat() -> None:
            progress.tick()
            saver.tick()

        advice = "call again to go on"
        was_stopped, self.was_stopped = self.was_stopped, True
        try:
            self._is_running, self._describe = True, None
            with self._budget.limited(limits.deadline, limits.max_corners, heartbeat):
                result = task()
        except LimitReached as limit:
            saver.save()
            (name,) = limit.args
            advice = advice if name == "timeout" else "call again with a higher limit to go on"
            message = f"stopped by {name}={getattr(limits, name)} ({self.describe()}); {advice}"
            raise WalkStopped(message, name, partial()) from None
        except MemoryError as error:
            # Its frames hold what the step had built.
            cause = str(error.with_traceback(None)) or "an allocation failed"
            saver.save()
            message = f"stopped for lack of memory ({self.describe()}): {cause}"
            raise OutOfMemory(message, partial=partial()) from None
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
            self._is_running = False
            progress.close()
        saver.save()
        self.was_stopped = was_stopped
        return result

    def doing(self, what: str, task: Callable[[], T], limits: Limits) -> T:
        """Work that no checkpoint holds, with its line of progress."""

        def described() -> T:
            with self.describing(lambda: what):
                return task()

        return self.limited(described, limits.unsaved())

    def prepared(self) -> Survey:
        if self.survey is None:
            budget.check()
            question = self.question
            roots = self.coordinates.roots(
                question.root_norms, self._stored and self._stored["primes"]
            )
            self.survey = Survey(roots, self._inner(question.corner), self._inner(question.ample))
        if self._stored is not None:
            checkpoint.restore(self.survey, self.coordinates, self._stored)
            self._stored = None
        return self.survey

    def chamber(self) -> Chamber:
        """What follows from the survey, which must be complete."""
        survey = self.prepared()
        if self._chamber is None or self._chamber.survey is not survey:
            self._chamber = Chamber(survey, self.coordinates.to_basis, self.coordinates.size)
        return self._chamber

    def record(self) -> checkpoint.Stored:
        return chamber_record(self.stated(), self.coordinates, self.chamber())

    def proof_of_infinite_volume(self, limits: Limits) -> Obstruction:
        what = "shortening the proof of infinite volume"
        return self.doing(what, lambda: self.chamber().proof_of_infinite_volume, limits)

    @resumable
    def certificate(self) -> checkpoint.Stored:
        return certificate_of(self.stated(), self.coordinates, self.chamber())

    @property
    def home(self) -> Computation:
        """The computation for all roots that holds the lattice's whole group."""
        if self._home is None and self.question == Question():
            self._home = self
        elif self._home is None:
            home = Computation(self.given, Question()).home
            if "coordinates" in vars(self):
                home.coordinates = self.coordinates
            self._home = home
        return self._home

    def isometries(self) -> Isometries:
        """Only the home has them."""
        from .._algorithm.group.isometries import Isometries

        if not self.given.is_rational:
            raise UnprovedError(
                "this needs the whole group of isometries, which is computed only over Z; over a "
                "number field, infinite groups of symmetries have no relations, and "
                "non-elementary ones no orbits"
            )
        survey = self.prepared()
        if self._isometries is None:
            self._isometries = Isometries(survey, self.chamber, self.coordinates.size)
        if self._stored_group is not None:
            group.restore(self._isometries, self.coordinates, self._stored_group)
            self._stored_group = None
        return self._isometries

    def with_isometries(
        self,
        task: Callable[[Isometries], T],
        limits: Limits,
        partial: Callable[[], Any] = lambda: None,
    ) -> T:
        home = self.home
        return home.run(lambda _: task(home.isometries()), limits, partial)

    def with_whole_chamber(self, task: Callable[[WholeChamber], T], limits: Limits) -> T:
        from .._algorithm.group.whole_chamber import WholeChamber

        def work(isometries: Isometries) -> T:
            isometries = isometries.tiled_for(self.prepared().roots)
            if self._whole is None or self._whole.isometries is not isometries:
                self._whole = WholeChamber(isometries, self.chamber())
            return task(self._whole)

        return self.with_isometries(work, limits)

    def has_whole_chamber(self) -> bool:
        return self._whole is not None

    def corners_found(self) -> list[InnerCorner]:
        if self.survey is None and self._stored is None:
            return []
        return self.prepared().walk.corners

    def _inner(self, key: Key | None) -> Vector | None:
        return None if key is None else self.coordinates.chosen(key)

    def _not_a_corner(self, rank: int | None) -> str:
        needed = self.given.gram.nrows() - 1
        if rank is None:
            return (
                "the vector is not a corner: it is lightlike, and the roots orthogonal to it "
                f"have rank less than {needed - 1} modulo it"
            )
        return (
            f"the vector is not a corner: the roots orthogonal to it have rank {rank}, not {needed}"
        )

    @contextmanager
    def describing(self, describe: Callable[[], str]) -> Iterator[None]:
        """Progress for other work that runs on this budget."""
        self._describe = describe
        yield
        # After a stop it stays for the message, until the next call.
        self._describe = None

    def describe(self) -> str:
        if self._describe is not None:
            return self._describe()
        if self.survey is None and "coordinates" not in vars(self):
            return "reducing the basis"
        if self.survey is None:
            return "finding the possible norms of roots"
        if self._isometries is not None and self._isometries.active is not None:
            return self._isometries.active.describe()
        walk = self.survey.walk
        if self._stored is not None:
            return "reading the stored walk"
        if not walk.corners:
            return "looking for a first corner"
        return f"orbits of corners: {len(walk.corners)} found, {walk.explored} explored"

    def stated(self) -> checkpoint.Stored:
        """The question, as files state it."""
        question = self.question
        if not self.given.is_rational:
            return self.given.stated(question)  # type: ignore[attr-defined]
        if self.given.gram.nrows() == 2 and self.given.sign < 0 and question.root_norms:
            question = question._replace(root_norms=tuple(-n for n in question.root_norms))
        options = question._asdict().items()
        return {
            "gram": integers.rows(self.given.gram),
            **{name: None if value is None else integers.numbers(value) for name, value in options},
        }

    def state(self) -> checkpoint.Stored:
        found = self._stored
        if found is None and self.survey is not None:
            found = checkpoint.findings(self.survey, self.coordinates)
        state = {"format": checkpoint.FORMAT, "version": 1, **self.stated(), "found": found}
        state["version"] = 4 if "field" in state else 1 + checkpoint.has_negative_roots(state)
        return {**state, **(self._home.group_state() if self._home else {})}

    def group_state(self) -> checkpoint.Stored:
        if self._stored_group is None and self._isometries is not None:
            return group.findings(self._isometries, self.coordinates)
        return self._stored_group or {}

    def group_progress(self) -> int:
        if self._stored_group is not None:
            return group.stored_progress(self._stored_group)
        return 0 if self._isometries is None else group.progress(self._isometries)

    @classmethod
    def from_state(cls, given: Given, state: checkpoint.Stored) -> Computation:
        checkpoint.check_version(state, "the saved walk")
        options = [state[name] for name in Question._fields]
        if given.is_rational:
            norms, *vectors = (own and tuple(map(integers.integer, own)) for own in options)
            given, question = facing(given, norms), Question(absolute_norms(norms), *vectors)
        else:
            question = Question.checked(given, *options)
        computation = cls(given, question)
        computation.adopt(state)
        return computation

    def mark(self) -> Any:
        """Something that changes whenever there is more to save."""
        survey = self.survey
        progress = self._home.group_progress() if self._home else 0
        if survey is None or self._stored is not None:
            return progress
        walk = survey.walk
        return (
            len(walk.corners),
            walk.explored,
            walk.symmetries.count(),
            survey.cornerless,
            bool(survey.obstruction),
            progress,
        )

    def adopt(self, state: checkpoint.Stored) -> bool:
        """Go on from a stored state, unless more has been found here. Say if it has all we know."""
        found, progress = state["found"], group.stored_progress(state)
        walk = None if self._stored is not None or self.survey is None else self.survey.walk
        in_use = self._isometries is not None or self._chamber is not None
        if (
            found
            and not in_use
            and not (walk and walk.corners and walk.explored >= found["explored"])
        ):
            self.survey, self._stored = None, found
        if progress:
            self.home.adopt_group(state)
        ours = self._home.group_progress() if self._home else 0
        return bool(found) and self.survey is None and ours == progress

    def adopt_group(self, state: checkpoint.Stored) -> None:
        if group.stored_progress(state) > self.group_progress():
            self._isometries, self._stored_group = None, group.part_of(state)


class _Saver:
    def __init__(self, computation: Computation, path: Path | None) -> None:
        self._computation, self._path = computation, path
        self._next = monotonic()
        self._saved: Any = None
        if path is not None:
            state = checkpoint.read_checkpoint(path, computation.stated())
            if state is not None and computation.adopt(state):
                self._saved = computation.mark()

    def tick(self) -> None:
        if self._path is not None and monotonic() >= self._next:
            start = monotonic()
            self.save()
            self._next = monotonic() + max(_SAVE_SECONDS, (monotonic() - start) / _SAVE_SHARE)

    def save(self) -> None:
        if self._path is not None and self._computation.mark() != self._saved:
            checkpoint.write_checkpoint(self._path, self._computation.state())
            self._saved = self._computation.mark()
