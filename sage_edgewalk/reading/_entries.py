"""What a reader yields, and how it reads one number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Union

from ._limits import MAX_DIGITS

Rows = list[list[Union[int, Fraction]]]

NO_LATTICE = "there is no lattice"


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


def failure(error: ValueError, line: int, name: str | None = None) -> Entry:
    return Entry(getattr(error, "line", None) or line, name=name, error=str(error))


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def only_a_heading(text: str) -> str:
    return f"{NO_LATTICE}: {quoted(text.strip())} is only a header, and no rows follow it"


def unevaluated(text: str, line: int | None) -> Malformed:
    return Malformed(f"did not expect {quoted(text)}; nothing is evaluated", line)


_TOO_LARGE = 10**MAX_DIGITS
_FRACTION = re.compile(r"([+-]?[0-9]+)(?://?([0-9]+))?")
_DECIMAL = re.compile(r"([+-]?[0-9]*)([.,]?)([0-9]*)(?:[eE]([+-]?[0-9]{1,3}))?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.,'’ \u00a0\u202f][0-9]{3})+(?:[.,][0-9]+)?")
_SCIENTIFIC = re.compile(r"[+-]?[0-9.]+[eE][+-]?[0-9]+")
# One character for one, so that a place in the plain text is that place in the user's.
PLAIN = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **str.maketrans("−–‐‑﹣⨁⊥⟂⟨\u2329\u3008‹⟩\u232a\u3009›ℤ∗∑\u3000", "-----⊕⊕⊕<<<<>>>>Z*Σ "),
}
GOLDEN = r"\\?(?<![^\W\d_])(?:var)?phi(?![^\W\d_])|[φϕ]"
IRRATIONAL = re.compile(rf"{GOLDEN}|[sS]qrt|√|[cC]os\s*[({{\[]")
SPREADSHEET_ERROR = re.compile(r"#(?:(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|BEZUG|WERT)!|N/A|NAME\?)")


def number(text: str) -> int | Fraction:
    """An integer, a fraction, or a decimal that is certainly a whole number."""
    text = text.strip().translate(PLAIN)
    if len(text) > 2 * MAX_DIGITS + 3 or any(
        len(run) > MAX_DIGITS for run in re.findall("[0-9]+", text)
    ):
        raise Malformed(f"a number is above the limit of {MAX_DIGITS} digits")
    if match := _FRACTION.fullmatch(text):
        numerator, denominator = match.groups()
        if denominator is None:
            return int(numerator)
        if not int(denominator):
            raise Malformed(f"{quoted(text)} divides by 0; a denominator cannot be 0")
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
    elif SPREADSHEET_ERROR.fullmatch(text):
        raise Malformed(f"{quoted(text)} is a spreadsheet's error; mend the cell's formula")
    elif not _SCIENTIFIC.fullmatch(text):
        raise Malformed(f"{quoted(text)} is not a number")
    raise Malformed(f"{quoted(text)} is inexact; write an integer or a fraction in full")


def bounded(x: int | Fraction) -> int | Fraction:
    """What is made of several numbers obeys the limit of one."""
    if max(abs(x.numerator), x.denominator) >= _TOO_LARGE:
        raise Malformed(f"a number is above the limit of {MAX_DIGITS} digits")
    return x.numerator if x.denominator == 1 else x
