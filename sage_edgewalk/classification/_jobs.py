"""From the input of ``classify`` to jobs, which are plain JSON."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sage.rings.rational_field import QQ

from .._computation.question import signed_norms
from ..candidates import Candidate
from ..reading._entries import NO_LATTICE, Entry
from ..reading._field_numbers import written
from ..reading._field_text import may_be_irrational
from ..reading._meaning import warn_of_ignored
from ..reading._objects import any_gram_of, is_over_field
from . import _scheduling as scheduling
from ._resuming import default_name
from ._sandbox import Job


def entry_of(item: Any, field: Any = None) -> Entry:
    name = norms = own = None
    try:
        if isinstance(item, Candidate):
            name, item = item
        elif isinstance(item, Mapping):
            name, norms = item.get("name"), checked_norms(item.get("root_norms"))
            item, own = item.get("gram"), item.get("field")
        if own is not None and field is None and _is_over_integers(item):
            warn_of_ignored(["field"])
        elif own is not None:
            field = own
        if not isinstance(item, str) or field is not None or may_be_irrational(item):
            gram = any_gram_of(item, field)
            item = gram if is_over_field(gram) else item if isinstance(item, str) else gram.rows()
        return Entry(0, item, None if name is None else str(name), norms)
    except (ValueError, TypeError) as error:
        return Entry(0, name=None if name is None else str(name), error=str(error))


def _is_over_integers(data: Any) -> bool:
    try:
        return not is_over_field(any_gram_of(data))
    except (ValueError, TypeError):
        return False


def checked_norms(norms: Any) -> Sequence[Any] | None:
    """Those of a number field stay as they are, since each lattice may have its own."""
    listed = [norms] if isinstance(norms, str) or hasattr(norms, "minpoly") else norms
    if isinstance(listed, (list, tuple)) and any(map(_is_irrational, listed)):
        return list(listed)
    return signed_norms(norms)


def _is_irrational(x: Any) -> bool:
    if isinstance(x, str):
        return bool(re.search(r"[^\W\d_]|√", x))
    return hasattr(x, "minpoly") and x not in QQ


def _plain(values: Iterable[Any]) -> list[int | str]:
    return [int(x) if not isinstance(x, str) and x == int(x) else str(x) for x in values]


def _norms_for(data: Any, norms: Sequence[Any] | None) -> list[Any] | None:
    """Over a field they are written in its generator, as a job knows no embedding."""
    if norms is None or not hasattr(data, "base_ring"):
        return None if norms is None else _plain(str(n) if _is_irrational(n) else n for n in norms)
    from ..reading._field_objects import element_of

    return [written(element_of(data.base_ring(), n, "an entry of root_norms")) for n in norms]


def _stated(data: Any) -> dict[str, Any]:
    """The keys of a job that give its lattice."""
    if hasattr(data, "base_ring"):
        rows = [list(map(written, row)) for row in data.rows()]
        return {"lattice": rows, "field": written(data.base_ring().polynomial())}
    return {"lattice": data if data is None or isinstance(data, str) else list(map(_plain, data))}


def jobs_of(
    entries: Iterable[Entry | None], options: Job, chosen: Sequence[Any] | None
) -> Iterator[Job]:
    index = -1
    for entry in entries:
        if entry is None:
            yield scheduling.NOT_YET
            continue
        index += 1
        if not index and entry == Entry(1, error=NO_LATTICE):
            return
        data = entry.data
        try:
            norms, error = (
                _norms_for(data, entry.root_norms if chosen is None else chosen),
                entry.error,
            )
        except (ValueError, TypeError) as fault:
            norms, error = None, str(fault)
        name = data if isinstance(data, str) else default_name(index)
        yield {
            **options,
            "index": index,
            "name": name if entry.name is None else entry.name,
            **_stated(data),
            "root_norms": norms,
            "where": f"line {entry.line}: " if entry.line else "",
            "error": error,
        }
