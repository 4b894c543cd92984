"""Users' matrices and vectors as exact numbers, or an error that says why they are not."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from .. import _sage  # noqa: F401

# isort: split
from sage.matrix.constructor import matrix
from sage.modules.free_quadratic_module import FreeQuadraticModule_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.element import Matrix as SageMatrix
from sage.structure.element import Vector as SageVector
from sage.structure.parent import Parent

from .._algorithm.arithmetic.inertia import inertia
from .._algorithm.arithmetic.linalg import Matrix, from_entries
from ._entries import IRRATIONAL, Rows
from ._limits import MAX_BITS, MAX_DIGITS, MAX_RANK

_TOO_LARGE = Integer(10) ** MAX_DIGITS


class NotRational(TypeError):
    """A number that a number field may have."""


def shown(value: Any) -> str:
    """A short rendering of user input, for a message."""
    try:
        text = repr(value)
    except ValueError:
        return "a very long integer"
    return text if len(text) <= 40 else text[:37] + "..."


def only_over_integers(name: str) -> TypeError:
    return TypeError(f"{name}() works only over Z, and this lattice is over a number field")


def exact_number(x: Any, what: str) -> Any:
    """``x`` as a Sage integer or rational. A float must be whole, and small enough to be exact."""
    if isinstance(x, (Integer, Rational)):
        return x
    if isinstance(x, bool):
        raise TypeError(f"{what} is {x}, which is not a number")
    if isinstance(x, numbers.Integral):
        return Integer(int(x))
    if isinstance(x, numbers.Rational):
        return Integer(int(x.numerator)) / Integer(int(x.denominator))
    is_algebraic = hasattr(x, "exactify")
    if not is_algebraic and (isinstance(x, (numbers.Real, Decimal)) or _is_inexact_element(x)):
        return _whole_float(x, what)
    if type(x).__name__ in ("GapElement_Integer", "GapElement_Rational"):
        return x.sage()
    if hasattr(x, "pyobject"):
        if x.is_numeric():
            return exact_number(x.pyobject(), what)
    elif _is_rational(x):
        return QQ(x)
    kind = NotRational if _may_be_algebraic(x) else TypeError
    raise kind(f"{what} is {shown(x)}, which is not an integer or a rational number")


def _may_be_algebraic(x: Any) -> bool:
    if isinstance(x, str):
        return bool(IRRATIONAL.search(x))
    if not isinstance(x, Element) or hasattr(x, "nrows") or not hasattr(x, "minpoly"):
        return False
    return not x.variables() if hasattr(x, "pyobject") else not x.parent().characteristic()


def _is_rational(x: Any) -> bool:
    if isinstance(x, Element):
        ring = x.parent()
        is_plain = hasattr(ring, "characteristic") and ring.is_exact()
        return is_plain and x in QQ and ring.characteristic() == 0
    return type(x).__name__ == "Gen" and x.type() in ("t_INT", "t_FRAC")


def _is_inexact_element(x: Any) -> bool:
    if not isinstance(x, Element) or hasattr(x, "pyobject") or hasattr(x, "valuation"):
        return False
    return not x.parent().is_exact()


def _whole_float(x: Any, what: str) -> Integer:
    if isinstance(x, Element):
        bits = x.parent().precision() if hasattr(x.parent(), "precision") else 0
    else:
        bits = {2: 11, 4: 24}.get(getattr(x, "itemsize", 8), 53)
    try:
        whole = abs(x) < 2**bits and x == int(x)
    except (TypeError, ValueError, ArithmeticError):
        whole = False
    if not whole:
        raise ValueError(f"{what} is {shown(x)}, which is inexact; give an integer or a fraction")
    return Integer(int(x))


def _items(data: Any, what: str, expected: str, most: int = MAX_RANK) -> list[Any]:
    if type(data) is list:
        return data[: most + 1]
    if getattr(getattr(data, "mask", None), "any", bool)():
        raise ValueError(f"{what} has masked entries")
    if getattr(data, "ndim", 0) == 2 and hasattr(data, "__array__"):
        # The rows of numpy.matrix are matrices again, and pandas iterates over the headings.
        data = data.__array__()
    if not _is_list(data):
        raise TypeError(f"{what} must be {expected}, not {shown(data)}")
    return list(islice(data, most + 1))


def _is_list(data: Any) -> bool:
    """A polynomial runs through its coefficients, and a module through its elements."""
    if type(data).__name__ == "Gen":
        return data.type() in ("t_VEC", "t_COL", "t_VECSMALL")
    if isinstance(data, SageVector) or type(data).__name__ == "GapElement_List":
        return True
    if isinstance(data, (str, bytes, Mapping, Set, Element, Parent)):
        return False
    return isinstance(data, Iterable) and getattr(data, "ndim", 1) != 0


def exact_vector(data: Any, length: int, what: str, number: Any = exact_number) -> list[Any]:
    entries = _items(data, what, "a vector")
    if len(entries) != length:
        raise ValueError(f"{what} must have {length} coordinates")
    return [number(x, f"coordinate {i} of {what}") for i, x in enumerate(entries)]


def square_rows(data: Any, size: int, what: str, number: Any = exact_number) -> list[list[Any]]:
    """Of a matrix, a list of rows, or all entries in one list."""
    if isinstance(data, (list, tuple)) and len(data) == size * size > size:
        data = [data[i : i + size] for i in range(0, len(data), size)]
    rows = _items(data.rows() if isinstance(data, SageMatrix) else data, what, "a matrix")
    if len(rows) != size:
        raise ValueError(f"{what} must have {size} rows")
    return [exact_vector(row, size, f"row {i} of {what}", number) for i, row in enumerate(rows)]


def check_rank(rank: int) -> None:
    if rank > MAX_RANK:
        raise ValueError(f"the rank is above the limit of {MAX_RANK}")


def _check_size(size: int, most: int) -> None:
    if size > most:
        what = "rank" if most == MAX_RANK else "number of classes"
        raise ValueError(f"the {what} is above the limit of {most}")


def square_matrix(data: Any, most: int = MAX_RANK) -> Matrix:
    """Over the integers if its entries allow, else over the rationals."""
    if (
        isinstance(data, SageMatrix)
        and data.base_ring() is ZZ
        and data.is_square()
        and data.nrows()
    ):
        _check_size(data.nrows(), most)
        return _within_limits(from_entries(data.nrows(), data.list()))
    rows = rows_of_square(data, most)
    entries: list[Any] = [
        x if type(x) is int else exact_number(x, f"entry ({i}, {j})")
        for i, row in enumerate(rows)
        for j, x in enumerate(row)
    ]
    integral = all(type(x) is int or x.denominator() == 1 for x in entries)
    size = len(rows)
    return _within_limits(from_entries(size, entries) if integral else matrix(QQ, size, entries))


def rows_of_square(data: Any, most: int = MAX_RANK) -> list[list[Any]]:
    """With the entries as they are."""
    if isinstance(data, SageMatrix):
        _check_size(max(data.nrows(), data.ncols()), most)
        data = [list(row) for row in data.rows()]
    elif type(data).__name__ == "Gen" and data.type() == "t_MAT":
        data = [list(column) for column in data.mattranspose()]
    elif hasattr(data, "tolist") and not hasattr(data, "ndim"):
        data = data.tolist()
    rows = _items(data, "a lattice", "a matrix, a list of rows, a lattice, a form or a name", most)
    _check_size(len(rows), most)
    if not rows:
        raise ValueError("the matrix is empty")
    for i, row in enumerate(rows):
        if isinstance(row, SageVector) and isinstance(row.parent(), FreeQuadraticModule_generic):
            raise TypeError(
                f"row {i} is a vector of a lattice, so its entries are coordinates and no inner "
                "products; for the span of such vectors, use the lattice's sublattice()"
            )
        rows[i] = row = _items(row, f"row {i} of the matrix", "a list of numbers", most)
        if len(row) != len(rows):
            count = f"more than {most}" if len(row) > most else len(row)
            raise ValueError(
                f"the matrix is not square: it has {len(rows)} rows, "
                f"and row {i} has {count} entries"
            )
    return rows


def checked_symmetric(m: Matrix) -> Matrix:
    if not m.is_symmetric():
        i, j = min((m - m.transpose()).nonzero_positions())
        raise ValueError(
            f"the matrix is not symmetric: entry ({i}, {j}) is {shown(m[i, j])} "
            f"but entry ({j}, {i}) is {shown(m[j, i])}"
        )
    return m


def symmetric_matrix(data: Any) -> Matrix:
    return checked_symmetric(square_matrix(data))


def rows_of(m: Matrix) -> Rows:
    """With Python's numbers."""
    return [[int(x) if x == int(x) else Fraction(str(x)) for x in row] for row in m.rows()]


def _within_limits(m: Matrix) -> Matrix:
    if m.height() >= _TOO_LARGE:
        raise ValueError(f"an entry is above the limit of {MAX_DIGITS} digits")
    return m


def _scaled(gram: Matrix) -> tuple[Matrix, Integer]:
    """The least integral multiple. Unrelated denominators would fill the memory with it."""
    factor, entries = Integer(1), gram.list()
    for x in entries:
        factor = factor.lcm(x.denominator())
        if factor >= _TOO_LARGE * x.denominator() and x:
            raise ValueError(f"an entry is above the limit of {MAX_DIGITS} digits")
    return _within_limits(matrix(ZZ, gram.nrows(), [x * factor for x in entries])), factor


def made_integral(gram: Matrix, stacklevel: int) -> Matrix:
    if gram.base_ring() is ZZ:
        return gram
    gram, factor = _scaled(gram)
    warnings.warn(
        f"the Gram matrix is not integral, so it was multiplied by {factor!s}; "
        "norms refer to the scaled lattice",
        stacklevel=stacklevel + 1,
    )
    return gram


def signature(gram: Matrix) -> tuple[int, int]:
    """Of an integral matrix. The two numbers add up to its rank."""
    return inertia(gram)[:2]


def lorentzian_sign(gram: Matrix) -> int:
    """1 for signature (n,1), which includes (1,1), and -1 for (1,n)."""
    # Advice on a name may ask this of a rational matrix.
    integral = gram if gram.base_ring() is ZZ else _scaled(gram)[0]
    return sign_of_signature(gram.nrows(), *signature(integral))


def sign_of_signature(rank: int, positive: int, negative: int) -> int:
    if rank < 2:
        raise ValueError(f"the lattice has rank {rank}, and a Lorentzian one has rank at least 2")
    if positive + negative < rank:
        raise ValueError(
            f"the matrix is degenerate: it has size {rank} but rank {positive + negative}; "
            "for the lattice that these classes span, use LorentzianLattice.spanned_by(matrix)"
        )
    if 1 not in (positive, negative):
        wanted = f"({rank - 1}, 1)" + f" or (1, {rank - 1})" * (rank > 2)
        raise ValueError(
            f"the signature is ({positive}, {negative}), and a Lorentzian lattice has {wanted}"
        )
    return 1 if negative == 1 else -1


def checked_count(value: Any, what: str) -> int | None:
    if value is None:
        return None
    count = exact_number(value, what)
    if count < 0 or count.denominator() != 1:
        raise ValueError(f"{what} must be a whole number, not {shown(value)}")
    return int(count)


def checked_precision(prec: Any) -> int | None:
    bits = checked_count(prec, "prec")
    if bits is not None and bits < 2:
        raise ValueError("prec must be at least 2 bits")
    if bits is not None and bits > MAX_BITS:
        raise ValueError(f"prec must be at most {MAX_BITS:,} bits")
    return bits
