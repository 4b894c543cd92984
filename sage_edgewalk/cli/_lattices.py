"""What the commands share: the lattices of an argument, and lines about their roots."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.rings.integer_ring import ZZ

from .._computation.limits import shared_timeout
from ..lattice import LorentzianLattice
from ..reading._entries import Entry
from ..reading._files import opened
from ..reading._lattices import lattices_of
from ..reading._text import entries_in, entries_in_text


def read(
    source: str, make: Callable[[Any], Any] = LorentzianLattice, field: Any = None
) -> list[tuple[Entry, Any]]:
    """A file if there is one of that name, and else the text itself."""
    if source == "-" or os.path.exists(source):
        with opened(source) as file:
            return list(
                lattices_of(
                    entries_in(file, field), "standard input" if source == "-" else source, make
                )
            )
    if re.fullmatch(r"[^\n<\[{]*\.[A-Za-z]+|[~.]*/[^\n]*", source):
        raise ValueError(f"there is no file {source}")
    # Under an ASCII locale, Python leaves the bytes of an argument undecoded.
    source = re.sub(
        "[\udc80-\udcff]+", lambda m: os.fsencode(m[0]).decode(errors="replace"), source
    )
    return list(
        lattices_of(entries_in_text(source, field), "the argument" if "\n" in source else "", make)
    )


def for_each(
    lattices: list[tuple[Entry, Any]], arguments: Namespace, work: Callable[..., int | None]
) -> int:
    """``work(arguments, name, lattice, root_norms)``, within one timeout each; the worst status."""
    status, chosen = 0, getattr(arguments, "root_norms", None)
    for number, (entry, lattice) in enumerate(lattices, 1):
        name = entry.name or (entry.data if isinstance(entry.data, str) else f"lattice {number}")
        norms = entry.root_norms if chosen is None else chosen
        with shared_timeout(arguments.timeout):
            status = max(status, work(arguments, name, lattice, norms) or 0)
    return status


def heading(name: str, subject: object) -> str:
    return "".join(c if c.isprintable() else "?" for c in name) + f": {subject}"


def root_lines(roots: Sequence[Any]) -> Iterator[str]:
    norms = [str(root.inner_product(root)) for root in roots]
    width = max(map(len, norms), default=0)
    return (f"  norm {norm:>{width}}  {root}" for norm, root in zip(norms, roots))


def matrices_of(group: Any) -> list[Any]:
    return [g.matrix().change_ring(ZZ) for g in group.gens()]
