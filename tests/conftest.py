import os
from importlib import import_module

# Tests run side by side, and threads in NumPy's small products only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Test modules import from Sage, which must be started first.
import_module("sage_edgewalk._sage")
