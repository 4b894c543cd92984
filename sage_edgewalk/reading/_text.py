"""
Lattices from text, one at a time. docs/input.md lists the forms.

A line is taken for a title only where no lattice can be lost by it: at the start, or just above
a matrix. Anything else that cannot be read becomes an entry with an error.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import IO

from . import _rows as rows
from ._brackets import STARTS_EXPRESSION, Parser, entries_of, json_record
from ._entries import Entry, Malformed, failure, quoted
from ._limits import MAX_LINE, MAX_RANK
from ._lines import Line, Lines
from ._names import gram_of_name

_LABEL = re.compile(r"\s*(?:sage:\s*)?([^:=\[\]{}\"\\]{1,200}?)\s*(?::=|=|:)\s*(?=\S)")
_HOLDS_DATA = re.compile(r"[\[{]\s*[\[{]|[\[{]\s*[-+−]?[0-9]+\s*[ ,;]\s*[-+−]?[0-9]")
_OPERATOR = re.compile(r"(?:^|=)\s*[-−]\s*$|[0-9)]\s*(?:\*|\\cdot|\\times)\s*$|^\s*[*^]\s*-?[0-9]")
NO_LATTICE = "there is no lattice"
_LATTICE_COLUMNS = ("gram", "gram matrix", "gram_matrix", "lattice", "matrix")


def entries_in_text(text: str) -> Iterator[Entry]:
    if len(text) > MAX_LINE:
        raise ValueError(f"the text is above the limit of {MAX_LINE} characters")
    return entries_in(io.StringIO(text, newline=None))


def only_entry(text: str) -> Entry:
    """The one lattice that a text must hold."""
    entries = entries_in_text(text)
    entry, other = next(entries), next(entries, None)
    for found in (entry, other):
        if found is not None and found.error:
            raise ValueError(
                f"line {found.line}: {found.error}" if "\n" in text.strip() else found.error
            )
    if other is not None:
        raise ValueError(f"line {other.line}: the text holds a second lattice; see read_lattices()")
    return entry


def entries_in(file: IO[str]) -> Iterator[Entry]:
    """At least one entry, be it an error."""
    lines = Lines(file)
    title: Entry | None = None
    started = False
    while (line := lines.peek()) is not None:
        if (
            rows.is_rule(line.text)
            or line.text.strip() == ","
            or rows.is_latex_decoration(line.text)
        ):
            lines.take()
            continue
        kind, entries = _read(lines, line)
        if title is not None and started and kind != "matrix":
            yield title
            title = None
        if kind == "text":
            text = next(entries)
            title = title or text
        else:
            title, started = None, True
            yield from entries
    if title is not None:
        yield title
    elif not started:
        yield Entry(1, error=NO_LATTICE)


def _read(lines: Lines, line: Line) -> tuple[str, Iterator[Entry]]:
    """What starts at this line: a "matrix", a "name" or other "text"; and its entries."""
    text, name = line.text, None
    try:
        if text.lstrip().startswith('{"'):
            following = lines.peek(1)
            if (record := json_record(text)) is not None:
                lines.take()
                return "matrix", entries_of(record, line.number, None)
            if text[0] == "{" and following is not None and following.text[0] in "{[":
                # Read alone, a torn line of JSON Lines cannot swallow the next.
                lines.take()
                return "matrix", Parser(Lines(io.StringIO()), line).entries(None)
        if rows.LATEX_START.search(text):
            return "matrix", iter([Entry(line.number, rows.read_latex(lines))])
        if rows.has_labels(lines) or (
            rows.is_row(text) and _name_error(text) and not _is_sum(text)
        ):
            return "matrix", iter([Entry(line.number, rows.read_rows(lines))])
    except Malformed as error:
        if lines.peek() is line:
            lines.take()
        return "matrix", iter([failure(error, line.number)])

    lines.take()
    if not STARTS_EXPRESSION.match(text) and (label := _LABEL.match(text)):
        name, text = label[1], text[label.end() :]
        if rows.is_row(text) and text.lstrip()[0] == "[":
            lines.give_back(Line(line.number, text))
            return "text", iter([Entry(line.number, error="a matrix was expected")])
    if STARTS_EXPRESSION.match(text) or (_HOLDS_DATA.search(text) and "_{" not in text):
        return "matrix", Parser(lines, Line(line.number, text)).entries(name)
    if name is None and lines.peek() and (columns := _table_columns(text)):
        return "matrix", _table(lines, columns, rows.delimiter_of(text))
    text = text.strip().rstrip(",;\t ")
    if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
        text = text[1:-1]
    cause = _name_error(text)
    if cause is None:
        return "name", iter([Entry(line.number, text, name)])
    following = lines.peek()
    before_latex = following is not None and rows.LATEX_START.search(following.text)
    if _OPERATOR.search(line.text) or (before_latex and re.search(r"=\s*[-+0-9/ ]+$", line.text)):
        cause = f"{quoted(line.text.strip())} seems to scale a matrix; nothing is evaluated"
        # The matrix that it scales must not be read without it.
        scaled = following is not None and not _OPERATOR.search(following.text)
        if following and scaled and not line.text.lstrip().startswith(("*", "^")):
            list(_read(lines, following)[1])
        return "name", iter([Entry(line.number, error=cause)])
    kind = "name" if _is_sum(text) or _has_symbols_of_a_name(text) else "text"
    return kind, iter([Entry(line.number, name=name or text[:200], error=cause)])


def _name_error(text: str) -> str | None:
    if not re.search(r"[A-Zℤ<⟨〈〈‹\\]", text):
        return f"cannot read {quoted(text.strip())} as a lattice"
    try:
        gram_of_name(text)
    except ValueError as error:
        return str(error)
    return None


def _has_only_short_words(text: str) -> bool:
    return not re.search(r"(?<![\\\w])[^\W\d_]{3}", text) and not text.endswith((":", "="))


def _is_sum(text: str) -> bool:
    return (
        bool(re.search(r"[A-Z].*[+⊕]|[+⊕].*[A-Z]", text[:1000]))
        and _has_only_short_words(text)
        and not re.search("[0-9]E[+]", text)
    )


def _has_symbols_of_a_name(text: str) -> bool:
    return bool(re.search(r"[(<⟨^\\]", text)) and _has_only_short_words(text)


def _table_columns(text: str) -> list[str]:
    """The headings, if this line starts a table with one lattice in each row."""
    try:
        columns = [cell.lower() for cell in rows.cells(text)] if re.search("[,;\t]", text) else []
    except Malformed:
        return []
    return columns if len(columns) > 1 and set(columns) & set(_LATTICE_COLUMNS) else []


def _table(lines: Lines, columns: list[str], delimiter: str | None) -> Iterator[Entry]:
    column = next(key for key in _LATTICE_COLUMNS if key in columns)
    while (line := lines.take()) is not None:
        name, text = None, line.text
        for _ in range(2 * MAX_RANK):
            # A quoted cell may go on over several lines.
            if text.count('"') % 2 and (more := lines.take()):
                text += "\n" + more.text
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
            norms = fields.get("root_norms", "").strip("[] ").replace(",", " ").split()
            record = {"gram": "U", "root_norms": norms or None}
            (entry,) = entries_of(record, line.number, name)
            yield entry._replace(data=only_entry(fields.get(column, "")).data)
        except ValueError as error:
            yield Entry(line.number, name=name, error=str(error))
