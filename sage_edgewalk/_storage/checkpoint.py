"""
What a walk has found, as JSON in the lattice's own basis: checkpoints and saved chambers.

docs/formats.md describes the format. It records the mathematics alone, not how it was found.
"""

from __future__ import annotations

import hashlib
import json
from pathlib import Path
from typing import Any

from .._algorithm.paper.s9_edge import Obstruction, arrival_with
from .._algorithm.walk.survey import Survey
from .._stopping import budget
from ..errors import CheckpointError
from . import files, integers
from .basis import Basis

FORMAT = "sage_edgewalk walk"
# The second adds the hull and negative norms, and the third Borcherds' tiles and frames. The fourth
# is for number fields. The least one that suffices is written.
VERSIONS = 1, 2, 3, 4

Stored = dict[str, Any]


def findings(survey: Survey, basis: Basis) -> Stored:
    vector, isometry = basis.stored_vector, basis.stored_isometry
    walk, proof = survey.walk, survey.obstruction
    return {
        "primes": survey.roots.primes and integers.numbers(survey.roots.primes),
        "corners": [
            {"vector": vector(corner.vector), "roots": list(map(vector, corner.frames[0].roots))}
            for corner in walk.corners
        ],
        "explored": walk.explored,
        "symmetries": list(map(isometry, walk.symmetries.generators)),
        "interior_point": None if survey.inside is None else vector(survey.inside),
        "obstruction": proof and basis.stored_proof(proof),
        "cornerless": survey.cornerless,
    }


def restore(survey: Survey, basis: Basis, found: Stored) -> None:
    """Put ``found`` into a survey. After an interruption, it may be called again."""

    vector, isometry = basis.restored_vector, basis.restored_isometry
    walk, roots = survey.walk, survey.roots
    for g in found["symmetries"]:
        budget.check()
        walk.symmetries.add(isometry(g))
    for corner in found["corners"][len(walk.corners) :]:
        budget.check()
        walk.visit(
            arrival_with(roots, vector(corner["vector"]), list(map(vector, corner["roots"])))
        )
    walk.explored = found["explored"]
    survey.is_settled = bool(walk.corners) and walk.is_finished()
    if found["interior_point"] is not None:
        survey.inside = vector(found["interior_point"])
    if proof := found["obstruction"]:
        point, symmetry = vector(proof["point"]), isometry(proof["symmetry"])
        survey.obstruction = Obstruction(proof["kind"], point, symmetry)
    survey.cornerless = found["cornerless"]


def has_negative_roots(question: Stored) -> bool:
    return any(integers.integer(norm) < 0 for norm in question["root_norms"] or [])


def check_version(state: Stored, source: str) -> None:
    if state.get("version") not in VERSIONS:
        raise CheckpointError(
            f"{source} has format version {state.get('version')!r}, and this release reads "
            f"up to version {VERSIONS[-1]}; upgrade sage_edgewalk"
        )


def _digest(state: Stored) -> str:
    text = json.dumps(state, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def write_checkpoint(path: Path, state: Stored) -> None:
    text = json.dumps({**state, "sha256": _digest(state)}, separators=(",", ":"))
    with files.replacing(path) as file:
        file.write(text.encode() + b"\n")


def check_path(path: Path) -> None:
    """Refuse what is no checkpoint, for calls that work for long before they read theirs."""
    start = json.dumps({"format": FORMAT}, separators=(",", ":"))[:-1].encode()
    if _content(path, len(start)) != start:
        read_checkpoint(path, {})


def _content(path: Path, size: int = -1) -> bytes:
    try:
        if not files.has_content(path):
            files.check_writable(path)
            return b""
        with open(path, "rb") as file:
            return file.read(size)
    except ValueError as error:
        raise CheckpointError(f"no checkpoint can be kept: {error}") from None
    except OSError as error:
        raise CheckpointError(f"the checkpoint {path} cannot be read: {error.strerror}") from None


def read_checkpoint(path: Path, question: Stored) -> Stored | None:
    """The state in the file, or None if there is none yet."""
    name = f"the checkpoint {path}"
    untouched = "; the file is untouched, so remove it or give another path"
    content = _content(path)
    if not content:
        return None
    try:
        state = json.loads(content)
    except (ValueError, RecursionError):
        raise CheckpointError(f"{name} is damaged: it is not valid JSON{untouched}") from None
    if not isinstance(state, dict) or state.get("format") != FORMAT:
        raise CheckpointError(f"{name} was not written by sage_edgewalk{untouched}")
    check_version(state, name)
    if state.pop("sha256", None) != _digest(state):
        raise CheckpointError(f"{name} is damaged: its checksum is wrong{untouched}")
    for key, value in question.items():
        if state.get(key) != value:
            what = "another lattice" if key in ("gram", "field") else f"another value of {key}"
            raise CheckpointError(f"{name} is for {what}{untouched}")
    return state
