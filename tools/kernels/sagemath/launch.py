"""
Start Sage's own Jupyter kernel on a modular passagemath.

The kernel imports its global names from sage.all_cmdline, which only a full Sage has.
"""

import runpy
import sys
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
sys.modules["sage.all_cmdline"] = import_module("sage_names")
runpy.run_module("sage.repl.ipython_kernel", run_name="__main__")
