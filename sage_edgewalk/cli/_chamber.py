"""``sage-edgewalk chamber``."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..chamber import WeylChamber
from ..errors import UnprovedError, WalkStopped
from ..lattice import LorentzianLattice
from . import _pictures
from ._lattices import for_each, heading, read, root_lines
from ._outputs import Outputs

_PATIENCE_SECONDS = 10.0
_PROOFS = {
    "symmetry": "this symmetry of the chamber has infinite order",
    "line": "no mirror crosses the line along which this isometry translates",
    "cusp": "the roots at the cusp that this translation fixes have too low a rank",
}


def _summary(chamber: WeylChamber, patience: float | None) -> Iterator[str]:
    yield repr(chamber)
    if not chamber.is_reflective():
        yield from _proof_lines(chamber)
        yield from _orbit_lines(chamber, patience)
        return
    roots = chamber.simple_roots()
    norms = [root.inner_product(root) for root in roots]
    counts = ", ".join(
        f"{count} of norm {norm!s}" for norm, count in sorted(Counter(norms).items())
    )
    yield (
        f"Reflective. Edges: {chamber.n_edges()}. Symmetries: {chamber.symmetry_order()}. "
        f"Orbits of corners: {len(chamber.corner_orbits())}."
    )
    if chamber.lattice().base_ring().absolute_degree() == 1 and (
        label := chamber.lattice().label()
    ):
        yield f"Label in the catalogue: {label}"
    yield f"Simple roots ({counts or 'none'}):"
    yield from root_lines(roots)


def _proof_lines(chamber: WeylChamber) -> Iterator[str]:
    try:
        proof = chamber.infinite_volume_proof()
    except WalkStopped:
        yield "Not reflective. A proof short enough to print needs a longer --timeout."
        return
    yield f"Not reflective: {_PROOFS[proof.kind]} (it acts on rows)."
    yield proof.symmetry.str()


def _orbit_lines(chamber: WeylChamber, patience: float | None) -> Iterator[str]:
    """The verdict is the command's answer, so it waits only so long for the orbits."""
    try:
        roots = chamber.simple_root_orbits(timeout=patience)
    except WalkStopped:
        yield "The orbits of simple roots take longer; run sage-edgewalk group for them."
        return
    except UnprovedError:
        yield "The orbits of simple roots are not known over a number field."
        return
    yield "One simple root from each orbit:" if roots else "There are no roots."
    yield from root_lines(roots)


def run(arguments: Namespace) -> int:
    lattices = read(arguments.input, field=arguments.field)
    outputs = Outputs(arguments, len(lattices))
    _pictures.check(arguments, lattices[0][1].rank())

    def work(arguments: Namespace, name: str, lattice: LorentzianLattice, norms: Any) -> None:
        chamber = lattice.weyl_chamber(
            norms,
            arguments.corner,
            ample=arguments.ample,
            algorithm=arguments.algorithm,
            max_corners=arguments.max_corners,
            checkpoint=arguments.checkpoint,
        )
        _report(arguments, name, chamber)
        outputs.write(chamber, partial(_pictures.plot, arguments, chamber))

    return for_each(lattices, arguments, work)


def _report(arguments: Namespace, name: str, chamber: WeylChamber) -> None:
    if (arguments.json or arguments.export == "gap") and not chamber.is_reflective():
        # The record holds the proof, and takes no timeout itself.
        chamber.infinite_volume_proof()
    if arguments.json:
        print(json.dumps({"name": name, **json.loads(chamber.to_json())}), flush=True)
    elif arguments.export == "tikz":
        print(_pictures.tikz(arguments, chamber))
    elif arguments.export:
        formats = {"coxiter": chamber.to_coxiter, "gap": chamber.to_gap}
        print(formats[arguments.export]().rstrip("\n"))
    else:
        print(heading(name, chamber.lattice()))
        for line in _summary(chamber, _PATIENCE_SECONDS if arguments.timeout is None else None):
            print(line, flush=True)
