"""All that follows from a complete edgewalk ([All2021], §9), in inner coordinates."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._stopping import guarded
from .arithmetic import linalg
from .arithmetic.forms import Form
from .arithmetic.linalg import Matrix, Vector
from .arithmetic.orbits import orbits, permutations_of
from .measure.sums import FaceSums
from .paper.s9_edge import Obstruction
from .walk.mirrors import Reducer
from .walk.orbits import FiniteChamber, root_representatives, roots_at
from .walk.survey import Survey
from .walk.symmetries import PARABOLIC, VIRTUALLY_CYCLIC, with_inverses


class Chamber:
    """The user's coordinates, by ``to_basis`` and ``size``, choose among equally good answers."""

    def __init__(
        self, survey: Survey, to_basis: Callable[[Vector], Vector], size: Callable[[Matrix], Any]
    ) -> None:
        self.survey, self.walk, self.form = survey, survey.walk, survey.roots
        self._to_basis, self._size = to_basis, size

    def is_reflective(self) -> bool:
        return self.survey.is_reflective()

    def has_finite_volume(self) -> bool:
        return self.is_reflective() if self.form.rank > 2 else self.is_compact()

    def is_compact(self) -> bool:
        return self.is_reflective() and not any(c.is_ideal for c in self.walk.corners)

    def need_finitely_many(self) -> None:
        if not self.is_reflective():
            raise ValueError(
                "the lattice is not reflective, so the simple roots are infinitely many, if any; "
                "call iter_simple_roots() or simple_root_orbits() instead"
            )

    def need_finite_volume(self, what: str) -> None:
        if not self.has_finite_volume():
            raise ValueError(f"{what} needs a chamber of finite volume")

    @cached_property
    def finite(self) -> FiniteChamber:
        return FiniteChamber(self.walk)

    @cached_property
    def roots(self) -> list[Vector]:
        """All simple roots in inner coordinates, by their distance from the first corner."""
        self.need_finitely_many()
        covector = self.form.covector(self.walk.corners[0].vector)

        def place(root: Vector) -> tuple[Any, ...]:
            norm = self.form.norm(root)
            product = covector.dot_product(root)
            return product * product / norm, norm, self._to_basis(root).list()

        return sorted(self.finite.simple_roots, key=place)

    @cached_property
    def root_gram(self) -> Matrix:
        """The inner products of the simple roots, in the inner sign and scale."""
        return self.form.products(self.roots)

    def inside(self) -> Vector:
        return self.finite.centre if self.is_reflective() else self.survey.interior_point()

    @cached_property
    def reducer(self) -> Reducer:
        reducer = Reducer(self.form, self.inside())
        if self.is_reflective():
            reducer.learn(self.roots, complete=True)
        else:
            reducer.learn(roots_at(self.walk.corners), complete=False)
        return reducer

    def modulo_reflections(self, g: Matrix) -> Matrix | None:
        """The symmetry of the chamber in the same coset of W; None if ``g`` swaps the cones."""
        image = self.inside() * g
        if self.form.dot(image, self.inside()) > 0:
            return None
        for wall in self.reducer.reduce(image)[1]:
            g = g * self.form.reflection(wall)
        return g

    def generators(self) -> list[Matrix]:
        """Of the symmetries that the walk found."""
        return (self.finite if self.is_reflective() else self.walk.symmetries).generators

    @cached_property
    def steps(self) -> list[Matrix]:
        """Symmetries whose products are all those that the walk found."""
        return self.generators() if self.is_reflective() else with_inverses(self.generators())

    @cached_property
    def proof_of_infinite_volume(self) -> Obstruction:
        from .hull.small_proof import small_proof

        return small_proof(self.survey, self._size)

    def in_future_cone(self, v: Vector) -> bool:
        return self.form.norm(v) <= 0 and self.form.dot(v, self.inside()) <= 0

    @cached_property
    def sums(self) -> FaceSums:
        return FaceSums(self.walk, self.finite)

    @cached_property
    def permutations(self) -> list[tuple[int, ...]]:
        """The generators of a finite chamber's symmetries, on its simple roots."""
        return permutations_of(self.roots, self.generators())

    def symmetry_order(self) -> Any:
        return self.finite.order if self.is_reflective() else Infinity

    def cusps(self) -> list[Vector]:
        """
        For an elementary group: one primitive isotropic vector in each orbit. One that is no
        corner has a translation, so it is what a parabolic group fixes.
        """
        cusps = [corner.vector for corner in self.walk.corners if corner.is_ideal]
        if self.survey.kind == PARABOLIC:
            fixed = self.walk.symmetries.fixed_cusp()
            assert fixed is not None
            cusps.append(fixed * -self.form.dot(fixed, self.walk.corners[0].vector).sign())
        return cusps

    def known_walls(self) -> list[Vector]:
        return roots_at(self.walk.corners) + self.survey.known_walls()

    def n_simple_roots(self) -> Any:
        """None if the edgewalk does not settle it."""
        if self.is_reflective():
            return Integer(len(self.finite.simple_roots))
        if self.known_walls():
            return Infinity
        return None if self.form.norms and self.form.rank > 2 else Integer(0)

    def n_corners(self, ideal: bool) -> Any:
        """None if the edgewalk does not settle it."""
        if self.is_reflective():
            return self.finite.n_corners(ideal)
        if any(corner.is_ideal == ideal for corner in self.walk.corners):
            return Infinity
        return None if self.form.norms and not self.survey.is_whole() else Integer(0)

    @cached_property
    def root_orbits(self) -> list[Vector]:
        corners, symmetries = self.walk.corners, self.walk.symmetries
        if self.is_reflective():
            return [images[0] for images in orbits(self.roots, self.finite.generators)]
        # A wall through the axis can have two chains of edges, but its orbit is finite.
        along_axis = []
        if self.survey.kind == VIRTUALLY_CYCLIC:
            products = symmetries.axis() * self.form.gram
            along_axis = [root for root in roots_at(corners) if not products * root]
        leaders = root_representatives(corners, symmetries.generators, along_axis)
        return leaders + self.survey.known_walls()


def weyl_vector(form: Form, walls: list[Vector], generators: list[Matrix]) -> Vector | None:
    """The rational vector with ``rho.r = -r^2/2`` for all images of these roots, if any."""
    is_long = any(linalg.is_large(m) for m in [form.gram, *generators]) or len(walls) > 500
    return guarded(is_long, _weyl_vector, form, walls, generators)


def _weyl_vector(form: Form, walls: list[Vector], generators: list[Matrix]) -> Vector | None:
    rank = form.rank
    # The rows (r, r^2), and the span of their images under the symmetries.
    span = matrix(ZZ, len(walls), rank + 1, [[*wall, form.norm(wall)] for wall in walls])
    actions = [matrix.block_diagonal(g, matrix([[1]]), subdivide=False) for g in generators]
    size = -1
    while size < span.nrows():
        span = span.hermite_form(include_zero_rows=False)
        size = span.nrows()
        normals = span.right_kernel_matrix().transpose()
        moved = next((image for g in actions if (image := span * g) * normals), None)
        if moved is not None:
            span = span.stack(moved)
    try:
        return (span[:, :rank] * form.gram).change_ring(QQ).solve_right(-span.column(rank) / 2)
    except ValueError:
        return None
