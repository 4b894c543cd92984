"""Write the certificate of a verdict. docs/certificates.md describes it; verify.py checks it."""

from __future__ import annotations

from typing import Any

from . import _json
from ._algorithm import linalg
from ._algorithm.linalg import Matrix, Vector
from ._algorithm.orbits import FiniteChamber
from ._computation import Computation

FORMAT, VERSION = "sage_edgewalk certificate", 1


def _preamble(computation: Computation, reflective: bool) -> dict[str, Any]:
    stated, primes = computation.stated(), computation.prepared().roots.primes
    return {
        "format": FORMAT,
        "version": VERSION,
        "gram": stated["gram"],
        "root_norms": stated["root_norms"],
        "reflective": reflective,
        "primes": primes and _json.numbers(primes),
    }


def certificate_of_infinite_index(computation: Computation) -> dict[str, Any]:
    _, point, symmetry = computation.prepared().proof_of_infinite_volume()
    return {
        **_preamble(computation, False),
        "point": computation.coordinates.stored_vector(point),
        "symmetry": computation.coordinates.stored_isometry(symmetry),
    }


def certificate_of_finite_index(
    computation: Computation, chamber: FiniteChamber, simple_roots: list[Vector]
) -> dict[str, Any]:
    coordinates, walk = computation.coordinates, computation.prepared().walk
    symmetries: dict[Matrix, int] = {}

    def number(g: Matrix) -> int:
        g.set_immutable()
        return symmetries.setdefault(g, len(symmetries))

    index = {linalg.key(corner.vector): i for i, corner in enumerate(walk.corners)}
    corners = []
    for corner in walk.corners:
        edges = []
        # The walk keeps no edges, which saves memory when nobody asks for a certificate.
        for edge in map(corner.edge, corner.exits):
            location = walk.find(walk.far_end(edge))
            assert location is not None
            symmetry = None if location.symmetry is None else number(location.symmetry)
            edges.append([index[linalg.key(location.corner.vector)], symmetry])
        corners.append(
            {
                "vector": coordinates.stored_vector(corner.vector),
                "stabilizer": sorted(set(map(number, corner.stabilizer))),
                "edges": edges,
            }
        )
    return {
        **_preamble(computation, True),
        "simple_roots": list(map(coordinates.stored_vector, simple_roots)),
        "interior_point": coordinates.stored_vector(chamber.centre),
        "symmetries": list(map(coordinates.stored_isometry, symmetries)),
        "corners": corners,
    }
