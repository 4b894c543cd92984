"""Totally real fields and Gram matrices over them, from Sage's objects and from text."""

from __future__ import annotations

import numbers
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.number_field.number_field import NumberField
from sage.rings.number_field.number_field_base import NumberField as AnyField
from sage.rings.qqbar import AA, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from .._algorithm.arithmetic.linalg import Matrix
from .._algorithm.fields.field import signs
from . import _field_numbers as text
from ._entries import PLAIN, Malformed, quoted
from ._exact import checked_symmetric, exact_number, shown, sign_of_signature, symmetric_matrix
from ._field_numbers import Atom
from ._limits import MAX_DEGREE, MAX_DIGITS, MAX_FIELD_DIGITS

_ADJOINED = re.compile(r"\s*(?:QQ?|ℚ|ZZ?|QuadraticField|\\mathbb\{Q\})\s*[(\[](.*)[)\]]\s*")


def _check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise ValueError(f"the field has degree {degree}, above the limit of {MAX_DEGREE}")


def _check_polynomial(polynomial: Any) -> None:
    _check_degree(polynomial.degree())
    if (real := pari(polynomial).polsturm()) < polynomial.degree():
        raise ValueError(
            f"the field of {polynomial} is not totally real: it has degree {polynomial.degree()}, "
            f"and {real} real places"
        )


def _embedded(polynomial: Any, name: str) -> Any:
    return NumberField(polynomial, name, embedding=text.real_roots(polynomial)[-1])


def _of_polynomial(polynomial: Any) -> Any:
    if polynomial.degree() < 1 or not polynomial.is_irreducible():
        raise ValueError(
            f"the polynomial {shown(polynomial)} is not irreducible, so gives no field"
        )
    _check_polynomial(polynomial)
    if polynomial.discriminant().height().ndigits() > 3 * MAX_FIELD_DIGITS:
        raise ValueError(f"the field's discriminant has more than {3 * MAX_FIELD_DIGITS} digits")
    return _embedded(QQ["x"](polynomial.list()), polynomial.variable_name())


def field_of(given: Any) -> Any:
    """From a field, an order, a polynomial, or the text of that or of generators."""
    if isinstance(given, str):
        return _named_field(given.translate(PLAIN).strip())
    if hasattr(given, "variable_name") and hasattr(given, "is_irreducible"):
        return _of_polynomial(given.change_ring(QQ))
    field = given.number_field() if hasattr(given, "number_field") else given
    if not isinstance(field, AnyField):
        raise TypeError(f"field must be a number field or a polynomial, not {shown(given)}")
    if field is QQ:
        return _named_field("Q")
    _check_polynomial(field.absolute_polynomial())
    return field


@lru_cache(maxsize=32)
def _named_field(name: str) -> Any:
    if name.lower() == "rc7":
        return field_with([Atom("cosine", 7)])
    if adjoined := _ADJOINED.fullmatch(name):
        name = adjoined[1] if name[:2] != "Qu" else f"sqrt({adjoined[1]})"
    trees = [text.tree_of(part) for part in name.split(",")]
    if not any(isinstance(leaf, Atom) for tree in trees for leaf in text.leaves_in(tree)):
        return _of_polynomial(polynomial_of("x-1" if name in ("Q", "QQ") else name))
    field = field_with(_atoms_of(trees))
    if trees[1:] or (generator := text.in_field(field, trees[0])) == field.gen():
        return field
    if not adjoined:
        raise ValueError(
            f"the field {quoted(name)} is ambiguous; write Q(...) or a polynomial in x"
        )
    return NumberField(generator.minpoly(), "x", embedding=AA(generator))


def polynomial_of(source: str) -> Any:
    variables: set[str] = set()

    def variable(own: str) -> Any:
        variables.add(own)
        return QQ["x"].gen()

    polynomial = text.value_of(text.tree_of(source), variable)
    if len(variables) != 1 or not min(variables).isascii() or polynomial not in QQ["x"]:
        raise ValueError(f"the field {quoted(source)} is no polynomial in one variable")
    return QQ[min(variables)](QQ["x"](polynomial).list())


def field_with(atoms: Iterable[Atom]) -> Any:
    """If one of them generates it, that is its generator."""
    first, *others = sorted(set(atoms), key=lambda a: (-a.polynomial().degree(), a.kind, a.size))
    field = _embedded(first.polynomial(), first.name())
    for atom in others:
        if text.atom_in(field, atom) is None:
            reals = [text.embedding_of(field), text.real_roots(atom.polynomial())[-1]]
            field = _containing(reals)[0]
    return field


def _containing(reals: Sequence[Any]) -> tuple[Any, list[Any]]:
    """The field of some algebraic numbers, and those in it."""
    for size in range(1, len(reals) + 1):
        field, elements, inclusion = number_field_elements_from_algebraics(reals[:size], True)
        _check_polynomial(field.polynomial())
    if field is QQ:
        return field, elements
    embedded = NumberField(
        QQ["x"](field.polynomial().list()), "a", embedding=AA(inclusion(field.gen()))
    )
    return embedded, [embedded(x.list()) for x in elements]


def _plain(field: Any) -> tuple[Any, Any]:
    """An absolute field with a monic integral polynomial, and the map to it."""
    polynomial = field.absolute_polynomial()
    if not field.is_absolute():
        plain, onward = _plain(absolute := field.absolute_field("a"))
        return plain, lambda x: onward(absolute.structure()[1](x))
    if polynomial.is_monic() and polynomial.denominator() == 1:
        return field, field
    x, scale = QQ["x"].gen(), polynomial.monic().denominator()
    plain = NumberField(
        polynomial(x / scale).monic(), "a", embedding=text.embedding_of(field) * scale
    )
    return plain, lambda own: own.polynomial()(plain.gen() / scale)


def _parent_field(x: Any) -> Any:
    """The number field of an element, unless that is Q."""
    parent: Any = x.parent() if hasattr(x, "parent") else None
    parent = parent.number_field() if hasattr(parent, "number_field") else parent
    return parent if isinstance(parent, AnyField) and parent is not QQ else None


def _real(x: Any, what: str) -> Any:
    try:
        return AA(x)
    except (TypeError, ValueError, NotImplementedError):
        raise TypeError(f"{what} is {shown(x)}, which is not a real algebraic number") from None


def _rational(x: Any, what: str) -> Any:
    """None for what may be an irrational algebraic number."""
    try:
        return exact_number(x, what)
    except TypeError:
        if isinstance(x, str) or hasattr(x, "minpoly"):
            return None
        raise


def _are_alike(field: Any, other: Any) -> bool:
    """Whether their generators are the same number."""
    if field.polynomial().list() != other.polynomial().list():
        return False
    is_abstract = field.coerce_embedding() is None or other.coerce_embedding() is None
    return is_abstract or text.embedding_of(field) == text.embedding_of(other)


def element_of(field: Any, x: Any, what: str) -> Any:
    if (rational := _rational(x, what)) is not None:
        return field(rational)
    if isinstance(x, str):
        return text.number_in(field, x.translate(PLAIN))
    if (own := _parent_field(x)) is not None:
        plain, onward = (own, own) if own is field else _plain(own)
        if plain is field or _are_alike(plain, field):
            return field(onward(x).list())
        if own.coerce_embedding() is None and field.has_coerce_map_from(own):
            return field(x)
    real, at = _real(x, what), text.embedding_of(field)
    for root in real.minpoly().change_ring(field).roots(multiplicities=False):
        if root.polynomial()(at) == real:
            return root
    raise TypeError(
        f"{what} is {shown(x)}, which does not lie in the field of {field.polynomial()}"
    )


def gram_over(rows: Sequence[Sequence[Any]], given: Any = None) -> Matrix:
    """Over ``given``, or else the field of the entries; a rational matrix if there is none."""
    size, entries = len(rows), [x for row in rows for x in row]
    names = [f"entry {divmod(i, size)}" for i in range(size * size)]
    others = [(x, what) for x, what in zip(entries, names) if _rational(x, what) is None]
    field = _field_of_entries(others) if given is None else field_of(given)
    field = field_of(QQ) if field is QQ else field
    plain, onward = _plain(field)

    def converted(x: Any, what: str) -> Any:
        is_text = isinstance(x, str) and field.is_absolute()
        return onward(element_of(field, x, what)) if is_text else element_of(plain, x, what)

    gram = checked_symmetric(matrix(plain, size, list(map(converted, entries, names))))
    return symmetric_matrix(gram.rows()) if plain.degree() == 1 else gram


def _atoms_of(trees: list[Any]) -> list[Any]:
    leaves = [leaf for tree in trees for leaf in text.leaves_in(tree)]
    for name in (leaf for leaf in leaves if isinstance(leaf, str)):
        raise Malformed(f"{quoted(name)} is no known number; for a generator, give the field")
    return leaves


def _field_of_entries(entries: list[tuple[Any, str]]) -> Any:
    fields = {field for x, _ in entries if (field := _parent_field(x)) is not None}
    # Real numbers may be written in a cyclotomic field.
    if len(fields) == 1 and not hasattr(min(fields), "_n"):
        return field_of(fields.pop())
    texts = [text.tree_of(x.translate(PLAIN)) for x, _ in entries if isinstance(x, str)]
    atoms = _atoms_of(texts)
    reals = [_real(x, what) for x, what in entries if not isinstance(x, str)]
    if not reals:
        return field_with(atoms) if atoms else QQ
    reals += [text.real_roots(atom.polynomial())[-1] for atom in atoms]
    return _containing(list(dict.fromkeys(reals)))[0]


def made_integral(gram: Matrix, stacklevel: int) -> Matrix:
    factor = Integer(1)
    for x in gram.list():
        if max(c.height() for c in x.list()).ndigits() > MAX_DIGITS:
            raise ValueError(f"an entry is above the limit of {MAX_DIGITS} digits")
        if not (x * factor).is_integral():
            factor *= gram.base_ring().ideal(1, x * factor).denominator().smallest_integer()
            if factor.ndigits() > MAX_DIGITS:
                raise ValueError(f"an entry is above the limit of {MAX_DIGITS} digits")
    if factor > 1:
        message = f"the Gram matrix is not integral, so it was multiplied by {factor!s}"
        warnings.warn(f"{message}; norms refer to the scaled lattice", stacklevel=stacklevel + 1)
    gram = gram * factor
    gram.set_immutable()
    return gram


@lru_cache(maxsize=4)
def places_of(gram: Matrix) -> tuple[int, list[int]]:
    """The Lorentzian place, and at each place the sign of most squares."""
    polynomial, rank = gram.base_ring().polynomial(), gram.nrows()
    entries = [pari(x.list()).Polrev("y") for x in gram.list()]
    squares = pari.matrix(rank, rank, entries).Mod(pari(polynomial.list()).Polrev("y")).qfgaussred()
    at_places = list(zip(*(signs(polynomial, squares[i, i]) for i in range(rank))))
    if rank < 2 or 0 in at_places[0]:
        cause = "has rank 1" if rank < 2 else "is degenerate"
        raise ValueError(
            f"the form {cause}, and a Lorentzian one is nondegenerate of rank 2 or more"
        )
    indefinite = [place for place, own in enumerate(at_places) if len(set(own)) > 1]
    if len(indefinite) != 1:
        where = f"indefinite at {len(indefinite)}" if indefinite else "definite at all"
        raise ValueError(
            f"the form is {where} of the {len(at_places)} real places of the field, and must be "
            "Lorentzian at one and definite at the others"
        )
    (place,), found = indefinite, [own[0] for own in at_places]
    found[place] = sign_of_signature(rank, *map(at_places[place].count, (1, -1)))
    if rank == 2 and 1 not in found[:place] + found[place + 1 :] and len(found) > 1:
        found[place] = -1
    return place, found


def listed_norms(root_norms: Any) -> list[Any] | None:
    if root_norms is None:
        return None
    is_one = isinstance(root_norms, (str, numbers.Number)) or hasattr(root_norms, "minpoly")
    if not is_one and not isinstance(root_norms, Iterable):
        raise TypeError(f"root_norms must be a list of numbers, not {shown(root_norms)}")
    return [root_norms] if is_one else list(root_norms)


def record_of(gram: Matrix) -> dict[str, Any]:
    """As files have it."""
    field = text.written(gram.base_ring().polynomial())
    return {"field": field, "gram": [list(map(text.written, row)) for row in gram.rows()]}
