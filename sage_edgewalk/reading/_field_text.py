"""
The text of a lattice over a number field. docs/fields.md lists the forms.

    lattice = summand { "+" summand } | AlVin's flags | entries | polynomial
    summand = [ copies ] ( "<" entries ">" | matrix | name ) [ "(" number ")" ] [ "^" copies ]
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .. import _sage
from ._entries import IRRATIONAL, PLAIN, Entry, Malformed, failure, quoted
from ._exact import check_rank, rows_of
from ._limits import MAX_RANK
from ._lines import Lines, TextLine
from ._meaning import gram_of_name
from ._polynomials import in_order

# Each entry is still text.
Rows = list[list[str]]

_OPENERS, _CLOSERS = "([{<", ")]}>"
_SUMMAND = re.compile(
    r"\s*(?P<minus>-)?\s*(?:(?P<copies>[0-9]{1,3})\s*\*?\s*)?(?P<body>.*?)"
    r"(?:\s*\^\s*\{?(?P<power>[0-9]{1,3})\}?)?\s*",
    re.DOTALL,
)
_CALL = re.compile(
    r"(?P<name>[Dd]iag(?:onal_?[Mm]atrix)?|[Mm]atrix|Mat)?\s*(?P<rest>[(\[{<].*)", re.DOTALL
)
_LATEX = re.compile(r"\\begin\{[pb]?matrix\}(.*)\\end\{[pb]?matrix\}", re.DOTALL)
_ALVIN_FIELD = re.compile(
    r"(?:^|\s)-(?:k|field)\s*=?\s*(rc7|Q?\s*[\[(]?\s*sqrt[^\])-]*[\])]*)", re.I
)
_ALVIN_FORM = re.compile(r"\s*(?:(?:\./)?alvin\s+)?(?:-q?f\s*)?(.*)", re.DOTALL)
_LABEL = re.compile(r"\s*([^\W\d][\w ]{0,60}?)\s*(?::=|=|:)\s*")
_STARTS_ROWS = re.compile(r"\s*(?:\w+\s*:?=\s*)?(?:[-0-9\[{<]|[Mm]atrix|\\begin)")
# Two words in a row are prose.
_STARTS_DATA = re.compile(
    r"(?!\s*[^\W\d]{4,}(?<!sqrt)(?<!alvin)(?<!varphi)(?:\s+[^\W\d]|\s*$))\s*\S"
)
_IS_DATA = re.compile(r"\s*(?:[<\[]|\{\s*\"|-q?f|-k|\$?\\langle|\\begin)")
_MOST_LINES = MAX_RANK * (MAX_RANK + 2) + 20
_VARIABLE = r"[a-zA-Z](?:_?[0-9]{1,3}|_\{[0-9]{1,3}\})?"
_TERM = re.compile(
    rf"(?P<factor>.{{0,5000}}?)(?<![a-zA-Z])(?:(?P<square>{_VARIABLE})(?:\^2|\*\*2|²)"
    rf"|(?P<first>{_VARIABLE})\s*[* ]\s*(?P<second>{_VARIABLE}))\s*"
)
_IN_COSINES = re.compile(r"\s*(-?[0-9]*)\*?\[([-0-9 ]+),([-0-9 ]+),([-0-9 ]+)\]\s*")


def depth_of(text: str) -> int:
    return sum(map(text.count, _OPENERS)) - sum(map(text.count, _CLOSERS))


def _split(text: str, marks: str) -> list[str]:
    """At those that are in no bracket."""
    parts, depth, start = [], 0, 0
    for match in re.finditer(rf"[][(){{}}<>{marks}]", text):
        depth += (match[0] in _OPENERS) - (match[0] in _CLOSERS)
        if not depth and match[0] in marks:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _bracketed(text: str) -> tuple[str, str]:
    """What is in the brackets at the start, and what follows them."""
    depth = 0
    for match in re.finditer(r"[][(){}<>]", text):
        depth += 1 if match[0] in _OPENERS else -1
        if not depth and _OPENERS.find(text[0]) == _CLOSERS.find(match[0]):
            return text[1 : match.start()], text[match.end() :].strip()
    raise Malformed(f"the brackets of {quoted(text)} do not match")


def _diagonal(entries: list[str]) -> Rows:
    check_rank(len(entries))
    return [[x if i == j else "0" for j in range(len(entries))] for i, x in enumerate(entries)]


def cells(line: str) -> list[str]:
    """Those of one row, between commas or else spaces. A sign between spaces joins two terms."""
    if len(parts := _split(line, ",;&\t")) > 1:
        return [part.strip().strip('"') for part in parts]
    return list(filter(None, _split(re.sub(r" +([-+*/]) +", r"\1", line.strip()), " ")))


def _matrix(inside: str) -> Rows:
    rows = _split(inside, ",")
    if all(row.strip()[:1] in ("[", "{") for row in rows):
        rows = [_whole(row.strip()) for row in rows]
    else:
        rows = _split(inside, ";\n")
    return [[cell.strip("\"'") for cell in cells(row.replace("\n", " "))] for row in rows]


def _whole(text: str) -> str:
    inside, rest = _bracketed(text)
    if rest:
        raise Malformed(f"did not expect {quoted(rest)}; nothing is evaluated")
    return inside


def _scaled(rows: Rows, factor: str) -> Rows:
    return [[f"({factor})*({x})" for x in row] for row in rows]


def _body(text: str) -> Rows:
    if latex := _LATEX.fullmatch(text):
        return [row.split("&") for row in latex[1].split("\\\\") if row.strip()]
    if not (call := _CALL.fullmatch(text)):
        name, factor = text, "1"
        if twist := re.fullmatch(r"([^(]*(?:\([0-9 ,]*\))*?)\((?![0-9 ,]*\))(.*)\)", text):
            name, factor = twist.groups()
        return _scaled([list(map(str, row)) for row in rows_of(gram_of_name(name))], factor)
    inside, rest = _bracketed(call["rest"])
    if call["name"] and inside.strip()[:1] in ("[", "{"):
        inside = _whole(inside.strip())
    is_diagonal = call["rest"][0] == "<" or (call["name"] or "").lower().startswith("diag")
    rows = _diagonal(_split(inside, ",")) if is_diagonal else _matrix(inside)
    if rest and rest[0] != "(":
        raise Malformed(f"did not expect {quoted(rest)}; nothing is evaluated")
    return _scaled(rows, _whole(rest)) if rest else rows


def _blocks(text: str) -> Iterator[Rows]:
    for summand in _split(text, "+⊕"):
        match: Any = _SUMMAND.fullmatch(summand)
        rows = checked_square(_body(match["body"]))
        if (match["copies"] or match["power"]) and re.match(
            r"[(\[{]|[a-z\\]|Mat|Diag", match["body"]
        ):
            raise Malformed("a matrix can have no factor or power; scale it as in [1,0; 0,1](2)")
        for _ in range(int(match["copies"] or 1) * int(match["power"] or 1)):
            yield _scaled(rows, "-1") if match["minus"] else rows


def checked_square(rows: Rows) -> Rows:
    check_rank(len(rows))
    for i, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise Malformed(
                f"the matrix is not square: it has {len(rows)} rows, and row {i} differs"
            )
    return rows


def _of_alvin(entry: str) -> str:
    """Over the field of the seventh roots of unity, three numbers go with three cosines."""
    if not (match := _IN_COSINES.fullmatch(entry)):
        return entry
    terms = "+".join(f"({c})*2cos({2 * k}pi/7)" for k, c in enumerate(match.groups()[1:], 1))
    return f"({match[1] + '1' * (match[1] in ('', '-'))})*({terms})"


def _of_polynomial(text: str) -> Rows | None:
    """If every term ends in two variables, or a square."""
    terms = []
    for part in _split(re.sub(r"(?<=[\w)}²])\s*-", "+-", text), "+"):
        if not (term := _TERM.fullmatch(part.replace("+-", "-"))) or re.search(
            "[<[UN]|[ADEI]_?[0-9]", part
        ):
            return None
        names = term["square"] or term["first"], term["square"] or term["second"]
        factor = term["factor"].strip().removesuffix("*")
        ends = [(name[0], int(re.sub(r"\D", "", name) or -1)) for name in names]
        terms.append((factor + "1" * (factor in ("", "-")), ends))
    variables = in_order(list(dict.fromkeys(end for _, ends in terms for end in ends)))
    rows = _diagonal(["0"] * len(variables))
    for factor, ends in terms:
        i, j = map(variables.index, ends)
        rows[i][j] += f"+({factor})/2"
        rows[j][i] += f"+({factor})/2"
    return rows


def rows_in(text: str) -> tuple[Rows, Any]:
    """The entries, and the field if the text names one."""
    text = text.translate(PLAIN).strip()
    text = re.sub(r"(?<!\\)\\(?:left|right|[,;! ])|\$", "", text).rstrip(";")
    for latex, plain in (("\\langle", "<"), ("\\rangle", ">"), ("\\oplus", "+")):
        text = text.replace(latex, plain)
    if field := _ALVIN_FIELD.search(text):
        text = text.replace(field[0], " ")
    lines = [line.strip() for line in text.splitlines()]
    if len(lines) > 1 and not any(map(depth_of, lines)) and not _LATEX.search(text):
        rows = [cells(_whole(line) if line[0] == "[" else line) for line in lines if line]
        return checked_square(rows), None
    entries = _split(_ALVIN_FORM.fullmatch(text)[1], ",")  # type: ignore[index]
    if len(entries) > 1:
        return _diagonal(list(map(_of_alvin, entries))), field and field[1]
    if rows := _of_polynomial(text) or []:
        return rows, None
    for block in _blocks(text):
        check_rank(len(rows) + len(block))
        padded = [["0"] * len(rows) + row for row in block]
        rows = [row + ["0"] * len(block) for row in rows] + padded
    return rows, field and field[1]


def field_entry(lines: Lines, line: TextLine, field: Any) -> Entry | None:
    """
    The lattice that starts at the next line, if it is over a field. Otherwise none is taken,
    but a list of records with such a lattice is put back as one line for each.
    """
    if field is None and not may_be_irrational(line.text) and not _has_irrational_rows(lines, line):
        return None
    label = _LABEL.match(line.text)
    body = line.text[label.end() :] if label else line.text
    if not _STARTS_DATA.match(body):
        return None
    count = _n_lines(lines, body)
    text = "\n".join([body, *(own.text for i in range(1, count) if (own := lines.peek(i)))])
    if records := _records_in(text):
        for _ in range(count):
            lines.take()
        for record in reversed(records):
            lines.give_back(TextLine(line.number, record, record))
        return None
    name = label[1] if label else None if count > 1 or body[0] == "{" else line.raw.strip()
    try:
        entry = _entry(text, field, Entry(line.number, name=name))
    except (ValueError, TypeError) as error:
        # A variable may have the name of a number, and a title may mention one.
        if field is None and not _IS_DATA.match(body):
            return None
        entry = failure(Malformed(str(error)), line.number, name)
    for _ in range(count if entry else 0):
        lines.take()
    return entry


def may_be_irrational(text: str) -> bool:
    return bool(IRRATIONAL.search(text) or '"field"' in text or "rc7" in text.lower())


def _has_irrational_rows(lines: Lines, line: TextLine) -> bool:
    """The first rows of a matrix may be rational."""
    if not _STARTS_ROWS.match(line.text):
        return False
    following = (lines.peek(i) for i in range(1, _n_lines(lines, line.text)))
    return any(own and may_be_irrational(own.text) for own in following)


def _n_lines(lines: Lines, first: str) -> int:
    """Up to the end of its brackets, or as many as a grid has columns."""
    depth, count = depth_of(first) + ("\\begin" in first) - ("\\end" in first), 1
    while depth > 0 and count < _MOST_LINES and (following := lines.peek(count)):
        depth += depth_of(following.text) - ("\\end" in following.text)
        count += 1
    inside = first.strip()[1:-1] if re.fullmatch(r"\s*\[[^][;]*\]\s*", first) else first
    if count > 1 or re.search(r"[<\[]|-q?f|^\s*\{|^\s*[A-Za-z_]+\(.*,|\\begin", inside):
        return count
    size = len(cells(inside))
    rows = (lines.peek(i) for i in range(1, min(size, MAX_RANK + 1)))
    is_grid = all(row and len(cells(row.text.strip(" []"))) == size for row in rows)
    return size if is_grid else 1


def _records_in(text: str) -> list[str]:
    with suppress(ValueError, RecursionError):
        items = json.loads(text) if re.match(r"\s*\[\s*\{", text) else []
        if not all(_is_plain(item.get("gram", "U")) for item in items if isinstance(item, dict)):
            return [json.dumps(item, ensure_ascii=False) for item in items]
    return []


def _is_plain(gram: Any) -> bool:
    """Whether a lattice is read over Z, whatever else its record says."""
    if not isinstance(gram, str):
        return not re.search("[A-Za-z√φϕ]", json.dumps(gram, ensure_ascii=False))
    try:
        return not may_be_irrational(gram) and gram_of_name(gram) is not None
    except ValueError:
        return False


def _entry(text: str, field: Any, entry: Entry) -> Entry | None:
    record = _record(text) if re.match(r'\s*\{\s*"', text) else {"gram": text}
    gram, own = record.get("gram", record.get("lattice")), None
    names_field = record.get("field") or may_be_irrational(json.dumps(gram, ensure_ascii=False))
    if field is None and (not names_field or _is_plain(gram)):
        return None
    if isinstance(gram, str):
        gram, own = rows_in(gram)
    elif not isinstance(gram, list):
        raise Malformed("the record has no field gram")
    # Number fields are slow to load.
    _sage.start()
    from ._field_objects import gram_over, places_of

    gram = gram_over(checked_square(gram), record.get("field") or own or field)
    if (
        field is not None
        and gram.base_ring().absolute_degree() > 1
        and all(x.is_rational() for x in gram.list())
    ):
        # It would pass for one over Z, so say now what is wrong with it.
        gram.set_immutable()
        places_of(gram)
    name, norms = record.get("name"), record.get("root_norms")
    return Entry(entry.line, gram, name if isinstance(name, str) else entry.name, norms)


def _record(text: str) -> dict[str, Any]:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Malformed("the record is not valid JSON") from None
