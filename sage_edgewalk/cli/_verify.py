"""``sage-edgewalk verify``."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from typing import IO, Any

from ..reading._files import opened
from ..verify import verify_certificate
from ._lattices import heading


def _documents(file: IO[str], name: str) -> Iterator[Any]:
    """One JSON value on each line, or else one value laid out over the rest of the file."""
    for number, line in enumerate(file, 1):
        if line.strip():
            whole = line.rstrip().endswith("}")
            yield _parsed(line if whole else line + file.read(), name, number)


def _parsed(text: str, name: str, line: int) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"{name}, line {line + error.lineno - 1}: not JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError(f"{name}, line {line}: nested too deeply") from None


def run(arguments: Namespace) -> int:
    checked = failed = 0
    with opened(arguments.file) as file:
        for document in _documents(file, arguments.file):
            label = ""
            if isinstance(document, dict) and ("certificate" in document or "status" in document):
                # A line of a classification: its verdict must be the certificate's.
                label = heading(str(document.get("name", checked + 1)), "")
                claims = {key: document.get(key) for key in ("gram", "root_norms", "reflective")}
                claims.update({k: document[k] for k in ("simple_roots", "field") if k in document})
                certificate = document.get("certificate")
                document = {**certificate, **claims} if isinstance(certificate, dict) else None
            checked += 1
            try:
                if document is None:
                    raise ValueError("there is no certificate")
                verify_certificate(document, thorough=arguments.thorough)
                verdict = "reflective" if document["reflective"] else "not reflective"
                print(f"{label}valid: the lattice is {verdict}{_norms(document)}")
            except ValueError as error:
                failed += 1
                print(f"{label}{error}")
    if not checked:
        raise ValueError(f"{arguments.file} is empty")
    return 1 if failed else 0


def _norms(certificate: dict[str, Any]) -> str:
    norms = certificate["root_norms"]
    return "" if norms is None else f" for the root norms {norms}"
