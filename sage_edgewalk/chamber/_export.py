"""A chamber as text for other programs."""

from __future__ import annotations

import json
from typing import Any

from .._record import chamber_record
from ._core import ChamberCore
from ._coxeter import bonds


def _gap(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return "[" + ", ".join(map(_gap, value)) + "]"
    if isinstance(value, dict):
        return "rec(\n" + ",\n".join(f"  {k} := {_gap(v)}" for k, v in value.items()) + ")"
    # Long integers and fractions are strings in a record, and numbers in GAP.
    is_word = isinstance(value, str) and value[0].isalpha()
    return "fail" if value is None else json.dumps(value) if is_word else str(value)


class ExportMethods(ChamberCore):
    def to_coxiter(self) -> str:
        r"""
        Return the Coxeter diagram in the graph format of R. Guglielmetti's CoxIter.

        Nodes count from 1. The weight 0 is a bold edge, and 1 a dotted one.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: print(LorentzianLattice("I(2,1)").weyl_chamber().to_coxiter())
            3 2
            1 2 4
            1 3 0
        """
        weights = {1: 3, 2: 4, 3: 6, 4: 0}
        edges = [
            f"{i + 1} {j + 1} {weights.get(s, 1)}" for i, j, s in sorted(bonds(self._root_gram))
        ]
        return "\n".join([f"{len(self._roots)} {self.dimension()}", *edges, ""])

    def to_gap(self) -> str:
        r"""
        Return the record of :meth:`to_json` as a file for GAP's ``ReadAsFunction``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: print(LorentzianLattice("U + A1").weyl_chamber().to_gap())
            return rec(
              gram := [[0, 1, 0], [1, 0, 0], [0, 0, 2]],
              root_norms := fail,
              reflective := true,
            ...
        """
        return f"return {_gap(chamber_record(self))};\n"

    def to_json(self) -> str:
        r"""
        Return the verdict, the invariants, and the simple roots or the proof, as one line of JSON.

        EXAMPLES::

            sage: import json
            sage: from sage_edgewalk import LorentzianLattice
            sage: record = json.loads(LorentzianLattice("U + A1").weyl_chamber().to_json())
            sage: record["norms"], record["f_vector"], record["euler_characteristic"]
            ([2, 2, 2], [3, 3], '-1/12')
        """
        return json.dumps(chamber_record(self))
