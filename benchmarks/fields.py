"""
Time chambers over number fields on one core, beside R. Guglielmetti's AlVin if it is given.

    python benchmarks/fields.py [--alvin path/to/alvin]

AlVin runs Vinberg's algorithm on diagonal forms over some quadratic fields, whose generator is T.
"""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

ROWS = [
    ("<-2T> + E8", "Q[sqrt 5]"),
    ("-2cos(2pi/7),1,1,1,1", None),
    ("3-6T,1,1", "Q[sqrt 13]"),
    ("2-10T,1,1", "Q[sqrt 5]"),
    ("2-T,1,1,1,1", "Q[sqrt 13]"),
    ("-T,1,1,1,1,1,1,1", "Q[sqrt 5]"),
    ("-1-T,1,1,1,1,1,1", "Q[sqrt 2]"),
    ("2-3T,1,1,1", "Q[sqrt 2]"),
    ("-T,1,1,1,1,1,1,1,1", "Q[sqrt 5]"),
]


def ours(form, field):
    from sage_edgewalk import LorentzianLattice

    start, lattice = perf_counter(), LorentzianLattice(form, field=field)
    walls = len(lattice.weyl_chamber().simple_roots()) if lattice.is_reflective() else None
    return perf_counter() - start, walls


def beside(alvin, form, field, seconds, walls, timeout):
    environment, start = {**os.environ, "OMP_NUM_THREADS": "1"}, perf_counter()
    with TemporaryDirectory() as folder:
        try:
            command = [alvin, "-qf", form, "-k", field]
            run = subprocess.run(
                command,
                cwd=folder,
                env=environment,
                capture_output=True,
                text=True,
                timeout=timeout,
            )
        except subprocess.TimeoutExpired:
            return f"AlVin: stopped after {timeout:g} s, a ratio above {timeout / seconds:.0f}"
    theirs, found = perf_counter() - start, len(re.findall(r"^\s*e\d+ = ", run.stdout, re.M))
    note = "" if found == walls else f"; BUT IT HAS {found} WALLS"
    return f"AlVin: {theirs:.3f} s, a ratio of {theirs / seconds:.2g}{note}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--alvin", type=os.path.abspath)
    parser.add_argument("--timeout", type=float, default=60, help="for AlVin")
    options = parser.parse_args()
    # Sage's imports are not to be counted.
    ours("-1-sqrt3,1,1", None)
    for form, field in ROWS:
        seconds, walls = ours(form, field)
        line = f"{seconds:7.3f} s  {form} over {field or 'its field'}: "
        line += f"{walls} walls" if walls else "not reflective"
        if options.alvin and walls and field and "<" not in form:
            line += ". " + beside(options.alvin, form, field, seconds, walls, options.timeout)
        print(line, flush=True)
