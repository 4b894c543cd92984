"""Limits on a computation, checked between steps that leave it consistent."""

from __future__ import annotations

import os
import pickle
import select
import signal
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")


class LimitReached(Exception):
    """Raised by :class:`Budget`; the argument names the limit."""


class Budget:
    """A deadline, a bound on the orbits of corners, and who to tell that time passes."""

    def __init__(self) -> None:
        self.set_limits()
        # Long searches along lines, kept here so that a resumed walk does not repeat them.
        self.long_searches: dict[Any, Any] = {}

    def set_limits(
        self,
        timeout: float | None = None,
        max_corners: int | None = None,
        heartbeat: Callable[[], None] | None = None,
    ) -> None:
        self._deadline = None if timeout is None else monotonic() + timeout
        self._max_corners = max_corners
        self._heartbeat = heartbeat

    def check(self) -> None:
        if self._heartbeat is not None:
            self._heartbeat()
        if self._deadline is not None and monotonic() >= self._deadline:
            raise LimitReached("timeout")

    def checked(self, items: Iterable[T]) -> Iterator[T]:
        """For a loop of small steps that is long only now and then."""
        for count, item in enumerate(items, 1):
            if not count % 256:
                self.check()
            yield item

    def allow_corners(self, count: int) -> None:
        if self._max_corners is not None and count > self._max_corners:
            raise LimitReached("max_corners")

    def guarded(self, work: Callable[[], T], may_be_long: bool) -> T:
        """
        Run ``work``, a call into a C library, in a child process if the deadline must end it.

        An alarm would be cheaper, but would take the process's one timer from the user.
        """
        if self._deadline is None or not may_be_long:
            return work()
        self.check()
        reader, writer = os.pipe()
        child = os.fork()
        if child == 0:
            try:
                try:
                    outcome: Any = work()
                except Exception as error:
                    outcome = RuntimeError(f"{type(error).__name__}: {error}")
                with os.fdopen(writer, "wb") as pipe:
                    pickle.dump(outcome, pipe)
            finally:
                os._exit(0)
        os.close(writer)
        try:
            with os.fdopen(reader, "rb") as pipe:
                while not select.select([pipe], [], [], 0.02)[0]:
                    self.check()
                message = pipe.read()
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        outcome = pickle.loads(message) if message else RuntimeError("a subprocess was killed")
        if isinstance(outcome, RuntimeError):
            raise outcome
        return outcome
