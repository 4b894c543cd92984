"""From the input of ``classify`` to jobs, which are plain JSON."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .._computation.question import signed_norms
from ..candidates import Candidate
from ..reading._entries import IRRATIONAL, NO_LATTICE, Entry
from ..reading._field_numbers import written
from ..reading._objects import any_gram_of, is_over_field
from . import _scheduling as scheduling
from ._resuming import default_name
from ._sandbox import Job


def entry_of(item: Any, field: Any = None) -> Entry:
    name = norms = None
    try:
        if isinstance(item, Candidate):
            name, item = item
        elif isinstance(item, Mapping):
            name, norms = item.get("name"), item.get("root_norms")
            item, field = item.get("gram"), item.get("field", field) if _has_text(item) else field
        if not isinstance(item, str) or field is not None:
            gram = any_gram_of(item, field)
            item = gram if is_over_field(gram) else gram.rows()
        norms = checked_norms(norms)
        return Entry(0, item, None if name is None else str(name), norms)
    except (ValueError, TypeError) as error:
        return Entry(0, name=None if name is None else str(name), error=str(error))


def _has_text(record: Mapping[str, Any]) -> bool:
    """Only then does its field count."""
    return bool(re.search("[xT]", str(record.get("gram"))))


def checked_norms(norms: Any) -> Sequence[Any] | None:
    """Those of a number field are left as text, since each lattice may have its own."""
    listed = [norms] if isinstance(norms, str) or hasattr(norms, "minpoly") else norms
    if isinstance(listed, (list, tuple)) and any(map(_is_irrational, listed)):
        return [written(n) if _is_irrational(n) and hasattr(n, "list") else str(n) for n in listed]
    return signed_norms(norms)


def _is_irrational(x: Any) -> bool:
    if isinstance(x, str):
        return bool(IRRATIONAL.search(x) or re.search("[xT]", x))
    return hasattr(x, "is_totally_positive") and not x.is_rational()


def _plain(values: Iterable[Any]) -> list[int | str]:
    return [int(x) if not isinstance(x, str) and x == int(x) else str(x) for x in values]


def _stated(data: Any) -> dict[str, Any]:
    """The keys of a job that give its lattice."""
    if hasattr(data, "base_ring"):
        rows = [list(map(written, row)) for row in data.rows()]
        return {"lattice": rows, "field": written(data.base_ring().polynomial())}
    return {"lattice": data if data is None or isinstance(data, str) else list(map(_plain, data))}


def jobs_of(entries: Iterable[Entry | None], options: Job) -> Iterator[Job]:
    index = -1
    for entry in entries:
        if entry is None:
            yield scheduling.NOT_YET
            continue
        index += 1
        if not index and entry == Entry(1, error=NO_LATTICE):
            return
        data = entry.data
        norms = entry.root_norms if options["root_norms"] is None else options["root_norms"]
        name = data if isinstance(data, str) else default_name(index)
        yield {
            **options,
            "index": index,
            "name": name if entry.name is None else entry.name,
            **_stated(data),
            "root_norms": None if norms is None else _plain(norms),
            "where": f"line {entry.line}: " if entry.line else "",
            "error": entry.error,
        }
