"""The file of results: appended to as they come, resumed after any failure, sorted at the end."""

from __future__ import annotations

import csv
import fcntl
import hashlib
import io
import json
import os
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ._sandbox import Job

FORMAT, VERSION = "sage_edgewalk classification", 1
_START = json.dumps({"format": FORMAT})[:-1].encode()

_COLUMNS = [
    "name",
    "status",
    "reflective",
    "n_simple",
    "ordinary_corners",
    "ideal_corners",
    "edges",
]
_COLUMNS += ["symmetry_order", "symmetry_type", "corner_orbits", "euler_characteristic", "norms"]
_COLUMNS += ["root_norms", "gram", "error"]


def fingerprint(job: Job) -> str:
    """Of a lattice and its place. Line numbers are left out, so comments may change."""
    facts = [job[key] for key in ("index", "name", "lattice", "root_norms", "error")]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def record_of(job: Job, fields: Job, options: Job) -> Job:
    start = {"format": FORMAT, "version": VERSION, "index": job["index"], "name": job["name"]}
    # A lattice that got no answer keeps its input, so that it can be tried again.
    given = {"gram": job["lattice"], "root_norms": job["root_norms"], "reflective": None}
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


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    temporary = path.with_name(f".{path.name}.tmp")
    try:
        with open(temporary, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


class Journal:
    def __init__(self, path: Path, options: Job) -> None:
        self._name, self._options = path, options
        self._path = path.resolve()
        if self._path.exists() and not self._path.is_file():
            raise ValueError(f"the output {path} is not a regular file")
        self._file = open(self._path, "a+b", buffering=0)  # noqa: SIM115
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._file.close()
            raise ValueError(f"another run is writing {path}") from None
        except OSError:
            # Some network file systems have no locks.
            pass
        # All indices below the count are done, except for the gaps.
        self._count = self._size = self._checksum = 0
        self._gaps: set[int] = set()
        self._in_order = True

    def close(self) -> None:
        self._file.close()

    def _refuse(self, cause: str) -> ValueError:
        return ValueError(f"{self._name} {cause}; it is untouched, so give another output file")

    def earlier_records(self) -> Iterator[Job]:
        with open(self._path, "rb") as file:
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n") and _START.startswith(
                    line.rstrip(b"\0")[: len(_START)]
                ):
                    return
                try:
                    record = json.loads(line) if line.startswith(_START) else None
                except ValueError:
                    record = None
                if record is None:
                    foreign = "was not written by sage-edgewalk classify"
                    raise self._refuse(foreign if number == 1 else f"is damaged in line {number}")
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
            self._checksum += int(record["input"], 16)
            if not record["status"] or record["index"] - self._count > 10**8:
                raise ValueError
            self._mark(record["index"])
        except (KeyError, TypeError, ValueError):
            raise self._refuse(f"is damaged in line {number}") from None
        return record

    def _mark(self, index: int) -> None:
        self._in_order &= index == self._count
        if index < self._count:
            self._gaps.remove(index)
        else:
            self._gaps.update(range(self._count, index))
            self._count = index + 1

    def remaining(self, jobs: Iterator[Job]) -> Iterator[Job]:
        """Check that the finished jobs are these very ones, and only then touch the file."""
        missed, checksum = [], 0
        for _, job in zip(range(self._count), jobs):
            if job["index"] in self._gaps:
                missed.append(job)
            else:
                checksum += int(fingerprint(job), 16)
        if checksum != self._checksum:
            raise self._refuse("holds results for another input")
        if os.fstat(self._file.fileno()).st_size != self._size:
            self._file.truncate(self._size)
        return chain(missed, jobs)

    def append(self, record: Job) -> None:
        line = memoryview(json.dumps(record).encode() + b"\n")
        while line:
            line = line[self._file.write(line) :]
        self._mark(record["index"])

    def sort(self) -> None:
        """Put the lines in the order of the input, so that every run leaves the same file."""
        os.fsync(self._file.fileno())
        if self._in_order:
            return
        offsets, position = array("Q", bytes(8 * self._count)), 0
        with open(self._path, "rb") as file, _replacing(self._path) as output:
            for line in file:
                offsets[json.loads(line)["index"]] = position
                position += len(line)
            for offset in offsets:
                file.seek(offset)
                output.write(file.readline())


def check_csv_path(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise ValueError(f"the folder of {path} does not exist")
    if path.exists():
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            if (
                file.readline(1000).rstrip("\n") not in ("", ",".join(_COLUMNS))
                or not path.is_file()
            ):
                raise ValueError(
                    f"{path} was not written by sage-edgewalk classify; it is untouched"
                )


def _cell(key: str, value: Any) -> str:
    if key in ("name", "error") and value:
        # A spreadsheet would take these for the start of a formula.
        return "'" * (value.lstrip()[:1] in tuple("=+-@") or value[0] in "\t\r\n") + value
    return (
        ""
        if value is None
        else value
        if key != "gram" and isinstance(value, str)
        else json.dumps(value)
    )


def write_csv(path: Path, records: Iterable[Job]) -> None:
    with _replacing(path.resolve()) as raw:
        text = io.TextIOWrapper(raw, "utf-8-sig", errors="backslashreplace", newline="")
        writer = csv.writer(text)
        writer.writerow(_COLUMNS)
        writer.writerows([_cell(key, record.get(key)) for key in _COLUMNS] for record in records)
        text.detach()
