"""The main columns of the results, as a CSV file for a spreadsheet."""

from __future__ import annotations

import codecs
import csv
import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from .._storage import files
from ._sandbox import Job

_COLUMNS = ["name", "status", "reflective", "n_simple", "ordinary_corners", "ideal_corners"]
_COLUMNS += ["edges", "symmetry_order", "symmetry_type", "corner_orbits", "euler_characteristic"]
_COLUMNS += ["norms", "root_norms", "gram", "error"]


def _is_table(file: IO[bytes]) -> bool:
    heading = file.readline(1000).removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n")
    return heading == ",".join(_COLUMNS).encode()


KIND = files.Kind(_is_table, "was not written by sage-edgewalk classify as a CSV file")


def _cell(key: str, value: Any) -> str:
    if key in ("name", "error") and value:
        # A spreadsheet would take these for the start of a formula.
        return "'" * (value.lstrip()[:1] in tuple("=+-@") or value[0] in "\t\r\n") + value
    return (
        ""
        if value is None
        else value
        if key != "gram" and isinstance(value, str)
        else json.dumps(value)
    )


def write_csv(path: Path, records: Iterable[Job]) -> None:
    with files.output(path, KIND) as raw:
        text = io.TextIOWrapper(raw, "utf-8-sig", errors="backslashreplace", newline="")
        writer = csv.writer(text)
        writer.writerow(_COLUMNS)
        for record in records:
            # Over a number field, the cell of the lattice names that too.
            own = {key: record[key] for key in ("field", "gram") if key in record}
            cells = {**record, "gram": own} if "field" in own else record
            writer.writerow([_cell(key, cells.get(key)) for key in _COLUMNS])
        text.detach()
