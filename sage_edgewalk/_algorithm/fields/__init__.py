"""
Edgewalking over a totally real field. docs/fields.md has the method and its proof.

A lattice over the ring of integers is kept as one over Z, so vectors and isometries are integer
ones, and the trace of the form is Lorentzian. The walk is the usual one, and ``steps`` registers
the few of its functions that differ.
"""

from . import steps  # noqa: F401
