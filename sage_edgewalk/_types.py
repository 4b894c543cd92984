"""The types in public signatures. Sage's classes that are slow to load wait until they are used."""

from __future__ import annotations

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Union

from . import _sage  # noqa: F401

# isort: split
from sage.misc.lazy_import import LazyImport
from sage.modules.free_module_element import FreeModuleElement
from sage.modules.free_quadratic_module_integer_symmetric import (
    FreeQuadraticModule_integer_symmetric,
)
from sage.rings.infinity import PlusInfinity
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Matrix
from sage.structure.sage_object import SageObject

# What a call takes.
Whole = Union[int, Integer]
ExactNumber = Union[int, Fraction, Integer, Rational]
Seconds = Union[float, Integer]
FilePath = Union[str, os.PathLike]
VectorLike = Iterable[ExactNumber]
if TYPE_CHECKING:
    # The reader takes any object that behaves like one of these.
    MatrixLike = Any
    LatticeLike = Any
    FieldLike = Any
else:
    MatrixLike = Union[Matrix, SageObject, Iterable[VectorLike]]
    LatticeLike = Union[str, MatrixLike]
    FieldLike = Union[str, SageObject]
RootNorms = Union[Whole, Iterable[Whole]]
# The value of timeout, max_corners, checkpoint or progress.
Limit = Union[Seconds, FilePath, bool, None]

# What it returns.
Count = Union[Integer, PlusInfinity]
LatticeVector = FreeModuleElement
Lattice = FreeQuadraticModule_integer_symmetric
# With isometry=True, the answer comes with a matrix or None.
Equivalence = Union[bool, tuple[bool, Union[Matrix, None]]]
# A symbolic expression, a real number, or infinity.
Volume: Any = LazyImport("sage.structure.element", "RingElement")
AlgebraicReal: Any = LazyImport("sage.rings.qqbar", "AlgebraicReal")
CartanMatrix: Any = LazyImport("sage.combinat.root_system.cartan_matrix", "CartanMatrix")
CartanType: Any = LazyImport("sage.combinat.root_system.cartan_type", "CartanType_abstract")
CoxeterMatrix: Any = LazyImport("sage.combinat.root_system.coxeter_matrix", "CoxeterMatrix")
CoxeterType: Any = LazyImport("sage.combinat.root_system.coxeter_type", "CoxeterType")
Graph: Any = LazyImport("sage.graphs.graph", "Graph")
Graphics: Any = LazyImport("sage.plot.graphics", "Graphics")
Graphics3d: Any = LazyImport("sage.plot.plot3d.base", "Graphics3d")
IsometryGroup: Any = LazyImport("sage.groups.matrix_gps.isometries", "GroupOfIsometries")
Polyhedron: Any = LazyImport("sage.geometry.polyhedron.base", "Polyhedron_base")
Polynomial: Any = LazyImport("sage.rings.polynomial.polynomial_element", "Polynomial")
RationalFunction: Any = LazyImport("sage.rings.fraction_field_element", "FractionFieldElement")
RealNumber: Any = LazyImport("sage.rings.real_mpfr", "RealNumber")
Table: Any = LazyImport("sage.misc.table", "table")
