"""
Time sage-edgewalk classify, start-up included, and watch its memory (Linux).

    python benchmarks/scan.py cores       the census on one core and on two
    python benchmarks/scan.py diagonal    the 106054 diagonal forms of rank 3 up to 63
    python benchmarks/scan.py bianchi     the Bianchi lattices up to 1000
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from run import CASES, ROOT

COMMAND = [sys.executable, "-m", "sage_edgewalk"]
FAMILIES = {
    "diagonal": ["diagonal", "--rank", "3", "--bound", "63"],
    "bianchi": ["bianchi", "--bound", "1000"],
}


def megabytes(pid):
    """Of the process and of each of its children."""
    children = [
        c for f in Path(f"/proc/{pid}/task").glob("*/children") for c in f.read_text().split()
    ]
    return [int(Path(f"/proc/{p}/statm").read_text().split()[1]) // 256 for p in [pid, *children]]


def classify(source, output, jobs):
    start = perf_counter()
    process = subprocess.Popen(
        [*COMMAND, "classify", source, "-o", output, "-j", str(jobs)], cwd=ROOT
    )
    while True:
        try:
            process.wait(60)
            return perf_counter() - start
        except subprocess.TimeoutExpired:
            print(f"  {perf_counter() - start:.0f} s: {megabytes(process.pid)} MB", flush=True)


def main(what):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if what == "cores":
            one, two = (classify(CASES / "census.jsonl", folder / f"{n}.jsonl", n) for n in (1, 2))
            same = (folder / "1.jsonl").read_bytes() == (folder / "2.jsonl").read_bytes()
            print(f"one core {one:.1f} s, two {two:.1f} s: {one / two:.2f}x; same files: {same}")
            return
        with open(folder / "in.jsonl", "w") as file:
            subprocess.run(
                [*COMMAND, "candidates", *FAMILIES[what]], stdout=file, cwd=ROOT, check=True
            )
        seconds = classify(folder / "in.jsonl", folder / "out.jsonl", 2)
        with open(folder / "out.jsonl") as file:
            verdicts = [(record["name"], record["reflective"]) for record in map(json.loads, file)]
        print(f"{len(verdicts) / seconds:.0f} lattices a second on two cores")
        if what == "bianchi":
            print("reflective:", *(name.partition("=")[2] for name, verdict in verdicts if verdict))


if __name__ == "__main__":
    if sys.argv[1:] not in (["cores"], ["diagonal"], ["bianchi"]):
        sys.exit(__doc__)
    main(sys.argv[1])
