"""The process that classifies: one job in on standard input, one result out, each a JSON line."""

from __future__ import annotations

import json
import os
import re
import sys
import warnings
from fractions import Fraction
from functools import partial
from typing import Any

from .._algorithm.walk.survey import Survey
from .._computation.coordinates import Given
from .._computation.limits import Limits
from .._computation.question import Question, facing, signed_norms
from .._computation.running import Computation
from .._storage.certificate import certificate_of_infinite_index
from .._storage.record import nonreflective_record, verdict_record
from ..chamber._orbits import orbit_record
from ..errors import OutOfMemory, WalkStopped
from ..reading import _exact
from ..reading._objects import any_gram_of, is_over_field, sign_of


def _numbers(values: list[Any]) -> list[Any]:
    return [
        Fraction(x) if isinstance(x, str) and re.fullmatch("[-0-9/]+", x) else x for x in values
    ]


def _question(job: dict[str, Any]) -> tuple[Given, Question]:
    data, norms = job["lattice"], job["root_norms"]
    is_plain = isinstance(data, str) or "field" in job
    gram = any_gram_of(data if is_plain else list(map(_numbers, data)), job.get("field"))
    if is_over_field(gram):
        from .._computation.fields import FieldGiven

        over_field = FieldGiven.checked(gram, stacklevel=1)
        return over_field, Question.checked(over_field, norms)
    gram = _exact.made_integral(gram, stacklevel=1)
    given = Given(gram, sign_of(gram, data))
    norms = signed_norms(None if norms is None else _numbers(norms))
    given = facing(given, norms)
    return given, Question.checked(given, norms)


def fault(job: dict[str, Any]) -> str | None:
    """The ``error`` of the job's record, if that is invalid."""
    if job["error"]:
        return job["where"] + job["error"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            _question(job)
        except (ValueError, TypeError) as error:
            return job["where"] + str(error)
    return None


def classified(job: dict[str, Any]) -> dict[str, Any]:
    """The fields of one record. A job holds the lattice and the options."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            given, question = _question(job)
        except (ValueError, TypeError) as error:
            return {"status": "invalid", "error": job["where"] + str(error)}
    remarks = [str(warning.message) for warning in caught if warning.category is UserWarning]
    notes = {"warning": remarks[0]} if remarks else {}
    computation = Computation(given, question)

    with_orbits = job.get("orbits", False)

    def fields(survey: Survey) -> dict[str, Any]:
        if survey.decide() or job["complete"] or with_orbits:
            survey.complete()
            record, certificate = computation.record(), computation.certificate
        else:
            question, basis = computation.stated(), computation.coordinates
            proof = survey.proof_of_infinite_volume(basis.size)
            record = nonreflective_record(question, basis, proof)
            certificate = partial(certificate_of_infinite_index, question, basis, survey, proof)
        return {**record, "certificate": certificate()} if job["certificates"] else record

    try:
        limits = Limits.checked(job["timeout"], progress=False)
        record = computation.run(fields, limits)
        if with_orbits and given.is_rational:
            record.update(orbit_record(computation, limits))
        return {"status": "ok", **notes, **record}
    except OutOfMemory:
        raise
    except WalkStopped as stop:
        cause = re.sub(r"=\S+", f"={job['timeout']}", str(stop).partition(";")[0], count=1)
        return {
            "status": "timeout",
            "error": cause,
            **notes,
            **verdict_record(computation.stated(), None),
        }


def main() -> None:
    results = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    results.write("ready\n")
    for line in sys.stdin:
        try:
            fields = classified(json.loads(line))
        except Exception as error:
            fields = {"status": "crashed", "error": f"{type(error).__name__}: {error}"[:500]}
        results.write(json.dumps(fields) + "\n")
