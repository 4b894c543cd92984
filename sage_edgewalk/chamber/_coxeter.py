"""Simple roots in the terms of Sage's Coxeter groups and polyhedra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.chamber import Chamber
from .._algorithm.paper.s5_coxeter import bonds, order_of
from .._algorithm.walk.orbits import corner_images
from .._computation.coordinates import Coordinates
from .._stopping import memory


def _coxeter_labels(gram: Matrix, ultraparallel: str) -> Iterator[tuple[int, int, Any]]:
    if ultraparallel not in ("distance", "infinity"):
        raise ValueError("ultraparallel must be 'distance' or 'infinity'")
    for i, j, strength in bonds(gram):
        if strength < 4:
            yield i, j, Integer(order_of(strength))
        elif strength == 4 or ultraparallel == "infinity":
            yield i, j, Integer(-1)
        elif strength in ZZ and ZZ(strength).is_square():
            label = -ZZ(strength).isqrt() / 2
            yield i, j, ZZ(label) if label in ZZ else label
        else:
            from sage.rings.qqbar import AA

            yield i, j, -AA(strength).sqrt() / 2


def labelled_matrix(gram: Matrix, ultraparallel: str) -> Matrix:
    size = gram.nrows()
    entries = [[ZZ(1 if i == j else 2) for j in range(size)] for i in range(size)]
    for i, j, label in _coxeter_labels(gram, ultraparallel):
        entries[i][j] = entries[j][i] = label
    return matrix(entries)


def cartan_matrix(gram: Matrix) -> Any:
    from sage.combinat.root_system.cartan_matrix import CartanMatrix

    entries = matrix(ZZ, [2 * row / gram[i, i] for i, row in enumerate(gram.rows())])
    result = CartanMatrix(entries, index_set=tuple(range(gram.nrows())), cartan_type_check=False)
    if result.coxeter_diagram is NotImplemented:
        # CoxeterGroup needs it, and Sage 9.5 has none.
        result.coxeter_diagram = partial(coxeter_diagram, gram, (), "infinity")
    return result


def coxeter_diagram(gram: Matrix, roots: Sequence[Any], ultraparallel: str) -> Any:
    from sage.graphs.graph import Graph

    graph = Graph(gram.nrows())
    for i, j, label in _coxeter_labels(gram, ultraparallel):
        graph.add_edge(i, j, Infinity if label == -1 else label)
    graph.set_vertices(dict(enumerate(roots)))
    return graph


def polyhedron(chamber: Chamber, coordinates: Coordinates) -> Any:
    from sage.geometry.polyhedron.constructor import Polyhedron

    chamber.need_finitely_many()
    if not chamber.form.is_rational:
        # Sage needs the field with its embedding at the Lorentzian place.
        field = coordinates.field  # type: ignore[attr-defined]
        images = corner_images(chamber.walk.corners, chamber.steps)
        rays = [list(map(field.inside, coordinates.point(k.vector * g))) for k, g in images]
        return Polyhedron(rays=rays, base_ring=field.inner, backend="field")
    if chamber.form.rank == 2:
        return Polyhedron(
            rays=[
                list(coordinates.element(k.vector * g))
                for k, g in corner_images(chamber.walk.corners, chamber.steps)
            ],
            base_ring=QQ,
        )
    count = chamber.finite.n_corners(False) + chamber.finite.n_corners(True)
    size = count * (200 * chamber.form.rank + len(chamber.roots))
    memory.reserve(size, f"a polyhedron with {count} rays")
    lattice = coordinates.lattice
    form = -coordinates.factor.sign() * lattice.inner_product_matrix()
    return Polyhedron(
        ieqs=[
            [0, *(vector(QQ, list(root)) * form)]
            for root in map(coordinates.element, chamber.roots)
        ],
        eqns=[[0, *v] for v in lattice.basis_matrix().change_ring(QQ).right_kernel().basis()],
        base_ring=QQ,
    )
