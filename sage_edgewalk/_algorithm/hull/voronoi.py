"""
All isometries of a Lorentzian lattice of small rank, whatever its mirrors.

The edge graph of a chamber with non-elementary symmetries may be disconnected, so a walk cannot
prove that it has seen them all. The faces of the convex hull of the lattice vectors in the
closed future cone, the *cells*, tile hyperbolic space and are always connected. Walking from cell
to cell is Voronoi's algorithm for perfect forms, in this cone.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from sage.rings.integer import Integer

from ..arithmetic import linalg
from ..arithmetic.budget import Budget
from ..arithmetic.cones import Cone
from ..arithmetic.enumeration import DefiniteLattice
from ..arithmetic.forms import Form
from ..arithmetic.linalg import ONE, ZERO, Matrix, Vector
from ..arithmetic.reduction import timelike_vector
from ..walk.symmetries import Symmetries, orbit

# Beyond this rank a single cell can have millions of facets.
LARGEST_RANK = 8


class Cell:
    """The vectors of the closed future cone on which a linear function is least."""

    def __init__(self, form: Form, function: Vector, vertices: list[Vector]) -> None:
        self.form, self.function, self.vertices = form, linalg.primitive(function), vertices
        self.level = self.function.dot_product(vertices[0])
        self.products = [row.list() for row in linalg.rows(linalg.restricted(form.gram, vertices))]
        self.colours = [
            (linalg.content(form.covector(v)), *sorted(row))
            for v, row in zip(vertices, self.products)
        ]
        self.invariant = (self.level, *sorted(self.colours))

    @cached_property
    def _frame(self) -> tuple[list[int], Matrix, Integer]:
        basis = list(linalg.matrix(self.vertices).pivot_rows())
        return basis, *linalg.inverse(linalg.matrix([self.vertices[i] for i in basis]))

    def isometry_onto(self, other: Cell, images: list[int], budget: Budget) -> Matrix | None:
        """One that sends the first vertices of our frame to these of the other cell."""
        basis, inverse, denominator = self._frame
        if len(images) == len(basis):
            g = inverse * linalg.matrix([other.vertices[j] for j in images])
            return None if g.gcd() % denominator else linalg.divided_matrix(g, denominator)
        budget.check()
        found = (
            self.isometry_onto(other, [*images, j], budget) for j in self._choices(other, images)
        )
        return next((g for g in found if g is not None), None)

    def _choices(self, other: Cell, images: list[int]) -> Iterator[int]:
        basis = self._frame[0]
        i = basis[len(images)]
        for j, row in enumerate(other.products):
            pairs = zip([*basis[: len(images)], i], [*images, j])
            if other.colours[j] == self.colours[i] and all(
                row[b] == self.products[i][a] for a, b in pairs
            ):
                yield j

    def stabilizer(self, budget: Budget) -> list[Matrix]:
        """Generators, from a chain of stabilizers of the frame's vertices."""
        basis = self._frame[0]
        generators: list[Matrix] = []
        for depth in reversed(range(len(basis))):
            for j in self._choices(self, basis[:depth]):
                if self.vertices[j] not in orbit([self.vertices[basis[depth]]], generators):
                    g = self.isometry_onto(self, [*basis[:depth], j], budget)
                    generators += [] if g is None else [g]
        return generators

    def facets(self, stabilizer: list[Matrix]) -> Iterator[Vector]:
        """Up to symmetry, the functions that vanish on a facet and are positive on the cell."""
        dual = Cone(self.form.rank)
        dual.cut(self.vertices)
        on_functions = [g.transpose() for g in stabilizer]
        seen: set[linalg.Key] = set()
        for function in dual.rays():
            if linalg.key(function) not in seen:
                seen.update(map(linalg.key, orbit([function], on_functions)))
                yield function


class Voronoi:
    """The orbits of cells, for a rank of at least 3. It may be stopped, and run again."""

    def __init__(self, form: Form, budget: Budget) -> None:
        self._form, self._budget = form, budget
        inverse, self._denominator = linalg.inverse(form.gram)
        self._dual = Form(inverse)
        self.symmetries = Symmetries(form.gram)
        self._cells: list[Cell] = []
        self._alike: dict[object, list[Cell]] = {}
        self._explored = 0

    def _cone_vectors(self, function: Vector, level: Integer) -> list[Vector]:
        """Those on which the function, which is positive on the cone, is at most ``level``."""
        form, row = self._form, linalg.matrix([function])
        majorant = form.gram * -self._dual.norm(function) + row.transpose() * row * (
            2 * self._denominator
        )
        ellipsoid = Form(majorant)
        lattice = DefiniteLattice(ellipsoid, linalg.standard_basis(form.rank))
        bound, step = 2 * self._denominator * level * level, lattice.basis[0]
        covector, a = ellipsoid.covector(step), ellipsoid.norm(step)
        found = []
        for base in lattice.rows(bound, self._budget):
            b = covector.dot_product(base)
            reach = (b * b - a * (ellipsoid.norm(base) - bound)).isqrt()
            for z in range(-((b + reach) // a), (reach - b) // a + 1):
                v = base + step * Integer(z)
                if ZERO < function.dot_product(v) <= level and form.norm(v) <= ZERO:
                    found.append(v)
        return found

    def _tilted(self, cell: Cell, tilt: Vector) -> Cell:
        """Add as much of ``tilt`` to the function as keeps its least value."""
        dual, function = self._dual, cell.function
        a, b, c = dual.norm(tilt), dual.dot(tilt, function), dual.norm(function)
        precision = ONE
        while True:
            self._budget.check()
            # Approach the multiple at which the function stops being positive on the cone.
            precision *= 2
            root = ((b * b - a * c) * precision**4).isqrt()
            multiple = (root - b * precision**2) / (a * precision**2) * (1 - 1 / precision)
            p, q = multiple.numerator(), multiple.denominator()
            vectors = self._cone_vectors(function * q + tilt * p, cell.level * q)
            ratios = [
                (function.dot_product(v) - cell.level) / -tilt.dot_product(v)
                for v in vectors
                if tilt.dot_product(v) < ZERO
            ]
            if ratios:
                p, q = min(ratios).numerator(), min(ratios).denominator()
                function = function * q + tilt * p
                least = [v for v in vectors if function.dot_product(v) == cell.level * q]
                return Cell(self._form, function, least)

    def first_cell(self) -> Cell:
        form = self._form
        start = timelike_vector(form.gram)
        function, level = linalg.primitive(-form.covector(start)), ONE
        while not (vectors := self._cone_vectors(function, level)):
            level *= 2
        level = min(map(function.dot_product, vectors))
        cell = Cell(form, function, [v for v in vectors if function.dot_product(v) == level])
        while free := form.complement(cell.vertices):
            cell = self._tilted(cell, form.covector(max(free, key=form.norm)))
        return cell

    def isometry_onto(self, cell: Cell) -> Matrix | None:
        """From a known cell onto one of this lattice, or of another with the same determinant."""
        rivals = self._alike.get(cell.invariant, [])
        found = (known.isometry_onto(cell, [], self._budget) for known in rivals)
        return next((g for g in found if g is not None), None)

    def run(self) -> None:
        """Afterwards the symmetries generate all isometries that keep the future cone."""
        self._cells = self._cells or [self.first_cell()]
        self._alike = {}
        for cell in self._cells:
            self._alike.setdefault(cell.invariant, []).append(cell)
        while self._explored < len(self._cells):
            cell = self._cells[self._explored]
            stabilizer = cell.stabilizer(self._budget)
            for g in stabilizer:
                self.symmetries.add(g)
            for facet in cell.facets(stabilizer):
                neighbour = self._tilted(cell, facet)
                g = self.isometry_onto(neighbour)
                if g is None:
                    self._cells.append(neighbour)
                    self._alike.setdefault(neighbour.invariant, []).append(neighbour)
                else:
                    self.symmetries.add(g)
            self._explored += 1

    def describe(self) -> str:
        return f"orbits of Voronoi cells: {len(self._cells)} found, {self._explored} explored"
