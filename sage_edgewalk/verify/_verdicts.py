"""The checks for either verdict, over any ring."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any

from .._sage import need_main_thread
from ._integers import Lattice, integers, need

_FORMAT = repr("sage_edgewalk certificate")


def verify_certificate(data: Mapping[str, Any], *, thorough: bool = False) -> bool:
    r"""
    Return ``True`` if ``data`` proves its verdict, and raise ``ValueError`` if it does not.

    For a reflective lattice this proves that the roots listed bound a Coxeter polyhedron of
    finite volume. With ``thorough=True``, which is much slower, it also proves that no other
    mirror cuts that polyhedron, so that they are the simple roots.

    EXAMPLES::

        sage: from sage_edgewalk import LorentzianLattice, verify_certificate
        sage: certificate = LorentzianLattice("U + A2").weyl_chamber().certificate()
        sage: verify_certificate(certificate, thorough=True)
        True
        sage: certificate["simple_roots"][0] = [1, 5, 0, 0]
        sage: verify_certificate(certificate)
        Traceback (most recent call last):
        ...
        ValueError: the certificate is not valid: simple root 0 is not a root of an allowed norm
    """
    need_main_thread("verify_certificate()")
    need(isinstance(data, Mapping), "it is not a JSON object")
    name = repr(data.get("format"))
    need(name == _FORMAT, f"it has another format, {name[:60]} and not {_FORMAT}")
    version = repr(data.get("version"))
    need(version in ("1", "2", "3"), f"it has version {version[:40]}, not 1, 2 or 3")
    need(("field" in data) == (version == "3"), "version 3 is for a number field, and only that")
    try:
        lattice = _over_field(data) if version == "3" else Lattice(data)
        need(isinstance(data["reflective"], bool), "the verdict is neither true nor false")
        if data["reflective"]:
            _check_finite_volume(lattice, data, thorough)
        else:
            _check_infinite_symmetry(lattice, data)
    except KeyError as error:
        need(False, f"it lacks the entry {error} that its verdict needs")
    except TypeError:
        need(False, "an entry has the wrong type")
    return True


def _over_field(data: Mapping[str, Any]) -> Lattice:
    # Number fields are slow to load.
    from ._fields import FieldLattice

    return FieldLattice(data)


def _item(items: list[Any], index: Any) -> Any:
    (index,) = integers([index])
    need(0 <= index < len(items), "an index is out of range")
    return items[index]


def _check_finite_volume(lattice: Lattice, data: Mapping[str, Any], thorough: bool) -> None:
    roots, inside = lattice.matrix(data["simple_roots"]), lattice.vector(data["interior_point"])
    products = lattice.gram * roots.transpose()
    root_gram = roots * products
    for i, root in enumerate(roots.rows()):
        need(lattice.is_root(root), f"simple root {i} is not a root of an allowed norm")
        need(sum(x > 0 for x in root_gram[i].list()) == 1, f"wall {i} meets another obtusely")
    need(lattice.dot(inside, inside) < 0, "the interior point is not timelike")
    need(all(x < 0 for x in inside * products), "the interior point is not inside")

    index = {tuple(root.list()): i for i, root in enumerate(roots.rows())}
    symmetries = []
    for rows in data["symmetries"]:
        g = lattice.isometry(rows, inside)
        images = [index.get(tuple(image.list())) for image in (roots * g).rows()]
        need(None not in images, "a symmetry does not permute the simple roots")
        symmetries.append((g, images))

    corners = [lattice.vector(corner["vector"]) for corner in data["corners"]]
    need(corners, "it lists no corner")
    walls = []
    for v in corners:
        need(lattice.dot(v, v) <= 0 and lattice.dot(v, inside) < 0, "a corner is out of space")
        heights = (v * products).list()
        need(all(x <= 0 for x in heights), "a corner is outside the polyhedron")
        walls.append(frozenset(i for i, x in enumerate(heights) if not x))

    for v, here, corner in zip(corners, walls, data["corners"]):
        parts = _vertex_figure(lattice, v, roots, root_gram, sorted(here))
        edges = set()
        for target, symmetry in corner["edges"]:
            end, there = _item(corners, target), _item(walls, target)
            if symmetry is not None:
                g, images = _item(symmetries, symmetry)
                end, there = end * g, frozenset(images[i] for i in there)
            dropped = here - there
            is_edge = len(dropped) == len(parts) and all(dropped & part for part in parts)
            need(is_edge and lattice.dot(v, end) < 0, "two corners are not joined by an edge")
            edges.add(dropped)
        stabilizer = [_item(symmetries, i) for i in corner["stabilizer"]]
        need(all(v * g == v for g, _ in stabilizer), "a stabilizer moves its corner")
        queue = list(edges)
        for edge in queue:
            fresh = {frozenset(map(images.__getitem__, edge)) for _, images in stabilizer} - edges
            edges |= fresh
            queue += fresh
        need(len(edges) == prod(map(len, parts)), "an edge has no known end")

    if thorough:
        need(all(inside * g == inside for g, _ in symmetries), "a symmetry moves the point inside")
        constraints = lattice.constraint_lattices(data["primes"])
        for v in corners:
            for root in lattice.mirrors_meeting(constraints, inside, v):
                touches = lattice.dot(root, inside) and not lattice.dot(root, v)
                need(touches, f"the mirror of {root} cuts the polyhedron")


def _vertex_figure(
    lattice: Lattice, v: Any, roots: Any, root_gram: Any, here: list[int]
) -> list[set[int]]:
    """Sets of walls at a vertex, such that its edges are the ways to drop one from each."""
    dimension, rank = lattice.rank - 1, roots.matrix_from_rows(here).rank()
    if lattice.dot(v, v):
        need(len(here) == rank == dimension, "a corner lies on too few walls")
        return [set(here)]
    parts: list[set[int]] = []
    for i in here:
        joined = [part for part in parts if any(root_gram[i, j] for j in part)]
        parts = [part for part in parts if part not in joined] + [{i}.union(*joined)]
    for part in map(sorted, parts):
        affine = not root_gram.matrix_from_rows_and_columns(part, part).det()
        need(affine, "a component at a cusp is not affine")
    need(len(here) - len(parts) == dimension - 1, "a cusp lies on too few walls")
    return parts


def _check_infinite_symmetry(lattice: Lattice, data: Mapping[str, Any]) -> None:
    x = lattice.vector(data["point"])
    need(lattice.dot(x, x) < 0, "the point is not timelike")
    g = lattice.isometry(data["symmetry"], x)
    fixed = (g - 1).left_kernel().basis_matrix()
    infinite = not lattice.negative_squares(fixed * lattice.gram * fixed.transpose())
    need(infinite, "the symmetry has finite order")
    y = x * g
    for root in lattice.mirrors_meeting(lattice.constraint_lattices(data["primes"]), x, y):
        contains = lattice.dot(root, x) == lattice.dot(root, y) == 0
        need(contains, f"the mirror of {root} separates the point from its image")
