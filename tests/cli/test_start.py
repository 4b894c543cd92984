"""What a short command loads, since loading is most of its time."""

import subprocess
from importlib.util import find_spec

from oracles import COMMAND, ENVIRONMENT, run_python

# The command reads sys.argv only where the process is its own.
CODE = """
import gc, sys
from sage_edgewalk.cli import main
sys.argv[1:] = ["chamber", "U + E8"]
assert main() == 0 and gc.isenabled()
print("loaded:", *sys.modules)
sys.argv[1:] = ["chamber", "<-31,1,1,1,1>"]
sys.exit(main())
"""


def test_a_reflective_lattice_loads_only_the_walk():
    process = run_python(CODE, stdout=subprocess.PIPE)
    first, _, rest = process.communicate()[0].partition("loaded:")
    loaded, _, second = rest.partition("\n")
    assert process.returncode == 0 and "10 simple roots" in first
    unwanted = ["numpy", "scipy", "matplotlib", "sage_edgewalk._plots"]
    unwanted += [
        f"sage_edgewalk._algorithm.{name}" for name in ("hull", "tiling", "conway", "group")
    ]
    if find_spec("sage.all__sagemath_modules"):
        unwanted += ["sage.all__sagemath_categories", "sage.plot", "sage.libs.gap.libgap"]
    assert "sage_edgewalk._algorithm.walk" in loaded.split()
    assert set(unwanted).isdisjoint(loaded.split())
    # What was left out still loads when it is needed.
    assert "One simple root from each orbit" in second


def test_a_number_field_loads_the_rest():
    for name in ("<-1-sqrt2,1,1>", "<-sqrt10,1,1>"):
        run = subprocess.run([*COMMAND, "chamber", name], env=ENVIRONMENT, capture_output=True)
        assert (run.returncode, run.stderr) == (0, b"") and b"Weyl chamber" in run.stdout
