"""
The work on the whole group, as JSON in the lattice's own basis: its hull, Borcherds' tiles and
the frames. docs/formats.md has the format.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Vector
from .._stopping import budget
from . import integers
from .basis import Basis
from .checkpoint import Stored

if TYPE_CHECKING:
    from .._algorithm.conway.cells import ConwayTiling
    from .._algorithm.group.isometries import Isometries
    from .._algorithm.tiling.tiles import Tile, Tiling


def part_of(state: Stored) -> Stored:
    """With the version that it needs."""
    part = {key: state[key] for key in ("hull", "tilings", "frames") if state.get(key)}
    return part and {**part, "version": 2 if list(part) == ["hull"] else 3}


def progress(whole: Isometries) -> int:
    tiles = sum(len(tiling.tiles) + tiling.explored for tiling in whole.conway.values())
    return len(whole.hull.tiles) + tiles + len(whole.frames_found())


def stored_progress(state: Stored) -> int:
    tiles = sum(len(tiling["vertices"]) + tiling["explored"] for tiling in state.get("tilings", ()))
    hull, frames = state.get("hull", {}), state.get("frames", {})
    return len(hull.get("vertices", ())) + tiles + len(frames.get("vectors", ()))


def findings(whole: Isometries, basis: Basis) -> Stored:
    whole.hull.write_links()
    state: Stored = {
        "hull": whole.hull.tiles and _stored_tiles(whole.hull, basis, lambda _: {}),
        "tilings": [_stored_conway(*item, basis) for item in whole.conway.items() if item[1].tiles],
    }
    if (vectors := whole.frames_found()) and whole.splittings:
        stored = list(map(basis.stored_vector, vectors))
        state["frames"] = {"vectors": stored, "neighbours": whole.splittings.attempts}
    return part_of(state)


def _stored_conway(all_roots: bool, tiling: ConwayTiling, basis: Basis) -> Stored:
    return {
        "all_roots": all_roots,
        "unimodular": integers.rows(tiling.embedding.unimodular.gram),
        "projections": integers.rows(basis.to_basis(tiling.embedding.outward)),
        "interior_point": basis.stored_vector(tiling.inside),
        "explored": tiling.explored,
        **_stored_tiles(tiling, basis, lambda index: tiling.cells[index]._asdict()),
    }


def _stored_tiles(
    tiling: Tiling, basis: Basis, more: Callable[[int], dict[str, list[Vector]]]
) -> Stored:
    numbers: dict[int, int] = {}
    constraints: list[list[int | str]] = []

    def number(v: Vector) -> int:
        if id(v) not in numbers:
            numbers[id(v)] = len(constraints)
            constraints.append(basis.stored_vector(v))
        return numbers[id(v)]

    def vertex(index: int, tile: Tile) -> Stored:
        lists = {"roots": tile.roots, "vectors": tile.vectors, **more(index)}
        return {
            "point": basis.stored_vector(tile.point),
            **{name: list(map(number, vectors)) for name, vectors in lists.items()},
            "stabilizer": tile.stabilizer,
            "exits": integers.rows(basis.to_basis(tile.exits)),
            "links": [list(tile.links.get(i, ())) for i in range(tile.exits.nrows())],
        }

    vertices = [vertex(*pair) for pair in enumerate(tiling.tiles)]
    symmetries = list(map(basis.stored_isometry, tiling.symmetries))
    return {"constraints": constraints, "symmetries": symmetries, "vertices": vertices}


def restore(whole: Isometries, basis: Basis, state: Stored) -> None:
    """Before any other work. After an interruption, it may be called again."""
    if "hull" in state:
        for tile, _ in _restored_tiles(whole.hull, basis, state["hull"], []):
            whole.hull.append(tile)
    for stored in state.get("tilings", ()):
        _restore_conway(whole, basis, stored)
    if "frames" in state and (splittings := whole.splittings):
        for entries in state["frames"]["vectors"][len(splittings.found()) :]:
            budget.check()
            splittings.include(basis.restored_vector(entries))
        splittings.attempts = state["frames"]["neighbours"]


def _restore_conway(whole: Isometries, basis: Basis, stored: Stored) -> None:
    from .._algorithm.conway.cells import Cell
    from .._algorithm.conway.embedding import Embedding

    if (all_roots := stored["all_roots"]) not in whole.conway:
        unimodular = [list(map(integers.integer, row)) for row in stored["unimodular"]]
        outward = linalg.matrix(list(map(basis.restored_vector, stored["projections"])))
        whole.embed(all_roots, Embedding(basis.gram, linalg.from_rows(unimodular), outward))
    tiling = whole.conway[all_roots]
    tiling.inside = basis.restored_vector(stored["interior_point"])
    for tile, lists in _restored_tiles(tiling, basis, stored, Cell._fields):
        tiling.append(tile, Cell(*lists))
    tiling.explored = stored["explored"]


def _restored_tiles(
    tiling: Tiling, basis: Basis, stored: Stored, more: Iterable[str]
) -> Iterator[tuple[Tile, list[list[Vector]]]]:
    """Those that the tiling lacks."""
    from .._algorithm.tiling.tiles import Tile

    for rows in stored["symmetries"][len(tiling.symmetries) :]:
        budget.check()
        tiling.append_symmetry(basis.restored_isometry(rows))
    constraint = cache(lambda i: basis.restored_vector(stored["constraints"][i]))
    for vertex in stored["vertices"][len(tiling.tiles) :]:
        budget.check()
        names = "roots", "vectors", *more
        roots, vectors, *lists = (list(map(constraint, vertex[name])) for name in names)
        exits = list(map(basis.restored_vector, vertex["exits"]))
        stacked = linalg.matrix(exits) if exits else linalg.identity(tiling.roots.rank)[:0]
        links = {i: (link[0], link[1]) for i, link in enumerate(vertex["links"]) if link}
        point = basis.restored_vector(vertex["point"])
        yield Tile(point, roots, vectors, list(vertex["stabilizer"]), stacked, links), lists
