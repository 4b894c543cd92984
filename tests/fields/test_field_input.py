"""Forms over number fields, as people write them."""

import json
import warnings

import pytest
from field_cases import gram_of
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.modules.free_quadratic_module import FreeQuadraticModule
from sage.quadratic_forms.quadratic_form import DiagonalQuadraticForm
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_edgewalk import LorentzianLattice, classify, read_lattices

x = QQ["x"].gen()
GOLDEN = NumberField(x * x - x - 1, "w")
w, PHI = GOLDEN.gen(), (1 + AA(5).sqrt()) / 2


def at_its_place(lattice):
    return matrix(
        AA, lattice.rank(), list(map(lattice.lorentzian_place(), gram_of(lattice).list()))
    )


@pytest.mark.parametrize(
    "data",
    [
        *("<-phi,1,1>", "⟨−φ⟩ ⊕ 2<1>", "<-(1+sqrt(5))/2> + <1>^2", "<-1/2-√5/2, 1, 1>", "-phi,1,1"),
        *(
            "<phi-1,1,1>",
            "diag(-2cos(pi/5),1,1)",
            r"\langle -\frac{1+\sqrt{5}}{2} \rangle \oplus I_2",
        ),
        *("[-phi,0,0;0,1,0;0,0,1]", "G = matrix([[-phi,0,0],\n[0,1,0],\n[0,0,1]])"),
        *("-phi 0 0\n0 1 0\n0 0 1", "[-phi^2 + 1  0 0]\n[0 1 0]\n[0 0 1]", "-phi*x^2 + y^2 + z^2"),
        r"\begin{pmatrix} -\varphi & 0 & 0 \\ 0 & 1 & 0 \\ 0 & 0 & 1 \end{pmatrix}",
        *("-qf -T,1,1 -k Q[sqrt 5]", '{"field": "x^2-x-1", "gram": "<-x,1,1>"}'),
        [["-phi", 0, 0], [0, 1, 0], [0, 0, 1]],
        *(diagonal_matrix(ring, [-w, 1, 1]) for ring in (GOLDEN, GOLDEN.ring_of_integers())),
        *(diagonal_matrix([-PHI, 1, 1]), diagonal_matrix([-(1 + SR(5).sqrt()) / 2, 1, 1])),
        DiagonalQuadraticForm(GOLDEN, [-w, 1, 1]),
        FreeQuadraticModule(GOLDEN.ring_of_integers(), 3, diagonal_matrix([-w, 1, 1])),
    ],
    ids=lambda data: data[:20] if isinstance(data, str) else type(data).__name__,
)
def test_one_lattice_in_many_ways(data):
    lattice = LorentzianLattice(data)
    assert isinstance(lattice, LorentzianLattice) and lattice.signature_pair() == (2, 1)
    assert at_its_place(lattice) == diagonal_matrix([-PHI, 1, 1])


@pytest.mark.parametrize(
    "field",
    ["x^2-x-1", "Q(sqrt5)", "QQ[phi]", "a^2-5", x * x - 5, GOLDEN, GOLDEN.ring_of_integers()],
)
def test_a_given_field(field):
    assert at_its_place(LorentzianLattice("-T,1", field=field)) == diagonal_matrix([-PHI, 1])


def test_other_fields():
    relative, halves = (
        NumberField([x * x - 2, x * x - 3], ["r", "s"]),
        NumberField(2 * x * x - 1, "h"),
    )
    entry = 1 - AA(2).sqrt() - AA(3).sqrt()
    for data in ("<1-sqrt2-sqrt3,1>", diagonal_matrix([1 - sum(relative.gens()), 1])):
        assert at_its_place(LorentzianLattice(data))[0, 0] == entry
    assert at_its_place(LorentzianLattice([[2 * halves.gen(), 0], [0, 1]]))[0, 0] == -AA(2).sqrt()
    assert LorentzianLattice("alvin -k rc7 -qf [-1,0,0],1,1") == LorentzianLattice(
        "<-2cos(2pi/7),1,1>"
    )
    with pytest.warns(UserWarning, match="multiplied by 2"):
        assert LorentzianLattice("-sqrt2 x^2 + y^2 + y*z + z^2").gram_matrix()[1, 2] == 1


@pytest.mark.parametrize(
    ("data", "field", "cause"),
    [
        ("<-x,1>", "x^3-2", "not totally real"),
        ("<-x,1>", "x^2-4", "not irreducible"),
        ("<-x,1>", "x^13-x-1", "above the limit of 12"),
        ("<-2cos(2pi/101),1>", None, "above the limit of 12"),
        ("<-sqrt2-sqrt3-sqrt5-sqrt7,1>", None, "degree 16"),
        ("<-phi^2,1,1>", None, "indefinite at 2"),
        ("<phi^2,1>", None, "definite at all"),
        ("<-phi,0>", None, "degenerate"),
        ("<-phi,-phi,1,1>", None, r"signature is \(2, 2\)"),
        ("[[phi,1],[2,-1]]", None, "not symmetric"),
        ("<-sqrt2,1>", "Q(sqrt5)", "does not lie in"),
        ("<-x-phi,1>", None, "give the field"),
        ("<-phi,__import__('os')>", None, "nothing is evaluated"),
        ("<-1/2phi,1>", None, "ambiguous"),
        ("<-((phi^99)^99)^99,1>", None, "2000 digits"),
        (r"<-\sqrt[3]{2},1>", None, "did not expect"),
        ("<-phi> + 2*[[2,1],[1,2]]", None, "no factor or power"),
        ("<-x,1>", "phi^2-2", "ambiguous"),
        ("<-1,1>", "x^2-2", "indefinite at 2"),
        ("<-phi/0,1>", None, "divides by 0"),
        ("<-phi> + 999<1>", None, "above the limit of 64"),
    ],
)
def test_bad_input(data, field, cause):
    with pytest.raises(ValueError, match=cause):
        LorentzianLattice(data, field=field)


def test_rational_entries_stay_over_the_integers(tmp_path):
    assert LorentzianLattice(diagonal_matrix(GOLDEN, [-1, 1])).base_ring() is ZZ
    (path := tmp_path / "mixed.txt").write_text(
        "# phi\nU + E8\n1 0\n0 -sqrt2\nA: <-phi,1,1>\n1 0\n0 -1\n"
    )
    assert [own.base_ring() is ZZ for own in read_lattices(path)] == [True, False, False, True]


def test_generators_keep_their_meaning():
    root = AA(2).sqrt()
    assert at_its_place(LorentzianLattice("<-x,1>", field="Q(1+sqrt2)"))[0, 0] == -1 - root
    a, b = (NumberField(x * x - 2, "r", embedding=own).gen() for own in (root, -root))
    assert at_its_place(LorentzianLattice([[-a, 0], [0, 3 + b]])).diagonal() == [-root, 3 - root]


@pytest.mark.parametrize("shift", [10**10, 10**30])
def test_a_polynomial_whose_roots_are_close(shift):
    lattice = LorentzianLattice(f"<{shift}-x,1,1>", field=(x - shift) ** 2 - 2)
    assert lattice.weyl_chamber().n_simple_roots() == 4


def test_classify_reads_norms_in_each_lattice_s_field():
    five, half = (
        NumberField(x * x - 5, "s", embedding=AA(5).sqrt()).gen(),
        NumberField(2 * x * x - 1, "h").gen(),
    )
    below = NumberField(x * x - 2, "b", embedding=-AA(2).sqrt()).gen()
    cases = [
        ("<-phi,1,4+2phi>", [1, 2, 5 + five]),
        (diagonal_matrix([-2 * half, 1, 1]), [1, 2 + 2 * half]),
        (diagonal_matrix([below, 1, 1]), [1, 2, "2+sqrt2"]),
        ("<-sqrt2,1,1>", [1, 2, 2 + SR(2).sqrt()]),
    ]
    records = classify([{"gram": gram, "root_norms": norms} for gram, norms in cases], jobs=1)
    for record, (gram, norms) in zip(records, cases):
        assert record["n_simple"] == LorentzianLattice(gram).weyl_chamber(norms).n_simple_roots()


def test_a_field_counts_only_where_the_lattice_needs_it(tmp_path):
    for gram in ("x^2+xy-y^2", "Matrix(ZZ,[[1,0],[0,-2]])"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert LorentzianLattice(json.dumps({"name": "phi", "gram": gram})).base_ring() is ZZ
    with pytest.warns(UserWarning, match="field is ignored"):
        assert LorentzianLattice('{"field":"Q(sqrt2)","gram":"x^2-2*y^2"}').base_ring() is ZZ
    records = [{"field": "x^2-2", "gram": [["-x", 0], [0, 1]]}, {"gram": "U"}]
    (path := tmp_path / "list.json").write_text(json.dumps(records, indent=2))
    assert [own.base_ring() is ZZ for own in read_lattices(path)] == [False, True]
    (path := tmp_path / "table.csv").write_text('gram,field,root_norms\n"<-a,1,1>",a^2-2,1 2+a\n')
    (record,) = classify(path, jobs=1)
    assert (record["root_norms"], record["n_simple"]) == (["1", "2+x"], 5)
