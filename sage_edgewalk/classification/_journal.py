"""The file of results: appended to as they come, resumed after any failure, sorted at the end."""

from __future__ import annotations

import fcntl
import json
import os
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from .._storage import files
from ._resuming import AnotherInput, Earlier, fingerprint
from ._sandbox import Job

FORMAT, VERSION = "sage_edgewalk classification", 1
_FAILURES = "invalid", "timeout", "crashed"
_START = json.dumps({"format": FORMAT})[:-1].encode()


def _starts_a_record(text: bytes) -> bool:
    """After a power cut, a file may end in zeros."""
    return _START.startswith(text.rstrip(b"\0")[: len(_START)])


KIND = files.Kind(
    lambda file: _starts_a_record(file.read(4096)), "was not written by sage-edgewalk classify"
)


def record_of(job: Job, fields: Job, options: Job) -> Job:
    start = {"format": FORMAT, "version": VERSION, "index": job["index"], "name": job["name"]}
    # A lattice that got no answer keeps its input, so that it can be tried again.
    given = {"gram": job["lattice"], "root_norms": job["root_norms"], "reflective": None}
    given.update({"field": job["field"]} if "field" in job else {})
    return {
        **start,
        "status": None,
        **given,
        **fields,
        "input": fingerprint(job),
        "options": options,
    }


def records_in(path: Path) -> Iterator[Job]:
    with open(path, "rb") as file:
        yield from map(json.loads, file)


def _line(record: Job) -> bytes:
    return json.dumps(record).encode() + b"\n"


class Journal:
    def __init__(self, path: Path, options: Job) -> None:
        self._name, self._options = path, options
        self._path = path.resolve()
        self._file = open(self._path, "a+b", buffering=0)  # noqa: SIM115
        # The other run may have put a new file in place since this one was opened.
        if not _lock(self._file) or not os.path.samestat(
            os.fstat(self._file.fileno()), self._path.stat()
        ):
            self._file.close()
            raise ValueError(f"another run is writing {path}")
        self._earlier = Earlier()
        self._count = self._size = 0
        self._in_order = True

    def close(self) -> None:
        self._file.close()

    def _refuse(self, cause: str) -> ValueError:
        return ValueError(f"{self._name} {cause}; it is untouched, so give another output file")

    def earlier_records(self) -> Iterator[Job]:
        with open(self._path, "rb") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n") and _starts_a_record(line):
                    return
                if not line.strip() and not file.read().strip():
                    return
                try:
                    record = json.loads(line) if line.startswith(_START) else None
                except ValueError:
                    record = None
                if record is None:
                    raise self._refuse(
                        KIND.otherwise if number == 1 else f"is damaged in line {number}"
                    )
                yield self._checked(record, number)
                self._size += len(line)

    def _checked(self, record: Job, number: int) -> Job:
        if record.get("version") != VERSION:
            raise self._refuse(f"has format version {record.get('version')!r}, not {VERSION}")
        if record.get("options") != self._options:
            raise self._refuse(
                f"holds results for other options, {json.dumps(record.get('options'))}"
            )
        try:
            if record["status"] != "ok" and not (record["status"] in _FAILURES and record["error"]):
                raise ValueError
            self._earlier.add(record)
        except (KeyError, OverflowError, TypeError, ValueError):
            raise self._refuse(f"is damaged in line {number}") from None
        self._mark(record["index"])
        return record

    def _mark(self, index: int) -> None:
        self._in_order &= index == self._count
        self._count += 1

    def remaining(
        self, jobs: Iterator[Job], fault: Callable[[Job], str | None]
    ) -> tuple[Iterator[Job], int]:
        """
        Check that the finished jobs are these very ones, and only then touch the file.

        Return the jobs that are left, and how many invalid records no longer hold.
        """
        earlier, self._earlier = self._earlier, Earlier()
        try:
            waiting = earlier.remaining(jobs, fault)
        except AnotherInput:
            raise self._refuse("holds results for another input") from None
        if os.fstat(self._file.fileno()).st_size != self._size:
            self._file.truncate(self._size)
        if earlier.has_changed:
            self._count, self._in_order = 0, True
            with self._rewriting() as output:
                for record in filter(None, map(earlier.updated, records_in(self._path))):
                    output.write(_line(record))
                    self._mark(record["index"])
        return waiting, earlier.n_dropped

    @contextmanager
    def _rewriting(self) -> Iterator[IO[bytes]]:
        """The new file is locked before it gets its name, and is the one appended to."""
        with self._file, files.replacing(self._path) as output:
            self._file = os.fdopen(os.dup(output.fileno()), "wb", buffering=0)
            _lock(self._file)
            yield output

    def append(self, record: Job) -> None:
        line = memoryview(_line(record))
        while line:
            line = line[self._file.write(line) :]
        self._mark(record["index"])

    def sort(self) -> None:
        """Put the lines in the order of the input, so that every run leaves the same file."""
        os.fsync(self._file.fileno())
        if self._in_order:
            return
        offsets, position = array("Q", bytes(8 * self._count)), 0
        with open(self._path, "rb") as file, self._rewriting() as output:
            for line in file:
                offsets[json.loads(line)["index"]] = position
                position += len(line)
            for offset in offsets:
                file.seek(offset)
                output.write(file.readline())


def _lock(file: IO[bytes]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        # Some network file systems have no locks.
        pass
    return True
