"""
Numbers of a totally real field as text, such as ``(1+sqrt(5))/2`` or ``2cos(2pi/7)``.

    sum = [ sign ] product { sign product }
    product = power { [ "*" | "/" ] power }
    power = ( digits | name | root | cosine | "(" sum ")" ) [ "^" digits ]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, reduce
from operator import add
from typing import Any, NamedTuple

from sage.arith.misc import euler_phi
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ._entries import GOLDEN, Malformed, number, quoted
from ._limits import MAX_DEGREE, MAX_DIGITS, MAX_FIELD_DIGITS, MAX_NESTING

_PI = r"(?:\\?[pP]i|π)"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<digits>[0-9]+(?![0-9]*\.[0-9]))|(?P<golden>{GOLDEN})
    |(?:\\sqrt(?!\s*\[)|[sS]qrt|√)\s*(?:(?P<root>[0-9]+)|[({{\[]\s*(?P<bracketed>[0-9]+)\s*[)}}\]])
    |\\?[cC]os\s*[({{\[]\s*(?P<turns>[0-9]*)\s*\*?\s*{_PI}\s*/\s*(?P<parts>[0-9]+)\s*[)}}\]]
    |(?P<name>[^\W\d]\w*)|(?P<mark>\*\*|\\frac|\\cdot|[-+*/^(){{}}·²³]))""".replace("\n    ", "")
)
_MARKS = {"**": "^", "·": "*", "\\cdot": "*", "{": "(", "}": ")"}


class Atom(NamedTuple):
    """The square root of ``size``; the golden ratio; or twice the cosine of 2 pi over ``size``."""

    kind: str
    size: int

    def name(self) -> str:
        return {"root": f"sqrt{self.size}", "golden": "phi", "cosine": f"c{self.size}"}[self.kind]

    def polynomial(self) -> Any:
        """Its largest root is the number."""
        x = QQ["x"].gen()
        if self.kind != "cosine":
            return x * x - (x + 1 if self.kind == "golden" else self.size)
        return x.parent().cyclotomic_polynomial(self.size).trace_polynomial()[0]


def _tokens(text: str) -> Iterator[Any]:
    position, text = 0, text.rstrip()
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            raise Malformed(
                f"did not expect {quoted(text[position:].strip())}; nothing is evaluated"
            )
        position = match.end()
        if match["digits"]:
            yield "number", Integer(number(match["digits"]))
        elif match["golden"]:
            yield "atom", Atom("golden", 5)
        elif radicand := match["root"] or match["bracketed"]:
            yield _root(_small(radicand))
        elif match["parts"]:
            yield _cosine(_small(match["turns"] or "1"), _small(match["parts"]))
        elif match["name"] in ("sqrt", "Sqrt", "cos", "Cos"):
            raise Malformed("only sqrt(n) and cos(k pi/n) are read, for whole numbers k and n")
        elif match["name"]:
            yield "name", match["name"]
        elif match["mark"] in "²³":
            yield from ("^", ("number", Integer(2 + (match["mark"] == "³"))))
        else:
            yield _MARKS.get(match["mark"], match["mark"])


def _small(digits: str) -> Integer:
    if len(digits) > MAX_FIELD_DIGITS:
        raise Malformed(f"a number under a root or cosine has more than {MAX_FIELD_DIGITS} digits")
    return Integer(digits, 10)


def _root(n: Integer) -> Any:
    if n.is_square():
        return "number", n.isqrt()
    free = n.squarefree_part()
    return "*", ("number", (n // free).isqrt()), ("atom", Atom("root", int(free)))


def _cosine(turns: Integer, parts: Integer) -> Any:
    if not parts:
        raise Malformed("an angle divides by 0")
    angle = turns / (2 * parts)
    size, multiple = angle.denominator(), angle.numerator() % angle.denominator()
    if size > 10**4 or euler_phi(size) > 2 * MAX_DEGREE:
        raise Malformed(f"the degree of a cosine's field is above the limit of {MAX_DEGREE}")
    rational = {1: 2, 2: -2, 3: -1, 4: 0, 6: 1}.get(int(size))
    if rational is not None:
        return "number", QQ(rational) / 2
    return "cosine", ("atom", Atom("cosine", int(size))), ("number", multiple)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = [None, *reversed(list(_tokens(text)))]

    def _take(self, *marks: Any) -> Any:
        return self._tokens.pop() if self._tokens[-1] in marks else None

    def whole(self) -> Any:
        tree = self._sum(0)
        if self._tokens[-1] is not None:
            raise Malformed("a bracket or a sign is out of place")
        return tree

    def _sum(self, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise Malformed(f"brackets are nested above the limit of {MAX_NESTING}")
        terms: list[Any] = []
        while (sign := self._take("+", "-")) or not terms:
            term = self._product(depth)
            terms.append(("*", ("number", Integer(-1)), term) if sign == "-" else term)
        return "+", *terms

    def _product(self, depth: int) -> Any:
        factors, mark = [self._power(depth)], None
        while self._tokens[-1] not in (None, "+", "-", ")"):
            is_divided, mark = mark == "/", self._take("*", "/")
            if not mark and (is_divided or self._tokens[-1][0] == "number"):
                raise Malformed("a product is ambiguous; write * or brackets")
            factor = self._power(depth)
            factors.append(("/", factor) if mark == "/" else factor)
        return "*", *factors

    def _power(self, depth: int) -> Any:
        base = self._primary(depth)
        return ("^", base, self._primary(depth)) if self._take("^") else base

    def _primary(self, depth: int) -> Any:
        if self._take("\\frac"):
            return "*", self._group(depth), ("/", self._group(depth))
        return self._tokens.pop() if isinstance(self._tokens[-1], tuple) else self._group(depth)

    def _group(self, depth: int) -> Any:
        if not self._take("("):
            raise Malformed("a number is missing")
        tree = self._sum(depth + 1)
        if not self._take(")"):
            raise Malformed("a bracket is not closed")
        return tree


def tree_of(text: str) -> Any:
    try:
        if len(text) > (MAX_DEGREE + 1) * (2 * MAX_DIGITS + 10):
            raise Malformed("it is too long")
        return _Parser(text).whole()
    except Malformed as error:
        raise Malformed(f"cannot read the number {quoted(text.strip())}: {error}") from None


def leaves_in(tree: Any) -> Iterator[Atom | str]:
    """The atoms and the names."""
    if tree[0] in ("atom", "name"):
        yield tree[1]
    elif tree[0] != "number":
        for part in tree[1:]:
            yield from leaves_in(part)


def value_of(tree: Any, leaf: Callable[[Any], Any]) -> Any:
    """``leaf`` gives the value of an atom or a name."""
    kind, *parts = tree
    if kind in ("number", "atom", "name"):
        return parts[0] if kind == "number" else leaf(parts[0])
    values = [value_of(part, leaf) for part in parts]
    if kind in "+*":
        return reduce(add if kind == "+" else lambda a, b: _bounded(a * b), values)
    if kind == "cosine":
        before, cosine = 2, values[0]
        for _ in range(values[1] - 1):
            before, cosine = cosine, cosine * values[0] - before
        return cosine / 2
    base, exponent = values if kind == "^" else (values[0], Integer(-1))
    if exponent not in Integer(1).parent() or abs(Integer(exponent)) > 100:
        raise Malformed("an exponent must be a whole number of at most 100")
    if not base and Integer(exponent) < 0:
        raise Malformed("a number divides by 0")
    return _bounded(base ** Integer(exponent))


def _bounded(x: Any) -> Any:
    coefficients = x.list()
    if len(coefficients) > MAX_DEGREE + 1:
        raise Malformed(f"the degree is above the limit of {MAX_DEGREE}")
    if any(QQ(c).height().ndigits() > 4 * MAX_DIGITS for c in coefficients):
        raise Malformed(f"a number is above the limit of {MAX_DIGITS} digits")
    return x


def real_roots(polynomial: Any) -> list[Any]:
    from sage.rings.qqbar import AA

    return sorted(polynomial.roots(AA, multiplicities=False))


def embedding_of(field: Any) -> Any:
    """The real number that the generator stands for: by its embedding, or else the largest."""
    roots = real_roots(field.polynomial())
    if field.coerce_embedding() is None:
        return roots[-1]
    near = field.gen_embedding().numerical_approx(prec=200).real()
    return min(roots, key=lambda root: abs(root.numerical_approx(prec=200) - near))


@lru_cache(maxsize=256)
def atom_in(field: Any, atom: Atom) -> Any:
    """None if the field does not have it."""
    at = embedding_of(field)
    roots = atom.polynomial().change_ring(field).roots(multiplicities=False)
    return max(roots, key=lambda root: root.polynomial()(at), default=None)


def in_field(field: Any, tree: Any) -> Any:
    """The generator is ``x``, or has its own name. In a quadratic field ``T`` is AlVin's."""

    def leaf(own: Any) -> Any:
        if own in ("x", field.variable_name()):
            return field.gen()
        if own == "T" and field.degree() == 2:
            radicand = field.polynomial().discriminant().squarefree_part()
            root = atom_in(field, Atom("root", int(radicand)))
            return (1 + root) / 2 if radicand % 4 == 1 else root
        if isinstance(own, str):
            raise Malformed(f"{quoted(own)} is not the field's generator; nothing is evaluated")
        if (value := atom_in(field, own)) is None:
            raise Malformed(f"{own.name()} does not lie in the field of {field.polynomial()}")
        return value

    return field(value_of(tree, leaf))


def number_in(field: Any, text: str) -> Any:
    return in_field(field, tree_of(text))


def written(x: Any) -> str:
    """As files have it: a polynomial in ``x``, the lowest power first."""
    coefficients: Iterable[Any] = x.list()
    terms = (
        f"{c}*x^{k}".removesuffix("^1") if k else str(c) for k, c in enumerate(coefficients) if c
    )
    return re.sub(r"(?<![0-9/])1\*", "", "+".join(terms).replace("+-", "-")) or "0"
