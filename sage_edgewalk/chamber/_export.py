"""A chamber as text for other programs."""

from __future__ import annotations

import json
from typing import Any

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.paper.s5_coxeter import bonds, order_of


def gap_function(record: dict[str, Any]) -> str:
    """Over a number field, ``x`` is its generator."""
    if "field" not in record:
        return f"return {gap(record)};\n"
    start = 'local x, K;\nx := Indeterminate(Rationals, "x");\n'
    start += f"K := AlgebraicExtension(Rationals, {record['field']});\n"
    start += "x := RootOfDefiningPolynomial(K);\n"
    numbers = {"gram", "root_norms", "norms", "simple_roots", "point", "symmetry"}

    def in_field(own: dict[str, Any]) -> dict[str, Any]:
        return {
            key: _Code(gap(_coded(value)) + " * One(K)") if value and key in numbers else value
            for key, value in own.items()
        }

    proof = {"proof": in_field(record["proof"])} if "proof" in record else {}
    return f"{start}return {gap({**in_field(record), **proof, 'field': _Code('K')})};\n"


class _Code(str):
    pass


def _coded(value: Any) -> Any:
    return list(map(_coded, value)) if isinstance(value, list) else _Code(value)


def gap(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return "[" + ", ".join(map(gap, value)) + "]"
    if isinstance(value, dict):
        return "rec(\n" + ",\n".join(f"  {k} := {gap(v)}" for k, v in value.items()) + ")"
    # Long integers and fractions are strings in a record, and numbers in GAP.
    is_word = type(value) is str and value[0].isalpha()
    return "fail" if value is None else json.dumps(value) if is_word else str(value)


def coxiter(gram: Matrix, dimension: int) -> str:
    edges = [f"{i + 1} {j + 1} {order_of(s) if s <= 4 else 1}" for i, j, s in sorted(bonds(gram))]
    return "\n".join([f"{gram.nrows()} {dimension}", *edges, ""])
