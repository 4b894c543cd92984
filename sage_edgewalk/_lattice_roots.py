"""The paper's building blocks, as methods of a Lorentzian lattice."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.rings.integer import Integer

from . import _gram
from ._algorithm import batch0, linalg
from ._algorithm.corners import corner_of, frame_of
from ._algorithm.diagrams import Component, roots_of
from ._algorithm.edge import Edge, walk_edge
from ._algorithm.extensions import Extender, perpendicular_part
from ._algorithm.linalg import Matrix, Vector
from ._algorithm.roots import Form
from ._computation import Computation, Question
from .corner import Corner
from .vinberg import VinbergRoots, vinberg_roots


def _checked_root(computation: Computation, data: Any, form: Form) -> Vector:
    v, denominator = computation.coordinates.inner(data, "a root")
    if denominator != 1 or not form.is_root(v):
        allowed = "" if form.allowed is None else " of an allowed norm"
        raise ValueError(f"{_gram.shown(data)} is not a root{allowed}")
    return v


def _checked_roots(computation: Computation, data: Iterable[Any]) -> list[Vector]:
    form = computation.prepared().roots
    roots = [_checked_root(computation, root, form) for root in data]
    basis = linalg.independent(roots)
    if basis and not linalg.restricted(form.gram, basis).is_positive_definite():
        raise ValueError("the roots must span a definite subspace")
    return roots


def _edge_components(computation: Computation, corner: Vector, data: Any) -> list[Component]:
    """The diagram of roots that are to be the simple roots along an edge at ``corner``."""
    form, roots = computation.prepared().roots, _checked_roots(computation, data)
    if not len(roots) == len(linalg.independent(roots)) == form.rank - 2:
        raise ValueError(f"{form.rank - 2} independent roots are needed")
    if any(form.dot(root, corner) for root in roots):
        raise ValueError("the roots must be orthogonal to the corner")
    components = batch0.spherical_batch0(form, roots, computation.budget)
    if set(map(linalg.key, roots_of(components))) != set(map(linalg.key, roots)):
        raise ValueError("the roots are not simple roots for their span; see spherical_batch0()")
    return components


class RootMethods:
    def _prepared(self, question: Question) -> Computation:
        raise NotImplementedError

    def _form(self) -> tuple[Computation, Form]:
        """The form alone, which needs no factoring."""
        computation = self._prepared(Question(root_norms=()))
        return computation, Form(computation.coordinates.gram)

    def possible_root_norms(self) -> list[Integer]:
        r"""
        Return a list that contains the absolute norm of every root (§2).

        These are the divisors of twice the exponent of the discriminant group that pass a
        test at each prime. In ranks 2 and 3, some of them may belong to no root.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<-30,1,1>").possible_root_norms()
            [1, 2, 5, 6]
        """
        computation = self._prepared(Question())
        return [n * abs(computation.coordinates.factor) for n in computation.prepared().roots.norms]

    def constraint_lattice(self: Any, norm: Any) -> Any:
        r"""
        Return `L_N = L \cap \frac{N}{2} L^*`, whose vectors of norm `N` are the almost-roots (§2).

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<1,-106>").constraint_lattice(106).basis()
            [(53, 0), (0, 1)]
        """
        norm = abs(_gram.exact_number(norm, "the norm"))
        if not norm:
            raise ValueError("the norm must not be 0")
        smith, change, _ = self._integral_gram.smith_form()
        multiples = [(norm / (2 * abs(d))).numerator() for d in smith.diagonal()]
        basis = linalg.matrix([b * m for b, m in zip(change, multiples)]).hermite_form()
        return self.sublattice((basis * self.basis_matrix()).rows())

    def is_root(self, v: Any) -> bool:
        r"""
        Return whether ``v`` is a primitive spacelike vector whose reflection keeps the lattice.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(2,1)")
            sage: L.is_root((1, 1, 1)), L.is_root((2, 2, 2)), L.is_root((0, 1, 2))
            (True, False, False)
        """
        computation, form = self._form()
        inner, denominator = computation.coordinates.inner(v, "the vector")
        return denominator == 1 and form.is_root(inner)

    def is_almost_root(self, v: Any) -> bool:
        r"""
        Return whether ``v`` is spacelike, with `v \cdot L \subseteq \frac{v^2}{2} \ZZ` (§2).

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("I(2,1)")
            sage: L.is_almost_root((2, 2, 2)), L.is_almost_root((0, 2, 2))
            (True, False)
        """
        computation, form = self._form()
        inner, denominator = computation.coordinates.inner(v, "the vector")
        norm = form.norm(inner)
        return denominator == 1 and norm > 0 and not 2 * linalg.content(form.covector(inner)) % norm

    def reflection(self, root: Any) -> Matrix:
        r"""
        Return the matrix of the reflection in a root, acting on the right.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").reflection((1, 1, 1))
            [ 3  2  2]
            [-2 -1 -2]
            [-2 -2 -1]
        """
        computation, form = self._form()
        reflection = form.reflection(_checked_root(computation, root, form))
        return computation.coordinates.ambient_isometry(reflection)

    def spherical_batch0(self, roots: Any, root_norms: Any = None) -> list[Any]:
        r"""
        Return simple roots for all the roots in the definite span of ``roots`` (§6).

        The `m`-th one lies in the span of the first `m` independent roots given, on the side
        of the last. So simple roots come back unchanged.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").spherical_batch0([(0, 1, 0), (0, 0, 1)])
            [(0, 1, 0), (0, -1, 1)]
        """
        computation = self._prepared(Question.checked(self, root_norms))
        spanning = linalg.independent(_checked_roots(computation, roots))
        simple: dict[linalg.Key, Vector] = {}
        steps = batch0.spherical_steps(computation.prepared().roots, spanning, computation.budget)
        for components in steps:
            simple.update({linalg.key(root): root for root in roots_of(components)})
        return list(map(computation.coordinates.element, simple.values()))

    def cuspidal_batch0(self, cusp: Any, roots: Any, root_norms: Any = None) -> list[Any]:
        r"""
        Return the other simple roots at a lightlike vector (§7).

        ``roots`` must be simple roots for a complement of ``cusp`` in its orthogonal space.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").cuspidal_batch0((1, 1, 0), [(0, 0, -1)])
            [(1, 1, 1)]
        """
        computation = self._prepared(Question.checked(self, root_norms))
        form, (k, _) = computation.prepared().roots, computation.coordinates.inner(cusp, "the cusp")
        if not k or form.norm(k):
            raise ValueError("the cusp must be a lightlike vector")
        components = _edge_components(computation, k, roots)
        others = batch0.cuspidal_batch0(form, linalg.primitive(k), components, computation.budget)
        return list(map(computation.coordinates.element, others))

    def walk_edge(
        self, corner: Any, edge_roots: Any, leaving: Any = None, root_norms: Any = None
    ) -> Corner:
        r"""
        Return the corner at the other end of an edge (§9).

        INPUT:

        - ``corner`` -- the vector where the edge starts
        - ``edge_roots`` -- the simple roots whose walls contain the edge
        - ``leaving`` -- the remaining simple root at an ordinary corner; none at a cusp

        EXAMPLES:

        The example at the end of §4::

            sage: from sage_edgewalk import LorentzianLattice
            sage: L = LorentzianLattice("<1,-106,1,1>")
            sage: end = L.walk_edge((0, 1, 0, 0), [(0, 0, -1, 1), (0, 0, 0, -1)], (-1, 0, 0, 0))
            sage: end
            Ordinary corner (4005, 389, 0, 0) of type B2xA1
            sage: end.simple_roots()[-1]
            (41234, 4005, 0, 0)
        """
        question = Question.checked(self, root_norms, corner)
        computation = self._prepared(Question(question.root_norms))
        form, budget = computation.prepared().roots, computation.budget
        start = linalg.primitive(computation.coordinates.inner(corner, "the corner")[0])
        components = _edge_components(computation, start, edge_roots)
        if (leaving is None) != (not form.norm(start)):
            raise ValueError("give the root leaving at an ordinary corner, and only there")
        if leaving is None:
            plane = form.complement(roots_of(components))
            direction = next(v * -form.dot(v, start).sign() for v in plane if form.dot(v, start))
        else:
            root = _checked_root(computation, leaving, form)
            spanning = [*roots_of(components), root]
            if form.dot(root, start) or len(linalg.independent(spanning)) < len(spanning):
                raise ValueError("the root leaving must pass through the corner, but not the edge")
            direction = -perpendicular_part(form, Extender(form, components), root)
        arrival = walk_edge(form, Edge(start, direction, components), budget)
        return Corner(computation.coordinates, corner_of(form, frame_of(form, arrival), budget))

    def vinberg_roots(
        self,
        control_vector: Any,
        root_norms: Any = None,
        *,
        batch0: Any = None,
        bound: Any = None,
        max_batches: Any = None,
    ) -> VinbergRoots:
        r"""
        Iterate over simple roots by Vinberg's algorithm; see :func:`~sage_edgewalk.vinberg_roots`.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: roots = LorentzianLattice("I(10,1)").vinberg_roots([1] + [0] * 10)
            sage: list(roots)[-2:]
            [(1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0), (3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1)]
        """
        return vinberg_roots(
            self, control_vector, root_norms, batch0=batch0, bound=bound, max_batches=max_batches
        )
