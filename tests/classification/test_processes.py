"""Workers end when nobody needs them, and only then."""

import os
import resource
import signal
import subprocess
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context

import pytest
from cases import only_in_ci
from oracles import COMMAND, ENVIRONMENT, run_python
from runs import ENDLESS, dask_cluster, lines_in, wait_for

from sage_edgewalk import classify
from sage_edgewalk.classification import _sandbox as sandbox

OPTIONS = {"root_norms": None, "timeout": None, "complete": False, "certificates": False}
JOB = {"lattice": "U + A1", **OPTIONS}
# PARI factors this determinant for ages, and lets no other thread run.
UNFACTORED = f"<1,1,{-(2**521 - 1) * (2**607 - 1)}>"


def state_of(pid):
    command = ["ps", "-o", "stat=", "-p", str(pid)]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()[:1]


def children_of(process):
    return subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True).stdout.split()


def test_a_busy_worker_dies_with_its_parent_and_not_with_its_thread():
    code = f"""
import os, sys, threading
from sage_edgewalk.classification import _sandbox as sandbox
thread = threading.Thread(target=sandbox.run_batch, args=("run", [{JOB}]))
thread.start(), thread.join()
(worker,) = sandbox._idle
((fields, _),) = sandbox.run_batch("run", [{JOB}])
assert sandbox._idle == [worker]
if not os.fork():
    # A fork that lives on must not keep the worker alive.
    sys.stdin.read()
    os._exit(0)
print(worker.process.pid, fields["status"], flush=True)
sandbox.run_batch("run", [{ {**JOB, "lattice": UNFACTORED} }])
"""
    with run_python(code, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        try:
            pid, status = parent.stdout.readline().split()
            wait_for(lambda: state_of(pid) == "R")
            # Stopped, it is as unable to help as inside PARI, wherever it has got to.
            os.kill(int(pid), signal.SIGSTOP)
        finally:
            parent.kill()
        wait_for(lambda: state_of(pid) in ("", "Z"))
    assert status == "ok"


@only_in_ci
def test_dask_is_free_after_an_interrupted_or_killed_run(tmp_path):
    (tmp_path / "in.txt").write_text(f"U + A1\n{UNFACTORED}\n")
    with dask_cluster(tmp_path, 1) as (address, (worker,)):
        for how in (signal.SIGINT, signal.SIGKILL):
            output = tmp_path / f"{how}.jsonl"
            arguments = [str(tmp_path / "in.txt"), "-o", str(output), "--scheduler", address]
            with subprocess.Popen([*COMMAND, "classify", *arguments], env=ENVIRONMENT) as run:
                try:
                    wait_for(lambda output=output: lines_in(output) == 1)
                    wait_for(lambda: "R" in {state_of(int(pid)) for pid in children_of(worker)})
                finally:
                    run.send_signal(how)
            wait_for(lambda: not children_of(worker))
        assert classify(["U + A1"], scheduler=address).is_decided()


def test_a_pool_is_free_after_an_interrupt(tmp_path, monkeypatch):
    def lattices():
        yield from [ENDLESS, ENDLESS]
        wait_for(lambda: any(map(children_of, pool._processes.values())))
        raise KeyboardInterrupt

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        with pytest.raises(KeyboardInterrupt):
            classify(lattices(), executor=pool, jobs=2)
        assert classify(["U + A1"], executor=pool).is_decided()
    assert not list(tmp_path.glob("*.stopped"))


def test_many_open_files_and_a_refused_killpg(monkeypatch):
    def refuse(*_):
        raise PermissionError

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("this system allows too few open files")
    monkeypatch.setattr(os, "killpg", refuse)
    with ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        for _ in range(1100):
            stack.callback(os.close, os.open(os.devnull, os.O_RDONLY))
        assert classify(["U + A1"], jobs=1).is_decided()
    assert not sandbox._idle and not sandbox._busy


def test_an_unused_worker_expires(monkeypatch):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(sandbox.run_batch, "run", [JOB]).result()
    (worker,) = sandbox._idle
    monkeypatch.setattr(sandbox, "_IDLE_SECONDS", 0.1)
    wait_for(lambda: worker.process.returncode is not None)
    assert not sandbox._idle
