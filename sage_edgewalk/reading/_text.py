"""
Lattices from text, one at a time. docs/input.md lists the forms.

    text = { title | grid | table | [ label ] statement }

``_rows`` reads a grid, ``_grammar`` a statement, and ``_titles`` decides what may be skipped.
Anything else that cannot be read becomes an entry with an error.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import IO, Any

from . import _rows as rows
from ._entries import NO_LATTICE, Entry, Malformed, failure, quoted
from ._field_text import field_entry
from ._grammar import LATEX_START, LAYOUT, Parser
from ._ingredients import Ingredients, is_basis
from ._labels import labelled, starts_equation, under_label
from ._limits import MAX_DIGITS, MAX_LINE, MAX_RANK
from ._lines import Lines, TextLine
from ._meaning import entries_of, unreadable, warn_of_ignored
from ._polynomials import Variable, variables_in
from ._titles import DATA, FORMULA, PROSE, SYMBOL, Titles, look_of
from ._tree import json_tree

_INPUT = re.compile(r"\s*(?:sage:|i[0-9]+ :|In ?\[[0-9]+\]:=?|\w*>+ |\? |(?:\([0-9:]+\) )?gp > )")
_PROMPT = re.compile(
    rf"(?:{_INPUT.pattern}|\s*(?:Out\[[0-9]+\][=:]|[0-9]+[.)]\s+(?=[A-Z<$\\])))\s*"
)
# Declarations of variables, and what Macaulay2 says of a result's type.
_ASIDE = re.compile(
    r"(?:\w+\.?<(?P<generators>[\w, ]+)>\s*:?=(?P<ring>[^;]*)|(?:[\w, ]+=\s*)?var\([^;]*"
    r"|o[0-9]+ : .*|print\(\w+\))(?:;[\s;]*|$)"
)
_OVER_THE_INTEGERS = re.compile(
    r"(?:ZZ?|QQ?|RR|CC|True|False|(?:Integers|IntegerRing|Rationals|RationalField|RealField)\(\s*\)"
    r"""|PolynomialRing|(?:Projective|Affine)Space|\w+\s*=|"[^"]*"|'[^']*'|[\s0-9,()\[\]])*"""
)
_DECORATION = re.compile(rf"(?:\\(?:left|right|[bB]igg?[lr]?)\s*[()\[\]]|[.,]|{LAYOUT})*")
_LONGEST_FORMULA = (MAX_RANK + 1) * (MAX_DIGITS + 10)
_LATTICE_COLUMNS = ("gram", "gram matrix", "gram_matrix", "lattice", "matrix")


def entries_in_text(text: str, field: Any = None) -> Iterator[Entry]:
    if len(text) > MAX_LINE:
        raise ValueError(f"the text is above the limit of {MAX_LINE} characters")
    return entries_in(io.StringIO(text, newline=None), field)


def only_entry(text: str, field: Any = None) -> Entry:
    """The one lattice that a text must hold."""
    entries = entries_in_text(text, field)
    entry, other = next(entries), next(entries, None)
    for found in (entry, other):
        if found is not None and found.error:
            raise ValueError(
                f"line {found.line}: {found.error}" if "\n" in text.strip() else found.error
            )
    if other is not None:
        raise ValueError(f"line {other.line}: the text holds a second lattice; see read_lattices()")
    return entry


def entries_in(file: IO[str], field: Any = None) -> Iterator[Entry]:
    """At least one entry, be it an error."""
    entries = _Reader(Lines(file), field).entries()
    yield next(entries, Entry(1, error=NO_LATTICE))
    yield from entries


class _Reader:
    def __init__(self, lines: Lines, field: Any) -> None:
        self._field = field
        self._lines, self._titles, self._ingredients = lines, Titles(), Ingredients()
        self._is_typed = False
        self._generators: list[Variable] = []

    def entries(self) -> Iterator[Entry]:
        previous = 0
        while (line := self._lines.peek()) is not None:
            is_rest, previous = line.number == previous, line.number
            self._is_typed = bool(_INPUT.match(line.text)) or (is_rest and self._is_typed)
            asked = _unprompted(line).text.strip(" ;") if is_rest or self._is_typed else ""
            if self._ingredients.show(asked) or self._is_decoration(line):
                self._lines.take()
            elif aside := _ASIDE.match(_unprompted(line).text.lstrip()[:1000]):
                self._declare(line, aside)
            else:
                yield from self._read(line)
        yield from self._found(None, iter(()))
        yield from self._ingredients.rest()

    def _is_decoration(self, line: TextLine) -> bool:
        text = _unprompted(line).text.strip()
        if rows.is_rule(text):
            return True
        if re.fullmatch(r"[0-9]+\s+[0-9]+", text):
            # Macaulay2 prints the exponents of a matrix's type on the line above.
            return bool(re.match(r"o[0-9]+ : ", getattr(self._lines.peek(1), "text", "")))
        return bool(_DECORATION.fullmatch(text[:1000]))

    def _declare(self, line: TextLine, aside: re.Match[str]) -> None:
        self._lines.take()
        rest = line.after(len(line.text) - len(_unprompted(line).text.lstrip()) + aside.end())
        if rest.text:
            self._lines.give_back(rest)
        if aside["generators"]:
            self._generators = variables_in(aside["generators"])
            if not _OVER_THE_INTEGERS.fullmatch(aside["ring"]):
                ring = quoted(aside["ring"].strip())
                message = f"the ring {ring} is ignored, and polynomials are read over the integers"
                warnings.warn(f"line {line.number}: {message}", stacklevel=2)

    def _found(
        self, kind: str | None, entries: Iterator[Entry], label: str | None = None
    ) -> Iterator[Entry]:
        title = self._titles.label or ""
        left = label or title * title.endswith("=")
        for error in self._titles.settled(kind):
            yield from self._ingredients.passed(error, None)
        for entry in entries:
            # The left side of a polynomial has been judged.
            if kind == "matrix" or isinstance(entry.data, str):
                entry = under_label(entry, left)
            yield from self._ingredients.passed(entry, label, self._is_typed)

    def _read(self, line: TextLine) -> Iterator[Entry]:
        lines = self._lines
        is_heading = self._field is not None and _table_columns(line.text, lines.peek(1))
        if not is_heading and (entry := field_entry(lines, _unprompted(line), self._field)):
            return self._found("matrix", iter([entry]))
        if lines.peek() is not line:
            return iter(())
        if line.text.lstrip().startswith('{"') and (record := json_tree(line.raw)) is not None:
            lines.take()
            return self._found("matrix", entries_of(record, line.number, None))
        try:
            if rows.starts_grid(lines):
                heading = line.heading or self._titles.label
                grid = rows.read_rows(lines, is_basis(heading))
                return self._found("matrix", iter([Entry(line.number, grid)]), heading)
        except Malformed as error:
            if lines.peek() is line:
                lines.take()
            return self._found("matrix", iter([failure(error, line.number)]))
        lines.take()
        line = self._with_right_side(line)
        label, name, body = labelled(_unprompted(line))
        is_remark = bool(label and label.endswith(":"))
        if label and body.text[0] in "[|" and rows.is_row(body.text):
            lines.give_back(body)
            self._titles.label = label
            return iter(())
        if look_of(body.text) != DATA:
            if label is None and (columns := _table_columns(body.text, lines.peek())):
                return self._found(
                    "matrix", _table(lines, columns, rows.delimiter_of(body.text), self._field)
                )
            body = _bare(body)
        look = look_of(body.text, is_remark)
        if look != DATA and "=" in body.text and starts_equation(body) is not None:
            look = FORMULA
        return self._statement(line, body, label, name, look)

    def _with_right_side(self, line: TextLine) -> TextLine:
        """An equation may be broken after its sign, where a name would be."""
        if line.text[-1] != "=" or (following := self._lines.peek()) is None:
            return line
        both = TextLine(line.number, f"{line.text} {following.text}", f"{line.raw} {following.raw}")
        if starts_equation(_unprompted(both)) is None:
            return line
        self._lines.take()
        return both

    def _statement(
        self, line: TextLine, body: TextLine, label: str | None, name: str | None, look: str
    ) -> Iterator[Entry]:
        following = getattr(self._lines.peek(), "text", "")
        if label and re.fullmatch(r"[-+0-9*^/. ]*[0-9]", body.text):
            # A remark such as "det = -2^2*3", unless LaTeX goes on with a matrix to scale.
            look = DATA if "=" in line.text and LATEX_START.search(following) else PROSE
        if look == SYMBOL and re.match(r"\s*(?:\+\s|⊕|\\oplus)", following):
            look = FORMULA
        # Read alone, a torn line of JSON Lines cannot swallow the next.
        is_torn = body.text.startswith('{"') and bool(re.match(r"[\[{A-Z<]", following))
        parser = Parser(self._lines, body, is_torn or look not in (DATA, FORMULA))
        entries = self._parsed(parser, body.number, name, look == DATA)
        if look == DATA:
            return self._found("matrix", entries, label or line.heading or self._titles.label)
        if len(body.text) > _LONGEST_FORMULA:
            entry = Entry(
                line.number, error=f"it is above the limit of {_LONGEST_FORMULA} characters"
            )
        else:
            entry = next(entries)
        if isinstance(entry.data, str) and (count := re.match(r"([0-9]+)(\s+)[A-Z<]", body.text)):
            doubt = f"{count[1]} may count the rows or the copies of a lattice"
            if "\t" in count[2]:
                entry = Entry(line.number, error=f"ambiguous: {doubt}; give the table a heading")
            else:
                warnings.warn(f"line {line.number}: {doubt}, and is read as copies", stacklevel=2)
        # Two letters of prose are no product of variables.
        if look == FORMULA or isinstance(entry.data, str):
            if entry.error:
                error = unreadable(body.raw, entry.error)
                entry = entry._replace(name=name or body.raw[:200], error=error)
            return self._found("name", chain([entry], entries), label)
        title = _bare(line).raw
        if not self._ingredients.divide(title):
            cause = entry.error if look != PROSE and entry.error else "it looks like none"
            error = unreadable(body.raw, cause)
            self._titles.add(look, title, Entry(line.number, name=name or title[:200], error=error))
        return iter(())

    def _parsed(
        self, parser: Parser, line: int, name: str | None, recovers: bool
    ) -> Iterator[Entry]:
        scope, generators = self._ingredients.defined, self._generators
        try:
            for start, tree in parser.statement():
                if start is None:
                    yield from entries_of(tree, line, name, scope, parser.source(), generators)
                else:
                    yield from entries_of(tree, start, None, scope, None, generators)
        except Malformed as error:
            if recovers:
                parser.recover()
            yield failure(error, line, name)


def _unprompted(line: TextLine) -> TextLine:
    prompt = _PROMPT.match(line.text)
    return line.after(prompt.end()) if prompt else line


def _bare(line: TextLine) -> TextLine:
    """Without the separators that pad a spreadsheet's cell, or its quotes."""
    start = len(line.text) - len(line.text.lstrip(",;\t "))
    line = line.after(start, len(line.text.rstrip(",;\t "))) if line.text.strip(",;\t ") else line
    is_quoted = len(line.text) > 2 and line.text[0] == line.text[-1] and line.text[0] in "\"'"
    return line.after(1, -1) if is_quoted else line


def _table_columns(text: str, following: TextLine | None) -> list[str]:
    """The headings, if this line starts a table with one lattice in each row."""
    delimiter = rows.delimiter_of(text)
    if following is None or delimiter is None or rows.is_numeric(following.text):
        return []
    try:
        columns = [cell.lower() for cell in rows.cells(text, delimiter)]
    except Malformed:
        return []
    return columns if len(columns) > 1 and set(columns) & set(_LATTICE_COLUMNS) else []


def _table(lines: Lines, columns: list[str], delimiter: str | None, field: Any) -> Iterator[Entry]:
    column = next(key for key in _LATTICE_COLUMNS if key in columns)
    warn_of_ignored(set(columns) - {"field"})
    while (line := lines.take()) is not None:
        name, text = None, line.raw
        for _ in range(2 * MAX_RANK):
            # A quoted cell may go on over several lines.
            if text.count('"') % 2 and (more := lines.take()):
                text += "\n" + more.raw
        if rows.is_rule(text) or text.strip() == ",":
            continue
        try:
            row = rows.cells(text, delimiter)
            fields = dict(zip(columns, row))
            name = fields.get("name")
            if len(row) > len(columns):
                raise Malformed(
                    "the row has more cells than the heading; put the lattice in quotes"
                )
            if not fields.get(column):
                raise Malformed(f"the cell in the column {column} is empty")
            norms = fields.get("root_norms", "").strip("[] ").replace(",", " ").split()
            data = _in_cell(fields[column], fields.get("field"), field)
            if hasattr(data, "base_ring"):
                yield Entry(line.number, data, name, norms or None)
                continue
            record = {"gram": "U", "root_norms": norms or None}
            (entry,) = entries_of(record, line.number, name)
            yield entry._replace(data=data)
        except ValueError as error:
            yield Entry(line.number, name=name, error=str(error))


def _in_cell(text: str, own: str | None, field: Any) -> Any:
    """A row's own field counts only if its lattice needs one."""
    if own and field is None:
        with suppress(ValueError):
            if not hasattr(data := only_entry(text).data, "base_ring"):
                warn_of_ignored(["field"])
                return data
    return only_entry(text, own or field).data
