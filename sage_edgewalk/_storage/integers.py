"""Integers of any size, in JSON and in messages."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.rings.integer import Integer

# Python refuses to print or read integers of more than 4300 digits.
_LONG_BITS = 13_000


def number(x: Any) -> int | str:
    """A JSON number, or a string of digits if it is very long."""
    x = Integer(x)
    return int(x) if x.nbits() <= _LONG_BITS else x.str()


def numbers(v: Iterable[Any]) -> list[int | str]:
    return [number(x) for x in v]


def rows(m: Any) -> list[list[int | str]]:
    entries, width = m.list(), m.ncols()
    convert = int if m.height().nbits() <= _LONG_BITS else number
    return [list(map(convert, entries[i : i + width])) for i in range(0, len(entries), width)]


def integer(x: Any) -> Integer:
    if type(x) is int:
        return Integer(x)
    if isinstance(x, str) and re.fullmatch("-?[0-9]+", x):
        return Integer(x, 10)
    raise ValueError("an integer was expected")


def abbreviated(n: Any) -> str:
    """Format strings go through Python's int, which refuses to print very long numbers."""
    if not isinstance(n, Integer):
        return text if len(text := str(n)) <= 60 else f"{text[:25]}...{text[-25:]}"
    digits = abs(n).str()
    if len(digits) > 60:
        digits = f"{digits[:10]}...{digits[-10:]} ({len(digits)} digits)"
    return "-" * (n < 0) + digits
