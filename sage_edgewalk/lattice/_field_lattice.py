"""The class that ``LorentzianLattice`` gives for a form over a totally real field."""

from __future__ import annotations

from typing import Any

from sage.modules.free_quadratic_module import FreeQuadraticModule_ambient_domain
from sage.rings.qqbar import AA

from .._algorithm.arithmetic.linalg import Matrix
from .._computation.fields import FieldGiven
from .._computation.question import Question
from .._computation.threads import main_thread_methods
from .._storage.integers import abbreviated
from .._storage.versions import check_saved
from .._types import VectorLike
from ..reading import _field_objects as objects
from ..reading._exact import only_over_integers
from ..reading._field_numbers import embedding_of, real_roots
from ._work import Work
from .lorentzian_lattice import LorentzianLattice


def _load(version: int, record: dict[str, Any], name: str, embedding: int | None) -> FieldLattice:
    """Saved files name this function, so it must stay where it is."""
    from sage.rings.number_field.number_field import NumberField

    check_saved("lattice over a number field", version)
    polynomial = objects.polynomial_of(record["field"])
    root = None if embedding is None else real_roots(polynomial)[embedding]
    return FieldLattice(
        objects.gram_over(record["gram"], NumberField(polynomial, name, embedding=root))
    )


@main_thread_methods("signature_pair")
class FieldLattice(FreeQuadraticModule_ambient_domain, LorentzianLattice):
    """The free module over the ring of integers. Sage's own methods come first."""

    def __init__(self, gram: Matrix) -> None:
        given = FieldGiven.checked(gram, 3, self)
        integers = gram.base_ring().ring_of_integers()
        FreeQuadraticModule_ambient_domain.__init__(self, integers, gram.nrows(), given.gram)
        self._work = Work(given)

    def _repr_(self) -> str:
        field = self._work.given.gram.base_ring()
        polynomial = field.polynomial().change_variable_name(field.variable_name())
        return (
            f"Lorentzian lattice of signature {self.signature_pair()} and determinant "
            f"{abbreviated(self.determinant())}, where {polynomial} = 0"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """As text, since Sage's own files of number fields need its own version."""
        gram = self._work.given.gram
        field, embedding = gram.base_ring(), None
        if field.coerce_embedding() is not None:
            embedding = real_roots(field.polynomial()).index(embedding_of(field))
        return _load, (1, objects.record_of(gram), field.variable_name(), embedding)

    def __hash__(self) -> int:
        return hash(self._work.given.gram)

    def determinant(self) -> Any:
        """Return the determinant of the Gram matrix."""
        return self._work.given.gram.determinant()

    def lorentzian_place(self) -> Any:
        r"""
        Return the embedding of the field in ``AA`` at which the form is Lorentzian.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("<sqrt2 - 1, 1, 1>")
            sage: L.lorentzian_place()(L.determinant())
            -2.414213562373095?
        """
        field = self._work.given.field  # type: ignore[attr-defined]
        return field.outer.hom([field.root], AA, check=False)

    def possible_root_norms(self) -> list[Any]:
        """Return a list that contains the norm of every root, up to sign and squares of units."""
        computation = self._work.prepared(Question())
        coordinates: Any = computation.coordinates
        norms = (abs(norm * coordinates.factor) for norm in computation.prepared().roots.norms)
        return list(dict.fromkeys(map(coordinates.field.outside, norms)))

    def _root(self, v: VectorLike) -> tuple[Any, Any]:
        computation = self._work.prepared(Question())
        inner, denominator = computation.coordinates.inner(v, "the vector")
        is_root = denominator == 1 and computation.prepared().roots.is_root(inner)
        return computation.coordinates, inner if is_root else None

    def is_root(self, v: VectorLike) -> bool:
        """
        Return whether ``v`` is spacelike, with a reflection that keeps the lattice, and primitive:
        its coordinates generate the least ideal of their class.
        """
        return self._root(v)[1] is not None

    def reflection(self, root: VectorLike) -> Matrix:
        """Return the matrix of the reflection in a root, acting on the right."""
        coordinates, inner = self._root(root)
        if inner is None:
            raise ValueError("the vector is not a root")
        return coordinates.ambient_isometry(coordinates.form.reflection(inner))

    def twist(self, s: Any, *_: Any, **__: Any) -> Any:
        """Return the lattice with its form multiplied by a number of the field."""
        given: Any = self._work.given
        return FieldLattice(given.gram * given.number(s, "the scaling factor"))


def _refusal(name: str) -> Any:
    def method(*_: Any, **__: Any) -> None:
        raise only_over_integers(name)

    method.__name__, method.__doc__ = name, "This works only over Z."
    return method


# Of what the classes for Z define, only the chambers carry over.
_KEPT = {"weyl_chamber", "is_reflective", "signature_pair", "spanned_by", *vars(FieldLattice)}
for _class in set(LorentzianLattice.__mro__) - set(FreeQuadraticModule_ambient_domain.__mro__):
    for _name, _member in vars(_class).items():
        if _name not in _KEPT and callable(_member):
            if hasattr(FreeQuadraticModule_ambient_domain, _name):
                setattr(FieldLattice, _name, getattr(FreeQuadraticModule_ambient_domain, _name))
            elif not _name.startswith("_"):
                setattr(FieldLattice, _name, _refusal(_name))
