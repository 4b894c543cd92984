"""The Coxeter diagram modulo the symmetries, from the edgewalk or from the whole group."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from .._algorithm.paper.s5_coxeter import order_of
from .._computation.limits import Limits
from .._computation.running import Computation

if TYPE_CHECKING:
    from .._algorithm.group.quotient import Quotient


def quotient(computation: Computation, limits: Limits) -> Quotient:
    from .._algorithm.group.quotient import (
        Quotient,
        elementary_quotient,
        finite_quotient,
        tiled_quotient,
    )

    chamber = computation.chamber()
    if not chamber.form.norms:
        return Quotient([], [])
    if not chamber.survey.is_whole():
        return computation.with_whole_chamber(lambda w: tiled_quotient(w, chamber.form), limits)
    method = finite_quotient if chamber.is_reflective() else elementary_quotient
    return computation.limited(lambda: method(chamber), limits.unsaved())


def graph(computation: Computation, limits: Limits) -> Any:
    from sage.graphs.graph import Graph

    roots, bonds, _ = quotient(computation, limits)
    result = Graph(len(roots), loops=True, multiedges=True)
    result.add_edges((i, j, Integer(order_of(strength)) or Infinity) for i, j, strength in bonds)
    result.set_vertices(dict(enumerate(map(computation.coordinates.element, roots))))
    return result
