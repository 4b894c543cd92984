"""Classification in bulk: records, failures, resuming and executors."""

import csv
import gc
import json
import os
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import islice
from multiprocessing import get_context

import pytest
from cases import DATA, only_in_ci, recorded
from oracles import COMMAND, ENVIRONMENT
from runs import ENDLESS, dask_cluster, lines_in, wait_for

from sage_edgewalk import LorentzianLattice, candidates, classify
from sage_edgewalk.classification import _journal as journal
from sage_edgewalk.classification import _sandbox as sandbox
from sage_edgewalk.classification import _worker as worker
from sage_edgewalk.cli import main

FORMS = list(candidates.diagonal_forms(3, 9))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """An input file, and the bytes of its results."""
    folder = tmp_path_factory.mktemp("scan")
    source = folder / "in.jsonl"
    source.write_text("".join(json.dumps(c._asdict()) + "\n" for c in FORMS))
    assert main(["classify", str(source), "-o", str(folder / "out.jsonl"), "-j", "2"]) == 0
    return source, (folder / "out.jsonl").read_bytes()


def test_records_follow_the_input(finished):
    records = list(map(json.loads, finished[1].splitlines()))
    assert [(r["name"], r["gram"]) for r in records] == FORMS
    for record in records[::20]:
        assert record["reflective"] == LorentzianLattice(record["gram"]).is_reflective()
        assert ("simple_roots" if record["reflective"] else "proof") in record


def test_recorded_values(tmp_path, capsys):
    cases = (
        recorded("census")[:8700:40] + [c for c in recorded("literature") if c["root_norms"]][::4]
    )
    path = tmp_path / "out.jsonl"
    for case, record in zip(cases, classify(cases, path, certificates=True, complete=True)):
        expected = {key: case[key] for key in case.keys() - {"source", "peer_seconds"}}
        assert {key: record[key] for key in expected} == expected
    assert main(["verify", str(path)]) == 0
    assert capsys.readouterr().out.count("valid: ") == len(cases)
    path.write_text(path.read_text().replace('"reflective": true', '"reflective": false', 1))
    assert main(["verify", str(path)]) == 1


def test_failures_get_a_line_and_the_run_goes_on(tmp_path):
    source, output, table = tmp_path / "in.txt", tmp_path / "out.jsonl", tmp_path / "out.csv"
    formula = '{"name": "=1+1", "gram": "<-1/2,1,1>"}'
    source.write_text(f"U + A1\nU + F4\nU + U\n{ENDLESS}\n{formula}\n")
    arguments = ["classify", str(source), "-o", str(output), "--timeout", "2", "--csv", str(table)]
    assert main(arguments) == main(arguments) == 1
    records = list(journal.records_in(output))
    assert [r["status"] for r in records] == ["ok", "invalid", "invalid", "timeout", "ok"]
    assert [r["reflective"] for r in records] == [True, None, None, None, True]
    assert records[2]["error"].startswith("line 3: the signature is (2, 2)")
    assert "multiplied by 2" in records[4]["warning"]
    with open(table, encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (rows[4]["name"], rows[0]["reflective"], rows[0]["norms"]) == (
        "'=1+1",
        "true",
        "[2, 2, 2]",
    )


@pytest.mark.parametrize(
    ("how", "status"), [(signal.SIGKILL, "crashed"), (signal.SIGSTOP, "timeout")]
)
def test_a_worker_that_dies_or_hangs(how, status, monkeypatch):
    def strike():
        wait_for(lambda: any(w._ready for w in list(sandbox._busy)))
        next(iter(sandbox._busy)).process.send_signal(how)

    monkeypatch.setattr(sandbox, "GRACE_SECONDS", 0)
    threading.Thread(target=strike).start()
    result = classify([ENDLESS, "U + A1"], jobs=1, timeout=4)
    assert [record["status"] for record in result] == [status, "ok"]
    assert not sandbox._busy and not sandbox._idle


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_kill_and_finish(finished, tmp_path, how):
    source, expected = finished
    output = tmp_path / "out.jsonl"
    arguments = ["classify", str(source), "-o", str(output), "-j", "1"]
    # The rest of the input never comes, so the run cannot finish first.
    with subprocess.Popen(
        [*COMMAND, "classify", "-", *arguments[2:]], env=ENVIRONMENT, stdin=subprocess.PIPE
    ) as run:
        run.stdin.write(b"".join(source.read_bytes().splitlines(keepends=True)[:200]))
        run.stdin.flush()
        wait_for(lambda: lines_in(output) > 20)
        assert main(arguments) == 2
        run.send_signal(how)
        assert run.wait() == (130 if how == signal.SIGINT else -how)
    assert main(arguments) == 0
    assert output.read_bytes() == expected


def test_a_full_disk(finished, tmp_path):
    source, expected = finished
    output = tmp_path / "out.jsonl"
    arguments = ["classify", str(source), "-o", str(output), "-j", "1"]
    limited = ["bash", "-c", 'ulimit -f 40; exec "$@"', "bash", *COMMAND, *arguments]
    run = subprocess.run(limited, env=ENVIRONMENT, capture_output=True, text=True)
    assert run.returncode == 2 and "too large" in run.stderr
    assert output.stat().st_size == 40 * 1024
    assert main(arguments) == 0
    assert output.read_bytes() == expected


@pytest.mark.parametrize("torn", [0, 5, 100])
def test_gaps_and_a_torn_line(finished, tmp_path, torn):
    source, expected = finished
    lines, output = expected.splitlines(keepends=True), tmp_path / "out.jsonl"
    output.write_bytes(b"".join(lines[:1:-1][3:]) + lines[0][:torn])
    assert len(classify(source, output, jobs=1)) == len(FORMS)
    assert output.read_bytes() == expected


def test_nothing_is_mixed_or_overwritten(finished, tmp_path):
    source, expected = finished
    output, lines = tmp_path / "out.jsonl", expected.splitlines(keepends=True)
    for content, lattices, options, cause in (
        (expected, source, {"root_norms": [2]}, "other options"),
        (expected, source, {"certificates": True}, "other options"),
        (expected + b'{"form', FORMS[::-1], {}, "another input"),
        (expected, FORMS[:-1], {}, "another input"),
        (expected + lines[3], source, {}, f"damaged in line {len(lines) + 1}"),
        (lines[0] + b"x\n" + lines[1], source, {}, "damaged in line 2"),
        (expected.replace(b'"version": 1', b'"version": 9'), source, {}, "version 9"),
        (b"my thesis", source, {}, "not written by"),
        (source.read_bytes(), source, {}, "not written by"),
        (b"", output, {}, "different files"),
    ):
        output.write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            classify(lattices, output, **options)
        assert output.read_bytes() == content
    with pytest.raises(ValueError, match="not written by"):
        classify(FORMS, csv=source)


def test_version_1_results(tmp_path):
    output = shutil.copy(DATA / "classification-v1.jsonl", tmp_path)
    result = classify(["U + A1", "U + <46>", "U + U", "U + A2"], output, jobs=1)
    assert result._resumed == 3
    assert [record["reflective"] for record in result] == [True, False, None, True]


def test_input_is_taken_as_needed(tmp_path):
    output, ahead = tmp_path / "out.jsonl", []

    def lattices():
        for count in range(600):
            ahead.append(count - lines_in(output))
            yield "U + A1"

    assert len(classify(lattices(), output, jobs=1)) == 600
    assert max(ahead) <= 100


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_any_executor(finished, kind):
    pool = (
        ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, get_context("spawn"))
    )
    with pool:
        records = list(classify(FORMS[:40], executor=pool))
    assert records == list(map(json.loads, finished[1].splitlines()[:40]))


@only_in_ci
def test_dask_with_a_worker_killed(finished, tmp_path):
    output = tmp_path / "out.jsonl"
    with dask_cluster(tmp_path, 2) as (address, workers):

        def strike():
            wait_for(lambda: lines_in(output) > 20)
            os.kill(workers[0].pid, signal.SIGKILL)
            at_kill.append(lines_in(output))

        at_kill = []
        threading.Thread(target=strike).start()
        assert main(["classify", str(finished[0]), "-o", str(output), "--scheduler", address]) == 0
        assert workers[0].wait() == -signal.SIGKILL and at_kill[0] < len(FORMS)
    assert output.read_bytes() == finished[1]


class FailingExecutor(ThreadPoolExecutor):
    def __init__(self, failures):
        super().__init__(1)
        self.failures = failures

    def submit(self, *call):
        self.failures -= 1
        return super().submit(*call) if self.failures < 0 else super().submit(int, "lost")


def test_an_executor_may_lose_a_result_but_not_all():
    assert str(classify(FORMS[:5], executor=FailingExecutor(2))) == "5 lattices: 5 reflective"
    with pytest.raises(OSError, match="the executor failed.*lost"):
        classify(FORMS[:5], executor=FailingExecutor(10**9))


def test_families(capsys):
    names = [c.name for c in candidates.diagonal_forms(3, 6)]
    triples = [(a, b, c) for a in range(1, 7) for b in range(1, 7) for c in range(b, 7)]
    primitive = [t for t in triples if all(any(x % p for x in t) for p in (2, 3, 5))]
    assert sorted(names) == sorted("<-{},{},{}>".format(*t) for t in primitive)
    assert len(list(islice(candidates.diagonal_forms(20, 10**9), 3))) == 3

    lattices = [LorentzianLattice(c.gram) for c in candidates.genera(4, 12)]
    assert {(L.determinant(), L.signature_pair()) for L in lattices} == {(-12, (3, 1))}
    for name in ("<-12,1,1,1>", "U + <2,6>", "U(2) + A2", "<-1,2,2,3>"):
        assert sum(L.genus() == LorentzianLattice(name).genus() for L in lattices) == 1

    assert main(["candidates", "bianchi", "--bound", "4"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 3
    assert main(["candidates", "genera", "--rank", "1", "--determinant", "3"]) == 2


@only_in_ci
def test_a_worker_keeps_no_matrix_of_earlier_lattices():
    def matrices_after(forms):
        options = {"root_norms": None, "timeout": None, "complete": False, "certificates": False}
        for form in forms:
            assert worker.classified({"lattice": form.gram, **options})["status"] == "ok"
        gc.collect()
        return sum(type(item).__name__ == "Matrix_integer_dense" for item in gc.get_objects())

    assert matrices_after(FORMS[:100]) + 20 > matrices_after(FORMS[100:300])


def test_empty_input(tmp_path):
    (tmp_path / "in.txt").write_text("")
    assert repr(classify(tmp_path / "in.txt")) == "0 lattices"
