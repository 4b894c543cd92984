"""Groups like those of Sage's ``orthogonal_group``, which know their order and their members."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any
from weakref import WeakValueDictionary

from sage.categories.groups import Groups
from sage.groups.matrix_gps.isometries import GroupOfIsometries
from sage.groups.matrix_gps.matrix_group import MatrixGroup_generic
from sage.libs.gap.element import GapElement
from sage.libs.gap.libgap import libgap
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import choice, randint
from sage.modules.fg_pid.fgp_module import FGP_Module_class
from sage.modules.free_module import FreeModule_generic
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.forms import Form
from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.arithmetic.orbits import TooManyCosets
from .._algorithm.chamber import Chamber
from .._algorithm.walk.symmetries import spanning_orbits, up_to_sign
from .._computation.coordinates import Coordinates, Given
from .._computation.limits import Limits
from .._computation.running import Computation
from .._sage import need_main_thread
from .._stopping import memory
from .._storage.versions import check_saved
from ._field_groups import FieldIsometries
from ._isometry import Isometry, Multiplication, unknown, without_gap_errors
from ._orbits import contains, symmetry_generators, under_limits
from ._presented import Presented

_FEW_DIMENSIONS = 6
_WHOLE = "orthogonal_group", None

# By the identity of the lattice, which each group keeps alive.
_whole_groups: WeakValueDictionary[int, MatrixIsometries] = WeakValueDictionary()


def _load(version: int, lattice: Any, generators: Any, order: Any, origin: Any) -> MatrixIsometries:
    """Saved files name this function, so it must stay where it is."""
    check_saved("group", version, latest=2)
    method, subject = origin
    # Only a question about members needs the chamber's or the surface's own group.
    again = cache(lambda: getattr(subject, method)())

    def is_member(g: Matrix) -> bool:
        if method == "stabilizer":
            fixed = group._coordinates.restored_vector(subject)
            return fixed * g == fixed
        return method == "orthogonal_group" or group._coordinates.ambient_isometry(g) in again()

    group = MatrixIsometries(
        lattice,
        lambda: list(map(group._coordinates.restored_isometry, generators)),
        Infinity if order == "infinite" else order,
        None if method == "subgroup" else is_member,
        origin,
    )
    return group


class MatrixIsometries(Presented, GroupOfIsometries):
    """
    Sage's class takes every isometry of the rational form for a member.

    Nothing is computed, and GAP is not started, before it is needed.
    """

    Element = Isometry

    def __init__(
        self,
        lattice: Any,
        generators: Callable[[], Sequence[Matrix]],
        order: Any,
        is_member: Callable[[Matrix], bool] | None,
        origin: tuple[str, Any],
    ) -> None:
        """
        Matrices are in inner coordinates. An order of None is finite, and left to GAP. The origin
        is the method that gives this group, and its chamber, surface, stored vector or group.
        """
        self._find_generators, self._order, self._origin = generators, order, origin
        self._is_member = is_member or self._is_generated
        self._ambient: Any = origin[1] if origin[0] == "subgroup" else None
        self._invariant_submodule = lattice
        self._invariant_bilinear_form = lattice.inner_product_matrix()
        category = Groups().Infinite() if order is Infinity else Groups().Finite()
        MatrixGroup_generic.__init__(self, Integer(lattice.degree()), QQ, category=category)

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Given.of(self._invariant_submodule).coordinates()

    @cached_property
    def _generators(self) -> Sequence[Matrix]:
        return self._find_generators()

    @property
    def _spanning(self) -> list[Matrix]:
        """GAP needs at least one generator."""
        return list(self._generators) or [linalg.identity(self._invariant_submodule.rank())]

    @cached_property
    def _libgap(self) -> Any:
        need_main_thread("a group")
        group = libgap.Group(list(map(self._in_gap, self._spanning)))
        if self._order is not None:
            group.SetSize(libgap.eval("infinity") if self._order is Infinity else self._order)
        return group

    @cached_property
    def _prepared_for_gap(self) -> Any:
        """GAP's own choice of vectors for a large finite group to permute can fill the memory."""
        group = self._libgap
        if self.is_finite() and self.degree() > _FEW_DIMENSIONS:
            lattice, coordinates = self._invariant_submodule, self._coordinates
            permuted = spanning_orbits(Form(coordinates.gram), self._generators)
            vectors = [list(coordinates.element(v)) for v in permuted]
            fixed = (lattice.inner_product_matrix() * lattice.basis_matrix().transpose()).kernel()
            points = libgap.Set(vectors + list(map(list, fixed.basis())))
            action = libgap.ActionHomomorphism(group, points, libgap.OnRight, "surjective")
            action.SetIsInjective(True)
            group.SetIsFinite(True)
            group.SetNiceMonomorphism(action)
            group.SetIsHandledByNiceMonomorphism(True)
        return group

    def gap(self) -> Any:
        """Return the group in GAP."""
        return self._prepared_for_gap

    _libgap_ = gap

    @cached_method
    def gens(self) -> tuple[Isometry, ...]:
        """Return the generators."""
        return tuple(self.element_class(self, g) for g in self._libgap.GeneratorsOfGroup())

    def _in_gap(self, g: Matrix) -> Any:
        return libgap(self._coordinates.ambient_isometry(g).change_ring(QQ))

    @cached_property
    def _invariant_quotient_module(self) -> Any:
        return self._invariant_submodule.discriminant_group()

    def __reduce__(self) -> tuple[Any, ...]:
        """Sage's would load as its own class, and forget the order and the members."""
        generators = list(map(self._coordinates.stored_isometry, self._generators))
        # Sage's infinity does not load in another version of Sage.
        order = "infinite" if self._order is Infinity else self._order
        version = 2 if self._origin[0] == "subgroup" else 1
        return _load, (version, self._invariant_submodule, generators, order, self._origin)

    def _repr_(self) -> str:
        try:
            return super()._repr_()
        except TooManyCosets:
            return "Infinite group of isometries, whose generators would be too many"

    def _is_whole(self) -> bool:
        return self._origin[0] == _WHOLE[0]

    def _is_waiting(self) -> bool:
        return self._is_whole() and "_generators" not in vars(self)

    def _shares_lattice(self, other: Any) -> bool:
        if not isinstance(other, MatrixIsometries):
            return False
        return _are_alike(self._invariant_submodule, other._invariant_submodule)

    def __eq__(self, other: object) -> bool:
        """As in Sage, by the generators; but O(L) need not find its own."""
        if isinstance(other, MatrixIsometries) and (self._is_waiting() or other._is_waiting()):
            return self._origin[0] == other._origin[0] and self._shares_lattice(other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    def __hash__(self) -> int:
        return hash(self._invariant_bilinear_form)

    def _coerce_map_from_(self, other: Any) -> Any:
        group = other
        while isinstance(group, MatrixIsometries) and group is not self:
            group = group._ambient
        return group is self or (self._is_whole() and self._shares_lattice(other)) or None

    def _pushout_(self, other: Any) -> Any:
        return whole_group(self._invariant_submodule) if self._shares_lattice(other) else None

    def _get_action_(self, space: Any, op: Any, self_on_left: bool) -> Any:
        if isinstance(space, FGP_Module_class):
            return super()._get_action_(space, op, self_on_left)
        if isinstance(space, FreeModule_generic):
            size = space.degree()
        elif isinstance(space, MatrixSpace):
            size = space.nrows() if self_on_left else space.ncols()
        else:
            return None
        if op is not operator.mul or size != self.degree():
            return None
        is_lattice = _are_alike(self._invariant_submodule, space)
        return Multiplication(self, space, self_on_left, is_lattice)

    def _element_constructor_(self, x: Any, check: bool = True, convert: bool = True) -> Isometry:
        if isinstance(x, GapElement) and check:
            self._check_matrix(x)
        if isinstance(x, GroupOfIsometries.Element):
            check = check and not self.has_coerce_map_from(x.parent())
            x = x.matrix()
        return self.element_class(self, x, check, convert)

    def _check_matrix(self, x: Matrix, *_: Any) -> None:
        if not self._may_contain(x):
            raise TypeError("the matrix is not in this group")

    def __contains__(self, x: Any) -> bool:
        if isinstance(x, Isometry) and x.parent() is self:
            return True
        try:
            g = self._coordinates.inner_isometry(x.sage() if isinstance(x, GapElement) else x)
        except (TypeError, ValueError):
            return False
        is_known = isinstance(x, Isometry) and self.has_coerce_map_from(x.parent())
        return is_known or self._is_member(g)

    def _is_generated(self, g: Matrix) -> bool:
        if self.is_finite():
            return self._in_gap(g) in self.gap()
        return self._is_a_short_word(g)

    def __iter__(self) -> Iterator[Isometry]:
        """GAP lists only a finite group."""
        if not self.is_finite():
            return (self.element_class(self, self._in_gap(g)) for g in self._words())
        self._reserve_elements()
        return super().__iter__()

    def _reserve_elements(self) -> None:
        order = int(self.order())
        memory.reserve(order * (16 * int(self.degree()) ** 2 + 1000), f"listing {order} isometries")

    def _an_element_(self) -> Isometry:
        """Coercion asks for this, and must not wait for the generators of O(L)."""
        return self.one() if self._is_waiting() else super()._an_element_()

    def one(self) -> Isometry:
        """Return the identity."""
        return self.element_class(self, self.matrix_space().one(), check=False)

    def is_finite(self) -> bool:
        """Return whether the group is finite."""
        return self._order is not Infinity

    def order(self) -> Any:
        """Return the number of elements."""
        return super().cardinality() if self._order is None else self._order

    cardinality = order

    def random_element(self) -> Isometry:
        """Return a random element; of an infinite group, a word of up to 20 generators."""
        if self.is_finite():
            return super().random_element()
        steps = [*self.gens(), *(~g for g in self.gens())]
        return self.prod(choice(steps) for _ in range(randint(0, 20)))

    def subgroup(self, generators: Iterable[Any], check: bool = True) -> MatrixIsometries:
        """
        Return the subgroup with these generators.

        If it is infinite, a question about a member may raise ``UnprovedError``.
        """
        coordinates = self._coordinates
        inner = [coordinates.inner_isometry(self(g)) for g in generators]
        order = None if up_to_sign(Form(coordinates.gram), inner).is_finite() else Infinity
        return matrix_group(coordinates, inner, order, None, ("subgroup", self))

    def _subgroup_constructor(self, subgroup: Any) -> MatrixIsometries:
        return self.subgroup(subgroup.GeneratorsOfGroup())

    def is_isomorphic(self, other: Any) -> bool:
        """Return whether the groups are isomorphic. For infinite ones that is rarely known."""
        if self.is_finite() or other.is_finite():
            return self.order() == other.order() and super().is_isomorphic(other)
        if self != other:
            raise unknown("is_isomorphic", False)
        return True

    def intersection(self, other: Any) -> MatrixIsometries:
        """Return the intersection with another group of matrices, if one of them is finite."""
        if self.is_finite() and other.is_finite():
            return super().intersection(other)
        if not (self.is_finite() or other.is_finite()):
            raise unknown("intersection", False)
        finite, infinite = (self, other) if self.is_finite() else (other, self)
        return self.subgroup(g.matrix() for g in finite if g.matrix() in infinite)

    @cached_method
    def list(self) -> tuple[Isometry, ...]:
        """Return the elements of a finite group."""
        if self.is_finite():
            self._reserve_elements()
        return super().list()


# GAP has no method for these in most infinite groups. Sage's others check that it is finite.
for _name in (
    *("class_function", "group_id", "hom", "id", "structure_description"),
    *("is_nilpotent", "is_p_group", "is_perfect", "is_polycyclic", "is_simple", "is_solvable"),
    *("is_supersolvable", "maximal_normal_subgroups", "minimal_normal_subgroups"),
):
    if hasattr(GroupOfIsometries, _name):
        _inherited = getattr(GroupOfIsometries, _name)
        setattr(MatrixIsometries, _name, without_gap_errors(_name, _inherited))


def _are_alike(lattice: Any, other: Any) -> bool:
    """Equal. Sage's comparison would build both ambient spaces."""
    return lattice is other or (
        isinstance(other, type(lattice))
        and lattice.inner_product_matrix() == other.inner_product_matrix()
        and lattice.echelonized_basis_matrix() == other.echelonized_basis_matrix()
    )


def matrix_group(coordinates: Coordinates, generators: Sequence[Matrix], *description: Any) -> Any:
    if not coordinates.form.is_rational:
        return FieldIsometries(coordinates, generators, *description)
    group = MatrixIsometries(coordinates.lattice, lambda: generators, *description)
    group._coordinates = coordinates
    return group


def whole_group(lattice: Any) -> MatrixIsometries:
    """O(L), where the elements of two other groups meet. It finds generators only if asked."""

    def generators() -> list[Matrix]:
        lattice.orthogonal_group()
        return vars(group)["_generators"]

    if (group := _whole_groups.get(id(lattice))) is None:
        is_finite = lattice.rank() == 2 and (-lattice.determinant()).is_square()
        order = None if is_finite else Infinity
        group = MatrixIsometries(lattice, generators, order, lambda _: True, _WHOLE)
        _whole_groups[id(lattice)] = group
    return group


def generated_whole_group(coordinates: Coordinates, generators: list[Matrix]) -> MatrixIsometries:
    group = whole_group(coordinates.lattice)
    group._coordinates, group._generators = coordinates, generators
    return group


def weyl_group(chamber: Chamber, coordinates: Coordinates, owner: Any) -> MatrixIsometries:
    reflections = list(map(chamber.form.reflection, chamber.roots))
    order = Infinity if len(reflections) > 1 else Integer(len(reflections) + 1)
    return matrix_group(
        coordinates,
        reflections,
        order,
        lambda g: chamber.modulo_reflections(g) == 1,
        ("weyl_group", owner),
    )


def symmetry_group(computation: Computation, limits: Limits, owner: Any) -> MatrixIsometries:
    chamber = computation.chamber()

    def is_member(g: Matrix) -> bool:
        return contains(computation, chamber.inside() * g)

    generators = symmetry_generators(computation, limits)
    order = under_limits(computation, chamber.symmetry_order, limits)
    return matrix_group(
        computation.coordinates, generators, order, is_member, ("symmetry_group", owner)
    )
