"""The meaning of a tree such as ``-7x_0^2 + x_1^2 + 2x_1x_2``: the lattice with x·x = Q(x)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, Union

from ._entries import Malformed, Rows, bounded, quoted
from ._limits import MAX_RANK
from ._matrices import from_coefficients
from ._tree import (
    Group,
    Number,
    Product,
    Sum,
    Word,
    is_diagonal,
    leaves,
    quotient,
    scalar,
    unexpected,
)

# A letter, and its index or -1.
Variable = tuple[str, int]
Polynomial = dict[tuple[Variable, ...], Union[int, Fraction]]

GREEK = r"\\(?:alpha|beta|gamma|delta|xi|eta|zeta|lambda|mu|nu)"
_VARIABLE = re.compile(rf"({GREEK}|[A-Za-zα-ω])(?:_?([0-9]{{1,9}}))?")
_NO_LATTICE = re.compile(rf"{GREEK}|[a-zα-ωWXY]")
_ELLIPSIS = re.compile(r"\\[cl]?dots[bc]?|\.\.\.|[…⋯]")
_SUM_SIGNS = ("\\sum", "Σ")
_TIMES = ("star", "times")
_MOST_PRODUCTS = 200_000


def is_variable(word: str) -> bool:
    """Whether it is one or two variables that cannot be taken for lattices."""
    return bool(_NO_LATTICE.match(word)) and not _VARIABLE.sub("", word, count=2)


def is_polynomial(tree: Any) -> bool:
    return isinstance(tree, (Sum, Product)) and any(
        is_variable(leaf.text) or leaf.text in _SUM_SIGNS
        for leaf in leaves(tree)
        if isinstance(leaf, Word)
    )


def variables_in(text: str) -> list[Variable]:
    return [(letter, int(index or -1)) for letter, index in _VARIABLE.findall(text)]


def gram_of_polynomial(
    tree: Any, declared: Sequence[Variable], generators: Sequence[Variable]
) -> Rows:
    expansion = _Expansion()
    form = {monomial: c for monomial, c in expansion.of(tree).items() if c}
    if not form or any(len(monomial) != 2 for monomial in form):
        raise Malformed("the polynomial is not a quadratic form: every term must have degree 2")
    seen = list(expansion.variables)
    if declared and not set(seen) <= set(declared):
        raise Malformed("the polynomial has a variable that its left side does not list")
    if not declared and set(seen) <= set(generators):
        declared = [variable for variable in generators if variable in seen]
    order = list(dict.fromkeys(declared)) or in_order(seen)
    return from_coefficients(
        [form.get(tuple(sorted((x, y))), 0) for i, x in enumerate(order) for y in order[i:]]
    )


def in_order(seen: list[Variable]) -> list[Variable]:
    """By letter and index, but x, y, z, w keeps its w last."""
    letters = [letter.lower() for letter, _ in seen]
    late = set("tuvw") - set(letters[: letters.index("x")]) if "x" in letters else set()
    return sorted(seen, key=lambda variable: (variable[0].lower() in late, variable))


def _substituted(tree: Any, letter: str, value: int) -> Any:
    if isinstance(tree, Word) and tree.text[0] != "\\":
        if tree.text == letter:
            return Number(str(value), tree.line)
        text = tree.text.replace(f"_{letter}", f"_{value}")
        if letter in text or re.search(f"_{letter}[0-9]", tree.text):
            raise unexpected(tree)
        return Word(text, tree.line)
    if isinstance(tree, Product):
        factors: list[tuple[str, Any]] = []
        for kind, part in tree.factors:
            # A number after a factor is refused, but the letter is no lost exponent.
            is_factor = not kind and isinstance(part, Word) and part.text == letter
            if is_factor and factors and factors[-1][0] not in _TIMES:
                factors.append(("times", None))
            factors.append((kind, _substituted(part, letter, value)))
        return Product(factors)
    if isinstance(tree, Sum):
        return Sum([(sign, _substituted(term, letter, value)) for sign, term in tree.terms])
    if isinstance(tree, dict):
        if letter in tree:
            raise Malformed(f"two sums, one inside the other, run over {letter}")
        return {key: _substituted(part, letter, value) for key, part in tree.items()}
    if isinstance(tree, Group):
        return Group(tree.opener, [_substituted(part, letter, value) for part in tree])
    return tree


class _Expansion:
    def __init__(self) -> None:
        self.variables: dict[Variable, None] = {}
        self._products = 0

    def of(self, tree: Any) -> Polynomial:
        if isinstance(tree, Number):
            return {(): scalar(tree)}
        if isinstance(tree, Sum):
            return self._sum(tree.terms)
        if isinstance(tree, (Product, Word)):
            return self._product(tree.factors if isinstance(tree, Product) else [("", tree)])
        if isinstance(tree, list) and len(tree) == 1 and not is_diagonal(tree):
            return self.of(tree[0])
        raise unexpected(tree)

    def _noted(self, variables: Iterable[Variable]) -> None:
        for variable in variables:
            self.variables[variable] = None
            if len(self.variables) > MAX_RANK:
                raise Malformed(f"the rank is above the limit of {MAX_RANK}")

    def _sum(self, terms: list[tuple[str, Any]]) -> Polynomial:
        total: Polynomial = {}
        previous: Polynomial = {}
        gap = None
        for sign, term in terms:
            if sign == "⊕":
                raise Malformed("polynomials are added with +, not ⊕")
            if isinstance(term, Word) and _ELLIPSIS.fullmatch(term.text):
                gap = previous
                continue
            previous = self._times({(): -1 if sign == "-" else 1}, self.of(term))
            between = {} if gap is None else self._between(gap, previous, total)
            for monomial, c in [*between.items(), *previous.items()]:
                total[monomial] = bounded(total.get(monomial, 0) + c)
            gap = None
        if gap is not None:
            raise Malformed("no term follows the dots")
        return total

    def _between(self, first: Polynomial, last: Polynomial, earlier: Polynomial) -> Polynomial:
        """What the dots stand for in c x_i^2 + ... + c x_j^2."""
        ends = [(m[0], c) for p in (first, last) for m, c in p.items() if m[1:] == m[:1] != ()]
        if len(ends) == 2 and len(first) == len(last) == 1:
            ((letter, i), c), ((other, j), d) = ends
            strides = (
                earlier.get(((letter, i - 2),) * 2) == c != earlier.get(((letter, i - 1),) * 2)
            )
            if letter == other and c == d and 0 <= i < j and not strides:
                self._noted((letter, k) for k in range(i + 1, j))
                return {((letter, k),) * 2: c for k in range(i + 1, j)}
        raise Malformed("dots may only join two like squares, as in x_1^2 + ... + x_5^2")

    def _product(self, factors: list[tuple[str, Any]]) -> Polynomial:
        for i, (_, tree) in enumerate(factors):
            if isinstance(tree, Word) and tree.text in _SUM_SIGNS:
                start = factors[: i - (i > 0 and factors[i - 1][0] in _TIMES)]
                if factors[i][0]:
                    raise unexpected(tree)
                return self._times(self._product(start), self._sigma(factors[i + 1 :]))
        # Variables stay apart until their indices and powers have come: xy^2 is x times y^2.
        parts: list[Any] = []
        for (before, _), (kind, tree) in zip([("times", None), *factors], factors):
            is_subscript = kind == "index" or (not kind and getattr(tree, "opener", "") == "[")
            if (
                is_subscript
                and not before
                and parts
                and isinstance(parts[-1], tuple)
                and parts[-1][1] < 0
            ):
                parts[-1] = parts[-1][0], self._whole(tree)
            elif kind == "power" and before in ("", "index"):
                power = self._whole(tree, 1)
                if power > 2:
                    raise Malformed("the polynomial is not a quadratic form: a power is above 2")
                parts += parts[-1:] * (power - 1)
            elif kind == "over":
                parts.append({(): quotient(1, self._constant(tree))})
            elif not kind and isinstance(tree, Word):
                if _VARIABLE.sub("", tree.text, count=2):
                    cause = f"{quoted(tree.text)} is no letter with an index; nothing is evaluated"
                    raise Malformed(cause, tree.line)
                parts += variables_in(tree.text)
            elif not kind:
                parts.append(self.of(tree))
                # "x 2" may have lost a ^ in pasting, and "x^2 (3)" may end in an equation's number.
                if before not in _TIMES and set(parts[-1]) == {()}:
                    raise unexpected(tree)
            elif kind not in _TIMES or before in _TIMES or factors[-1][0] in _TIMES:
                raise unexpected(Word(kind) if tree is None else tree)
        self._noted(part for part in parts if isinstance(part, tuple))
        result: Polynomial = {(): 1}
        for part in parts:
            result = self._times(result, {(part,): 1} if isinstance(part, tuple) else part)
        return result

    def _sigma(self, factors: list[tuple[str, Any]]) -> Polynomial:
        """What follows a sign of summation: its bounds, and the rest of the term."""
        kinds, (lower, upper, *_) = zip(*factors, *[("", None)] * 3)
        if kinds[:3] != ("index", "power", "") or not factors[2:] or not isinstance(lower, dict):
            raise Malformed(r"a sum needs both bounds and a term, as in \sum_{i=1}^{4} x_i^2")
        (letter, first), *others = lower.items()
        values = range(self._whole(first), self._whole(upper) + 1)
        if others or not re.fullmatch("[a-z]", letter) or values[MAX_RANK:]:
            raise Malformed(
                f"a sum runs over one letter, with up to the limit of {MAX_RANK} values"
            )
        return self._sum([("", _substituted(Product(factors[2:]), letter, k)) for k in values])

    def _constant(self, tree: Any) -> int | Fraction:
        polynomial = self.of(tree)
        if set(polynomial) != {()}:
            raise unexpected(tree)
        return polynomial[()]

    def _whole(self, tree: Any, least: int = 0) -> int:
        value = self._constant(tree)
        if not isinstance(value, int) or value < least:
            raise unexpected(tree)
        return value

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self._products += max(1, len(first) * len(second))
        if self._products > _MOST_PRODUCTS:
            raise Malformed(
                f"the polynomial needs more products than the limit of {_MOST_PRODUCTS}"
            )
        result: Polynomial = {}
        for m, c in first.items():
            for n, d in second.items():
                if len(m) + len(n) > 2:
                    raise Malformed("the polynomial is not a quadratic form: its degree is above 2")
                monomial = tuple(sorted(m + n))
                result[monomial] = bounded(result.get(monomial, 0) + c * d)
        return result
