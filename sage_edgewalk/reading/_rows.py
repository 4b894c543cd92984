"""Matrices written a row to a line: plain, printed by Sage, from a spreadsheet, or in LaTeX."""

from __future__ import annotations

import csv
import re
from typing import Any

from ._entries import MINUS_SIGNS, Malformed, number
from ._limits import MAX_RANK
from ._lines import Line, Lines

_STARTS_WITH_NUMBER = re.compile(r"[\s,;\"'\[(|]*(?:[+-]\s*)?\.?[0-9]")
# Such as "NaN,0,0", which is no title.
_ONE_BAD_CELL = re.compile(r"[^\s,;\[{(<]+(?:[\s,;]+-?[0-9]+){2,}")
_RULE = re.compile(r"[\s\[\]|:+=,;-]+")
_CLOSING = {"[": "]", "(": ")", "|": "|"}


def delimiter_of(text: str) -> str | None:
    """A tab, a semicolon or a comma, in that order of preference; None for spaces."""
    unquoted = re.sub(r'"[^"]*"', '""', text).strip(" ").rstrip(";")
    return next((d for d in "\t;," if d in unquoted.strip("\t")), None)


def cells(text: str, delimiter: str | None = None) -> list[str]:
    delimiter = delimiter or delimiter_of(text)
    if delimiter is None:
        return [cell.strip('"') for cell in text.rstrip(";").split()]
    try:
        row = [
            cell.strip()
            for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise Malformed(f"not a row of cells: {error}") from None
    while row and not row[-1]:
        row.pop()
    return row


def _row_cells(text: str) -> list[str]:
    stripped = text.strip()
    if stripped[0] in _CLOSING and stripped.rstrip(",;").endswith(_CLOSING[stripped[0]]):
        text = stripped.rstrip(",;")[1:-1].replace("|", " ")
    row = cells(text)
    # A block of a spreadsheet need not start in the first column; text may be aligned by tabs.
    while row and not row[0]:
        row.pop(0)
    return (
        row
        if "," in text or ";" in text
        else [word for cell in row for word in cell.split(" ") if word or not cell]
    )


def is_row(text: str) -> bool:
    """Whether the line is meant as one row of numbers, rightly written or not."""
    text = text.translate(MINUS_SIGNS)
    if _ONE_BAD_CELL.fullmatch(text):
        return True
    if (
        not _STARTS_WITH_NUMBER.match(text)
        or text.count("[") + text.count("(") > 1
        or text.endswith(":")
    ):
        return False
    stripped = text.strip()
    if stripped[0] == "[" and (
        ";" in stripped.rstrip(";") or not stripped.rstrip(",;").endswith("]")
    ):
        return False
    # A title such as "3 by 3 matrix" starts with a number too.
    return not re.search("[^\\W\\d_]{3}", text) or len(re.findall(r"[^\W\d_]+", text)) < 2


def is_rule(text: str) -> bool:
    """A line of dashes, or the fence of a block of code."""
    dashes = _RULE.fullmatch(text) and ("--" in text or "===" in text)
    return bool(dashes) or text.lstrip().startswith("```")


def _numbers(line: Line, row: list[str]) -> list[Any]:
    if len(row) > MAX_RANK:
        raise Malformed(f"a row has more entries than the limit of {MAX_RANK}", line.number)
    try:
        if "" in row:
            raise Malformed(f"cell {row.index('') + 1} is empty")
        return [number(cell) for cell in row]
    except Malformed as error:
        raise Malformed(str(error), line.number) from None


def _peek_row(lines: Lines, distance: int) -> list[str]:
    line = lines.peek(distance)
    return _row_cells(line.text) if line and is_row(line.text) else []


def _is_size_line(lines: Lines) -> bool:
    first, second = _peek_row(lines, 0), _peek_row(lines, 1)
    if len(first) > 2 or set(first) != {str(len(second))} or len(second) < 2:
        return False
    if first != ["2", "2"]:
        return True
    # "2 2" can also be the first row of a matrix of size 2.
    third, fourth = _peek_row(lines, 2), _peek_row(lines, 3)
    if len(third) != 2 or (second[0] == "2" and third[0] != second[1]):
        return False
    if second[0] == "2" and len(fourth) == 2:
        line = lines.take()
        assert line is not None
        raise Malformed(
            "ambiguous: '2 2' may be a size line or a row; put each matrix in brackets", line.number
        )
    return True


def read_rows(lines: Lines) -> list[list[Any]]:
    """As many rows as the first has entries. After an error, that many are gone all the same."""
    first = lines.peek()
    assert first is not None
    # A spreadsheet's labels: a heading whose first cell is empty, above rows whose first is not.
    labelled = has_labels(lines)
    if labelled or _is_size_line(lines):
        lines.take()
    block: list[tuple[Line, list[str]]] = []
    while (line := lines.peek()) and (not block or len(block) < len(block[0][1])):
        if not (labelled or is_row(line.text) or is_rule(line.text)):
            break
        lines.take()
        if not is_rule(line.text):
            block.append((line, cells(line.text)[1:] if labelled else _row_cells(line.text)))
            if len(block[0][1]) > MAX_RANK:
                break
    rows = [_numbers(line, row) for line, row in block]
    if not rows:
        raise Malformed("no rows follow this line", first.number)
    for line, row in block:
        if len(row) != len(rows[0]):
            cause = f"this row has {len(row)} entries, and the first has {len(rows[0])}"
            raise Malformed(f"the matrix is not square: {cause}", line.number)
    if len(rows) != len(rows[0]):
        raise Malformed(
            f"the matrix is not square: it has {len(rows)} rows of {len(rows[0])} entries"
        )
    return rows


def has_labels(lines: Lines) -> bool:
    first, second = lines.peek(), lines.peek(1)
    if first is None or second is None or first.text.lstrip('"')[:1] not in (",", ";", "\t"):
        return False
    heading, row = cells(first.text), cells(second.text)
    if not len(heading) == len(row) > 2 or heading[0] or not all(heading[1:]) or not row[0]:
        return False
    if not re.fullmatch(r"[-−+0-9.,]+", heading[1]):
        return True
    # Numbers are labels only if they count the rows; else a cell of the matrix is empty.
    return any(
        [row[0], *heading[1:]] == list(map(str, [start, *range(start, start + len(row) - 1)]))
        for start in (0, 1)
    )


_ENVIRONMENT = r"(?:[pbBvV]?(?:small)?matrix\*?|array)"
LATEX_START = re.compile(rf"\\begin\s*\{{{_ENVIRONMENT}\}}\s*(?:\[[lcr]\]|\{{[lcr| ]+\}})?")
_LATEX_END = re.compile(rf"\\end\s*\{{{_ENVIRONMENT}\}}")
_DECORATION = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?)\s*[()\[\].]|\\(?:begin|end)\{(?:equation|displaymath|align)\*?\}"
    r"|\\[\[\](),;! ]|\\displaystyle|[$\s.,]"
)


def is_latex_decoration(text: str) -> bool:
    return not _DECORATION.sub("", text).rpartition("=")[2] and bool(re.search(r"[\\$]", text))


def read_latex(lines: Lines) -> list[list[Any]]:
    text = ""
    for _ in range(4 * MAX_RANK):
        line = lines.take()
        text += "\n" + line.text if line else ""
        if line is None or _LATEX_END.search(line.text):
            break
    before, rest = LATEX_START.split(text, maxsplit=1)
    if not _LATEX_END.search(rest):
        raise Malformed("the LaTeX matrix is never closed")
    body, after = _LATEX_END.split(rest, maxsplit=1)
    if _DECORATION.sub("", before).rpartition("=")[2] or _DECORATION.sub("", after):
        raise Malformed("only one LaTeX matrix can be read at a time, with no factor or summand")
    body = re.sub(r"\\phantom\s*\{[^{}]*\}|\\hline|\\[,;!]|~", "", body.replace("\\\\", "\0"))
    body = re.sub(r"\\[dt]?frac\s*\{\s*(-?[0-9]+)\s*\}\s*\{\s*([0-9]+)\s*\}", r"\1/\2", body)
    rows = [row for row in re.split(r"\0(?:\[[^\]]*\])?|\\cr\b", body) if row.strip()]
    return [
        [
            number(re.sub(r"^\s*-\s+|[{}]", lambda m: m[0].strip("{} \t\n"), cell))
            for cell in row.split("&")
        ]
        for row in rows
    ]
