"""Where a user's form over a totally real field meets the algorithms' lattice over Z."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix, Vector
from .._algorithm.fields.field import Field, Number, field_at
from .._algorithm.fields.form import FieldForm, restriction, traced
from .._algorithm.fields.roots import FieldRoots
from .._storage.basis import Basis
from .._storage.checkpoint import Stored
from ..reading import _field_objects as objects
from ..reading._exact import exact_vector, square_rows
from ..reading._field_numbers import number_in, written
from .coordinates import Coordinates, Given
from .question import Question


class FieldGiven(Given):
    """``gram`` is over a number field, and ``sign`` refers to its Lorentzian place."""

    @property
    def is_rational(self) -> bool:
        return False

    @classmethod
    def checked(cls, gram: Matrix, stacklevel: int, lattice: Any = None) -> FieldGiven:
        gram = objects.made_integral(gram, stacklevel + 1)
        place, signs = objects.places_of(gram)
        return cls(gram, signs[place], lattice)

    @property
    def field(self) -> Field:
        return field_at(self.gram.base_ring(), objects.places_of(self.gram)[0])

    def coordinates(self) -> Coordinates:
        return FieldCoordinates(self)

    def number(self, x: Any, what: str) -> Any:
        return objects.element_of(self.gram.base_ring(), x, what)

    def vector(self, data: Any, what: str) -> list[Any]:
        return exact_vector(data, self.gram.nrows(), what, self.number)

    def question(self, root_norms: Any, corner: Any, ample: Any) -> Question:
        listed, norms = objects.listed_norms(root_norms), None
        if listed is not None:
            field = self.field
            inner = {abs(field.inside(self.number(n, "an entry of root_norms"))) for n in listed}
            if not all(norm and norm.is_integral() for norm in inner):
                raise ValueError("root_norms must be nonzero integers of the field")
            norms = tuple(map(field.outside, sorted(inner)))
        return Question(
            norms, self._point(corner, "the corner"), self._point(ample, "the ample vector")
        )

    def _point(self, data: Any, what: str) -> tuple[Any, ...] | None:
        if data is None:
            return None
        v = matrix([self.vector(data, what)])
        if self.field.inside((v * self.gram * v.transpose())[0, 0]) * self.sign >= 0:
            raise ValueError(
                f"{what} is not a point of hyperbolic space: at the Lorentzian place its norm "
                f"must be {'negative' if self.sign > 0 else 'positive'}"
            )
        return tuple(v.list())

    def stated(self, question: Question) -> Stored:
        return {
            **objects.record_of(self.gram),
            **{
                name: None if value is None else list(map(written, value))
                for name, value in question._asdict().items()
            },
        }


class FieldCoordinates(Coordinates):
    """The lattice's own basis is here that over Z. An *element* has coordinates in the field."""

    form: FieldForm

    def __init__(self, given: FieldGiven) -> None:
        self.lattice, self._given = given.lattice, given
        field = self.field = given.field
        signs = field.with_signs(objects.places_of(given.gram)[1])
        self._own = matrix(field.inner, [[field.inside(x) * signs for x in r] for r in given.gram])
        forms, actions = restriction(field, self._own)
        Basis.__init__(self, traced(field, forms, field.inner(1))[0], 1)
        change, back = self._change, self._change_back
        self.form = FieldForm(
            field,
            [change * form * change.transpose() for form in forms],
            [change * action * back for action in actions],
        )
        self.gram, self.factor = self.form.gram, ~signs

    def roots(self, norms: Any, primes: Any) -> Any:
        if norms is not None:
            norms = [abs(self.field.inside(norm) / self.factor) for norm in norms]
            norms = [norm for norm in norms if min(self.field.signs(norm)) > 0]
        return FieldRoots(self.form, self._own, self.factor, norms)

    def scaled(self, products: Matrix) -> Matrix:
        outer, size = self.field.outer, products.nrows()
        return matrix(outer, size, [self.field.outside(a * self.factor) for a in products.list()])

    def _entries(self, v: Vector) -> list[Number]:
        return self.form.numbers(self.to_basis(v))

    def _of_entries(self, entries: Iterable[Any]) -> tuple[Vector, Integer]:
        parts = [self.field.coordinates(self.field.inside(x)) for x in entries]
        common = Integer(1)
        for _, denominator in parts:
            common = common.lcm(denominator)
        own = [x * (common // denominator) for part, denominator in parts for x in part.list()]
        return self.from_basis(linalg.vector(own)), common

    def element(self, v: Vector) -> Any:
        return self.fraction(v, linalg.ONE)

    def point(self, v: Vector) -> Any:
        """As nearly primitive as the class group allows, and balanced by units."""
        field, content = self.field, 0
        for a in self._entries(v):
            content = field.nf.idealadd(content, field.to_pari(a))
        least = field.least_ideals[field.class_of(content)]
        ratio: Any = field.generator(field.nf.idealdiv(least, content))
        ratio *= field.balancing_unit(ratio * ratio * self.form.norm(v) * self.factor)
        return self.element(self.form.times(v, abs(ratio)))

    def fraction(self, v: Vector, denominator: Integer) -> Any:
        entries = [self.field.outside(a / denominator) for a in self._entries(v)]
        is_whole = not linalg.content(v) % denominator
        result = (self.lattice if is_whole else self.lattice.ambient_vector_space())(entries)
        result.set_immutable()
        return result

    def inner(self, data: Any, what: str) -> tuple[Vector, Integer]:
        return self._of_entries(self._given.vector(data, what))

    def chosen(self, key: Sequence[Any]) -> Vector:
        return linalg.primitive(self._of_entries(key)[0])

    @cached_property
    def _basis(self) -> Matrix:
        """That over the field, in inner coordinates."""
        return self._change_back[:: self.field.degree]

    def _of_rows(self, rows: Iterable[Iterable[Any]]) -> Matrix | None:
        images = list(map(self._of_entries, rows))
        if any(denominator != 1 for _, denominator in images):
            return None
        return self._change * linalg.matrix([w for v, _ in images for w in self.form.multiples(v)])

    def inner_isometry(self, data: Any) -> Matrix:
        data = data.matrix() if hasattr(data, "matrix") else data
        g = self._of_rows(square_rows(data, self.form.rank, "the isometry", self._given.number))
        if g is None:
            raise ValueError("the matrix does not map the lattice into itself")
        if g * self.gram * g.transpose() != self.gram:
            raise ValueError("the matrix does not preserve the inner product; it acts on rows")
        return g

    def ambient_isometry(self, g: Matrix) -> Matrix:
        entries = map(self.field.outside, self._entries(self._basis * g))
        result = matrix(self.field.outer, self.form.rank, list(entries))
        result.set_immutable()
        return result

    def stored_numbers(self, numbers: Iterable[Number]) -> list[Any]:
        return list(map(written, numbers))

    def stored_vector(self, v: Vector) -> list[Any]:
        return self.stored_numbers(self._entries(v))

    def stored_isometry(self, g: Matrix) -> list[list[Any]]:
        return list(map(self.stored_vector, linalg.rows(self._basis * g)))

    def _read(self, entries: list[Any]) -> list[Any]:
        return [number_in(self.field.outer, text) for text in entries]

    def restored_vector(self, entries: list[Any]) -> Vector:
        return self._of_entries(self._read(entries))[0]

    def restored_isometry(self, rows: list[list[Any]]) -> Matrix:
        return self._of_rows(map(self._read, rows))
