"""Names, polynomials and Sage's own forms, against independent descriptions of each."""

import pytest
from sage.combinat.root_system.cartan_matrix import CartanMatrix
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.quadratic_forms.ternary_qf import TernaryQF
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_edgewalk import K3Surface, LorentzianLattice
from sage_edgewalk.reading._objects import gram_of

FORM = matrix([[2, -1, 3], [-1, 4, 5], [3, 5, -7]])


@pytest.mark.parametrize(
    ("name", "rank", "determinant", "minimum", "kissing"),
    [
        ("Leech", 24, 1, 4, None),
        ("D8^+", 8, 1, 2, 240),
        ("D12^+", 12, 1, 2, 264),
        ("D16^+", 16, 1, 2, 480),
        ("N", 8, 64, 2, 16),
        ("T_{2,3,5}", 8, 1, 2, 240),
    ],
)
def test_definite_names(name, rank, determinant, minimum, kissing):
    gram = gram_of(name)
    assert (gram.base_ring(), gram.nrows(), gram.det()) == (ZZ, rank, determinant)
    assert any(x % 2 for x in gram.diagonal()) == (name == "D12^+")
    assert pari(gram).qfminim(minimum - 1)[0] == 0
    assert kissing is None or pari(gram).qfminim(minimum)[0] == kissing


@pytest.mark.parametrize(
    "spellings",
    [
        ["E10", "E_{10}", "E₁₀", "E(10)", r"\mathrm{E}_{10}", "Ｅ１０"],
        ["T_{2,3,7}", "T(2,3,7)", "T237", "T₂,₃,₇"],
        ["U + Leech", r"U \oplus \Lambda_{24}", "U ⊕ Λ₂₄", "U + leech"],
        [
            "U + D16^+",
            "U + D16+",
            "U ⊕ D₁₆⁺",
            r"U \oplus D_{16}^{+}",
            "U + D_{16}^+",
            "U + D^+_{16}",
        ],
        ["D16^+(-1) + U", "-D16^+ + U", "(D16+)(-1) + U"],
        ["I(1,9)", "Z^{1,9}", "I_{1,9}", "I^{1,9}", r"\mathbb{Z}^{1,9}", "ℤ^(1,9)", "I1,9"],
        ["U + E8(-1)", "U + (-E8)", "U + -E8", "U ⊕ −E₈", "U +\nE8(-1)", "U\n  + E8(-1)"],
        ["U + A3", "U + A(3)", "U + A_3", "U + A 3"],
        [
            "<4> + <-2>^2",
            "(4) + (-2)^2",
            "[4] + 2[-2]",
            "<4,-2,-2>",
            "(4)+A1(-1)**2",
            "[[4]] + 2(-2)",
        ],
        [
            "U + <2,2>",
            "U + 2A1",
            "U + 2*A1",
            r"U + 2 \cdot A_1",
            "U + A1^{⊕2}",
            "U ⊕ A1^⊕2",
            "U + A^2_1",
            "S ≅ U + Z[2]^2",
            "1. U + 2A1",
            "U + Z(2)^2",
        ],
        [
            "U + A2",
            "U + [2 -1; -1 2]",
            "U + [[2,-1],[-1,2]]",
            "U + matrix(ZZ, 2, [2,-1,-1,2])",
            "[0 1; 1 0] ⊕ [2 -1; -1 2]",
            "U + [-2 1; 1 -2](-1)",
            r"U \oplus \begin{pmatrix} 2 & -1 \\ -1 & 2 \end{pmatrix}",
            "$U \\oplus \\left(\\begin{array}{cc}\n2 & -1 \\\\\n-1 & 2\n\\end{array}\\right)$",
        ],
    ],
    ids=lambda spellings: spellings[0],
)
def test_spellings_agree(spellings):
    for text in spellings[1:]:
        assert gram_of(text) == gram_of(spellings[0]), text


def test_indefinite_names():
    for name in ("E10", "T_{2,3,7}"):
        assert LorentzianLattice(name).is_isometric("U + E8")
    assert LorentzianLattice("T_{3,3,4}").is_isometric("U + E6")


def test_geometers_read_the_new_names_as_negative():
    for name in ("U + N", "U + D16^+", "U + -E8", "U + E8 + (-4)", "U + A2 + [-2 1; 1 -4]"):
        assert K3Surface(name).picard_lattice().gram_matrix()[2, 2] < 0
    with pytest.raises(ValueError, match=r"write 'U \+ D16\^\+\(-1\) \+ <-4>'"):
        LorentzianLattice("U + D16^+ + <-4>")


@pytest.mark.parametrize(
    "text",
    [
        "2*x^2 - 2*x*y + 4*y^2 + 6*x*z + 10*y*z - 7*z^2",
        "-7z^2 + 10yz + 6zx + 4y^2 - 2xy + 2x^2",
        r"2x^2_1 - 2x_1x_2 + 4x^{2}_{2} + 6x_1x_3 + 10x_2x_3 - 7x^2_3 \label{eq:f}",
        "2x²−2xy+4y²+6xz+10yz−7z²",
        "2*X**2 - 2*X*Y + 4*Y**2 + 6*X*Z + 10*Y*Z - 7*Z**2",
        r"$f = 2x_0^2 - 2x_0x_1 + 4x_{1}^{2} + 6 x_0 \cdot x_{10} + 10x_1x_{10} - 7x_{10}^2$.",
        "2x₁² − 2x₁x₂ + 4x₂² + 6x₁x₃ + 10x₂x₃ − 7x₃²",
        "2*x[1]^2 - 2*x[1]*x[2] + 4*x[2]^2 + 6*x[1]*x[3] + 10*x[2]*x[3] - 7*x[3]^2",
        r"2(x^2 - xy + 2y^2) + 2z(3x + 5y) - \frac{14}{2}z^2",
        "(x - y)^2 + x^2 + 6y^2/2 + 6xz + 10yz - 7z^2",
        "q(c, b, a) = 2c^2 - 2bc + 4b^2 + 6ac + 10ab - 7a^2",
        "2x^2 - 2xy + 4y^2 + 6xw + 10yw - 7w^2",
        "2x^2 - 2xy + 4y^2 +\n6xz + 10yz\n   - 7z^2",
        "R.<x,y,z> = ZZ[]\nf = 2*x^2 - 2*x*y + 4*y^2 + 6*x*z + 10*y*z - 7*z^2",
        "QuadraticForm(ZZ, 3, [2, -2, 6, 4, 10, -7])",
        "QuadraticForm(ZZ, matrix([[4,-2,6],[-2,8,10],[6,10,-14]]))",
        "TernaryQF([2, 4, -7, 10, 6, -2])",
    ],
)
def test_polynomials_as_text(text):
    assert LorentzianLattice(text).gram_matrix() == FORM


def test_dots_between_like_squares():
    text = r"-7x_0^2 + 2x_1^2 + \cdots + 2x_{11}^2"
    assert gram_of(text) == gram_of(text.replace(r"\cdots", "...")) == gram_of("<-7> + <2>^11")


def test_sages_own_forms():
    def polynomial(x, y, z):
        return 2 * (x - y) * x + 4 * y**2 + 6 * x * z + 10 * y * z - 7 * z**2

    symbols = SR.var("x2 x9 x10")
    ternary = TernaryQF([2, 4, -7, 10, 6, -2])
    for data in (
        polynomial(*ZZ["c,b,a"].gens()),
        polynomial(*QQ["t,x,y,z"].gens()[1:]),
        polynomial(*symbols),
        polynomial(*symbols[::-1]).function(*symbols[::-1]),
        ternary,
        ternary.polynomial(),
    ):
        assert LorentzianLattice(data).gram_matrix() == FORM
    with pytest.warns(UserWarning, match="as a title"):
        assert gram_of(repr(QuadraticForm(2 * FORM))) == FORM


def test_a_cartan_matrix_gives_its_root_lattice():
    chamber = LorentzianLattice("I(3,1)").weyl_chamber()
    assert not chamber.cartan_matrix().is_symmetric()
    assert LorentzianLattice(chamber.cartan_matrix()).gram_matrix() == 2 * chamber.gram_matrix()
    with pytest.raises(ValueError, match="not symmetrizable"):
        LorentzianLattice(CartanMatrix([[2, -1, -1], [-2, 2, -1], [-1, -2, 2]]))


def test_what_is_no_quadratic_form():
    x, y = SR.var("x y")
    a, b = ZZ["a,b"].gens()
    for data in (x**2 - y, x * y + 1, (x + y) ** 10**6, x**2 / y, x == y, a**3 - b**2, a * b + a):
        with pytest.raises(ValueError, match="not a quadratic form"):
            LorentzianLattice(data)
    for data in (x**2 - SR("pi") * y**2, GF(5)["a,b"](a * b)):
        with pytest.raises(TypeError, match="integer|algebraic"):
            LorentzianLattice(data)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x^2 - y^2 + x", "degree 2"),
        ("x^3 - y^3", "power is above 2"),
        ("x^2 y - y^2", "degree is above 2"),
        ("x2 - 7y2", "degree 2"),
        ("x 2 - 7 y 2", "did not expect '2'"),
        ("x^2 - 0.5y^2", "inexact"),
        (r"x^2 - \sqrt{x} y^2", "sqrt"),
        ("x^2 - y^2/x", "did not expect"),
        ("x^2 - y^2/0", "denominator"),
        ("x^2 ⊕ -x^2", "not ⊕"),
        ("f(x, y) = x^2 - z^2", "does not list"),
        ("-x_0^2 + ... + x_3^2", "like squares"),
        ("-x_0^2 + x_1^2 + ... + x_n^2", "did not expect 'n'|no letter"),
        ("-x_0^2 + x_1^2 + ... + x_999999999^2", "limit of 64"),
        ("-x_0^2 + x_2^2 + x_4^2 + ... + x_8^2", "like squares"),
        ("-x^2 + y^2 + z^2 (3)", "did not expect '3'"),
        (r"-x^2 + y^2 \\ + z^2", "did not expect"),
        ("x^2 - y^2\n- z^2 - w^2", "ambiguous: the dash"),
        ("- U\n- E10", "ambiguous: the dash"),
        ("3\tA2 + <-2>", "count the rows"),
        ("G^-1 = [[1,0],[0,-2]]", "nothing is evaluated"),
        ('IntegralLattice("U").twist(2)', "did not expect '.twist"),
        ("U - E8", "not subtracted"),
        ("U + D6^+", "4 divides"),
        ("U + T(2,3)", "'T' is none of"),
        ("[0 1; 1 0] + [2 1; 1 2]", "not added"),
        ("U + 2[2 1; 1 2]", "no factor"),
        ("U + [2 1; 1 2]^2", "no factor or power"),
        ("U + [2 1; 0 2]", "not symmetric"),
    ],
)
def test_bad_formulas(text, cause):
    with pytest.raises(ValueError, match=cause):
        LorentzianLattice(text)
