"""``sage-edgewalk chamber``."""

from __future__ import annotations

import json
import os
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from .._storage.files import write_atomically
from ..chamber import WeylChamber
from ..lattice import LorentzianLattice
from ..reading._entries import Entry
from ..reading._files import opened
from ..reading._lattices import lattices_of
from ..reading._text import entries_in, entries_in_text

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
    counts = ", ".join(
        f"{count} of norm {norm!s}" for norm, count in sorted(Counter(norms).items())
    )
    yield (
        f"Reflective. Edges: {chamber.n_edges()}. Symmetries: {chamber.symmetry_order()}. "
        f"Orbits of corners: {len(chamber.corner_orbits())}."
    )
    yield f"Simple roots ({counts or 'none'}):"
    width = max((len(str(norm)) for norm in norms), default=0)
    for norm, root in zip(norms, roots):
        yield f"  norm {norm!s:>{width}}  {root}"


def _read(source: str) -> list[tuple[Entry, LorentzianLattice]]:
    """A file if there is one of that name, and else the text itself."""
    if source == "-" or os.path.exists(source):
        with opened(source) as file:
            return list(
                lattices_of(entries_in(file), "standard input" if source == "-" else source)
            )
    if re.fullmatch(r"[^\n<\[{]*\.[A-Za-z]+|[~.]*/[^\n]*", source):
        raise ValueError(f"there is no file {source}")
    return list(lattices_of(entries_in_text(source), "the argument" if "\n" in source else ""))


def run(arguments: Namespace) -> int:
    if arguments.plot and Path(arguments.plot).suffix not in (".png", ".svg", ".pdf"):
        raise ValueError(f"the picture {arguments.plot} must end in .png, .svg or .pdf")
    lattices = _read(arguments.input)
    taken = {Path(arguments.input[:255]).resolve()}
    for option in ("checkpoint", "certificate", "plot"):
        path = getattr(arguments, option)
        if path and len(lattices) > 1:
            raise ValueError(f"--{option} needs one lattice, and the input has {len(lattices)}")
        if path and not Path(path).resolve().parent.is_dir():
            raise ValueError(f"the folder of {path} does not exist")
        if path and Path(path).resolve() in taken:
            raise ValueError(f"--{option} would overwrite the input or another output")
        taken |= {Path(path).resolve()} if path else set()
    for number, (entry, lattice) in enumerate(lattices, 1):
        name = entry.name or (entry.data if isinstance(entry.data, str) else f"lattice {number}")
        norms = entry.root_norms if arguments.root_norms is None else arguments.root_norms
        chamber = lattice.weyl_chamber(
            norms,
            arguments.corner,
            ample=arguments.ample,
            algorithm=arguments.algorithm,
            timeout=arguments.timeout,
            max_corners=arguments.max_corners,
            checkpoint=arguments.checkpoint,
        )
        _report(arguments, name, chamber)
    return 0


def _report(arguments: Namespace, name: str, chamber: WeylChamber) -> None:
    if arguments.json:
        print(json.dumps({"name": name, **json.loads(chamber.to_json())}), flush=True)
    elif arguments.export:
        formats = {"coxiter": chamber.to_coxiter, "gap": chamber.to_gap, "tikz": chamber._latex_}
        print(formats[arguments.export]().rstrip("\n"))
    else:
        printable = "".join(c if c.isprintable() else "?" for c in name)
        print(f"{printable}: {chamber.lattice()}", *_summary(chamber), sep="\n", flush=True)
    if arguments.certificate:
        write_atomically(Path(arguments.certificate), json.dumps(chamber.certificate()) + "\n")
    if arguments.plot:
        chamber.plot(arguments.plot_kind).save(arguments.plot)
