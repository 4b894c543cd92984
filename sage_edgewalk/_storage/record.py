"""A chamber's verdict and invariants as one JSON-ready dictionary."""

from __future__ import annotations

from .._algorithm.chamber import Chamber
from .._algorithm.paper.s9_edge import Obstruction
from . import integers
from .basis import Basis
from .checkpoint import Stored

# Counting faces takes time for each corner, which a record spends on small chambers only.
_MOST_CORNERS = 5000


def verdict_record(question: Stored, reflective: bool | None) -> Stored:
    stated: Stored = {
        key: question[key] for key in ("field", "gram", "root_norms") if key in question
    }
    return {**stated, "reflective": reflective}


def nonreflective_record(question: Stored, basis: Basis, proof: Obstruction) -> Stored:
    """All that is known at the first proof of infinite volume."""
    stored = basis.stored_proof(proof)
    return {**verdict_record(question, False), "finite_volume": False, "proof": stored}


def chamber_record(question: Stored, basis: Basis, chamber: Chamber) -> Stored:
    """Vectors are in the basis of ``gram``. A key is absent where its value is not proved."""
    record = verdict_record(question, chamber.is_reflective())
    record["finite_volume"] = chamber.has_finite_volume()
    record["symmetry_type"] = chamber.survey.kind
    if chamber.survey.is_whole():
        record["corner_orbits"] = len(chamber.walk.corners)
    if not chamber.is_reflective():
        return {**record, **nonreflective_record(question, basis, chamber.proof_of_infinite_volume)}
    finite = chamber.finite
    norms = [chamber.form.norm(root) * abs(basis.factor) for root in chamber.roots]
    record.update(
        n_simple=len(norms),
        norms=basis.stored_numbers(sorted(norms)),
        ordinary_corners=int(finite.n_corners(ideal=False)),
        ideal_corners=int(finite.n_corners(ideal=True)),
        edges=int(finite.n_edges()),
        symmetry_order=int(finite.order),
        simple_roots=list(map(basis.stored_vector, chamber.roots)),
    )
    corners = record["ordinary_corners"] + record["ideal_corners"]
    if chamber.has_finite_volume() and corners <= _MOST_CORNERS:
        record["f_vector"] = integers.numbers(chamber.sums.f_vector())
        record["euler_characteristic"] = str(chamber.sums.euler_characteristic())
    return record
