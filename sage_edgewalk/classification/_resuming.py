"""
Which records of an earlier run still hold for the input.

A record of a lattice that was read must meet that very lattice again. An invalid record holds
no result, so its text may read differently now, even as more entries or as none; the records
after it then move.
"""

from __future__ import annotations

import hashlib
import json
from array import array
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from ._sandbox import Job

_MISSING, _INVALID, _READ, _RENAMED = range(4)
# How many more entries than before the text of invalid records may give. The input may be endless.
_MOST_NEW = 10_000


class AnotherInput(Exception):
    """A lattice with a record is not in its place."""


def _digest(facts: list[Any]) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def fingerprint(job: Job) -> str:
    """Of a lattice and its place. Line numbers are left out, so comments may change."""
    keys = "index", "name", "lattice", "root_norms", "error", "field"
    return _digest([job[key] for key in keys if key in job])


def default_name(index: int) -> str:
    return f"lattice {index + 1}"


class Earlier:
    """A few bytes for each record, by its index, since the records may not fit in memory."""

    def __init__(self) -> None:
        self._kinds, self._marks = bytearray(), array("Q")
        # The index that each record has from now on, or -1.
        self._places = array("q")
        self.n_dropped, self.has_changed = 0, False

    def add(self, record: Job) -> None:
        index, mark, kind = record["index"], record["input"], _READ
        if record["status"] == "invalid":
            mark, kind = _digest([mark, record.get("error")]), _INVALID
        more = max(0, index + 1 - len(self._kinds))
        if index < 0 or more > 10**8:
            raise ValueError
        self._kinds += bytes(more)
        self._marks.frombytes(bytes(8 * more))
        if self._kinds[index] != _MISSING:
            raise ValueError
        self._kinds[index], self._marks[index] = kind, int(mark, 16)

    def remaining(self, jobs: Iterator[Job], fault: Callable[[Job], str | None]) -> Iterator[Job]:
        """The jobs with no record that holds. ``fault`` says why a job is invalid today."""
        kinds, waiting, start = self._kinds, [], 0
        self._places = array("q", [-1]) * len(kinds)
        ahead: deque[Job] = deque()

        def unread() -> Iterator[Job]:
            while (job := ahead.popleft() if ahead else next(jobs, None)) is not None:
                yield job

        for stop in chain((i for i, kind in enumerate(kinds) if kind == _READ), [len(kinds)]):
            # The records from start up to stop are missing or invalid.
            count = stop - start
            found = list(islice(unread(), count + (stop < len(kinds))))
            if stop < len(kinds):
                if len(found) <= count or not self._claim(stop, found[count]):
                    if _INVALID not in kinds[start:stop]:
                        raise AnotherInput
                    count = self._search(stop, found, islice(unread(), _MOST_NEW))
                ahead.extendleft(reversed(found[count + 1 :]))
            for job in found[:count]:
                if start <= job["index"] < stop and self._is_still_invalid(job, fault):
                    self._places[job["index"]] = job["index"]
                else:
                    waiting.append(job)
            self.n_dropped += sum(
                kinds[i] == _INVALID and self._places[i] < 0 for i in range(start, stop)
            )
            start = stop + 1
        self.has_changed |= bool(self.n_dropped)
        return chain(waiting, unread())

    def _search(self, index: int, found: list[Job], more: Iterator[Job]) -> int:
        """Where in ``found``, which grows as needed, the lattice of this record is."""
        for position, job in enumerate(chain(list(found), more)):
            if position == len(found):
                found.append(job)
            if self._claim(index, job):
                return position
        raise AnotherInput

    def _claim(self, index: int, job: Job) -> bool:
        """Give the record to the job, if it is of the same lattice."""
        names = [job["name"]]
        if job["name"] == default_name(job["index"]):
            names.append(default_name(index))
        for name in names:
            if int(fingerprint({**job, "index": index, "name": name}), 16) == self._marks[index]:
                self._places[index] = job["index"]
                if index != job["index"]:
                    self._kinds[index] = _READ if name == job["name"] else _RENAMED
                    self._marks[index], self.has_changed = int(fingerprint(job), 16), True
                return True
        return False

    def _is_still_invalid(self, job: Job, fault: Callable[[Job], str | None]) -> bool:
        return (
            self._kinds[job["index"]] == _INVALID
            and int(_digest([fingerprint(job), fault(job)]), 16) == self._marks[job["index"]]
        )

    def updated(self, record: Job) -> Job | None:
        """The record in its new place, or None if it no longer holds."""
        index = record["index"]
        place = self._places[index]
        if place in (index, -1):
            return record if place == index else None
        name = default_name(place) if self._kinds[index] == _RENAMED else record["name"]
        return {**record, "index": place, "name": name, "input": f"{self._marks[index]:016x}"}
