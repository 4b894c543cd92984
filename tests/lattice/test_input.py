"""What LorentzianLattice and its options accept, and how they refuse the rest."""

from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.modules.free_quadratic_module_integer_symmetric import (
    FreeQuadraticModule_integer_symmetric,
    IntegralLattice,
)
from sage.quadratic_forms.binary_qf import BinaryQF
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR

from sage_edgewalk import LorentzianLattice, classify

ROWS = [[0, 1, 0], [1, 0, 0], [0, 0, 2]]


@pytest.mark.parametrize(
    "data",
    [
        ROWS,
        tuple(map(tuple, ROWS)),
        [[float(x) for x in row] for row in ROWS],
        [[Fraction(x) for x in row] for row in ROWS],
        [[Decimal(x) for x in row] for row in ROWS],
        [vector(row) for row in ROWS],
        *(matrix(ring, ROWS) for ring in (ZZ, QQ, RR, RDF)),
        matrix(ROWS, sparse=True),
        *(numpy.array(ROWS, dtype=t) for t in (int, "int8", "uint8", float, "float32", object)),
        pari(matrix(ROWS)),
        IntegralLattice(matrix(ROWS)),
        QuadraticForm(2 * matrix(ROWS)),
        "U + A1",
    ],
    ids=lambda data: type(data).__name__,
)
def test_kinds_of_input(data):
    lattice = LorentzianLattice(data)
    assert isinstance(lattice, FreeQuadraticModule_integer_symmetric)
    assert lattice.gram_matrix() == matrix(ROWS)
    assert all(root.parent() is lattice for root in lattice.weyl_chamber().simple_roots())


def test_the_callers_matrix_stays_theirs():
    gram = matrix(ROWS)
    lattice = LorentzianLattice(gram)
    gram[2, 2] = 4
    assert lattice.gram_matrix() == matrix(ROWS)


@pytest.mark.parametrize(
    ("name", "rank", "determinant", "signature"),
    [
        ("U + E8^2 + A2(3) + <6>", 21, -162, (20, 1)),
        ("E8^2 + A2(3) + <-6>", 19, -162, (18, 1)),
        ("I(10,1)", 11, -1, (10, 1)),
        ("I(1,10)", 11, 1, (1, 10)),
        ("II(17,1)", 18, -1, (17, 1)),
        ("II_{1,9}", 10, -1, (1, 9)),
        ("U(2) + 2A1 + D4", 8, -64, (7, 1)),
        ("U+2*A1", 4, -4, (3, 1)),
        ("U ⊕ E₈(−1)² ⊕ ⟨−2⟩", 19, 2, (1, 18)),
        (r"U \oplus E_{8}(-1)^{\oplus 2} \oplus \langle -2 \rangle", 19, 2, (1, 18)),
        ("U(3) + E6^*(3)", 8, -(3**7), (7, 1)),
        ("(U + A2)(2)", 4, -48, (3, 1)),
        ("<-1,1,+1>", 3, -1, (2, 1)),
        ("<-010> + Z^2", 3, -10, (2, 1)),
        ("U + D2 + D3", 7, -16, (6, 1)),
    ],
)
def test_names(name, rank, determinant, signature):
    lattice = LorentzianLattice(name)
    assert (lattice.rank(), lattice.determinant()) == (rank, determinant)
    assert lattice.signature_pair() == signature
    assert IntegralLattice(lattice.gram_matrix()).signature_pair() == signature


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        ([[1, 0, 0], [0, -1, 0]], ValueError, "not square"),
        (matrix([[1, 0, 0], [0, -1, 0]]), ValueError, "not square"),
        ([[1, 0], [0]], ValueError, "not square"),
        ([[1, 2], [3, -1]], ValueError, r"not symmetric: entry \(0, 1\)"),
        ([[1, 1], [1, 1]], ValueError, "degenerate"),
        ([[1, 0], [0, 1]], ValueError, r"signature is \(2, 0\)"),
        ("U + E8^2 + A2(3) + <-6>", ValueError, r"signature is \(19, 2\)"),
        ([[0.5, 0], [0, -1]], ValueError, "inexact"),
        ([[1e20, 0], [0, -1]], ValueError, "inexact"),
        ([[float("nan"), 0], [0, -1]], ValueError, "inexact"),
        ([[float("inf"), 0], [0, -1]], ValueError, "inexact"),
        (numpy.array([[2**25, 0], [0, -1]], dtype="float32"), ValueError, "inexact"),
        (matrix(RR, [[0.5, 0], [0, -1]]), ValueError, "inexact"),
        ([[-1]], ValueError, "rank 1"),
        ([], ValueError, "empty"),
        ([[1j, 0], [0, -1]], TypeError, "not an integer"),
        ([["1", "0"], ["0", "-1"]], TypeError, "not an integer"),
        ([[True, False], [False, -1]], TypeError, "not a number"),
        (matrix(GF(5), ROWS), TypeError, "not an integer"),
        (None, TypeError, "must be a matrix"),
        (5, TypeError, "must be a matrix"),
        ([1, 2], TypeError, "row 0"),
        ({0: [1, 0], 1: [0, -1]}, TypeError, "must be a matrix"),
        (iter(lambda: [1], None), ValueError, "limit of 64"),
        ([[10**2000, 0], [0, -1]], ValueError, "limit of 2000 digits"),
        (matrix(ZZ, 5000, 5000, sparse=True), ValueError, "limit of 64"),
        ("U + E8^999999", ValueError, "limit of 64"),
        ("U + ((E8^8)^8)^8", ValueError, "limit of 64"),
        ("I(99999999999,1)", ValueError, "limit of 64"),
        ("(" * 999 + "U", ValueError, "nested"),
        ("U + E9", ValueError, "no root lattice E9"),
        ("II(10,1)", ValueError, "no such unimodular"),
        ("U + ", ValueError, "found the end"),
        ("U E8", ValueError, "expected '\\+'"),
        ("U(1/0)", ValueError, "denominator"),
        ("U(0)", ValueError, "degenerate"),
        ("__import__('os').system('true')", ValueError, "cannot read"),
    ],
    ids=lambda x: x if isinstance(x, str) and len(x) < 30 else "",
)
def test_bad_lattices(data, error, cause):
    with pytest.raises(error, match=cause):
        LorentzianLattice(data)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"corner": (0, 1, 0)}, ValueError, "norm must be negative or zero"),
        ({"corner": (0, 0, 0)}, ValueError, "zero vector"),
        ({"corner": (1, 0)}, ValueError, "3 coordinates"),
        ({"corner": (7, 2, 1)}, ValueError, "not a corner"),
        ({"corner": (1, 1, 0), "root_norms": [5]}, ValueError, "not a corner: it is lightlike"),
        ({"corner": (1.5, 0, 0)}, ValueError, "inexact"),
        ({"corner": "1,0,0"}, TypeError, "must be a vector"),
        ({"ample": (1, 0, 0)}, ValueError, "not ample"),
        ({"ample": (1, 1, 0)}, ValueError, "norm must be negative,"),
        ({"ample": (7, 2, 1), "corner": (1, 0, 0)}, ValueError, "not both"),
        ({"root_norms": [0]}, ValueError, "nonzero integers"),
        ({"root_norms": [QQ(1) / 2]}, ValueError, "nonzero integers"),
        ({"root_norms": "2"}, TypeError, "list of integers"),
        ({"timeout": -1}, ValueError, "negative"),
        ({"timeout": "1"}, TypeError, "seconds"),
        ({"max_corners": -1}, ValueError, "whole number"),
        ({"checkpoint": 3}, TypeError, "path"),
    ],
)
def test_bad_options(options, error, cause):
    for method in (LorentzianLattice.weyl_chamber, LorentzianLattice.is_reflective):
        with pytest.raises(error, match=cause):
            method(LorentzianLattice("I(2,1)"), **options)


def test_rational_input_is_scaled_with_a_warning():
    with pytest.warns(UserWarning, match="multiplied by 6"):
        assert LorentzianLattice("<1/2,-1/3>").gram_matrix().diagonal() == [3, -2]
    with pytest.warns(UserWarning, match="multiplied by 2"):
        assert LorentzianLattice(BinaryQF(1, 1, -1)).gram_matrix() == matrix([[2, 1], [1, -2]])


@pytest.mark.parametrize("half", [1, QQ(1) / 2])
def test_a_basis_in_an_ambient_space(half):
    ambient = matrix.diagonal([-4, 4, 4, 4, -20]).dense_matrix()
    basis = half * matrix([[1, 0, 0, 0, 0], [0, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
    lattice = LorentzianLattice(IntegralLattice(ambient, basis))
    assert lattice.basis_matrix() == basis
    chamber = lattice.weyl_chamber(corner=(1, 0, 0, 0, 0))
    plain = LorentzianLattice(lattice.gram_matrix()).weyl_chamber(corner=(1, 0, 0))
    assert [vector(r) for r in chamber.simple_roots()] == [r * basis for r in plain.simple_roots()]
    assert loads(dumps(chamber)).simple_roots() == chamber.simple_roots()
    with pytest.raises(ValueError, match="span of the lattice"):
        lattice.weyl_chamber(corner=(1, 0, 0, 0, 1))


def test_results_are_in_the_users_sign():
    chamber = LorentzianLattice("U + E8(-1)").weyl_chamber([2])
    assert set(chamber.gram_matrix().list()) == {-2, 0, 1}
    assert all(r.inner_product(chamber.interior_point()) > 0 for r in chamber.simple_roots())


def test_constructions_stay_lorentzian_when_they_can():
    lattice = LorentzianLattice("U + A1^4")
    e = lattice.basis()
    for result in (
        lattice.direct_sum(IntegralLattice("A2")),
        lattice.twist(-3),
        lattice.sublattice(e[:3]),
        lattice.overlattice([sum(e[2:]) / 2]),
        lattice.orthogonal_complement([e[2]]),
        lattice.maximal_overlattice(),
        2 * lattice,
    ):
        assert isinstance(result, LorentzianLattice)
        assert result.is_reflective()
    for result in (lattice.direct_sum(lattice), lattice.sublattice(e[2:])):
        assert not isinstance(result, LorentzianLattice)


def test_the_chamber_contains_the_ample_vector():
    lattice = LorentzianLattice("I(3,1)")
    ample = lattice((-1000, 571, -333, 97))
    chamber = lattice.weyl_chamber(ample=ample)
    assert len(chamber.simple_roots()) == 4
    assert all(root.inner_product(ample) < 0 for root in chamber.simple_roots())


def test_a_negative_norm_in_rank_2_means_negative_roots(tmp_path):
    """The plane has a root of norm 2 and none of norm -2."""
    lattice, path = LorentzianLattice("<2,-6>"), tmp_path / "out.jsonl"
    assert lattice.is_reflective([2]) and not lattice.is_reflective([-2])
    assert lattice.twist(-1).is_reflective([-2]) and not lattice.twist(-1).is_reflective([2])
    roots = lattice.twist(-1).weyl_chamber([-2]).simple_roots()
    assert [root.inner_product(root) for root in roots] == [-2, -2]
    with pytest.warns(UserWarning, match="one sign"):
        assert lattice.is_reflective([-2, 2])
    results = classify([lattice, "U + A1"], path, root_norms=[-2], jobs=1)
    assert [record["reflective"] for record in results] == [False, True]
