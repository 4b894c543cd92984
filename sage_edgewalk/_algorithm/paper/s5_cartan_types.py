"""Sage's Cartan types for the diagrams of simple roots ([All2021], §5)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType
from sage.graphs.digraph import DiGraph

from ..._sage import need_main_thread
from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix
from .s5_coxeter import bonds, pieces_of
from .s5_diagrams import classify, connected_parts, neighbours_of


def component_types(gram: Matrix) -> list[tuple[Any, list[int]]]:
    """For a spherical or cuspidal Gram matrix, each component's type, and its nodes in order."""
    size = gram.nrows()
    if gram.base_ring().absolute_degree() > 1:
        pieces = pieces_of(size, list(bonds(gram)))
        return _ordered([(_type_of(shape), order) for shape, order in pieces])
    neighbours = neighbours_of(size, [(i, j) for i in range(size) for j in range(i) if gram[i, j]])
    norms = gram.diagonal()
    types = []
    for part in connected_parts(range(size), neighbours):
        if gram.matrix_from_rows_and_columns(part, part).determinant():
            ((shape, order),) = classify(part, neighbours, norms)
            types.append((_type_of(shape), order))
        else:
            cartan = tuple(tuple(int(2 * gram[i, j] / norms[i]) for j in part) for i in part)
            affine_type, order = _affine_type(cartan)
            types.append((affine_type, [part[i] for i in order]))
    return _ordered(types)


def _type_of(shape: Any) -> Any:
    return CartanType([shape.letter, shape.mark if shape.letter == "I" else shape.rank])


def _ordered(types: list[tuple[Any, list[int]]]) -> list[tuple[Any, list[int]]]:
    return sorted(types, key=lambda item: (-len(item[1]), repr(item[0])))


def cartan_type(gram: Matrix) -> Any:
    types = [component for component, _ in component_types(gram)]
    if len(types) == 1:
        return types[0]
    return CartanType(types) if types else CartanType(["A", 0])


def name(gram: Matrix) -> str:
    """Such as ``B3xA1`` or ``G2~*``, in Sage's short notation."""
    names = (component._repr_(compact=True) for component, _ in component_types(gram))
    return "x".join(f"I2({own[1:]})" if own[0] == "I" else own for own in names)


def _bond_graph(cartan: Sequence[Sequence[int]]) -> Any:
    edges = [(i, j, int(a)) for i, row in enumerate(cartan) for j, a in enumerate(row) if a < 0]
    return DiGraph(edges, format="list_of_edges")


@cache
def _affine_diagrams(rank: int) -> list[tuple[Any, Any]]:
    need_main_thread("finding an affine Cartan type")
    least = {"A": 1, "B": 3, "C": 2, "D": 4}
    letters = [letter for letter in least if rank >= least[letter]]
    letters += {2: ["G"], 4: ["F"], 6: ["E"], 7: ["E"], 8: ["E"]}.get(rank, [])
    types = [CartanType([letter, rank, 1]) for letter in letters]
    types += [t.dual() for t, letter in zip(list(types), letters) if letter in "BCFG"]
    types.append(CartanType(["BC", rank, 2]))
    return [(t, _bond_graph(t.cartan_matrix().rows())) for t in types]


@lru_cache(maxsize=1024)
def _affine_type(cartan: tuple[linalg.Key, ...]) -> tuple[Any, list[int]]:
    graph = _bond_graph(cartan)
    for candidate, diagram in _affine_diagrams(len(cartan) - 1):
        same, nodes = diagram.is_isomorphic(graph, certificate=True, edge_labels=True)
        if same:
            return candidate, [nodes[i] for i in range(len(cartan))]
    raise ArithmeticError("a connected cuspidal diagram must be affine")
