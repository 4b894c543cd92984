"""
Bracketed expressions of Python, JSON, GAP, PARI, Julia, Magma and Mathematica.

This is a parser of lists, records and a fixed set of constructors. Nothing is evaluated, and
any other function or operator is an error, since ignoring it could change the lattice.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple

from ._entries import MINUS_SIGNS, Entry, Malformed, failure, number, quoted
from ._limits import MAX_NESTING, MAX_RANK, MAX_TOKENS
from ._lines import Line, Lines

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>[+−-]?(?:[0-9]+//?[0-9]+|[0-9]+\.?[0-9]*(?:[eE][+-]?[0-9]+)?))
    |(?P<word>[^\W\d][\w.]*)|(?P<string>"(?:[^"\\]|\\.)*"|'[^']*')|(?P<mark>:=|\S))""",
    re.VERBOSE,
)
_CLOSER = {"[": "]", "{": "}", "(": ")"}
_RINGS = {
    "zz",
    "qq",
    "integers",
    "integerring",
    "rationals",
    "rationalfield",
    "int",
    "int64",
    "bigint",
}
_DIAGONAL = {"diag", "diagonal", "diagonal_matrix", "diagonalmatrix", "diagonalmat", "matdiagonal"}
_MATRIX = {"matrix", "mat", "array", "symmetricmatrix", "latticewithgram", "integrallattice"}
_MATRIX |= {"lorentzianlattice", "integer_lattice"}
_CONSTRUCTORS = _RINGS | _DIAGONAL | _MATRIX | {"rec"}
_GRAM_KEYS = ("gram", "lormat", "gram_matrix", "grammatrix", "grammat", "matrix", "lattice", "g")
_CONSTANTS = {"null": None, "none": None, "fail": None, "true": True, "false": False}

STARTS_EXPRESSION = re.compile(
    rf"\s*(?:return\b|[\[{{]|\(\s*[(\[]|(?:\w+\.)?(?:{'|'.join(_CONSTRUCTORS)})\s*[(\[])",
    re.IGNORECASE,
)


class _Number(NamedTuple):
    """Read only if it is needed: a record's other fields may hold any numbers."""

    text: str
    line: int | None = None


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    spaced: bool
    starts_line: bool


class Parser:
    def __init__(self, lines: Lines, first: Line) -> None:
        self._lines, self._line, self._position = lines, first, 0
        self._next: _Token | None = None
        self._open: list[_Token] = []
        self._count = 0

    def _peek(self) -> _Token:
        if self._next is None:
            fresh = self._position >= len(self._line.text)
            if fresh:
                line = self._lines.take()
                if line is None:
                    raise self._unclosed()
                self._line, self._position = line, 0
            match = _TOKEN.match(self._line.text, self._position)
            assert match is not None and match.lastgroup is not None
            text = match[match.lastgroup]
            self._next = _Token(
                match.lastgroup, text, self._line.number, fresh or text != match[0], fresh
            )
            self._position = match.end()
        return self._next

    def _unclosed(self) -> Malformed:
        if not self._open:
            return Malformed("the text ends too early")
        return Malformed(f"{quoted(self._open[-1].text)} is never closed", self._open[-1].line)

    def _take(self) -> _Token:
        token, self._next = self._peek(), None
        self._count += 1
        if self._count > MAX_TOKENS:
            raise Malformed(
                f"one lattice has more than the limit of {MAX_TOKENS} tokens", token.line
            )
        return token

    def _unexpected(self, token: _Token) -> Malformed:
        return Malformed(f"did not expect {quoted(token.text)}; nothing is evaluated", token.line)

    def entries(self, name: str | None) -> Iterator[Entry]:
        """The lattices of one expression. Those of a long list come one at a time."""
        start = self._line.number
        try:
            if self._peek().text == "return":
                self._take()
            if self._peek().text in _CLOSER:
                yield from self._top_level(self._take(), name)
            else:
                value = self._value()
                self._finish()
                yield from entries_of(value, start, name)
        except Malformed as error:
            self._recover()
            yield failure(error, start, name)

    def _top_level(self, opener: _Token, name: str | None) -> Iterator[Entry]:
        value: Any
        if self._starts_record(opener):
            value = self._record(opener)
        else:
            items: list[tuple[int, bool, Any]] = []
            streamed = False
            for item in self._items(opener):
                if not items and (streamed or _is_lattice(item[2])):
                    yield from entries_of(item[2], item[0], None)
                    self._count, streamed = 0, True
                else:
                    items.append(item)
            value = _shaped(items)
            if streamed:
                self._finish()
                return
        self._finish()
        yield from entries_of(value, opener.line, name)

    def _finish(self) -> None:
        rest = self._line.text[self._position :].lstrip(" \t;,")
        if (
            STARTS_EXPRESSION.match(rest)
            and rest != self._line.text[self._position :]
            or re.match(r"\w+\s*:?=", rest)
        ):
            self._lines.give_back(Line(self._line.number, rest))
        elif rest:
            raise Malformed(
                f"did not expect {quoted(rest)}; nothing is evaluated", self._line.number
            )

    def _recover(self) -> None:
        """Go on at the next line that can start a lattice of its own."""
        text = self._line.text
        if self._next is not None and self._next.starts_line and text[0] in "[{":
            self._lines.give_back(self._line)
            return
        rest = text[self._position :]
        depth = len(self._open) + sum(map(rest.count, "([{")) - sum(map(rest.count, ")]}"))
        while depth > 0 and (line := self._lines.peek()) and line.text[0] in " \t)]}":
            depth += sum(map(line.text.count, "([{")) - sum(map(line.text.count, ")]}"))
            self._lines.take()

    def _items(self, opener: _Token) -> Iterator[tuple[int, bool, Any]]:
        """Each item's line, whether it begins a new row, and its value."""
        self._enter(opener)
        separator, count = "", 0
        while (token := self._peek()).text != _CLOSER[opener.text]:
            if token.text in (",", ";") and (count or opener.text == "(") and not separator:
                separator = self._take().text
                continue
            if count and not separator:
                if token.starts_line and token.text in "[{" and self._line.text[0] == token.text:
                    raise self._unclosed()
                if not token.spaced:
                    raise self._unexpected(self._take())
            if count >= MAX_RANK**2 and token.kind == "number":
                raise Malformed(f"the rank is above the limit of {MAX_RANK}", token.line)
            new_row = separator == ";" or bool(count and not separator and token.starts_line)
            yield token.line, new_row and token.kind == "number", self._value()
            separator, count = "", count + 1
        self._take()
        self._open.pop()

    def _enter(self, opener: _Token) -> None:
        self._open.append(opener)
        if len(self._open) > MAX_NESTING:
            raise Malformed(f"brackets are nested beyond the limit of {MAX_NESTING}", opener.line)

    def _value(self) -> Any:
        token = self._take()
        if token.kind == "number":
            return _Number(token.text, token.line)
        if token.kind == "string":
            return _unquoted(token)
        if token.text in _CLOSER:
            return (
                self._record(token)
                if self._starts_record(token)
                else _shaped(list(self._items(token)))
            )
        if token.kind != "word":
            raise self._unexpected(token)
        word = token.text.lower().rpartition(".")[2]
        if word in _CONSTANTS:
            return _CONSTANTS[word]
        following = self._peek()
        if following.text == "=" and word in ("gram", "dtype"):
            self._take()
            return self._value()
        if word not in _CONSTRUCTORS:
            raise self._unexpected(token)
        if following.text not in "([" or (following.spaced and word in _RINGS):
            if word not in _RINGS:
                raise self._unexpected(token)
            return _RINGS
        if word == "rec":
            return self._record(self._take())
        items = list(self._items(self._take()))
        if word in _RINGS:
            return _shaped(items) if following.text == "[" else _RINGS
        return _constructed(
            word, [value for _, _, value in items if value is not _RINGS], token.line
        )

    def _starts_record(self, opener: _Token) -> bool:
        return opener.text == "{" and self._peek().kind == "string"

    def _record(self, opener: _Token) -> dict[str, Any]:
        self._enter(opener)
        fields = {}
        while self._peek().text != _CLOSER[opener.text]:
            if self._peek().kind not in ("string", "word"):
                raise self._unexpected(self._peek())
            key = self._take()
            if self._peek().text not in (":", ":="):
                raise self._unexpected(self._peek())
            self._take()
            name = _unquoted(key) if key.kind == "string" else key.text
            if name in fields:
                raise Malformed(f"the field {quoted(name)} is given twice", key.line)
            fields[name] = self._value()
            if self._peek().text == ",":
                self._take()
        self._take()
        self._open.pop()
        return fields


def _unquoted(token: _Token) -> str:
    try:
        return json.loads(token.text, strict=False)
    except ValueError:
        return token.text[1:-1]


def _shaped(items: list[tuple[int, bool, Any]]) -> list[Any]:
    """A list, or a list of rows if semicolons or line breaks divide it."""
    if not any(new_row for _, new_row, _ in items):
        return [value for _, _, value in items]
    rows: list[list[Any]] = [[]]
    for _, new_row, value in items:
        rows += [[]] * new_row
        rows[-1] = [*rows[-1], value] if len(rows[-1]) <= MAX_RANK else rows[-1]
    return rows


def _constructed(word: str, arguments: list[Any], line: int) -> Any:
    *sizes, data = arguments or [None]
    zero = _Number("0")
    if word in _DIAGONAL and not isinstance(data, list):
        sizes, data = [], arguments
    if isinstance(data, str) and not sizes:
        return data
    if (
        not isinstance(data, list)
        or len(sizes) > 2
        or not all(isinstance(n, _Number) for n in sizes)
    ):
        raise Malformed(f"cannot read the arguments of {word}", line)
    if data and not isinstance(data[0], list):
        if len(data) > (MAX_RANK if word in _DIAGONAL else MAX_RANK**2):
            raise Malformed(f"the rank is above the limit of {MAX_RANK}", line)
        n = isqrt(len(data))
        if word in _DIAGONAL:
            data = [[x if i == j else zero for j in range(len(data))] for i, x in enumerate(data)]
        elif word == "symmetricmatrix":
            # Magma lists the lower triangle by rows.
            n = isqrt(2 * len(data))
            if n * (n + 1) != 2 * len(data):
                raise Malformed(f"{len(data)} entries do not fill a triangle", line)
            data = [
                [data[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for j in range(n)]
                for i in range(n)
            ]
        elif n * n == len(data):
            data = [data[i * n : (i + 1) * n] for i in range(n)]
        else:
            raise Malformed(f"the matrix is not square: it has {len(data)} entries", line)
    elif word in _DIAGONAL:
        raise Malformed(f"{word} needs a list of numbers", line)
    if any(size.text != str(len(data)) for size in sizes):
        raise Malformed(f"the size given is not that of the {len(data)} rows", line)
    return data


def _is_scalar(value: Any) -> bool:
    if isinstance(value, str):
        return bool(re.fullmatch(r"[-+0-9/., ]+", value.translate(MINUS_SIGNS)))
    return not isinstance(value, (list, dict))


def _is_lattice(value: Any) -> bool:
    """Whether it is more than a number or a row."""
    return (
        any(isinstance(x, (list, dict)) for x in value)
        if isinstance(value, list)
        else not _is_scalar(value)
    )


def _exact(value: Any) -> int | Fraction:
    if not isinstance(value, (_Number, str)):
        raise Malformed("an entry is not a number")
    text, line = value if isinstance(value, _Number) else (value, None)
    try:
        return number(text)
    except Malformed as error:
        raise Malformed(str(error), line) from None


def entries_of(value: Any, line: int, name: str | None) -> Iterator[Entry]:
    norms = None
    try:
        if isinstance(value, dict):
            fields = {key.lower(): field for key, field in value.items()}
            label = fields.get("name")
            name = (
                label.text
                if isinstance(label, _Number)
                else label
                if isinstance(label, str)
                else name
            )
            key = next((key for key in _GRAM_KEYS if fields.get(key) is not None), None)
            if key is None:
                raise Malformed("the record has no field gram")
            value, norms = fields[key], fields.get("root_norms")
            if norms is not None:
                norms = list(map(_exact, norms if isinstance(norms, list) else [norms]))
        elif isinstance(value, list) and value and all(map(_is_lattice, value)):
            for item in value:
                yield from entries_of(item, line, None)
            return
        if not isinstance(value, str):
            if not isinstance(value, list) or not all(isinstance(row, list) for row in value):
                raise Malformed("expected a matrix, as a list of rows")
            if len(value) > MAX_RANK:
                raise Malformed(f"the rank is above the limit of {MAX_RANK}")
            value = [list(map(_exact, row)) for row in value]
        yield Entry(line, value, name, norms)
    except Malformed as error:
        yield failure(error, line, name)


def json_record(text: str) -> Any:
    """One line of JSON Lines, read quickly, or None."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError
        return dict(pairs)

    try:
        return json.loads(text, parse_int=_Number, parse_float=_Number, object_pairs_hook=unique)
    except (ValueError, RecursionError):
        return None
