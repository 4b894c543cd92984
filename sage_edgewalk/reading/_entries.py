"""What a reader yields, and how it reads one number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ._limits import MAX_DIGITS


class Malformed(ValueError):
    """The text of one lattice is wrong. ``line`` is where, if not where that lattice starts."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class Entry(NamedTuple):
    """One lattice of a text: ``data`` is its rows or its name, unless there is an ``error``."""

    line: int
    data: Any = None
    name: str | None = None
    root_norms: Sequence[Any] | None = None
    error: str | None = None


def failure(error: Malformed, line: int, name: str | None = None) -> Entry:
    return Entry(error.line or line, name=name, error=str(error))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


_FRACTION = re.compile(r"([+-]?[0-9]+)(?://?([0-9]+))?")
_DECIMAL = re.compile(r"([+-]?[0-9]*)([.,]?)([0-9]*)(?:[eE]([+-]?[0-9]{1,3}))?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.,'’ \u00a0\u202f][0-9]{3})+(?:[.,][0-9]+)?")
_SCIENTIFIC = re.compile(r"[+-]?[0-9.]+[eE][+-]?[0-9]+")
MINUS_SIGNS = str.maketrans("−–‐‑﹣－", "------")


def number(text: str) -> int | Fraction:
    """An integer, a fraction, or a decimal that is certainly a whole number."""
    text = text.strip().translate(MINUS_SIGNS)
    if len(text) > 2 * MAX_DIGITS + 3 or any(
        len(run) > MAX_DIGITS for run in re.findall("[0-9]+", text)
    ):
        raise Malformed(f"a number is above the limit of {MAX_DIGITS} digits")
    if match := _FRACTION.fullmatch(text):
        numerator, denominator = match.groups()
        if denominator is None:
            return int(numerator)
        if not int(denominator):
            raise Malformed(f"{quoted(text)} divides by 0")
        return Fraction(int(numerator), int(denominator))
    if _GROUPED.fullmatch(text):
        raise Malformed(
            f"{quoted(text)} is ambiguous: it may have a decimal mark or a thousands separator; "
            "write the digits alone"
        )
    match = _DECIMAL.fullmatch(text)
    if match and (match[1].strip("+-") or match[3]):
        whole, _, decimals, exponent = match.groups()
        shift = int(exponent or 0) - len(decimals)
        value = int(whole + decimals) * Fraction(10) ** shift
        if value.denominator == 1 and shift <= 0 and abs(value) < 2**53:
            return int(value)
    elif not _SCIENTIFIC.fullmatch(text):
        raise Malformed(f"{quoted(text)} is not a number")
    raise Malformed(f"{quoted(text)} is inexact; write an integer or a fraction in full")
