r"""
Names of lattices, such as ``U + E8^2 + A2(3) + <-6>``, also as papers and LaTeX write them.

    sum    = term { "+" term }
    term   = [ count ] atom { "(" scale ")" | "^" count | "*" }
    atom   = "U" | "An" | "Dn" | "En" | "In" | "I(p,q)" | "II(p,q)" | "<a,b,...>" | "(" sum ")"
"""

from __future__ import annotations

import re
from functools import cache
from typing import Any, NamedTuple, NoReturn

from .. import _sage  # noqa: F401

# isort: split
from sage.combinat.root_system.cartan_type import CartanType
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic.linalg import Matrix
from ._exact import check_rank, shown
from ._limits import MAX_DIGITS, MAX_NESTING, MAX_RANK

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (
            r"\\(?:mathrm|mathbf|mathbb|mathit|mathsf|operatorname|textrm|text)\s*\{(\w{1,2})\}",
            r"\1",
        ),
        (r"\\left|\\right|\\[,;! ]|\$|~", " "),
        (r"\^\s*\{\s*(?:\\oplus|⊕)", "^{"),
        (r"\^?\s*(?:\\vee|\\ast|∨|∗|\*)(?![a-zA-Z])|\^\s*\{\s*(?:\\vee|\\ast|\*)\s*\}", "*"),
        (r"\\oplus|\\perp|[⊕⨁⊥⟂]", "+"),
        (r"\\langle|[⟨〈〈‹]", "<"),
        (r"\\rangle|[⟩〉〉›]", ">"),
        (r"[−–‐‑]", "-"),
        (r"ℤ", "Z"),
    ]
]
_TOKEN = re.compile(r"\s*(?:([+-]?[0-9]+(?:/[0-9]+)?)|(II|[A-Za-z])|(\S))")
_LONGEST = (MAX_RANK + 1) * (MAX_DIGITS + 10)


class _Block(NamedTuple):
    gram: Matrix
    has_roots: bool = False

    def scaled(self, factor: Any) -> _Block:
        return self._replace(gram=self.gram * factor)


def gram_of_name(name: str, negative_roots: bool = False) -> Matrix:
    """The rational Gram matrix of a name. Root lattices are positive, unless all are negative."""
    if len(name) > _LONGEST:
        raise ValueError(f"the name is above the limit of {_LONGEST} characters")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS) + " ", name)
    text = re.sub("[₀-₉]+(?:,[₀-₉]+)?", lambda m: "_" + m[0].translate(_SUBSCRIPTS) + " ", text)
    text = " ".join(text.split())
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    parser = _Parser(name, text)
    blocks = parser.sum(0)
    if parser.peek():
        parser.fail("'+' or the end")
    if negative_roots:
        blocks = [b.scaled(-1) if b.has_roots and b.gram[0, 0] > 0 else b for b in blocks]
    return block_diagonal_matrix([block.gram for block in blocks], subdivide=False)


class _Parser:
    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._tokens: list[str] = []
        for number, word, symbol in _TOKEN.findall(text):
            self._tokens += (
                ["+", number[1:]] if number.startswith("+") else [number + word + symbol]
            )
        self._tokens.reverse()

    def peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self, *tokens: str) -> bool:
        if self.peek() in tokens:
            self._tokens.pop()
            return True
        return False

    def _expect(self, token: str) -> None:
        if not self._take(token):
            self.fail(repr(token))

    def _refuse(self, cause: str) -> NoReturn:
        raise ValueError(f"cannot read the lattice name {shown(self._name)}: {cause}")

    def fail(self, expected: str) -> NoReturn:
        self._refuse(
            f"expected {expected}, found {shown(self.peek()) if self.peek() else 'the end'}"
        )

    def _at_number(self) -> bool:
        return self.peek()[-1:].isdigit() and self.peek().isascii()

    def _number(self) -> Any:
        self._take("+")
        if not self._at_number():
            self.fail("a number")
        numerator, _, denominator = self._tokens.pop().partition("/")
        if max(len(numerator.lstrip("-")), len(denominator)) > MAX_DIGITS:
            self._refuse(f"a number is above the limit of {MAX_DIGITS} digits")
        if denominator and not denominator.strip("0"):
            self._refuse("a denominator is 0")
        return Integer(numerator, 10) / Integer(denominator or "1", 10)

    def _count(self, least: int = 1) -> int:
        value = self._number()
        if value.denominator() != 1 or value < least:
            self._refuse(f"{shown(value)} should be a whole number, at least {least}")
        check_rank(value)
        return int(value)

    def _counts(self, most: int, least: int, closing: dict[str, str]) -> list[int]:
        """Up to ``most`` counts, perhaps after an underscore, perhaps in brackets."""
        self._take("_")
        bracket = self.peek()
        bracketed = self._take(*closing)
        counts = [self._count(least)]
        while len(counts) < most and self._take(","):
            counts.append(self._count(least))
        if bracketed:
            self._expect(closing[bracket])
        return counts

    def sum(self, depth: int) -> list[_Block]:
        if depth > MAX_NESTING:
            self._refuse(f"brackets are nested beyond the limit of {MAX_NESTING}")
        blocks = self._term(depth)
        while self._take("+"):
            blocks += self._term(depth)
            check_rank(sum(block.gram.nrows() for block in blocks))
        return blocks

    def _term(self, depth: int) -> list[_Block]:
        copies = 1
        if self._at_number():
            copies = self._count()
            self._take("*")
        blocks = self._atom(depth)
        for _ in range(MAX_NESTING):
            if self._take("("):
                scale = self._number()
                self._expect(")")
                blocks = [block.scaled(scale) for block in blocks]
            elif self._take("^"):
                blocks = _repeated(blocks, self._counts(1, 1, {"{": "}"})[0])
            elif self._take("*"):
                if not all(block.gram.determinant() for block in blocks):
                    self._refuse("a degenerate lattice has no dual")
                blocks = [block._replace(gram=~block.gram) for block in blocks]
            else:
                break
        return _repeated(blocks, copies)

    def _atom(self, depth: int) -> list[_Block]:
        letter = self.peek()
        if self._take("("):
            blocks = self.sum(depth + 1)
            self._expect(")")
            return blocks
        if self._take("<"):
            entries = [self._number()]
            while self._take(","):
                entries.append(self._number())
                check_rank(len(entries))
            self._expect(">")
            return [_Block(matrix(QQ, 1, [entry])) for entry in entries]
        if self._take("U", "H"):
            return [_Block(matrix(QQ, [[0, 1], [1, 0]]))]
        if self._take("Z"):
            return [_Block(matrix(QQ, [[1]]))]
        if self._take("I", "II"):
            return self._unimodular(letter == "II")
        if self._take("A", "D", "E"):
            (rank,) = self._counts(1, 1, {"{": "}"})
            if (letter == "E" and rank not in (6, 7, 8)) or (letter == "D" and rank < 2):
                self._refuse(f"there is no root lattice {letter}{rank}")
            return [_Block(_root_lattice(letter, rank), has_roots=True)]
        self.fail("U, An, Dn, En, In, I(p,q), II(p,q) or <n>")

    def _unimodular(self, even: bool) -> list[_Block]:
        bracketed = self.peek() == "("
        counts = self._counts(2, 0, {"{": "}", "(": ")"})
        if bracketed and len(counts) == 1:
            self._refuse("write I(p,q) for a signature, or In for the definite lattice of rank n")
        positive, negative = [*counts, 0][:2]
        check_rank(positive + negative)
        sign = 1 if positive >= negative else -1
        fewer, more = sorted((positive, negative))
        if not more or (even and (more - fewer) % 8):
            self._refuse(f"no such unimodular lattice has the signature ({positive}, {negative})")
        if even:
            planes = [_Block(matrix(QQ, [[0, 1], [1, 0]]))] * fewer
            return planes + [_Block(sign * _root_lattice("E", 8))] * ((more - fewer) // 8)
        return [_Block(matrix(QQ, [[-sign]]))] * fewer + [_Block(matrix(QQ, [[sign]]))] * more


def _repeated(blocks: list[_Block], copies: int) -> list[_Block]:
    check_rank(copies * sum(block.gram.nrows() for block in blocks))
    return blocks * copies


@cache
def _root_lattice(letter: str, rank: int) -> Matrix:
    return matrix(QQ, rank, CartanType([letter, rank]).cartan_matrix().list())
