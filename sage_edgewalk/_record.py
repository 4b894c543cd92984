"""A chamber's verdict and invariants as one JSON-ready dictionary."""

from __future__ import annotations

from typing import Any

from . import _json
from ._computation import Computation

# Counting faces takes time for each corner, which a record spends on small chambers only.
_MOST_CORNERS = 5000


def verdict_record(computation: Computation, reflective: bool | None) -> dict[str, Any]:
    stated = computation.stated()
    return {"gram": stated["gram"], "root_norms": stated["root_norms"], "reflective": reflective}


def nonreflective_record(computation: Computation) -> dict[str, Any]:
    """All that is known at the first proof of infinite volume."""
    kind, point, symmetry = computation.prepared().proof_of_infinite_volume()
    proof = {
        "kind": kind,
        "point": computation.coordinates.stored_vector(point),
        "symmetry": computation.coordinates.stored_isometry(symmetry),
    }
    return {**verdict_record(computation, False), "finite_volume": False, "proof": proof}


def chamber_record(chamber: Any) -> dict[str, Any]:
    """Vectors are in the basis of ``gram``. A key is absent where its value is not proved."""
    coordinates = chamber._coordinates
    record = verdict_record(chamber._computation, chamber.is_reflective())
    record["finite_volume"] = chamber.has_finite_volume()
    record["symmetry_type"] = chamber.symmetry_type()
    if chamber.is_complete():
        record["corner_orbits"] = len(chamber._walk.corners)
    if chamber.is_reflective():
        norms = [chamber._form.norm(root) * abs(coordinates.factor) for root in chamber._roots]
        record.update(
            n_simple=len(norms),
            norms=_json.numbers(sorted(norms)),
            ordinary_corners=int(chamber.n_ordinary_corners()),
            ideal_corners=int(chamber.n_ideal_corners()),
            edges=int(chamber.n_edges()),
            symmetry_order=int(chamber.symmetry_order()),
            simple_roots=list(map(coordinates.stored_vector, chamber._roots)),
        )
        corners = record["ordinary_corners"] + record["ideal_corners"]
        if chamber.has_finite_volume() and corners <= _MOST_CORNERS:
            record["f_vector"] = _json.numbers(chamber.f_vector())
            record["euler_characteristic"] = str(chamber.euler_characteristic())
    else:
        record.update(nonreflective_record(chamber._computation))
    return record
