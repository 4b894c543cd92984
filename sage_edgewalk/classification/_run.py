"""One run of ``classify``: from its jobs to its outcome."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Sized
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from time import monotonic
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.rings.integer import Integer

from .._computation.limits import Limits
from .._computation.progress import Progress
from .._storage import files, integers
from .._types import FieldLike, FilePath, LatticeLike, RootNorms, Seconds, Whole
from ..reading import _exact
from ..reading._entries import Entry
from ..reading._exact import checked_count
from ..reading._files import opened
from ..reading._text import entries_in
from . import _journal as journal
from . import _scheduling as scheduling
from . import _table
from ._jobs import checked_norms, entry_of, jobs_of
from ._sandbox import Job
from ._sieve import Sieve
from ._worker import fault
from .classification import Classification


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _dask(stack: ExitStack, address: str) -> Executor:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("a scheduler needs Dask: install the extra 'cluster'") from None
    return stack.enter_context(Client(address, set_as_default=False)).get_executor(pure=False)


def classify(
    lattices: FilePath | Iterable[LatticeLike],
    output: FilePath | None = None,
    *,
    field: FieldLike | None = None,
    root_norms: RootNorms | None = None,
    timeout: Seconds | None = None,
    certificates: bool = False,
    complete: bool = False,
    orbits: bool = False,
    csv: FilePath | None = None,
    jobs: Whole | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> Classification:
    r"""
    Decide for each lattice whether it is reflective, and record its invariants and roots.

    A lattice that is malformed, runs out of time or kills its worker gets a record that says
    so, and the run goes on.

    INPUT:

    - ``lattices`` -- the path of a file, or an iterable of lattices, of
      :class:`~sage_edgewalk.candidates.Candidate`, or of dictionaries with ``gram`` and perhaps
      ``name`` and ``root_norms``. It is read as it is needed
    - ``output`` -- a file of JSON Lines, to which records go as they come. The same call
      finishes an interrupted file. Without it, the records are kept in memory
    - ``field`` -- the totally real field of those lattices that name none
    - ``root_norms`` -- use only the roots of these norms, whatever the input says
    - ``timeout`` -- seconds for each lattice
    - ``certificates`` -- whether each record gets the certificate of its verdict
    - ``complete`` -- whether to walk an infinite chamber to the end, for its type of symmetry
    - ``orbits`` -- whether to record all orbits of walls, corners and isotropic vectors as well
    - ``csv`` -- a file to which to write the main columns at the end
    - ``jobs`` -- how many lattices to work on at once; by default one for each core
    - ``executor`` -- any ``concurrent.futures.Executor`` to use instead of local processes
    - ``scheduler`` -- the address of a Dask scheduler to use instead
    - ``progress`` -- whether to show progress; by default in a terminal or a notebook

    EXAMPLES::

        sage: from sage_edgewalk import candidates, classify
        sage: result = classify(candidates.bianchi_lattices(50), tmp_filename(ext=".jsonl"))
        sage: [int(record["name"][10:]) for record in result if record["reflective"]]
        [1, 2, 3, 5, 6, 7, 10, 11, 13, 14, 15, 17, 19, 21, 30, 33, 39]
    """
    norms, jobs = checked_norms(root_norms), checked_count(jobs, "jobs")
    options: Job = {
        "root_norms": None
        if norms is None
        else [integers.number(n) if isinstance(n, Integer) else str(n) for n in norms],
        "timeout": Limits.checked(timeout).timeout,
        "certificates": bool(certificates),
        "complete": bool(complete),
        # Absent unless asked for, so that files from before this option can be resumed.
        **({"orbits": True} if orbits else {}),
    }
    if options["timeout"] == float("inf"):
        options["timeout"] = None
    if jobs == 0:
        raise ValueError("jobs must be at least 1")
    if executor is not None and scheduler is not None:
        raise ValueError("give either an executor or a scheduler, not both")
    from_file = lattices if isinstance(lattices, (str, os.PathLike)) else None
    if from_file is None and not isinstance(lattices, Iterable):
        raise TypeError(f"lattices must be a path or an iterable, not {_exact.shown(lattices)}")
    path, table = (None if p is None else Path(p).expanduser() for p in (output, csv))
    source = lattices._path if isinstance(lattices, Classification) else lattices
    source = files.input_file(source) if from_file is not None else source
    files.check_different({"the input": source, "the output": path, "the CSV file": table})
    for file, kind in ((path, journal.KIND), (table, _table.KIND)):
        if file is not None:
            files.check_output(file, kind)

    result = Classification(path)
    sieve = lattices if isinstance(lattices, Sieve) else None

    def add(record: Job) -> None:
        result._add(record)
        if sieve is not None:
            sieve.hear(record)

    def describe() -> str:
        place = "" if sieve is None else f"{sieve.place}, "
        return place + _progress_line(result, total, monotonic() - start)

    with ExitStack() as stack:
        entries: Iterable[Entry | None]
        if isinstance(lattices, (str, os.PathLike)):
            entries = entries_in(stack.enter_context(opened(lattices)), field)
            total = _expected_count(lattices)
        else:
            entries = sieve or (entry_of(item, field) for item in lattices)
            total = len(lattices) if isinstance(lattices, Sized) else None
        start = monotonic()
        display = Progress(progress, describe)
        stack.callback(display.close)
        if sieve is not None:
            sieve.heartbeat = display.tick
        waiting = jobs_of(entries, options, norms)
        log = None
        if path is not None:
            log = stack.enter_context(closing(journal.Journal(path, options)))
            for record in log.earlier_records():
                add(record)
            waiting, n_dropped = log.remaining(waiting, fault)
            result._counts -= Counter(invalid=n_dropped)
            result._resumed = len(result)

        if scheduler is not None:
            # Workers may join later, so their present number is no guide.
            executor, jobs = _dask(stack, scheduler), jobs or 256
        jobs = jobs or getattr(executor, "_max_workers", _cores())
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(jobs))
        start = monotonic()
        finished = stack.enter_context(
            closing(scheduling.results(waiting, executor, 2 * jobs, display.tick))
        )
        for job, fields, seconds in finished:
            record = journal.record_of(job, fields, options)
            if log is not None:
                log.append(record)
            add(record)
            result._slowest = max(result._slowest or (0.0, ""), (seconds, job["name"]))
        if log is not None:
            log.sort()
    if from_file is not None and not len(result):
        name = "standard input" if from_file == "-" else os.fspath(from_file)
        warnings.warn(f"{name} holds no lattice", stacklevel=2)
    result._records.sort(key=lambda record: record["index"])
    if table is not None:
        _table.write_csv(table, result)
    return result


def _expected_count(path: Any) -> int | None:
    """The number of records in a file of JSON Lines, for the progress bar alone."""
    if path == "-" or not Path(path).is_file():
        return None
    with opened(path) as file:
        return sum(line.startswith('{"') for line in iter(lambda: file.readline(10**6), "")) or None


def _progress_line(result: Classification, total: int | None, seconds: float) -> str:
    rate = f"{(len(result) - result.n_resumed()) / (seconds + 1e-9):.0f}/s"
    if not total or len(result) > total:
        return f"{rate}, {result}"
    filled = 20 * len(result) // total
    return f"[{'#' * filled}{'.' * (20 - filled)}] {100 * len(result) // total}%, {rate}, {result}"
