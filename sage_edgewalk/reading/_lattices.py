"""Lattices from files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .._types import FieldLike
from ..lattice import LorentzianLattice
from ._entries import Entry
from ._files import Source, opened
from ._text import entries_in


def _naming(source: str, entries: Iterator[Entry]) -> Iterator[Entry]:
    """Some faults end the reading, and give only their line."""
    try:
        yield from entries
    except ValueError as error:
        raise ValueError(f"{source}, {error}" if source else error) from None


def lattices_of(
    entries: Iterator[Entry], source: str, make: Callable[[Any], Any] = LorentzianLattice
) -> Iterator[tuple[Entry, Any]]:
    for entry in _naming(source, entries):
        try:
            if entry.error:
                raise ValueError(entry.error)
            lattice = make(entry.data)
        except ValueError as error:
            raise ValueError(f"{source}, line {entry.line}: {error}" if source else error) from None
        yield entry, lattice


def read_lattices(path: Source, field: FieldLike | None = None) -> list[LorentzianLattice]:
    r"""
    Return the lattices in a file, or in standard input if ``path`` is ``"-"``.

    The file may hold rows of numbers, matrices as most computer algebra systems and LaTeX write
    them, CSV, JSON or names. Nothing in it is evaluated. An error gives the line and the cause.
    ``field`` is the totally real field of those lattices that name none.

    EXAMPLES::

        sage: from sage_edgewalk import read_lattices
        sage: path = tmp_filename()
        sage: with open(path, "w") as file:
        ....:     _ = file.write("# My lattices\n[1, 0; 0, -2]\n{{0, 1}, {1, 0}}\nU ⊕ E₈\n")
        sage: [L.determinant() for L in read_lattices(path)]
        [-2, -1, -1]
    """
    name = os.fspath(path)
    with opened(path) as file:
        found = list(lattices_of(entries_in(file, field), name))
    if any(entry.root_norms is not None for entry, _ in found):
        message = f"{name} gives root_norms, which a lattice does not keep; classify() uses them"
        warnings.warn(message, stacklevel=2)
    return [lattice for _, lattice in found]
