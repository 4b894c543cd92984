"""
What an executor runs: it hands each lattice to a worker process and waits.

So it does not matter whether the executor uses threads, which PARI does not allow, and a lattice
that crashes or hangs costs one worker and one record, never the executor.
"""

from __future__ import annotations

import json
import os
import select
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from time import monotonic
from typing import Any

Job = dict[str, Any]

# A worker stops itself at its time limit; after this much longer it is killed.
GRACE_SECONDS = 5.0
# A batch returns what it has after this long, and the rest is handed out again.
_BATCH_SECONDS = 1.0

_lock = threading.Lock()
_idle: list[_Worker] = []
_busy: dict[_Worker, str] = {}
_stopped_runs: set[str] = set()


class _Worker:
    def __init__(self) -> None:
        code = f"from sage_edgewalk.classification._worker import main; main({os.getpid()})"
        package_parent = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        environment["PYTHONPATH"] = os.pathsep.join([package_parent, *filter(None, sys.path)])
        # In a session of its own, so that Ctrl-C reaches only the process that writes results.
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            cwd=package_parent,
            text=True,
            start_new_session=True,
        )
        self._ready = False

    def kill(self) -> None:
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self.process.stdin.close()
        self.process.stdout.close()
        self.process.wait()

    def classify(self, job: Job) -> tuple[Job, float]:
        """The fields of the record, and the seconds taken."""
        process = self.process
        while not self._ready:
            line = process.stdout.readline()
            if not line:
                raise OSError("a worker could not load sage_edgewalk and Sage")
            self._ready = line == "ready\n"
        start, timeout = monotonic(), job["timeout"]
        with suppress(BrokenPipeError):
            process.stdin.write(json.dumps(job) + "\n")
            process.stdin.flush()
        patience = None if timeout is None else min(timeout + GRACE_SECONDS, 1e8)
        if not select.select([process.stdout], [], [], patience)[0]:
            fields = {"status": "timeout", "error": f"stopped by timeout={timeout}"}
        elif (line := process.stdout.readline()).endswith("\n"):
            return json.loads(line), monotonic() - start
        else:
            status = process.wait()
            cause = (
                f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            )
            fields = {"status": "crashed", "error": f"the worker {cause}"}
        self.close()
        return fields, monotonic() - start


def run_batch(run: str, jobs: list[Job]) -> list[tuple[Job, float]]:
    """The results for at least the first of ``jobs``."""
    results: list[tuple[Job, float]] = []
    for job in jobs:
        with _lock:
            if run in _stopped_runs:
                raise RuntimeError("the run was stopped")
            while _idle and _idle[-1].process.poll() is not None:
                _idle.pop().close()
            worker = _idle.pop() if _idle else _Worker()
            _busy[worker] = run
        try:
            results.append(worker.classify(job))
        except BaseException:
            worker.kill()
            raise
        finally:
            with _lock:
                del _busy[worker]
                if run in _stopped_runs:
                    worker.close()
                else:
                    _idle.append(worker)
        if sum(seconds for _, seconds in results) > _BATCH_SECONDS:
            break
    return results


def stop(run: str) -> None:
    """End the workers that this process keeps for a run."""
    with _lock:
        _stopped_runs.add(run)
        for worker, owner in _busy.items():
            if owner == run:
                worker.kill()
        while _idle:
            _idle.pop().close()


def _forget_workers() -> None:
    """A forked process must not talk to its parent's workers."""
    global _lock
    _lock = threading.Lock()
    _idle.clear()
    _busy.clear()


os.register_at_fork(after_in_child=_forget_workers)
