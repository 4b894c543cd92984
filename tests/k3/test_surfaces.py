"""K3 surfaces against recorded values, the mass formula, and brute force."""

import json
from itertools import product
from random import Random

import pytest
from cases import DATA, EVERY_CASE, SLOW, recorded
from k3_cases import differences, moved, surface_of
from oracles import sage_mass
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import dumps, load, loads
from sage.modules.free_quadratic_module_integer_symmetric import IntegralLattice
from sage.quadratic_forms.binary_qf import BinaryQF_reduced_representatives
from sage.quadratic_forms.genera.genus import Genus
from sage.rings.integer_ring import ZZ

from sage_edgewalk import K3Surface, LorentzianLattice, WalkStopped, verify_certificate
from sage_edgewalk._algorithm.genus.partners import has_partner
from sage_edgewalk.cli import main

LARGEST_RANK = 20 if SLOW else 14 if EVERY_CASE else 10


def test_recorded_surfaces():
    cases = recorded("k3")
    for seed, given in enumerate(cases if EVERY_CASE else cases[::3]):
        if len(given["gram"]) <= LARGEST_RANK:
            case = moved(given, Random(seed))
            assert differences(case, surface_of(case)) == {}


def test_recorded_lists():
    cases = [case for case in recorded("lists") if len(case["gram"]) <= LARGEST_RANK]
    for case in cases if EVERY_CASE else cases[::8]:
        surface = surface_of(case)
        assert surface.has_finite_automorphism_group() == (case["list"] == "finite_aut")
        if case["list"] == "finite_aut":
            assert len(surface.nef_cone().minus_two_curves()) == case["n_simple"], case["name"]
        else:
            assert surface.nef_cone().symmetry_type() == "parabolic", case["name"]


@pytest.mark.parametrize("name", ["U + A2 + <-22>", "U + D4 + <-14>", "U + A1^2 + <-12> + A2"])
def test_the_frames_have_the_mass_of_their_genus(name):
    """PARI counts the isometries. The frames come once from the genus and once from the cusps."""
    surface = K3Surface(name)
    grams = [-frame.gram_matrix().change_ring(ZZ) for frame in surface.frames()]
    assert len(grams) > 1
    assert sum(1 / ZZ(pari(gram).qfauto()[0]) for gram in grams) == sage_mass(grams[0])
    found = set()
    for fibration in surface.elliptic_fibrations():
        if fibration.section is not None:
            frame = pari(-fibration.frame.gram_matrix())
            (number,) = (i for i, gram in enumerate(grams) if frame.qfisom(gram) != 0)
            found.add(number)
            assert fibration.section.inner_product(fibration.section) == -2
            assert fibration.section.inner_product(fibration.fibre_class) == 1
    assert len(found) == len(grams)


def test_existence_agrees_with_a_list_of_binary_forms():
    """U + W has a definite partner of rank 2 when some positive form has W's genus."""
    plane = matrix(ZZ, [[0, 1], [1, 0]])
    forms = [
        matrix(ZZ, [[2 * a, b], [b, 2 * c]])
        for a, b, c in product(range(1, 5), range(5), range(1, 17))
        if b <= a <= c and 4 * a * c - b * b <= 64
    ]
    genera = [Genus(plane.block_sum(form)) for form in forms]
    answers = set()
    for scale, form in product((1, 2, 3, 4), forms):
        for first in (plane * scale, matrix(ZZ, [[2, scale], [scale, -2]])):
            gram = first.block_sum(form)
            if abs(gram.det()) <= 64:
                answers.add(Genus(gram) in genera)
                assert has_partner(-gram, 2, 0) == (Genus(gram) in genera), gram
    assert answers == {True, False}


def test_a_generator_of_order_4_does_not_pass_for_one_of_order_2():
    assert K3Surface("[0 2 0 0; 2 -2 0 1; 0 0 -4 -2; 0 1 -2 -6]").frames() == ()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("<1,-2>", "even"),
        ("<-2>", "positive"),
        ("U + E8^2 + A3", "at most 20"),
        ("U + A2(4) + A2 + A6 + E8", "Nikulin"),
        ("U + A2(4) + A6 + A10", "Nikulin"),
        ("U(2) + A2(4) + E8 + E6", "Nikulin"),
        ("U(4) + A18", "Nikulin"),
    ],
)
def test_no_such_surface(data, cause):
    with pytest.raises(ValueError, match=cause):
        K3Surface(data)


def test_the_first_examples():
    assert K3Surface("U + E8 + <-4>").picard_lattice().signature_pair() == (1, 10)
    assert not K3Surface("[2 4; 4 2]").has_finite_automorphism_group()
    assert K3Surface("<4>").polarizations(4) == (K3Surface("<4>").ample_class(),)


def test_more_hodge_isometries_join_orbits():
    general = K3Surface("U + <-12>")
    group = general.picard_lattice().discriminant_group().orthogonal_group()
    special = K3Surface("U + <-12>", hodge_isometries=group)
    assert (general.automorphism_index(), special.automorphism_index()) == (2, 1)
    assert (len(general.elliptic_fibrations()), len(special.elliptic_fibrations())) == (2, 1)
    assert loads(dumps(special)).automorphism_index() == 1


def test_stored_files():
    surface, chamber = load(str(DATA / "saved-k3-v1.sobj"))
    assert (surface.automorphism_index(), len(surface.elliptic_fibrations())) == (2, 2)
    assert [root.inner_product(root) for root in chamber.simple_roots()] == [-2, -2]
    certificate = json.loads((DATA / "certificate-v2.json").read_text())
    assert verify_certificate(certificate)
    assert LorentzianLattice("<-2,6>").weyl_chamber([-2]).certificate()["version"] == 2
    with pytest.raises(ValueError, match="negative norms"):
        verify_certificate({**certificate, "root_norms": [2]})


def test_a_stopped_call_goes_on():
    surface = K3Surface("U + A2 + <-22>")
    for method in (surface.frames, surface.elliptic_fibrations):
        with pytest.raises(WalkStopped):
            method(timeout=0)
        assert len(method()) == len(getattr(K3Surface("U + A2 + <-22>"), method.__name__)())


def test_the_table_and_the_command(capsys):
    table = K3Surface("U + E7 + A1").fibration_table()
    assert r"\mathrm{III}^{*}" in latex(table) and table._repr_html_().count("<tr>") == 3
    assert main(["k3", "U + E7 + A1", "--table", "csv"]) == 0
    assert capsys.readouterr().out == table.to_csv()
    assert main(["k3", "U + E7 + A1", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert [f["multisection_index"] for f in record["fibration_orbits"]] == [1, 2]
    assert main(["k3", "U + E7 + A1"]) == 0
    assert "Orbits of genus one fibrations: 2" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["U + A2 + <-10>", "[2 1 3; 1 -4 1; 3 1 -6]", "U(3) + A2"])
def test_hodge_isometries_as_matrices_and_as_automorphisms_of_the_discriminant(name):
    general = K3Surface(name)
    lattice, cone = general.picard_lattice(), general.nef_cone()
    symmetries = [g.matrix() for g in cone.symmetry_group().gens()]
    for hodge in (symmetries, lattice.discriminant_group().orthogonal_group()):
        special = K3Surface(name, hodge_isometries=hodge)
        assert special.automorphism_index() == 1
        assert len(special.curve_orbits()) == len(cone.simple_root_orbits())
        assert len(special.elliptic_fibrations()) == len(cone.elliptic_fibrations())


def test_contracted_curves_span_the_roots_at_right_angles():
    surface = K3Surface("U + A2 + <-10>")
    lattice, counts = surface.picard_lattice(), set()
    for h in surface.polarizations(2) + surface.polarizations(4):
        complement = -lattice.orthogonal_complement([h]).gram_matrix()
        curves = surface.contracted_curves(h)
        assert len(curves) == pari(complement).qfminim(2)[2].matrank()
        assert all((c.inner_product(c), c.inner_product(h)) == (-2, 0) for c in curves)
        assert all(c.inner_product(surface.ample_class()) > 0 for c in curves)
        counts.add(len(curves))
    assert len(counts) > 1


def test_frames_with_a_large_norm():
    (frame,) = K3Surface("U + <-6469693230>").frames()
    assert frame.gram_matrix() == -6469693230
    for n in (101, 1009):
        forms = [f for f in BinaryQF_reduced_representatives(-4 * n) if f[1] >= 0]
        genus = IntegralLattice(matrix.diagonal([2, 2 * n])).genus()
        grams = [matrix([[2 * a, b], [b, 2 * c]]) for a, b, c in forms]
        expected = sum(IntegralLattice(gram).genus() == genus for gram in grams)
        assert len(K3Surface(f"U + <-2> + <{-2 * n}>").frames()) == expected
