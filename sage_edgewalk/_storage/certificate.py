"""Write the certificate of a verdict. docs/certificates.md describes it; verify/ checks it."""

from __future__ import annotations

import json
import re
from typing import IO

from .._algorithm.arithmetic import linalg
from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.chamber import Chamber
from .._algorithm.paper.s9_edge import Obstruction
from .._algorithm.walk.survey import Survey
from . import integers
from .basis import Basis
from .checkpoint import Stored, has_negative_roots
from .files import Kind
from .record import verdict_record

FORMAT = "sage_edgewalk certificate"


def _is_certificate(file: IO[bytes]) -> bool:
    """One alone: a file that collects several is of another kind."""
    start = file.read(200)
    if not re.match(rb'\s*{\s*"format"\s*:\s*"%s"' % FORMAT.encode(), start):
        return False
    try:
        json.loads(start + file.read())
    except (ValueError, RecursionError):
        return False
    return True


KIND = Kind(_is_certificate, "is not an earlier certificate")


def _preamble(question: Stored, survey: Survey, reflective: bool) -> Stored:
    primes = survey.roots.primes
    return {
        "format": FORMAT,
        "version": 3 if "field" in question else 2 if has_negative_roots(question) else 1,
        **verdict_record(question, reflective),
        "primes": primes and integers.numbers(primes),
    }


def certificate_of_infinite_index(
    question: Stored, basis: Basis, survey: Survey, proof: Obstruction
) -> Stored:
    stored = basis.stored_proof(proof)
    return {**_preamble(question, survey, False), **{k: stored[k] for k in ("point", "symmetry")}}


def certificate_of(question: Stored, basis: Basis, chamber: Chamber) -> Stored:
    if not chamber.is_reflective():
        return certificate_of_infinite_index(
            question, basis, chamber.survey, chamber.proof_of_infinite_volume
        )
    walk = chamber.walk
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
                "vector": basis.stored_vector(corner.vector),
                "stabilizer": sorted(set(map(number, corner.stabilizer))),
                "edges": edges,
            }
        )
    return {
        **_preamble(question, chamber.survey, True),
        "simple_roots": list(map(basis.stored_vector, chamber.roots)),
        "interior_point": basis.stored_vector(chamber.inside()),
        "symmetries": list(map(basis.stored_isometry, symmetries)),
        "corners": corners,
    }
