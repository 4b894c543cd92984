"""``sage-edgewalk chamber``."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from .._json import write_atomically
from .._record import chamber_record
from ..chamber import WeylChamber
from ..lattice import LorentzianLattice

_PROOFS = {
    "symmetry": "this symmetry of the chamber has infinite order",
    "line": "no mirror crosses the line along which this isometry translates",
    "cusp": "the roots at the cusp that this translation fixes have too low a rank",
}


def _summary(chamber: WeylChamber) -> Iterator[str]:
    yield repr(chamber)
    if not chamber.is_reflective():
        proof = chamber.infinite_volume_proof()
        yield f"Not reflective: {_PROOFS[proof.kind]} (it acts on rows)."
        yield proof.symmetry.str()
        return
    roots = chamber.simple_roots()
    norms = [root.inner_product(root) for root in roots]
    counts = ", ".join(f"{count} of norm {norm}" for norm, count in sorted(Counter(norms).items()))
    yield (
        f"Reflective. Edges: {chamber.n_edges()}. Symmetries: {chamber.symmetry_order()}. "
        f"Orbits of corners: {len(chamber.corner_orbits())}."
    )
    yield f"Simple roots ({counts or 'none'}):"
    width = max((len(str(norm)) for norm in norms), default=0)
    for norm, root in zip(norms, roots):
        yield f"  norm {norm!s:>{width}}  {root}"


def run(arguments: Namespace) -> int:
    if arguments.plot and Path(arguments.plot).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"the picture {arguments.plot} must end in .png, .svg or .pdf")
    lattice = LorentzianLattice(arguments.input)
    chamber = lattice.weyl_chamber(
        arguments.root_norms,
        arguments.corner,
        ample=arguments.ample,
        algorithm=arguments.algorithm,
        timeout=arguments.timeout,
        max_corners=arguments.max_corners,
        checkpoint=arguments.checkpoint,
    )
    if arguments.certificate:
        write_atomically(Path(arguments.certificate), json.dumps(chamber.certificate()) + "\n")
    if arguments.json:
        print(json.dumps({"name": arguments.input, **chamber_record(chamber)}))
    elif arguments.export:
        formats = {"coxiter": chamber.to_coxiter, "gap": chamber.to_gap, "tikz": chamber._latex_}
        print(formats[arguments.export]().rstrip("\n"))
    else:
        print(f"{arguments.input}: {lattice}", *_summary(chamber), sep="\n")
    if arguments.plot:
        chamber.plot(arguments.plot_kind).save(arguments.plot)
    return 0
